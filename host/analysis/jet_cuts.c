#include "host/analysis/jet_cuts.h"

#include "host/analysis/momentum.h"
#include "host/analysis/scratch.h"
#include "host/analysis/selection.h"
#include "host/base/error.h"
#include "host/base/isa.h"
#include "ktmerge/observables.h"

#include <gsl/gsl_statistics_double.h>
#include <sys/param.h>

static bool cuts_single_jets(const ktm_analysis_settings *cuts) {
  return cuts->jet_min_energy > 0 || cuts->jet_max_cos_theta < 1;
}

bool ktm_jet_cuts_active(const ktm_analysis_settings *cuts) {
  return cuts->min_jets > 0 || cuts->max_jets > 0 || cuts_single_jets(cuts);
}

bool ktm_cuts_on_hadrons(const ktm_settings *settings) {
  return settings->hadrons.on && settings->hadrons.jet_level == KTM_JETS_OF_HADRONS &&
         ktm_jet_cuts_active(&settings->analysis);
}

int ktm_least_jets(const ktm_analysis_settings *cuts) {
  if (cuts->min_jets > 0 || !cuts_single_jets(cuts)) return cuts->min_jets;
  return cuts->max_jets == 1 ? 1 : 2;
}

static bool jets_pass(const ktm_analysis_settings *cuts, const ktm_momentum *jets, size_t count) {
  int good = 0;
  for (size_t i = 0; i < count; i++)
    good += jets[i].e >= cuts->jet_min_energy &&
            fabs(jets[i].pz) <= cuts->jet_max_cos_theta * sqrt(norm2(ktm_spatial(jets[i])));
  return good >= ktm_least_jets(cuts) && (cuts->max_jets == 0 || good <= cuts->max_jets);
}

ktm_status ktm_passes_jet_cuts(const ktm_analysis_settings *cuts, const ktm_event *event,
                               bool *passes, ktm_error *error) {
  ktm_momentum stack[KTM_STACK_PARTICLES];
  ktm_momentum *momenta = KTM_SCRATCH(stack, (size_t)event->particle_count);
  if (!momenta) return ktm_out_of_memory(error);
  size_t count = ktm_select_particles(event, false, momenta);
  ktm_status status =
      ktm_find_jets(momenta, count, KTM_DURHAM, cuts->jet_y_cut, momenta, &count, error);
  *passes = status == KTM_OK && jets_pass(cuts, momenta, count);
  ktm_scratch_free(momenta, stack);
  return status;
}

static const ktm_margin_finder *margin_finder(ktm_isa isa) {
  static const ktm_margin_finder *const finders[] = KTM_ADDRESS_FOR_EACH_ISA(ktm_margin_finder);
  return finders[ktm_isa_resolve(isa)];
}

static ktm_jet_bounds bounds_of(const ktm_analysis_settings *cuts) {
  /* Jets that do not count may be there in any number. */
  return (ktm_jet_bounds){ktm_least_jets(cuts), cuts_single_jets(cuts) ? 0 : cuts->max_jets,
                          (float)sqrt(cuts->jet_y_cut)};
}

void ktm_jet_margins(const ktm_analysis_settings *cuts, ktm_isa isa, const ktm_parton_list *states,
                     size_t count, float *margins) {
  margin_finder(isa)->find(bounds_of(cuts), states, count, margins);
}

void ktm_jet_margins_of_tiles(const ktm_analysis_settings *cuts, ktm_isa isa,
                              const ktm_momentum_tile *tiles, size_t count, float *margins) {
  margin_finder(isa)->find_in_tiles(bounds_of(cuts), tiles, count, margins);
}

double ktm_angle_margin(const ktm_analysis_settings *cuts, ktm_parton_list hard) {
  KTM_ASSERT(hard.count >= 1 && hard.count <= KTM_MAX_PARTONS);
  double cosines[KTM_MAX_PARTONS];
  for (int i = 0; i < hard.count; i++)
    cosines[i] = fabs(ktm_direction(ktm_spatial(hard.partons[i].momentum)).z);
  const int rank = MAX(MIN(ktm_least_jets(cuts), hard.count), 1) - 1;
  return cuts->jet_max_cos_theta - gsl_stats_select(cosines, 1, (size_t)hard.count, (size_t)rank);
}
