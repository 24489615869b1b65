#include "host/io/hdf5/layout.h"

static const char *const event_columns[KTM_H5_COLUMNS(ktm_h5_event)] = {
    "pid", "nparticles", "start", "trials", "scale", "fscale", "rscale", "aqed", "aqcd"};
static const char *const particle_columns[KTM_H5_COLUMNS(ktm_h5_particle)] = {
    "id", "status", "mother1", "mother2", "color1",   "color2", "px",
    "py", "pz",     "e",       "m",       "lifetime", "spin"};
static const char *const init_columns[KTM_H5_COLUMNS(ktm_h5_init)] = {
    "beamA",     "beamB",   "energyA", "energyB",           "PDFgroupA",
    "PDFgroupB", "PDFsetA", "PDFsetB", "weightingStrategy", "numProcesses"};
static const char *const process_columns[KTM_H5_COLUMNS(ktm_h5_process)] = {
    "procId", "npLO", "npNLO", "xSection", "error", "unitWeight"};

#define COLUMN_OF(row, member) (offsetof(row, member) / sizeof(double))

const ktm_h5_layout ktm_h5_events = {"events", event_columns, KTM_H5_COLUMNS(ktm_h5_event),
                                     KTM_H5_COLUMNS(ktm_h5_event)};
const ktm_h5_layout ktm_h5_particles = {"particles", particle_columns,
                                        KTM_H5_COLUMNS(ktm_h5_particle),
                                        COLUMN_OF(ktm_h5_particle, lifetime)};
const ktm_h5_layout ktm_h5_inits = {"init", init_columns, KTM_H5_COLUMNS(ktm_h5_init),
                                    COLUMN_OF(ktm_h5_init, processes)};
const ktm_h5_layout ktm_h5_processes = {"procInfo", process_columns, KTM_H5_COLUMNS(ktm_h5_process),
                                        COLUMN_OF(ktm_h5_process, unit_weight)};
