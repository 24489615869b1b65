/* HDF5 files of hadrons, with made-up events far from the usual. The library reads the finished
 * ones, and so checks our container. test_hadron_files.py has real events. */
#ifdef KTM_HAVE_HDF5

#include "host/io/chunk.h"
#include "host/io/columns/container.h"
#include "host/io/columns/state.h"
#include "host/io/hdf5/library.h"
#include "tests/io/sample.h"
#include "tests/support/files.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

TestSuite(columns, .init = enter_temporary_folder, .fini = leave_temporary_folder);

/* With so many weights a chunk has 32 events. One event spans three chunks of particles. */
enum { EVENTS = 300, WEIGHTS = 70, LARGE_EVENT = 100, LARGE = 70000 };

static void add_event(ktm_event_record *record, int number, unsigned short seed[3]) {
  static ktm_record_particle particles[LARGE];
  const int count = number == LARGE_EVENT ? LARGE
                    : number % 50 == 7    ? 0
                                          : (int)(nrand48(seed) % 600);
  for (int i = 0; i < count; i++)
    particles[i] = (ktm_record_particle){
        .id = (int32_t)jrand48(seed),
        .status = 2 * i + 1 < count ? KTM_STATUS_DECAYED : KTM_STATUS_FINAL,
        .first_mother = (i + 1) / 2,
        .momentum = {9 + erand48(seed), erand48(seed), -erand48(seed), 1e-9 * erand48(seed)},
        .mass = i % 3 ? 0.1 * (i % 7) : erand48(seed),
        .colour = i % 9 ? 0 : 500 + i,
        .x = floor((i + 1) / 2.0) * 0.3,
        .t = floor((i + 1) / 2.0) * 0.7};
  double weights[WEIGHTS];
  for (int i = 0; i < WEIGHTS; i++)
    weights[i] = erand48(seed) - 0.3;
  const ktm_record_event event = {sizeof event,
                                  sizeof *particles,
                                  particles,
                                  (size_t)count,
                                  weights,
                                  WEIGHTS,
                                  (1LL << 40) - 3 * number,
                                  erand48(seed),
                                  0.118,
                                  0.0078,
                                  {45 + erand48(seed), 46}};
  ktm_error error;
  expect_ok(ktm_event_record_add_event(record, &event, &error));
  static char text[1000];
  memset(text, 'a' + number % 26, sizeof text - 1);
  if (number % 2) expect_ok(ktm_event_record_add_attribute(record, 0, "note", text, &error));
}

static const ktm_event_record *the_record(void) {
  static ktm_event_record *record;
  unsigned short seed[3] = {1, 2, 3};
  if (record) return record;
  cr_assert_eq(ktm_event_record_alloc(&record, NULL), KTM_OK);
  for (int number = 0; number < EVENTS; number++)
    add_event(record, number, seed);
  return record;
}

static ktm_run_info the_run(void) {
  static const char *const tools[] = {"a", "1.0", "two\nlines", "\xC3\xA9", "", ""};
  static const char *const attributes[] = {"key", "its value"};
  static char texts[WEIGHTS][8];
  static const char *names[WEIGHTS];
  static ktm_sample_info info;
  info = the_sample()->info;
  info.card = "seed: 7\nhadronize: true\n";
  for (int i = 0; i < WEIGHTS; i++)
    snprintf((char *)(names[i] = texts[i]), sizeof *texts, "w %d", i);
  return (ktm_run_info){sizeof(ktm_run_info),
                        names,
                        WEIGHTS,
                        .info = &info,
                        .tools = tools,
                        .tool_count = 2,
                        .attributes = attributes,
                        .attribute_count = 1};
}

static ktm_status try_open(const char *path, const ktm_buffer *state, ktm_sink **sink,
                           ktm_error *error) {
  const ktm_run_info run = the_run();
  const ktm_event_sink_request request = {.path = path,
                                          .run = &run,
                                          .state = state ? state->data : NULL,
                                          .state_bytes = state ? state->size : 0};
  return ktm_event_sink_open(&request, sink, error);
}

static ktm_sink *open_columns(const char *path, const ktm_buffer *state) {
  ktm_sink *sink;
  ktm_error error;
  expect_ok(try_open(path, state, &sink, &error));
  return sink;
}

/* One part, of slices of `step` events. */
static void append_record(ktm_sink *sink, const ktm_event_record *record, size_t first, size_t end,
                          size_t step) {
  ktm_buffer part = {0};
  ktm_error error;
  for (; first < end; first += step)
    expect_ok(sink->methods->prepare_record(
        sink, record, first, end - first < step ? end - first : step, NULL, &part, &error));
  expect_ok(sink->methods->append(sink, part.data, part.size, &error));
  ktm_buffer_free(&part);
}

static void finish_from(ktm_sink *sink, size_t first, size_t step) {
  append_record(sink, the_record(), first, EVENTS, step);
  finish_and_free(sink);
}

