#include "host/event/manifest.h"

#include "host/base/error.h"
#include "host/base/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* Version 3 adds the provenance. It is written only when there is one. */
enum { VERSION = 3, WORDS = sizeof(ktm_manifest) / sizeof(uint64_t) };
enum { SEGMENT_WORDS = sizeof(ktm_segment) / sizeof(uint64_t) };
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

typedef union {
  ktm_segment segment;
  uint64_t word[SEGMENT_WORDS];
} segment_words;

void ktm_manifest_extend(ktm_manifest *manifest, uint64_t end, const ktm_tally *tally) {
  manifest->events.end = end;
  ktm_tally_add(&manifest->tally, tally);
}

void ktm_manifest_report(const ktm_manifest *manifest, ktm_run_result *result) {
  result->normalisation = ktm_normalisation_of(&manifest->warm_up);
  ktm_summarise(&manifest->warm_up, &manifest->tally, &result->summary);
  ktm_event_range wanted = ktm_shard_events(manifest->shard, manifest->total);
  result->first_event = wanted.first;
  result->events_wanted = ktm_event_count(wanted);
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
                              const char *b_name, bool same_version, const ktm_monitor *monitor) {
  if (ktm_same_warm_up(a, b)) return;
  if (!same_physics(a, b))
    ktm_warn(monitor,
             "%s and %s have the same settings but different cross sections, in all %s and %s pb. "
             "They are not of one sample: make the earlier part again",
             a_name, b_name, ktm_number_rounded(ktm_normalisation_of(a).pb, 4).text,
             ktm_number_rounded(ktm_normalisation_of(b).pb, 4).text);
  else if (same_version)
    ktm_note(monitor,
             "%s and %s come from processors that round differently: the sample is right, but not "
             "event for event that of a single run",
             a_name, b_name);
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

static void write_words(const uint64_t *words, unsigned count, ktm_buffer *line) {
  for (unsigned i = 0; i < count;) {
    unsigned zeros = 0;
    while (i + zeros < count && words[i + zeros] == 0)
      zeros++;
    if (zeros)
      ktm_buffer_printf(line, " z%x", zeros);
    else
      ktm_buffer_printf(line, " %" PRIx64, words[i]);
    i += zeros ? zeros : 1;
  }
}

void ktm_manifest_write(const ktm_manifest *manifest, const ktm_provenance *provenance,
                        ktm_buffer *line) {
  const size_t start = line->size, segments = provenance ? ktm_segment_count(provenance) : 0;
  ktm_buffer_printf(line, "%x %zx", segments ? VERSION : 2, WORDS + segments * SEGMENT_WORDS);
  write_words((manifest_words){*manifest}.word, WORDS, line);
  for (size_t i = 0; i < segments; i++)
    write_words((segment_words){ktm_segments(provenance)[i]}.word, SEGMENT_WORDS, line);
  line->failed |= provenance && provenance->segments.failed;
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

static bool read_words(const char **cursor, uint64_t count, uint64_t *words) {
  for (uint64_t i = 0, value; i < count;) {
    if (!skip(cursor, ' ')) return false;
    bool zeros = skip(cursor, 'z');
    if (!read_hex(cursor, &value) || (zeros && value > count - i)) return false;
    if (!zeros) words[i] = value;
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
  if (manifest->batch_events == 0 || manifest->batch_events > UINT16_MAX) return false;
  if (manifest->shard.index < 1 || manifest->shard.index > manifest->shard.count) return false;
  ktm_event_range own = ktm_shard_events(manifest->shard, manifest->total), held = manifest->events;
  return own.first <= held.first && held.first <= held.end && held.end <= own.end &&
         manifest->tally.events == ktm_event_count(held) &&
         manifest->tally.weight_count <= KTM_MAX_WEIGHTS;
}

/* They follow each other, cover the manifest's events, and stay within its shard. */
static bool read_segments(const char **cursor, uint64_t count, const ktm_manifest *manifest,
                          ktm_provenance *provenance) {
  uint64_t next = manifest->events.first;
  for (uint64_t i = 0; i < count; i++) {
    segment_words words = {.word = {0}};
    const ktm_segment *segment = &words.segment;
    if (!read_words(cursor, SEGMENT_WORDS, words.word) || segment->events.first != next ||
        segment->events.end <= next || segment->series >= KTM_SERIES_COUNT ||
        segment->batch_events == 0 || segment->batch_events > UINT16_MAX ||
        segment->first_index > INT64_MAX)
      return false;
    next = segment->events.end;
    if (provenance) ktm_provenance_add(provenance, *segment);
  }
  return count == 0 || (next >= manifest->events.end &&
                        next <= ktm_shard_events(manifest->shard, manifest->total).end);
}

static bool is_known_layout(uint64_t version, uint64_t count) {
  if (version == VERSION) return count > WORDS && (count - WORDS) % SEGMENT_WORDS == 0;
  return (version == 1 && count == VERSION_1_WORDS) || (version == 2 && count == WORDS);
}

ktm_status ktm_manifest_read(const char *line, const char *source, ktm_manifest *manifest,
                             ktm_provenance *provenance, ktm_error *error) {
  const char *cursor = line;
  uint64_t version = 0, count = 0, stored = 0;
  bool sound = read_hex(&cursor, &version) && skip(&cursor, ' ') && read_hex(&cursor, &count);
  if (sound && !is_known_layout(version, count))
    return ktm_fail(error, KTM_BAD_INPUT, "%s: its ledger is from a newer version of ktmerge",
                    source);
  manifest_words words = {.word = {0}};
  const uint64_t own_words = ktm_min_u64(count, WORDS);
  sound = sound && read_words(&cursor, own_words, words.word);
  if (version == 1) migrate_version_1(&words);
  sound = sound && is_consistent(&words.manifest) &&
          read_segments(&cursor, (count - own_words) / SEGMENT_WORDS, &words.manifest, provenance);
  const uint64_t expected = checksum(line, (size_t)(cursor - line));
  if (!sound || !skip(&cursor, ' ') || !read_hex(&cursor, &stored) || stored != expected)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: its ledger of events and sums is damaged", source);
  *manifest = words.manifest;
  return provenance && provenance->segments.failed ? ktm_out_of_memory(error) : KTM_OK;
}

ktm_segment ktm_manifest_segment(const ktm_manifest *manifest, ktm_version_number stated) {
  /* The errors of the warm-up tell the two apart, even in a file that was merged or resumed. */
  const ktm_warm_up_errors *errors = &manifest->warm_up.errors;
  if (stated == KTM_FIRST_VERSION || stated == KTM_FIRST_VERSION_DEV)
    stated = errors->stands_alone || errors->unit_weight != 0 ? KTM_FIRST_VERSION_DEV
                                                              : KTM_FIRST_VERSION;
  const ktm_event_range events = ktm_shard_events(manifest->shard, manifest->total);
  return (ktm_segment){.version = stated,
                       .events = events,
                       .batch_events = manifest->batch_events,
                       .first_index = events.first};
}
