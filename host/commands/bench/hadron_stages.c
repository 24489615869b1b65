/* Times what follows the partons in a run with hadrons. Groups of events pass through all stages in
 * turn, as they do there, so each stage finds the same in the cache. */
#include "host/analysis/histogram_sink.h"
#include "host/base/clock.h"
#include "host/generate/generator.h"
#include "host/hadrons/draws.h"
#include "host/hadrons/strings.h"
#include "host/io/compress.h"
#include "host/io/format.h"
#include "ktmerge/bench.h"

#include <sys/param.h>

static const double least_seconds = 0.4;

typedef enum {
  STRINGS_AND_DECAYS,
  RECORD,
  FORMATTING,
  COMPRESSION,
  ANALYSIS,
  STRINGS,
  STAGES
} stage;

typedef struct {
  ktm_generator *generator;
  ktm_worker *worker;
  ktm_batch batch;
  size_t used; /* of the batch */
  ktm_hadron_group group;
  ktm_string_model *strings; /* NULL with another hadronizer */
  ktm_string_workspace *string_workspace;
  ktm_event_record *record;
  ktm_event_views views;
  ktm_sink *histograms;
  ktm_sample sample;
  ktm_compressor compressor;
  ktm_buffer text, output;
} fixture;

/* With other random numbers, or the processor would remember the branches of the whole hadronizer.
 */
static ktm_status fragment(fixture *self, ktm_error *error) {
  if (!self->strings) return KTM_OK;
  ktm_parton_state states[KTM_HADRON_GROUP];
  ktm_fragments made[KTM_HADRON_GROUP];
  for (size_t i = 0; i < self->group.count; i++) {
    states[i] = self->group.states[i];
    states[i].item = ~states[i].item;
  }
  return ktm_fragment(self->strings, self->string_workspace, states, self->group.count,
                      KTM_DRAWS_OF_STRINGS, made, error);
}

static ktm_status analyse(fixture *self, ktm_error *error) {
  ktm_views_clear(&self->views);
  ktm_views_add_group(&self->views, &self->group);
  const ktm_event *events = ktm_views_seal(&self->views);
  return events ? ktm_histogram_sink_fill(self->histograms, events, self->views.count, error)
                : ktm_out_of_memory(error);
}

static ktm_status step(fixture *self, stage which, ktm_error *error) {
  switch (which) {
  case STRINGS_AND_DECAYS:
    return ktm_hadronize_group(self->generator, &self->batch, self->used,
                               MIN(self->batch.count - self->used, KTM_HADRON_GROUP), &self->group,
                               error);
  case RECORD:
    ktm_event_record_clear(self->record);
    return ktm_record_add_group(self->record, &self->group, error);
  case FORMATTING:
    self->text.size = 0;
    ktm_hepmc_format.record(&(ktm_format_context){.sample = &self->sample}, self->record,
                            (ktm_rows){0, self->group.count}, &self->text);
    return self->text.failed ? ktm_out_of_memory(error) : KTM_OK;
  case COMPRESSION:
    self->compressor.is_quick = true;
    self->output.size = 0;
    ktm_compress(&self->compressor, KTM_ZSTD, &self->text, &self->output);
    return self->output.failed ? ktm_out_of_memory(error) : KTM_OK;
  case ANALYSIS:
    return analyse(self, error);
  default:
    return fragment(self, error);
  }
}

/* The stages take turns too quickly for the wall clock: on a busy machine a few pauses would decide
 * the result. But Pythia works in another process. */
