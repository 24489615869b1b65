#include "ktmerge/run.h"

#include "host/analysis/histogram_sink.h"
#include "host/base/error.h"
#include "host/commands/merge_events.h"
#include "host/commands/run_details.h"
#include "host/output/histogram_sum.h"
#include "host/output/mixed_sample.h"
#include "host/process/process.h"

#include <string.h>

static const ktm_shard whole_run = {1, 1};

/* The event files, or the YODA files. */
typedef struct {
  ktm_sample_files files;
  ktm_replacement replacement;
  ktm_manifest sum;
} input_set;

typedef struct {
  const ktm_monitor *monitor;
  ktm_settings *settings;
  ktm_replace replace;
  ktm_destinations destinations;
  const char *histogram_sum; /* the output, if histograms are added, not filled from events */
  ktm_lock histogram_lock;
  input_set events, histograms;
  ktm_replacer replacer;
} merge;

/* An output that ends in .yoda names the histograms. */
static ktm_status sort_outputs(ktm_run_settings *run, ktm_error *error) {
  int kept = 0;
  for (int i = 0; i < run->outputs.count; i++) {
    const char *path = run->outputs.item[i];
    if (!ktm_is_histogram_name(path))
      run->outputs.item[kept++] = path;
    else if (*run->histograms)
      return ktm_fail(error, KTM_BAD_INPUT, "%s and %s: give one histogram file", run->histograms,
                      path);
    else
      run->histograms = path;
  }
  run->outputs.count = kept;
  return KTM_OK;
}

static ktm_status plan_outputs(merge *self, const char *const *paths, size_t count,
                               ktm_error *error) {
  size_t histogram_files = 0;
  for (size_t i = 0; i < count; i++) {
    if (ktm_output_is_stream(paths[i]))
      return ktm_fail(error, KTM_BAD_INPUT, "%s is a stream, and merge reads files twice",
                      paths[i]);
    histogram_files += ktm_is_histogram_name(paths[i]);
  }
  ktm_run_settings *run = &self->settings->run;
  self->replace = ktm_replace_if(run->force);
  if (histogram_files == count && !ktm_settings_given(self->settings, "output"))
    run->outputs.count = 0;
  KTM_TRY(sort_outputs(run, error));
  if (histogram_files && *run->histograms) {
    self->histogram_sum = run->histograms;
    run->histograms = "";
    KTM_TRY(ktm_lock_take(self->histogram_sum, &self->histogram_lock, error));
    KTM_TRY(ktm_histogram_path_check(self->histogram_sum, self->replace, error));
  } else if (histogram_files) {
    ktm_note(self->monitor, "the sum of the histograms is not written: --histograms names a file");
  }
  KTM_TRY(ktm_destinations_of(run, NULL, &self->destinations, error));
  if (histogram_files == count && self->destinations.count)
    return ktm_fail(error, KTM_BAD_INPUT, "cannot write %s: no event file is given",
                    self->destinations.item[0].path);
  KTM_TRY(ktm_destinations_lock(&self->destinations, error));
  return ktm_destinations_check(&self->destinations, 1, self->replace, error);
}

static bool is_first_with_its_warm_up(const ktm_sample_files *set, const ktm_sample_file *file) {
  for (const ktm_sample_file *earlier = set->item; earlier < file; earlier++)
    if (ktm_same_warm_up(&earlier->manifest.warm_up, &file->manifest.warm_up)) return false;
  return true;
}

static void report_other_warm_ups(const ktm_sample_files *set, const ktm_monitor *monitor) {
  const ktm_sample_file *reference = set->reference;
  for (const ktm_sample_file *p = set->item; p < set->item + set->count; p++)
    if (is_first_with_its_warm_up(set, p))
      ktm_report_other_warm_up(&reference->manifest.warm_up, reference->path, &p->manifest.warm_up,
                               p->path, p->oldest == reference->oldest, monitor);
}

static ktm_status join(merge *self, input_set *set, bool is_written, ktm_error *error) {
  ktm_sample_files *files = &set->files;
  if (files->count == 0) return KTM_OK;
  KTM_TRY(ktm_sample_files_join(files, whole_run, error));
  report_other_warm_ups(files, self->monitor);
  ktm_drop_shared_candidates(files);
  ktm_sample_files_sum(files, whole_run, &set->sum);
  if (!is_written) return KTM_OK;
  KTM_TRY(ktm_plan_replacement(&self->replacer, files, set == &self->histograms, &set->replacement,
                               error));
  if (ktm_segment_count(&files->provenance) <= KTM_MAX_SEGMENTS) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "the version changes too often from shard to shard: a file can record %d changes",
                  KTM_MAX_SEGMENTS);
}

/* The first file becomes the sum. */
static ktm_status add_file(ktm_histograms **sum, const char *path, ktm_error *error) {
  ktm_histograms *part;
  ktm_yoda_origin origin;
  KTM_TRY(ktm_yoda_read(path, &part, &origin, error));
  ktm_yoda_origin_free(&origin);
  if (!*sum) {
    *sum = part;
    return KTM_OK;
  }
  ktm_status status = ktm_histograms_add(*sum, part, error);
  ktm_histograms_free(part);
  return status;
}

static ktm_status write_sum(const merge *self, ktm_histograms *sum, ktm_error *error) {
  const ktm_sample_files *files = &self->histograms.files;
  KTM_TRY(ktm_histograms_set_card(sum, files->reference->card, error));
  ktm_buffer manifest = {0};
  ktm_manifest_write(&self->histograms.sum, files->is_mixed ? &files->provenance : NULL, &manifest);
  const ktm_status status =
      manifest.failed ? ktm_out_of_memory(error)
                      : ktm_histograms_write_run(sum, self->histogram_sum, self->replace,
                                                 manifest.data, files->reference->oldest, error);
  ktm_buffer_free(&manifest);
  return status;
}

