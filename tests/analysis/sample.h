/* Seeded toy events: a few hard directions, each sprayed into particles. */
#ifndef KTM_TESTS_ANALYSIS_SAMPLE_H
#define KTM_TESTS_ANALYSIS_SAMPLE_H

#include "ktmerge/generator.h"

#include <gsl/gsl_rng.h>

enum { TOY_MAX_PARTICLES = 200, TOY_WEIGHTS = 3 };

gsl_rng *seeded_rng(unsigned long seed);

/* From pencil-like to spherical. The momenta do not balance, as charged particles do not. */
void toy_momenta(gsl_rng *rng, size_t count, ktm_momentum *momenta);

typedef struct {
  ktm_sample_info info;
  ktm_event *events;
  ktm_particle *particles;
  double *weights;
  size_t count;
} toy_sample;

/* Pions, two in three of them charged, or else gluons. */
toy_sample toy_sample_of(size_t count, int hadrons, unsigned long seed);
void toy_sample_free(toy_sample *sample);

#endif
