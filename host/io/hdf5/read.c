/* Reads LHEH5 files of version 2, ours and those of Sherpa and Pepper. */
#include "host/io/hdf5/entry.h"
#include "host/io/hdf5/layout.h"
#include "host/io/hdf5/library.h"
#include "host/io/weight_names.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { WINDOW_BYTES = 1 << 20, MAX_PROCESSES = 4096, EVENT_COLUMNS = KTM_H5_COLUMNS(ktm_h5_event) };

/* A table, and the rows of it that are in memory. */
typedef struct {
  hid_t dataset;
  hsize_t shape[2], first, count;
  ktm_buffer rows;
} window;

typedef struct {
  hid_t file;
  window events, particles, partons;
  ktm_h5_init init;
} hdf5_state;

static bool load(window *table, hsize_t first, hsize_t count) {
  size_t row_bytes = table->shape[1] * sizeof(double);
  if (count < WINDOW_BYTES / row_bytes) count = WINDOW_BYTES / row_bytes;
  if (count > table->shape[0] - first) count = table->shape[0] - first;
  void *values = ktm_buffer_reserve(&table->rows, count * row_bytes);
  ktm_hdf5_session session = ktm_hdf5_enter();
  bool loaded = values && ktm_hdf5_transfer(table->dataset, first, count, values, false);
  ktm_hdf5_leave(session);
  table->first = first;
  table->count = loaded ? count : 0;
  return loaded;
}

/* NULL if the table has no such rows. */
static const void *rows_of(window *table, hsize_t first, hsize_t count) {
  if (count > table->shape[0] || first > table->shape[0] - count) return NULL;
  bool held =
      table->count > 0 && first >= table->first && first + count <= table->first + table->count;
  if (!held && !load(table, first, count)) return NULL;
  return (const double *)table->rows.data + (first - table->first) * table->shape[1];
}

static bool open_table(hid_t file, const char *name, hsize_t least, hsize_t most, window *table) {
  table->dataset = H5Dopen2(file, name, H5P_DEFAULT);
  return ktm_hdf5_shape(table->dataset, table->shape) && table->shape[1] >= least &&
         table->shape[1] <= most;
}

static bool open_tables(hdf5_state *h5, ktm_foreign_cross_section *total) {
  enum { PARTICLE = KTM_H5_COLUMNS(ktm_h5_particle), PROCESS = KTM_H5_COLUMNS(ktm_h5_process) };
  window init, processes;
  if (!open_table(h5->file, "events", EVENT_COLUMNS + 1, EVENT_COLUMNS + KTM_MAX_FILE_WEIGHTS,
                  &h5->events) ||
      !open_table(h5->file, "particles", PARTICLE, PARTICLE, &h5->particles) ||
      !open_table(h5->file, "procInfo", PROCESS, PROCESS, &processes) ||
      !open_table(h5->file, "init", 1, 1, &init) || processes.shape[0] > MAX_PROCESSES ||
      !ktm_hdf5_transfer(init.dataset, 0, KTM_H5_COLUMNS(h5->init), &h5->init, false))
    return false;
  for (hsize_t i = 0; i < processes.shape[0]; i++) {
    ktm_h5_process process;
    if (!ktm_hdf5_transfer(processes.dataset, i, 1, &process, false)) return false;
    ktm_foreign_add_process(total, process.pb, process.error_pb);
  }
  ktm_foreign_set_strategy(total, h5->init.strategy);
  return true;
}

static ktm_status read_records(ktm_parse *parse, hid_t file, ktm_error *error) {
  hid_t type = ktm_hdf5_text_type(), one = H5Screate(H5S_SCALAR);
  ktm_status status = KTM_OK;
  for (int i = 0; i < KTM_RECORDS && status == KTM_OK; i++) {
    hid_t dataset = H5Dopen2(file, ktm_record_names[i], H5P_DEFAULT);
    char *text = NULL;
    if (H5Dread(dataset, type, one, H5S_ALL, H5P_DEFAULT, (void *)&text) >= 0 && text)
      status = ktm_parse_extend_record(parse, &parse->records[i], text, error);
    H5free_memory(text);
  }
  H5Sclose(one);
  H5Tclose(type);
  return status;
}

