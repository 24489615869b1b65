/* Start scales and the veto, on one tree: q, g2, (Qbar Q), g1, qbar. */
#include "host/shower/history.h"

#include <criterion/criterion.h>
#include <math.h>

/* The quark emits g1 at 20 GeV, g1 emits a softer gluon at 12, which becomes a pair at 8, and the
 * quark emits g2 at 6. Every parton has 50 GeV. */
static ktm_history history_with(ktm_shower_rules rules) {
  ktm_hard_event event = {.partons = 6,
                          .energy = 90,
                          .id = {1, 21, -3, 3, 21, -1},
                          .node = {{6, KTM_Q_TO_QG, 0, 1},
                                   {8, KTM_G_TO_QQ, 3, 2},
                                   {12, KTM_G_TO_GG, 4, 3},
                                   {20, KTM_Q_TO_QG, 0, 4}}};
  for (int i = 0; i < event.partons; i++)
    event.momentum[i] = (ktm_momentum){50, 50 * cos(i), 50 * sin(i), 0};
  ktm_history history;
  ktm_history_of(&event, &rules, 5, &history);
  return history;
}

/* Six partons, then the lines that end at the four nodes. */
static void expect_start_scales(ktm_shower_rules rules, const double scales[10]) {
  ktm_history history = history_with(rules);
  for (int i = 0; i < 10; i++) {
    const ktm_segment *segment = &history.segment[i];
    cr_expect_float_eq(segment->energy * sqrtf(segment->start), scales[i], 1e-4, "segment %d", i);
  }
}

Test(start_scales, are_the_nodes_of_creation_with_a_gluon_shower_above_a_pair) {
  expect_start_scales((ktm_shower_rules){0}, (const double[]){90, 6, 8, 8, 20, 90, 0, 12, 0, 0});
  ktm_segment gluon = history_with((ktm_shower_rules){0}).segment[7];
  cr_expect_eq(gluon.flavour, 0);
  cr_expect_float_eq(gluon.energy * sqrtf(gluon.stop), 8, 1e-4);
}

Test(start_scales, of_a_pair_can_be_those_of_its_gluon) {
  expect_start_scales((ktm_shower_rules){.pairs = KTM_PAIR_STARTS_AT_GLUON},
                      (const double[]){90, 6, 12, 12, 20, 90, 0, 0, 0, 0});
}

Test(veto, moves_to_the_softest_node_at_the_highest_multiplicity_only) {
  cr_expect_eq(history_with((ktm_shower_rules){0}).veto, 5);
  cr_expect_eq(history_with((ktm_shower_rules){.highest_partons = 7}).veto, 5);
  cr_expect_eq(history_with((ktm_shower_rules){.highest_partons = 6}).veto, 6);
}
