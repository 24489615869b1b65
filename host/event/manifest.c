#include "host/event/manifest.h"

#include "host/base/error.h"
#include "host/base/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { VERSION = 2, WORDS = sizeof(ktm_manifest) / sizeof(uint64_t) };
/* The tallies of version 1 end before their errors. */
enum {
  FIRST_SUMS = offsetof(ktm_manifest, warm_up) / sizeof(uint64_t),
  SUMS = offsetof(ktm_tally, errors) / sizeof(uint64_t),
  VERSION_1_WORDS = FIRST_SUMS + 2 * SUMS
};

/* Every member is 64 bits wide. Sums travel as their bits, so nothing is rounded. */
typedef union {
  ktm_manifest manifest;
  uint64_t word[WORDS];
} manifest_words;

void ktm_manifest_extend(ktm_manifest *manifest, uint64_t end, const ktm_tally *tally) {
  manifest->events.end = end;
  ktm_tally_add(&manifest->tally, tally);
}

void ktm_manifest_report(const ktm_manifest *manifest, ktm_run_result *result) {
  result->normalisation = ktm_normalisation_of(&manifest->warm_up);
  ktm_summarise(&manifest->warm_up, &manifest->tally, &result->summary);
  ktm_event_range wanted = ktm_shard_events(manifest->shard, manifest->total);
  result->first_event = wanted.first;
  result->events_wanted = wanted.end - wanted.first;
}

bool ktm_same_warm_up(const ktm_tally *a, const ktm_tally *b) {
  for (int c = 0; c < KTM_MAX_CHANNELS; c++)
    if (fabs(a->channel[c].weight - b->channel[c].weight) > 1e-9 * a->channel[c].weight)
      return false;
  return true;
}

static bool are_compatible(ktm_cross_section a, ktm_cross_section b) {
  return fabs(a.pb - b.pb) <= 5 * hypot(a.error_pb, b.error_pb) + 1e-3 * a.pb;
}

static bool same_physics(const ktm_tally *a, const ktm_tally *b) {
  /* The error of a channel with fewer events is uncertain itself. */
  const uint64_t enough = 300;
  for (int c = 0; c < KTM_MAX_CHANNELS; c++)
    if (a->channel[c].accepted > enough && b->channel[c].accepted > enough &&
        !are_compatible(ktm_channel_cross_section(&a->channel[c]),
                        ktm_channel_cross_section(&b->channel[c])))
      return false;
  return are_compatible(ktm_normalisation_of(a), ktm_normalisation_of(b));
}

void ktm_report_other_warm_up(const ktm_tally *a, const char *a_name, const ktm_tally *b,
                              const char *b_name, const ktm_monitor *monitor) {
  if (ktm_same_warm_up(a, b)) return;
  if (same_physics(a, b))
    ktm_note(monitor,
             "%s and %s come from different releases, or from processors that round differently: "
             "the sample is right, but not event for event that of a single run",
             a_name, b_name);
  else
    ktm_warn(monitor,
             "%s and %s have the same settings but different cross sections, in all %s and %s pb. "
             "A later release has corrected what an earlier one made: make the earlier part again",
             a_name, b_name, ktm_number_rounded(ktm_normalisation_of(a).pb, 4).text,
             ktm_number_rounded(ktm_normalisation_of(b).pb, 4).text);
}

ktm_status ktm_manifest_check_plan(const ktm_manifest *a, const char *a_name, const ktm_manifest *b,
                                   const char *b_name, ktm_error *error) {
  if (a->total == b->total && a->batch_events == b->batch_events) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "%s is planned for %" PRIu64 " events in batches of %" PRIu64
                  ", but %s for %" PRIu64 " in batches of %" PRIu64,
                  a_name, a->total, a->batch_events, b_name, b->total, b->batch_events);
}

static uint64_t checksum(const char *text, size_t bytes) {
  return crc32_z(0, (const Bytef *)text, bytes);
}

void ktm_manifest_write(const ktm_manifest *manifest, ktm_buffer *line) {
  const manifest_words words = {*manifest};
  const size_t start = line->size;
  ktm_buffer_printf(line, "%x %x", VERSION, WORDS);
  for (unsigned i = 0; i < WORDS;) {
    unsigned zeros = 0;
    while (i + zeros < WORDS && words.word[i + zeros] == 0)
      zeros++;
    if (zeros)
      ktm_buffer_printf(line, " z%x", zeros);
    else
      ktm_buffer_printf(line, " %" PRIx64, words.word[i]);
    i += zeros ? zeros : 1;
  }
  if (line->failed) return;
  ktm_buffer_printf(line, " %" PRIx64, checksum(line->data + start, line->size - start));
}

static bool read_hex(const char **cursor, uint64_t *value) {
  if (!isxdigit((unsigned char)**cursor)) return false;
  char *end;
  *value = strtoull(*cursor, &end, 16);
  *cursor = end;
  return true;
}

static bool skip(const char **cursor, char expected) {
  return **cursor == expected ? *(*cursor)++ : false;
}

static bool read_words(const char **cursor, uint64_t count, manifest_words *words) {
  for (uint64_t i = 0, value; i < count;) {
    if (!skip(cursor, ' ')) return false;
    bool zeros = skip(cursor, 'z');
    if (!read_hex(cursor, &value) || (zeros && value > count - i)) return false;
    if (!zeros) words->word[i] = value;
    i += zeros ? value : 1;
  }
  return true;
}

static void migrate_version_1(manifest_words *words) {
  ktm_tally tally = {0};
  memcpy(&tally, &words->word[FIRST_SUMS + SUMS], SUMS * sizeof(uint64_t));
  words->manifest.warm_up.errors = (ktm_warm_up_errors){0};
  words->manifest.tally = tally;
}

static bool is_consistent(const ktm_manifest *manifest) {
  if (manifest->shard.index < 1 || manifest->shard.index > manifest->shard.count) return false;
  ktm_event_range own = ktm_shard_events(manifest->shard, manifest->total), held = manifest->events;
  return own.first <= held.first && held.first <= held.end && held.end <= own.end &&
         manifest->tally.events == held.end - held.first &&
         manifest->tally.weight_count <= KTM_MAX_WEIGHTS;
}

ktm_status ktm_manifest_read(const char *line, const char *source, ktm_manifest *manifest,
                             ktm_error *error) {
  const char *cursor = line;
  uint64_t version = 0, count = 0, stored = 0;
  bool sound = read_hex(&cursor, &version) && skip(&cursor, ' ') && read_hex(&cursor, &count);
  if (sound &&
      (version < 1 || version > VERSION || count != (version == 1 ? VERSION_1_WORDS : WORDS)))
    return ktm_fail(error, KTM_BAD_INPUT, "%s: its ledger is from another version of ktmerge",
                    source);
  manifest_words words = {.word = {0}};
  sound = sound && read_words(&cursor, count, &words);
  if (version == 1) migrate_version_1(&words);
  const uint64_t expected = checksum(line, (size_t)(cursor - line));
  sound = sound && skip(&cursor, ' ') && read_hex(&cursor, &stored) && stored == expected;
  if (!sound || !is_consistent(&words.manifest))
    return ktm_fail(error, KTM_BAD_INPUT, "%s: its ledger of events and sums is damaged", source);
  *manifest = words.manifest;
  return KTM_OK;
}
