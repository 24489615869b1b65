#include "host/output/histogram_sum.h"

#include "host/base/error.h"
#include "host/io/foreign_cross_section.h"
#include "host/output/version_span.h"
#include "host/settings/stored_cards.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

typedef struct {
  uint64_t checksum;
  double events, weights;
} fingerprint;

typedef struct {
  const char *const *paths;
  const ktm_monitor *monitor;
  ktm_histograms *sum;
  ktm_provenance *versions; /* each once */
  ktm_version_span span;
  fingerprint *seen;
  double stating_events; /* of the files that state a cross section */
} addition;

static ktm_status refuse_repeats(addition *job, size_t index, const ktm_histograms *part,
                                 ktm_error *error) {
  const fingerprint own = job->seen[index] =
      (fingerprint){crc32_z(0, (const Bytef *)part->sums, part->sum_count * sizeof *part->sums),
                    part->sums[0], ktm_histograms_row(part, 0, 0).moment[KTM_SUM_W]};
  for (size_t i = 0; i < index && own.events > 0; i++)
    if (job->seen[i].checksum == own.checksum && job->seen[i].events == own.events &&
        job->seen[i].weights == own.weights)
      return ktm_fail(error, KTM_BAD_INPUT, "%s and %s hold the same events", job->paths[i],
                      job->paths[index]);
  return KTM_OK;
}

/* The sum keeps the card only while all files agree on it. */
static ktm_status match_cards(addition *job, size_t index, const char *card, ktm_error *error) {
  ktm_buffer whole = {0};
  ktm_card_of_whole_run(card, &whole);
  const char *kept = whole.size ? whole.data : "";
  const ktm_card_difference difference = ktm_compare_cards(kept, job->sum->card);
  if (index > 0 && *difference.text) {
    if (*job->sum->card)
      ktm_note(job->monitor, "%s has other settings than %s, so the sum records none: %s",
               job->paths[index], job->paths[0], difference.text);
    kept = "";
  }
  ktm_status status =
      whole.failed ? ktm_out_of_memory(error) : ktm_histograms_set_card(job->sum, kept, error);
  ktm_buffer_free(&whole);
  return status;
}

static ktm_status add_part(addition *job, const char *path, const ktm_histograms *part,
                           ktm_error *error) {
  ktm_histograms *sum = job->sum;
  if (fabs(part->energy - sum->energy) > 1e-2 * sum->energy)
    return ktm_fail(error, KTM_BAD_INPUT, "%s is at an energy of %g GeV, but %s at %g GeV", path,
                    part->energy, job->paths[0], sum->energy);
  if (part->sums[0] > 0 && sum->sums[0] > 0 &&
      ktm_histograms_of_hadrons(part) != ktm_histograms_of_hadrons(sum))
    return ktm_fail(error, KTM_BAD_INPUT, "one of %s and %s holds partons, and the other hadrons",
                    job->paths[0], path);
  ktm_error cause;
  if (ktm_histograms_add(sum, part, &cause) == KTM_OK) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "%s and %s: %s", job->paths[0], path, cause.message);
}

static void average_cross_sections(addition *job, const char *path, const ktm_histograms *part) {
  const ktm_cross_section own = part->stated[0], mean = job->sum->stated[0];
  const double events = part->sums[0];
  if (own.pb == 0 || !(events > 0)) return;
  if (job->stating_events > 0 && !ktm_cross_sections_agree(mean, own))
    ktm_warn(job->monitor,
             "%s states %g pb, and the files before it %g pb. The sum is right only if all are "
             "parts of one sample",
             path, own.pb, mean.pb);
  job->stating_events += events;
  for (int k = 0; k < part->weight_count; k++)
    ktm_add_to_mean(&job->sum->stated[k], part->stated[k], events / job->stating_events);
}

static ktm_status add_version(addition *job, ktm_version_number version, const char *card,
                              ktm_error *error) {
  bool is_new = true;
  for (size_t i = 0; i < ktm_segment_count(job->versions); i++)
    is_new &= ktm_segments(job->versions)[i].version != version;
  if (is_new) ktm_provenance_add(job->versions, (ktm_segment){.version = version});
  return ktm_version_span_add(&job->span, version, card, error);
}

static ktm_status add_histograms(addition *job, size_t index, const ktm_histograms *part,
                                 const ktm_yoda_origin *origin, ktm_error *error) {
  const char *path = job->paths[index];
  if (*origin->manifest)
    return ktm_fail(error, KTM_BAD_INPUT, "%s is from 'ktmerge run', but %s has no ledger", path,
                    job->paths[0]);
  KTM_TRY(refuse_repeats(job, index, part, error));
  if (index > 0) KTM_TRY(add_part(job, path, part, error));
  for (size_t i = 0; i < ktm_segment_count(&origin->provenance); i++)
    KTM_TRY(add_version(job, ktm_segments(&origin->provenance)[i].version, part->card, error));
  KTM_TRY(match_cards(job, index, part->card, error));
  average_cross_sections(job, path, part);
  return KTM_OK;
}

static ktm_status add_file(addition *job, size_t index, ktm_error *error) {
  if (ktm_should_stop(job->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
  ktm_histograms *part;
  ktm_yoda_origin origin;
  KTM_TRY(ktm_yoda_read(job->paths[index], &part, &origin, error));
  const ktm_status status = add_histograms(job, index, part, &origin, error);
  ktm_yoda_origin_free(&origin);
  ktm_histograms_free(part);
  return status;
}

static void report(const addition *job, ktm_run_result *result) {
  const ktm_histograms *sum = job->sum;
  ktm_summary *summary = &result->summary;
  summary->events = result->events_wanted = (uint64_t)fmin(fmax(sum->sums[0], 0), 0x1p63);
  summary->cross_section = sum->stated[0];
  result->normalisation = summary->cross_section;
  summary->weight_count = sum->weight_count < KTM_MAX_WEIGHTS ? sum->weight_count : KTM_MAX_WEIGHTS;
  if (summary->weight_count < sum->weight_count)
    ktm_note(job->monitor, "the summary lists the first %d of %d weights; the histograms hold all",
             summary->weight_count, sum->weight_count);
  for (int k = 0; k < summary->weight_count; k++) {
    summary->by_weight[k] =
        (ktm_weight_summary){sum->stated[k], ktm_histograms_effective_events(sum, k)};
    snprintf(result->weight_names[k], KTM_NAME_BYTES, "%s", sum->weight_names[k]);
  }
}

ktm_status ktm_sum_histogram_files(const ktm_histogram_files *files, const char *output,
                                   ktm_replace replace, const ktm_monitor *monitor,
                                   ktm_run_result *result, ktm_error *error) {
  ktm_yoda_origin origin = {0};
  addition job = {.paths = files->paths,
                  .monitor = monitor,
                  .sum = files->sum,
                  .versions = &origin.provenance,
                  .seen = calloc(files->count, sizeof(fingerprint))};
  ktm_status status = job.seen ? add_histograms(&job, 0, files->sum, files->origin, error)
                               : ktm_out_of_memory(error);
  for (size_t i = 1; i < files->count && status == KTM_OK; i++)
    status = add_file(&job, i, error);
  if (status == KTM_OK) {
    ktm_warn_of_other_physics(&job.span, files->given, monitor);
    report(&job, result);
  }
  if (status == KTM_OK && output)
    status = ktm_yoda_write_plain(job.sum, output, replace,
                                  job.stating_events > 0 ? job.sum->stated : NULL, &origin, error);
  ktm_yoda_origin_free(&origin);
  ktm_version_span_free(&job.span);
  free(job.seen);
  return status;
}
