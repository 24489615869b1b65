/* Event records from files and generators, and to files. docs/formats.md tells what each format
 * holds. examples/copy_events.c is a whole program. */
#ifndef KTMERGE_EVENT_RECORD_IO_H
#define KTMERGE_EVENT_RECORD_IO_H

#include "ktmerge/event_file.h"
#include "ktmerge/event_record.h"

/* What a file holds besides its events. Set `size`, and zero what you do not know. */
typedef struct {
  size_t size;                     /* sizeof(ktm_run_info) */
  const char *const *weight_names; /* the nominal one first; NULL: one, named "Default" */
  size_t weight_count;
  ktm_beam_pair beams; /* Les Houches and HDF5 need them */
  ktm_cross_section cross_section;
  /* Les Houches and HDF5 hold weights in pb, so they get them times this, unless it is 0. */
  double pb_per_weight;
  /* Of a sample that ktmerge made, whose files then say so. It has the cross section. */
  const ktm_sample_info *info;

  const char *const *tools; /* three strings for each: name, version and description */
  size_t tool_count;
  const char *const *attributes; /* two strings for each: name and value */
  size_t attribute_count;

  /* How another program's HepMC3 file has its weights, for a copy to have them so too. */
  const char *hepmc_names; /* one a line, in the file's order; "" for none; NULL for no such file */
  size_t hepmc_nominal;    /* the place of the nominal weight */
  int hepmc_unweighted;    /* events state no weight, which counts as 1 */
} ktm_run_info;

/* These fill `run`, whose size is set. Its texts last as long as the source. Another program's file
 * tells its final cross section and pb_per_weight only once all of it is read. */
KTM_API ktm_status ktm_event_reader_run_info(const ktm_event_reader *reader, ktm_run_info *run,
                                             ktm_error *error);
KTM_API ktm_status ktm_generator_run_info(const ktm_generator *generator, ktm_run_info *run,
                                          ktm_error *error);

/* Adds the next events to the record, with every weight: at most `limit`, and none at the end of
 * the file. A fault is reported as by ktm_event_reader_next. Mothers or vertices that do not fit
 * together are one here, while that call only warns of them. */
KTM_API ktm_status ktm_event_reader_fill(ktm_event_reader *reader, size_t limit,
                                         ktm_event_record *record, size_t *count, ktm_error *error);
/* Adds the events of ktm_generator_next, as a run's HepMC3 file holds them: beams, boson, hard
 * partons and final state. */
KTM_API ktm_status ktm_generator_fill(ktm_generator *generator, size_t limit,
                                      ktm_event_record *record, size_t *count, ktm_error *error);

/* A writer for records, which event_file.h finishes and frees. `run` and the monitor are copied.
 * The monitor is warned of whatever the format cannot hold; its context outlives the writer. */
KTM_API ktm_status ktm_event_writer_open_run(const char *path, const ktm_run_info *run,
                                             int overwrite, const ktm_monitor *monitor,
                                             ktm_event_writer **writer, ktm_error *error);
/* Numbers keep every bit. */
KTM_API ktm_status ktm_event_writer_write_record(ktm_event_writer *writer,
                                                 const ktm_event_record *record, ktm_error *error);

#endif
