/* Hadrons in the batch: their record, their place in the laboratory, and the cuts on them. */
#include "host/generate/generator.h"
#include "ktmerge/event_record_io.h"
#include "ktmerge/observables.h"
#include "tests/support/settings.h"
#include "tests/support/watched_run.h"

#include <criterion/criterion.h>
#include <math.h>

#define ROUGH "--max-partons 3 --normalisation-error 0.05 --tune lep "
#define DETECTOR                                                                                   \
  "--vertex-spread 0.006,2.4e-5,0.4 --crossing-angle 0.03 --decay-cylinder 2250,2500 "

static ktm_generator *generator_of(const char *flags) {
  ktm_settings *settings = given_settings(KTM_COMMAND_RUN, ROUGH "%s", flags);
  ktm_generator *generator;
  ktm_error error;
  cr_assert_eq(ktm_generator_alloc(settings, NULL, &generator, &error), KTM_OK, "%s",
               error.message);
  ktm_settings_free(settings);
  return generator;
}

static ktm_event_record *record_of(const char *flags, size_t events) {
  ktm_generator *generator = generator_of(flags);
  ktm_event_record *record;
  ktm_error error;
  cr_assert_eq(ktm_event_record_alloc(&record, NULL), KTM_OK);
  for (size_t count; record->at.count < events;)
    cr_assert_eq(ktm_generator_fill(generator, events - record->at.count, record, &count, &error),
                 KTM_OK, "%s: %s", flags, error.message);
  ktm_generator_free(generator);
  return record;
}

/* The next row with that status, or `end`. */
static size_t next_with(const ktm_columns *at, int32_t status, size_t row, size_t end) {
  while (row < end && at->status[row] != status)
    row++;
  return row;
}

static size_t row_count(const ktm_columns *at) {
  return (size_t)at->particle_offsets[at->count];
}

static bool same_particle(ktm_particle a, ktm_particle b) {
  const ktm_momentum p = a.momentum, q = b.momentum;
  return a.id == b.id && a.colour == b.colour && a.mass == b.mass && p.e == q.e && p.px == q.px &&
         p.py == q.py && p.pz == q.pz;
}

Test(hadron_record, has_the_partons_and_weights_of_the_run_without_hadrons) {
#define FLAGS "--weights mur=2 --min-jets 3 --weighted "
  ktm_event_record *partons = record_of(FLAGS, 300), *hadrons = record_of(FLAGS "--hadronize", 300);
  const ktm_columns *a = &partons->at, *b = &hadrons->at;
  cr_expect_arr_eq(a->weights, b->weights, 600 * sizeof(double));
  int wrong = 0;
  for (size_t event = 0; event < a->count; event++) {
    const ktm_rows rows = ktm_rows_of(a->particle_offsets, event);
    for (size_t i = 0; i < rows.count; i++)
      wrong += !same_particle(ktm_record_particle_at(a, rows.first + i),
                              ktm_record_particle_at(b, (size_t)b->particle_offsets[event] + i));
  }
  cr_expect_eq(wrong, 0);
  ktm_event_record_free(partons);
  ktm_event_record_free(hadrons);
}

typedef struct {
  double flow[4];
  int in, out;
} balance;

static void add_flow(balance *vertex, const ktm_columns *at, size_t row, double sign) {
  const double p[] = {at->e[row], at->px[row], at->py[row], at->pz[row]};
  for (int k = 0; k < 4; k++)
    vertex->flow[k] += sign * p[k];
  *(sign > 0 ? &vertex->in : &vertex->out) += 1;
}

/* How far a particle's end is from where its momentum and its lifetime take it, in mm. */
static double miss_of(const ktm_columns *at, size_t row, size_t end) {
  const double time = at->lifetime[row] > 0 ? at->lifetime[row] / at->mass[row] : 0;
  return fabs(at->x[row] + time * at->px[row] - at->vertex_x[end]) +
         fabs(at->y[row] + time * at->py[row] - at->vertex_y[end]) +
         fabs(at->z[row] + time * at->pz[row] - at->vertex_z[end]) +
         fabs(at->t[row] + time * at->e[row] - at->vertex_t[end]);
}

