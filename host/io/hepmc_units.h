/* The record is in GeV and mm. For an event in other units it also keeps the numbers as they were
 * read, because multiplying by a unit can make two numbers one. */
#ifndef KTM_HOST_IO_HEPMC_UNITS_H
#define KTM_HOST_IO_HEPMC_UNITS_H

#include "host/event/event_record.h"

/* The numbers of an event that have a unit. */
typedef struct {
  const double *momentum[5]; /* px, py, pz, E and the mass of each particle */
  const double *position[4]; /* x, y, z and t of each vertex */
  const double *origin;
} ktm_hepmc_numbers;

/* Converts the event that is being built from these units. */
ktm_status ktm_hepmc_convert_units(ktm_event_record *record, double gev, double mm,
                                   ktm_error *error);
/* In the event's own units; they may lie in `scratch`. False for lack of memory. */
bool ktm_hepmc_numbers_of(const ktm_columns *at, size_t event, ktm_buffer *scratch,
                          ktm_hepmc_numbers *numbers);

#endif