/* Appends the names, each ended by a NUL. Writers use strings of fixed or of variable length. */
static void read_column_names(const window *table, ktm_buffer *names) {
  hid_t list = H5Aopen(table->dataset, "properties", H5P_DEFAULT);
  if (list < 0) list = H5Aopen(table->dataset, "events", H5P_DEFAULT);
  if (list < 0)
    list = H5Aopen_by_idx(table->dataset, ".", H5_INDEX_NAME, H5_ITER_INC, 0, H5P_DEFAULT,
                          H5P_DEFAULT);
  hid_t type = H5Aget_type(list), space = H5Aget_space(list);
  size_t size = H5Tget_size(type), count = table->shape[1];
  bool variable = H5Tis_variable_str(type) > 0;
  bool usable = H5Tget_class(type) == H5T_STRING && size > 0 && size <= 4096 &&
                H5Sget_simple_extent_npoints(space) == (hssize_t)count;
  void *stored = usable ? calloc(count, size) : NULL;
  if (stored && H5Aread(list, type, stored) >= 0)
    for (size_t i = 0; i < count; i++) {
      char *name = variable ? ((char **)stored)[i] : (char *)stored + i * size;
      if (name) ktm_buffer_append(names, name, variable ? strlen(name) : strnlen(name, size));
      ktm_buffer_append(names, "", 1);
      if (variable) H5free_memory(name);
    }
  free(stored);
  H5Sclose(space);
  H5Tclose(type);
  H5Aclose(list);
}

static ktm_status name_weights(ktm_parse *parse, const window *events, ktm_error *error) {
  ktm_buffer names = {0};
  read_column_names(events, &names);
  ktm_status status = names.failed ? ktm_out_of_memory(error) : KTM_OK;
  const char *name = names.data;
  for (hsize_t column = 0; column < events->shape[1] && status == KTM_OK; column++) {
    if (column >= EVENT_COLUMNS) status = ktm_parse_add_weight(parse, name, error);
    if (name) name += strlen(name) + 1;
  }
  ktm_buffer_free(&names);
  return status;
}

static ktm_status describe_foreign(ktm_parse *parse, ktm_error *error) {
  hdf5_state *h5 = parse->state;
  ktm_parse_declare_beams(parse, h5->init.beam, h5->init.energy);
  parse->sample.info.weighted = fabs(h5->init.strategy) != 3;
  if (H5Lexists(h5->file, "ctevents", H5P_DEFAULT) > 0)
    ktm_parse_warn(parse, "its table ctevents, for matching to a shower at NLO, is not read");
  return name_weights(parse, &h5->events, error);
}

/* Version 2 if it does not say. */
static double major_version(hid_t file) {
  window version;
  double major;
  const bool stated = open_table(file, "version", 1, 1, &version) &&
                      ktm_hdf5_transfer(version.dataset, 0, 1, &major, false);
  return stated ? major : 2;
}

static ktm_status open_file(ktm_parse *parse, ktm_error *error) {
  hdf5_state *h5 = parse->state;
  h5->file = ktm_hdf5_open(parse->path, false);
  if (h5->file < 0)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "%s is cut off or damaged, and HDF5 gives no event of such a file",
                    parse->path);
  const double version = major_version(h5->file);
  if (version > 2)
    return ktm_fail(error, KTM_BAD_INPUT, "%s is LHEH5 of version %g, and only version 2 is read",
                    parse->path, version);
  if (!open_tables(h5, &parse->cross_section))
    return ktm_fail(error, KTM_BAD_INPUT, "%s lacks the tables of LHEH5, version 2", parse->path);
  KTM_TRY(read_records(parse, h5->file, error));
  if (!ktm_parse_is_ours(parse)) return describe_foreign(parse, error);
  KTM_TRY(ktm_parse_adopt_records(parse, error));
  if (!open_table(h5->file, KTM_H5_PARTONS, 1, 1, &h5->partons) ||
      h5->events.shape[1] != EVENT_COLUMNS + (hsize_t)parse->names.count)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: its tables do not match its header", parse->path);
  return KTM_OK;
}

