/* What the warm-up measures for one weight, the constant factors that follow, and their errors.
 *
 * The errors are the jackknife's (Quenouille, Biometrika 43 (1956) 353): the candidates fall into
 * groups, and each replica finds the factors again without one group. All weights share the groups,
 * so a ratio of two knows how their factors move together. */
#ifndef KTM_HOST_MERGING_CALIBRATION_H
#define KTM_HOST_MERGING_CALIBRATION_H

#include "host/merging/schemes/scheme.h"

/* It divides the candidates of every job of the warm-up, so the groups are of one size. */
enum { KTM_REPLICAS = 32 };

/* It starts as zero, but for the first member and has_factors. */
typedef struct {
  int born_partons;
  ktm_observed observed, group[KTM_REPLICAS];
  ktm_by_channel uncovered; /* the part of observed.weighted where the driving scheme is zero */
  bool was_invalid;

  /* Once settled. Each replica is given as its ratio to the result of all candidates. */
  bool has_factors; /* otherwise they are all 1 */
  ktm_by_channel factors;
  struct {
    ktm_by_channel factors, weighted;
  } replica[KTM_REPLICAS];
} ktm_calibration;

/* Whether the scheme or the setting `rescale` takes factors from the warm-up. */
bool ktm_needs_calibration(const ktm_scheme_request *request);

/* `ratios` holds each weight over the kernel's. This calibration is for ratios[weight]. */
void ktm_calibration_add(ktm_calibration *calibration, const ktm_hard_event *event,
                         const double *ratios, int weight);
ktm_status ktm_calibration_settle(ktm_calibration *calibration, const ktm_scheme_request *request,
                                  ktm_error *error);

/* The cross section of each channel, factors included and before any cut on jets. */
ktm_by_channel ktm_calibrated_cross_sections(const ktm_calibration *calibration);

/* How much a replica's factors change a sum of event weights, which has these parts. */
double ktm_replica_change(const ktm_calibration *calibration, int replica,
                          const ktm_by_channel *parts);

/* The error of a quantity, from its value in each replica. */
double ktm_jackknife_error(const double values[KTM_REPLICAS]);

#endif
