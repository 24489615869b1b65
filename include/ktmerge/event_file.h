/* Reading and writing event files: Les Houches, HepMC3 and HDF5. See docs/formats.md. */
#ifndef KTMERGE_EVENT_FILE_H
#define KTMERGE_EVENT_FILE_H

#include "ktmerge/generator.h"

typedef struct ktm_event_reader ktm_event_reader;
typedef struct ktm_event_writer ktm_event_writer;

/* The content tells the format and the compression. "-" is stdin. The monitor gets warnings. */
KTM_API ktm_status ktm_event_reader_open(const char *path, const ktm_monitor *monitor,
                                         ktm_event_reader **reader, ktm_error *error);
KTM_API void ktm_event_reader_free(ktm_event_reader *reader);

/* In a file of another program `version`, `card` and `backend` are empty, and numbers that it does
 * not state are 0. */
KTM_API const ktm_sample_info *ktm_event_reader_info(const ktm_event_reader *reader);

/* The next events, at most `limit`; none at the end of the file. They stay valid until the next
 * call. `particles` is the final state, in GeV. `nodes` is NULL. `hard` is NULL unless the file is
 * one of our HepMC3 files; `hard_count` is set for all of ours.
 * A damaged or cut-off file first gives its whole events, then KTM_BAD_INPUT with their number. */
KTM_API ktm_status ktm_event_reader_next(ktm_event_reader *reader, size_t limit,
                                         const ktm_event **events, size_t *count, ktm_error *error);

/* At the end of one of our files, the summary that it holds. Otherwise only the number of events
 * read and the cross section that the file last stated. */
KTM_API void ktm_event_reader_summary(const ktm_event_reader *reader, ktm_summary *summary);

/* Before any work: KTM_BAD_INPUT, with the cause, if ktm_event_writer_open would refuse the name.
 */
KTM_API ktm_status ktm_event_writer_check(const char *path, int overwrite, ktm_error *error);
/* The name chooses the format. `overwrite` allows replacing a file. The info is copied. */
KTM_API ktm_status ktm_event_writer_open(const char *path, const ktm_sample_info *info,
                                         int overwrite, ktm_event_writer **writer,
                                         ktm_error *error);
/* Each event holds the info's number of weights. `hard` and `nodes` may be NULL. */
KTM_API ktm_status ktm_event_writer_write(ktm_event_writer *writer, const ktm_event *events,
                                          size_t count, ktm_error *error);
/* Closes the file and gives it its name. It stores the summary, or else the info's normalisation,
 * with the number of events that were written. */
KTM_API ktm_status ktm_event_writer_finish(ktm_event_writer *writer, const ktm_summary *summary,
                                           ktm_error *error);
/* Removes the file unless it was finished. */
KTM_API void ktm_event_writer_free(ktm_event_writer *writer);

#endif
