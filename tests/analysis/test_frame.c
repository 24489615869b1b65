#include "host/event/crossing.h"
#include "ktmerge/histograms.h"
#include "sample.h"

#include <criterion/criterion.h>

enum { BEAMS = 2, PARTICLES = 30 };

static ktm_histograms *filled_at(double crossing_angle) {
  ktm_record_particle rows[BEAMS + PARTICLES] = {
      {11, KTM_STATUS_BEAM, .momentum = {45, 0, 0, 45}},
      {-11, KTM_STATUS_BEAM, .momentum = {45, 0, 0, -45}}};
  ktm_momentum momenta[PARTICLES];
  gsl_rng *rng = seeded_rng(12);
  toy_momenta(rng, PARTICLES, momenta);
  gsl_rng_free(rng);
  for (int i = 0; i < PARTICLES; i++)
    rows[BEAMS + i] = (ktm_record_particle){211, KTM_STATUS_FINAL, 1, 2, .momentum = momenta[i]};
  for (int i = 0; i < BEAMS + PARTICLES; i++)
    ktm_cross(ktm_crossing_at(crossing_angle), &rows[i].momentum.e, &rows[i].momentum.px);
  const ktm_record_event event = {sizeof event, sizeof *rows, rows, BEAMS + PARTICLES,
                                  .beam_energy = {45, 45}};
  ktm_event_record *record;
  ktm_histograms *set;
  cr_assert_eq(ktm_event_record_alloc(&record, NULL), KTM_OK);
  cr_assert_eq(ktm_event_record_add_event(record, &event, NULL), KTM_OK);
  const ktm_sample_info info = {.beam_energy = 45, .weight_count = 1};
  cr_assert_eq(ktm_histograms_alloc(&info, NULL, 0, &set, NULL), KTM_OK);
  cr_assert_eq(ktm_histograms_fill_record(set, record, NULL), KTM_OK);
  ktm_event_record_free(record);
  return set;
}

Test(frame, a_crossing_angle_changes_no_histogram_of_a_record) {
  ktm_histograms *head_on = filled_at(0), *crossing = filled_at(0.3);
  size_t count, wrong = 0;
  const double *expected = ktm_histograms_sums(head_on, &count);
  const double *found = ktm_histograms_sums(crossing, &count);
  cr_assert_eq(expected[0], 1);
  for (size_t i = 0; i < count; i++)
    wrong += fabs(found[i] - expected[i]) > 1e-9;
  cr_expect_eq(wrong, 0);
  ktm_histograms_free(head_on);
  ktm_histograms_free(crossing);
}
