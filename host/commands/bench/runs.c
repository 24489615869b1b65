/* Times whole runs that differ from the given one in the machinery that they use. */
#include "host/base/clock.h"
#include "host/base/error.h"
#include "host/generate/generator.h"
#include "host/parallel/event_loop.h"
#include "ktmerge/bench.h"
#include "ktmerge/machine.h"

#include <sys/param.h>

static const double run_seconds = 0.5;

typedef struct {
  const ktm_settings *given;
  const ktm_monitor *monitor;
  ktm_run_speeds *speeds;
} series;

static ktm_status time_run(const series *self, const ktm_generator *generator, ktm_run_speed *speed,
                           ktm_error *error) {
  const bool sized = ktm_settings_given(self->given, "events");
  const ktm_monitor silent = {.context = generator->monitor.context,
                              .should_stop = generator->monitor.should_stop};
  speed->events =
      sized ? generator->settings->run.events : (uint64_t)speed->threads * generator->batch_events;
  for (;;) {
    ktm_loop_result result;
    KTM_TRY(ktm_loop_over_events(generator, (ktm_event_range){0, speed->events}, speed->threads,
                                 NULL, 0, &silent, &result, error));
    speed->events_per_second = (double)speed->events / result.seconds;
    speed->writer_share = result.append_seconds / result.seconds;
    if (sized || result.seconds > 0.8 * run_seconds) return KTM_OK;
    speed->events = (uint64_t)(speed->events_per_second * run_seconds) + 1;
  }
}

/* From `fewest` threads to `most`, by doubling. */
static ktm_status time_threads(const series *self, const ktm_generator *generator, int fewest,
                               int most, ktm_run_speed speed, ktm_error *error) {
  for (speed.threads = fewest;; speed.threads = MIN(2 * speed.threads, most)) {
    KTM_TRY(time_run(self, generator, &speed, error));
    self->speeds->runs[self->speeds->count++] = speed;
    if (speed.threads == most) return KTM_OK;
  }
}

/* `machinery` gives the back end, the instruction set, the precision and the most threads. */
static ktm_status time_machinery(const series *self, ktm_sampling_settings machinery,
                                 int fewest_threads, ktm_error *error) {
  ktm_settings *settings;
  KTM_TRY(ktm_settings_copy(self->given, &settings, error));
  settings->sampling.backend = machinery.backend;
  settings->sampling.isa = machinery.isa;
  /* The file belongs to one precision. */
  if (machinery.precision != settings->sampling.precision) settings->sampling.warm_up = "";
  settings->sampling.precision = machinery.precision;
  settings->sampling.threads = machinery.threads;
  const double start = ktm_seconds();
  ktm_generator *generator = NULL;
  ktm_status status =
      ktm_generator_alloc_for(settings, KTM_COMMAND_BENCH, self->monitor, &generator, error);
  if (status == KTM_OK) {
    const ktm_run_speed speed = {.backend = generator->backend->name,
                                 .isa = ktm_isa_name(generator->model->isa),
                                 .precision = ktm_precision_name(machinery.precision),
                                 .warm_up_seconds = ktm_seconds() - start};
    status = time_threads(self, generator, fewest_threads, machinery.threads, speed, error);
  }
  ktm_generator_free(generator);
  ktm_settings_free(settings);
  return status;
}

static ktm_status time_cpu(const series *self, ktm_sampling_settings base, ktm_error *error) {
  const int fewest = ktm_settings_given(self->given, "threads") ? base.threads : 1;
  base.backend = KTM_BACKEND_CPU;
  ktm_sampling_settings other = base;
  other.threads = fewest;
  if (base.isa == KTM_ISA_AUTO)
    for (other.isa = KTM_ISA_SCALAR; other.isa < (int)ktm_isa_resolve(KTM_ISA_AUTO); other.isa++)
      KTM_TRY(time_machinery(self, other, fewest, error));
  KTM_TRY(time_machinery(self, base, fewest, error));
  if (ktm_settings_given(self->given, "precision")) return KTM_OK;
  other.precision = KTM_PRECISION_MIXED;
  return time_machinery(self, other, fewest, error);
}

/* A device needs every thread to shower what it accepts. */
static ktm_status time_gpu(const series *self, ktm_sampling_settings base, ktm_error *error) {
  base.backend = KTM_BACKEND_CUDA;
  KTM_TRY(time_machinery(self, base, base.threads, error));
  if (ktm_settings_given(self->given, "precision")) return KTM_OK;
  base.precision = KTM_PRECISION_MIXED;
  return time_machinery(self, base, base.threads, error);
}

ktm_status ktm_time_runs(const ktm_settings *settings, const ktm_monitor *monitor,
                         ktm_run_speeds *speeds, ktm_error *error) {
  *speeds = (ktm_run_speeds){0};
  ktm_machine machine;
  KTM_TRY(ktm_describe_machine(settings, &machine, error));
  const series self = {settings, monitor, speeds};
  ktm_sampling_settings base = settings->sampling;
  base.threads = machine.threads;
  if (base.backend != KTM_BACKEND_CUDA) KTM_TRY(time_cpu(&self, base, error));
  const bool has_gpu = machine.device_count > 0 && !machine.devices[0].problem[0];
  if (base.backend == KTM_BACKEND_CUDA || (base.backend == KTM_BACKEND_AUTO && has_gpu))
    KTM_TRY(time_gpu(&self, base, error));
  return KTM_OK;
}
