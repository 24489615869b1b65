/* What section 4 of hep-ph/0109231 does within one multiplicity. */
#include "kernels/math/vectors.h"
#include "tests/support/sample.h"

#include <criterion/criterion.h>

#define FOUR_PARTONS "--min-partons 4 --max-partons 4 --no-shower "

static double has_two_pairs(const ktm_event *event) {
  for (int i = 0; i < event->hard_count; i++)
    if (event->hard[i].id == KTM_GLUON) return 0;
  return 1;
}

static double has_two_pairs_by_second_weight(const ktm_event *event) {
  return has_two_pairs(event) * event->weights[1] / event->weights[0];
}

Test(apacic, shares_a_multiplicity_among_its_channels_as_at_tree_level) {
  const ktm_cross_sections tree =
      tree_cross_sections("--min-partons 4 --max-partons 4 --fixed-alpha-s 0.118 --rel-error 3e-3");
  cr_assert_eq(tree.rows[1].quark_pairs, 2);
  /* With kappa = 1 the coupling is that at the Z. */
  ktm_generator *generator =
      open_generator(FOUR_PARTONS "--scheme apacic --kappa 1 --normalisation-error 3e-3");
  expect_compatible(integrate_events(generator, 100000, has_two_pairs), tree.rows[1].cross_section,
                    "two pairs");
  generator = open_generator(FOUR_PARTONS
                             "--scheme ckkw --weights apacic --kappa 1 --normalisation-error 3e-3");
  expect_compatible(integrate_events(generator, 100000, has_two_pairs_by_second_weight),
                    tree.rows[1].cross_section, "as a weight");
}

typedef struct {
  double energy;
  ktm_vec3 p;
  int flavour; /* 0 for a gluon */
} jet;

static double durham_kt2_of(const jet *a, const jet *b) {
  return 2 * square(fmin(a->energy, b->energy)) * (1 - dot3(unit3(a->p), unit3(b->p)));
}

static bool ends_in_two_gluons(const ktm_event *event) {
  jet jets[KTM_MAX_PARTONS] = {0};
  for (int i = 0; i < event->hard_count; i++) {
    const ktm_momentum p = event->hard[i].momentum;
    jets[i] = (jet){p.e, vec3(p.px, p.py, p.pz), event->hard[i].id % KTM_GLUON};
  }
  for (jet *end = jets + event->hard_count; end > jets + 2; end--) {
    jet *first = jets, *second = jets + 1;
    double smallest = INFINITY;
    for (jet *a = jets; a < end; a++)
      for (jet *b = a + 1; b < end; b++) {
        const bool allowed = !a->flavour || !b->flavour || a->flavour == -b->flavour;
        if (!allowed || durham_kt2_of(a, b) >= smallest) continue;
        smallest = durham_kt2_of(a, b);
        first = a;
        second = b;
      }
    *first = (jet){first->energy + second->energy, add3(first->p, second->p),
                   first->flavour + second->flavour};
    *second = end[-1];
  }
  return jets[0].flavour == 0;
}

Test(apacic, rejects_the_states_that_would_cluster_to_two_gluons) {
  ktm_generator *generator = open_generator(
      FOUR_PARTONS "--scheme apacic --weights apacic-reject --normalisation-error 0.1");
  int wrong = 0, rejected[2] = {0, 0};
  for (int i = 0; i < 40000; i++) {
    const ktm_event *event = next_event(generator);
    wrong += (event->weights[1] == 0) != ends_in_two_gluons(event);
    rejected[has_two_pairs(event) > 0] += event->weights[1] == 0;
  }
  cr_expect_eq(wrong, 0);
  cr_expect(rejected[0] > 0 && rejected[1] > 0, "both channels must have such states");
  ktm_generator_free(generator);
}
