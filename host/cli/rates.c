#include "ktmerge/rates.h"
#include "cli.h"
#include "json.h"
#include "warnings.h"

static void print_json(const ktm_rates *rates) {
  cli_json json = cli_json_begin(stdout);
  cli_json_array(&json, "y_cut");
  for (size_t i = 0; i < rates->count; i++)
    cli_json_number(&json, NULL, rates->rows[i].y_cut);
  cli_json_close(&json);
  cli_json_object(&json, "rates");
  for (int jets = 2; jets <= rates->max_jets; jets++) {
    char key[16];
    snprintf(key, sizeof key, "%d", jets);
    cli_json_array(&json, key);
    for (size_t i = 0; i < rates->count; i++)
      cli_json_number(&json, NULL, rates->rows[i].fraction[jets]);
    cli_json_close(&json);
  }
  cli_json_close(&json);
  cli_end_with_warnings(&json);
}

static void print_table(const ktm_rates *rates) {
  printf("%12s", "y_cut");
  for (int jets = 2; jets <= rates->max_jets; jets++)
    printf("%*s%d", jets < 10 ? 15 : 14, "R", jets);
  for (size_t i = 0; i < rates->count; i++) {
    printf("\n%12.6g", rates->rows[i].y_cut);
    for (int jets = 2; jets <= rates->max_jets; jets++)
      printf("%#16.8g", rates->rows[i].fraction[jets]);
  }
  printf("\n");
}

ktm_status cli_rates(const cli_call *call, ktm_error *error) {
  ktm_rates *rates;
  CLI_TRY(ktm_rates_alloc(call->settings, &rates, error));
  ktm_rates_check(call->settings, rates, call->monitor);
  (call->json ? print_json : print_table)(rates);
  ktm_rates_free(rates);
  return KTM_OK;
}
