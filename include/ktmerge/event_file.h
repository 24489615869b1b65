/* Reading and writing event files: Les Houches, HepMC and HDF5. See docs/formats.md. */
#ifndef KTMERGE_EVENT_FILE_H
#define KTMERGE_EVENT_FILE_H

#include "ktmerge/generator.h"

typedef struct ktm_event_reader ktm_event_reader;
typedef struct ktm_event_writer ktm_event_writer;

/* The first moves along +z. An event's `beam_energy` has the same order. */
typedef struct {
  int32_t id[2];    /* PDG codes; 0 if unknown */
  double energy[2]; /* nominal */
} ktm_beam_pair;

/* The content tells the format and the compression. "-" is stdin. Events hold every weight of the
 * file, the nominal one first, and so may hold more than KTM_MAX_WEIGHTS. The monitor gets warnings
 * up to the end of the file, and may stop the wait for a silent pipe: it is copied, and its context
 * outlives the reader. */
KTM_API ktm_status ktm_event_reader_open_all(const char *path, const ktm_monitor *monitor,
                                             ktm_event_reader **reader, ktm_error *error);
/* The same, but events hold only the info's weights, and only this call uses the monitor. */
KTM_API ktm_status ktm_event_reader_open(const char *path, const ktm_monitor *monitor,
                                         ktm_event_reader **reader, ktm_error *error);
KTM_API void ktm_event_reader_free(ktm_event_reader *reader);

/* In a file of another program `version`, `card` and `backend` are empty, and numbers that it does
 * not state are 0. It names the first KTM_MAX_WEIGHTS weights. */
KTM_API const ktm_sample_info *ktm_event_reader_info(const ktm_event_reader *reader);

/* One distinct name for each weight that the events hold. They last as long as the reader. */
KTM_API const char *const *ktm_event_reader_weight_names(const ktm_event_reader *reader,
                                                         size_t *count);
KTM_API const ktm_beam_pair *ktm_event_reader_beams(const ktm_event_reader *reader);

/* The next events, at most `limit`; none at the end of the file. They stay valid until the next
 * call. `particles` is the final state, in GeV. `nodes` is NULL. `hard` is NULL unless the file is
 * one of our HepMC3 files; `hard_count` is set for all of ours.
 * A damaged or cut-off file first gives its whole events, then KTM_BAD_INPUT with their number. */
KTM_API ktm_status ktm_event_reader_next(ktm_event_reader *reader, size_t limit,
                                         const ktm_event **events, size_t *count, ktm_error *error);

/* At the end of one of our files, the summary that it holds. Otherwise only the number of events
 * read, and the cross section that the file last stated or that its weights give. */
KTM_API void ktm_event_reader_summary(const ktm_event_reader *reader, ktm_summary *summary);
/* Weights are given in the file's own unit. At its end, this factor makes their mean the cross
 * section in pb, as the writers need it. It is 1 for our files, and without a cross section. */
KTM_API double ktm_event_reader_pb_per_weight(const ktm_event_reader *reader);

/* What a ktm_sample_info has no room for. */
typedef struct {
  size_t size;                     /* sizeof(ktm_writer_options) */
  const char *const *weight_names; /* in place of the info's; may be NULL */
  size_t weight_count;
  const ktm_beam_pair *beams; /* NULL: an electron along +z and a positron, at the info's energy */
  uint64_t planned_events;    /* for the header of a stream; 0 if unknown */
} ktm_writer_options;

/* Before any work: KTM_BAD_INPUT, with the cause, if ktm_event_writer_open would refuse the name.
 */
KTM_API ktm_status ktm_event_writer_check(const char *path, int overwrite, ktm_error *error);
/* The name chooses the format. `overwrite` allows replacing a file. The info is copied. */
KTM_API ktm_status ktm_event_writer_open(const char *path, const ktm_sample_info *info,
                                         int overwrite, ktm_event_writer **writer,
                                         ktm_error *error);
KTM_API ktm_status ktm_event_writer_open_with(const char *path, const ktm_sample_info *info,
                                              const ktm_writer_options *options, int overwrite,
                                              ktm_event_writer **writer, ktm_error *error);
/* Each event holds the file's number of weights. `hard` and `nodes` may be NULL. */
KTM_API ktm_status ktm_event_writer_write(ktm_event_writer *writer, const ktm_event *events,
                                          size_t count, ktm_error *error);
/* Closes the file and gives it its name. It stores the summary, or else the info's normalisation,
 * with the number of events that were written. */
KTM_API ktm_status ktm_event_writer_finish(ktm_event_writer *writer, const ktm_summary *summary,
                                           ktm_error *error);
/* Removes the file unless it was finished. */
KTM_API void ktm_event_writer_free(ktm_event_writer *writer);

#endif
