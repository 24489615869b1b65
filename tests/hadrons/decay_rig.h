/* Single particles through the hadronizer. */
#ifndef KTM_TESTS_HADRONS_DECAY_RIG_H
#define KTM_TESTS_HADRONS_DECAY_RIG_H

#include "host/hadrons/hadronizer.h"
#include "kernels/math/vectors.h"

typedef struct {
  ktm_hadron_model *model;
  ktm_hadron_workspace *workspace;
  ktm_position origin;
  uint32_t item;
} decay_rig;

/* The flags follow --hadronize. */
decay_rig decay_rig_with(const char *flags);
void decay_rig_free(decay_rig *rig);

/* With its nominal mass, and this momentum in a direction that is along no axis. */
ktm_particle particle_with(int32_t id, double momentum);
ktm_particle particle_of_mass(int32_t id, double mass, double momentum);

/* The next event of this one particle, which is its first hadron. */
ktm_hadronized decay_of(decay_rig *rig, ktm_particle particle);
/* NULL if it is stable. */
const ktm_hadron *daughters_in(ktm_hadronized event, int mother);

typedef struct {
  double count, sum, squares;
} running_mean;

void add_to_mean(running_mean *mean, double value);
/* Within four errors, which must be at most `precision`. */
void expect_mean(running_mean mean, double expected, double precision, const char *what);

#endif
