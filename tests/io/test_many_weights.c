/* More weights than the public structs have room for. */
#include "ktmerge/analyse.h"
#include "ktmerge/event_table.h"
#include "ktmerge/histograms.h"
#include "tests/io/sample.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

#include <criterion/criterion.h>
#include <stdio.h>

/* HDF5's older attributes hold about 4000 names. */
enum { WEIGHTS = 5000, EVENTS = 3 };

TestSuite(many_weights, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static ktm_error error;
static const ktm_beam_pair beams = {{-11, 11}, {3.5, 8}};

static void keep_notes(void *notes, const char *message) {
  ktm_buffer_printf(notes, "%s\n", message);
}

static double weight_of(size_t event, int index) {
  return (double)(event + 1) * (index + 1);
}

static void write_weights(const char *path, int count) {
  static char texts[WEIGHTS][16];
  static const char *names[WEIGHTS];
  static double weights[WEIGHTS];
  for (int i = 0; i < count; i++) {
    snprintf(texts[i], sizeof *texts, "pdf %d", i);
    names[i] = texts[i];
  }
  ktm_event_writer *writer;
  const ktm_writer_options options = {sizeof options, names, (size_t)count, &beams, 0};
  expect_ok(ktm_event_writer_open_with(path, &the_sample()->info, &options, 1, &writer, &error));
  for (size_t n = 0; n < EVENTS; n++) {
    ktm_event event = the_sample()->events[n];
    event.weights = weights;
    event.weight_count = count;
    for (int i = 0; i < count; i++)
      weights[i] = weight_of(n, i);
    expect_ok(ktm_event_writer_write(writer, &event, 1, &error));
  }
  expect_ok(ktm_event_writer_finish(writer, NULL, &error));
  ktm_event_writer_free(writer);
}

Test(many_weights, every_format_and_a_table_keep_them_and_the_beams) {
  for (const char *const *name = sample_names; *name; name++) {
    write_weights(*name, WEIGHTS);
    ktm_event_reader *reader;
    expect_ok(ktm_event_reader_open_all(*name, NULL, &reader, &error));
    size_t count;
    cr_assert_str_eq(ktm_event_reader_weight_names(reader, &count)[WEIGHTS - 1], "pdf 4999");
    cr_assert(count == WEIGHTS && ktm_event_reader_info(reader)->weight_count == KTM_MAX_WEIGHTS);
    const ktm_beam_pair *read = ktm_event_reader_beams(reader);
    cr_assert(read->id[0] == -11 && read->id[1] == 11 && read->energy[0] == 3.5 &&
              read->energy[1] == 8);
    const ktm_event *events;
    ktm_event_table *table;
    expect_ok(ktm_event_reader_next(reader, 9, &events, &count, &error));
    expect_ok(ktm_event_table_alloc(&table, &error));
    expect_ok(ktm_event_table_append(table, events, count, &error));
    cr_assert(table->count == EVENTS && table->weight_count == WEIGHTS);
    for (size_t i = 0; i < (size_t)EVENTS * WEIGHTS; i++)
      if (table->weights[i] != weight_of(i / WEIGHTS, (int)(i % WEIGHTS)))
        cr_assert_fail("%s", *name);
    ktm_event_table_free(table);
    ktm_event_reader_free(reader);
  }
}

/* The file loses its records, and its last weight becomes the nominal one. */
Test(many_weights, an_old_program_gets_the_first_and_a_warning) {
  write_weights("a.hepmc", 100);
  run_shell_ok("sed -i '/ ktmerge_/d; s/^W Default/W first/; s/pdf_99$/Weight/' a.hepmc");
  ktm_buffer notes = {0};
  ktm_event_reader *reader;
  expect_ok(ktm_event_reader_open("a.hepmc", &(ktm_monitor){&notes, .note = keep_notes}, &reader,
                                  &error));
  cr_assert(strstr(notes.data, "warning: a.hepmc: only the first 64 of its 100 weights"));
  cr_assert(strstr(notes.data, "ktm_event_reader_open_all") && strstr(notes.data, "beams are -11"));
  const ktm_sample_info *info = ktm_event_reader_info(reader);
  cr_assert_str_eq(info->weight_names[0], "Weight");
  cr_assert_str_eq(info->weight_names[KTM_MAX_WEIGHTS - 1], "pdf_62");
  const ktm_event *events;
  size_t count;
  expect_ok(ktm_event_reader_next(reader, 9, &events, &count, &error));
  const double *last = events[EVENTS - 1].weights;
  cr_assert(events->weight_count == KTM_MAX_WEIGHTS && last[0] == 300 && last[1] == 3 &&
            last[63] == 189);
  ktm_event_writer *writer;
  ktm_histograms *histograms;
  expect_ok(ktm_event_writer_open("b.lhe", info, 0, &writer, &error));
  expect_ok(ktm_event_writer_write(writer, events, count, &error));
  expect_ok(ktm_histograms_alloc(info, NULL, 0, &histograms, &error));
  expect_ok(ktm_histograms_fill(histograms, events, count, &error));
  ktm_histograms_free(histograms);
  ktm_event_writer_free(writer);
  ktm_event_reader_free(reader);
  ktm_buffer_free(&notes);
}

Test(many_weights, the_old_report_of_an_analysis_says_what_it_lacks) {
  write_weights("a.lhe", 70);
  ktm_buffer notes = {0};
  ktm_analysis_report report;
  expect_ok(ktm_analyse_files((const char *[]){"a.lhe"}, 1, "a.yoda", 0,
                              &(ktm_monitor){&notes, .note = keep_notes}, &report, &error));
  cr_assert(report.summary.weight_count == KTM_MAX_WEIGHTS &&
            strstr(notes.data, "ktm_analyse_files_all"));
  run_shell_ok("grep -q 'pdf.69]' a.yoda");
  ktm_buffer_free(&notes);
}
