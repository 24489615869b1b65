/* All that a run needs to go on after a stop. The layout is in docs/large-samples.md. */
#ifndef KTM_HOST_OUTPUT_CHECKPOINT_H
#define KTM_HOST_OUTPUT_CHECKPOINT_H

#include "host/event/manifest.h"
#include "host/io/fields.h"
#include "host/parallel/event_block.h"

/* It points into memory that it does not own, but for its provenance. */
typedef struct {
  const char *identity;   /* the settings that a resumed run must share, one a line */
  ktm_manifest run, file; /* of the events so far, and of those in the current file of a split */
  int state_count;
  ktm_bytes states[KTM_MAX_SINKS];
  ktm_provenance provenance; /* up to the planned end; stored only if several versions share it */
} ktm_checkpoint;

void ktm_checkpoint_encode(const ktm_checkpoint *checkpoint, ktm_buffer *out);
/* `source` names the file in a message. Free the provenance whatever the status. */
ktm_status ktm_checkpoint_decode(ktm_bytes bytes, const char *source, ktm_checkpoint *checkpoint,
                                 ktm_error *error);

/* Replaces the file in one step. */
ktm_status ktm_checkpoint_write(const char *path, const ktm_checkpoint *checkpoint,
                                ktm_error *error);
/* The checkpoint points into `content`, which the caller frees. */
ktm_status ktm_checkpoint_read(const char *path, ktm_buffer *content, ktm_checkpoint *checkpoint,
                               ktm_error *error);

#endif
