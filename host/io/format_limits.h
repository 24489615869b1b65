/* What of a record a format cannot hold. docs/formats.md has the table. */
#ifndef KTM_HOST_IO_FORMAT_LIMITS_H
#define KTM_HOST_IO_FORMAT_LIMITS_H

#include "host/io/format.h"

/* Set the first three, and zero the rest. */
typedef struct {
  const char *path;
  ktm_monitor monitor;
  enum {
    KTM_HOLDS_GRAPH,       /* HepMC3, and HDF5 of hadrons */
    KTM_HOLDS_LES_HOUCHES, /* as text or as HDF5 */
    KTM_HOLDS_FINAL_STATE  /* Les Houches of hadrons, which drops the rest by design */
  } holds;
  unsigned warned;
  uint64_t events;
  bool events_state_cross_section;
  ktm_buffer scratch;
} ktm_format_limits;

/* Each warns of what will be lost, once for each kind. An event that cannot be written at all is
 * KTM_BAD_INPUT. */
void ktm_limits_check_run(ktm_format_limits *limits, const ktm_run_info *run, bool holds_tools);
ktm_status ktm_limits_check_record(ktm_format_limits *limits, const ktm_event_record *record,
                                   ktm_error *error);

#endif