static ktm_status read_header(ktm_parse *parse, ktm_error *error) {
  ktm_hdf5_session session = ktm_hdf5_enter();
  ktm_status status = open_file(parse, error);
  ktm_hdf5_leave(session);
  return status;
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

static bool take_particles(ktm_parse *parse, const ktm_h5_event *row) {
  hdf5_state *h5 = parse->state;
  if (!within(row->particles, 0, KTM_MAX_PARTICLES) || !within(row->start, 0, 0x1p53)) return false;
  size_t count = (size_t)row->particles;
  const ktm_h5_particle *rows = rows_of(&h5->particles, (hsize_t)row->start, count);
  ktm_particle *particles = ktm_buffer_reserve(&parse->particles, count * sizeof *particles);
  if (count > 0 && (!rows || !particles)) return false;
  const bool ours = ktm_parse_is_ours(parse);
  for (size_t i = 0; i < count; i++) {
    if (i < 2 && ours) parse->event.beam_energy[i] = rows[i].e;
    if (rows[i].status == KTM_LHE_INCOMING && !ours)
      ktm_parse_orient_beams(parse, ktm_to_integer(rows[i].id), rows[i].pz);
    if (rows[i].status == KTM_LHE_FINAL &&
        !take_particle(&rows[i], &particles[parse->event.particle_count++]))
      return false;
  }
  if (!ours)
    memcpy(parse->event.beam_energy, parse->sample.beams.energy, sizeof parse->event.beam_energy);
  return true;
}

static bool take_event(ktm_parse *parse) {
  hdf5_state *h5 = parse->state;
  const double *columns = rows_of(&h5->events, parse->events_read, 1);
  const ktm_h5_event *row = (const ktm_h5_event *)columns;
  if (!row || !take_particles(parse, row)) return false;
  parse->event.scale = row->scale;
  parse->event.alpha_s = row->alpha_s;
  parse->trials = fmax(row->trials, 1);
  for (int i = 0; i < parse->names.count; i++) {
    const double weight = columns[EVENT_COLUMNS + i];
    if (!isfinite(weight) || ktm_parse_append_weight(parse, weight, NULL) != KTM_OK) return false;
  }
  if (!ktm_parse_is_ours(parse)) return true;
  const double *partons = rows_of(&h5->partons, parse->events_read, 1);
  if (!partons || !within(*partons, 0, KTM_MAX_PARTONS)) return false;
  parse->event.hard_count = (int32_t)*partons;
  return true;
}

static ktm_status read_event(ktm_parse *parse, bool skip, ktm_error *error) {
  const hdf5_state *h5 = parse->state;
  if (skip) parse->events_read = h5->events.shape[0];
  parse->ended = parse->events_read == h5->events.shape[0];
  if (parse->ended || take_event(parse)) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "%s: row %" PRIu64 " of its events is damaged", parse->path,
                  parse->events_read);
}

static void free_state(void *state) {
  hdf5_state *h5 = state;
  ktm_hdf5_session session = ktm_hdf5_enter();
  H5Fclose(h5->file);
  ktm_hdf5_leave(session);
  ktm_buffer_free(&h5->events.rows);
  ktm_buffer_free(&h5->particles.rows);
  ktm_buffer_free(&h5->partons.rows);
}

const ktm_parser ktm_hdf5_parser = {sizeof(hdf5_state), read_header, read_event, free_state};
