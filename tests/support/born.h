/* Born cross sections in pb from textbook formulas, at the default couplings. */
#ifndef KTM_TESTS_SUPPORT_BORN_H
#define KTM_TESTS_SUPPORT_BORN_H

#include <stdbool.h>

typedef struct {
  int flavour;         /* 0 sums the five */
  double polarisation; /* of the electron */
  bool massive;        /* c and b */
} born_process;

double born(born_process process, double energy);
/* Forward less backward, for massless quarks. */
double born_asymmetry(born_process process, double energy);

/* Both beams radiate, and leave at least `min_energy`. It is good to 1e-5. */
double born_with_radiation(born_process process, double energy, double min_energy);
/* The sum of the beam energies stands for the mass, which is off by spread^2 / 4. */
double born_with_spread(born_process process, double energy, double spread);

#endif
