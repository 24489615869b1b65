#include "host/process/ee/point.h"

#include "host/process/ee/beams.h"
#include "kernels/event/cluster.h"
#include "kernels/event/event_state.h"
#include "kernels/process/ee/parameters.h"
#include "ktmerge/schemes.h"

/* Relative. Momenta that were stored in single precision pass. */
#define TOLERANCE 1e-6

static double mass_of(const ktm_process_parameters *parameters, int32_t id) {
  KTM_ASSERT(id == KTM_GLUON || (id >= -KTM_FLAVOURS && id <= KTM_FLAVOURS));
  return id == KTM_GLUON ? 0 : ee_parameters(parameters)->electroweak.mass[id < 0 ? -id : id].value;
}

static ktm_status check_ids(int partons, const int32_t *ids, ktm_error *error) {
  KTM_ASSERT(partons >= 2 && partons <= KTM_MAX_PARTONS);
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

static ktm_status lay_out(const ktm_process_parameters *parameters, int partons, const int32_t *ids,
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
    layout->massive |= mass_of(parameters, ids[i]) > 0;
    bool ends_chain = layout->pairs++ == 0;
    layout->order[ends_chain ? partons - 1 : slot++] = partner;
    layout->order[ends_chain ? 0 : slot++] = i;
  }
  return KTM_OK;
}

static double length2(ktm_momentum p) {
  return p.px * p.px + p.py * p.py + p.pz * p.pz;
}

static ktm_status refuse_momentum(int parton, ktm_error *error) {
  return ktm_fail(error, KTM_BAD_INPUT, "parton %d needs a finite momentum and a positive energy",
                  parton + 1);
}

static ktm_status check_momenta(const ktm_process_parameters *parameters, int partons,
                                const int32_t *ids, const ktm_momentum *momenta, ktm_error *error) {
  ktm_momentum sum = {0};
  for (int i = 0; i < partons; i++) {
    ktm_momentum p = momenta[i];
    double mass = mass_of(parameters, ids[i]), mass2 = p.e * p.e - length2(p);
    if (!isfinite(mass2) || p.e <= 0) return refuse_momentum(i, error);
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

/* It asks for no frame and no mass shell. */
static ktm_status read_point(int partons, const int32_t *ids, const ktm_momentum *momenta,
                             double merging_scale, ktm_hard_event *event, bool *passes_cut,
                             ktm_error *error) {
  KTM_TRY(check_ids(partons, ids, error));
  *event = (ktm_hard_event){.partons = partons};
  for (int i = 0; i < partons; i++) {
    ktm_momentum p = event->momentum[i] = momenta[i];
    if (!(p.e > 0) || !isfinite(p.e * p.e + length2(p))) return refuse_momentum(i, error);
    event->id[i] = (int8_t)ids[i];
    event->energy += p.e;
  }
  ktm_state state = {0};
  load_event(event, 0, &state);
  ktm_tree tree;
  cluster(&state, partons, &tree);
  store_nodes(&tree, partons - 2, 0, merging_scale, event->node);
  if (passes_cut) *passes_cut = is_resolved(&state, partons, square(merging_scale));
  return KTM_OK;
}

static ktm_status check_energy(const ktm_process_settings *settings, double energy,
                               ktm_error *error) {
  const ktm_energy_range range = ktm_ee_energies(settings);
  if (energy > range.lowest * (1 - TOLERANCE) && energy < range.highest * (1 + TOLERANCE))
    return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "its energy is %.9g GeV, and the settings allow %.9g to %.9g: set energy, or isr "
                  "and min-energy for a range",
                  energy, range.lowest, range.highest);
}

static ktm_status cluster_point(const ktm_settings *resolved,
                                const ktm_process_parameters *parameters, int partons,
                                const int32_t *ids, const ktm_momentum *momenta,
                                ktm_hard_event *event, bool *passes_cut, ktm_error *error) {
  KTM_TRY(read_point(partons, ids, momenta, resolved->sampling.merging_scale, event, passes_cut,
                     error));
  KTM_TRY(check_momenta(parameters, partons, ids, momenta, error));
  return check_energy(&resolved->process, event->energy, error);
}

const ktm_point_methods ktm_ee_points = {lay_out, check_momenta, cluster_point};

/* This public function has no settings, so it always means this process. */
ktm_status ktm_cluster(int partons, size_t count, const int32_t *ids, const ktm_momentum *momenta,
                       ktm_node *nodes, ktm_error *error) {
  KTM_TRY(ktm_check_point_partons(partons, 2, KTM_MAX_PARTONS, error));
  if (count > 0 && !(ids && momenta && (nodes || partons == 2)))
    return ktm_fail(error, KTM_BAD_INPUT, "an array is NULL");
  for (size_t k = 0; k < count; k++, ids += partons, momenta += partons) {
    ktm_hard_event event;
    ktm_error cause;
    if (read_point(partons, ids, momenta, 0, &event, NULL, &cause) != KTM_OK)
      return ktm_refuse_point(k, cause.message, error);
    for (int i = 0; i < partons - 2; i++)
      *nodes++ = event.node[i];
  }
  return KTM_OK;
}
