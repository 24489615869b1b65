#include "host/output/recovery.h"

#include "host/base/error.h"
#include "host/base/escape.h"
#include "host/output/mixed_sample.h"
#include "host/output/stored_part.h"
#include "host/settings/stored_cards.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char program_key[] = "program: ", first_output[] = "output 1: ";

/* With the key that decides the files, and not their events. */
static void write_settings(const ktm_settings *settings, ktm_buffer *card) {
  ktm_settings_write_card(settings, card);
  ktm_settings_write_key(settings, "events-per-file", card);
}

/* Folders are left out, so that a run may be moved. */
static void write_identity(const ktm_settings *settings, const ktm_destinations *destinations,
                           ktm_buffer *identity) {
  ktm_buffer_printf(identity, "%s%s\n", program_key, KTM_VERSION);
  write_settings(settings, identity);
  for (int i = 0; i < destinations->count; i++) {
    const char *path = destinations->item[i].path, *slash = strrchr(path, '/');
    ktm_buffer_printf(identity, "output %d: ", i + 1);
    ktm_escape_quoted(identity, slash ? slash + 1 : path);
    ktm_buffer_printf(identity, "\n");
  }
}

/* Reopening changes a file, so first make sure that the others are there too. */
static ktm_status find_files(const ktm_destinations *destinations, const ktm_checkpoint *checkpoint,
                             ktm_error *error) {
  for (int i = 0; i < destinations->count; i++) {
    if (destinations->item[i].kind != KTM_TO_FILE) continue;
    const ktm_stored_file file =
        ktm_stored_file_of(destinations, &destinations->item[i], checkpoint);
    if (!*file.growing.text && !*file.readable.text)
      return ktm_fail(error, KTM_BAD_INPUT, "cannot resume: %s is gone; --force starts again",
                      file.path.text);
  }
  return KTM_OK;
}

/* Finds the changes of physics. `card` is this run's and `earlier` the stored one's; a default that
 * has changed is among those changes, and is taken out of both. */
static void find_changes(const ktm_settings *settings, const ktm_settings *stored, ktm_buffer *card,
                         ktm_buffer *earlier, ktm_recovery *recovery) {
  recovery->changes =
      ktm_physics_changes_between(recovery->version, KTM_THIS_VERSION, stored, card->data);
  for (int i = 0; i < recovery->changes.changed_default_count; i++) {
    const char *key = recovery->changes.changed_defaults[i];
    if (ktm_settings_given(settings, key)) continue;
    ktm_card_remove(card, key);
    ktm_card_remove(earlier, key);
  }
}

static ktm_status find_version(ktm_recovery *recovery, ktm_error *error) {
  ktm_checkpoint *checkpoint = &recovery->checkpoint;
  const bool is_stated = strncmp(checkpoint->identity, program_key, strlen(program_key)) == 0;
  const char *name = is_stated ? checkpoint->identity + strlen(program_key) : "";
  const ktm_version_number stated = ktm_version_from_text(name);
  ktm_provenance *provenance = &checkpoint->provenance;
  if (ktm_segment_count(provenance) == 0)
    ktm_provenance_add(provenance, ktm_manifest_segment(&checkpoint->run, stated));
  if (provenance->segments.failed) return ktm_out_of_memory(error);
  recovery->version = ktm_segments(provenance)[ktm_segment_count(provenance) - 1].version;
  if (ktm_version_is_known(stated) && ktm_version_is_known(recovery->version)) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "cannot resume: %s is from ktmerge '%.*s', whose physics version " KTM_VERSION
                  " does not know. Nothing is changed; go on with that version or a later one",
                  recovery->path, (int)strcspn(name, "\n"), name);
}

static ktm_status settings_of_identity(const ktm_settings *settings, const ktm_recovery *recovery,
                                       ktm_settings **stored, const char **outputs,
                                       ktm_error *error) {
  const char *identity = recovery->checkpoint.identity, *start = identity + strcspn(identity, "\n");
  for (*outputs = start; **outputs; *outputs += strcspn(*outputs, "\n"))
    if (strncmp(++*outputs, first_output, strlen(first_output)) == 0) break;
  char *card = strndup(start, (size_t)(*outputs - start));
  if (!card) return ktm_out_of_memory(error);
  const ktm_status status = ktm_settings_of_card(card, recovery->path, settings, stored, error);
  free(card);
  return status;
}

