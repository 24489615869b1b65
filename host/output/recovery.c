#include "host/output/recovery.h"

#include "host/base/error.h"
#include "host/base/escape.h"
#include "host/output/cards.h"
#include "host/output/sample_files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool exists(const char *path) {
  struct stat status;
  return lstat(path, &status) == 0;
}

/* Folders are left out, so that a run may be moved. */
static void write_identity(const ktm_settings *settings, const ktm_destinations *destinations,
                           ktm_buffer *identity) {
  ktm_buffer_printf(identity, "program: 0.1.0\n"); /* the first that wrote this identity */
  ktm_settings_write_card(settings, identity);
  ktm_settings_write_key(settings, "events-per-file", identity);
  for (int i = 0; i < destinations->count; i++) {
    const char *path = destinations->item[i].path, *slash = strrchr(path, '/');
    ktm_buffer_printf(identity, "output %d: ", i + 1);
    ktm_escape_quoted(identity, slash ? slash + 1 : path);
    ktm_buffer_printf(identity, "\n");
  }
}

static bool exists_with(ktm_path path, const char *ending) {
  char name[sizeof path.text + 16];
  snprintf(name, sizeof name, "%s%s", path.text, ending);
  return exists(name);
}

/* Reopening changes a file, so first make sure that the others are there too. */
static ktm_status find_files(const ktm_destinations *destinations, const ktm_checkpoint *checkpoint,
                             ktm_error *error) {
  ktm_split split = {checkpoint->run.events.first, destinations->events_per_file};
  for (int i = 0; i < destinations->count; i++) {
    const ktm_destination *to = &destinations->item[i];
    if (to->kind != KTM_TO_FILE) continue;
    ktm_path path =
        ktm_destination_path(destinations, to, ktm_file_of(split, checkpoint->file.events.first));
    if (!exists(path.text) && !exists_with(path, ".partial") && !exists_with(path, ".rows.partial"))
      return ktm_fail(error, KTM_BAD_INPUT, "cannot resume: %s is gone; --force starts again",
                      path.text);
  }
  return KTM_OK;
}

static ktm_status load_checkpoint(const ktm_destinations *destinations, ktm_recovery *recovery,
                                  ktm_error *error) {
  ktm_checkpoint *checkpoint = &recovery->checkpoint;
  KTM_TRY(ktm_checkpoint_read(recovery->path, &recovery->content, checkpoint, error));
  ktm_card_difference difference = ktm_compare_cards(recovery->identity.data, checkpoint->identity);
  if (*difference.text || checkpoint->state_count != destinations->count)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "cannot resume with other settings than those in %s: this run has %s",
                    recovery->path, *difference.text ? difference.text : "other outputs");
  recovery->stage = KTM_RUN_INTERRUPTED;
  return find_files(destinations, checkpoint, error);
}

static ktm_status read_files(const ktm_settings *settings, const ktm_destinations *destinations,
                             const ktm_monitor *monitor, ktm_sample_files *set, ktm_manifest *sum,
                             ktm_error *error) {
  /* Each output holds the same manifest, and histograms are the quickest to read. */
  const ktm_destination *to = ktm_destinations_find(destinations, KTM_TO_HISTOGRAMS);
  if (!to) to = ktm_destinations_find(destinations, KTM_TO_FILE);
  KTM_TRY(
      ktm_sample_files_add(set, ktm_destination_path(destinations, to, 0).text, monitor, error));
  ktm_buffer own = {0}, whole = {0};
  ktm_settings_write_card(settings, &own);
  ktm_card_of_whole_run(own.failed ? "" : own.data, &whole);
  ktm_card_difference difference =
      ktm_compare_cards(whole.failed ? "" : whole.data, set->card.data);
  ktm_buffer_free(&own);
  ktm_buffer_free(&whole);
  ktm_shard shard = {settings->run.shard_index, settings->run.shard_count};
  ktm_shard found = set->item[0].manifest.shard;
  if (*difference.text || found.index != shard.index || found.count != shard.count)
    return ktm_fail(error, KTM_BAD_INPUT, "%s was made with other settings: this run has %s",
                    set->item[0].path, *difference.text ? difference.text : "another shard");
  ktm_event_range events = ktm_shard_events(shard, set->item[0].manifest.total);
  uint64_t files = ktm_destination_files(destinations, to, events.end - events.first);
  for (uint64_t file = 1; file < files; file++)
    KTM_TRY(ktm_sample_files_add(set, ktm_destination_path(destinations, to, file).text, monitor,
                                 error));
  return ktm_sample_files_join(set, shard, sum, error);
}

