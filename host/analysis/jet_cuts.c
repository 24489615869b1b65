#include "host/analysis/jet_cuts.h"

#include "host/analysis/momentum.h"
#include "host/analysis/scratch.h"
#include "host/analysis/selection.h"
#include "host/base/error.h"
#include "ktmerge/observables.h"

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

static bool jets_pass(const ktm_analysis_settings *cuts, const ktm_momentum *jets, size_t count) {
  int good = 0;
  for (size_t i = 0; i < count; i++)
    good += jets[i].e >= cuts->jet_min_energy &&
            fabs(jets[i].pz) <= cuts->jet_max_cos_theta * sqrt(norm2(ktm_spatial(jets[i])));
  int least = cuts->min_jets;
  if (least == 0 && cuts_single_jets(cuts)) least = cuts->max_jets == 1 ? 1 : 2;
  return good >= least && (cuts->max_jets == 0 || good <= cuts->max_jets);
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
