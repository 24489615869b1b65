/* Two-body decays, compiled for each instruction set. */
#include "host/hadrons/decays/kinematics.h"
#include "host/hadrons/decays/lanes.h"
#include "host/hadrons/lanes/four_vector.h"
#include "kernels/cpu/isa.h"

KTM_KERNEL ktm_real load(const double *values) {
  ktm_real lanes;
  memcpy(&lanes, values, sizeof lanes);
  return lanes;
}

KTM_KERNEL ktm_real load_uniform(const uint64_t *words) {
#if KTM_LANES == 1
  return lane_uniform((uint32_t)*words);
#else
  ktm_word lanes;
  memcpy(&lanes, words, sizeof lanes);
  return lane_uniform(lanes);
#endif
}

KTM_KERNEL ktm_vec4 gather(const ktm_momentum *const *momenta) {
  return GATHER_FOUR(four_of(momenta[lane]));
}

KTM_KERNEL void scatter(ktm_vec4 p, ktm_hadron *const *products, int which) {
  ktm_four momenta[KTM_LANES];
  from_lanes(p, momenta);
  EACH_LANE(lane) four_store(momenta[lane], &products[lane][which].momentum);
}

/* Spare lanes repeat the last split, and so write what it writes. */
KTM_KERNEL void fill_spare_lanes(ktm_splits *splits) {
  for (size_t i = splits->count; i % KTM_LANES != 0; i++) {
    splits->mass[i] = splits->mass[i - 1];
    splits->first_mass[i] = splits->first_mass[i - 1];
    splits->second_mass[i] = splits->second_mass[i - 1];
    splits->cosine[i] = splits->cosine[i - 1];
    splits->azimuth[i] = splits->azimuth[i - 1];
    splits->polar[i] = splits->polar[i - 1];
    splits->mother[i] = splits->mother[i - 1];
    splits->axis[i] = splits->axis[i - 1];
    splits->products[i] = splits->products[i - 1];
  }
}

KTM_KERNEL void split_all(ktm_splits *splits, bool about_axes) {
  fill_spare_lanes(splits);
  /* Two short loops, so that the processor overlaps more of their rounds. */
  ktm_vec3 directions[KTM_MAX_SPLITS / KTM_LANES];
  const size_t count = splits->count;
  for (size_t i = 0; i < count; i += KTM_LANES) {
    const ktm_real turns = load_uniform(&splits->azimuth[i]);
    directions[i / KTM_LANES] =
        about_axes ? direction_about(gather(&splits->axis[i]), gather(&splits->mother[i]),
                                     load(&splits->mass[i]), load(&splits->cosine[i]), turns)
                   : direction_about_z(2 * load_uniform(&splits->polar[i]) - 1, turns);
  }
  for (size_t i = 0; i < count; i += KTM_LANES) {
    const ktm_vec4 mother = gather(&splits->mother[i]);
    const ktm_vec4 first =
        first_product(mother, load(&splits->mass[i]), load(&splits->first_mass[i]),
                      load(&splits->second_mass[i]), directions[i / KTM_LANES]);
    scatter(first, &splits->products[i], 0);
    scatter(sub4(mother, first), &splits->products[i], 1);
  }
  splits->count = 0;
}

static void split(ktm_splits *isotropic, ktm_splits *about_axes) {
  split_all(isotropic, false);
  split_all(about_axes, true);
}

const ktm_splitter KTM_FOR_THIS_ISA(ktm_splitter) = {split};
