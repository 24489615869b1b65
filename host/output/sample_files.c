#include "host/output/sample_files.h"

#include "host/analysis/yoda.h"
#include "host/base/error.h"
#include "host/io/event_reader.h"
#include "host/output/cards.h"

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
} label;

bool ktm_is_histogram_name(const char *path) {
  return fnmatch("*.yoda", path, FNM_CASEFOLD) == 0 ||
         fnmatch("*.yoda.gz", path, FNM_CASEFOLD) == 0;
}

static ktm_status match_settings(ktm_sample_files *set, const label *file, ktm_error *error) {
  ktm_buffer card = {0};
  ktm_card_of_whole_run(file->card, &card);
  if (set->count == 0) {
    set->card = card;
    for (int i = 0; i < file->weight_count; i++)
      snprintf(set->weight_names[i], KTM_NAME_BYTES, "%s", file->weight_names[i]);
    return card.failed ? ktm_out_of_memory(error) : KTM_OK;
  }
  ktm_card_difference difference = ktm_compare_cards(card.failed ? "" : card.data, set->card.data);
  ktm_status status = card.failed ? ktm_out_of_memory(error) : KTM_OK;
  ktm_buffer_free(&card);
  if (status != KTM_OK || !*difference.text) return status;
  return ktm_fail(error, KTM_BAD_INPUT, "%s has different settings from %s: %s", file->path,
                  set->item[0].path, difference.text);
}

static ktm_status add_file(ktm_sample_files *set, const label *file, ktm_error *error) {
  if (!*file->card || !*file->manifest)
    return ktm_fail(error, KTM_BAD_INPUT, "%s is not from 'ktmerge run': it has no ledger",
                    file->path);
  ktm_sample_file added;
  KTM_TRY(ktm_manifest_read(file->manifest, file->path, &added.manifest, error));
  KTM_TRY(match_settings(set, file, error));
  if (set->count)
    KTM_TRY(ktm_manifest_check_plan(&added.manifest, file->path, &set->item[0].manifest,
                                    set->item[0].path, error));
  ktm_sample_file *grown = realloc(set->item, (set->count + 1) * sizeof added);
  if (grown) set->item = grown;
  if (!grown || !(added.path = strdup(file->path))) return ktm_out_of_memory(error);
  set->item[set->count++] = added;
  return KTM_OK;
}

static ktm_status add_histograms(ktm_sample_files *set, const char *path, ktm_error *error) {
  ktm_histograms *read;
  char *manifest;
  KTM_TRY(ktm_yoda_read(path, &read, &manifest, error));
  label file = {path, read->card, manifest, (const char *const *)read->weight_names,
                read->weight_count};
  ktm_status status = add_file(set, &file, error);
  free(manifest);
  ktm_histograms_free(read);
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
  label file = {path, info->card, ktm_event_reader_manifest(reader), info->weight_names,
                info->weight_count};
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

static ktm_status refuse_gaps(const ktm_sample_files *set, ktm_event_range wanted,
                              ktm_error *error) {
  ktm_buffer list = {0};
  uint64_t next = wanted.first;
  for (const ktm_sample_file *p = set->item; p < set->item + set->count; p++) {
    list_gap(&list, (ktm_event_range){next, p->manifest.events.first}, &p->manifest);
    next = p->manifest.events.end;
  }
  list_gap(&list, (ktm_event_range){next, wanted.end}, &set->item[set->count - 1].manifest);
  ktm_status status = list.failed ? ktm_out_of_memory(error) : KTM_OK;
  if (list.size) status = ktm_fail(error, KTM_BAD_INPUT, "%s", list.data);
  ktm_buffer_free(&list);
  return status;
}

ktm_status ktm_sample_files_join(ktm_sample_files *set, ktm_shard shard, ktm_manifest *sum,
                                 ktm_error *error) {
  qsort(set->item, set->count, sizeof *set->item, by_first_event);
  *sum = set->item[0].manifest;
  sum->shard = shard;
  for (const ktm_sample_file *p = set->item + 1; p < set->item + set->count; p++) {
    if (p->manifest.events.first < sum->events.end)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "shard %" PRIu64 "/%" PRIu64 " is doubled: %s and %s hold the same events",
                      p->manifest.shard.index, p->manifest.shard.count, p[-1].path, p->path);
    ktm_manifest_extend(sum, p->manifest.events.end, &p->manifest.tally);
  }
  return refuse_gaps(set, ktm_shard_events(shard, sum->total), error);
}

void ktm_sample_files_free(ktm_sample_files *set) {
  for (size_t i = 0; i < set->count; i++)
    free(set->item[i].path);
  free(set->item);
  ktm_buffer_free(&set->card);
}
