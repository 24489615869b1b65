/* A job: candidates 0 to count - 1 of one random stream, in one channel. */
#ifndef KTM_KERNELS_PIPELINE_JOB_H
#define KTM_KERNELS_PIPELINE_JOB_H

#include "kernels/math/constant.h"
#include "kernels/math/stream.h"

enum { KTM_MAX_JOB_CANDIDATES = 1 << 24 };

/* All acceptance steps are Russian roulette: a weight w below the threshold T survives with
 * probability w / T and then weighs T. So any thresholds give the exact distribution. */
typedef struct {
  ktm_stream stream;
  ktm_constant screen_threshold; /* pb, on the estimate that needs no amplitude; positive */
  double refine_threshold;       /* pb, on the leading-colour weight; 0 leaves that step out */
  double accept_threshold;       /* pb, on the exact weight; 0 keeps every weighted event */
  uint32_t candidates;
  uint8_t channel;
  uint8_t screen_only; /* stop before any amplitude, and return the survivors */
  uint8_t single;      /* screen in single precision */
} ktm_job;

typedef struct {
  double estimate;   /* pb, enhanced */
  double chance;     /* with which it has survived so far */
  double correction; /* the leading-colour weight over the estimate; 1 until it is refined */
  uint32_t candidate;
} ktm_survivor;

typedef struct {
  uint32_t passed_cut, survivors, accepted;
  uint32_t dropped; /* survivors of the screen that the refinement spared the exact amplitude */
  double weight, weight2; /* of the others, before the last roulette */
} ktm_job_sums;

#endif
