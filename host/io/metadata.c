#include "host/io/metadata.h"

#include "host/base/error.h"
#include "host/base/number.h"
#include "host/event/collision.h"
#include "host/event/manifest.h"
#include "host/io/decimal.h"
#include "host/io/lines.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Format 2 adds the beams, and weights beyond KTM_MAX_WEIGHTS. It is written only when needed. */
enum { FORMAT_VERSION = 2, KEY_ROOM = 64 };

const char *const ktm_metadata_names[KTM_METADATA_BLOCKS] = {"ktmerge_card", "ktmerge_sample",
                                                             "ktmerge_summary", "ktmerge_ledger"};

/* Walks a struct's fields either to write them or to read them, so each key is listed once. */
typedef struct {
  ktm_buffer *out;  /* NULL when reading */
  const char *next; /* the unread lines, each ended by a NUL */
  const char *end;
  char prefix[KEY_ROOM / 2], failed_key[KEY_ROOM];
} walk;

static void set_prefix(walk *w, const char *list, int index) {
  snprintf(w->prefix, sizeof w->prefix, "%s.%d.", list, index);
}

static void reject(walk *w, const char *key) {
  if (!*w->failed_key) snprintf(w->failed_key, sizeof w->failed_key, "%s%s", w->prefix, key);
}

/* Writes `value`, or finds it. Keys come in order; those that a later release adds are skipped. */
static const char *walk_line(walk *w, const char *key, const char *value) {
  char start[KEY_ROOM];
  size_t length = (size_t)snprintf(start, sizeof start, "%s%s", w->prefix, key);
  if (w->out) {
    ktm_buffer_printf(w->out, "%s ", start);
    for (const char *c = value; *c; c++)
      ktm_buffer_append(w->out, (unsigned char)*c < ' ' ? "?" : c, 1);
    ktm_buffer_printf(w->out, "\n");
    return value;
  }
  while (w->next < w->end) {
    const char *line = ktm_skip_blanks(w->next);
    w->next += strlen(w->next) + 1;
    if (strncmp(line, start, length) == 0 && (unsigned char)line[length] <= ' ')
      return line + length + (line[length] != '\0');
  }
  reject(w, key);
  return "";
}

static void walk_text(walk *w, const char *key, const char **text) {
  *text = walk_line(w, key, *text ? *text : "");
}

static void walk_real(walk *w, const char *key, double *value) {
  ktm_number_text text = isfinite(*value) ? ktm_number_to_text(*value) : (ktm_number_text){"nan"};
  const char *found = walk_line(w, key, text.text);
  if (strcmp(found, "nan") == 0)
    *value = NAN;
  else if (!ktm_take_real(&found, value))
    reject(w, key);
}

static void walk_count(walk *w, const char *key, uint64_t *value) {
  char text[KTM_NUMBER_ROOM], *end;
  snprintf(text, sizeof text, "%" PRIu64, *value);
  const char *found = walk_line(w, key, text);
  errno = 0;
  *value = strtoull(found, &end, 10);
  if (errno || end == found || *ktm_skip_blanks(end)) reject(w, key);
}

static void walk_small(walk *w, const char *key, int *value, int largest) {
  uint64_t count = (uint64_t)*value;
  walk_count(w, key, &count);
  if (count > (uint64_t)largest) reject(w, key);
  *value = count > (uint64_t)largest ? 0 : (int)count;
}

static void walk_cross_section(walk *w, ktm_cross_section *cross_section) {
  walk_real(w, "cross_section_pb", &cross_section->pb);
  walk_real(w, "error_pb", &cross_section->error_pb);
}

static void walk_beams(walk *w, ktm_beam_pair *beams) {
  for (int i = 0; i < 2; i++) {
    set_prefix(w, "beam", i);
    double id = beams->id[i];
    walk_real(w, "id", &id);
    if (fabs(id) <= INT32_MAX)
      beams->id[i] = (int32_t)id;
    else
      reject(w, "id");
    walk_real(w, "energy", &beams->energy[i]);
  }
}

/* When reading, `given` is NULL and the names are added to `read`. */
static void walk_weight_names(walk *w, const char *const *given, int count, ktm_name_list *read) {
  walk_small(w, "weights", &count, KTM_MAX_FILE_WEIGHTS);
  if (count == 0) reject(w, "weights");
  for (int i = 0; i < count; i++) {
    const char *name = given ? given[i] : NULL;
    set_prefix(w, "weight", i);
    walk_text(w, "name", &name);
    if (!given && !ktm_name_list_add(read, name)) reject(w, "name");
  }
}

