#include "host/commands/hadronize/source.h"

#include "host/commands/hadronize/events.h"
#include "host/commands/hadronize/record_file.h"
#include "host/event/collision.h"
#include "host/io/event_reader.h"
#include "host/settings/stored_cards.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

/* A block ends at either. Compressed bytes depend on where it does. */
enum { BLOCK_EVENTS = 8 * KTM_HADRON_GROUP, BLOCK_PARTICLES = 50000 };
/* Among this many showered events, some have more partons than a matrix element gives. */
enum { TELLING_EVENTS = 50 };
enum { LARGEST_ELEMENTARY_CODE = 100 };
/* In mm. Showers that follow partons in space stay far below it. */
static const double visible_distance = 1e-3;

ktm_status ktm_parton_source_open(const char *path, const ktm_monitor *monitor,
                                  ktm_parton_source *source, ktm_error *error) {
  source->path = path;
  source->name = strcmp(path, "-") == 0 ? "stdin" : path;
  source->monitor = monitor;
  source->pb_per_weight = 1;
  KTM_TRY(ktm_event_reader_open_all(path, monitor, &source->reader, error));
  source->info = *ktm_event_reader_info(source->reader);
  source->is_foreign = !*source->info.version;
  if (ktm_card_has_lines(source->info.card, "hadronize: true"))
    return ktm_fail(error, KTM_BAD_INPUT, "%s is hadronized already", source->name);
  if (ktm_card_has_lines(source->info.card, "no-shower: true"))
    ktm_warn(monitor, "these events were not showered; their jets will be too narrow");
  return KTM_OK;
}

void ktm_parton_source_free(ktm_parton_source *source) {
  ktm_event_reader_free(source->reader);
  ktm_event_reader_free(source->again);
  if (source->kept) fclose(source->kept);
}

/* Of our formats only HepMC holds an event without particles, which counts a trial. */
static ktm_status give_beams(const ktm_beam_pair *beams, ktm_event_record *record,
                             ktm_error *error) {
  ktm_record_reopen(record);
  if (!ktm_record_add_rows(record, KTM_PARTICLE_ROWS, 2)) return ktm_out_of_memory(error);
  const ktm_event nominal = {.beam_energy = {beams->energy[0], beams->energy[1]}};
  for (int i = 0; i < 2; i++) {
    const ktm_particle beam = ktm_beam_of(beams, &nominal, i);
    ktm_record_set_particle(&record->at, record->open[KTM_PARTICLE_ROWS].first + (size_t)i, &beam,
                            KTM_STATUS_BEAM);
  }
  ktm_record_commit(record);
  return KTM_OK;
}

static ktm_status read_block(ktm_event_reader *reader, ktm_event_record *record, ktm_error *error) {
  const ktm_columns *at = &record->at;
  ktm_event_record_clear(record);
  while (at->count < BLOCK_EVENTS && at->particle_offsets[at->count] < BLOCK_PARTICLES) {
    size_t count;
    KTM_TRY(ktm_event_reader_fill_leniently(reader, 1, record, &count, error));
    if (count == 0) break;
    if (ktm_rows_of(at->particle_offsets, at->count - 1).count == 0)
      KTM_TRY(give_beams(ktm_event_reader_beams(reader), record, error));
  }
  return KTM_OK;
}

static bool is_quark_or_gluon(int32_t id) {
  return id == 21 || (id != 0 && id >= -6 && id <= 6);
}

/* Of the first events. */
static ktm_status check_partons(const ktm_parton_source *source, const ktm_columns *at,
                                ktm_error *error) {
  int most = 0;
  bool has_colour = false;
  for (size_t event = 0; event < at->count; event++) {
    const ktm_rows rows = ktm_rows_of(at->particle_offsets, event);
    int partons = 0;
    for (size_t row = rows.first; row < rows.first + rows.count; row++) {
      if (at->status[row] != KTM_STATUS_FINAL) continue;
      partons += is_quark_or_gluon(at->id[row]);
      has_colour |= at->colour[row] || at->anticolour[row];
    }
    if (partons > most) most = partons;
  }
  if (at->count > 0 && most == 0 && !has_colour)
    return ktm_fail(error, KTM_BAD_INPUT, "%s holds no coloured partons: is it hadronized already?",
                    source->name);
  if (source->is_foreign && at->count >= TELLING_EVENTS && most <= KTM_MAX_PARTONS)
    ktm_warn(source->monitor,
             "%s has at most %d partons in its first events; unless they were showered, their jets "
             "will be too narrow",
             source->name, most);
  return KTM_OK;
}

static ktm_status read_to_end(ktm_parton_source *source, ktm_event_record *record,
                              ktm_error *error) {
  do {
    if (ktm_should_stop(source->monitor)) return ktm_fail(error, KTM_STOPPED, "stopped");
    KTM_TRY(read_block(source->reader, record, error));
    if (source->kept) KTM_TRY(ktm_record_file_write(source->kept, record, error));
  } while (record->at.count > 0);
  return source->kept ? ktm_record_file_rewind(source->kept, error) : KTM_OK;
}

