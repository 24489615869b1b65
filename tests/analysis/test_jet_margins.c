/* The margins on lanes against the exact clustering. */
#include "host/analysis/jet_cuts.h"
#include "host/base/isa.h"
#include "ktmerge/observables.h"
#include "tests/support/flat_phase_space.h"

#include <criterion/criterion.h>
#include <math.h>

enum { STATES = KTM_MOST_MARGIN_STATES - 3, MOST = KTM_MOST_MARGIN_PARTONS + 2 };

static int jets_at(const ktm_parton_list *state, double root_y_cut) {
  ktm_momentum momenta[MOST];
  for (int i = 0; i < state->count; i++)
    momenta[i] = state->partons[i].momentum;
  size_t jets = 0;
  ktm_find_jets(momenta, (size_t)state->count, KTM_DURHAM, pow(fmax(root_y_cut, 0), 2), momenta,
                &jets, NULL);
  return (int)jets;
}

static bool is_within(const ktm_analysis_settings *cuts, const ktm_parton_list *state, double by) {
  const double root = sqrt(cuts->jet_y_cut);
  return jets_at(state, root + by) >= cuts->min_jets &&
         (cuts->max_jets == 0 || (root - by >= 0 && jets_at(state, root - by) <= cuts->max_jets));
}

Test(jet_margins, are_how_far_the_cut_may_move_on_every_instruction_set) {
  static ktm_particle particles[STATES][MOST];
  ktm_parton_list states[STATES];
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  for (int k = 0; k < STATES; k++) {
    ktm_momentum momenta[MOST];
    states[k] = (ktm_parton_list){particles[k], k % 5 ? 2 + k % 7 : MOST - k / 5};
    flat_point(rng, states[k].count, 91, momenta);
    for (int i = 0; i < states[k].count; i++)
      particles[k][i].momentum = momenta[i];
  }
  gsl_rng_free(rng);
  const int bounds[][2] = {{4, 0}, {0, 3}, {3, 4}, {2, 2}, {7, 0}};
  for (ktm_isa isa = KTM_ISA_SCALAR; isa < KTM_ISA_COUNT; isa++)
    for (size_t b = 0; b < sizeof bounds / sizeof *bounds && ktm_isa_available(isa); b++) {
      const ktm_analysis_settings cuts = {.min_jets = bounds[b][0],
                                          .max_jets = bounds[b][1],
                                          .jet_y_cut = 0.02,
                                          .jet_max_cos_theta = 1};
      float margins[STATES];
      ktm_jet_margins(&cuts, isa, states, STATES, margins);
      for (int k = 0; k < STATES; k++)
        if (states[k].count > KTM_MOST_MARGIN_PARTONS) {
          cr_expect_eq(margins[k], 1);
        } else {
          cr_expect_not(is_within(&cuts, &states[k], margins[k] + 2e-6), "%zu %d", b, k);
          if (states[k].count >= cuts.min_jets)
            cr_expect(is_within(&cuts, &states[k], margins[k] - 2e-6), "%zu %d", b, k);
        }
    }
}
