/* The record of a hadronized event that no run makes: two strings whose partons alternate, a tau
 * that decays, and attributes. */
#include "host/hadrons/collision_point.h"
#include "host/hadrons/record.h"

#include <criterion/criterion.h>

static const ktm_record_particle partons[] = {{11, KTM_STATUS_BEAM, .momentum = {10, 0, 0, 10}},
                                              {-11, KTM_STATUS_BEAM, .momentum = {10, 0, 0, -10}},
                                              {1, 1, 1, 2, {3, 3, 0, 0}, .colour = 501},
                                              {2, 1, 1, 2, {4, 0, 4, 0}, .colour = 502},
                                              {15, 1, 1, 2, {6, 0, 0, 0}, .mass = 6},
                                              {-1, 1, 1, 2, {3, -3, 0, 0}, .anticolour = 501},
                                              {-2, 1, 1, 2, {4, 0, -4, 0}, .anticolour = 502}};
static const int32_t string_of[] = {0, 1, -1, 0, 1};

/* The collision is at z = 5. The tau lives for 2 mm/c, and its rho for no time. */
static const ktm_hadron hadrons[] = {
    {{6, 0, 0, 0}, {0, 0, 0, 5}, 6, .id = 15, .mother = KTM_FROM_INPUT, .daughter_count = 2},
    {{6, 0, 0, 0}, {0, 0, 0, 5}, 6, .id = 130, .mother = KTM_FROM_STRING(0)},
    {{8, 0, 0, 0}, {0, 0, 0, 5}, 8, .id = 310, .mother = KTM_FROM_STRING(1)},
    {{1, 0, 0, 1}, {2, 0, 0, 5}, .id = 16, .mother = 0},
    {{5, 0, 0, -1}, {2, 0, 0, 5}, .id = -213, .mother = 0, .daughter_count = 2},
    {{2, 0, 0, 2}, {2, 0, 0, 5}, .id = -211, .mother = 4},
    {{3, 0, 0, -3}, {2, 0, 0, 5}, .id = 111, .mother = 4}};

/* The second event of a record, so that no offset is 0. */
static ktm_event_record *hadronized(ktm_record_choice choice) {
  const ktm_record_event event = {sizeof event, sizeof *partons, partons, .particle_count = 7};
  ktm_event_record *record;
  cr_assert_eq(ktm_event_record_alloc(&record, NULL), KTM_OK);
  for (int i = 0; i < 2; i++) {
    cr_assert_eq(ktm_event_record_add_event(record, &event, NULL), KTM_OK);
    cr_assert_eq(ktm_event_record_add_attribute(record, 3, "of_a_parton", "1", NULL), KTM_OK);
    cr_assert_eq(ktm_event_record_add_attribute(record, 0, "of_the_event", "2", NULL), KTM_OK);
  }
  ktm_record_reopen(record);
  ktm_record_to_laboratory(record, ktm_crossing_at(0), (ktm_position){.z = 5});
  cr_assert_eq(ktm_record_add_hadrons(
                   record,
                   &(ktm_hadronized){hadrons, string_of, .hadron_count = 7, .string_count = 2},
                   choice, NULL),
               KTM_OK);
  ktm_record_commit(record);
  cr_expect_str_eq(ktm_event_record_attribute(record, 1, 0, "of_the_event"), "2");
  return record;
}

#define EXPECT_COLUMN(type, name, ...)                                                             \
  do {                                                                                             \
    const type expected[] = {__VA_ARGS__};                                                         \
    cr_assert_eq(ktm_rows_of(record->at.particle_offsets, 1).count,                                \
                 sizeof expected / sizeof(type));                                                  \
    cr_expect_arr_eq(record->at.name + 7, expected, sizeof expected, #name);                       \
  } while (0)

Test(record_of_hadrons, the_full_one_goes_on_from_the_partons) {
  ktm_event_record *record = hadronized(KTM_RECORD_FULL);
  EXPECT_COLUMN(int32_t, id, 11, -11, 1, 2, 15, -1, -2, 92, 92, 130, 310, 16, -213, -211, 111);
  EXPECT_COLUMN(int32_t, status, 4, 4, 71, 71, 2, 71, 71, 79, 79, 1, 1, 1, 2, 1, 1);
  EXPECT_COLUMN(int32_t, first_mother, 0, 0, 1, 1, 1, 1, 1, 3, 4, 8, 9, 5, 5, 13, 13);
  EXPECT_COLUMN(int32_t, last_mother, 0, 0, 2, 2, 2, 2, 2, 6, 7, 8, 9, 5, 5, 13, 13);
  EXPECT_COLUMN(int32_t, vertex, 0, 0, 1, 1, 1, 1, 1, 2, 3, 4, 5, 6, 6, 7, 7);
  EXPECT_COLUMN(int32_t, end_vertex, 1, 1, 2, 3, 6, 2, 3, 4, 5, 0, 0, 0, 7, 0, 0);
  EXPECT_COLUMN(double, mass, 0, 0, 0, 0, 6, 0, 0, 6, 8, 6, 8, 0, 0, 0, 0);
  EXPECT_COLUMN(double, lifetime, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  EXPECT_COLUMN(double, z, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5);
  cr_expect_str_eq(ktm_event_record_attribute(record, 1, 3, "of_a_parton"), "1");
  ktm_event_record_free(record);
}

Test(record_of_hadrons, the_final_one_has_a_vertex_for_each_place) {
  ktm_event_record *record = hadronized(KTM_RECORD_FINAL);
  EXPECT_COLUMN(int32_t, id, 11, -11, 130, 310, 16, -211, 111);
  EXPECT_COLUMN(int32_t, vertex, 0, 0, 1, 1, 2, 2, 2);
  EXPECT_COLUMN(int32_t, last_mother, 0, 0, 2, 2, 0, 0, 0);
  EXPECT_COLUMN(double, t, 0, 0, 0, 0, 2, 2, 2);
  cr_expect_eq(ktm_rows_of(record->at.vertex_offsets, 1).count, 2);
  cr_expect_null(ktm_event_record_attribute(record, 1, 3, "of_a_parton"));
  ktm_event_record_free(record);
}
