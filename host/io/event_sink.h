/* Event files as sinks. The name chooses the format: docs/formats.md.
 *
 * Equal events give equal bytes, as long as they are cut into parts at the same places; plain text
 * and HDF5 do not depend even on that. A sink that is freed before `finish` removes its partial
 * file, unless it was saved or reopened. */
#ifndef KTM_HOST_IO_EVENT_SINK_H
#define KTM_HOST_IO_EVENT_SINK_H

#include "host/event/collision.h"
#include "host/event/sink.h"
#include "host/io/output.h"
#include "ktmerge/event_record_io.h"

typedef struct {
  const char *path;
  const ktm_sample_info *info;       /* copied */
  const ktm_writer_options *options; /* its weights and beams are copied; may be NULL */
  /* Copied; its beams replace the options'. NULL for those, and the default's boson. */
  const ktm_collision *collision;
  /* In place of those three, for records whose numbers keep every bit; may be NULL. */
  const ktm_run_info *run;
  bool without_history; /* it gets no records, whatever the card says */
  ktm_replace replace;
  const ktm_monitor *monitor; /* may end the wait for a FIFO's reader; may be NULL */
  uint64_t planned_events;    /* for the header of a stream; 0 if unknown */
  bool prepare_only;          /* touch no file: the parts go to another sink */
  /* What `save` added, to go on from there, even if the sink finished since; or NULL. */
  const void *state;
  size_t state_bytes;
} ktm_event_sink_request;

/* Such a sink takes records only. Les Houches keeps their final state, and HDF5 is not LHEH5. */
bool ktm_request_is_for_hadrons(const ktm_event_sink_request *request);

/* Where the format's extension starts ("a.b.lhe.gz" gives ".lhe.gz"), or NULL if it has none. */
const char *ktm_event_file_extension(const char *path);
bool ktm_is_hdf5_name(const char *path);

/* As the size in the mark of a finished HDF5 file: go on after its last event. */
#define KTM_WHOLE_HDF5_FILE UINT64_MAX

typedef enum { KTM_LES_HOUCHES_FILE, KTM_HEPMC_FILE, KTM_HDF5_FILE } ktm_event_file_kind;
ktm_status ktm_event_file_kind_of(const char *path, ktm_event_file_kind *kind, ktm_error *error);

/* Before any work: KTM_BAD_INPUT for an unknown format, or a file that exists, is in use or cannot
 * be written. "none" is the caller's business. */
ktm_status ktm_event_sink_check(const char *path, ktm_replace replace, ktm_error *error);

/* A file's header gets the number of events from the summary that `finish` is given. */
ktm_status ktm_event_sink_open(const ktm_event_sink_request *request, ktm_sink **sink,
                               ktm_error *error);

#endif
