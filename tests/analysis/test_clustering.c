#include "host/analysis/clustering.h"
#include "host/analysis/momentum.h"
#include "host/base/isa.h"
#include "sample.h"

#include <criterion/criterion.h>

/* What the algorithm orders its pairs by. */
static double distance(const ktm_clustering *c, int i, int j) {
  const ktm_momentum a = c->momenta[i], b = c->momenta[j];
  const double gap = norm2(sub3(ktm_direction(ktm_spatial(a)), ktm_direction(ktm_spatial(b))));
  return c->algorithm == KTM_DURHAM ? square(fmin(a.e, b.e)) * gap : gap;
}

static double smallest_distance(const ktm_clustering *c) {
  double smallest = INFINITY;
  for (int i = 0; i < c->rows.count; i++)
    for (int j = 0; j < i; j++)
      smallest = fmin(distance(c, i, j), smallest);
  return smallest;
}

/* Returns a digest of the rows that were chosen. */
static uint64_t cluster(const ktm_momentum *momenta, size_t count, ktm_jet_algorithm algorithm,
                        ktm_isa isa) {
  ktm_clustering c;
  cr_assert_eq(ktm_clustering_start(&c, momenta, count, algorithm, isa, NULL), KTM_OK);
  uint64_t digest = 0;
  int wrong = 0;
  while (c.rows.count > 1) {
    const ktm_jet_pair pair = ktm_next_pair(&c);
    digest = 1000003 * digest + (uint64_t)(KTM_NO_TAG * pair.soft + pair.hard);
    wrong += pair.soft == pair.hard || c.momenta[pair.soft].e > c.momenta[pair.hard].e;
    if (isa == KTM_ISA_SCALAR)
      wrong += distance(&c, pair.soft, pair.hard) > (1 + 1e-11) * smallest_distance(&c);
    if (digest % 5 == 0)
      ktm_remove_softer(&c, pair);
    else
      ktm_merge_pair(&c, pair);
  }
  ktm_clustering_free(&c);
  cr_assert_eq(wrong, 0);
  return digest;
}

Test(clustering, every_instruction_set_takes_the_closest_of_all_pairs) {
  gsl_rng *rng = seeded_rng(11);
  for (int event = 0; event < 200; event++) {
    ktm_momentum momenta[TOY_MAX_PARTICLES];
    const size_t count = event % 100 ? 1 + (size_t)event % 49 : KTM_STACK_PARTICLES + 3;
    toy_momenta(rng, count, momenta);
    for (size_t i = 2; i < count; i++) {
      if (event % 7 == 1 && i % 3) momenta[i] = momenta[i - 1];
      if (event % 11 == 1 && i % 8 == 2) momenta[i] = (ktm_momentum){1, 0, 0, 0};
    }
    for (ktm_jet_algorithm algorithm = KTM_DURHAM; algorithm <= KTM_CAMBRIDGE; algorithm++) {
      const uint64_t digest = cluster(momenta, count, algorithm, KTM_ISA_SCALAR);
      for (ktm_isa isa = KTM_ISA_BASELINE; isa < KTM_ISA_COUNT && ktm_isa_available(isa); isa++)
        cr_assert_eq(cluster(momenta, count, algorithm, isa), digest, "%s", ktm_isa_name(isa));
    }
  }
  gsl_rng_free(rng);
}