static ktm_event_record *read_all(const char *path, ktm_status *status, ktm_error *error) {
  ktm_event_reader *reader;
  ktm_event_record *record;
  cr_assert_eq(ktm_event_record_alloc(&record, NULL), KTM_OK);
  *status = ktm_event_reader_open_all(path, NULL, &reader, error);
  for (size_t count = 1; *status == KTM_OK && count > 0;)
    *status = ktm_event_reader_fill(reader, 77, record, &count, error);
  ktm_event_reader_free(reader);
  return record;
}

/* Every column, bit for bit. Returns the number of events. */
static size_t expect_start_of_record(const char *path, ktm_status expected, const char *words) {
  ktm_status status;
  ktm_error error = {0};
  ktm_event_record *read = read_all(path, &status, &error);
  expect_refusal(status, expected, words);
  const ktm_columns *got = &read->at, *all = &the_record()->at;
  const size_t count = got->count;
  const size_t rows[KTM_RECORD_TABLES] = {
      count, count * WEIGHTS, (size_t)all->particle_offsets[count],
      (size_t)all->vertex_offsets[count], (size_t)all->attribute_offsets[count]};
#define COMPARE(type, name, table, width)                                                          \
  cr_assert(memcmp(got->name, all->name, rows[table] * (width) * sizeof(type)) == 0, #name);
  KTM_EACH_COLUMN(COMPARE, COMPARE)
  ktm_event_record_free(read);
  return count;
}

Test(columns, hold_the_whole_record_and_run_whatever_the_slices) {
  finish_from(open_columns("a.h5", NULL), 0, 1);
  finish_from(open_columns("b.h5", NULL), 0, EVENTS);
  cr_assert(same_files("a.h5", "b.h5"));
  cr_assert_eq(expect_start_of_record("a.h5", KTM_OK, ""), EVENTS);
  ktm_event_reader *reader;
  ktm_error error;
  ktm_run_info run = {.size = sizeof run};
  expect_ok(ktm_event_reader_open_all("a.h5", NULL, &reader, &error));
  expect_ok(ktm_event_reader_run_info(reader, &run, &error));
  cr_assert(run.tool_count == 2 && run.attribute_count == 1 && run.weight_count == WEIGHTS);
  for (int i = 0; i < 6; i++)
    cr_assert_str_eq(run.tools[i], the_run().tools[i]);
  cr_assert_str_eq(run.attributes[1], "its value");
  cr_assert_str_eq(run.weight_names[WEIGHTS - 1], "w 69");
  cr_assert_str_eq(run.info->card, the_run().info->card);
  cr_assert_str_eq(ktm_event_reader_manifest(reader), SAMPLE_MANIFEST);
  ktm_event_reader_free(reader);
}

Test(columns, a_file_may_have_no_events) {
  finish_and_free(open_columns("a.h5", NULL));
  cr_assert_eq(expect_start_of_record("a.h5", KTM_OK, ""), 0);
}

Test(columns, spins_and_lifetimes_of_stable_particles_become_attributes_once) {
  ktm_status status;
  ktm_error error;
  ktm_event_record *record;
  expect_ok(ktm_event_record_alloc(&record, &error));
  expect_ok(ktm_event_record_append(record, &the_record()->view, 0, 2, &error));
  const size_t last = (size_t)record->at.particle_offsets[1] - 1;
  record->at.spin[last + 2] = -1;
  record->at.lifetime[last] = 1.0 / 3;
  for (int copy = 0; copy < 2; copy++) {
    ktm_sink *sink = open_columns(copy ? "b.h5" : "a.h5", NULL);
    append_record(sink, record, 0, 2, 2);
    finish_and_free(sink);
    ktm_event_record_free(record);
    record = read_all("a.h5", &status, &error);
  }
  cr_assert(same_files("a.h5", "b.h5"));
  cr_assert(record->at.spin[last + 2] == -1 && record->at.lifetime[last] == 1.0 / 3);
  cr_assert_str_eq(ktm_event_record_attribute(record, 1, 2, "spin"), "-1");
  ktm_event_record_free(record);
}

/* Saves after `saved` events, and is killed after `written`. */
static void write_killed(const char *path, size_t saved, size_t written, ktm_buffer *state) {
  ktm_error error;
  ktm_sink *sink = open_columns(path, NULL);
  append_record(sink, the_record(), 0, saved, 32);
  expect_ok(sink->methods->save(sink, state, &error));
  append_record(sink, the_record(), saved, written, 32);
  sink->methods->free(sink);
}

Test(columns, resume_gives_the_bytes_of_an_unbroken_file) {
  finish_from(open_columns("whole.h5", NULL), 0, 32);
  for (size_t saved = 0; saved < EVENTS; saved += 128 + saved / 4) {
    ktm_buffer state = {0};
    write_killed("a.h5", saved, EVENTS - 5, &state);
    /* The second time, the file had been finished. */
    for (int time = 0; time < 2; time++) {
      finish_from(open_columns("a.h5", &state), saved, 50);
      cr_assert(same_files("a.h5", "whole.h5"), "saved at %zu", saved);
    }
    ktm_sink *sink;
    ktm_error error;
    state.size--;
    expect_refusal(try_open("a.h5", &state, &sink, &error), KTM_BAD_INPUT, "is damaged");
    ktm_buffer_free(&state);
    unlink("a.h5");
  }
}

static void zero_bytes(const char *path, double share) {
  size_t bytes;
  char *data = read_file(path, &bytes);
  memset(data + (size_t)(share * (double)bytes), 0, 4096);
  write_file(path, data, bytes);
  free(data);
}

/* As another version does it, which cannot make the same events again. */
Test(columns, events_after_the_checkpoint_can_be_kept) {
  enum { SAVED = 40 };
  finish_from(open_columns("whole.h5", NULL), 0, 32);
  const struct {
    uint64_t limit, least, most;
    bool lost_a_block;
  } cases[] = {
      {70, 70, 70, false}, {EVENTS, 150, EVENTS - SAVED - 1, false}, {EVENTS, 1, 149, true}};
  for (int i = 0; i < 3; i++) {
    ktm_buffer state = {0}, open_rows = {0};
    ktm_output_mark mark;
    ktm_error error;
    ktm_cut cut;
    write_killed("a.h5", SAVED, EVENTS, &state);
    if (cases[i].lost_a_block) zero_bytes("a.h5.partial", 0.7);
    memcpy(&mark, state.data, sizeof mark);
    expect_ok(ktm_last_cut_in_columns("a.h5.partial", mark.size, SAVED, cases[i].limit, &cut,
                                      &open_rows, &error));
    cr_assert(cut.events >= cases[i].least && cut.events <= cases[i].most, "case %d keeps %d", i,
              (int)cut.events);
    expect_ok(ktm_output_move_mark("a.h5.partial", &mark, cut.size, &error));
    state.size = 0;
    ktm_buffer_append(&state, &mark, sizeof mark);
    ktm_buffer_append(&state, open_rows.data, open_rows.size);
    finish_from(open_columns("a.h5", &state), SAVED + cut.events, 32);
    cr_assert(same_files("a.h5", "whole.h5"), "case %d", i);
    ktm_buffer_free(&state);
    ktm_buffer_free(&open_rows);
    unlink("a.h5");
  }
}

Test(columns, a_cut_or_damaged_file_gives_its_whole_events_and_an_error) {
  size_t bytes;
  finish_from(open_columns("a.h5", NULL), 0, 32);
  char *data = read_file("a.h5", &bytes);
  write_file("cut.h5", data, bytes - 1);
  cr_assert_eq(expect_start_of_record("cut.h5", KTM_BAD_INPUT, "cut off after 300 whole"), EVENTS);
  write_file("cut.h5", data, bytes * 3 / 4);
  const size_t whole = expect_start_of_record("cut.h5", KTM_BAD_INPUT, "is cut off after");
  cr_assert(whole > 0 && whole < EVENTS);
  write_file("cut.h5", data, 200);
  cr_assert_eq(expect_start_of_record("cut.h5", KTM_BAD_INPUT, "before its first event"), 0);
  zero_bytes("a.h5", 0.7);
  cr_assert_gt(expect_start_of_record("a.h5", KTM_BAD_INPUT, "is damaged (after"), 0);
  free(data);
}

/* A node has 64 children, so these need one, two and three levels. Each row is a chunk. */
Test(columns, the_library_finds_every_chunk_of_a_deep_index) {
  static const size_t counts[] = {1, 64, 65, 4096, 4097};
  static ktm_h5_extent extents[4097];
  static int64_t read[4097];
  for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
    const size_t count = counts[i];
    ktm_h5_piece piece = {.start = KTM_H5_SUPERBLOCK_BYTES};
    for (size_t row = 0; row < count; row++) {
      const size_t before = piece.bytes.size;
      ktm_pack_chunk((ktm_chunk){(uint8_t *)&(int64_t){-(int64_t)row}, 1, 8, 8}, &piece.bytes);
      extents[row] = (ktm_h5_extent){piece.start + before, piece.bytes.size - before};
    }
    const ktm_h5_link link = {
        "rows", ktm_h5_put_chunked(
                    &piece, &(ktm_h5_array){KTM_H5_INTEGER, 8, 1 + (int)(i % 2), {count, 1}, NULL},
                    &(ktm_h5_chunks){extents, count, 1})};
    const uint64_t root = ktm_h5_put_group(&piece, &link, 1);
    ktm_buffer all = {0};
    ktm_h5_put_superblock(root, piece.start + piece.bytes.size, &all);
    ktm_buffer_append(&all, piece.bytes.data, piece.bytes.size);
    write_file("a.h5", all.data, all.size);
    const hid_t file = ktm_hdf5_open("a.h5", false);
    cr_assert(
        ktm_hdf5_read_rows(H5Dopen2(file, "rows", H5P_DEFAULT), H5T_NATIVE_INT64, 0, count, read));
    for (size_t row = 0; row < count; row++)
      if (read[row] != -(int64_t)row) cr_assert_fail("row %zu of %zu", row, count);
    H5Fclose(file);
    ktm_buffer_free(&all);
    ktm_buffer_free(&piece.bytes);
  }
}

#endif