static void walk_info(walk *w, ktm_sample_info *info, int *version) {
  walk_small(w, "format", version, INT32_MAX);
  walk_text(w, "version", &info->version);
  walk_text(w, "backend", &info->backend);
  walk_real(w, "beam_energy", &info->beam_energy);
  walk_real(w, "alpha", &info->alpha);
  walk_cross_section(w, &info->normalisation);
  walk_real(w, "unit_weight", &info->unit_weight);
  walk_small(w, "weighted", &info->weighted, 1);
}

static void walk_multiplicity(walk *w, ktm_multiplicity_summary *row) {
  walk_small(w, "partons", &row->partons, KTM_MAX_PARTONS);
  walk_cross_section(w, &row->cross_section);
  walk_count(w, "candidates", &row->candidates);
  walk_count(w, "passed_cut", &row->passed_cut);
  walk_count(w, "amplitude_calls", &row->amplitude_calls);
  walk_count(w, "accepted", &row->accepted);
  walk_count(w, "events", &row->events);
  walk_real(w, "overweight_share", &row->overweight_share);
}

static void walk_summary(walk *w, ktm_summary *summary) {
  walk_count(w, "events", &summary->events);
  walk_cross_section(w, &summary->cross_section);
  walk_real(w, "overweight_share", &summary->overweight_share);
  walk_real(w, "particles_per_event", &summary->particles_per_event);
  walk_small(w, "multiplicities", &summary->multiplicity_count, KTM_MAX_PARTONS);
  walk_small(w, "weights", &summary->weight_count, KTM_MAX_WEIGHTS);
  for (int i = 0; i < summary->multiplicity_count; i++) {
    set_prefix(w, "multiplicity", i);
    walk_multiplicity(w, &summary->by_partons[i]);
  }
  for (int i = 0; i < summary->weight_count; i++) {
    set_prefix(w, "weight", i);
    walk_cross_section(w, &summary->by_weight[i].cross_section);
    walk_real(w, "effective_events", &summary->by_weight[i].effective_events);
  }
}

/* `lines` holds the metadata, `bytes` long, and is cut up. */
static walk start_reading(char *lines, size_t bytes) {
  for (size_t i = 0; i < bytes; i++)
    if (lines[i] == '\n') lines[i] = '\0';
  return (walk){.next = lines, .end = lines + bytes};
}

static ktm_status outcome(const walk *w, ktm_metadata_block block, ktm_error *error) {
  if (!*w->failed_key) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "%s has no valid '%s'", ktm_metadata_names[block],
                  w->failed_key);
}

static ktm_beam_pair usual_beams(const ktm_sample_info *info) {
  return ktm_default_collision(info->beam_energy).beams;
}

void ktm_sample_take_names(ktm_sample *sample, ktm_name_list weights) {
  ktm_sample_info *info = &sample->info;
  ktm_name_list_free(&sample->weights);
  sample->weights = weights;
  info->weight_count = weights.count < KTM_MAX_WEIGHTS ? weights.count : KTM_MAX_WEIGHTS;
  for (int i = 0; i < info->weight_count; i++)
    info->weight_names[i] = weights.item[i];
}

/* The info gets half the energy of a head-on collision. */
void ktm_sample_set_beams(ktm_sample *sample, ktm_beam_pair beams) {
  sample->beams = beams;
  sample->info.beam_energy = sqrt(fabs(beams.energy[0] * beams.energy[1]));
}

ktm_status ktm_sample_parse(const char *metadata, const char *card, ktm_sample *sample,
                            ktm_error *error) {
  ktm_sample_free(sample);
  ktm_buffer_printf(&sample->metadata, "%s", metadata);
  ktm_buffer_printf(&sample->texts, "%s\n%s", metadata, card);
  if (sample->metadata.failed || sample->texts.failed) return ktm_out_of_memory(error);
  walk w = start_reading(sample->texts.data, sample->metadata.size + 1);
  sample->info.card = w.end;
  int version = 0;
  ktm_name_list names = {0};
  walk_info(&w, &sample->info, &version);
  walk_weight_names(&w, NULL, 0, &names);
  ktm_sample_take_names(sample, names);
  sample->beams = usual_beams(&sample->info);
  if (version > 1) walk_beams(&w, &sample->beams);
  if (version > FORMAT_VERSION)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "it is in format %d of a newer ktmerge; this one reads format %d", version,
                    FORMAT_VERSION);
  return outcome(&w, KTM_METADATA_SAMPLE, error);
}

