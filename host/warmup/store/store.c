#include "host/warmup/store/store.h"

#include "host/base/error.h"
#include "host/settings/stored_cards.h"
#include "host/warmup/store/physics_card.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>

static const double first_pause = 0.01, longest_pause = 0.5;

static const char *path_of(const ktm_warm_up_store *store) {
  return store->settings->sampling.warm_up;
}

/* An older card gets the keys that have been added since. */
static ktm_card_difference difference_from_release(const ktm_warm_up_store *store) {
  ktm_card_difference difference = {"settings that this release does not know"};
  ktm_settings *stored;
  if (ktm_settings_of_card(store->file.card, "", store->settings, &stored, NULL) != KTM_OK)
    return difference;
  ktm_buffer card = {0};
  ktm_write_physics_card(stored, &card);
  if (!card.failed) difference = ktm_compare_cards(card.data, store->card.data);
  ktm_buffer_free(&card);
  ktm_settings_free(stored);
  return difference;
}

/* A changed default must not stop a script that worked before an upgrade. */
static void tell_of_age(ktm_warm_up_store *store) {
  const ktm_warm_up_file *file = &store->file;
  const ktm_monitor *monitor = store->has_told_of_age ? NULL : store->monitor;
  store->has_told_of_age = true;
  if (file->format != KTM_WARM_UP_FORMAT) {
    store->is_read_only = true;
    ktm_note(monitor,
             "warm-up: %s is of a later release, with format %" PRIu64
             ". It is left as it is, and the warm-up is made without it",
             path_of(store), file->format);
    return;
  }
  const ktm_card_difference difference = difference_from_release(store);
  store->is_read_only |= *difference.text != '\0';
  if (*difference.text)
    ktm_note(monitor,
             "warm-up: %s is out of date: ktmerge %.32s made it, with %s. It is left as it is, and "
             "the warm-up is made without it. Remove it to store a new one",
             path_of(store), file->release, difference.text);
  else
    ktm_note(monitor,
             "warm-up: %s is out of date: ktmerge %.32s made it. The warm-up is made again",
             path_of(store), file->release);
}

static ktm_status read_file(ktm_warm_up_store *store, ktm_error *error) {
  ktm_warm_up_file *file = &store->file;
  if (store->card.size == 0) ktm_write_physics_card(store->settings, &store->card);
  if (store->card.failed) return ktm_out_of_memory(error);
  KTM_TRY(ktm_warm_up_file_read(path_of(store), &store->content, file, error));
  if (file->format == 0) return KTM_OK;
  if (file->format != KTM_WARM_UP_FORMAT || strcmp(file->release, KTM_VERSION) != 0) {
    tell_of_age(store);
    file->part_count = 0;
    return KTM_OK;
  }
  const ktm_card_difference difference = ktm_compare_cards(file->card, store->card.data);
  if (!*difference.text) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "warm-up: %s belongs to other settings: it has %s. Name another file, or remove "
                  "this one",
                  path_of(store), difference.text);
}

static const ktm_stored_part *find_part(const ktm_warm_up_file *file, const char *name) {
  for (const ktm_stored_part *part = file->parts; part < file->parts + file->part_count; part++)
    if (strcmp(part->name, name) == 0) return part;
  return NULL;
}

static ktm_status pause_for(const ktm_warm_up_store *store, double *seconds, ktm_error *error) {
  nanosleep(&(struct timespec){.tv_nsec = lround(1e9 * *seconds)}, NULL);
  *seconds = fmin(1.3 * *seconds, longest_pause);
  return ktm_should_stop(store->monitor) ? ktm_fail(error, KTM_STOPPED, "stopped") : KTM_OK;
}

static void do_without_writing(ktm_warm_up_store *store, const ktm_error *cause) {
  store->is_read_only = true;
  ktm_note(store->monitor, "%s. What it lacks is made, but not stored", cause->message);
}

/* Before any work, since a name that is mistyped would waste it. */
static ktm_status check_writable(ktm_warm_up_store *store, ktm_error *error) {
  ktm_error cause;
  if (store->is_read_only || ktm_warm_up_file_check_writable(path_of(store), &cause) == KTM_OK)
    return KTM_OK;
  if (store->file.format == 0) return ktm_fail(error, cause.status, "%s", cause.message);
  do_without_writing(store, &cause);
  return KTM_OK;
}

ktm_status ktm_store_fetch_part(ktm_warm_up_store *store, const char *name, ktm_bytes *image,
                                ktm_error *error) {
  *image = (ktm_bytes){0};
  /* The part may arrive between a look at the file and the turn, so a last look follows that. */
  bool has_turn = false;
  for (double pause = first_pause;;) {
    KTM_TRY(read_file(store, error));
    const ktm_stored_part *part = find_part(&store->file, name);
    if (part) {
      *image = part->image;
      ktm_turn_end(&store->turn);
      return KTM_OK;
    }
    if (has_turn || store->is_read_only) return check_writable(store, error);
    has_turn = ktm_turn_take(path_of(store), name, &store->turn);
    if (has_turn) continue;
    if (!store->has_told_of_waiting)
      ktm_note(store->monitor, "warm-up: waiting for the run that is making %s", path_of(store));
    store->has_told_of_waiting = true;
    KTM_TRY(pause_for(store, &pause, error));
  }
}

static void drop_oldest_part(ktm_warm_up_file *file) {
  ktm_stored_part *const end = file->parts + file->part_count--;
  ktm_stored_part *part = file->parts;
  while (part < end && strncmp(part->name, KTM_LEARNT_PART, strlen(KTM_LEARNT_PART)) == 0)
    part++;
  if (part == end) part = file->parts;
  memmove(part, part + 1, (size_t)(end - part - 1) * sizeof *part);
}

static ktm_status add_part(ktm_warm_up_store *store, ktm_stored_part part, ktm_error *error) {
  KTM_TRY(read_file(store, error));
  ktm_warm_up_file next = store->file;
  if (store->is_read_only || find_part(&next, part.name)) return KTM_OK;
  next.release = KTM_VERSION;
  next.card = store->card.data;
  if (next.part_count == KTM_MOST_STORED_PARTS) drop_oldest_part(&next);
  next.parts[next.part_count++] = part;
  ktm_error cause;
  if (ktm_warm_up_file_write(path_of(store), &next, &cause) != KTM_OK)
    do_without_writing(store, &cause);
  return KTM_OK;
}

ktm_status ktm_store_keep_part(ktm_warm_up_store *store, const char *name, ktm_bytes image,
                               ktm_error *error) {
  ktm_turn writing = {0};
  ktm_status status = KTM_OK;
  double pause = first_pause;
  while (status == KTM_OK && !store->is_read_only &&
         !ktm_turn_take(path_of(store), "writing", &writing))
    status = pause_for(store, &pause, error);
  if (status == KTM_OK) status = add_part(store, (ktm_stored_part){name, image}, error);
  ktm_turn_end(&writing);
  ktm_turn_end(&store->turn);
  return status;
}

void ktm_warm_up_store_close(ktm_warm_up_store *store) {
  ktm_turn_end(&store->turn);
  ktm_buffer_free(&store->card);
  ktm_buffer_free(&store->content);
}
