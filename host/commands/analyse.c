#include "ktmerge/analyse.h"

#include "host/analysis/histogram_sink.h"
#include "host/base/error.h"
#include "host/io/event_reader.h"
#include "host/io/foreign_cross_section.h"
#include "host/io/name_list.h"
#include "host/output/version_span.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Few, since an event may have 100,000 particles. */
enum { EVENTS_AT_ONCE = 32 };

typedef struct {
  const ktm_monitor *monitor;
  const char *first_path;
  ktm_histograms *histograms;
  ktm_event_record *record;
  ktm_beam_pair beams; /* of the first file */
  uint64_t events, particles;
  /* Over the files that state a cross section, each counted by its events. */
  double stating_events;
  ktm_cross_section mean;
  ktm_version_span versions;
  double pb_per_weight; /* of the first file */
  bool warned_of_mixture, warned_of_units;
  int incomplete_files;
  ktm_error last_fault;
} analysis;

static ktm_status check_same_sample(analysis *job, const char *path, const ktm_event_reader *reader,
                                    ktm_error *error) {
  const ktm_sample_info *info = ktm_event_reader_info(reader);
  const int32_t *id = ktm_event_reader_beams(reader)->id, *first = job->beams.id;
  if (id[0] && first[0] && (id[0] != first[0] || id[1] != first[1]) &&
      (id[0] != first[1] || id[1] != first[0]))
    return ktm_fail(error, KTM_BAD_INPUT, "%s has the beams %d and %d, but %s has %d and %d", path,
                    id[0], id[1], job->first_path, first[0], first[1]);
  ktm_histograms *set = job->histograms;
  if (fabs(2 * info->beam_energy - set->energy) > 1e-2 * set->energy)
    return ktm_fail(error, KTM_BAD_INPUT, "%s is at an energy of %g GeV, but %s at %g GeV", path,
                    2 * info->beam_energy, job->first_path, set->energy);
  size_t count;
  const char *const *names = ktm_event_reader_weight_names(reader, &count);
  bool same = count == (size_t)set->weight_count;
  for (size_t i = 1; same && i < count; i++)
    same = strcmp(names[i], set->weight_names[i]) == 0;
  if (!same)
    return ktm_fail(error, KTM_BAD_INPUT, "%s has other weights than %s", path, job->first_path);
  if (!*set->card || strcmp(info->card, set->card) == 0) return KTM_OK;
  ktm_note(job->monitor, "%s has other settings than %s, so the histograms record none", path,
           job->first_path);
  return ktm_histograms_set_card(set, "", error);
}

static void keep_fault(analysis *job, const ktm_error *fault) {
  if (job->incomplete_files++ > 0) ktm_note(job->monitor, "%s", job->last_fault.message);
  job->last_fault = *fault;
}

