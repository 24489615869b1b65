/* What a sink writes, a reader gives back. */
#include "tests/io/sample.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

TestSuite(round_trip, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static bool near(double read, double written) {
  return fabs(read - written) <= 5e-12 * fabs(written);
}

static void expect_particles(const ktm_particle *read, const ktm_particle *written, int count) {
  for (const ktm_particle *a = read, *b = written; count-- > 0; a++, b++)
    cr_assert(a->id == b->id && a->colour == b->colour && a->anticolour == b->anticolour &&
              near(a->mass, b->mass) && near(a->momentum.e, b->momentum.e) &&
              near(a->momentum.px, b->momentum.px) && near(a->momentum.py, b->momentum.py) &&
              near(a->momentum.pz, b->momentum.pz));
}

static void expect_event(const ktm_event *a, const ktm_event *b, bool with_hard) {
  cr_assert(a->number == b->number && a->particle_count == b->particle_count &&
            a->hard_count == b->hard_count && a->weight_count == b->weight_count);
  cr_assert(near(a->scale, b->scale) && near(a->alpha_s, b->alpha_s) &&
            near(a->beam_energy[0], b->beam_energy[0]) &&
            near(a->beam_energy[1], b->beam_energy[1]));
  for (int i = 0; i < b->weight_count; i++)
    cr_assert(near(a->weights[i], b->weights[i]));
  expect_particles(a->particles, b->particles, b->particle_count);
  cr_assert_eq(a->hard != NULL, with_hard);
  if (a->hard) expect_particles(a->hard, b->hard, b->hard_count);
}

static void expect_header(const ktm_event_reader *reader) {
  const ktm_sample_info *a = ktm_event_reader_info(reader), *b = &the_sample()->info;
  cr_assert_str_eq(a->card, b->card);
  cr_assert_str_eq(a->version, b->version);
  cr_assert(a->alpha == b->alpha && a->beam_energy == b->beam_energy &&
            a->normalisation.pb == b->normalisation.pb && a->unit_weight == b->unit_weight);
  cr_assert_eq(a->weight_count, b->weight_count);
  for (int i = 0; i < b->weight_count; i++)
    cr_assert_str_eq(a->weight_names[i], b->weight_names[i]);
}

static void expect_trailer(const ktm_event_reader *reader) {
  const ktm_summary *b = &the_sample()->summary;
  ktm_summary a;
  ktm_event_reader_summary(reader, &a);
  cr_assert(a.events == b->events && a.cross_section.pb == b->cross_section.pb &&
            a.by_partons[0].candidates == b->by_partons[0].candidates &&
            a.by_weight[0].effective_events == b->by_weight[0].effective_events);
  cr_assert_str_eq(ktm_event_reader_manifest(reader), SAMPLE_MANIFEST);
}

static ktm_event_reader *open_reader(const char *path) {
  ktm_event_reader *reader;
  ktm_error error;
  expect_ok(ktm_event_reader_open(path, NULL, &reader, &error));
  return reader;
}

Test(round_trip, every_format_keeps_events_header_and_trailer) {
  for (const char *const *name = sample_names; *name; name++) {
    write_sample(*name);
    cr_assert(ktm_is_event_file(*name));
    ktm_event_reader *reader = open_reader(*name);
    expect_header(reader);
    ktm_error error;
    const ktm_event *events, *next = the_sample()->events;
    for (size_t count = 1; count > 0;) {
      expect_ok(ktm_event_reader_next(reader, 25, &events, &count, &error));
      for (size_t i = 0; i < count; i++)
        expect_event(&events[i], next++, strstr(*name, "hepmc"));
    }
    cr_assert_eq(next - the_sample()->events, SAMPLE_EVENTS);
    expect_trailer(reader);
    ktm_event_reader_free(reader);
  }
}

Test(round_trip, the_trailer_is_found_without_the_events_and_in_a_file_of_none) {
  for (int events = 0; events <= SAMPLE_EVENTS; events += SAMPLE_EVENTS)
    for (const char *const *name = sample_names; *name; name++) {
      remove(*name);
      ktm_sink *sink = open_sink(*name, NULL);
      append_events(sink, 0, events);
      finish_and_free(sink);
      ktm_event_reader *reader = open_reader(*name);
      ktm_error error;
      expect_ok(ktm_event_reader_skip_events(reader, &error));
      expect_header(reader);
      expect_trailer(reader);
      ktm_event_reader_free(reader);
    }
}

static void copy_file(const char *from, const char *to) {
  ktm_event_reader *reader = open_reader(from);
  ktm_event_writer *writer;
  ktm_error error;
  expect_ok(ktm_event_writer_open(to, ktm_event_reader_info(reader), 1, &writer, &error));
  for (size_t count = 1; count > 0;) {
    const ktm_event *events;
    expect_ok(ktm_event_reader_next(reader, 11, &events, &count, &error));
    expect_ok(ktm_event_writer_write(writer, events, count, &error));
  }
  expect_ok(ktm_event_writer_finish(writer, &the_sample()->summary, &error));
  ktm_event_writer_free(writer);
  ktm_event_reader_free(reader);
}

Test(round_trip, a_copy_has_the_same_text) {
  write_sample("a.lhe");
  write_sample("a.hepmc");
  copy_file("a.lhe", "b.lhe");
  copy_file("a.hepmc", "b.hepmc");
  copy_file("a.hepmc", "c.lhe");
  run_shell_ok("grep -v ktmerge_ledger a.hepmc | cmp - b.hepmc");
  run_shell_ok("sed '/<ktmerge_ledger/,/<.ktmerge_ledger/d' a.lhe | cmp - b.lhe");
  cr_assert(same_files("b.lhe", "c.lhe"));
}

Test(round_trip, the_stock_tools_unpack_to_the_plain_text) {
  for (const char *const *name = sample_names; *name; name++)
    write_sample(*name);
  run_shell_ok("gzip -dc a.lhe.gz | cmp - a.lhe && gzip -dc a.hepmc.gz | cmp - a.hepmc");
  if (run_shell("zstd -V").status != 0) cr_skip_test("the program zstd is not installed");
  run_shell_ok("zstd -dc a.lhe.zst | cmp - a.lhe && zstd -dc a.hepmc.zst | cmp - a.hepmc");
}

Test(round_trip, the_writer_refuses_what_no_reader_would_take) {
  ktm_event_writer *writer;
  ktm_error error;
  expect_ok(ktm_event_writer_open("a.hepmc", &the_sample()->info, 0, &writer, &error));
  ktm_event event = the_sample()->events[0];
  event.weight_count = 1;
  expect_refusal(ktm_event_writer_write(writer, &event, 1, &error), KTM_BAD_INPUT, "weights");
  event = the_sample()->events[0];
  event.scale = NAN;
  expect_refusal(ktm_event_writer_write(writer, &event, 1, &error), KTM_BAD_INPUT, "not finite");
  ktm_event_writer_free(writer);
  cr_assert_str_eq(run_shell_ok("ls").out, "");
}
