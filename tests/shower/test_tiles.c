/* Events that get their particles one by one, after their margins were taken from the tiles. */
#include "host/analysis/jet_cuts.h"
#include "host/base/isa.h"
#include "tests/shower/rig.h"

#include <criterion/criterion.h>
#include <math.h>

/* The last tile is not full. */
enum { EVENTS = KTM_SHOWER_GROUP - 5 };

static bool are_equal(const ktm_particle *a, const ktm_particle *b) {
  const ktm_momentum p = a->momentum, q = b->momentum;
  return p.e == q.e && p.px == q.px && p.py == q.py && p.pz == q.pz && a->mass == b->mass &&
         a->id == b->id && a->colour == b->colour && a->anticolour == b->anticolour;
}

/* Returns how many events were too large for a margin. */
static int compare_with_whole_events(const char *flags) {
  shower_rig *whole = rig_open(flags), *rig = rig_open(flags);
  static ktm_hard_event events[EVENTS];
  const ktm_hard_event *list[EVENTS];
  for (int k = 0; k < EVENTS; k++) {
    events[k] = random_event(whole, 2 + k % 5);
    list[k] = &events[k];
  }
  rig_shower(whole, events, EVENTS);
  const ktm_stream stream =
      ktm_stream_of(rig->settings->sampling.seed, KTM_PURPOSE_SHOWER, 0, 0, 0);
  cr_assert_eq(ktm_shower_momenta(rig->shower, rig->workspace, list, EVENTS, stream, 0, rig->out,
                                  NULL, NULL),
               KTM_OK);

  ktm_parton_list states[EVENTS];
  int large = 0;
  for (int k = 0; k < EVENTS; k++) {
    states[k] = (ktm_parton_list){whole->out[k].partons, whole->out[k].parton_count};
    large += states[k].count > KTM_MOST_MARGIN_PARTONS;
    ktm_shower_fill_event(rig->shower, rig->workspace, (size_t)k);
    cr_assert_eq(rig->out[k].parton_count, states[k].count);
    for (int i = 0; i < states[k].count; i++)
      cr_assert(are_equal(&rig->out[k].partons[i], &states[k].partons[i]), "%s: %d", flags, k);
  }
  const ktm_analysis_settings *cuts = &rig->settings->analysis;
  for (ktm_isa isa = KTM_ISA_SCALAR; isa < KTM_ISA_COUNT; isa++) {
    if (!ktm_isa_available(isa)) continue;
    float expected[EVENTS], margins[EVENTS];
    ktm_jet_margins(cuts, isa, states, EVENTS, expected);
    ktm_jet_margins_of_tiles(cuts, isa, ktm_shower_tiles(rig->shower, rig->workspace), EVENTS,
                             margins);
    for (int k = 0; k < EVENTS; k++)
      cr_expect_leq(fabsf(margins[k] - expected[k]), 2e-6, "%s: event %d", flags, k);
  }
  rig_close(whole);
  rig_close(rig);
  return large;
}

Test(tiles, hold_the_momenta_of_the_particles) {
  compare_with_whole_events("--min-jets 5 --jet-y-cut 0.015");
  compare_with_whole_events("--min-jets 3 --max-jets 4 --jet-y-cut 0.005 --isa scalar");
  compare_with_whole_events("--max-jets 2 --jet-y-cut 0.02 --energy 20 --isa baseline");
}

Test(tiles, may_mix_events_with_and_without_a_margin) {
  const int large = compare_with_whole_events("--min-jets 4 --jet-y-cut 0.002 --energy 3000");
  cr_expect(large > 0 && large < EVENTS, "%d", large);
}
