/* The vetoed, angular-ordered parton shower. docs/shower.md describes the method. */
#ifndef KTM_HOST_SHOWER_SHOWER_H
#define KTM_HOST_SHOWER_SHOWER_H

#include "host/base/momentum_tile.h"
#include "host/merging/shower_rules.h"
#include "host/settings/settings.h"
#include "kernels/event/hard_event.h"
#include "kernels/math/stream.h"

/* Immutable, so threads share one. */
typedef struct ktm_shower ktm_shower;
/* One for each thread. */
typedef struct ktm_shower_workspace ktm_shower_workspace;

/* The most events in one call. */
enum { KTM_SHOWER_GROUP = 128 };

/* In the rest frame of the partons, and valid until the workspace's next call. */
typedef struct {
  const ktm_particle *hard;    /* in the hard event's order, with colours and amplitude masses */
  const ktm_particle *partons; /* the final state; `hard` itself when the shower is off */
  int parton_count;
} ktm_showered;

ktm_status ktm_shower_alloc(const ktm_settings *resolved, const ktm_shower_rules *rules,
                            ktm_shower **shower, ktm_error *error);
void ktm_shower_free(ktm_shower *shower);

ktm_status ktm_shower_workspace_alloc(const ktm_shower *shower, ktm_shower_workspace **workspace,
                                      ktm_error *error);
void ktm_shower_workspace_free(ktm_shower_workspace *workspace);

/* Event k draws from item first_item + k of the stream, and does not depend on the other events.
 * An event may stand several times; in a row that is quicker.
 * weight_ratios[k * rules->weight_count + i] is multiplied by the shower's ratio for weight i; it
 * may be NULL. The call fails only for lack of memory. */
ktm_status ktm_shower_events(const ktm_shower *shower, ktm_shower_workspace *workspace,
                             const ktm_hard_event *const *events, size_t count, ktm_stream stream,
                             uint32_t first_item, ktm_showered *out, double *weight_ratios,
                             ktm_error *error);

/* The same in two steps, for a caller who drops most events for their momenta alone. After the
 * first, what `partons` point at is not yet filled in, unless the shower is off. */
ktm_status ktm_shower_momenta(const ktm_shower *shower, ktm_shower_workspace *workspace,
                              const ktm_hard_event *const *events, size_t count, ktm_stream stream,
                              uint32_t first_item, ktm_showered *out, double *weight_ratios,
                              ktm_error *error);
void ktm_shower_fill_event(const ktm_shower *shower, ktm_shower_workspace *workspace, size_t event);
void ktm_shower_fill_all(const ktm_shower *shower, ktm_shower_workspace *workspace);

/* The final momenta of the last call's events, in no particular order; NULL if the shower is off.
 */
const ktm_momentum_tile *ktm_shower_tiles(const ktm_shower *shower,
                                          const ktm_shower_workspace *workspace);

#endif
