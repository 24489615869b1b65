/* The cross section of another program's file, from what it states and from its weights. */
#ifndef KTM_HOST_IO_FOREIGN_CROSS_SECTION_H
#define KTM_HOST_IO_FOREIGN_CROSS_SECTION_H

#include "ktmerge/status.h"
#include "ktmerge/summary.h"

#include <stdbool.h>

/* Zero-initialise it. */
typedef struct {
  ktm_cross_section stated; /* the last; 0 if none is */
  int processes;
  bool placeholder;   /* the header's cross section is not one */
  bool weights_in_pb; /* by the file's own word */
  /* Of the nominal weights so far. A group of correlated events counts as one. */
  double events, groups, trials, sum, sum_of_squares;
  bool beyond_unit_weights;
} ktm_foreign_cross_section;

/* For <init>, or the like of it: each process, then the weighting strategy, IDWTUP. */
void ktm_foreign_add_process(ktm_foreign_cross_section *file, double pb, double error_pb);
void ktm_foreign_set_strategy(ktm_foreign_cross_section *file, double strategy);
/* For a total that the file states. A placeholder is ignored. */
void ktm_foreign_state_total(ktm_foreign_cross_section *file, ktm_cross_section total);
/* `trials` is 0 for an event that goes on with a group. */
void ktm_foreign_add_event(ktm_foreign_cross_section *file, double weight, double trials);

/* Moves a mean over files towards the latest, which has this share of all events so far. Files of
 * one run share their warm-up, so their errors are taken as fully correlated. */
static inline void ktm_add_to_mean(ktm_cross_section *mean, ktm_cross_section latest,
                                   double share) {
  mean->pb += share * (latest.pb - mean->pb);
  mean->error_pb += share * (latest.error_pb - mean->error_pb);
}

/* Within five standard deviations and 1%. */
bool ktm_cross_sections_agree(ktm_cross_section a, ktm_cross_section b);

ktm_cross_section ktm_foreign_mean_weight(const ktm_foreign_cross_section *file);
/* 0 if it is unknown. */
ktm_cross_section ktm_foreign_total(const ktm_foreign_cross_section *file);
/* The factor that makes the mean weight of the events so far the cross section, or 1. */
double ktm_foreign_pb_per_weight(const ktm_foreign_cross_section *file);
/* At the end of the file. */
void ktm_foreign_warn_of_doubts(const ktm_foreign_cross_section *file, const char *path,
                                const ktm_monitor *monitor);

#endif
