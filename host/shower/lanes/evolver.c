/* The evolution with the full splitting functions, compiled for each instruction set. */
#define KTM_SINGLE 1

#include "host/shower/lanes/evolution.h"
#include "kernels/cpu/isa.h"

KTM_KERNEL ktm_splitting splitting_of(const ktm_shower *shower, const ktm_lane_line *line,
                                      ktm_real x, ktm_real angle2) {
  ktm_splitting quark = quark_splitting(line->mass, line->energy, x, angle2);
  ktm_splitting either = gluon_splitting(shower->mass, line->energy, x, angle2);
  either.kt = lane_select(line->quark, quark.kt, either.kt);
  KTM_UNROLL
  for (int i = 0; i < KTM_SPLITTING_CHANNELS; i++)
    either.density[i] = lane_select(line->quark, quark.density[i], either.density[i]);
  return either;
}

KTM_KERNEL ktm_daughters daughters_of(const ktm_lane_line *line, ktm_real channel, ktm_real x,
                                      ktm_real angle2) {
  ktm_mask hard_gluon = line->quark & (channel == KTM_C(KTM_HARD_GLUON));
  ktm_mask emits_gluon = line->quark | (channel == KTM_C(KTM_SOFT_GLUON));
  ktm_real share = lane_select(hard_gluon, 1 - x, x);
  ktm_daughters daughters = {lane_select(hard_gluon, x, 1 - x) * line->energy, share * line->energy,
                             daughter_angles(emits_gluon, angle2, share, angle2).emitted};
  return daughters;
}

const ktm_evolver KTM_FOR_THIS_ISA(ktm_evolver) = {evolve};
