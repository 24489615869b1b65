/* A part is the sums of its events, less their trailing zeros. Parts are added in the order of the
 * events, so the result does not depend on who made them. */
#include "host/analysis/histogram_sink.h"

#include "host/analysis/shard_cross_section.h"
#include "host/analysis/yoda.h"
#include "host/base/error.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  ktm_sink base;
  ktm_histograms *set;
  char *path;
  ktm_replace replace;
  ktm_version_number version;
} histogram_sink;

enum { STATE_FORMAT = 1 };

/* Saved state: this, then the sums. */
typedef struct {
  uint64_t format, sum_count;
} state_header;

static ktm_status prepare(const ktm_sink *sink, const ktm_event *events, size_t count,
                          void **scratch, ktm_buffer *part, ktm_error *error) {
  (void)scratch;
  const ktm_histograms *set = ((const histogram_sink *)sink)->set;
  size_t used = set->sum_count;
  double *sums = ktm_buffer_reserve(part, used * sizeof *sums);
  if (!sums) return ktm_out_of_memory(error);
  memset(sums, 0, used * sizeof *sums);
  KTM_TRY(ktm_histograms_fill_sums(set, events, count, sums, error));
  while (used > 0 && sums[used - 1] == 0)
    used--;
  part->size = used * sizeof *sums;
  return KTM_OK;
}

static ktm_status add_times(ktm_histograms *set, const double *sums, size_t bytes, double sign,
                            ktm_error *error) {
  size_t count = bytes / sizeof *sums;
  if (count > set->sum_count)
    return ktm_fail(error, KTM_FAILED, "a worker sent histograms with other bins");
  for (size_t i = 0; i < count; i++)
    set->sums[i] += sign * sums[i];
  return KTM_OK;
}

ktm_status ktm_histograms_add_part(ktm_histograms *set, const void *part, size_t bytes,
                                   ktm_error *error) {
  return add_times(set, part, bytes, 1, error);
}

ktm_status ktm_histograms_remove_part(ktm_histograms *set, const void *part, size_t bytes,
                                      ktm_error *error) {
  KTM_TRY(add_times(set, part, bytes, -1, error));
  /* Where no entry is left, what is left of the weights is rounding. A rate sees to that itself. */
  for (const ktm_histogram *h = set->booked; h < set->booked + set->count; h++)
    for (int r = 0; r <= h->x_count && h->quantity->kind != KTM_JET_RATE; r++) {
      double *row = set->sums + (h->first_row + (size_t)r) * set->row_size;
      if (row[0] == 0) memset(row, 0, set->row_size * sizeof *row);
    }
  return KTM_OK;
}

static ktm_status append(ktm_sink *sink, const void *part, size_t bytes, ktm_error *error) {
  return ktm_histograms_add_part(((histogram_sink *)sink)->set, part, bytes, error);
}

ktm_status ktm_histogram_sink_fill(ktm_sink *sink, const ktm_event *events, size_t count,
                                   ktm_error *error) {
  ktm_histograms *set = ((histogram_sink *)sink)->set;
  return ktm_histograms_fill_sums(set, events, count, set->sums, error);
}

static ktm_status save(ktm_sink *sink, ktm_buffer *state, ktm_error *error) {
  const ktm_histograms *set = ((histogram_sink *)sink)->set;
  state_header header = {STATE_FORMAT, set->sum_count};
  ktm_buffer_append(state, &header, sizeof header);
  ktm_buffer_append(state, set->sums, set->sum_count * sizeof *set->sums);
  return state->failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status restore(ktm_histograms *set, const char *state, size_t bytes, ktm_error *error) {
  state_header header = {STATE_FORMAT, set->sum_count};
  size_t sum_bytes = set->sum_count * sizeof *set->sums;
  if (bytes != sizeof header + sum_bytes || memcmp(state, &header, sizeof header) != 0)
    return ktm_fail(error, KTM_BAD_INPUT, "the saved histograms have other bins or weights");
  memcpy(set->sums, state + sizeof header, sum_bytes);
  return KTM_OK;
}

ktm_status ktm_histograms_write_run(const ktm_histograms *set, const char *path,
                                    ktm_replace replace, const char *manifest,
                                    ktm_version_number stated, ktm_error *error) {
  ktm_manifest sums;
  ktm_yoda_origin origin = {.manifest = (char *)manifest};
  ktm_status status = ktm_manifest_read(manifest, path, &sums, &origin.provenance, error);
  if (status == KTM_OK) {
    if (ktm_segment_count(&origin.provenance) == 0)
      ktm_provenance_add(&origin.provenance, ktm_manifest_segment(&sums, stated));
    ktm_yoda_cross_section by_weight[KTM_MAX_WEIGHTS];
    ktm_shard_cross_sections(&sums, by_weight);
    status = ktm_yoda_write(set, path, replace, by_weight, &origin, error);
  }
  ktm_provenance_free(&origin.provenance);
  return status;
}

static ktm_status finish(ktm_sink *sink, const ktm_summary *summary, const char *manifest,
                         ktm_error *error) {
  const histogram_sink *self = (histogram_sink *)sink;
  if (!self->path) return KTM_OK;
  if (!manifest || !*manifest)
    return ktm_histograms_write(self->set, self->path, summary, self->replace == KTM_REPLACE_ALL,
                                error);
  return ktm_histograms_write_run(self->set, self->path, self->replace, manifest, self->version,
                                  error);
}

static void free_sink(ktm_sink *sink) {
  histogram_sink *self = (histogram_sink *)sink;
  if (!self) return;
  ktm_histograms_free(self->set);
  free(self->path);
  free(self);
}

ktm_status ktm_histogram_path_check(const char *path, ktm_replace replace, ktm_error *error) {
  const char *suffix = strrchr(path, '.');
  if (!suffix || strcasecmp(suffix, ".yoda") != 0)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: the name of a histogram file must end in .yoda",
                    path);
  return ktm_output_check(path, replace, error);
}

ktm_status ktm_histograms_check(const char *path, int overwrite, ktm_error *error) {
  return ktm_histogram_path_check(path, ktm_replace_if(overwrite), error);
}

ktm_status ktm_histogram_sink_alloc(const char *path, const ktm_sample_info *info,
                                    ktm_replace replace, const void *state, size_t state_bytes,
                                    ktm_sink **sink, ktm_error *error) {
  static const ktm_sink_methods methods = {.prepare = prepare,
                                           .in_collision_frame = true,
                                           .append = append,
                                           .save = save,
                                           .finish = finish,
                                           .free = free_sink};
  *sink = NULL;
  histogram_sink *self = calloc(1, sizeof *self);
  if (!self) return ktm_out_of_memory(error);
  self->base.methods = &methods;
  self->version = ktm_version_from_text(info->version ? info->version : "");
  /* A stopped run has written the histograms of its first part. */
  self->replace = state ? KTM_REPLACE_ALL : replace;
  self->path = path ? strdup(path) : NULL;
  ktm_status status = path && !self->path ? ktm_out_of_memory(error)
                                          : ktm_histograms_alloc(info, NULL, 0, &self->set, error);
  if (status == KTM_OK && state) status = restore(self->set, state, state_bytes, error);
  if (status == KTM_OK)
    *sink = &self->base;
  else
    free_sink(&self->base);
  return status;
}
