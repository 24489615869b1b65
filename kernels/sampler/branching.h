/* One 2 -> 3 step of the sampler's cascade, in units of the total energy.
 *
 * An emitter and a recoiler of squared mass s become emitter, new parton and recoiler, with
 * y = s(emitter, new) / s and w = s(new, recoiler) / s. The step's scale is s y w for a gluon and
 * s y sqrt(w) for g -> q qbar, as in the sector shower of Brooks, Preuss and Skands
 * (arXiv:2003.00702). Of two neighbours, a gluon's emitter is the one with the smaller invariant.
 */
#ifndef KTM_KERNELS_SAMPLER_BRANCHING_H
#define KTM_KERNELS_SAMPLER_BRANCHING_H

#include "kernels/vectors.h"

typedef struct {
  ktm_real value, jacobian;
} ktm_mapped;

/* Maps (0, 1) to a scale up to `highest`: flat in the scale below `pivot`, and flat in its
 * logarithm above. The Jacobian is that of the logarithm. */
KTM_KERNEL ktm_mapped map_scale(ktm_real x, ktm_real pivot, ktm_real highest) {
  const ktm_scalar below = KTM_C(6.0 / 16);
  ktm_real slope = lane_max(lane_log(highest / pivot), lane_of(KTM_C(0.1))) * (1 / (1 - below));
  ktm_mapped scale = {pivot *
                          lane_select(x < below, x * (1 / below), lane_exp(slope * (x - below))),
                      lane_select(x < below, 1 / x, slope)};
  return scale;
}

/* The largest scale / s: 2 / sqrt(27) for a quark, rounded up, and 1 / 4 for a gluon. */
KTM_KERNEL ktm_real largest_fraction(ktm_mask splits) {
  return lane_select(splits, lane_of(KTM_C(0.385)), lane_of(KTM_C(0.25)));
}

/* The range of ln w for a gluon at scale / s = `fraction`: from y = w up to a series that bounds
 * the edge y + w = 1 from above. */
KTM_KERNEL ktm_real gluon_range(ktm_real fraction, ktm_real log_fraction) {
  return -fraction * (1 + KTM_C(1.5) * fraction) - log_fraction * KTM_C(0.5);
}

typedef struct {
  ktm_real y, w;
  ktm_real jacobian; /* dy dw over d(ln scale) dx */
} ktm_invariants;

/* From scale / s and a number x in (0, 1). Physical only where y + w < 1. */
KTM_KERNEL ktm_invariants map_invariants(ktm_mask splits, ktm_real fraction, ktm_real log_fraction,
                                         ktm_real x) {
  ktm_real range = gluon_range(fraction, log_fraction);
  ktm_real w = lane_select(splits, square(x), lane_exp(log_fraction * KTM_C(0.5) + range * x));
  ktm_invariants invariants = {fraction / lane_select(splits, x, w), w,
                               fraction * lane_select(splits, lane_of(2), range)};
  return invariants;
}

/* s |M(n + 1)|^2 / (g^2 |M(n)|^2) at large Nc, but for the change in the emitter's other pole. With
 * that, it is exact in the soft and collinear limits after the average over spins. It only guides
 * the first acceptance step. `mass2` is that of a new quark, over s. */
KTM_KERNEL ktm_real antenna_function(ktm_mask splits, ktm_mask emitter_is_gluon,
                                     ktm_mask recoiler_is_gluon, ktm_real y, ktm_real w,
                                     ktm_real mass2) {
  const ktm_real kept2 = square(1 - w), recoil = 1 - y;
  ktm_real emission =
      square(recoil) + lane_select(emitter_is_gluon, square(kept2) + square(square(w)), kept2);
  ktm_real emission_poles = y * w * lane_select(recoiler_is_gluon, recoil, lane_of(1));
  return lane_select(splits, square(recoil - w) + square(w) + y, KTM_C(KTM_CA) * emission) /
         lane_select(splits, y + 2 * mass2, emission_poles);
}

/* The dipole map of Catani and Seymour (hep-ph/9605323, section 5.1.1), inverted. It is exact, with
 * dPhi(n + 1) = dPhi(n) s / (16 pi^2) dy dw dphi / (2 pi). Returns the new parton. */
KTM_KERNEL ktm_vec4 branch_momenta(ktm_vec4 *emitter, ktm_vec4 *recoiler, ktm_real s, ktm_real y,
                                   ktm_real w, ktm_real turns) {
  ktm_vec3 u, v;
  ktm_real sine, cosine, z = w / (1 - y);
  complete_frame(scale3(1 / emitter->e, emitter->p), &u, &v);
  lane_sincos_turns(turns, &sine, &cosine);
  ktm_real kt = lane_sqrt(z * (1 - z) * y * s);
  ktm_vec3 across = add3(scale3(kt * cosine, u), scale3(kt * sine, v));
  /* A multiple of the emitter makes `across` transverse to the recoiler too. */
  ktm_vec4 made =
      add4(scale4(z + 2 * dot3(across, recoiler->p) / s, *emitter), scale4((1 - z) * y, *recoiler));
  made.p = add3(made.p, across);
  *emitter = sub4(add4(*emitter, scale4(y, *recoiler)), made);
  *recoiler = scale4(1 - y, *recoiler);
  return made;
}

#endif
