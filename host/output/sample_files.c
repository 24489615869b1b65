#include "host/output/sample_files.h"

#include "host/base/error.h"
#include "host/io/event_reader.h"
#include "host/settings/stored_cards.h"

#include <fnmatch.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* What a file says about itself. */
typedef struct {
  const char *path, *card, *manifest;
  const char *const *weight_names;
  int weight_count;
  ktm_version_number version;
} label;

bool ktm_is_histogram_name(const char *path) {
  return fnmatch("*.yoda", path, FNM_CASEFOLD) == 0 ||
         fnmatch("*.yoda.gz", path, FNM_CASEFOLD) == 0;
}

static void free_file(ktm_sample_file *file) {
  free(file->path);
  free(file->card);
  ktm_provenance_free(&file->provenance);
}

static ktm_status describe(const label *read, ktm_sample_file *file, ktm_error *error) {
  if (!*read->card || !*read->manifest)
    return ktm_fail(error, KTM_BAD_INPUT, "%s is not from 'ktmerge run': it has no ledger",
                    read->path);
  ktm_provenance planned = {0};
  const ktm_status status =
      ktm_manifest_read(read->manifest, read->path, &file->manifest, &planned, error);
  file->is_mixed = ktm_segment_count(&planned) > 0;
  if (status == KTM_OK && !file->is_mixed)
    ktm_provenance_add(&planned, ktm_manifest_segment(&file->manifest, read->version));
  for (size_t i = 0; i < ktm_segment_count(&planned); i++) {
    const ktm_version_number version = ktm_segments(&planned)[i].version;
    if (i == 0 || version < file->oldest) file->oldest = version;
    if (version > file->newest) file->newest = version;
  }
  ktm_provenance_add_within(&file->provenance, &planned, file->manifest.events);
  ktm_provenance_free(&planned);
  KTM_TRY(status);
  ktm_buffer card = {0};
  ktm_card_of_whole_run(read->card, &card);
  file->card = card.data;
  file->path = strdup(read->path);
  const bool failed = card.failed || !file->path || file->provenance.segments.failed;
  return failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status match_its_version(const ktm_sample_files *set, const ktm_sample_file *file,
                                    ktm_error *error) {
  for (const ktm_sample_file *other = set->item; other < set->item + set->count; other++) {
    if (file->is_mixed || other->is_mixed || other->oldest != file->oldest) continue;
    KTM_TRY(ktm_require_same_card(file->card, file->path, other->card, other->path, error));
    return ktm_manifest_check_plan(&file->manifest, file->path, &other->manifest, other->path,
                                   error);
  }
  return KTM_OK;
}

static ktm_status add_file(ktm_sample_files *set, const label *read, ktm_error *error) {
  ktm_sample_file *grown = realloc(set->item, (set->count + 1) * sizeof *grown);
  if (!grown) return ktm_out_of_memory(error);
  set->item = grown;
  ktm_sample_file *added = &set->item[set->count];
  *added = (ktm_sample_file){0};
  ktm_status status = describe(read, added, error);
  if (status == KTM_OK) status = match_its_version(set, added, error);
  if (status != KTM_OK) {
    free_file(added);
    return status;
  }
  for (int i = 0; i < read->weight_count && set->count == 0; i++)
    snprintf(set->weight_names[i], KTM_NAME_BYTES, "%s", read->weight_names[i]);
  set->count++;
  return KTM_OK;
}

ktm_status ktm_sample_files_add_histograms(ktm_sample_files *set, const char *path,
                                           const ktm_histograms *histograms,
                                           const ktm_yoda_origin *origin, ktm_error *error) {
  const label read = {path,
                      histograms->card,
                      origin->manifest,
                      (const char *const *)histograms->weight_names,
                      histograms->weight_count,
                      ktm_segments(&origin->provenance)[0].version};
  return add_file(set, &read, error);
}

static ktm_status add_histograms(ktm_sample_files *set, const char *path, ktm_error *error) {
  ktm_histograms *histograms;
  ktm_yoda_origin origin;
  KTM_TRY(ktm_yoda_read(path, &histograms, &origin, error));
  const ktm_status status = ktm_sample_files_add_histograms(set, path, histograms, &origin, error);
  ktm_yoda_origin_free(&origin);
  ktm_histograms_free(histograms);
  return status;
}

ktm_status ktm_sample_files_add(ktm_sample_files *set, const char *path, const ktm_monitor *monitor,
                                ktm_error *error) {
  if (ktm_should_stop(monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
  if (ktm_is_histogram_name(path)) return add_histograms(set, path, error);
  ktm_event_reader *reader;
  KTM_TRY(ktm_event_reader_open(path, monitor, &reader, error));
  const ktm_sample_info *info = ktm_event_reader_info(reader);
  ktm_status status = *info->card ? ktm_event_reader_skip_events(reader, error) : KTM_OK;
  label file = {path,
                info->card,
                ktm_event_reader_manifest(reader),
                info->weight_names,
                info->weight_count,
                ktm_version_from_text(info->version)};
  if (status == KTM_OK) status = add_file(set, &file, error);
  ktm_event_reader_free(reader);
  return status;
}

static int by_first_event(const void *a, const void *b) {
  uint64_t first = ((const ktm_sample_file *)a)->manifest.events.first;
  uint64_t second = ((const ktm_sample_file *)b)->manifest.events.first;
  return (first > second) - (first < second);
}

/* Adds to a list the shards, counted as `neighbour` counts them, that a gap touches. */
static void list_gap(ktm_buffer *list, ktm_event_range gap, const ktm_manifest *neighbour) {
  const uint64_t count = neighbour->shard.count, total = neighbour->total;
  while (gap.first < gap.end && list->size < 700 && !list->failed) {
    ktm_shard shard = ktm_shard_of(gap.first, count, total);
    ktm_event_range own = ktm_shard_events(shard, total);
    uint64_t end = ktm_min_u64(own.end, gap.end);
    ktm_buffer_printf(list, "%sshard %" PRIu64 "/%" PRIu64, list->size ? "; " : "", shard.index,
                      count);
    if (gap.first == own.first && end == own.end)
      ktm_buffer_printf(list, " is missing");
    else
      ktm_buffer_printf(list,
                        " is missing events %" PRIu64 " to %" PRIu64
                        " (it was stopped, or one of its files is left out)",
                        gap.first, end - 1);
    gap.first = end;
  }
}

/* There is at least one file, and they are in order. */
static ktm_status hold_each_event_once(const ktm_sample_file *files, size_t count,
                                       ktm_event_range wanted, ktm_error *error) {
  for (const ktm_sample_file *p = files + 1; p < files + count; p++)
    if (p->manifest.events.first < p[-1].manifest.events.end)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "shard %" PRIu64 "/%" PRIu64 " is doubled: %s and %s hold the same events",
                      p->manifest.shard.index, p->manifest.shard.count, p[-1].path, p->path);
  ktm_buffer list = {0};
  uint64_t next = wanted.first;
  for (const ktm_sample_file *p = files; p < files + count; p++) {
    list_gap(&list, (ktm_event_range){next, p->manifest.events.first}, &p->manifest);
    next = p->manifest.events.end;
  }
  list_gap(&list, (ktm_event_range){next, wanted.end}, &files[count - 1].manifest);
  ktm_status status = list.failed ? ktm_out_of_memory(error) : KTM_OK;
  if (list.size) status = ktm_fail(error, KTM_BAD_INPUT, "%s", list.data);
  ktm_buffer_free(&list);
  return status;
}

static int by_shard(const void *a, const void *b) {
  uint64_t first = ((const ktm_sample_file *)a)->manifest.shard.index;
  uint64_t second = ((const ktm_sample_file *)b)->manifest.shard.index;
  return first != second ? (first > second) - (first < second) : by_first_event(a, b);
}

static void renumber(ktm_sample_file *file, uint64_t first) {
  const uint64_t shift = first - file->manifest.events.first;
  file->manifest.events = (ktm_event_range){first, file->manifest.events.end + shift};
  ktm_segment *segments = (ktm_segment *)file->provenance.segments.data;
  for (ktm_segment *each = segments; each < segments + ktm_segment_count(&file->provenance); each++)
    each->events = (ktm_event_range){each->events.first + shift, each->events.end + shift};
}

/* Each shard must be whole by its own total. */
static ktm_status join_by_shards(ktm_sample_files *set, ktm_error *error) {
  qsort(set->item, set->count, sizeof *set->item, by_shard);
  const uint64_t shards = set->item[0].manifest.shard.count;
  ktm_sample_file *file = set->item, *const end = set->item + set->count;
  uint64_t next = 0;
  for (ktm_shard shard = {1, shards}; shard.index <= shards; shard.index++) {
    size_t count = 0;
    while (file + count < end && file[count].manifest.shard.index == shard.index)
      count++;
    if (count == 0)
      return ktm_fail(error, KTM_BAD_INPUT, "shard %" PRIu64 "/%" PRIu64 " is missing", shard.index,
                      shards);
    KTM_TRY(
        hold_each_event_once(file, count, ktm_shard_events(shard, file->manifest.total), error));
    for (; count > 0; count--, file++) {
      renumber(file, next);
      next = file->manifest.events.end;
    }
  }
  return KTM_OK;
}

static ktm_status put_in_order(ktm_sample_files *set, ktm_shard shard, ktm_error *error) {
  const ktm_sample_file *first = set->item, *other_total = NULL;
  bool same_shards = true;
  for (const ktm_sample_file *file = first; file < first + set->count; file++) {
    if (file->manifest.total != first->manifest.total) other_total = file;
    same_shards &= file->manifest.shard.count == first->manifest.shard.count;
  }
  if (other_total && same_shards && shard.count == 1) return join_by_shards(set, error);
  if (other_total)
    return ktm_manifest_check_plan(&other_total->manifest, other_total->path, &first->manifest,
                                   first->path, error);
  qsort(set->item, set->count, sizeof *set->item, by_first_event);
  return hold_each_event_once(set->item, set->count, ktm_shard_events(shard, first->manifest.total),
                              error);
}

ktm_status ktm_sample_files_join(ktm_sample_files *set, ktm_shard shard, ktm_error *error) {
  KTM_ASSERT(set->count > 0);
  KTM_TRY(put_in_order(set, shard, error));
  set->reference = set->item;
  for (const ktm_sample_file *file = set->item; file < set->item + set->count; file++) {
    if (file->oldest < set->reference->oldest) set->reference = file;
    set->is_mixed |= file->is_mixed || file->oldest != set->item[0].oldest;
    ktm_provenance_add_within(&set->provenance, &file->provenance, file->manifest.events);
  }
  return set->provenance.segments.failed ? ktm_out_of_memory(error) : KTM_OK;
}

void ktm_sample_files_sum(const ktm_sample_files *set, ktm_shard shard, ktm_manifest *sum) {
  *sum = set->item[0].manifest;
  sum->shard = shard;
  sum->warm_up = set->reference->manifest.warm_up;
  sum->batch_events = set->reference->manifest.batch_events;
  for (const ktm_sample_file *p = set->item + 1; p < set->item + set->count; p++)
    ktm_manifest_extend(sum, p->manifest.events.end, &p->manifest.tally);
  if (shard.count == 1) sum->total = sum->events.end;
}

void ktm_sample_files_free(ktm_sample_files *set) {
  for (size_t i = 0; i < set->count; i++)
    free_file(&set->item[i]);
  free(set->item);
  ktm_provenance_free(&set->provenance);
}