static ktm_status merge_histograms(merge *self, ktm_error *error) {
  input_set *set = &self->histograms;
  ktm_histograms *sum = NULL;
  ktm_status status = KTM_OK;
  for (size_t i = 0; i < set->files.count && status == KTM_OK; i++)
    status = add_file(&sum, set->files.item[i].path, error);
  if (status == KTM_OK)
    status =
        ktm_replace_in_histograms(&self->replacer, &set->replacement, sum, &set->sum.tally, error);
  if (status == KTM_OK) status = write_sum(self, sum, error);
  ktm_histograms_free(sum);
  return status;
}

static ktm_status merge_events(merge *self, ktm_error *error) {
  const ktm_event_merge request = {.files = &self->events.files,
                                   .replacer = &self->replacer,
                                   .replacement = &self->events.replacement,
                                   .destinations = &self->destinations,
                                   .boson = ktm_collision_of(&self->settings->process).boson,
                                   .replace = self->replace,
                                   .monitor = self->monitor};
  return ktm_merge_events(&request, &self->events.sum, error);
}

/* Of what is written, if only one of the two sets is. */
static const input_set *reported_set(const merge *self) {
  const bool of_events =
      !self->histograms.files.count || (self->destinations.count && !self->histogram_sum);
  return of_events ? &self->events : &self->histograms;
}

static ktm_status merge_shards(merge *self, const char *const *paths, size_t count,
                               ktm_run_result *result, ktm_run_details *details, ktm_error *error) {
  for (size_t i = 0; i < count; i++)
    KTM_TRY(ktm_sample_files_add(ktm_is_histogram_name(paths[i]) ? &self->histograms.files
                                                                 : &self->events.files,
                                 paths[i], self->monitor, error));
  KTM_TRY(
      ktm_check_one_sample(&self->events.files, &self->histograms.files, self->settings, error));
  KTM_TRY(join(self, &self->events, self->destinations.count > 0, error));
  KTM_TRY(join(self, &self->histograms, self->histogram_sum != NULL, error));
  if (self->destinations.count) KTM_TRY(merge_events(self, error));
  if (self->histogram_sum) KTM_TRY(merge_histograms(self, error));
  const input_set *set = reported_set(self);
  ktm_manifest_report(&set->sum, result);
  memcpy(result->weight_names, set->files.weight_names, sizeof result->weight_names);
  return ktm_run_details_set_versions(details, &set->files.provenance, set->sum.events, error);
}

/* Those of `analyse` and `hadronize` have no manifest. The first file decides. */
static ktm_status merge_yoda_files(merge *self, const char *const *paths, size_t count,
                                   ktm_run_result *result, ktm_run_details *details,
                                   ktm_error *error) {
  ktm_histograms *first;
  ktm_yoda_origin origin;
  KTM_TRY(ktm_yoda_read(paths[0], &first, &origin, error));
  const bool are_shards = *origin.manifest;
  const ktm_histogram_files plain = {paths, count, first, &origin, self->settings};
  const ktm_status status =
      are_shards ? ktm_sample_files_add_histograms(&self->histograms.files, paths[0], first,
                                                   &origin, error)
                 : ktm_sum_histogram_files(&plain, self->histogram_sum, self->replace,
                                           self->monitor, result, error);
  ktm_yoda_origin_free(&origin);
  ktm_histograms_free(first);
  if (status != KTM_OK || !are_shards) return status;
  return merge_shards(self, paths + 1, count - 1, result, details, error);
}

static ktm_status merge_files(merge *self, const ktm_settings *given, const char *const *paths,
                              size_t count, ktm_run_result *result, ktm_run_details *details,
                              ktm_error *error) {
  if (count == 0) return ktm_fail(error, KTM_BAD_INPUT, "there is no file to merge");
  KTM_TRY(ktm_settings_resolve(given, KTM_COMMAND_MERGE, &self->settings, error));
  self->replacer = (ktm_replacer){.given = self->settings, .monitor = self->monitor};
  KTM_TRY(plan_outputs(self, paths, count, error));
  bool only_yoda = true;
  for (size_t i = 0; i < count; i++)
    only_yoda &= ktm_is_histogram_name(paths[i]);
  return (only_yoda ? merge_yoda_files : merge_shards)(self, paths, count, result, details, error);
}

static void free_set(input_set *set) {
  ktm_sample_files_free(&set->files);
  ktm_provenance_free(&set->replacement.replaced);
}

ktm_status ktm_merge_with_details(const ktm_settings *settings, const char *const *paths,
                                  size_t count, const ktm_monitor *monitor, ktm_run_result *result,
                                  ktm_run_details *details, ktm_error *error) {
  *result = (ktm_run_result){0};
  ktm_run_details_clear(details);
  merge self = {.monitor = monitor};
  ktm_status status = merge_files(&self, settings, paths, count, result, details, error);
  if (self.replacer.generator) ktm_generator_free(self.replacer.generator);
  free_set(&self.events);
  free_set(&self.histograms);
  ktm_lock_release(&self.histogram_lock);
  ktm_destinations_unlock(&self.destinations);
  ktm_settings_free(self.settings);
  return status;
}

ktm_status ktm_merge(const ktm_settings *settings, const char *const *paths, size_t count,
                     const ktm_monitor *monitor, ktm_run_result *result, ktm_error *error) {
  ktm_run_details details = {0};
  const ktm_status status =
      ktm_merge_with_details(settings, paths, count, monitor, result, &details, error);
  ktm_run_details_clear(&details);
  return status;
}