static const char *fault_of_particle(const ktm_columns *at, ktm_rows rows, ktm_rows vertices,
                                     size_t row) {
  const int32_t status = at->status[row], end = at->end_vertex[row];
  if ((status == KTM_STATUS_FINAL) != (end == 0)) return "it has the wrong end";
  if ((status == KTM_STATUS_BEAM) != (at->vertex[row] == 0)) return "it has the wrong origin";
  if (status <= KTM_STATUS_DECAYED && (at->colour[row] || at->anticolour[row]))
    return "it has colour";
  if ((at->id[row] == 92) != (status == KTM_STATUS_STRING)) return "it is half a string";
  if (end && miss_of(at, row, vertices.first + (size_t)end - 1) > 1e-6) return "it misses its end";
  if (status == KTM_STATUS_BEAM) return NULL;
  const int32_t *end_of = at->end_vertex + rows.first;
  if (end_of[at->first_mother[row] - 1] != at->vertex[row] ||
      end_of[at->last_mother[row] - 1] != at->vertex[row])
    return "its mothers end elsewhere";
  return at->z[row] == at->vertex_z[vertices.first + (size_t)at->vertex[row] - 1]
             ? NULL
             : "it is not at its vertex";
}

static void expect_whole_history(const ktm_columns *at, size_t event, const char *flags) {
  const ktm_rows rows = ktm_rows_of(at->particle_offsets, event),
                 vertices = ktm_rows_of(at->vertex_offsets, event);
  balance *balances = calloc(vertices.count + 1, sizeof *balances);
  for (size_t row = rows.first; row < rows.first + rows.count; row++) {
    const char *fault = fault_of_particle(at, rows, vertices, row);
    if (fault)
      cr_assert_fail("%s: event %zu, particle %zu: %s", flags, event, row - rows.first + 1, fault);
    add_flow(&balances[at->end_vertex[row]], at, row, 1);
    add_flow(&balances[at->vertex[row]], at, row, -1);
  }
  for (size_t v = 1; v <= vertices.count; v++) {
    const double *flow = balances[v].flow,
                 lost = fabs(flow[0]) + fabs(flow[1]) + fabs(flow[2]) + fabs(flow[3]);
    const size_t row = vertices.first + v - 1;
    if (!balances[v].in || !balances[v].out || !(lost < 1e-9 * at->e[rows.first]) ||
        at->vertex_has_position[row] != (at->vertex_z[row] != 0))
      cr_assert_fail("%s: event %zu, vertex %zu loses %g GeV", flags, event, v, lost);
  }
  free(balances);
}

Test(hadron_record, conserves_momentum_in_each_vertex_and_leaves_nothing_dangling) {
  static const char *const cases[] = {
      "--hadronize --isr --beam-spread 0.002 " DETECTOR, "--hadronize --flavours b --no-shower",
      "--hadronize --energy 10 --y-ini 0.05",
      "--hadronize --energy 12 --y-ini 0.05 --isr --min-energy 2",
      "--hadronize --energy 3000 --isr --merging-scale 200 " DETECTOR};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    ktm_event_record *record = record_of(cases[i], 500);
    const ktm_columns *at = &record->at;
    for (size_t event = 0; event < at->count; event++)
      expect_whole_history(at, event, cases[i]);
    cr_expect_lt(next_with(at, KTM_STATUS_DECAYED, 0, row_count(at)), row_count(at));
    ktm_event_record_free(record);
  }
}

Test(hadron_record, the_final_one_and_the_events_have_the_stable_particles_of_the_full_one) {
#define FULL "--hadronize --isr --flavours b " DETECTOR
  enum { EVENTS = 100 };
  ktm_event_record *full = record_of(FULL, EVENTS),
                   *final = record_of(FULL "--record final", EVENTS);
  const ktm_columns *a = &full->at, *b = &final->at;
  int wrong = 0, displaced = 0;
  size_t from = 0;
  for (size_t row = 0; row < row_count(b); row++, from++) {
    from = next_with(a, b->status[row], from, row_count(a));
    cr_assert(from < row_count(a) && (b->status[row] == 1 || b->status[row] == KTM_STATUS_BEAM));
    wrong += !same_particle(ktm_record_particle_at(a, from), ktm_record_particle_at(b, row)) ||
             a->x[from] != b->x[row] || a->t[from] != b->t[row];
    displaced += b->t[row] > 0;
  }
  cr_expect_eq(next_with(a, KTM_STATUS_FINAL, from, row_count(a)), row_count(a));
  cr_expect_gt(displaced, 10 * EVENTS);

  ktm_generator *generator = generator_of(FULL);
  ktm_event_views views = {0};
  for (size_t event = 0; event < EVENTS; event++)
    ktm_views_add(&views, full, event, 1, 0);
  const ktm_event *expected = ktm_views_seal(&views), *got;
  for (size_t count; expected < (const ktm_event *)views.events.data + EVENTS - 7;) {
    cr_assert_eq(ktm_generator_next(generator, 7, &got, &count, NULL), KTM_OK);
    for (; count--; got++, expected++) {
      cr_assert(got->number == expected->number && got->particle_count == expected->particle_count);
      for (int i = 0; i < got->particle_count; i++)
        wrong += !same_particle(got->particles[i], expected->particles[i]);
      for (int i = 0; i < got->hard_count; i++)
        wrong += !same_particle(got->hard[i], expected->hard[i]);
    }
  }
  cr_expect_eq(wrong, 0);
  ktm_views_free(&views);
  ktm_generator_free(generator);
  ktm_event_record_free(full);
  ktm_event_record_free(final);
}

