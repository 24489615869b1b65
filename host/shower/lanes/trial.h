/* One step of the veto algorithm, for a line in each lane. Single precision is enough: it only
 * picks energy shares and angles, and the momenta are built from them in double precision.
 *
 * The file that includes this one defines the two functions declared first. They are the branching
 * probabilities; everything else is the same for any of them. */
#ifndef KTM_HOST_SHOWER_LANES_TRIAL_H
#define KTM_HOST_SHOWER_LANES_TRIAL_H

#include "host/shower/parameters.h"
#include "kernels/math/random.h"
#include "kernels/weights/branching.h"

typedef struct {
  ktm_real energy, angle2, stop, veto, ceiling, mass;
  ktm_mask quark, internal;
  ktm_word item, draw;
} ktm_lane_line;

typedef struct {
  ktm_real kept_energy, emitted_energy, emitted_start;
} ktm_daughters;

KTM_KERNEL ktm_splitting splitting_of(const ktm_shower *shower, const ktm_lane_line *line,
                                      ktm_real x, ktm_real angle2);
KTM_KERNEL ktm_daughters daughters_of(const ktm_lane_line *line, ktm_real channel, ktm_real x,
                                      ktm_real angle2);

/* The overestimate for the rest of a line's way: a constant density with a one-loop coupling, for
 * x energy angle between the cut-off and the most that the line can reach. */
typedef struct {
  ktm_real density;
  ktm_real log_couplings; /* ln of the ratio of the coupling at the two ends */
  ktm_real mean_step;     /* in ln angle2 */
  ktm_real stop;
} ktm_envelope;

typedef struct {
  ktm_real angle2, x;
  ktm_mask reached;      /* the line got to this angle before its stop */
  ktm_real inverse_rate; /* of the overestimate: coupling times density */
} ktm_trial;

typedef struct {
  ktm_real up_to[KTM_SPLITTING_CHANNELS]; /* to be accepted in this channel or an earlier one */
} ktm_chances;

KTM_KERNEL ktm_envelope envelope_of(const ktm_shower *shower, const ktm_lane_line *line) {
  ktm_real highest = lane_min(line->ceiling, KTM_C(0.5) * line->energy * lane_sqrt(line->angle2));
  ktm_real log_range = lane_log(lane_max(highest * (1 / shower->cutoff), lane_of(KTM_C(1.0001))));
  ktm_envelope envelope;
  envelope.density = lane_select(line->quark, quark_density_bound(line->angle2),
                                 lane_of(KTM_C(KTM_GLUON_DENSITY_BOUND)));
  envelope.log_couplings = lane_log(1 + shower->slope / shower->intercept * log_range);
  envelope.mean_step =
      KTM_C(2 * KTM_PI) * shower->slope / (envelope.density * envelope.log_couplings);
  envelope.stop = lane_max(line->stop, square(2 * shower->cutoff / line->energy));
  return envelope;
}

/* The next trial below the angle `from`, out of the first two random words. */
KTM_KERNEL ktm_trial next_trial(const ktm_shower *shower, const ktm_lane_line *line,
                                const ktm_envelope *envelope, ktm_real from,
                                const ktm_random_words *random) {
  ktm_trial trial;
  trial.angle2 = from * lane_exp(envelope->mean_step * lane_log(lane_uniform(random->word[0])));
  trial.reached = trial.angle2 > envelope->stop;
  trial.angle2 = lane_max(trial.angle2, envelope->stop);
  ktm_real growth = lane_exp(envelope->log_couplings * lane_uniform(random->word[1]));
  ktm_real kt = shower->cutoff * lane_exp(shower->intercept / shower->slope * (growth - 1));
  trial.x = kt / (line->energy * lane_sqrt(trial.angle2));
  trial.inverse_rate = shower->intercept * growth / envelope->density;
  return trial;
}

KTM_KERNEL ktm_splitting trial_splitting(const ktm_shower *shower, const ktm_lane_line *line,
                                         const ktm_trial *trial) {
  return splitting_of(shower, line, lane_min(trial->x, lane_of(KTM_C(0.5))), trial->angle2);
}

KTM_KERNEL ktm_chances chances_of(const ktm_lane_line *line, const ktm_trial *trial,
                                  const ktm_splitting *splitting, ktm_real alpha_s) {
  ktm_chances chances;
  /* The veto: a branching above it is dropped, and the line goes on from its angle. */
  ktm_mask allowed = trial->reached & (trial->x < KTM_C(0.5)) & (splitting->kt < line->ceiling);
  ktm_real norm = alpha_s * trial->inverse_rate, sum = lane_of(0);
  KTM_UNROLL
  for (int channel = 0; channel < KTM_SPLITTING_CHANNELS; channel++) {
    chances.up_to[channel] = sum += lane_keep(allowed, norm * splitting->density[channel]);
    /* Only a soft gluon can be absorbed, or leave the line fit for a node ahead. */
    allowed &= lane_not(line->internal) & (splitting->kt < line->veto);
  }
  return chances;
}

KTM_KERNEL ktm_real total_chance(const ktm_chances *chances) {
  return chances->up_to[KTM_SPLITTING_CHANNELS - 1];
}

#endif
