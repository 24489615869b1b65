/* HepMC3's text format, Asciiv3 (arXiv:1912.08005): all that stands outside the events. */
#include "host/io/hepmc_write.h"

static void write_escaped(const char *text, ktm_buffer *out) {
  char *start = ktm_buffer_reserve(out, 2 * strlen(text));
  if (start) out->size += (size_t)(ktm_hepmc_put_escaped(start, text) - start);
}

static void write_attribute(const char *prefix, const char *name, const char *text,
                            ktm_buffer *out) {
  ktm_buffer_printf(out, "%s %s ", prefix, name);
  write_escaped(text, out);
  ktm_buffer_printf(out, "\n");
}

static void write_metadata(const char *prefix, ktm_metadata_block block, const char *text,
                           ktm_buffer *out) {
  if (*text) write_attribute(prefix, ktm_metadata_names[block], text, out);
}

static void write_list(char letter, const char *const *items, int count, ktm_buffer *out) {
  ktm_buffer_printf(out, "%c ", letter);
  for (int i = 0; i < count; i++) {
    if (i > 0) ktm_buffer_printf(out, "\\|");
    write_escaped(items[i], out);
  }
  ktm_buffer_printf(out, "\n");
}

/* Rivet finds the main weight by the name "Default". The library splits names at spaces, and
 * refuses one that is empty or repeated. */
static void write_weight_names(const ktm_sample *sample, ktm_buffer *out) {
  const ktm_name_list *weights = &sample->weights;
  ktm_name_list names = {0};
  bool made = !ktm_sample_is_ours(sample) || ktm_name_list_add(&names, "Default");
  for (int i = names.count; made && i < weights->count; i++) {
    made = ktm_name_list_add(&names, *weights->item[i] ? weights->item[i] : "unnamed");
    for (char *space; made && (space = strchr(names.item[i], ' '));)
      *space = '_';
  }
  out->failed |= !made || !ktm_name_list_make_unique(&names);
  write_list('W', (const char *const *)names.item, names.count, out);
  ktm_name_list_free(&names);
}

static void write_header(const ktm_format_context *file, const ktm_run_info *run, ktm_buffer *out) {
  const ktm_sample *sample = file->sample;
  const bool ours = ktm_sample_is_ours(sample);
  ktm_buffer_printf(out, "HepMC::Version 3.02.06\nHepMC::Asciiv3-START_EVENT_LISTING\n");
  if (!run || !file->copies_hepmc)
    write_weight_names(sample, out);
  else if (*run->hepmc_names)
    write_list('W', &run->hepmc_names, 1, out);
  if (ours)
    write_list('T', (const char *[]){"ktmerge", sample->info.version, "CKKW-merged jets"}, 3, out);
  for (size_t i = 0; run && i < run->tool_count; i++)
    write_list('T', run->tools + 3 * i, 3, out);
  if (ours) {
    write_metadata("A", KTM_METADATA_CARD, sample->info.card, out);
    write_metadata("A", KTM_METADATA_SAMPLE, sample->metadata.data, out);
  }
  for (size_t i = 0; run && i < run->attribute_count; i++)
    write_attribute("A", run->attributes[2 * i], run->attributes[2 * i + 1], out);
}

/* The format has no trailer, so these are attributes after the last event's particles. */
static void write_trailer(const ktm_sample *sample, const char *summary, const char *manifest,
                          ktm_buffer *out) {
  if (ktm_sample_is_ours(sample)) {
    write_metadata("A 0", KTM_METADATA_SUMMARY, summary, out);
    write_metadata("A 0", KTM_METADATA_MANIFEST, manifest, out);
  }
  ktm_buffer_printf(out, "HepMC::Asciiv3-END_EVENT_LISTING\n\n");
}

const ktm_format ktm_hepmc_format = {
    .header = write_header, .record = ktm_hepmc_write_record, .trailer = write_trailer};
