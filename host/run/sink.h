/* Where events go: files, histograms and callbacks, behind one interface. Workers turn events into
 * parts side by side. Parts are then appended in the order of their events, one at a time. */
#ifndef KTM_HOST_RUN_SINK_H
#define KTM_HOST_RUN_SINK_H

#include "host/base/buffer.h"
#include "ktmerge/generator.h"

typedef struct ktm_sink ktm_sink;

typedef struct {
  /* Any thread. *part is NULL or an earlier part of this sink, whose memory is used again. */
  ktm_status (*prepare)(const ktm_sink *sink, const ktm_event *events, size_t count, void **part,
                        ktm_error *error);
  ktm_status (*append)(ktm_sink *sink, const void *part, ktm_error *error);
  void (*free_part)(void *part);
  /* Makes all that was appended durable, and adds to `state` what reopening here needs. */
  ktm_status (*save)(ktm_sink *sink, ktm_buffer *state, ktm_error *error);
  /* Leaves a valid, closed result. */
  ktm_status (*finish)(ktm_sink *sink, const ktm_summary *summary, ktm_error *error);
  void (*free)(ktm_sink *sink);
} ktm_sink_methods;

/* The first member of each kind of sink. */
struct ktm_sink {
  const ktm_sink_methods *methods;
};

#endif
