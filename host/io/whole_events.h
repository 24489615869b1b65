/* Where the whole events end in the text that a killed run left. */
#ifndef KTM_HOST_IO_WHOLE_EVENTS_H
#define KTM_HOST_IO_WHOLE_EVENTS_H

#include "ktmerge/status.h"

#include <stdint.h>

/* A place at which a file can be cut and go on. */
typedef struct {
  uint64_t events; /* between the start of the search and here */
  uint64_t size;   /* of the file up to here */
} ktm_cut;

/* The last such place with at most `limit` events after byte `start`, where an event begins. A
 * compressed file can be cut only between its frames. `extension` names the format. */
ktm_status ktm_last_cut_in_text(const char *name, const char *extension, uint64_t start,
                                uint64_t limit, ktm_cut *cut, ktm_error *error);

#endif
