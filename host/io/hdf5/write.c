/* Turns a spool into an HDF5 file. */
#include "host/io/chunk.h"
#include "host/io/format.h"
#include "host/io/hdf5/layout.h"
#include "host/io/hdf5/library.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { CHUNK_ROWS = 1024, WIDE_CHUNK_ROWS = 32, EVENT_COLUMNS = KTM_H5_COLUMNS(ktm_h5_event) };

/* A dataset that grows, and the rows that wait to be added to it. */
typedef struct {
  hid_t dataset;
  hsize_t rows, columns;
  size_t size; /* of a number */
  ktm_buffer waiting;
} table;

typedef struct {
  table events, particles, partons;
  double particle_rows, most_particles;
  ktm_buffer planes, packed;
} tables;

static bool is_wide(hsize_t columns) {
  return columns > EVENT_COLUMNS + KTM_MAX_WEIGHTS;
}

/* Chunks hold whole rows, since pylhe takes each for a table. */
static hsize_t chunk_rows(hsize_t columns) {
  return is_wide(columns) ? WIDE_CHUNK_ROWS : CHUNK_ROWS;
}

/* With `grows`, it has any number of rows. */
static hid_t create(hid_t file, const char *name, hid_t type, int rank, const hsize_t *shape,
                    bool grows) {
  hsize_t columns = rank == 2 ? shape[1] : 1;
  hid_t options = H5Pcreate(H5P_DATASET_CREATE);
  H5Pset_obj_track_times(options, false);
  if (grows) {
    H5Pset_chunk(options, rank, (hsize_t[]){chunk_rows(columns), columns});
    H5Pset_shuffle(options);
    H5Pset_deflate(options, 1);
  }
  /* This brings the newer object header, whose attributes may exceed 64 KiB. */
  if (is_wide(columns)) H5Pset_attr_creation_order(options, H5P_CRT_ORDER_TRACKED);
  hid_t space = H5Screate_simple(rank, shape, grows ? (hsize_t[]){H5S_UNLIMITED, columns} : NULL);
  hid_t dataset = H5Dcreate2(file, name, type, space, H5P_DEFAULT, options, H5P_DEFAULT);
  H5Sclose(space);
  H5Pclose(options);
  return dataset;
}

/* Some readers look for the attribute "properties", others for one named like the dataset. */
static bool name_columns(hid_t dataset, const ktm_h5_layout *layout) {
  const hsize_t count = (hsize_t)layout->count;
  hid_t type = ktm_hdf5_text_type(), space = H5Screate_simple(1, &count, NULL);
  bool done = true;
  for (int i = 0; i < 2; i++) {
    hid_t list =
        H5Acreate2(dataset, i ? layout->name : "properties", type, space, H5P_DEFAULT, H5P_DEFAULT);
    done &= H5Awrite(list, type, (const void *)layout->columns) >= 0;
    H5Aclose(list);
  }
  H5Sclose(space);
  H5Tclose(type);
  return done;
}

static bool write_all(hid_t dataset, hid_t type, const void *values) {
  return H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
}

static bool start_table(hid_t file, const ktm_h5_layout *layout, table *made) {
  *made = (table){.columns = (hsize_t)layout->count, .size = sizeof(double)};
  made->dataset =
      create(file, layout->name, H5T_IEEE_F64LE, 2, (hsize_t[]){0, made->columns}, true);
  return name_columns(made->dataset, layout);
}

/* Readers find columns by name, so no weight may have that of another column. */
static bool start_events(hid_t file, const ktm_name_list *weights, table *events) {
  ktm_name_list columns = {0};
  bool done = true;
  for (int i = 0; i < EVENT_COLUMNS; i++)
    done &= ktm_name_list_add(&columns, ktm_h5_events.columns[i]);
  for (int i = 0; i < weights->count; i++)
    done &= ktm_name_list_add(&columns, i == 0 ? "NOMINAL" : weights->item[i]);
  done = done && ktm_name_list_make_unique(&columns) &&
         start_table(file,
                     &(ktm_h5_layout){ktm_h5_events.name, (const char *const *)columns.item,
                                      .count = columns.count},
                     events);
  ktm_name_list_free(&columns);
  return done;
}

static bool start_tables(hid_t file, const ktm_name_list *weights, tables *all) {
  all->partons = (table){.columns = 1, .size = 1};
  all->partons.dataset = create(file, KTM_H5_PARTONS, H5T_STD_U8LE, 1, (hsize_t[]){0}, true);
  return start_events(file, weights, &all->events) &&
         start_table(file, &ktm_h5_particles, &all->particles);
}

/* Of the first waiting rows. The library's own filters are far slower. */
static bool write_chunk(tables *all, const table *t, size_t rows) {
  const size_t used = rows * t->columns, plane_bytes = chunk_rows(t->columns) * t->columns;
  uint8_t *planes = ktm_buffer_reserve(&all->planes, plane_bytes * t->size);
  if (!planes) return false;
  ktm_shuffle(t->waiting.data, used, t->size, planes, plane_bytes);
  all->packed.size = 0;
  ktm_pack_chunk((ktm_chunk){planes, t->size, plane_bytes, used}, &all->packed);
  return !all->packed.failed &&
         H5Dset_extent(t->dataset, (hsize_t[]){t->rows + rows, t->columns}) >= 0 &&
         H5Dwrite_chunk(t->dataset, H5P_DEFAULT, 0, (hsize_t[]){t->rows, 0}, all->packed.size,
                        all->packed.data) >= 0;
}