/* The stored card is written again, so that it gets the keys that have been added since. */
static ktm_status match_identity(const ktm_settings *settings, const ktm_settings *stored,
                                 const char *outputs, int sinks, ktm_recovery *recovery,
                                 ktm_error *error) {
  ktm_buffer own = {0}, earlier = {0};
  ktm_buffer_printf(&own, "%s", strchr(recovery->identity.data, '\n') + 1);
  write_settings(stored, &earlier);
  ktm_buffer_printf(&earlier, "%s", outputs);
  ktm_status status = own.failed || earlier.failed ? ktm_out_of_memory(error) : KTM_OK;
  if (status == KTM_OK) {
    find_changes(settings, stored, &own, &earlier, recovery);
    const ktm_card_difference difference = ktm_compare_cards(own.data, earlier.data);
    if (*difference.text || recovery->checkpoint.state_count != sinks)
      status = ktm_fail(error, KTM_BAD_INPUT,
                        "cannot resume with other settings than those in %s: this run has %s",
                        recovery->path, *difference.text ? difference.text : "other outputs");
  }
  ktm_buffer_free(&own);
  ktm_buffer_free(&earlier);
  return status;
}

/* The other shards of the run, by any version, stay in series 0. Those that are taken over in the
 * same series have other event numbers. */
