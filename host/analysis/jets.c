/* The Durham (hep-ph/0109231, eq. 1.1) and Cambridge (hep-ph/9707323) algorithms. */
#include "host/analysis/jets.h"

#include "host/analysis/clustering.h"
#include "host/analysis/momentum.h"
#include "host/base/error.h"

/* A Cambridge scan ends here: it would take the loss of three jets to change a rate again. */
enum { LAST_CAMBRIDGE_JETS = KTM_MOST_JETS + 2 };

/* One Cambridge step, with what undoing it needs. */
typedef struct {
  ktm_momentum soft, hard;
  ktm_jet_pair pair; /* y is negative if the softer object became a jet */
} cambridge_step;

static void insert_by_energy(ktm_momentum *jets, size_t count, ktm_momentum jet) {
  for (; count > 0 && jets[count - 1].e < jet.e; count--)
    jets[count] = jets[count - 1];
  jets[count] = jet;
}

/* Adds the remaining objects to `count` sorted jets. */
static size_t collect(const ktm_clustering *c, ktm_momentum *jets, size_t count) {
  for (int i = 0; i < c->rows.count; i++)
    insert_by_energy(jets, count++, c->momenta[i]);
  return count;
}

ktm_status ktm_durham_steps(const ktm_momentum *momenta, size_t count, ktm_jet_steps *steps,
                            ktm_momentum *four, ktm_error *error) {
  ktm_clustering c;
  KTM_TRY(ktm_clustering_start(&c, momenta, count, KTM_DURHAM, KTM_ISA_AUTO, error));
  steps->count = 0;
  double largest = 0;
  for (int objects = c.rows.count; objects > 2; objects--) {
    const ktm_jet_pair pair = ktm_next_pair(&c);
    largest = lane_max(pair.y, largest);
    if (objects == 4 && four) collect(&c, four, 0);
    if (objects <= KTM_MOST_JETS) {
      steps->y[objects - 3] = largest;
      steps->jets[objects - 3] = objects;
      steps->count++;
    }
    if (objects > 3) ktm_merge_pair(&c, pair);
  }
  ktm_clustering_free(&c);
  return KTM_OK;
}

/* Takes the pair at the smallest angle: merges it, or lets the softer one go as a jet. */
static inline cambridge_step step_cambridge(ktm_clustering *c, double y_cut) {
  const ktm_jet_pair pair = ktm_next_pair(c);
  cambridge_step step = {c->momenta[pair.soft], c->momenta[pair.hard], pair};
  if (pair.y < y_cut) {
    ktm_merge_pair(c, pair);
  } else {
    step.pair.y = -1;
    ktm_remove_softer(c, pair);
  }
  return step;
}

static void add_step(ktm_jet_steps *steps, double y, int jets) {
  jets = jets < 2 ? 2 : (jets > KTM_MOST_JETS ? KTM_MOST_JETS : jets);
  if (jets == (steps->count > 0 ? steps->jets[steps->count - 1] : 2)) return;
  steps->y[steps->count] = y;
  steps->jets[steps->count++] = jets;
}

/* A clustering holds for every y_cut down to the largest y that it merged (Bentvelsen and Meyer,
 * hep-ph/9803322). The next one repeats its steps up to that merging, so it starts from there. */
static void scan_cambridge(ktm_clustering *c, cambridge_step *history, ktm_jet_steps *steps) {
  int taken = 0;
  for (double y_cut = INFINITY; steps->count < KTM_MAX_JET_STEPS;) {
    while (c->rows.count > 1)
      history[taken++] = step_cambridge(c, y_cut);
    int jets = 1, largest = 0;
    double next_cut = 0;
    for (int k = 0; k < taken; k++) {
      jets += history[k].pair.y < 0;
      largest = history[k].pair.y > next_cut ? k : largest;
      next_cut = lane_max(history[k].pair.y, next_cut);
    }
    add_step(steps, y_cut, jets);
    if (jets >= LAST_CAMBRIDGE_JETS || next_cut == 0) return;
    y_cut = next_cut;
    while (taken > largest) {
      const cambridge_step *step = &history[--taken];
      ktm_restore_pair(c, step->pair, step->soft, step->hard);
    }
    ktm_find_neighbours(c);
  }
}

ktm_status ktm_cambridge_steps(const ktm_momentum *momenta, size_t count, ktm_jet_steps *steps,
                               ktm_error *error) {
  ktm_clustering c;
  KTM_TRY(ktm_clustering_start(&c, momenta, count, KTM_CAMBRIDGE, KTM_ISA_AUTO, error));
  cambridge_step stack[KTM_STACK_PARTICLES], *history = KTM_SCRATCH(stack, count);
  ktm_status status = history ? KTM_OK : ktm_out_of_memory(error);
  steps->count = 0;
  if (history) scan_cambridge(&c, history, steps);
  ktm_scratch_free(history, stack);
  ktm_clustering_free(&c);
  return status;
}

int ktm_jets_at(const ktm_jet_steps *steps, double y_cut) {
  int jets = 2;
  for (int k = 0; k < steps->count && y_cut < steps->y[k]; k++)
    jets = steps->jets[k];
  return jets;
}

double ktm_jet_resolution(const ktm_jet_steps *steps, int n) {
  for (int k = 0; k < steps->count; k++)
    if (steps->jets[k] > n) return steps->y[k];
  return 0;
}

ktm_status ktm_check_momenta(const ktm_momentum *momenta, size_t count, ktm_error *error) {
  if (count > KTM_MAX_OBSERVED)
    return ktm_fail(error, KTM_BAD_INPUT, "%zu particles are too many to analyse; the limit is %d",
                    count, KTM_MAX_OBSERVED);
  /* Far beyond any collider, and small enough that no product below overflows. */
  const double largest = 1e30;
  for (size_t i = 0; i < count; i++)
    if (!(square(momenta[i].e) + norm2(ktm_spatial(momenta[i])) < square(largest)))
      return ktm_fail(error, KTM_BAD_INPUT, "momentum %zu is not a number below %g GeV", i + 1,
                      largest);
  if (!(ktm_total_energy(momenta, count) > 1 / largest))
    return ktm_fail(error, KTM_BAD_INPUT, "the momenta carry no energy");
  return KTM_OK;
}

ktm_status ktm_find_jets(const ktm_momentum *momenta, size_t count, ktm_jet_algorithm algorithm,
                         double y_cut, ktm_momentum *jets, size_t *jet_count, ktm_error *error) {
  if (algorithm != KTM_DURHAM && algorithm != KTM_CAMBRIDGE)
    return ktm_fail(error, KTM_BAD_INPUT, "there is no jet algorithm %d", (int)algorithm);
  if (!(y_cut >= 0)) return ktm_fail(error, KTM_BAD_INPUT, "y_cut must be 0 or more");
  KTM_TRY(ktm_check_momenta(momenta, count, error));
  ktm_clustering c;
  KTM_TRY(ktm_clustering_start(&c, momenta, count, algorithm, KTM_ISA_AUTO, error));
  size_t frozen = 0;
  while (algorithm == KTM_CAMBRIDGE && c.rows.count > 1) {
    cambridge_step step = step_cambridge(&c, y_cut);
    if (step.pair.y < 0) insert_by_energy(jets, frozen++, step.soft);
  }
  while (c.rows.count > 1) {
    const ktm_jet_pair pair = ktm_next_pair(&c);
    if (pair.y > y_cut) break;
    ktm_merge_pair(&c, pair);
  }
  *jet_count = collect(&c, jets, frozen);
  ktm_clustering_free(&c);
  return KTM_OK;
}
