/* The quantities that can be booked, and their standard bins. */
#ifndef KTM_HOST_ANALYSIS_QUANTITIES_H
#define KTM_HOST_ANALYSIS_QUANTITIES_H

#include "ktmerge/observables.h"

#include <stdbool.h>

typedef enum {
  KTM_OF_EVENT,    /* one entry an event */
  KTM_OF_PARTICLE, /* one entry a particle */
  KTM_JET_RATE     /* the share of events with so many jets, at each y_cut */
} ktm_quantity_kind;

typedef enum { KTM_X_P, KTM_LOG_INVERSE_X_P, KTM_PT_IN, KTM_PT_OUT } ktm_particle_quantity;

typedef struct {
  const char *name, *title;
  const char *symbol, *unit; /* of x. The symbol is TeX, with braces around each index */
  ktm_quantity_kind kind;
  int source; /* by kind: an offset in ktm_observables, a ktm_particle_quantity, an algorithm */
  int jets;   /* of a rate */
  bool also_charged; /* the standard set has it for charged particles too */
  bool is_steep;     /* best seen on a logarithmic axis */
  struct {
    int count;
    double first, last;
    bool logarithmic; /* then `first` and `last` are powers of ten */
  } x;
} ktm_quantity;

enum { KTM_MAX_STANDARD_X = 128 };

/* NULL past the last one. */
const ktm_quantity *ktm_quantity_at(int index);
/* NULL for an unknown name. */
const ktm_quantity *ktm_quantity_named(const char *name);
/* Fills quantity->x.count values. */
void ktm_standard_x(const ktm_quantity *quantity, double *x);

/* With TeX between dollar signs. */
typedef struct {
  char x[48], y[96];
} ktm_axis_titles;

ktm_axis_titles ktm_axis_titles_of(const ktm_quantity *quantity);

#endif
