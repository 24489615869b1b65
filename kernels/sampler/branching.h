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

/* Maps (0, 1) to the logarithm of the scale, in three pieces: a tail below the cut, where the
 * Durham measure can still pass; the ordered range up to the last scale; the unordered rest. The
 * tail ends at 2e-9 of the cut. */
KTM_KERNEL ktm_mapped map_log_scale(ktm_real x, ktm_real cut, ktm_real last, ktm_real limit) {
  ktm_real top = lane_min(lane_max(last, cut + KTM_C(0.4)), limit);
  ktm_real bottom = lane_min(cut, top - KTM_C(0.4));
  ktm_real pole = 1 / (4 * x + KTM_C(0.03));
  ktm_real ordered = (top - bottom) * KTM_C(16.0 / 9);
  ktm_real beyond = (x - KTM_C(13.0 / 16)) * KTM_C(16.0 / 3);
  ktm_mask in_tail = x<KTM_C(0.25), unordered = beyond> 0;
  ktm_mapped scale = {
      lane_select(in_tail, bottom - KTM_C(0.6) * (1 - 4 * x) * pole,
                  lane_select(unordered, top + (limit - top) * square(beyond),
                              bottom + ordered * (x - KTM_C(0.25)))),
      lane_select(in_tail, KTM_C(4 * 0.6 * 1.03) * square(pole),
                  lane_select(unordered, (limit - top) * beyond * KTM_C(32.0 / 3), ordered))};
  return scale;
}

typedef struct {
  ktm_real y, w;
  ktm_real jacobian; /* dy dw over d(ln scale) dx */
} ktm_invariants;

/* From the logarithm of scale / s and a number x in (0, 1). Physical only where y + w < 1. */
KTM_KERNEL ktm_invariants map_invariants(ktm_mask splits, ktm_real log_fraction, ktm_real x) {
  ktm_real fraction = lane_exp(log_fraction);
  /* ln w runs from y = w up to a series that bounds the edge y + w = 1 from above. */
  ktm_real low = log_fraction * KTM_C(0.5), range = -fraction * (1 + KTM_C(1.5) * fraction) - low;
  ktm_real w = lane_select(splits, square(x), lane_exp(low + range * x));
  ktm_invariants invariants = {fraction / lane_select(splits, x, w), w,
                               fraction * lane_select(splits, lane_of(2), range)};
  return invariants;
}

/* What the collinear limit y -> 0 adds to the eikonal term, times y. */
KTM_KERNEL ktm_real collinear_term(ktm_mask gluon, ktm_real w) {
  return lane_select(gluon, 2 * w * (1 / (1 - w) + 1 - w), w);
}

/* s |M(n + 1)|^2 / (g^2 |M(n)|^2) at large Nc, exact in the soft and collinear limits after the
 * average over spins. It only guides the first acceptance step. `mass2` is that of a new quark,
 * over s. */
KTM_KERNEL ktm_real antenna_function(ktm_mask splits, ktm_mask emitter_is_gluon,
                                     ktm_mask recoiler_is_gluon, ktm_real y, ktm_real w,
                                     ktm_real mass2) {
  ktm_real rest = 1 - y - w;
  ktm_real emission =
      2 * rest + w * collinear_term(emitter_is_gluon, w) + y * collinear_term(recoiler_is_gluon, y);
  return lane_select(splits, square(rest) + square(w) + y, KTM_C(KTM_CA) * emission) /
         lane_select(splits, y + 2 * mass2, y * w);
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
