/* The host side of the process of steps.h, with muon beams. */
#ifndef KTM_TESTS_PROCESS_PHOTON_PROCESS_H
#define KTM_TESTS_PROCESS_PHOTON_PROCESS_H

#include "host/process/process.h"

enum { INITIAL_STATES = 2, POINTS = 4 };

/* At the fractions (point + 1) / POINTS of the energy. */
extern const double luminosity[INITIAL_STATES][POINTS];

extern const ktm_process photon_process;

#endif
