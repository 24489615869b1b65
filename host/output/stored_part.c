#include "host/output/stored_part.h"

#include "host/base/error.h"
#include "host/io/columns/state.h"
#include "host/io/event_sink.h"
#include "host/io/spool.h"
#include "host/merging/schemes/choice.h"
#include "host/process/process.h"

#include <string.h>
#include <unistd.h>

ktm_stored_file ktm_stored_file_of(const ktm_destinations *destinations, const ktm_destination *to,
                                   const ktm_checkpoint *checkpoint) {
  KTM_ASSERT(to->kind == KTM_TO_FILE);
  const ktm_split split = {checkpoint->run.events.first, destinations->events_per_file};
  ktm_stored_file file = {
      .path =
          ktm_destination_path(destinations, to, ktm_file_of(split, checkpoint->file.events.first)),
      .has_columns = ktm_state_is_of_columns(checkpoint->states[to - destinations->item].size)};
  file.is_lheh5 = ktm_is_hdf5_name(to->path) && !file.has_columns;
  const char *path = file.path.text;
  file.growing = ktm_output_present_name(file.is_lheh5 ? ktm_spool_path(path).text : path);
  if (!file.is_lheh5)
    file.readable = file.growing;
  else if (access(path, F_OK) == 0)
    snprintf(file.readable.text, sizeof file.readable.text, "%s", path);
  return file;
}

static ktm_status read_header(const char *name, ktm_sample *sample, ktm_error *error) {
  ktm_event_reader *reader;
  KTM_TRY(ktm_event_reader_open(name, NULL, &reader, error));
  const ktm_sample_info *info = ktm_event_reader_info(reader);
  const ktm_status status =
      *info->card ? ktm_sample_copy(info, sample, error)
                  : ktm_fail(error, KTM_BAD_INPUT, "cannot resume %s: it is not ktmerge's", name);
  ktm_event_reader_free(reader);
  return status;
}

/* Unweighted events all have the unit, but for a few that weigh more. */
static ktm_status find_unit_weight(const char *spool, ktm_sample_info *info, ktm_error *error) {
  enum { ENOUGH_EVENTS = 100 };
  ktm_spool_reader reader;
  const ktm_status status = ktm_spool_open(spool, 0, info->weight_count, &reader, error);
  for (int i = 0; status == KTM_OK && i < ENOUGH_EVENTS && ktm_spool_next(&reader); i++)
    if (i == 0 || reader.weights[0] < info->unit_weight) info->unit_weight = reader.weights[0];
  KTM_TRY(ktm_spool_close(&reader, spool, error));
  return status;
}

static ktm_status rebuild_header(const ktm_settings *stored, const ktm_checkpoint *checkpoint,
                                 const char *spool, ktm_sample *sample, ktm_error *error) {
  ktm_scheme_list schemes;
  KTM_TRY(ktm_read_schemes(stored, &schemes, error));
  const ktm_version_text version =
      ktm_version_to_text(ktm_segments(&checkpoint->provenance)[0].version);
  ktm_sample_info info = {.version = version.text,
                          .backend = "unknown",
                          .beam_energy = ktm_collision_of(&stored->process).beams.energy[0],
                          .alpha = 1 / stored->process.inverse_alpha,
                          .normalisation = ktm_normalisation_of(&checkpoint->run.warm_up),
                          .weighted = stored->sampling.weighted || *stored->sampling.enhance ||
                                      schemes.request[0].scheme->host_weight,
                          .weight_count = schemes.count};
  for (int i = 0; i < schemes.count; i++)
    info.weight_names[i] = schemes.request[i].name;
  if (*spool && !info.weighted) KTM_TRY(find_unit_weight(spool, &info, error));
  ktm_buffer card = {0};
  ktm_settings_write_card(stored, &card);
  info.card = card.data;
  const ktm_status status =
      card.failed ? ktm_out_of_memory(error) : ktm_sample_copy(&info, sample, error);
  ktm_buffer_free(&card);
  return status;
}

ktm_status ktm_stored_sample(const ktm_settings *stored, const ktm_destinations *destinations,
                             const ktm_checkpoint *checkpoint, ktm_sample *sample,
                             ktm_error *error) {
  ktm_file_name spool = {.text = ""};
  for (int i = 0; i < destinations->count; i++) {
    if (destinations->item[i].kind != KTM_TO_FILE) continue;
    const ktm_stored_file file =
        ktm_stored_file_of(destinations, &destinations->item[i], checkpoint);
    /* An HDF5 file that stands beside rows may be from the run that this one replaces. */
    if (!file.is_lheh5 || !*file.growing.text)
      return read_header(file.readable.text, sample, error);
    spool = file.growing;
  }
  return rebuild_header(stored, checkpoint, spool.text, sample, error);
}
