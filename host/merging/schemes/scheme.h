/* A weighting scheme is one file in this folder and one entry in table.c. */
#ifndef KTM_HOST_MERGING_SCHEMES_SCHEME_H
#define KTM_HOST_MERGING_SCHEMES_SCHEME_H

#include "host/base/error.h"
#include "host/merging/nll_tables.h"
#include "host/merging/shower_rules.h"
#include "host/process/by_channel.h"
#include "host/process/process.h"

typedef struct ktm_scheme ktm_scheme;

/* One weight of a run: a scheme and its variation. */
typedef struct {
  char name[KTM_WEIGHT_NAME_BYTES];
  const ktm_scheme *scheme;
  const ktm_user_scheme *user; /* for ktm_scheme_user */
  const ktm_settings *settings;
  ktm_nll nll;        /* holds the varied coupling, and the factor on its argument */
  double node_factor; /* on every nodal scale */
} ktm_scheme_request;

/* What the warm-up measured for one weight, in pb. */
typedef struct {
  ktm_by_channel tree_level; /* at alpha_s = 1 */
  ktm_by_channel weighted;
  double born_log_energy; /* the Born part of tree_level, times ln(energy / GeV) */
} ktm_observed;

struct ktm_scheme {
  const char *name;
  /* One flat allocation for scheme_weight. */
  ktm_status (*tables)(const ktm_scheme_request *, ktm_weight_tables **, ktm_error *);

  /* The rest is optional. What the scheme asks of the shower: */
  ktm_shower_start start;
  ktm_pair_treatment pairs;
  ktm_colour_choice colour;
  bool shower_cmw, highest_multiplicity;
  /* Turns the weight from the tables into the scheme's own, on the host. Thread-safe. */
  double (*host_weight)(const ktm_scheme_request *, const ktm_hard_event *, double weight);
  /* Constant factors from the warm-up. They start as 1. */
  ktm_status (*settle)(const ktm_scheme_request *, const ktm_observed *, ktm_by_channel *factors,
                       ktm_error *);
};

/* NULL past the last one. */
const ktm_scheme *ktm_scheme_at(int index);
extern const ktm_scheme ktm_scheme_user;

/* The multiplicity that is resolved at its softest node in place of Q1, or 0. */
int ktm_highest_partons(const ktm_scheme_request *request);

/* The paper's weights, for a scheme to use or to alter. */
ktm_nll_table_spec ktm_ckkw_table_spec(const ktm_scheme_request *request);
ktm_status ktm_ckkw_tables(const ktm_scheme_request *request, ktm_weight_tables **tables,
                           ktm_error *error);

#endif
