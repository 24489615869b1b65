#include "ktmerge/machine.h"

#include "host/backend/devices.h"
#include "host/base/error.h"
#include "host/merging/weighting.h"

#include <stdio.h>
#include <sys/param.h>

static const double self_test_seconds = 0.05;

static ktm_status require_devices(const ktm_machine *machine, const ktm_device_list *chosen,
                                  ktm_error *error) {
  if (machine->cuda_problem[0])
    return ktm_fail(error, KTM_FAILED, "cannot use CUDA: %s", machine->cuda_problem);
  for (const int *d = chosen->number; d < chosen->number + chosen->count; d++) {
    if (*d >= machine->device_count)
      return ktm_fail(error, KTM_FAILED, "cannot use CUDA: no device %d", *d);
    if (machine->devices[*d].problem[0])
      return ktm_fail(error, KTM_FAILED, "cannot use CUDA: %s", machine->devices[*d].problem);
  }
  return KTM_OK;
}

static void name_processor(char name[KTM_DESCRIPTION_BYTES]) {
  _Static_assert(KTM_DESCRIPTION_BYTES == 256, "the width below");
  FILE *file = fopen("/proc/cpuinfo", "re");
  if (!file) return;
  char line[512];
  while (!name[0] && fgets(line, sizeof line, file))
    sscanf(line, "model name : %255[^\n]", name);
  fclose(file);
}

static ktm_status describe(const ktm_sampling_settings *settings, ktm_machine *machine,
                           ktm_error *error) {
  ktm_device_list chosen;
  KTM_TRY(ktm_parse_devices(settings->devices, &chosen, error));
  name_processor(machine->processor);
  machine->isa = ktm_isa_name(ktm_isa_resolve((ktm_isa)settings->isa));
  machine->threads = settings->threads;
  ktm_cuda_describe(machine);
  return settings->backend == KTM_BACKEND_CUDA ? require_devices(machine, &chosen, error) : KTM_OK;
}

ktm_status ktm_describe_machine(const ktm_settings *settings, ktm_machine *machine,
                                ktm_error *error) {
  *machine = (ktm_machine){0};
  ktm_settings *resolved;
  KTM_TRY(ktm_settings_resolve(settings, KTM_COMMAND_INFO, &resolved, error));
  const ktm_status status = describe(&resolved->sampling, machine, error);
  ktm_settings_free(resolved);
  return status;
}

typedef struct {
  ktm_settings *given, *resolved;
  ktm_weighting *weighting;
  ktm_model *model;
  ktm_backend *backend;
} trial;

static ktm_status build_model(trial *state, const ktm_process *process, const char *card,
                              int most_partons, ktm_error *error) {
  KTM_TRY(ktm_settings_alloc(&state->given, error));
  KTM_TRY(ktm_settings_read_text(state->given, card, strlen(card), "self-test", error));
  state->given->process.chosen = process;
  state->given->sampling.max_partons = most_partons;
  KTM_TRY(ktm_settings_resolve(state->given, KTM_COMMAND_RUN, &state->resolved, error));
  KTM_TRY(ktm_weighting_alloc(state->resolved, NULL, &state->weighting, error));
  return ktm_model_alloc(state->resolved, ktm_weighting_tables(state->weighting),
                         KTM_HOLD_SHOWER_MASSES, &state->model, error);
}

static ktm_status check_model(trial *state, const ktm_sampling_settings *settings,
                              ktm_error *error) {
  ktm_check check = {
      .single = true, .open_channels = KTM_ALL_CHANNELS, .seconds = self_test_seconds};
  state->model->isa = ktm_isa_resolve((ktm_isa)settings->isa);
  if (settings->backend == KTM_BACKEND_CPU) {
    char name[64];
    snprintf(name, sizeof name, "the %s code", ktm_isa_name(state->model->isa));
    KTM_TRY(ktm_cpu_backend_open(state->model, &state->backend, error));
    state->model->isa = KTM_ISA_SCALAR;
    check.backend = state->backend;
    check.name = name;
    return ktm_check_backend(&check, state->model, error);
  }
  ktm_device_list devices;
  KTM_TRY(ktm_parse_devices(settings->devices, &devices, error));
  KTM_TRY(ktm_cuda_backend_open(&devices, (ktm_device_users){1, 1}, state->model, &state->backend,
                                error));
  check.backend = state->backend;
  return ktm_check_devices(check, &devices, state->model, error);
}

static ktm_status run_scenario(const ktm_process *process, const ktm_scenario *scenario,
                               const ktm_sampling_settings *settings, const ktm_monitor *monitor,
                               ktm_error *error) {
  if (ktm_should_stop(monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
  trial state = {0};
  ktm_status status = build_model(&state, process, scenario->card,
                                  MIN(scenario->most_partons, settings->max_partons), error);
  if (status == KTM_OK) status = check_model(&state, settings, error);
  if (status == KTM_OK)
    ktm_note(monitor, "self-test: %d channels agree for %s", state.model->channel_count,
             scenario->name);
  ktm_backend_free(state.backend);
  ktm_model_free(state.model);
  ktm_weighting_free(state.weighting);
  ktm_settings_free(state.resolved);
  ktm_settings_free(state.given);
  return status;
}

static ktm_status run_scenarios(ktm_sampling_settings settings, const ktm_monitor *monitor,
                                ktm_error *error) {
  if (settings.backend == KTM_BACKEND_AUTO) settings.backend = KTM_BACKEND_CUDA;
  ktm_machine machine = {0};
  KTM_TRY(describe(&settings, &machine, error));
  const ktm_process *process;
  for (int p = 0; (process = ktm_process_at(p)); p++)
    for (size_t i = 0; i < process->scenario_count; i++)
      KTM_TRY(run_scenario(process, &process->scenarios[i], &settings, monitor, error));
  return KTM_OK;
}

ktm_status ktm_self_test(const ktm_settings *settings, const ktm_monitor *monitor,
                         ktm_error *error) {
  ktm_settings *resolved;
  KTM_TRY(ktm_settings_resolve(settings, KTM_COMMAND_INFO, &resolved, error));
  resolved->sampling.max_partons = ktm_settings_given(settings, "max-partons")
                                       ? settings->sampling.max_partons
                                       : KTM_MAX_PARTONS;
  const ktm_status status = run_scenarios(resolved->sampling, monitor, error);
  ktm_settings_free(resolved);
  return status;
}
