/* From Pythia's record to the form that our own hadronizer gives. Copies of particles, and the
 * partons of strings and within decays, are passed over. */
#ifndef KTM_HOST_HADRONS_PYTHIA_ROWS_H
#define KTM_HOST_HADRONS_PYTHIA_ROWS_H

#include "host/hadrons/hadronizer.h"
#include "host/hadrons/pythia/worker.h"

/* Zero-initialise it. */
typedef struct {
  ktm_buffer hadrons, string_of;
  int string_count;
} ktm_pythia_result;

/* `result` comes with the colour singlets of the state's partons as its strings, and gets the
 * hadrons. The rows are changed. */
ktm_status ktm_pythia_take_rows(const ktm_parton_state *state, ktm_pythia_row *rows, int count,
                                ktm_buffer *scratch, ktm_pythia_result *result, ktm_error *error);

#endif
