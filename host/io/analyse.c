#include "ktmerge/analyse.h"

#include "host/analysis/histogram_sink.h"
#include "host/base/error.h"
#include "ktmerge/event_file.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

typedef struct {
  const ktm_monitor *monitor;
  const char *first_path;
  ktm_histograms *histograms;
  uint64_t events, particles;
  /* Over the files that state a cross section, each counted by its events. */
  double stating_events, pb, error_pb;
  int incomplete_files;
  ktm_error last_fault;
} analysis;

static ktm_status check_same_sample(analysis *job, const char *path, const ktm_sample_info *info,
                                    ktm_error *error) {
  ktm_histograms *set = job->histograms;
  if (fabs(2 * info->beam_energy - set->energy) > 1e-2 * set->energy)
    return ktm_fail(error, KTM_BAD_INPUT, "%s is at an energy of %g GeV, but %s at %g GeV", path,
                    2 * info->beam_energy, job->first_path, set->energy);
  bool same = info->weight_count == set->weight_count;
  for (int i = 1; same && i < info->weight_count; i++)
    same = strcmp(info->weight_names[i], set->weight_names[i]) == 0;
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
    const ktm_event *events;
    ktm_error fault;
    ktm_status status = ktm_event_reader_next(reader, SIZE_MAX, &events, &count, &fault);
    if (status == KTM_FAILED) return ktm_fail(error, status, "%s", fault.message);
    if (status != KTM_OK) keep_fault(job, &fault);
    if (count > 0 && ktm_histograms_fill(job->histograms, events, count, &fault) != KTM_OK)
      return ktm_fail(error, fault.status, "%s: %s", path, fault.message);
    job->events += count;
    for (size_t i = 0; i < count; i++)
      job->particles += (uint64_t)events[i].particle_count;
  }
  return KTM_OK;
}

static ktm_status add_file(analysis *job, const char *path, ktm_event_reader *reader,
                           ktm_error *error) {
  const ktm_sample_info *info = ktm_event_reader_info(reader);
  KTM_TRY(job->histograms ? check_same_sample(job, path, info, error)
                          : ktm_histograms_alloc(info, NULL, 0, &job->histograms, error));
  uint64_t before = job->events;
  KTM_TRY(fill(job, path, reader, error));
  ktm_summary stated;
  ktm_event_reader_summary(reader, &stated);
  double events = stated.cross_section.pb != 0 ? (double)(job->events - before) : 0;
  job->stating_events += events;
  job->pb += events * stated.cross_section.pb;
  /* Files of one run share their warm-up, so their errors are taken as fully correlated. */
  job->error_pb += events * stated.cross_section.error_pb;
  return KTM_OK;
}

static void summarise(const analysis *job, ktm_summary *summary) {
  double stating = fmax(job->stating_events, 1);
  ktm_cross_section total = {job->pb / stating, job->error_pb / stating};
  *summary = (ktm_summary){.events = job->events,
                           .cross_section = total,
                           .particles_per_event = (double)job->particles / (double)job->events,
                           .weight_count = job->histograms->weight_count};
  double first = ktm_histograms_row(job->histograms, 0, 0).moment[KTM_SUM_W];
  for (int i = 0; i < summary->weight_count; i++) {
    ktm_bin_sums sums = ktm_histograms_row(job->histograms, 0, i);
    double sum = sums.moment[KTM_SUM_W], ratio = first != 0 ? sum / first : 0;
    summary->by_weight[i] =
        (ktm_weight_summary){{total.pb * ratio, total.error_pb * fabs(ratio)},
                             sum != 0 ? sum * sum / sums.moment[KTM_SUM_W2] : 0};
  }
}

static ktm_status add_files(analysis *job, const char *const *paths, int count, ktm_error *error) {
  for (int i = 0; i < count; i++)
    if (strcmp(paths[i], "-") != 0 && access(paths[i], R_OK) != 0)
      return ktm_fail(error, KTM_BAD_INPUT, "cannot read %s: %s", paths[i], strerror(errno));
  for (int i = 0; i < count; i++) {
    ktm_event_reader *reader;
    KTM_TRY(ktm_event_reader_open(paths[i], job->monitor, &reader, error));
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

ktm_status ktm_analyse_files(const char *const *paths, int count, const char *output, int overwrite,
                             const ktm_monitor *monitor, ktm_analysis_report *report,
                             ktm_error *error) {
  *report = (ktm_analysis_report){0};
  if (count < 1) return ktm_fail(error, KTM_BAD_INPUT, "there is no file to analyse");
  KTM_TRY(ktm_histogram_path_check(output, ktm_replace_if(overwrite), error));
  analysis job = {.monitor = monitor, .first_path = paths[0]};
  ktm_status status = add_files(&job, paths, count, error);
  if (status == KTM_OK) {
    summarise(&job, &report->summary);
    const ktm_summary *summary = job.stating_events > 0 ? &report->summary : NULL;
    status = ktm_histograms_write(job.histograms, output, summary, overwrite, error);
  }
  ktm_histograms_free(job.histograms);
  if (status != KTM_OK || job.incomplete_files == 0) return status;
  report->incomplete_files = job.incomplete_files;
  return ktm_fail(error, KTM_BAD_INPUT, "%s; %s holds the whole events", job.last_fault.message,
                  output);
}
