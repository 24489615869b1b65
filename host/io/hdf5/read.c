/* Reads LHEH5 files of version 2, ours and those of Sherpa and Pepper. */
#include "host/io/hdf5/entry.h"
#include "host/io/hdf5/texts.h"
#include "host/io/hdf5/window.h"
#include "host/io/weight_names.h"

#include <inttypes.h>
#include <math.h>

enum { MAX_PROCESSES = 4096, EVENT_COLUMNS = KTM_H5_COLUMNS(ktm_h5_event) };

typedef struct {
  hid_t file;
  ktm_h5_window init, processes, events, particles, partons;
  int lifetime_column, spin_column; /* of the particles; 0 for none */
  bool has_counter_events;
} hdf5_state;

/* Version 2 if it does not say. */
static double major_version(hid_t file) {
  hid_t version = H5Dopen2(file, "version", H5P_DEFAULT);
  hsize_t shape[2];
  double major;
  const bool stated = ktm_hdf5_shape(version, shape) && shape[1] == 1 &&
                      ktm_hdf5_read_rows(version, H5T_NATIVE_DOUBLE, 0, 1, &major);
  return stated ? major : 2;
}

/* Among those that follow the needed ones. */
static int optional_column(const ktm_h5_window *particles, int usual) {
  const char *wanted = ktm_h5_particles.columns[usual];
  const bool is_named = ktm_name_list_find(&particles->names, ktm_h5_particles.columns[0]) >= 0;
  if (!is_named) return (hsize_t)usual < particles->columns ? usual : 0;
  for (int column = ktm_h5_particles.needed; column < particles->names.count; column++)
    if (strcmp(ktm_h5_window_name(particles, (hsize_t)column), wanted) == 0) return column;
  return 0;
}

static ktm_status open_file(ktm_parse *parse, ktm_error *error) {
  static const ktm_h5_layout partons = {.name = KTM_H5_PARTONS};
  hdf5_state *h5 = parse->state;
  const char *path = parse->path;
  const hid_t file = h5->file = ktm_hdf5_open(path, false);
  if (file < 0)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "%s is cut off or damaged, and HDF5 gives no event of such a file", path);
  const double version = major_version(file);
  if (version > 2)
    return ktm_fail(error, KTM_BAD_INPUT, "%s is LHEH5 of version %g, and only version 2 is read",
                    path, version);
  KTM_TRY(ktm_h5_window_open(file, path, &ktm_h5_events, &h5->events, error));
  KTM_TRY(ktm_h5_window_open(file, path, &ktm_h5_particles, &h5->particles, error));
  KTM_TRY(ktm_h5_window_open(file, path, &ktm_h5_processes, &h5->processes, error));
  KTM_TRY(ktm_h5_window_open(file, path, &ktm_h5_inits, &h5->init, error));
  h5->lifetime_column = optional_column(&h5->particles, ktm_h5_particles.needed);
  h5->spin_column = optional_column(&h5->particles, ktm_h5_particles.needed + 1);
  h5->has_counter_events = H5Lexists(file, "ctevents", H5P_DEFAULT) > 0;
  KTM_TRY(ktm_hdf5_read_metadata(parse, file, error));
  return ktm_parse_is_ours(parse) ? ktm_h5_window_open(file, path, &partons, &h5->partons, error)
                                  : KTM_OK;
}

static ktm_status describe_foreign(ktm_parse *parse, ktm_error *error) {
  hdf5_state *h5 = parse->state;
  const ktm_h5_init *init = (const ktm_h5_init *)ktm_h5_window_rows(&h5->init, 0, 1);
  const hsize_t processes = h5->processes.rows;
  const double *rows =
      processes <= MAX_PROCESSES ? ktm_h5_window_rows(&h5->processes, 0, processes) : NULL;
  if (!init || !rows)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: its table %s is damaged", parse->path,
                    (init ? &ktm_h5_processes : &ktm_h5_inits)->name);
  for (hsize_t i = 0; i < processes; i++) {
    const ktm_h5_process *process = (const ktm_h5_process *)(rows + i * h5->processes.columns);
    ktm_foreign_add_process(&parse->cross_section, process->pb, process->error_pb);
  }
  ktm_foreign_set_strategy(&parse->cross_section, init->strategy);
  ktm_parse_declare_beams(parse, init->beam, init->energy);
  parse->sample.info.weighted = fabs(init->strategy) != 3;
  if (h5->has_counter_events)
    ktm_parse_warn(parse, "its table ctevents, for matching to a shower at NLO, is not read");
  if (h5->events.columns == EVENT_COLUMNS)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: its events have no weight", parse->path);
  for (hsize_t column = EVENT_COLUMNS; column < h5->events.columns; column++)
    KTM_TRY(ktm_parse_add_weight(parse, ktm_h5_window_name(&h5->events, column), error));
  return KTM_OK;
}

static ktm_status read_header(ktm_parse *parse, ktm_error *error) {
  const hdf5_state *h5 = parse->state;
  ktm_hdf5_session session = ktm_hdf5_enter();
  const ktm_status status = open_file(parse, error);
  ktm_hdf5_leave(session);
  KTM_TRY(status);
  if (!ktm_parse_is_ours(parse)) return describe_foreign(parse, error);
  KTM_TRY(ktm_parse_adopt_metadata(parse, error));
  if (h5->events.columns == EVENT_COLUMNS + (hsize_t)parse->names.count) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "%s: its tables do not match its header", parse->path);
}

