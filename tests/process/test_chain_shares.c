#include "host/base/isa.h"
#include "tests/process/points.h"

#include <gsl/gsl_permutation.h>

enum { G = KTM_GLUON, MOST_CHAINS = 200 };

static bool in_chain_order(point x) {
  int last = x.partons - 1;
  if (x.id[0] == G || x.id[0] < 0 || x.id[last] != -x.id[0]) return false;
  for (int slot = 1; slot < last; slot++) {
    if (x.id[slot] == G) continue;
    if (x.id[slot] > 0 || x.id[slot + 1] != -x.id[slot]) return false;
    slot++;
  }
  return true;
}

static size_t list_chains(point x, point *chains) {
  size_t count = 0, order[KTM_MAX_PARTONS];
  gsl_permutation permutation = {x.partons, order};
  gsl_permutation_init(&permutation);
  do {
    point chain = x;
    for (int slot = 0; slot < x.partons; slot++) {
      chain.id[slot] = x.id[order[slot]];
      chain.p[slot] = x.p[order[slot]];
    }
    if (!in_chain_order(chain)) continue;
    cr_assert(count < MOST_CHAINS);
    chains[count++] = chain;
  } while (gsl_permutation_next(&permutation) == GSL_SUCCESS);
  return count;
}

/* Neighbouring lanes hold different patterns of pairs and gluons. */
static void expect_partition_of_unity(point x, bool massive) {
  static point chains[MOST_CHAINS];
  ktm_electroweak ew = electroweak_with(massive ? "--massive-quarks b --polarisation 0.8,0" : "");
  size_t count = list_chains(with_masses(x, &ew), chains);
  ktm_amplitude_plan *plan = plan_for(x, massive);
  for (ktm_isa isa = KTM_ISA_SCALAR; isa < KTM_ISA_COUNT; isa++) {
    if (!ktm_isa_available(isa)) continue;
    ktm_amplitude_point *results = run_kernel(isa, plan, &ew, chains, count);
    double sum = 0;
    for (size_t k = 0; k < count; k++) {
      cr_assert(results[k].chain_share > 0);
      expect_close(results[k].squared, results[0].squared, 1e-11);
      sum += results[k].chain_share;
    }
    expect_close(sum, 1, 1e-11);
    free(results);
  }
  free(plan);
}

Test(chain_shares, add_up_to_one) {
  static const channel channels[] = {{5, -5},
                                     {5, G, -5},
                                     {5, G, G, -5},
                                     {1, G, G, G, G, -1},
                                     {5, -2, 2, -5},
                                     {5, -5, 5, -5},
                                     {2, G, -2, 2, -2},
                                     {5, G, G, -2, 2, -5},
                                     {1, G, G, -1, 1, -1},
                                     {1, -2, 2, -5, 5, -1},
                                     {5, -2, 2, -5, 5, -5},
                                     {2, -2, 2, -2, 2, -2},
                                     {1, G, -2, 2, -1, 1, -1},
                                     {1, -2, 2, -1, 1, -2, 2, -1}};
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  for (size_t i = 0; i < COUNT(channels); i++) {
    point x = random_point(rng, channels[i], 80);
    expect_partition_of_unity(x, false);
    if (x.id[0] == 5) expect_partition_of_unity(x, true);
  }
  gsl_rng_free(rng);
}

static double share_of(point x) {
  ktm_electroweak ew = electroweak_with("");
  ktm_amplitude_plan *plan = plan_for(x, false);
  ktm_amplitude_point *result = run_kernel(KTM_ISA_AUTO, plan, &ew, &x, 1);
  double share = result->chain_share;
  free(result);
  free(plan);
  return share;
}

/* A soft gluon belongs to each link of q g qbar in proportion to that link's antenna. */
Test(chain_shares, follow_the_antennae_of_a_soft_gluon) {
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  point x = random_point(rng, (channel){1, G, -1}, 91);
  ktm_momentum k = random_point(rng, (channel){1, -1}, 1e-5).p[0];
  double first = dot(x.p[0], x.p[1]) / dot(x.p[0], k), last = dot(x.p[1], x.p[2]) / dot(x.p[2], k);
  point chain = {4, {1, G, G, -1}, {x.p[0], k, x.p[1], x.p[2]}};
  expect_close(share_of(in_rest_frame(chain)), first / (first + last), 1e-5);
  gsl_rng_free(rng);
}

Test(chain_shares, a_collinear_pair_comes_from_a_gluon) {
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  for (int flavour = 1; flavour <= 2; flavour++) {
    point x = with_split(random_point(rng, (channel){1, G, -1}, 91), 1, 0.4, 1e-6, 0);
    x.id[1] = -flavour;
    x.id[2] = flavour;
    expect_close(share_of(x), 1, 1e-4);
  }
  gsl_rng_free(rng);
}

/* An exchange that is singular in a lane with unequal flavours must not reach that lane. */
Test(chain_shares, lanes_do_not_disturb_each_other) {
  const point unequal = {
      4, {1, -2, 2, -1}, {{5, 0, 3, 4}, {10, 0, 6, 8}, {9, 0, -9, 0}, {12, 0, 0, -12}}};
  gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
  point points[] = {unequal, random_point(rng, (channel){1, -1, 1, -1}, 91), unequal};
  points[2].p[1].e = NAN;
  ktm_electroweak ew = electroweak_with("");
  ktm_amplitude_plan *plan = plan_for(unequal, false);
  ktm_amplitude_point *together = run_kernel(KTM_ISA_AUTO, plan, &ew, points, COUNT(points));
  for (int k = 0; k < 2; k++) {
    ktm_amplitude_point *alone = run_kernel(KTM_ISA_AUTO, plan, &ew, &points[k], 1);
    cr_assert(together[k].squared == alone->squared);
    cr_assert(together[k].chain_share == alone->chain_share);
    free(alone);
  }
  free(together);
  free(plan);
  gsl_rng_free(rng);
}
