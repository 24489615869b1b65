/* <xsecinfo> states a Les Houches file's own number of events, however the file came about. */
#include "tests/io/sample.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#define RUN "ktmerge run -q --max-partons 3 --normalisation-error 0.1 --no-shower --events 1001 "

TestSuite(xsecinfo, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static double attribute(const char *text, const char *name) {
  const char *found = strstr(text, name);
  cr_assert_not_null(found, "%s", name);
  return strtod(strchr(found, '"') + 1, NULL);
}

static void expect_events(const char *path, int events) {
  const char *init = run_shell_ok("gzip -dcf %s | sed -n '/<init>/,/<.init>/p'", path).out;
  char *error;
  double pb = strtod(strstr(init, " -4 1\n") + 6, &error);
  cr_assert_eq(attribute(init, "<xsecinfo neve"), events, "%s: %s", path, init);
  cr_assert(pb > 0 && attribute(init, "totxsec") == pb && attribute(init, "meanweight") == pb);
  cr_assert_eq(attribute(init, "xsecerr"), strtod(error, NULL));
  run_shell_ok("test $(gzip -dcf %s | grep -c '<event>') = %d", path, events);
}

Test(xsecinfo, of_shards_split_files_streams_and_their_merger) {
  run_shell_ok(RUN "--shard 1/2 -o a.lhe.gz --events-per-file 300 -o - >stream");
  run_shell_ok(RUN "--shard 2/2 -o b.lhe");
  run_shell_ok("ktmerge merge a.*.lhe.gz b.lhe -o all.lhe.gz -o - >merged");
  expect_events("a.0001.lhe.gz", 300);
  expect_events("a.0002.lhe.gz", 200);
  expect_events("stream", 500);
  expect_events("b.lhe", 501);
  expect_events("all.lhe.gz", 1001);
  expect_events("merged", 1001);
  run_shell_ok(RUN "--weighted -o weighted.lhe");
  expect_events("weighted.lhe", 1001);
}

Test(xsecinfo, of_a_run_that_is_stopped_and_then_resumed) {
  ktm_error error;
  for (const char *const *name = (const char *const[]){"a.lhe", "a.lhe.gz", NULL}; *name; name++) {
    ktm_sink *sink = open_sink(*name, NULL);
    ktm_buffer state = {0};
    append_events(sink, 0, SAMPLE_PART);
    expect_ok(sink->methods->save(sink, &state, &error));
    expect_ok(sink->methods->finish(sink, &(ktm_summary){.events = SAMPLE_PART}, NULL, &error));
    sink->methods->free(sink);
    expect_events(*name, SAMPLE_PART);
    sink = open_sink(*name, &state);
    append_events(sink, SAMPLE_PART, SAMPLE_EVENTS);
    finish_and_free(sink);
    expect_events(*name, SAMPLE_EVENTS);
    ktm_buffer_free(&state);
  }
}

Test(xsecinfo, of_a_writer_that_is_given_the_summary_of_more_events) {
  ktm_error error;
  ktm_event_writer *writer;
  expect_ok(ktm_event_writer_open("a.lhe.gz", &the_sample()->info, 0, &writer, &error));
  expect_ok(ktm_event_writer_write(writer, the_sample()->events, 7, &error));
  expect_ok(ktm_event_writer_finish(writer, &the_sample()->summary, &error));
  ktm_event_writer_free(writer);
  expect_events("a.lhe.gz", 7);
}

/* Release 0.1.0 wrote no <xsecinfo>, and a mark without its last member. */
Test(xsecinfo, a_half_written_file_without_one_is_not_overwritten) {
  ktm_error error;
  ktm_output *output;
  ktm_buffer state = {0};
  write_sample("whole.lhe");
  run_shell_ok("grep -v '^<xsecinfo' whole.lhe >old.lhe; sed '/<.init>/q' old.lhe >header");
  size_t size;
  char *header = read_file("header", &size);
  expect_ok(ktm_output_open("a.lhe", KTM_REPLACE_NOTHING, NULL, &output, &error));
  expect_ok(ktm_output_write(output, header, size, &error));
  expect_ok(ktm_output_save(output, &state, &error));
  ktm_output_free(output);
  state.size = 16;
  ktm_sink *sink = open_sink("a.lhe", &state);
  append_events(sink, 0, SAMPLE_EVENTS);
  finish_and_free(sink);
  cr_assert(same_files("a.lhe", "old.lhe"));
  ktm_buffer_free(&state);
  free(header);
}
