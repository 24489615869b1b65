/* Records and ktm_event in the sinks, and in the analysis. */
#include "host/analysis/selection.h"
#include "host/io/parton_record.h"
#include "ktmerge/histograms.h"
#include "tests/io/sample.h"
#include "tests/support/files.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

TestSuite(record, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static ktm_error error;

static ktm_event_record *read_record(const char *path) {
  ktm_event_reader *reader;
  ktm_event_record *record;
  size_t count;
  expect_ok(ktm_event_record_alloc(&record, &error));
  expect_ok(ktm_event_reader_open(path, NULL, &reader, &error));
  expect_ok(ktm_event_reader_fill(reader, SIZE_MAX, record, &count, &error));
  ktm_event_reader_free(reader);
  return record;
}

Test(record, a_sink_writes_the_same_bytes_from_a_record_in_parts) {
  for (const char *const *name = sample_names; *name; name++) {
    write_sample(*name);
    ktm_event_record *record = read_record(*name);
    cr_assert_eq(rename(*name, "first"), 0);
    ktm_sink *sink = open_sink(*name, NULL);
    void *scratch = NULL;
    for (size_t first = 0; first < SAMPLE_EVENTS; first += SAMPLE_PART) {
      ktm_buffer part = {0};
      expect_ok(
          sink->methods->prepare_record(sink, record, first, SAMPLE_PART, &scratch, &part, &error));
      expect_ok(sink->methods->append(sink, part.data, part.size, &error));
      ktm_buffer_free(&part);
    }
    if (scratch) sink->methods->free_scratch(scratch);
    finish_and_free(sink);
    cr_expect(same_files(*name, "first"), "%s", *name);
    ktm_event_record_free(record);
  }
}

Test(record, a_sink_takes_its_beams_and_its_boson) {
  const ktm_collision collision = {{{2212, -2212}, {980, 900}}, -24};
  for (const char *const *name = sample_names; *name; name++) {
    const ktm_event_sink_request request = {*name, &the_sample()->info, .collision = &collision};
    ktm_sink *sink;
    expect_ok(ktm_event_sink_open(&request, &sink, &error));
    append_events(sink, 0, SAMPLE_PART);
    finish_and_free(sink);
    ktm_event_reader *reader;
    expect_ok(ktm_event_reader_open_all(*name, NULL, &reader, &error));
    cr_expect_arr_eq(ktm_event_reader_beams(reader), &collision.beams, sizeof collision.beams);
    ktm_event_reader_free(reader);
    ktm_event_record *record = read_record(*name);
    const int32_t *id = record->at.id;
    cr_expect(id[0] == 2212 && id[1] == -2212 && (id[2] == -24) == !!strstr(*name, "hepmc"));
    ktm_event_record_free(record);
  }
}

Test(record, the_file_and_the_analysis_agree_on_what_a_beam_photon_is) {
  const double angles[] = {0, 0.9e-4, 1.1e-4};
  for (int i = 0; i < 3; i++) {
    const double px = 10 * angles[i];
    const ktm_particle particles[] = {{{40, 40, 0, 0}, .id = 1},
                                      {{40, -40, 0, 0}, .id = -1},
                                      {{hypot(10, px), px, 0, -10}, .id = 22}};
    const ktm_event event = {.weights = (double[]){1},
                             .weight_count = 1,
                             .particles = particles,
                             .particle_count = 3,
                             .hard = particles,
                             .hard_count = 2,
                             .beam_energy = {45, 45}};
    const bool from_beam = i < 2;
    ktm_momentum analysed[3];
    cr_expect_eq(ktm_select_particles(&event, false, analysed), from_beam ? 2 : 3);
    const ktm_collision collision = ktm_default_collision(45);
    ktm_event_record *record;
    expect_ok(ktm_event_record_alloc(&record, &error));
    expect_ok(ktm_record_add_partons(record, &collision, 0, &event, 1, &error));
    const ktm_columns *at = &record->at;
    cr_expect_eq(at->id[2] == 22 && at->first_mother[2] == 1, from_beam, "%g rad", angles[i]);
    if (from_beam) cr_expect(fabs(at->px[2] + at->px[3]) < 1e-15 && at->pz[3] == 10);
    ktm_event_record_free(record);
  }
}

Test(record, histograms_of_a_record_are_those_of_its_events) {
  const ktm_collision collision = ktm_default_collision(45);
  ktm_event_record *record;
  ktm_histograms *of_events, *of_record;
  expect_ok(ktm_event_record_alloc(&record, &error));
  expect_ok(ktm_histograms_alloc(&the_sample()->info, NULL, 0, &of_events, &error));
  expect_ok(ktm_histograms_alloc(&the_sample()->info, NULL, 0, &of_record, &error));
  for (int twice = 0; twice < 2; twice++) {
    const ktm_event *events = the_sample()->events;
    expect_ok(ktm_record_add_partons(record, &collision, 0, events, SAMPLE_EVENTS, &error));
    expect_ok(ktm_histograms_fill(of_events, events, SAMPLE_EVENTS, &error));
  }
  expect_ok(ktm_histograms_fill_record(of_record, record, &error));
  size_t count;
  const double *expected = ktm_histograms_sums(of_events, &count);
  cr_assert_eq(expected[0], 2 * SAMPLE_EVENTS);
  cr_expect_arr_eq(ktm_histograms_sums(of_record, &count), expected, count * sizeof *expected);
  ktm_histograms_free(of_events);
  ktm_histograms_free(of_record);
  ktm_event_record_free(record);
}
