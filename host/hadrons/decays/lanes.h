/* What lanes/decays_*.c offer, once for each instruction set. */
#ifndef KTM_HOST_HADRONS_DECAYS_LANES_H
#define KTM_HOST_HADRONS_DECAYS_LANES_H

#include "host/hadrons/decays/decays.h"
#include "host/hadrons/decays/splits.h"
#include "host/hadrons/draws.h"

/* It empties both lists. The second may use the results of the first. */
typedef struct {
  void (*split)(ktm_splits *isotropic, ktm_splits *about_axes);
} ktm_splitter;

/* The random numbers that every decay needs, for the next few of one event. */
enum { KTM_DECAYS_IN_BLOCK = 16 };
typedef struct {
  double lifetime[KTM_DECAYS_IN_BLOCK]; /* over the mean one */
  uint32_t channel[KTM_DECAYS_IN_BLOCK], azimuth[KTM_DECAYS_IN_BLOCK], polar[KTM_DECAYS_IN_BLOCK];
  uint32_t used, draw;
} ktm_common_draws;

/* The second takes the stream and the item from the draws. */
typedef struct {
  void (*refill)(ktm_draws *);
  void (*refill_common)(const ktm_draws *, ktm_common_draws *);
} ktm_refiller;

/* It decays what is in the workspace's queue, and all that comes of it. */
typedef struct {
  ktm_status (*run)(ktm_decay_workspace *, ktm_string_workspace *, ktm_error *);
} ktm_decayer;

#endif
