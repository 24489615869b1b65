#include "host/output/remainder.h"

#include "host/base/error.h"
#include "host/base/escape.h"
#include "host/io/event_sink.h"
#include "host/settings/stored_cards.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

/* "a.lhe.gz" becomes "a.rest.lhe.gz", and then "a.rest2.lhe.gz". `extension` may replace its own.
 */
static ktm_path renamed(const ktm_destination *to, int attempt, const char *extension) {
  const char *own =
      to->kind == KTM_TO_FILE ? ktm_event_file_extension(to->path) : strrchr(to->path, '.');
  if (!own) own = to->path + strlen(to->path);
  char number[16] = "";
  if (attempt > 1) snprintf(number, sizeof number, "%d", attempt);
  ktm_path path;
  snprintf(path.text, sizeof path.text, "%.*s.rest%s%s", (int)(own - to->path), to->path, number,
           extension ? extension : own);
  return path;
}

static bool names_are_free(const ktm_destinations *destinations, int attempt) {
  for (int i = 0; i < destinations->count; i++) {
    if (!ktm_is_on_disk(&destinations->item[i])) continue;
    const ktm_path name = renamed(&destinations->item[i], attempt, NULL);
    const ktm_destination to = {.kind = destinations->item[i].kind, .path = name.text};
    if (*ktm_output_present_name(ktm_destination_path(destinations, &to, 0).text).text)
      return false;
  }
  return true;
}

/* The user may have added to the card since. */
static bool has_seed(const char *card, uint64_t seed) {
  ktm_settings *settings;
  if (ktm_settings_alloc(&settings, NULL) != KTM_OK) return false;
  const bool found =
      ktm_settings_read_card(settings, card, NULL) == KTM_OK && settings->sampling.seed == seed;
  ktm_settings_free(settings);
  return found;
}

/* Far from any seed that people choose, and below 2^53 so that JSON and Python's floats hold it.
 * Shards differ in their first missing event, and so in their seeds. */
static uint64_t fresh_seed(const ktm_buffer *whole_run, uint64_t first_missing) {
  const uint64_t hash = crc32_z(0, (const Bytef *)whole_run->data, whole_run->size);
  return (uint64_t)KTM_MAX_EVENTS + (hash << 20) + first_missing;
}

static void write_outputs(const ktm_destinations *destinations, int attempt, ktm_buffer *card) {
  int files = 0;
  ktm_buffer_printf(card, "output: [");
  for (int i = 0; i < destinations->count; i++) {
    if (destinations->item[i].kind != KTM_TO_FILE) continue;
    ktm_buffer_printf(card, "%s", files++ ? ", " : "");
    ktm_escape_quoted(card, renamed(&destinations->item[i], attempt, NULL).text);
  }
  ktm_buffer_printf(card, "%s]\n", files ? "" : "none");
  const ktm_destination *histograms = ktm_destinations_find(destinations, KTM_TO_HISTOGRAMS);
  if (!histograms) return;
  ktm_buffer_printf(card, "histograms: ");
  ktm_escape_quoted(card, renamed(histograms, attempt, NULL).text);
  ktm_buffer_printf(card, "\n");
}

void ktm_remainder_command(const ktm_remainder *remainder, ktm_buffer *command) {
  const char *card = remainder->card.text;
  static const char plain[] =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
  const char *quote = card[strspn(card, plain)] ? "'" : "";
  ktm_buffer_printf(command, "ktmerge run %s%s", *card == '-' ? "./" : "", quote);
  for (; *card; card++)
    ktm_buffer_printf(command, *card == '\'' ? "'\\%c'" : "%c", *card);
  ktm_buffer_printf(command, "%s --resume", quote);
}

/* `card` has all settings but the seed, the size and the outputs. */
static ktm_status write_card(const ktm_destinations *destinations, ktm_buffer *card,
                             ktm_remainder *remainder, ktm_error *error) {
  const ktm_destination *first = ktm_destinations_first_on_disk(destinations);
  for (int attempt = 1;; attempt++) {
    remainder->card = renamed(first, attempt, ".yaml");
    const bool exists = access(remainder->card.text, F_OK) == 0;
    if (exists && has_seed(remainder->card.text, remainder->seed)) return KTM_OK;
    if (exists || !names_are_free(destinations, attempt)) continue;
    ktm_buffer_printf(card, "seed: %" PRIu64 "\nevents: %" PRIu64 "\n", remainder->seed,
                      remainder->events);
    write_outputs(destinations, attempt, card);
    if (card->failed) return ktm_out_of_memory(error);
    return ktm_output_whole(remainder->card.text, KTM_REPLACE_PARTIAL, card->data, card->size,
                            error);
  }
}

ktm_status ktm_remainder_write(const ktm_settings *settings, const ktm_destinations *destinations,
                               const ktm_manifest *closed, ktm_remainder *remainder,
                               ktm_error *error) {
  ktm_buffer card = {0};
  ktm_settings_write_card(settings, &card);
  ktm_card_remove(&card, "shard");
  remainder->seed = fresh_seed(&card, closed->events.end);
  remainder->events = ktm_shard_events(closed->shard, closed->total).end - closed->events.end;
  ktm_card_remove(&card, "seed");
  ktm_card_remove(&card, "events");
  ktm_card_remove(&card, "luminosity");
  ktm_settings_write_key(settings, "events-per-file", &card);
  const ktm_status status = write_card(destinations, &card, remainder, error);
  ktm_buffer_free(&card);
  return status;
}