static double clock_for(const fixture *self, stage which) {
  if (which == STRINGS_AND_DECAYS && !self->strings) return ktm_seconds();
  struct timespec used;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

static ktm_status time_group(fixture *self, double seconds[STAGES], ktm_error *error) {
  if (ktm_should_stop(&self->generator->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
  if (self->used == self->batch.count) {
    KTM_TRY(ktm_worker_request(self->worker, self->batch.index + 1, 1, error));
    KTM_TRY(ktm_worker_next(self->worker, &self->batch, error));
    self->used = 0;
  }
  for (stage which = 0; which < STAGES; which++) {
    const double start = clock_for(self, which);
    KTM_TRY(step(self, which, error));
    seconds[which] += clock_for(self, which) - start;
  }
  self->used += self->group.count;
  return KTM_OK;
}

static ktm_status time_groups(fixture *self, ktm_hadron_speeds *speeds, ktm_error *error) {
  /* The first group pays for the memory, and for starting Pythia. */
  KTM_TRY(time_group(self, (double[STAGES]){0}, error));
  double seconds[STAGES] = {0}, events = 0, hadrons = 0, stable = 0;
  const double start = ktm_seconds();
  do {
    KTM_TRY(time_group(self, seconds, error));
    events += (double)self->group.count;
    for (size_t i = 0; i < self->group.count; i++) {
      hadrons += self->group.made[i].hadron_count;
      stable += self->group.made[i].stable_count;
    }
  } while (ktm_seconds() - start < least_seconds);
  const double decays = seconds[STRINGS_AND_DECAYS] - seconds[STRINGS];
  *speeds = (ktm_hadron_speeds){.size = speeds->size,
                                .strings = self->strings ? events / seconds[STRINGS] : NAN,
                                .decays = self->strings && decays > 0 ? events / decays : NAN,
                                .strings_and_decays = events / seconds[STRINGS_AND_DECAYS],
                                .record = events / seconds[RECORD],
                                .analysis = events / seconds[ANALYSIS],
                                .formatting = events / seconds[FORMATTING],
                                .compression = events / seconds[COMPRESSION],
                                .hadrons_per_event = hadrons / events,
                                .stable_per_event = stable / events};
  return KTM_OK;
}

static ktm_status open_fixture(fixture *self, const ktm_settings *given, const ktm_monitor *monitor,
                               ktm_error *error) {
  KTM_TRY(ktm_generator_alloc_for(given, KTM_COMMAND_BENCH, monitor, &self->generator, error));
  const ktm_generator *generator = self->generator;
  if (generator->settings->hadrons.hadronizer == KTM_HADRONIZER_LUND) {
    KTM_TRY(ktm_string_model_alloc(generator->settings, &self->strings, error));
    KTM_TRY(ktm_string_workspace_alloc(&self->string_workspace, error));
  }
  KTM_TRY(ktm_worker_alloc(generator, 0, &self->worker, error));
  KTM_TRY(ktm_event_record_alloc(&self->record, error));
  KTM_TRY(ktm_sample_copy(&generator->info, &self->sample, error));
  return ktm_histogram_sink_alloc(NULL, &generator->info, KTM_REPLACE_NOTHING, NULL, 0,
                                  &self->histograms, error);
}

ktm_status ktm_time_hadrons(const ktm_settings *settings, const ktm_monitor *monitor,
                            ktm_hadron_speeds *speeds, ktm_error *error) {
  if (speeds->size < sizeof *speeds)
    return ktm_fail(error, KTM_BAD_INPUT, "set the size of the ktm_hadron_speeds to its sizeof");
  if (!settings->hadrons.on)
    return ktm_fail(error, KTM_BAD_INPUT, "there are no hadrons to time without hadronize");
  fixture self = {.views.in_collision_frame = true};
  ktm_status status = open_fixture(&self, settings, monitor, error);
  if (status == KTM_OK) status = time_groups(&self, speeds, error);
  if (self.histograms) self.histograms->methods->free(self.histograms);
  ktm_sample_free(&self.sample);
  ktm_compressor_free(&self.compressor);
  ktm_buffer_free(&self.text);
  ktm_buffer_free(&self.output);
  ktm_views_free(&self.views);
  ktm_event_record_free(self.record);
  ktm_string_workspace_free(self.string_workspace);
  ktm_string_model_free(self.strings);
  ktm_hadron_group_free(&self.group);
  ktm_worker_free(self.worker);
  ktm_generator_free(self.generator);
  return status;
}
