#include "host/backend/choice.h"

#include "host/backend/devices.h"
#include "host/base/error.h"
#include "host/base/number.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

/* An assumption for the driver's start, the buffers, the checks and the trial. */
static const double start_up_seconds = 3;
/* A trial times the CPU for so long. The devices get a share of the run, up to a limit. */
static const double cpu_trial_seconds = 0.05, trial_share = 0.1, longest_trial_seconds = 20;
/* Smaller gains are noise, and would only make the choice waver between runs. */
static const double least_gain = 1.1;
enum { GROWTH = 4, MOST_FEEDERS = 64 };

static bool is_on_cpu(const ktm_backend_chooser *chooser) {
  return strcmp((*chooser->backend)->name, "cpu") == 0;
}

static bool is_undecided(const ktm_backend_chooser *chooser) {
  return chooser->settings->backend == KTM_BACKEND_AUTO && is_on_cpu(chooser);
}

static ktm_status stay(const ktm_backend_chooser *chooser, const char *reason) {
  ktm_note(chooser->monitor, "using the CPU (%s): %s", ktm_isa_name(chooser->model->isa), reason);
  return KTM_OK;
}

static ktm_status move(const ktm_backend_chooser *chooser, ktm_backend *devices,
                       const char *reason) {
  ktm_note(chooser->monitor, "using CUDA on GPU %s, checked against the CPU: %s",
           chooser->settings->devices[0] ? chooser->settings->devices : "0", reason);
  ktm_note_idle_devices(chooser->settings, chooser->monitor);
  ktm_backend_free(*chooser->backend);
  *chooser->backend = devices;
  return KTM_OK;
}

/* Without usable devices it gives NULL and the note. But a device that answers wrongly stops even
 * `auto`: the user must hear of it. */
static ktm_status open_checked(const ktm_backend_chooser *chooser, ktm_backend **devices,
                               ktm_error *error) {
  ktm_error cause;
  if (ktm_open_devices(chooser->settings, chooser->model, chooser->monitor, devices, &cause) !=
      KTM_OK) {
    *devices = NULL;
    return stay(chooser, cause.message);
  }
  const ktm_status status = ktm_check_run_devices(chooser->settings, *devices, chooser->model,
                                                  chooser->open_channels, error);
  if (status != KTM_OK) ktm_backend_free(*devices);
  return status;
}

/* In parts a second, for the whole machine. */
typedef struct {
  double cpu;
  double host_limit; /* what the cores could finish if the kernels took no time */
} host_rates;

static ktm_status time_cpu(const ktm_workload *work, ktm_backend *cpu, host_rates *rates,
                           ktm_error *error) {
  const ktm_trial_shape shape = {work->threads, 1,
                                 (int)ceil(cpu_trial_seconds / work->part_seconds)};
  double kernels, host;
  KTM_TRY(ktm_time_kernels(work, cpu, shape, &kernels, error));
  KTM_TRY(ktm_time_host(work, cpu, &host, error));
  const double cores = (double)work->threads * work->processes;
  *rates = (host_rates){cores / (kernels / shape.submissions + host), cores / host};
  return KTM_OK;
}

/* Devices are no slower with more in flight. So the trial grows until they win, or it is as large
 * as the real work would be, or its next step would cost too much. */
static ktm_status time_devices(const ktm_backend_chooser *chooser, const ktm_workload *work,
                               ktm_backend *devices, host_rates rates, double *gain,
                               ktm_error *error) {
  const size_t feeders = MIN((size_t)work->threads * (size_t)work->processes, MOST_FEEDERS);
  const size_t most =
      (size_t)fmin((double)(feeders * work->span(work, devices)), ceil(work->parts));
  double seconds_left = fmin(trial_share * work->parts / rates.cpu, longest_trial_seconds);
  *gain = 0;
  for (size_t parts = 1;; parts = MIN(GROWTH * parts, most)) {
    if (ktm_should_stop(chooser->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
    const size_t threads = MIN(parts, feeders);
    const ktm_trial_shape shape = {(int)threads, parts / threads, 1};
    double seconds;
    KTM_TRY(ktm_time_kernels(work, devices, shape, &seconds, error));
    const double rate = fmin((double)(threads * shape.parts) / seconds, rates.host_limit);
    *gain = fmax(*gain, rate / rates.cpu);
    seconds_left -= seconds;
    if (*gain >= least_gain || parts >= most || seconds > seconds_left) return KTM_OK;
  }
}

ktm_status ktm_choose_backend(const ktm_backend_chooser *chooser, const ktm_workload *work,
                              ktm_error *error) {
  if (!is_undecided(chooser)) return KTM_OK;
  if (ktm_cuda_absence()) return stay(chooser, ktm_cuda_absence());
  if (work->parts * work->part_seconds < start_up_seconds * work->threads * work->processes)
    return stay(chooser, "this is too little work to look for a GPU");
  ktm_backend *devices;
  KTM_TRY(open_checked(chooser, &devices, error));
  if (!devices) return KTM_OK;
  host_rates rates;
  double gain = 0;
  ktm_error cause;
  ktm_status status = time_cpu(work, *chooser->backend, &rates, &cause);
  if (status == KTM_OK) status = time_devices(chooser, work, devices, rates, &gain, &cause);
  char reason[sizeof cause.message + 32];
  if (status == KTM_OK)
    snprintf(reason, sizeof reason, "in a trial, CUDA gave %s%s times the speed of %d thread(s)",
             gain >= least_gain ? "at least " : "only ", ktm_number_rounded(gain, 2).text,
             work->threads * work->processes);
  else
    snprintf(reason, sizeof reason, "the trial failed: %s", cause.message);
  if (status == KTM_OK && gain >= least_gain) return move(chooser, devices, reason);
  ktm_backend_free(devices);
  return status == KTM_STOPPED ? ktm_fail(error, status, "stopped") : stay(chooser, reason);
}

ktm_status ktm_follow_backend(const ktm_backend_chooser *chooser, const char *name,
                              const char *reason, ktm_error *error) {
  if (!is_undecided(chooser)) return KTM_OK;
  if (strcmp(name, "cuda") != 0) return stay(chooser, reason);
  ktm_backend *devices;
  KTM_TRY(open_checked(chooser, &devices, error));
  return devices ? move(chooser, devices, reason) : KTM_OK;
}

ktm_status ktm_confirm_backend(const ktm_backend_chooser *chooser, ktm_error *error) {
  if (is_on_cpu(chooser)) return KTM_OK;
  return ktm_check_run_devices(chooser->settings, *chooser->backend, chooser->model,
                               chooser->open_channels, error);
}