static ktm_status survey_foreign(ktm_parton_source *source, ktm_error *error) {
  ktm_event_record *record;
  KTM_TRY(ktm_event_record_alloc(&record, error));
  const ktm_status status = read_to_end(source, record, error);
  ktm_event_record_free(record);
  KTM_TRY(status);
  ktm_summary summary;
  ktm_event_reader_summary(source->reader, &summary);
  source->info.version = KTM_VERSION;
  source->info.normalisation = summary.cross_section;
  source->pb_per_weight = ktm_event_reader_pb_per_weight(source->reader);
  if (summary.cross_section.pb == 0)
    ktm_warn(source->monitor, "%s gives no cross section, so the hadrons' files state 0 pb",
             source->name);
  const int32_t *beams = ktm_event_reader_beams(source->reader)->id;
  if (llabs(beams[0]) > LARGEST_ELEMENTARY_CODE || llabs(beams[1]) > LARGEST_ELEMENTARY_CODE)
    ktm_warn(source->monitor,
             "%s has a beam of hadrons, and no beam remnants are added: the events are right only "
             "if they hold them already",
             source->name);
  return KTM_OK;
}

ktm_status ktm_parton_source_survey(ktm_parton_source *source, bool needs_total, ktm_error *error) {
  struct stat file;
  const bool is_file =
      strcmp(source->path, "-") != 0 && stat(source->path, &file) == 0 && S_ISREG(file.st_mode);
  if (!source->is_foreign && !(is_file && needs_total)) return KTM_OK;
  KTM_TRY(is_file ? ktm_event_reader_open_all(source->path, NULL, &source->again, error)
                  : ktm_record_file_open(&source->kept, error));
  KTM_TRY(source->is_foreign ? survey_foreign(source, error)
                             : ktm_event_reader_skip_events(source->reader, error));
  ktm_summary summary;
  ktm_event_reader_summary(source->reader, &summary);
  source->total = summary.events;
  return KTM_OK;
}

static void check_positions(ktm_parton_source *source, const ktm_columns *at) {
  for (size_t event = 0; event < at->count && !source->warned_of_positions; event++) {
    const ktm_rows rows = ktm_rows_of(at->particle_offsets, event);
    size_t first = SIZE_MAX;
    for (size_t row = rows.first; row < rows.first + rows.count; row++) {
      if (at->status[row] != KTM_STATUS_FINAL || !(at->colour[row] || at->anticolour[row]))
        continue;
      if (first == SIZE_MAX) first = row;
      source->warned_of_positions |= fabs(at->x[row] - at->x[first]) +
                                         fabs(at->y[row] - at->y[first]) +
                                         fabs(at->z[row] - at->z[first]) >
                                     visible_distance;
    }
    if (source->warned_of_positions)
      ktm_warn(source->monitor,
               "%s has partons at different vertices, first in event %" PRIu64
               "; all strings of an event begin at that of its first parton",
               source->name, source->given + event + 1);
  }
}

static void check_taus(ktm_parton_source *source, const ktm_columns *at) {
  for (int64_t row = 0; source->warns_of_taus && row < at->particle_offsets[at->count]; row++) {
    if (at->status[row] != KTM_STATUS_FINAL || llabs(at->id[row]) != KTM_TAU_ID) continue;
    source->warns_of_taus = false;
    ktm_warn(source->monitor,
             "%s has taus: they decay without their spins, and only if they have their mass; "
             "--stable 15 leaves them to another program",
             source->name);
  }
}

static bool is_no_cross_section(const ktm_attribute *attribute) {
  return attribute->owner != 0 || strcmp(attribute->name, "GenCrossSection") != 0;
}

/* They are running estimates, for the weights as they were. A file of ours states the final one. */
static void drop_cross_sections(const ktm_columns *at) {
  for (size_t event = 0, first = 0, kept = 0; event < at->count; event++) {
    const size_t end = (size_t)at->attribute_offsets[event + 1];
    kept = ktm_keep_attributes(at, (ktm_rows){first, end - first}, kept, is_no_cross_section);
    at->attribute_offsets[event + 1] = (int64_t)kept;
    first = end;
  }
}

ktm_status ktm_parton_source_next(ktm_parton_source *source, ktm_event_record *record,
                                  ktm_error *error) {
  KTM_TRY(source->kept ? ktm_record_file_read(source->kept, record, error)
                       : read_block(source->again ? source->again : source->reader, record, error));
  const ktm_columns *at = &record->at;
  if (source->given == 0) KTM_TRY(check_partons(source, at, error));
  if (source->is_foreign) check_positions(source, at);
  check_taus(source, at);
  drop_cross_sections(at);
  for (size_t i = 0; i < at->count * at->weight_count; i++)
    at->weights[i] *= source->pb_per_weight;
  source->given += at->count;
  return KTM_OK;
}
