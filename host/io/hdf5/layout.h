/* The tables of LHEH5, all of doubles, and the spool from which they are made. */
#ifndef KTM_HOST_IO_HDF5_LAYOUT_H
#define KTM_HOST_IO_HDF5_LAYOUT_H

#include "host/io/metadata.h"

/* A row of "events", which one column for each weight follows. */
typedef struct {
  double process, particles, start, trials, scale, factorisation_scale, renormalisation_scale,
      alpha, alpha_s;
} ktm_h5_event;

/* A row of "particles". */
typedef struct {
  double id, status, mothers[2], colour, anticolour, px, py, pz, e, mass, lifetime, spin;
} ktm_h5_particle;

/* "init". */
typedef struct {
  double beam[2], energy[2], pdf_group[2], pdf_set[2], strategy, processes;
} ktm_h5_init;

/* A row of "procInfo". */
typedef struct {
  double process, most_particles, most_particles_nlo, pb, error_pb, unit_weight;
} ktm_h5_process;

#define KTM_H5_COLUMNS(row) (sizeof(row) / sizeof(double))

/* A dataset's name, and those of its columns. A reader can do with the first `needed`. */
typedef struct {
  const char *name;
  const char *const *columns;
  int count, needed;
} ktm_h5_layout;

extern const ktm_h5_layout ktm_h5_events, ktm_h5_particles, ktm_h5_inits, ktm_h5_processes;

/* Ours alone: the number of hard partons of each event. */
#define KTM_H5_PARTONS "ktmerge_partons"

/* In the spool an event is this, its weights, and its particle rows. */
typedef struct {
  double partons;
  ktm_h5_event row;
} ktm_h5_spooled;

/* Makes the file `path` from a spool. `metadata` is indexed by ktm_metadata_block. On failure errno
 * holds the cause, or 0. */
bool ktm_hdf5_write(const char *spool, const ktm_sample *sample, const char *const *metadata,
                    const char *path);

#endif
