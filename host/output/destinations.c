#include "host/output/destinations.h"

#include "host/analysis/histogram_sink.h"
#include "host/base/error.h"
#include "host/io/event_sink.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { MAX_FILES = 1000000 };

_Static_assert(KTM_MAX_OUTPUTS + 2 <= KTM_MAX_SINKS, "files, histograms and a callback must fit");

static ktm_status add(ktm_destinations *destinations, ktm_destination_kind kind, const char *path,
                      ktm_error *error) {
  for (int i = 0; i < destinations->count; i++)
    if (strcmp(destinations->item[i].path, path) == 0)
      return ktm_fail(error, KTM_BAD_INPUT, "the output %s is given twice", path);
  destinations->item[destinations->count++] = (ktm_destination){.kind = kind, .path = path};
  return KTM_OK;
}

ktm_status ktm_destinations_of(const ktm_run_settings *run, const ktm_run_options *options,
                               ktm_destinations *destinations, ktm_error *error) {
  destinations->events_per_file = run->events_per_file;
  destinations->options = options;
  if (options && options->take_events) KTM_TRY(add(destinations, KTM_TO_CALLBACK, "", error));
  for (int i = 0; i < run->outputs.count; i++) {
    const char *path = run->outputs.item[i];
    if (strcasecmp(path, "none") == 0) continue;
    KTM_TRY(
        add(destinations, ktm_output_is_stream(path) ? KTM_TO_STREAM : KTM_TO_FILE, path, error));
  }
  if (*run->histograms) KTM_TRY(add(destinations, KTM_TO_HISTOGRAMS, run->histograms, error));
  if (run->events_per_file && !ktm_destinations_find(destinations, KTM_TO_FILE))
    return ktm_fail(error, KTM_BAD_INPUT, "events-per-file: there is no event file to split");
  return KTM_OK;
}

const ktm_destination *ktm_destinations_find(const ktm_destinations *destinations,
                                             ktm_destination_kind kind) {
  for (int i = 0; i < destinations->count; i++)
    if (destinations->item[i].kind == kind) return &destinations->item[i];
  return NULL;
}

const ktm_destination *ktm_destinations_first_on_disk(const ktm_destinations *destinations) {
  const ktm_destination *file = ktm_destinations_find(destinations, KTM_TO_FILE);
  return file ? file : ktm_destinations_find(destinations, KTM_TO_HISTOGRAMS);
}

static bool is_split(const ktm_destinations *destinations, const ktm_destination *to) {
  return to->kind == KTM_TO_FILE && destinations->events_per_file;
}

uint64_t ktm_destination_files(const ktm_destinations *destinations, const ktm_destination *to,
                               uint64_t events) {
  return is_split(destinations, to) ? ktm_divide_up(events, destinations->events_per_file) : 1;
}

ktm_path ktm_destination_path(const ktm_destinations *destinations, const ktm_destination *to,
                              uint64_t file) {
  ktm_path path;
  const char *extension = is_split(destinations, to) ? ktm_event_file_extension(to->path) : NULL;
  if (extension)
    snprintf(path.text, sizeof path.text, "%.*s.%04" PRIu64 "%s", (int)(extension - to->path),
             to->path, file + 1, extension);
  else
    snprintf(path.text, sizeof path.text, "%s", to->path);
  return path;
}

ktm_status ktm_destinations_lock(ktm_destinations *destinations, ktm_error *error) {
  for (ktm_destination *to = destinations->item; to < destinations->item + destinations->count;
       to++)
    if (ktm_is_on_disk(to)) KTM_TRY(ktm_lock_take(to->path, &to->lock, error));
  return KTM_OK;
}

void ktm_destinations_unlock(ktm_destinations *destinations) {
  for (int i = 0; i < destinations->count; i++)
    ktm_lock_release(&destinations->item[i].lock);
}

static ktm_status check(const ktm_destinations *destinations, const ktm_destination *to,
                        uint64_t events, ktm_replace replace, ktm_error *error) {
  if (to->kind == KTM_TO_CALLBACK) return KTM_OK;
  if (to->kind == KTM_TO_HISTOGRAMS) return ktm_histogram_path_check(to->path, replace, error);
  uint64_t files = ktm_destination_files(destinations, to, events);
  if (files > MAX_FILES)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "events-per-file: that makes %" PRIu64 " files, and the most is %d", files,
                    MAX_FILES);
  /* The first shows that the folder takes new files. Of the rest, only those that exist matter. */
  for (uint64_t file = 0; file < files; file++) {
    ktm_path path = ktm_destination_path(destinations, to, file);
    if (file == 0 || access(path.text, F_OK) == 0)
      KTM_TRY(ktm_event_sink_check(path.text, replace, error));
  }
  return KTM_OK;
}

ktm_status ktm_destinations_check(const ktm_destinations *destinations, uint64_t events,
                                  ktm_replace replace, ktm_error *error) {
  for (int i = 0; i < destinations->count; i++)
    KTM_TRY(check(destinations, &destinations->item[i], events, replace, error));
  return KTM_OK;
}
