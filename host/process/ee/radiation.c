/* The constants of initial-state radiation, and the table that maps the Z peak. */
#include "host/process/ee/radiation.h"

#include "host/process/ee/born.h"
#include "kernels/process/ee/beams.h"

#include <gsl/gsl_const_num.h>
#include <gsl/gsl_math.h>

static const double electron_mass = 0.51099895e-3;

/* Roughly the cross section for each unit of (l / l_max)^(2 eta). */
static double return_density(const ktm_ee_parameters *ee, double max_loss, double x) {
  const ktm_radiation *radiation = &ee->radiation;
  double loss = max_loss * pow(x, 0.5 / radiation->exponent.value);
  double s = square(ee->energy.value) * exp(-loss), born = 0;
  for (int flavour = 1; flavour <= 2; flavour++)
    born += ktm_ee_born_pb(&ee->electroweak, s, flavour);
  return born * regular_structure_function(radiation, loss);
}

void ktm_tabulate_radiation(ktm_ee_parameters *ee, double highest_energy) {
  KTM_ASSERT(ee->min_energy.value > 0 && ee->min_energy.value < highest_energy);
  ktm_radiation *radiation = &ee->radiation;
  const double energy = ee->energy.value;
  /* Real photons couple with alpha at zero momentum. */
  const double eta = GSL_CONST_NUM_FINE_STRUCTURE / M_PI * (2 * log(energy / electron_mass) - 1);
  const double max_loss = 2 * log(highest_energy / ee->min_energy.value);
  radiation->exponent = ktm_constant_of(eta);
  radiation->soft_norm = ktm_constant_of(exp(eta * (0.75 - M_EULER)) / tgamma(1 + eta));
  radiation->log_max_loss = ktm_constant_of(log(max_loss));
  radiation->volume =
      ktm_constant_of(pow(max_loss, 2 * eta) * pow(0.5, eta) / square(eta) * KTM_RETURN_BINS);

  /* The edges need no precision: the kernel's Jacobian is exact for any. */
  enum { STEPS = 32 * KTM_RETURN_BINS };
  double total = 0, below = 0;
  for (int i = 0; i < STEPS; i++)
    total += return_density(ee, max_loss, (i + 0.5) / STEPS);
  for (int i = 0, edge = 0; i < STEPS; i++) {
    double part = KTM_RETURN_BINS * return_density(ee, max_loss, (i + 0.5) / STEPS) / total;
    for (; edge < KTM_RETURN_BINS && edge < below + part; edge++)
      radiation->edge[edge] = ktm_constant_of((i + (edge - below) / part) / STEPS);
    below += part;
  }
  radiation->edge[KTM_RETURN_BINS] = ktm_constant_of(1);
}
