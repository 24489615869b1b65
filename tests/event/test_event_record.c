#include "host/event/event_record.h"

#include <criterion/criterion.h>
#include <math.h>

static ktm_event_record *record;
static ktm_error error;

static void set_up(void) {
  cr_assert_eq(ktm_event_record_alloc(&record, NULL), KTM_OK);
}
static void tear_down(void) {
  ktm_event_record_free(record);
}

TestSuite(event_record, .init = set_up, .fini = tear_down);

enum { PARTICLES = 4 };

/* A kaon is made away from the origin, and decays after a proper time of 6 mm/c. */
static const ktm_record_particle decay[PARTICLES] = {
    {310, KTM_STATUS_DECAYED, .momentum = {5, 4, 0, 0}, .mass = 3, .x = 1},
    {111, KTM_STATUS_DECAYED, 1, .momentum = {2, 2, 0, 0}, .x = 9, .t = 10},
    {111, KTM_STATUS_FINAL, 1, .momentum = {3, 2, 0, 0}, .x = 9, .t = 10, .lifetime = 0.25},
    {22, KTM_STATUS_FINAL, 2, .momentum = {2, 2, 0, 0}}};

static ktm_status add(const ktm_record_particle *particles, int64_t number) {
  const ktm_record_event event = {sizeof event, sizeof *particles, particles, PARTICLES,
                                  .number = number};
  return ktm_event_record_add_event(record, &event, &error);
}

#define expect_refusal(call, words)                                                                \
  do {                                                                                             \
    cr_assert_eq(call, KTM_BAD_INPUT);                                                             \
    cr_assert(strstr(error.message, words), "'%s' lacks '%s'", error.message, words);              \
  } while (0)

Test(event_record, keeps_every_event_as_it_grows_and_reuses_its_memory) {
  const ktm_record_columns *c = ktm_event_record_columns(record);
  for (int i = 0; i < 1000; i++)
    cr_assert_eq(add(decay, i), KTM_OK, "%s", error.message);
  const int64_t kaon = c->particle_offsets[999];
  cr_assert(c->count == 1000 && c->number[999] == 999 && c->weights[999] == 1 && kaon == 3996);
  cr_expect(c->vertex_offsets[1000] == 3000 && c->lifetime[kaon] == 6 && c->x[kaon] == 1);
  cr_expect(c->lifetime[kaon + 2] == 0.25 && c->last_mother[kaon + 3] == 2);
  cr_expect(c->x[kaon + 3] == 9 && c->t[kaon + 3] == 10, "the photon inherits its position");
  cr_expect_eq(c->vertex[kaon + 1], c->end_vertex[kaon]);
  const ktm_record_columns before = *c;
  ktm_event_record_clear(record);
  cr_assert_eq(c->count, 0);
  for (int i = 0; i < 1000; i++)
    cr_assert_eq(add(decay, i), KTM_OK);
  cr_expect_arr_eq(c, &before, sizeof before);
}

Test(event_record, a_refused_event_leaves_it_as_it_was) {
  ktm_record_particle bad[PARTICLES];
  cr_assert_eq(add(decay, 1), KTM_OK);
  memcpy(bad, decay, sizeof bad);
  bad[3].first_mother = 5;
  expect_refusal(add(bad, 2), "event 2: particle 4 has the mother 5");
  bad[1].lifetime = INFINITY;
  expect_refusal(add(bad, 2), "'lifetime' is inf for particle 2");
  ktm_record_event event = {sizeof event, .weights = (double[]){1, 2}, .weight_count = 2};
  expect_refusal(ktm_event_record_add_event(record, &event, &error), "particle_size");
  event.particle_size = sizeof *bad;
  expect_refusal(ktm_event_record_add_event(record, &event, &error), "has 2 weights");
  cr_assert_eq(add(decay, 3), KTM_OK);
  const ktm_record_columns *c = ktm_event_record_columns(record);
  cr_expect(c->count == 2 && c->number[1] == 3 && c->particle_offsets[2] == 8);
}

Test(event_record, attributes_belong_to_their_event_and_owner) {
  expect_refusal(ktm_event_record_add_attribute(record, 0, "a", "", &error), "add an event");
  for (int i = 0; i < 2; i++) {
    cr_assert_eq(add(decay, i), KTM_OK);
    cr_assert_eq(ktm_event_record_add_attribute(record, -3, "a", i ? "one" : "zero", NULL), KTM_OK);
  }
  const char *own = ktm_event_record_attribute(record, 0, -3, "a");
  for (int i = 0; i < 100; i++, own = ktm_event_record_attribute(record, 1, 4, "b"))
    cr_assert_eq(ktm_event_record_add_attribute(record, 4, "b", own, NULL), KTM_OK);
  cr_expect_str_eq(own, "zero");
  cr_expect_str_eq(ktm_event_record_attribute(record, 1, -3, "a"), "one");
  cr_expect(!ktm_event_record_attribute(record, 1, 3, "a") &&
            !ktm_event_record_attribute(record, 2, -3, "a"));
  expect_refusal(ktm_event_record_add_attribute(record, 5, "a", "", &error), "no particle 5");
  expect_refusal(ktm_event_record_add_attribute(record, -4, "a", "", &error), "no vertex 4");
}

Test(event_record, appending_takes_all_of_the_events_or_none) {
  ktm_event_record *copy;
  cr_assert(ktm_event_record_alloc(&copy, NULL) == KTM_OK && !add(decay, 0) && !add(decay, 1));
  ktm_record_columns columns = *ktm_event_record_columns(record);
  expect_refusal(ktm_event_record_append(record, &columns, 0, 1, &error), "its own columns");
  expect_refusal(ktm_event_record_append(copy, &columns, 1, 2, &error), "have 2 events");
  columns.weights = (double[]){7, NAN};
  expect_refusal(ktm_event_record_append(copy, &columns, 0, 2, &error), "index 1: 'weights' is");
  cr_assert_eq(copy->at.count, 0);
  cr_assert_eq(ktm_event_record_append(copy, &columns, 0, 1, &error), KTM_OK);
  cr_expect(copy->at.weights[0] == 7 && copy->at.x[3] == 9 && !copy->at.vertex_has_position[1]);
  ktm_event_record_free(copy);
}

/* A loop has no first vertex to inherit from, and a long chain must not take quadratic time. */
Test(event_record, the_largest_loop_gets_its_one_position) {
  static ktm_record_particle loop[KTM_MAX_PARTICLES];
  for (int i = 0; i < KTM_MAX_PARTICLES; i++)
    loop[i].first_mother = (i + 1) % KTM_MAX_PARTICLES + 1;
  loop[500].z = 2;
  ktm_record_event event = {sizeof event, sizeof *loop, loop, .particle_count = KTM_MAX_PARTICLES};
  cr_assert_eq(ktm_event_record_add_event(record, &event, &error), KTM_OK, "%s", error.message);
  int placed = 0;
  for (int i = 0; i < KTM_MAX_PARTICLES; i++)
    placed += record->at.z[i] == 2;
  cr_expect_eq(placed, KTM_MAX_PARTICLES);
  event.particle_count++;
  expect_refusal(ktm_event_record_add_event(record, &event, &error), "at most 100000 particles");
}