static bool within(double value, double low, double high) {
  return value >= low && value <= high;
}

static bool take_particle(const ktm_h5_particle *row, ktm_particle *particle) {
  if (!within(row->id, INT32_MIN, INT32_MAX) || !within(row->colour, INT32_MIN, INT32_MAX) ||
      !within(row->anticolour, INT32_MIN, INT32_MAX))
    return false;
  *particle = (ktm_particle){{row->e, row->px, row->py, row->pz},
                             row->mass,
                             (int32_t)row->id,
                             (int32_t)row->colour,
                             (int32_t)row->anticolour};
  return isfinite(row->e + row->px + row->py + row->pz + row->mass);
}

/* pylhe writes NaN for a number that it does not know. */
static double known_or(double value, double otherwise) {
  return isfinite(value) ? value : otherwise;
}

static bool take_row(ktm_parse *parse, const double *columns, size_t index) {
  const hdf5_state *h5 = parse->state;
  const ktm_h5_particle *stored = (const ktm_h5_particle *)columns;
  ktm_lhe_row row = {
      .status = ktm_to_integer(known_or(stored->status, 0)),
      .mothers = {ktm_to_integer(known_or(stored->mothers[0], 0)),
                  ktm_to_integer(known_or(stored->mothers[1], 0))},
      .lifetime = known_or(h5->lifetime_column ? columns[h5->lifetime_column] : NAN, 0),
      .spin = known_or(h5->spin_column ? columns[h5->spin_column] : NAN, KTM_UNKNOWN_SPIN)};
  if (!take_particle(stored, &row.particle)) {
    if (row.status == KTM_STATUS_FINAL) return false;
    row.particle = (ktm_particle){0};
    ktm_parse_graph_fault(parse, "particle %zu has a number that is out of range", index + 1);
  }
  ktm_lhe_store_row(&parse->record->at, parse->record->open[KTM_PARTICLE_ROWS].first + index, &row);
  return true;
}

static bool take_particles(ktm_parse *parse, const ktm_h5_event *event) {
  hdf5_state *h5 = parse->state;
  if (!within(event->particles, 0, KTM_MAX_PARTICLES) || !within(event->start, 0, 0x1p53))
    return false;
  size_t count = (size_t)event->particles;
  const double *rows = ktm_h5_window_rows(&h5->particles, (hsize_t)event->start, count);
  if ((count > 0 && !rows) || !ktm_record_add_rows(parse->record, KTM_PARTICLE_ROWS, count))
    return false;
  for (size_t i = 0; i < count; i++)
    if (!take_row(parse, rows + i * h5->particles.columns, i)) return false;
  return ktm_parse_end_les_houches(parse, event->process, NULL) == KTM_OK;
}

static bool take_event(ktm_parse *parse) {
  hdf5_state *h5 = parse->state;
  const double *columns = ktm_h5_window_rows(&h5->events, parse->events_read, 1);
  if (!columns) return false;
  ktm_h5_event row = *(const ktm_h5_event *)columns;
  bool has_weight = false;
  for (int i = 0; i < parse->names.count; i++) {
    const double weight = columns[EVENT_COLUMNS + i];
    if (!isfinite(weight) || ktm_parse_append_weight(parse, weight, NULL) != KTM_OK) return false;
    has_weight |= weight != 0;
  }
  /* A row without weight only counts trials: Sherpa's reader never looks at its particles. */
  if (!has_weight && !ktm_parse_is_ours(parse)) row.particles = row.start = 0;
  if (!take_particles(parse, &row)) return false;
  const ktm_columns *at = &parse->record->at;
  at->scale[at->count] = known_or(row.scale, 0);
  at->alpha[at->count] = known_or(row.alpha, 0);
  at->alpha_s[at->count] = known_or(row.alpha_s, 0);
  parse->trials = fmax(row.trials, has_weight || isnan(row.trials));
  if (!ktm_parse_is_ours(parse)) return true;
  const double *partons = ktm_h5_window_rows(&h5->partons, parse->events_read, 1);
  if (!partons || !within(*partons, 0, KTM_MAX_PARTONS)) return false;
  at->hard_count[at->count] = (int32_t)*partons;
  return true;
}

static ktm_status read_event(ktm_parse *parse, bool skip, ktm_error *error) {
  const hdf5_state *h5 = parse->state;
  if (skip) parse->events_read = h5->events.rows;
  parse->ended = parse->events_read == h5->events.rows;
  if (parse->ended || take_event(parse)) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "%s: row %" PRIu64 " of its events is damaged", parse->path,
                  parse->events_read);
}

static void free_state(void *state) {
  hdf5_state *h5 = state;
  ktm_hdf5_session session = ktm_hdf5_enter();
  H5Fclose(h5->file);
  ktm_hdf5_leave(session);
  ktm_h5_window_free(&h5->init);
  ktm_h5_window_free(&h5->processes);
  ktm_h5_window_free(&h5->events);
  ktm_h5_window_free(&h5->particles);
  ktm_h5_window_free(&h5->partons);
}

const ktm_parser ktm_lheh5_parser = {sizeof(hdf5_state), read_header, read_event, free_state};
