#include "host/process/ee/born.h"

#include "host/process/electroweak.h"
#include "kernels/process/ee/born.h"

static ktm_born born_of(const ktm_electroweak *ew, double s, int flavour) {
  KTM_ASSERT(s > 0 && flavour >= 1 && flavour <= KTM_FLAVOURS);
  return born_strengths(ew, s, flavour);
}

double ktm_ee_born_pb(const ktm_electroweak *ew, double s, int flavour) {
  return born_pb(born_of(ew, s, flavour), s);
}

double ktm_ee_born_strength(const ktm_electroweak *ew, double s, int flavour) {
  const ktm_born born = born_of(ew, s, flavour);
  return born.forward + born.backward;
}

ktm_born_term ktm_ee_born_term(const ktm_process_settings *settings) {
  const ktm_electroweak ew = ktm_electroweak_of(settings);
  double massless = 0, massive = 0;
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++) {
    const double mass = ktm_quark_mass(settings, flavour);
    if (!(settings->flavours >> flavour & 1) || 2 * mass >= settings->energy) continue;
    const double pb = ktm_ee_born_pb(&ew, square(settings->energy), flavour);
    /* The vector current's dependence on the velocity; the axial one falls faster. */
    const double lacking = mass - ktm_amplitude_mass(settings, flavour);
    const double velocity2 = 1 - square(2 * lacking / settings->energy);
    massless += pb;
    massive += pb * sqrt(velocity2) * (3 - velocity2) / 2;
  }
  const bool is_measured = settings->isr || settings->beam_spread > 0 || settings->massive_quarks;
  return (ktm_born_term){.measured_with =
                             is_measured ? "isr, a beam spread or massive quarks" : NULL,
                         .pb = massless,
                         .mass_factor = massless > 0 ? massive / massless : 1,
                         .first_order = 1};
}

ktm_quark_pair_source ktm_ee_quark_pair_source(const ktm_process_settings *settings) {
  const ktm_electroweak ew = ktm_electroweak_of(settings);
  ktm_quark_pair_source source = {.energy = settings->energy};
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++)
    if (settings->flavours >> flavour & 1)
      source.share[flavour] = ktm_ee_born_strength(&ew, square(settings->energy), flavour);
  return source;
}
