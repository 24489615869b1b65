/* Measures what fixes the constants of kernels/weights/fitted_constants.h, on one sample.
 * fit_shower_constants.py runs it for several y_ini and seeds, in several builds, and fits.
 *
 *     shower_constants [flags of ktmerge run]     such as --y-ini 1e-3
 */
#include "bench/studies/sample.h"
#include "host/qcd/coupling.h"
#include "host/settings/settings.h"
#include "host/shower/history.h"
#include "kernels/weights/matched.h"

#include <stdio.h>

enum { MOST_PARTONS = 6, Y_CUTS = 11, MOST_JETS = 5 };

typedef struct {
  ktm_veto veto;
  double absorbed_in_weights; /* the gluons that absorbed_at_node expects */
  double weight, with_jets[Y_CUTS][KTM_MOST_JETS + 1];
} counts;

/* The linker puts this between the shower and its test, to count the gluons that it keeps. The
 * highest multiplicity has another veto, and is left out. */
static double absorbed_in_shower;
// NOLINTBEGIN(bugprone-reserved-identifier)
__typeof__(ktm_is_absorbed) __real_ktm_is_absorbed;
bool __wrap_ktm_is_absorbed(const ktm_history *history, int segment, double energy,
                            ktm_float3 direction) {
  const bool absorbed = __real_ktm_is_absorbed(history, segment, energy, direction);
  absorbed_in_shower += absorbed && history->partons < MOST_PARTONS;
  return absorbed;
}
// NOLINTEND(bugprone-reserved-identifier)

static double absorbed_in_weight(const ktm_veto *veto, const ktm_event *event) {
  double energy[KTM_MAX_PARTONS] = {0}, gluons = 0;
  for (int i = 0; i < event->hard_count; i++)
    energy[i] = event->hard[i].momentum.e;
  for (const ktm_node *node = event->nodes; node < event->nodes + event->hard_count - 2; node++) {
    gluons += absorbed_at_node(veto, &(ktm_lane_node){.kept_energy = energy[node->kept],
                                                      .removed_energy = energy[node->removed]});
    energy[node->kept] += energy[node->removed];
  }
  return gluons;
}

static void fill(void *context, const ktm_event *event) {
  counts *c = context;
  if (event->hard_count < MOST_PARTONS)
    c->absorbed_in_weights += absorbed_in_weight(&c->veto, event);
  const ktm_jet_steps steps = durham_steps(event->particles, event->particle_count);
  c->weight += event->weights[0];
  for (int i = 0; i < Y_CUTS; i++)
    c->with_jets[i][ktm_jets_at(&steps, pow(10, -1 - i / 4.0))] += event->weights[0];
}

int main(int count, char **arguments) {
  const user_flags user = {count - 1, (const char *const *)arguments + 1};
  /* Whole batches, so that no event is showered and then left over. */
  char card[64];
  snprintf(card, sizeof card, "events: %d\nmax-partons: %d\n", 1 << 19, MOST_PARTONS);
  ktm_settings *settings = resolved_settings(user, card);
  const double veto = settings->sampling.merging_scale;
  const ktm_coupling coupling = ktm_coupling_of(&settings->process);
  ktm_settings_free(settings);
  counts c = {.veto = {.inverse_scale = 1 / veto,
                       .alpha_s = ktm_alpha_s_cmw(&coupling, KTM_ABSORBED_KT * veto)}};
  visit_sample(user, card, fill, &c);
  printf("# absorbed gluons per node; then R2 to R5 at each y_cut = 10^-1, 10^-1.25, ...\n%.5f\n",
         KTM_ABSORBED_GLUONS_PER_NODE * absorbed_in_shower / c.absorbed_in_weights);
  for (int i = 0; i < Y_CUTS; i++)
    for (int jets = 2; jets <= MOST_JETS; jets++)
      printf("%.6f%c", c.with_jets[i][jets] / c.weight, jets < MOST_JETS ? ' ' : '\n');
  return 0;
}
