#include "cli.h"
#include "hardware.h"
#include "warnings.h"

static void print_json(const ktm_machine *machine, bool self_tested) {
  cli_json json = cli_json_begin(stdout);
  cli_json_machine(&json, machine);
  if (self_tested) cli_json_text(&json, "self_test", "passed");
  cli_end_with_warnings(&json);
}

ktm_status cli_info(const cli_call *call, ktm_error *error) {
  const bool self_test = ktm_settings_number(call->resolved, "self-test") == 1;
  ktm_machine machine;
  CLI_TRY(ktm_describe_machine(call->settings, &machine, error));
  if (!call->json) cli_print_machine(&machine);
  if (self_test) CLI_TRY(ktm_self_test(call->settings, call->monitor, error));
  if (call->json)
    print_json(&machine, self_test);
  else if (self_test)
    puts("self-test passed");
  return KTM_OK;
}
