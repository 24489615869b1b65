#include "host/io/record.h"

#include "host/base/error.h"
#include "host/io/decimal.h"
#include "host/settings/number.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { RECORD_VERSION = 1, KEY_ROOM = 64 };

const char *const ktm_record_names[KTM_RECORDS] = {"ktmerge_card", "ktmerge_sample",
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

static void walk_sample(walk *w, ktm_sample_info *info, int *version) {
  walk_small(w, "format", version, INT32_MAX);
  walk_text(w, "version", &info->version);
  walk_text(w, "backend", &info->backend);
  walk_real(w, "beam_energy", &info->beam_energy);
  walk_real(w, "alpha", &info->alpha);
  walk_cross_section(w, &info->normalisation);
  walk_real(w, "unit_weight", &info->unit_weight);
  walk_small(w, "weighted", &info->weighted, 1);
  walk_small(w, "weights", &info->weight_count, KTM_MAX_WEIGHTS);
  if (info->weight_count == 0) reject(w, "weights");
  for (int i = 0; i < info->weight_count; i++) {
    set_prefix(w, "weight", i);
    walk_text(w, "name", &info->weight_names[i]);
  }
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

/* `lines` holds the record, `bytes` long, and is cut up. */
static walk start_reading(char *lines, size_t bytes) {
  for (size_t i = 0; i < bytes; i++)
    if (lines[i] == '\n') lines[i] = '\0';
  return (walk){.next = lines, .end = lines + bytes};
}

static ktm_status outcome(const walk *w, ktm_record record, ktm_error *error) {
  if (!*w->failed_key) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "%s has no valid '%s'", ktm_record_names[record],
                  w->failed_key);
}

ktm_status ktm_sample_parse(const char *record, const char *card, ktm_sample *sample,
                            ktm_error *error) {
  ktm_sample_free(sample);
  ktm_buffer_printf(&sample->record, "%s", record);
  ktm_buffer_printf(&sample->texts, "%s\n%s", record, card);
  if (sample->record.failed || sample->texts.failed) return ktm_out_of_memory(error);
  walk w = start_reading(sample->texts.data, sample->record.size + 1);
  sample->info.card = w.end;
  int version = 0;
  walk_sample(&w, &sample->info, &version);
  if (version > RECORD_VERSION)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "it is in format %d of a newer ktmerge; this one reads format %d", version,
                    RECORD_VERSION);
  return outcome(&w, KTM_RECORD_SAMPLE, error);
}

ktm_status ktm_sample_copy(const ktm_sample_info *info, ktm_sample *sample, ktm_error *error) {
  if (info->weight_count < 1 || info->weight_count > KTM_MAX_WEIGHTS)
    return ktm_fail(error, KTM_BAD_INPUT, "a sample has 1 to %d weights, not %d", KTM_MAX_WEIGHTS,
                    info->weight_count);
  ktm_buffer record = {0};
  ktm_sample_info copy = *info;
  copy.weighted = info->weighted != 0;
  walk_sample(&(walk){.out = &record}, &copy, &(int){RECORD_VERSION});
  ktm_status status =
      record.failed ? ktm_out_of_memory(error)
                    : ktm_sample_parse(record.data, info->card ? info->card : "", sample, error);
  ktm_buffer_free(&record);
  return status;
}

void ktm_sample_free(ktm_sample *sample) {
  ktm_buffer_free(&sample->record);
  ktm_buffer_free(&sample->texts);
  sample->info = (ktm_sample_info){0};
}

void ktm_summary_write_record(const ktm_summary *summary, ktm_buffer *record) {
  ktm_summary copy = *summary;
  walk_summary(&(walk){.out = record}, &copy);
}

ktm_status ktm_summary_parse(const char *record, ktm_summary *summary, ktm_error *error) {
  char *lines = strdup(record);
  if (!lines) return ktm_out_of_memory(error);
  walk w = start_reading(lines, strlen(lines));
  *summary = (ktm_summary){0};
  walk_summary(&w, summary);
  free(lines);
  return outcome(&w, KTM_RECORD_SUMMARY, error);
}
