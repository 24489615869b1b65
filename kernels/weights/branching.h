/* The shower's branching probabilities. The shower draws from them, and the matched scheme
 * integrates them.
 *
 * A parton of energy E splits into two with energy shares z and 1 - z, at the opening angle
 * angle2 = 2 (1 - cos theta) in the rest frame of the event. With x the smaller share, a channel
 * has the probability
 *
 *     alpha_s(kT) / (2 pi) density d ln x d ln angle2.
 *
 * Masses enter in the quasi-collinear limit (Catani, Dittmaier and Trocsanyi, hep-ph/0011222).
 * There are no spin correlations. */
#ifndef KTM_KERNELS_WEIGHTS_BRANCHING_H
#define KTM_KERNELS_WEIGHTS_BRANCHING_H

#include "kernels/math/lanes.h"
#include "kernels/weights/fitted_constants.h"

#define KTM_WIDEST_ANGLE2 4

/* The first channel of either kind of parton emits a gluon and keeps most of the energy. */
enum { KTM_SOFT_GLUON, KTM_HARD_GLUON };
enum { KTM_LIGHT_PAIR = 1, KTM_CHARM_PAIR, KTM_BOTTOM_PAIR, KTM_SPLITTING_CHANNELS };

/* What a parton can do at one x and angle. */
typedef struct {
  ktm_real kt; /* Durham's */
  ktm_real density[KTM_SPLITTING_CHANNELS];
} ktm_splitting;

/* Of two massless partons together. Either share gives the same. */
KTM_KERNEL ktm_real pair_velocity(ktm_real share, ktm_real angle2) {
  return lane_sqrt(lane_max(1 - share * (1 - share) * angle2, lane_of(KTM_C(1e-12))));
}

/* The factor by which a jet's energy grows when it gains mass and recoils against a massless one.
 */
KTM_KERNEL ktm_real recoil_gain(ktm_real velocity) {
  return 2 / (1 + velocity);
}

/* The angle2 at which a new gluon starts to radiate. Its two colour dipoles, less the one that they
 * replace, emit as many soft gluons as a cone of angle2 cos^2(half its angle to the parent). */
KTM_KERNEL ktm_real gluon_cone(ktm_real share, ktm_real angle2) {
  ktm_real cosine = (1 - KTM_C(0.5) * (1 - share) * angle2) / pair_velocity(share, angle2);
  return KTM_C(KTM_GLUON_CONE_FACTOR / 2) * angle2 * lane_max(1 + cosine, lane_of(KTM_C(1e-6)));
}

typedef struct {
  ktm_real kept, emitted;
} ktm_daughter_angles;

/* Where the daughters of a branching start, when the parent had come down to `reached`. A node of
 * the clustering tree may lie at a wider angle than that. `share` is the emitted one's. */
KTM_KERNEL ktm_daughter_angles daughter_angles(ktm_mask emits_gluon, ktm_real reached,
                                               ktm_real share, ktm_real angle2) {
  ktm_daughter_angles starts = {lane_select(emits_gluon, lane_min(reached, angle2), angle2),
                                lane_select(emits_gluon, gluon_cone(share, angle2), angle2)};
  return starts;
}

/* Massive over massless Q -> Q g, for a quark that keeps the share z of the energy. It needs the
 * energy for its mass. */
KTM_KERNEL ktm_real dead_cone(ktm_real mass, ktm_real energy, ktm_real z, ktm_real angle2) {
  ktm_real mass2 = square(mass), inside = mass2 / (mass2 + square(z * energy) * angle2);
  return lane_keep(z * energy > mass, (1 - inside) * (1 - 2 * z * inside / (1 + z * z)));
}

/* Massive over massless g -> Q Qbar. Each quark needs the energy for its mass. */
KTM_KERNEL ktm_real pair_suppression(ktm_real mass, ktm_real energy, ktm_real z, ktm_real angle2) {
  ktm_real shares = z * (1 - z), pt2 = square(shares * energy) * angle2;
  ktm_real open = pt2 / (pt2 + square(mass));
  return lane_keep(lane_min(z, 1 - z) * energy > mass,
                   open * (1 - 2 * shares * open) / (1 - 2 * shares));
}

/* q -> q g for each d z d ln angle2: the whole matrix element (x1^2 + x2^2) / (1 - x1) (1 - x2) of
 * e+e- -> q qbar g, in the half x1 < x2 that Durham gives to this quark. Here x1 = gain z and
 * x2 = gain velocity. At small angles it is CF (1 + z^2) / (1 - z). */
KTM_KERNEL ktm_real quark_kernel(ktm_real z, ktm_real gluon_share, ktm_real angle2,
                                 ktm_real velocity) {
  ktm_real gain = recoil_gain(velocity);
  ktm_real value = KTM_C(KTM_CF) * square(gain) * (square(z) + square(velocity)) /
                   (velocity * gluon_share * (1 - KTM_C(0.25) * z * angle2 * gain));
  return lane_keep(z * angle2 < 1 + z, value);
}

KTM_KERNEL ktm_real quark_kt(ktm_real energy, ktm_real x, ktm_real angle2) {
  return x * energy * lane_sqrt(angle2) * recoil_gain(pair_velocity(x, angle2));
}

KTM_KERNEL ktm_splitting quark_splitting(ktm_real mass, ktm_real energy, ktm_real x,
                                         ktm_real angle2) {
  ktm_real velocity = pair_velocity(x, angle2), zero = lane_of(0);
  ktm_splitting splitting = {quark_kt(energy, x, angle2), {zero, zero, zero, zero}};
  KTM_UNROLL
  for (int channel = KTM_SOFT_GLUON; channel <= KTM_HARD_GLUON; channel++) {
    ktm_real z = channel == KTM_SOFT_GLUON ? 1 - x : x;
    ktm_real kernel = quark_kernel(z, channel == KTM_SOFT_GLUON ? x : 1 - x, angle2, velocity);
    splitting.density[channel] = x * kernel * dead_cone(mass, energy, z, angle2);
  }
  return splitting;
}

/* mass[] is indexed by PDG code. Each density covers both z = x and z = 1 - x. */
KTM_KERNEL ktm_splitting gluon_splitting(const ktm_constant *mass, ktm_real energy, ktm_real x,
                                         ktm_real angle2) {
  ktm_real shares = x * (1 - x), pair = KTM_C(2 * KTM_TR) * x * (1 - 2 * shares);
  ktm_splitting splitting;
  splitting.kt = x * energy * lane_sqrt(angle2);
  splitting.density[KTM_SOFT_GLUON] = KTM_C(2 * KTM_CA) * square(1 - shares) / (1 - x);
  splitting.density[KTM_LIGHT_PAIR] = (KTM_CHARM - 1) * pair;
  KTM_UNROLL
  for (int heavy = 0; heavy < 2; heavy++) {
    ktm_real m = lane_constant(mass[KTM_CHARM + heavy]);
    splitting.density[KTM_CHARM_PAIR + heavy] = pair * pair_suppression(m, energy, x, angle2);
  }
  return splitting;
}

/* Bounds on the sum of the densities, at this angle and all smaller ones. Both are reached at
 * x = 1/2, the quark's at angle2 = 3. */
#define KTM_GLUON_DENSITY_BOUND 8.001
KTM_KERNEL ktm_real quark_density_bound(ktm_real angle2) {
  return KTM_C(2.501 * KTM_CF) / (1 - KTM_C(0.217) * lane_min(angle2, lane_of(3)));
}

#endif