static void write_sample(ktm_sample_info info, const char *const *names, int count,
                         const ktm_beam_pair *given_beams, ktm_buffer *metadata) {
  const ktm_beam_pair usual = usual_beams(&info);
  ktm_beam_pair beams = given_beams ? *given_beams : usual;
  bool is_usual = count <= KTM_MAX_WEIGHTS;
  for (int i = 0; i < 2; i++)
    is_usual &= beams.id[i] == usual.id[i] && beams.energy[i] == usual.energy[i];
  walk w = {.out = metadata};
  info.weighted = info.weighted != 0;
  walk_info(&w, &info, &(int){is_usual ? 1 : FORMAT_VERSION});
  walk_weight_names(&w, names, count, NULL);
  if (!is_usual) walk_beams(&w, &beams);
}

ktm_status ktm_sample_copy_with(const ktm_sample_info *info, const ktm_writer_options *options,
                                ktm_sample *sample, ktm_error *error) {
  const bool renamed = options && options->weight_names;
  const long long count = renamed ? (long long)options->weight_count : info->weight_count;
  const int most = renamed ? KTM_MAX_FILE_WEIGHTS : KTM_MAX_WEIGHTS;
  if (count < 1 || count > most)
    return ktm_fail(error, KTM_BAD_INPUT, "a sample has 1 to %d weights, not %lld", most, count);
  ktm_buffer metadata = {0};
  write_sample(*info, renamed ? options->weight_names : info->weight_names, (int)count,
               options ? options->beams : NULL, &metadata);
  ktm_status status =
      metadata.failed
          ? ktm_out_of_memory(error)
          : ktm_sample_parse(metadata.data, info->card ? info->card : "", sample, error);
  /* HepMC3 holds it in one line, with escapes. */
  if (status == KTM_OK && metadata.size > (size_t)KTM_MAX_LINE_BYTES / 8 * 7)
    status = ktm_fail(error, KTM_BAD_INPUT,
                      "the names of the %lld weights are too long for a header", count);
  ktm_buffer_free(&metadata);
  return status;
}

ktm_status ktm_sample_copy(const ktm_sample_info *info, ktm_sample *sample, ktm_error *error) {
  return ktm_sample_copy_with(info, NULL, sample, error);
}

void ktm_sample_free(ktm_sample *sample) {
  ktm_buffer_free(&sample->metadata);
  ktm_buffer_free(&sample->texts);
  ktm_name_list_free(&sample->weights);
  sample->info = (ktm_sample_info){0};
}

bool ktm_sample_has_hadrons(const ktm_sample_info *info) {
  static const char line[] = "\nhadronize: true\n";
  return info->card && (strstr(info->card, line) || strstr(info->card, line + 1) == info->card);
}

static void write_versions(const char *manifest, ktm_buffer *metadata) {
  ktm_manifest sums;
  ktm_provenance provenance = {0};
  const ktm_status status = ktm_manifest_read(manifest, "", &sums, &provenance, NULL);
  metadata->failed |= status == KTM_FAILED;
  ktm_version_number version;
  ktm_event_range events;
  for (size_t i = 0;
       status == KTM_OK && ktm_provenance_next_version(&provenance, &i, &version, &events);)
    ktm_buffer_printf(metadata, "made_by %s from event %" PRIu64 "\n",
                      ktm_version_to_text(version).text, events.first);
  ktm_provenance_free(&provenance);
}

void ktm_summary_write_metadata(const ktm_summary *summary, const char *manifest,
                                ktm_buffer *metadata) {
  ktm_summary copy = *summary;
  walk_summary(&(walk){.out = metadata}, &copy);
  if (manifest) write_versions(manifest, metadata);
}

ktm_status ktm_summary_parse(const char *metadata, ktm_summary *summary, ktm_error *error) {
  char *lines = strdup(metadata);
  if (!lines) return ktm_out_of_memory(error);
  walk w = start_reading(lines, strlen(lines));
  *summary = (ktm_summary){0};
  walk_summary(&w, summary);
  free(lines);
  return outcome(&w, KTM_METADATA_SUMMARY, error);
}
