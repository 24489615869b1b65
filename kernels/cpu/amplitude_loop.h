/* The amplitudes of the host's own points. */
#ifndef KTM_KERNELS_CPU_AMPLITUDE_LOOP_H
#define KTM_KERNELS_CPU_AMPLITUDE_LOOP_H

#include "kernels/cpu/loops.h"
#include "kernels/process/steps.h"

/* One copy serves this loop and that over survivors. */
static __attribute__((noinline)) ktm_amplitude_result
amplitude_of(const ktm_process_parameters *parameters, const ktm_amplitude_plan *plan,
             const ktm_state *state, ktm_real *scratch) {
  return process_amplitude(parameters, plan, state, team_of_one(scratch, 1));
}

/* Spare lanes repeat the last point. */
static void load_state(const ktm_amplitude_point *points, size_t count, int partons,
                       ktm_state *state) {
  state->energy = lane_of(0);
  for (int slot = 0; slot < partons; slot++) {
    ktm_vec4 p = {0};
    ktm_real id = {0};
    KTM_UNROLL
    for (size_t lane = 0; lane < KTM_LANES; lane++) {
      const ktm_amplitude_point *point = &points[lane < count ? lane : count - 1];
      KTM_LANE(p.e, lane) = point->momentum[slot].e;
      KTM_LANE(p.p.x, lane) = point->momentum[slot].px;
      KTM_LANE(p.p.y, lane) = point->momentum[slot].py;
      KTM_LANE(p.p.z, lane) = point->momentum[slot].pz;
      KTM_LANE(id, lane) = point->id[slot];
    }
    state->momentum[slot] = p;
    state->id[slot] = id;
    state->energy += p.e;
  }
}

static void amplitude_loop(const ktm_process_parameters *parameters, const ktm_amplitude_plan *plan,
                           ktm_amplitude_point *points, size_t count, void *scratch) {
  ktm_state state;
  for (size_t first = 0; first < count; first += KTM_LANES) {
    load_state(points + first, count - first, plan->partons, &state);
    ktm_amplitude_result result = amplitude_of(parameters, plan, &state, scratch);
    for (size_t lane = 0; lane < KTM_LANES && first + lane < count; lane++) {
      points[first + lane].squared = KTM_LANE(result.squared, lane);
      points[first + lane].chain_share = KTM_LANE(result.chain_share, lane);
    }
  }
}

#endif
