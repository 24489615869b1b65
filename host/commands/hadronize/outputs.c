#include "host/commands/hadronize/outputs.h"

#include "host/analysis/histogram_sink.h"
#include "host/event/manifest.h"
#include "host/io/event_reader.h"
#include "host/io/event_sink.h"

#include <sys/stat.h>

static bool is_same_file(const char *a, const char *b) {
  struct stat first, second;
  return strcmp(a, "-") != 0 && strcmp(b, "-") != 0 && stat(a, &first) == 0 &&
         stat(b, &second) == 0 && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

ktm_status ktm_hadron_outputs_plan(const ktm_settings *resolved, const char *input,
                                   ktm_hadron_outputs *outputs, ktm_error *error) {
  ktm_destinations *all = &outputs->destinations;
  outputs->replace = ktm_replace_if(resolved->run.force);
  KTM_TRY(ktm_destinations_of(&resolved->run, NULL, all, error));
  for (const ktm_destination *to = all->item; to < all->item + all->count; to++)
    if (is_same_file(input, to->path))
      return ktm_fail(error, KTM_BAD_INPUT, "%s is named twice, as input and as output", to->path);
  KTM_TRY(ktm_destinations_lock(all, error));
  return ktm_destinations_check(all, 1, outputs->replace, error);
}

static ktm_status open_each(ktm_hadron_outputs *outputs, const ktm_parton_source *source,
                            const ktm_sample_info *info, ktm_error *error) {
  ktm_writer_options options = {.size = sizeof options,
                                .beams = ktm_event_reader_beams(source->reader)};
  options.weight_names = ktm_event_reader_weight_names(source->reader, &options.weight_count);
  const ktm_destinations *all = &outputs->destinations;
  for (const ktm_destination *to = all->item; to < all->item + all->count; to++) {
    if (to->kind == KTM_TO_HISTOGRAMS) {
      KTM_TRY(ktm_histograms_alloc_named(info, options.weight_names, options.weight_count, NULL, 0,
                                         &outputs->histograms, error));
      continue;
    }
    const ktm_event_sink_request request = {.path = to->path,
                                            .info = info,
                                            .options = &options,
                                            .replace = outputs->replace,
                                            .monitor = source->monitor,
                                            .planned_events = source->total};
    KTM_TRY(ktm_event_sink_open(&request, &outputs->sinks[outputs->sink_count], error));
    outputs->sink_count++;
  }
  return KTM_OK;
}

static void credit_tools(const ktm_parton_source *source, ktm_buffer *card) {
  ktm_run_info run = {.size = sizeof run};
  if (ktm_event_reader_run_info(source->reader, &run, NULL) != KTM_OK) return;
  for (const char *const *tool = run.tools; tool < run.tools + 3 * run.tool_count; tool += 3) {
    const size_t start = card->size;
    ktm_buffer_printf(card, "# partons: %.80s %.40s", tool[0], tool[1]);
    for (char *letter = card->data + start; letter < card->data + card->size; letter++)
      if (*letter < ' ' || *letter > '~') *letter = '?';
    ktm_buffer_printf(card, "\n");
  }
}

ktm_status ktm_hadron_outputs_open(ktm_hadron_outputs *outputs, const ktm_parton_source *source,
                                   const char *card, ktm_error *error) {
  ktm_sample_info info = source->info;
  ktm_buffer whole = {0};
  const bool ends_line = !*info.card || info.card[strlen(info.card) - 1] == '\n';
  ktm_buffer_printf(&whole, "%s%s%s", info.card, ends_line ? "" : "\n", card);
  credit_tools(source, &whole);
  info.card = whole.data;
  const ktm_status status =
      whole.failed ? ktm_out_of_memory(error) : open_each(outputs, source, &info, error);
  ktm_buffer_free(&whole);
  return status;
}

void ktm_hadron_parts_begin(ktm_hadron_parts *parts) {
  parts->events = parts->particles = parts->sums.size = 0;
  for (int i = 0; i < KTM_MAX_SINKS; i++)
    parts->parts[i].size = 0;
  ktm_views_clear(&parts->views);
  parts->views.in_collision_frame = true;
  parts->unfilled = NULL;
}

ktm_status ktm_hadron_parts_add(const ktm_hadron_outputs *outputs, const ktm_event_record *record,
                                ktm_output_scratch *scratch, ktm_hadron_parts *parts,
                                ktm_error *error) {
  const ktm_columns *at = &record->at;
  for (int i = 0; i < outputs->sink_count; i++) {
    const ktm_sink *sink = outputs->sinks[i];
    KTM_TRY(sink->methods->prepare_record(sink, record, 0, at->count, &scratch->of_sink[i],
                                          &parts->parts[i], error));
  }
  for (size_t event = 0; outputs->histograms && event < at->count; event++)
    ktm_views_add(&parts->views, record, event, at->weight_count, parts->events + event);
  parts->events += at->count;
  for (int64_t row = 0; row < at->particle_offsets[at->count]; row++)
    parts->particles += at->status[row] == KTM_STATUS_FINAL;
  return KTM_OK;
}

/* The sums of many weights are far larger than their events, which then fill in the append. */
ktm_status ktm_hadron_parts_end(const ktm_hadron_outputs *outputs, ktm_hadron_parts *parts,
                                ktm_error *error) {
  const ktm_histograms *set = outputs->histograms;
  if (!set) return KTM_OK;
  const ktm_event *events = ktm_views_seal(&parts->views);
  if (!events) return ktm_out_of_memory(error);
  if (set->weight_count > KTM_MAX_WEIGHTS) {
    parts->unfilled = events;
    return KTM_OK;
  }
  const size_t bytes = set->sum_count * sizeof(double);
  double *sums = ktm_buffer_reserve(&parts->sums, bytes);
  if (!sums) return ktm_out_of_memory(error);
  parts->sums.size = bytes;
  return ktm_histograms_fill_sums(set, events, parts->events, memset(sums, 0, bytes), error);
}

ktm_status ktm_hadron_outputs_append(ktm_hadron_outputs *outputs, const ktm_hadron_parts *parts,
                                     ktm_error *error) {
  for (int i = 0; i < outputs->sink_count; i++) {
    ktm_sink *sink = outputs->sinks[i];
    KTM_TRY(sink->methods->append(sink, parts->parts[i].data, parts->parts[i].size, error));
  }
  if (parts->unfilled)
    KTM_TRY(ktm_histograms_fill(outputs->histograms, parts->unfilled, parts->events, error));
  else if (outputs->histograms)
    KTM_TRY(
        ktm_histograms_add_part(outputs->histograms, parts->sums.data, parts->sums.size, error));
  outputs->events += parts->events;
  outputs->particles += parts->particles;
  return KTM_OK;
}

/* It stays empty unless the source has a ledger that fits its events. */
static void copy_ledger(const ktm_hadron_outputs *outputs, const ktm_parton_source *source,
                        ktm_buffer *ledger) {
  const char *line = ktm_event_reader_manifest(source->reader);
  ktm_manifest manifest;
  ktm_provenance provenance = {0};
  if (*line && ktm_manifest_read(line, source->name, &manifest, &provenance, NULL) == KTM_OK &&
      ktm_event_count(manifest.events) == outputs->events) {
    manifest.tally.particles = outputs->particles;
    ktm_manifest_write(&manifest, &provenance, ledger);
  }
  ktm_provenance_free(&provenance);
}

ktm_status ktm_hadron_outputs_finish(ktm_hadron_outputs *outputs, const ktm_parton_source *source,
                                     bool is_whole, ktm_summary *summary, ktm_error *error) {
  ktm_event_reader_summary(source->reader, summary);
  if (!is_whole || summary->cross_section.pb == 0)
    *summary = (ktm_summary){.cross_section = source->info.normalisation};
  summary->events = outputs->events;
  summary->particles_per_event =
      outputs->events ? (double)outputs->particles / (double)outputs->events : 0;
  ktm_buffer ledger = {0};
  if (is_whole) copy_ledger(outputs, source, &ledger);
  ktm_status status = ledger.failed ? ktm_out_of_memory(error) : KTM_OK;
  for (int i = 0; status == KTM_OK && i < outputs->sink_count; i++)
    status = outputs->sinks[i]->methods->finish(outputs->sinks[i], summary, ledger.data, error);
  ktm_buffer_free(&ledger);
  if (status != KTM_OK || !outputs->histograms) return status;
  return ktm_histograms_write(
      outputs->histograms, ktm_destinations_find(&outputs->destinations, KTM_TO_HISTOGRAMS)->path,
      summary, outputs->replace == KTM_REPLACE_ALL, error);
}

void ktm_hadron_parts_free(ktm_hadron_parts *parts) {
  for (int i = 0; i < KTM_MAX_SINKS; i++)
    ktm_buffer_free(&parts->parts[i]);
  ktm_views_free(&parts->views);
  ktm_buffer_free(&parts->sums);
}

void ktm_output_scratch_free(const ktm_hadron_outputs *outputs, ktm_output_scratch *scratch) {
  for (int i = 0; i < outputs->sink_count; i++)
    if (scratch->of_sink[i]) outputs->sinks[i]->methods->free_scratch(scratch->of_sink[i]);
}

void ktm_hadron_outputs_free(ktm_hadron_outputs *outputs) {
  for (int i = 0; i < outputs->sink_count; i++)
    outputs->sinks[i]->methods->free(outputs->sinks[i]);
  ktm_histograms_free(outputs->histograms);
  ktm_destinations_unlock(&outputs->destinations);
}