static ktm_status fill(analysis *job, const char *path, ktm_event_reader *reader,
                       ktm_error *error) {
  for (size_t count = 1; count > 0;) {
    if (ktm_should_stop(job->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
    ktm_event_record_clear(job->record);
    ktm_error fault;
    ktm_status status =
        ktm_event_reader_fill_leniently(reader, EVENTS_AT_ONCE, job->record, &count, &fault);
    if (status == KTM_BAD_INPUT)
      keep_fault(job, &fault);
    else if (status != KTM_OK)
      return ktm_fail(error, status, "%s", fault.message);
    if (ktm_histograms_fill_record(job->histograms, job->record, &fault) != KTM_OK)
      return ktm_fail(error, fault.status, "%s: %s", path, fault.message);
    job->events += count;
    const ktm_record_columns *columns = ktm_event_record_columns(job->record);
    for (int64_t row = 0; row < columns->particle_offsets[count]; row++)
      job->particles += columns->status[row] == KTM_STATUS_FINAL;
  }
  return KTM_OK;
}

static ktm_status begin_sample(analysis *job, const ktm_event_reader *reader, ktm_error *error) {
  size_t count;
  const char *const *names = ktm_event_reader_weight_names(reader, &count);
  job->beams = *ktm_event_reader_beams(reader);
  return ktm_histograms_alloc_named(ktm_event_reader_info(reader), names, count, NULL, 0,
                                    &job->histograms, error);
}

static void warn_of_boost(const analysis *job, const char *path, const double energy[2]) {
  if (fabs(energy[0] - energy[1]) > 0.05 * (energy[0] + energy[1]))
    ktm_warn(job->monitor,
             "%s has beams of %g and %g GeV; the histograms are of its own frame, not of the "
             "centre of mass",
             path, energy[0], energy[1]);
}

static void add_cross_section(analysis *job, const char *path, ktm_cross_section stated,
                              double events) {
  if (stated.pb == 0 || events == 0) return;
  const ktm_cross_section before = job->mean;
  if (job->stating_events > 0 && !job->warned_of_mixture &&
      !ktm_cross_sections_agree(stated, before)) {
    job->warned_of_mixture = true;
    ktm_warn(job->monitor,
             "%s has a cross section of %g pb, and the files before it %g pb. They are averaged as "
             "parts of one sample: analyse different processes one by one",
             path, stated.pb, before.pb);
  }
  job->stating_events += events;
  ktm_add_to_mean(&job->mean, stated, events / job->stating_events);
}

/* Weights are added as they are, so a file whose weights have a smaller unit counts for more. */
static void compare_units(analysis *job, const char *path, double pb_per_weight) {
  if (job->pb_per_weight == 0) job->pb_per_weight = pb_per_weight;
  const double ratio = job->pb_per_weight / pb_per_weight;
  if (job->warned_of_units || (ratio > 0.5 && ratio < 2)) return;
  job->warned_of_units = true;
  ktm_warn(job->monitor,
           "the weights of %s are in another unit than those of %s, so each of its "
           "events counts %.3g times as much",
           path, job->first_path, ratio);
}

static ktm_status add_file(analysis *job, const char *path, ktm_event_reader *reader,
                           ktm_error *error) {
  KTM_TRY(job->histograms ? check_same_sample(job, path, reader, error)
                          : begin_sample(job, reader, error));
  warn_of_boost(job, path, ktm_event_reader_beams(reader)->energy);
  const ktm_sample_info *info = ktm_event_reader_info(reader);
  KTM_TRY(ktm_version_span_add(&job->versions, ktm_version_from_text(info->version), info->card,
                               error));
  uint64_t before = job->events;
  KTM_TRY(fill(job, path, reader, error));
  ktm_summary stated;
  ktm_event_reader_summary(reader, &stated);
  add_cross_section(job, path, stated.cross_section, (double)(job->events - before));
  if (job->events > before) compare_units(job, path, ktm_event_reader_pb_per_weight(reader));
  return KTM_OK;
}

static ktm_weight_summary weight_summary(const analysis *job, int weight) {
  return (ktm_weight_summary){ktm_histograms_cross_section(job->histograms, weight, job->mean),
                              ktm_histograms_effective_events(job->histograms, weight)};
}

static void summarise(const analysis *job, ktm_summary *summary) {
  const int weights = job->histograms->weight_count;
  *summary = (ktm_summary){.events = job->events,
                           .cross_section = job->mean,
                           .particles_per_event = (double)job->particles / (double)job->events,
                           .weight_count = weights < KTM_MAX_WEIGHTS ? weights : KTM_MAX_WEIGHTS};
  for (int i = 0; i < summary->weight_count; i++)
    summary->by_weight[i] = weight_summary(job, i);
}

/* The public view, then what it points to. */
typedef struct {
  ktm_analysed_weights view;
  ktm_name_list names;
  ktm_weight_summary by_weight[];
} weight_store;

void ktm_analysed_weights_free(ktm_analysed_weights *weights) {
  if (weights) ktm_name_list_free(&((weight_store *)weights)->names);
  free(weights);
}

static ktm_status list_weights(const analysis *job, ktm_analysed_weights **weights,
                               ktm_error *error) {
  const size_t count = (size_t)job->histograms->weight_count;
  weight_store *store = calloc(1, sizeof *store + count * sizeof *store->by_weight);
  if (!store) return ktm_out_of_memory(error);
  for (int i = 0; i < job->histograms->weight_count; i++) {
    store->by_weight[i] = weight_summary(job, i);
    if (ktm_name_list_add(&store->names, job->histograms->weight_names[i])) continue;
    ktm_analysed_weights_free(&store->view);
    return ktm_out_of_memory(error);
  }
  store->view =
      (ktm_analysed_weights){count, (const char *const *)store->names.item, store->by_weight};
  *weights = &store->view;
  return KTM_OK;
}

static ktm_status add_files(analysis *job, const char *const *paths, int count, ktm_error *error) {
  for (int i = 0; i < count; i++)
    if (strcmp(paths[i], "-") != 0 && access(paths[i], R_OK) != 0)
      return ktm_fail(error, KTM_BAD_INPUT, "cannot read %s: %s", paths[i], strerror(errno));
  KTM_TRY(ktm_event_record_alloc(&job->record, error));
  for (int i = 0; i < count; i++) {
    ktm_event_reader *reader;
    KTM_TRY(ktm_event_reader_open_all(paths[i], job->monitor, &reader, error));
    ktm_status status = add_file(job, paths[i], reader, error);
    ktm_event_reader_free(reader);
    KTM_TRY(status);
  }
  if (job->events > 0) return KTM_OK;
  if (job->incomplete_files > 0)
    return ktm_fail(error, KTM_BAD_INPUT, "%s", job->last_fault.message);
  return ktm_fail(error, KTM_BAD_INPUT, "there are no events in %s%s", paths[0],
                  count > 1 ? " or the other files" : "");
}

ktm_status ktm_analyse_files_all(const char *const *paths, int count, const char *output,
                                 int overwrite, const ktm_monitor *monitor,
                                 ktm_analysis_report *report, ktm_analysed_weights **weights,
                                 ktm_error *error) {
  *weights = NULL;
  *report = (ktm_analysis_report){0};
  if (count < 1) return ktm_fail(error, KTM_BAD_INPUT, "there is no file to analyse");
  KTM_TRY(ktm_histogram_path_check(output, ktm_replace_if(overwrite), error));
  analysis job = {.monitor = monitor, .first_path = paths[0]};
  ktm_status status = add_files(&job, paths, count, error);
  if (status == KTM_OK) {
    ktm_warn_of_other_physics(&job.versions, NULL, monitor);
    summarise(&job, &report->summary);
    const ktm_summary *summary = job.stating_events > 0 ? &report->summary : NULL;
    status = ktm_histograms_write_all(job.histograms, output, summary, NULL, overwrite, error);
  }
  if (status == KTM_OK) status = list_weights(&job, weights, error);
  ktm_histograms_free(job.histograms);
  ktm_event_record_free(job.record);
  ktm_version_span_free(&job.versions);
  if (status != KTM_OK || job.incomplete_files == 0) return status;
  report->incomplete_files = job.incomplete_files;
  return ktm_fail(error, KTM_BAD_INPUT, "%s; %s holds the whole events", job.last_fault.message,
                  output);
}

ktm_status ktm_analyse_files(const char *const *paths, int count, const char *output, int overwrite,
                             const ktm_monitor *monitor, ktm_analysis_report *report,
                             ktm_error *error) {
  ktm_analysed_weights *weights;
  ktm_status status =
      ktm_analyse_files_all(paths, count, output, overwrite, monitor, report, &weights, error);
  if (weights && weights->count > KTM_MAX_WEIGHTS)
    ktm_warn(monitor,
             "the histograms have all %zu weights, but the report only the first %d; "
             "ktm_analyse_files_all reports all",
             weights->count, KTM_MAX_WEIGHTS);
  ktm_analysed_weights_free(weights);
  return status;
}