static bool all_begun(const ktm_destinations *destinations) {
  for (int i = 0; i < destinations->count; i++) {
    const ktm_destination *to = &destinations->item[i];
    if (ktm_is_on_disk(to) && !exists(ktm_destination_path(destinations, to, 0).text)) return false;
  }
  return true;
}

/* A run removes its checkpoint last of all. So outputs without one are whole, unless they are
 * another run's or somebody removed it. */
static ktm_status recognise_finished(const ktm_settings *settings,
                                     const ktm_destinations *destinations,
                                     const ktm_monitor *monitor, ktm_recovery *recovery,
                                     ktm_run_result *result, ktm_error *error) {
  ktm_sample_files set = {0};
  ktm_manifest sum;
  ktm_error cause;
  ktm_status status = read_files(settings, destinations, monitor, &set, &sum, &cause);
  if (status == KTM_OK) {
    recovery->stage = KTM_RUN_FINISHED;
    ktm_manifest_report(&sum, result);
    result->events_resumed = result->summary.events;
    memcpy(result->weight_names, set.weight_names, sizeof result->weight_names);
  }
  ktm_sample_files_free(&set);
  if (status == KTM_OK || (status == KTM_BAD_INPUT && settings->run.force)) return KTM_OK;
  return ktm_fail(error, status, "cannot resume: there is no checkpoint %s, and %s", recovery->path,
                  cause.message);
}

ktm_status ktm_recovery_plan(const ktm_settings *settings, const ktm_destinations *destinations,
                             const ktm_monitor *monitor, ktm_recovery *recovery,
                             ktm_run_result *result, ktm_error *error) {
  const ktm_run_settings *run = &settings->run;
  const ktm_destination *stream = ktm_destinations_find(destinations, KTM_TO_STREAM);
  const ktm_destination *first = ktm_destinations_find(destinations, KTM_TO_FILE);
  if (!first) first = ktm_destinations_find(destinations, KTM_TO_HISTOGRAMS);
  if (run->resume && stream)
    return ktm_fail(error, KTM_BAD_INPUT, "cannot resume: the output %s is a stream", stream->path);
  if (run->resume && !first)
    return ktm_fail(error, KTM_BAD_INPUT, "cannot resume a run that writes no file");
  if (stream || !first) return KTM_OK;

  char *path;
  if (asprintf(&path, "%s.checkpoint", first->path) < 0) return ktm_out_of_memory(error);
  recovery->path = path;
  write_identity(settings, destinations, &recovery->identity);
  if (recovery->identity.failed) return ktm_out_of_memory(error);
  if (exists(path) && run->resume) return load_checkpoint(destinations, recovery, error);
  if (exists(path) && !run->force)
    return ktm_fail(
        error, KTM_BAD_INPUT,
        "%s exists from an unfinished run; --resume goes on with it, --force starts again", path);
  if (!run->resume || !all_begun(destinations)) return KTM_OK;
  return recognise_finished(settings, destinations, monitor, recovery, result, error);
}

void ktm_recovery_free(ktm_recovery *recovery) {
  free(recovery->path);
  ktm_buffer_free(&recovery->identity);
  ktm_buffer_free(&recovery->content);
}
