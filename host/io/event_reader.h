/* What the library reads from an event file, beyond the public calls. */
#ifndef KTM_HOST_IO_EVENT_READER_H
#define KTM_HOST_IO_EVENT_READER_H

#include "ktmerge/event_record_io.h"

#include <stdbool.h>

/* Whether the file starts like an event file, as opposed to a card or histograms. It opens only
 * regular files. */
bool ktm_is_event_file(const char *path);

bool ktm_event_reader_is_lhe(const ktm_event_reader *reader);

/* Goes to the end without parsing the events, for the summary and the manifest. */
ktm_status ktm_event_reader_skip_events(ktm_event_reader *reader, ktm_error *error);

/* At the end of the file, what the sink's `finish` was given; otherwise "". */
const char *ktm_event_reader_manifest(const ktm_event_reader *reader);

/* ktm_event_reader_fill for a use that needs only the final state. An event whose graph is faulty
 * comes without one, and with a warning. */
ktm_status ktm_event_reader_fill_leniently(ktm_event_reader *reader, size_t limit,
                                           ktm_event_record *record, size_t *count,
                                           ktm_error *error);

#endif