static ktm_status assign_rest(ktm_recovery *recovery, ktm_event_range rest, ktm_error *error) {
  ktm_provenance *provenance = &recovery->checkpoint.provenance, planned = {0};
  ktm_segment added =
      ktm_segment_within(ktm_segments(provenance)[ktm_segment_count(provenance) - 1], rest);
  if (!ktm_same_events(added.version, KTM_THIS_VERSION))
    added.series = ktm_provenance_unused_series(provenance);
  added.version = KTM_THIS_VERSION;
  added.events = rest;
  if (added.series >= KTM_SERIES_COUNT)
    return ktm_fail(error, KTM_BAD_INPUT, "cannot resume: at most %d versions can share a run",
                    KTM_SERIES_COUNT);
  ktm_provenance_add_within(&planned, provenance, recovery->checkpoint.run.events);
  ktm_provenance_add(&planned, added);
  ktm_provenance_free(provenance);
  *provenance = planned;
  return planned.segments.failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status take_over(const ktm_settings *stored, const ktm_destinations *destinations,
                            const ktm_monitor *monitor, ktm_recovery *recovery, ktm_error *error) {
  ktm_checkpoint *checkpoint = &recovery->checkpoint;
  recovery->stage = KTM_RUN_INTERRUPTED;
  if (recovery->version == KTM_THIS_VERSION && !ktm_recovery_provenance(recovery)) return KTM_OK;
  KTM_TRY(ktm_stored_sample(stored, destinations, checkpoint, &recovery->stored, error));
  if (recovery->version == KTM_THIS_VERSION) return KTM_OK;
  if (!ktm_same_events(recovery->version, KTM_THIS_VERSION) || *recovery->changes.text)
    KTM_TRY(ktm_take_unsaved_events(destinations, &recovery->stored.info, monitor, checkpoint,
                                    &recovery->unsaved, error));
  const ktm_manifest *run = &checkpoint->run;
  const ktm_event_range rest = {run->events.end, ktm_shard_events(run->shard, run->total).end};
  if (!*recovery->changes.text && ktm_event_count(rest) > 0)
    return assign_rest(recovery, rest, error);
  recovery->stage = KTM_RUN_TO_BE_CLOSED;
  return KTM_OK;
}

static ktm_status load_checkpoint(const ktm_settings *settings,
                                  const ktm_destinations *destinations, const ktm_monitor *monitor,
                                  ktm_recovery *recovery, ktm_error *error) {
  KTM_TRY(ktm_checkpoint_read(recovery->path, &recovery->content, &recovery->checkpoint, error));
  KTM_TRY(find_version(recovery, error));
  ktm_settings *stored;
  const char *outputs;
  KTM_TRY(settings_of_identity(settings, recovery, &stored, &outputs, error));
  ktm_status status =
      match_identity(settings, stored, outputs, destinations->count, recovery, error);
  if (status == KTM_OK) status = find_files(destinations, &recovery->checkpoint, error);
  if (status == KTM_OK) status = take_over(stored, destinations, monitor, recovery, error);
  ktm_settings_free(stored);
  return status;
}

static ktm_status match_finished(const ktm_settings *settings, const ktm_sample_file *file,
                                 ktm_recovery *recovery, ktm_error *error) {
  ktm_settings *stored;
  KTM_TRY(ktm_settings_of_card(file->card, file->path, settings, &stored, error));
  ktm_buffer own = {0}, earlier = {0};
  ktm_settings_write_card(settings, &own);
  ktm_settings_write_card(stored, &earlier);
  ktm_status status = own.failed || earlier.failed ? ktm_out_of_memory(error) : KTM_OK;
  if (status == KTM_OK) {
    ktm_card_remove(&own, "shard");
    ktm_card_remove(&earlier, "shard");
    recovery->version = file->oldest;
    if (ktm_version_is_known(file->oldest))
      find_changes(settings, stored, &own, &earlier, recovery);
    const ktm_card_difference difference = ktm_compare_cards(own.data, earlier.data);
    const ktm_shard found = file->manifest.shard;
    if (*difference.text || found.index != settings->run.shard_index ||
        found.count != settings->run.shard_count)
      status = ktm_fail(error, KTM_BAD_INPUT, "%s was made with other settings: this run has %s",
                        file->path, *difference.text ? difference.text : "another shard");
  }
  ktm_buffer_free(&own);
  ktm_buffer_free(&earlier);
  ktm_settings_free(stored);
  return status;
}

static ktm_status read_files(const ktm_settings *settings, const ktm_destinations *destinations,
                             const ktm_monitor *monitor, ktm_sample_files *set,
                             ktm_recovery *recovery, ktm_error *error) {
  /* Each output holds the same manifest, and histograms are the quickest to read. */
  const ktm_destination *to = ktm_destinations_find(destinations, KTM_TO_HISTOGRAMS);
  if (!to) to = ktm_destinations_find(destinations, KTM_TO_FILE);
  KTM_TRY(
      ktm_sample_files_add(set, ktm_destination_path(destinations, to, 0).text, monitor, error));
  KTM_TRY(match_finished(settings, &set->item[0], recovery, error));
  const ktm_shard shard = set->item[0].manifest.shard;
  ktm_event_range events = ktm_shard_events(shard, set->item[0].manifest.total);
  uint64_t files = ktm_destination_files(destinations, to, ktm_event_count(events));
  for (uint64_t file = 1; file < files; file++)
    KTM_TRY(ktm_sample_files_add(set, ktm_destination_path(destinations, to, file).text, monitor,
                                 error));
  KTM_TRY(ktm_check_one_sample(set, &(ktm_sample_files){0}, settings, error));
  return ktm_sample_files_join(set, shard, error);
}

static bool all_begun(const ktm_destinations *destinations) {
  for (int i = 0; i < destinations->count; i++) {
    const ktm_destination *to = &destinations->item[i];
    if (ktm_is_on_disk(to) && !ktm_path_exists(ktm_destination_path(destinations, to, 0).text))
      return false;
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
  ktm_error cause;
  ktm_status status = read_files(settings, destinations, monitor, &set, recovery, &cause);
  if (status == KTM_OK) {
    recovery->stage = KTM_RUN_FINISHED;
    ktm_manifest sum;
    ktm_sample_files_sum(&set, set.item[0].manifest.shard, &sum);
    ktm_manifest_report(&sum, result);
    ktm_provenance_add_within(&recovery->checkpoint.provenance, &set.provenance, sum.events);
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
  const ktm_destination *first = ktm_destinations_first_on_disk(destinations);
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
  if (ktm_path_exists(path) && run->resume)
    return load_checkpoint(settings, destinations, monitor, recovery, error);
  if (ktm_path_exists(path) && !run->force)
    return ktm_fail(
        error, KTM_BAD_INPUT,
        "%s exists from an unfinished run; --resume goes on with it, --force starts again", path);
  if (!run->resume || !all_begun(destinations)) return KTM_OK;
  return recognise_finished(settings, destinations, monitor, recovery, result, error);
}

const ktm_provenance *ktm_recovery_provenance(const ktm_recovery *recovery) {
  const ktm_provenance *provenance = &recovery->checkpoint.provenance;
  return ktm_segment_count(provenance) > 1 ? provenance : NULL;
}

void ktm_recovery_warn_of_changes(const ktm_recovery *recovery, const ktm_monitor *monitor) {
  if (!*recovery->changes.text) return;
  ktm_warn(
      monitor,
      "ktmerge %s made this sample, and its physics has been corrected since. %s --force in place "
      "of --resume makes it again",
      ktm_version_to_text(recovery->version).text, recovery->changes.text);
}

void ktm_recovery_free(ktm_recovery *recovery) {
  free(recovery->path);
  ktm_buffer_free(&recovery->identity);
  ktm_buffer_free(&recovery->content);
  ktm_provenance_free(&recovery->checkpoint.provenance);
  ktm_sample_free(&recovery->stored);
  ktm_unsaved_events_free(&recovery->unsaved);
}
