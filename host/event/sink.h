/* Where events go: files, histograms and callbacks, behind one interface. Workers turn events into
 * parts side by side. Parts are then appended in the order of their events, one at a time.
 *
 * A part is flat bytes that depend only on its events, the kind of sink and the sample. So it may
 * be appended to another sink of that kind: the next file of a split run, or one on another rank.
 */
#ifndef KTM_HOST_EVENT_SINK_H
#define KTM_HOST_EVENT_SINK_H

#include "host/base/buffer.h"
#include "ktmerge/event_record.h"
#include "ktmerge/generator.h"

typedef struct ktm_sink ktm_sink;

typedef struct {
  /* Any thread. Fills `part`, which comes empty. *scratch is NULL, or what this thread's last call
   * left there: a compressor, say. */
  ktm_status (*prepare)(const ktm_sink *sink, const ktm_event *events, size_t count, void **scratch,
                        ktm_buffer *part, ktm_error *error);
  /* The same for `count` events of a record, from `first` on. It adds to `part`, so a part may be
   * made in steps. It is NULL in a sink that needs only their final state: give that one their
   * views (event_views.h). */
  ktm_status (*prepare_record)(const ktm_sink *sink, const ktm_event_record *record, size_t first,
                               size_t count, void **scratch, ktm_buffer *part, ktm_error *error);
  /* NULL if neither keeps a scratch. */
  void (*free_scratch)(void *scratch);
  /* `part` is aligned as by malloc. */
  ktm_status (*append)(ktm_sink *sink, const void *part, size_t bytes, ktm_error *error);
  /* Makes all that was appended durable, and adds to `state` what reopening here needs. It does not
   * change the bytes of the result. The state still serves after `finish`. */
  ktm_status (*save)(ktm_sink *sink, ktm_buffer *state, ktm_error *error);
  /* Leaves a valid, closed result. A file stores `manifest` for its reader to hand back: one line
   * of letters, digits and spaces, which tells `merge` what the file holds. It may be NULL. */
  ktm_status (*finish)(ktm_sink *sink, const ktm_summary *summary, const char *manifest,
                       ktm_error *error);
  /* An unfinished file stays, under its temporary name, once `save` has been called. */
  void (*free)(ktm_sink *sink);
  /* `prepare` wants its events without the boost of a crossing angle. */
  bool in_collision_frame;
} ktm_sink_methods;

/* The first member of each kind of sink. */
struct ktm_sink {
  const ktm_sink_methods *methods;
};

#endif
