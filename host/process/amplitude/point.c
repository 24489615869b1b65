#include "host/process/amplitude/point.h"

#include "host/base/error.h"

/* Relative. Momenta that were stored in single precision pass. */
#define TOLERANCE 1e-6

static double mass_of(const ktm_electroweak *ew, int32_t id) {
  return id == KTM_GLUON ? 0 : ew->mass[id < 0 ? -id : id].value;
}

static ktm_status check_ids(int partons, const int32_t *ids, ktm_error *error) {
  int excess[KTM_FLAVOURS + 1] = {0}, gluons = 0;
  for (int i = 0; i < partons; i++) {
    if (ids[i] == KTM_GLUON)
      gluons++;
    else if (ids[i] != 0 && ids[i] >= -KTM_FLAVOURS && ids[i] <= KTM_FLAVOURS)
      excess[ids[i] < 0 ? -ids[i] : ids[i]] += ids[i] < 0 ? -1 : 1;
    else
      return ktm_fail(error, KTM_BAD_INPUT,
                      "parton %d has the id %d: give only the final quarks (1 to 5), antiquarks "
                      "(-1 to -5) and gluons (21)",
                      i + 1, (int)ids[i]);
  }
  if (gluons == partons)
    return ktm_fail(error, KTM_BAD_INPUT, "there is no quark pair for the boson to couple to");
  for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++)
    if (excess[flavour])
      return ktm_fail(error, KTM_BAD_INPUT,
                      "flavour is not conserved: the ids %d and %d must occur equally often",
                      flavour, -flavour);
  return KTM_OK;
}

ktm_status ktm_lay_out_point(const ktm_electroweak *ew, int partons, const int32_t *ids,
                             ktm_point_layout *layout, ktm_error *error) {
  KTM_TRY(check_ids(partons, ids, error));
  *layout = (ktm_point_layout){.permutations = 1};
  unsigned paired = 0;
  for (int i = 0, slot = 1; i < partons; i++) {
    int equal = 1;
    for (int earlier = 0; earlier < i; earlier++)
      equal += ids[earlier] == ids[i];
    layout->permutations *= equal;
    if (ids[i] == KTM_GLUON) layout->order[slot++] = i;
    if (ids[i] == KTM_GLUON || ids[i] < 0) continue;

    int partner = 0;
    while (ids[partner] != -ids[i] || paired >> partner & 1)
      partner++;
    paired |= 1U << partner;
    layout->massive |= mass_of(ew, ids[i]) > 0;
    bool ends_chain = layout->pairs++ == 0;
    layout->order[ends_chain ? partons - 1 : slot++] = partner;
    layout->order[ends_chain ? 0 : slot++] = i;
  }
  return KTM_OK;
}

static double length2(ktm_momentum p) {
  return p.px * p.px + p.py * p.py + p.pz * p.pz;
}

ktm_status ktm_check_point_momenta(const ktm_electroweak *ew, int partons, const int32_t *ids,
                                   const ktm_momentum *momenta, ktm_error *error) {
  ktm_momentum sum = {0};
  for (int i = 0; i < partons; i++) {
    ktm_momentum p = momenta[i];
    double mass = mass_of(ew, ids[i]), mass2 = p.e * p.e - length2(p);
    if (!isfinite(mass2) || p.e <= 0)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "parton %d needs a finite momentum and a positive energy", i + 1);
    if (fabs(mass2 - mass * mass) > TOLERANCE * p.e * p.e)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "parton %d (id %d) is off shell: E^2 - p^2 is %g GeV^2 and should be %g. "
                      "Give E px py pz to 8 digits or more; quarks are massless unless "
                      "massive-quarks names them",
                      i + 1, (int)ids[i], mass2, mass * mass);
    sum = (ktm_momentum){sum.e + p.e, sum.px + p.px, sum.py + p.py, sum.pz + p.pz};
  }
  if (length2(sum) > TOLERANCE * TOLERANCE * sum.e * sum.e)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "the partons are not in their rest frame: their momenta add up to (%g, %g, %g) "
                    "GeV",
                    sum.px, sum.py, sum.pz);
  return KTM_OK;
}