/* Writes the waiting rows that fill chunks, and at the end the others too. */
static bool flush(tables *all, table *t, bool is_end) {
  const size_t row_bytes = t->columns * t->size, chunk_bytes = chunk_rows(t->columns) * row_bytes;
  ktm_buffer *waiting = &t->waiting;
  while (!waiting->failed && waiting->size >= (is_end ? 1 : chunk_bytes)) {
    const size_t bytes = waiting->size < chunk_bytes ? waiting->size : chunk_bytes;
    const size_t count = bytes / row_bytes;
    if (!write_chunk(all, t, count)) return false;
    t->rows += count;
    waiting->size -= bytes;
    memmove(waiting->data, waiting->data + bytes, waiting->size);
  }
  return !waiting->failed;
}

static bool flush_all(tables *all, bool is_end) {
  return flush(all, &all->events, is_end) && flush(all, &all->particles, is_end) &&
         flush(all, &all->partons, is_end);
}

static bool move_bytes(FILE *spool, size_t bytes, ktm_buffer *to) {
  void *end = ktm_buffer_reserve(to, bytes);
  if (!end || fread(end, 1, bytes, spool) != bytes) return false;
  to->size += bytes;
  return true;
}

static bool copy_events(FILE *spool, int weights, tables *all) {
  for (ktm_h5_spooled event; fread(&event, sizeof event, 1, spool) == 1;) {
    double particles = event.row.particles;
    if (!(particles >= 0 && particles <= KTM_MAX_PARTICLES) ||
        !(event.partons >= 0 && event.partons <= KTM_MAX_PARTONS))
      return false;
    event.row.start = all->particle_rows;
    all->particle_rows += particles;
    all->most_particles = fmax(all->most_particles, particles);
    ktm_buffer_append(&all->partons.waiting, &(uint8_t){(uint8_t)event.partons}, 1);
    ktm_buffer_append(&all->events.waiting, &event.row, sizeof event.row);
    if (!move_bytes(spool, (size_t)weights * sizeof(double), &all->events.waiting) ||
        !move_bytes(spool, (size_t)particles * sizeof(ktm_h5_particle), &all->particles.waiting))
      return false;
    if (!flush_all(all, false)) return false;
  }
  /* Sherpa and Pythia fetch most_particles rows for each event. The surplus takes no space. */
  hsize_t shape[] = {0, all->particles.columns};
  if (ferror(spool) || !flush_all(all, true)) return false;
  shape[0] = all->events.rows * (hsize_t)all->most_particles;
  return H5Dset_extent(all->particles.dataset, shape) >= 0;
}

static bool write_run(hid_t file, const ktm_sample *sample, double most_particles) {
  const ktm_sample_info *info = &sample->info;
  /* Version 2.0.0 would mean a unit weight in 1/GeV^2. */
  const int version[] = {2, 0, 1};
  const ktm_h5_init init = {.beam = {sample->beams.id[0], sample->beams.id[1]},
                            .energy = {sample->beams.energy[0], sample->beams.energy[1]},
                            .strategy = -4,
                            .processes = 1};
  const ktm_h5_process process = {1,
                                  most_particles,
                                  -1,
                                  info->normalisation.pb,
                                  info->normalisation.error_pb,
                                  info->unit_weight};
  const hsize_t init_shape[] = {KTM_H5_COLUMNS(init)},
                process_shape[] = {1, KTM_H5_COLUMNS(process)};
  hid_t versions = create(file, "version", H5T_STD_I32LE, 1, (hsize_t[]){3}, false);
  hid_t inits = create(file, ktm_h5_inits.name, H5T_IEEE_F64LE, 1, init_shape, false);
  hid_t processes = create(file, ktm_h5_processes.name, H5T_IEEE_F64LE, 2, process_shape, false);
  return write_all(versions, H5T_NATIVE_INT, version) &&
         write_all(inits, H5T_NATIVE_DOUBLE, &init) &&
         write_all(processes, H5T_NATIVE_DOUBLE, &process) && name_columns(inits, &ktm_h5_inits) &&
         name_columns(processes, &ktm_h5_processes);
}

static bool write_metadata(hid_t file, const char *const *metadata) {
  hid_t type = ktm_hdf5_text_type();
  bool done = true;
  for (int i = 0; i < KTM_METADATA_BLOCKS; i++)
    if (*metadata[i])
      done &=
          write_all(create(file, ktm_metadata_names[i], type, 0, NULL, false), type, &metadata[i]);
  H5Tclose(type);
  return done;
}

bool ktm_hdf5_write(const char *spool, const ktm_sample *sample, const char *const *metadata,
                    const char *path) {
  FILE *rows = fopen(spool, "rbe");
  if (!rows) return false;
  tables all = {0};
  ktm_hdf5_session session = ktm_hdf5_enter();
  hid_t file = ktm_hdf5_open(path, true);
  if (file >= 0) errno = 0;
  bool done = file >= 0 && start_tables(file, &sample->weights, &all) &&
              copy_events(rows, sample->weights.count, &all) &&
              write_run(file, sample, all.most_particles) &&
              (!ktm_sample_is_ours(sample) || write_metadata(file, metadata));
  /* A close that cannot write corrupts the library's state. So a file that failed stays open, and
   * only gives its space back. */
  done = done && H5Fflush(file, H5F_SCOPE_LOCAL) >= 0 && H5Fclose(file) >= 0;
  int cause = errno;
  if (!done && truncate(path, 0) != 0) cause = errno;
  ktm_hdf5_leave(session);
  fclose(rows);
  ktm_buffer_free(&all.events.waiting);
  ktm_buffer_free(&all.particles.waiting);
  ktm_buffer_free(&all.partons.waiting);
  ktm_buffer_free(&all.planes);
  ktm_buffer_free(&all.packed);
  errno = cause;
  return done;
}
