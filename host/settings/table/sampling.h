/* Settings of the matrix-element sample and of the machinery that makes it. */
#ifndef KTM_HOST_SETTINGS_TABLE_SAMPLING_H
#define KTM_HOST_SETTINGS_TABLE_SAMPLING_H

#include "ktmerge/event.h"

#include <stdbool.h>

typedef enum { KTM_BACKEND_AUTO, KTM_BACKEND_CPU, KTM_BACKEND_CUDA } ktm_backend_choice;
typedef enum { KTM_PRECISION_DOUBLE, KTM_PRECISION_MIXED } ktm_precision;

static inline const char *ktm_precision_name(int precision) {
  return precision == KTM_PRECISION_MIXED ? "mixed" : "double";
}

typedef struct {
  double y_ini, merging_scale; /* the user gives one; ktm_settings_resolve derives the other */
  int min_partons, max_partons;
  uint64_t seed;
  bool weighted;
  const char *enhance;
  double fixed_alpha_s;       /* 0: the command's default */
  double rel_error;           /* of each row of xsec */
  double normalisation_error; /* 0: the default, within a budget of work */
  const char *warm_up;        /* its file; empty: none */
  int threads;                /* 0 until resolved: the cores that this process may use */
  int processes;              /* 0, or it replaces `threads` */
  int other_local_ranks;      /* no setting: ktm_run counts those that share this machine */
  int backend;                /* ktm_backend_choice */
  const char *devices;
  int isa;       /* ktm_isa */
  int precision; /* ktm_precision */
} ktm_sampling_settings;

#endif