Test(collision_point, the_beams_cross_at_the_angle_and_keep_their_invariant_mass) {
  ktm_event_record *record = record_of("--hadronize --energy 240 --crossing-angle 0.2", 1);
  const ktm_columns *at = &record->at;
  for (int beam = 0; beam < 2; beam++)
    cr_expect_float_eq(atan2(at->px[beam], fabs(at->pz[beam])), 0.1, 1e-14);
  const double e = at->e[0] + at->e[1], px = at->px[0] + at->px[1];
  cr_expect_float_eq(sqrt(e * e - px * px), 240, 1e-11);
  ktm_event_record_free(record);
}

Test(collision_point, has_independent_gaussian_coordinates) {
  enum { DRAWS = 100000 };
  const ktm_interaction_region region = {.spread = {2, 3e-5, 0.5}};
  double mean[3] = {0}, square[3] = {0}, fourth[3] = {0}, with_next[3] = {0};
  for (uint32_t item = 0; item < DRAWS; item++) {
    const ktm_position p = ktm_draw_collision_point(&region, (ktm_stream){1, 2}, item);
    const double u[] = {p.x / 2, p.y / 3e-5, p.z / 0.5};
    for (int k = 0; k < 3; k++) {
      mean[k] += u[k] / DRAWS;
      square[k] += u[k] * u[k] / DRAWS;
      fourth[k] += pow(u[k], 4) / DRAWS;
      with_next[k] += u[k] * u[(k + 1) % 3] / DRAWS;
    }
  }
  const double four_errors = 4 / sqrt(DRAWS);
  for (int k = 0; k < 3; k++) {
    cr_expect_float_eq(mean[k], 0, four_errors);
    cr_expect_float_eq(square[k], 1, four_errors * sqrt(2));
    cr_expect_float_eq(fourth[k], 3, four_errors * sqrt(96));
    cr_expect_float_eq(with_next[k], 0, four_errors);
  }
}

/* At this resolution hadrons make far more jets than partons. */
Test(jet_level, hadrons_keeps_just_the_events_and_the_cross_section_that_pass) {
#define HADRONS "--max-partons 3 --normalisation-error 0.015 --hadronize --events 5000 "
#define CUT HADRONS "--min-jets 7 --jet-y-cut 2e-4 "
  const jet_slice slice = {2e-4, 7, SIZE_MAX};
  const observable passes = {is_in_slice, &slice};
  const watched_run all = watch_run(passes, HADRONS "--seed 2"),
                    cut = watch_run(passes, CUT "--jet-level hadrons"),
                    partons = watch_run(passes, CUT);
  const ktm_cross_section stated = cut.result.normalisation;
  cr_expect_eq(cut.integral.pb, watch_run((observable){0}, CUT "--jet-level hadrons").integral.pb);
  const double error = hypot(stated.error_pb, all.integral.error_pb);
  cr_expect_float_eq(stated.pb, all.integral.pb, 4 * error);
  cr_expect_lt(partons.integral.pb, stated.pb - 4 * error);
}

Test(hadron_warnings, come_without_the_shower_and_not_for_fine_jets_of_hadrons) {
#define FEW "--max-partons 4 --normalisation-error 0.02 --events 10 --hadronize "
  watched_run run = watch_run((observable){0}, FEW "--no-shower");
  cr_expect(warns_of(&run, "too few hadrons"), "%s", run.warnings);
  run = watch_run((observable){0}, FEW "--min-jets 3 --jet-y-cut 1e-5");
  cr_expect(warns_of(&run, "jet-level hadrons"), "%s", run.warnings);
  run = watch_run((observable){0}, FEW "--min-jets 3 --jet-y-cut 1e-5 --jet-level hadrons");
  cr_expect_str_empty(run.warnings, "%s", run.warnings);
}

Test(hadron_warnings, quarks_too_light_for_any_meson_are_refused_before_the_run) {
#define LIGHT FEW "--isr --charm-mass 1.27 "
  const watched_run run = try_run((observable){0}, LIGHT "--min-energy 2");
  cr_expect(run.status == KTM_BAD_INPUT && strstr(run.error.message, "Raise charm-mass"), "%s",
            run.error.message);
  watch_run((observable){0}, LIGHT "--min-energy 3.2");
}
