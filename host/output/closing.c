#include "host/output/closing.h"

#include "host/base/error.h"
#include "host/output/remainder.h"
#include "host/output/sample_files.h"
#include "host/output/sink_set.h"
#include "host/process/process.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

/* Those of an earlier stop may still be there. */
static bool histograms_are_closed(const ktm_destinations *destinations, const ktm_manifest *run) {
  const ktm_destination *to = ktm_destinations_find(destinations, KTM_TO_HISTOGRAMS);
  if (!to) return true;
  ktm_sample_files set = {0};
  const bool closed = ktm_sample_files_add(&set, to->path, NULL, NULL) == KTM_OK &&
                      set.item[0].manifest.events.first == run->events.first &&
                      set.item[0].manifest.events.end == run->events.end &&
                      ktm_same_warm_up(&set.item[0].manifest.warm_up, &run->warm_up);
  ktm_sample_files_free(&set);
  return closed;
}

static ktm_status close_files(const ktm_settings *settings, const ktm_destinations *destinations,
                              const ktm_recovery *recovery, ktm_error *error) {
  if (recovery->unsaved.files_are_closed &&
      histograms_are_closed(destinations, &recovery->checkpoint.run))
    return KTM_OK;
  ktm_sink_set outputs = {.destinations = destinations,
                          .info = &recovery->stored.info,
                          .collision = ktm_collision_of(&settings->process),
                          .provenance = ktm_recovery_provenance(recovery)};
  ktm_status status = ktm_sink_set_restore(&outputs, &recovery->checkpoint, error);
  if (status == KTM_OK) status = ktm_sink_set_finish(&outputs, error);
  ktm_sink_set_free(&outputs);
  return status;
}

static void report(const ktm_recovery *recovery, ktm_run_result *result) {
  const ktm_sample_info *info = &recovery->stored.info;
  ktm_manifest_report(&recovery->checkpoint.run, result);
  result->normalisation = info->normalisation;
  result->events_resumed = result->summary.events;
  for (int i = 0; i < info->weight_count; i++)
    snprintf(result->weight_names[i], sizeof *result->weight_names, "%s", info->weight_names[i]);
}

ktm_status ktm_close_stored_part(const ktm_settings *settings, const ktm_destinations *destinations,
                                 const ktm_recovery *recovery, const ktm_monitor *monitor,
                                 ktm_run_result *result, ktm_buffer *command, ktm_error *error) {
  KTM_ASSERT(recovery->stage == KTM_RUN_TO_BE_CLOSED);
  KTM_TRY(close_files(settings, destinations, recovery, error));
  report(recovery, result);
  if (result->summary.events == result->events_wanted) {
    unlink(recovery->path);
    ktm_note(monitor, "all events of this run were written, and its files are now closed");
    ktm_recovery_warn_of_changes(recovery, monitor);
    return KTM_OK;
  }
  ktm_remainder remainder;
  KTM_TRY(
      ktm_remainder_write(settings, destinations, &recovery->checkpoint.run, &remainder, error));
  ktm_remainder_command(&remainder, command);
  if (command->failed) return ktm_out_of_memory(error);
  return ktm_fail(
      error, KTM_BAD_INPUT,
      "ktmerge %s began this run, and its physics has been corrected since. %s So its "
      "%" PRIu64 " events are now closed as valid files, and none is added. The other %" PRIu64
      " come as a sample of their own, with the seed %" PRIu64 ", from: %s (or make all again: "
      "this command with --force in place of --resume)",
      ktm_version_to_text(recovery->version).text, recovery->changes.text, result->summary.events,
      remainder.events, remainder.seed, command->data);
}
