/* Nothing is lost: refusals, unfinished files, resuming, full disks and pipes. */
#include "tests/io/sample.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

TestSuite(output, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static ktm_error error;

static ktm_status check(const char *path, ktm_replace replace) {
  return ktm_event_sink_check(path, replace, &error);
}

static void expect_text(const char *path, const char *text) {
  char *held = read_file(path, NULL);
  cr_assert_str_eq(held, text);
  free(held);
}

Test(output, a_bad_name_is_refused_with_its_cause) {
  mkdir("folder.lhe", 0777);
  write_text_file("old.lhe", "old");
  write_text_file("stopped.lhe.partial", "half");
  expect_refusal(check("a.txt", KTM_REPLACE_ALL), KTM_BAD_INPUT, "format of 'a.txt'");
  expect_refusal(check("folder.lhe", KTM_REPLACE_ALL), KTM_BAD_INPUT, "is a directory");
  expect_refusal(check("no/a.lhe", KTM_REPLACE_ALL), KTM_BAD_INPUT, "No such file");
  expect_refusal(check("old.lhe", KTM_REPLACE_PARTIAL), KTM_BAD_INPUT, "old.lhe exists");
  expect_refusal(check("stopped.lhe", KTM_REPLACE_NOTHING), KTM_BAD_INPUT, "--resume");
  expect_ok(check("stopped.lhe", KTM_REPLACE_PARTIAL));
  expect_ok(check("old.lhe", KTM_REPLACE_ALL));
  expect_ok(check("NEW.LHE.GZ", KTM_REPLACE_NOTHING));
  cr_assert_str_eq(run_shell_ok("ls").out, "folder.lhe\nold.lhe\nstopped.lhe.partial\n");
  expect_text("stopped.lhe.partial", "half");
#ifndef KTM_HAVE_HDF5
  expect_refusal(check("a.h5", KTM_REPLACE_ALL), KTM_BAD_INPUT, "built without HDF5");
#endif
}

Test(output, an_unfinished_file_has_no_name_and_no_second_writer) {
  for (const char *const *name = sample_names; *name; name++) {
    ktm_sink *sink = open_sink(*name, NULL), *second;
    append_events(sink, 0, SAMPLE_EVENTS);
    cr_assert(!file_exists(*name));
    expect_refusal(check(*name, KTM_REPLACE_ALL), KTM_BAD_INPUT, "another run");
    expect_refusal(try_sink(*name, KTM_REPLACE_ALL, NULL, &second, &error), KTM_BAD_INPUT,
                   "another run");
    sink->methods->free(sink);
  }
  cr_assert_str_eq(run_shell_ok("ls").out, "");
}

Test(output, an_old_file_lasts_until_the_new_one_is_whole) {
  write_text_file("target.lhe", "old");
  cr_assert_eq(symlink("target.lhe", "link.lhe"), 0);
  ktm_sink *sink;
  expect_ok(try_sink("link.lhe", KTM_REPLACE_ALL, NULL, &sink, &error));
  append_events(sink, 0, SAMPLE_EVENTS);
  expect_text("target.lhe", "old");
  finish_and_free(sink);
  write_sample("a.lhe");
  run_shell_ok("test -L link.lhe && cmp target.lhe a.lhe");
}

Test(output, a_file_that_appears_meanwhile_is_kept) {
  ktm_sink *sink = open_sink("a.lhe", NULL);
  write_text_file("a.lhe", "theirs");
  expect_refusal(sink->methods->finish(sink, &the_sample()->summary, NULL, &error), KTM_FAILED,
                 "a.lhe.partial");
  sink->methods->free(sink);
  expect_text("a.lhe", "theirs");
  cr_assert(file_exists("a.lhe.partial"));
}

/* Leaves a reference in "whole", and a sink that was saved after its first part. */
static ktm_sink *start_and_save(const char *name, ktm_buffer *state) {
  write_sample(name);
  cr_assert_eq(rename(name, "whole"), 0);
  ktm_sink *sink = open_sink(name, NULL);
  append_events(sink, 0, SAMPLE_PART);
  expect_ok(sink->methods->save(sink, state, &error));
  return sink;
}

static void expect_to_resume(const char *name, ktm_buffer *state) {
  ktm_sink *sink = open_sink(name, state);
  cr_assert(!file_exists(name));
  append_events(sink, SAMPLE_PART, SAMPLE_EVENTS);
  finish_and_free(sink);
  cr_assert(same_files(name, "whole"), "%s", name);
  cr_assert_eq(remove(name), 0);
  cr_assert_str_eq(run_shell_ok("ls").out, "whole\n");
  ktm_buffer_free(state);
}

Test(output, resuming_gives_the_same_bytes_whether_the_file_was_closed_or_not) {
  for (int closed = 0; closed < 2; closed++)
    for (const char *const *name = sample_names; *name; name++) {
      ktm_buffer state = {0};
      ktm_sink *sink = start_and_save(*name, &state);
      append_events(sink, 2 * SAMPLE_PART, SAMPLE_EVENTS);
      (closed ? finish_and_free : sink->methods->free)(sink);
      expect_to_resume(*name, &state);
    }
}

Test(output, resuming_gives_the_same_bytes_after_a_size_limit) {
  for (const char *const *name = sample_names; *name; name++)
    for (int in_finish = 0; in_finish < 2; in_finish++) {
      ktm_buffer state = {0};
      ktm_sink *sink = start_and_save(*name, &state);
      struct rlimit before;
      getrlimit(RLIMIT_FSIZE, &before);
      /* The HDF5 library writes by itself, so it needs what the program does at its start. */
      signal(SIGXFSZ, strstr(*name, ".h5") ? SIG_IGN : SIG_DFL);
      setrlimit(RLIMIT_FSIZE, &(struct rlimit){4000, before.rlim_max});
      ktm_status status = in_finish
                              ? sink->methods->finish(sink, &the_sample()->summary, NULL, &error)
                              : try_append(sink, SAMPLE_PART, SAMPLE_EVENTS, &error);
      setrlimit(RLIMIT_FSIZE, &before);
      expect_refusal(status, KTM_FAILED, "File too large");
      sink->methods->free(sink);
      cr_assert(!file_exists(*name));
      expect_to_resume(*name, &state);
    }
}

#ifdef KTM_HAVE_HDF5
/* The shard starts six events before the end of a batch. */
Test(output, a_run_to_hdf5_resumes_after_a_full_disk) {
  const char *run = "ktmerge run -q --max-partons 3 --normalisation-error 0.1 --no-shower "
                    "--events 8180 --shard 2/2 --checkpoint-seconds 0 -o a.h5 --resume --json";
  for (int attempt = 0; attempt < 2; attempt++) {
    const command_result full = run_shell("ulimit -f 40; %s", run);
    cr_assert(full.status == 1 && strstr(full.err, "File too large"), "%s", full.err);
  }
  const char *json = run_shell_ok("%s", run).out;
  cr_assert(json_number(json, "events", 0) == 4090 && json_number(json, "events_resumed", 0) == 6);
  cr_assert_str_eq(run_shell_ok("ls").out, "a.h5\n");
}
#endif

Test(output, a_file_that_changed_is_not_resumed) {
  ktm_buffer state = {0};
  ktm_sink *sink = start_and_save("a.lhe", &state);
  sink->methods->free(sink);
  const char *const cases[][2] = {{"sed -i 's/^ 21 / 22 /' a.lhe.partial", "has changed"},
                                  {"truncate -s 100 a.lhe.partial", "is shorter"},
                                  {"rm a.lhe.partial", "No such file"}};
  for (int i = 0; i < 3; i++) {
    run_shell_ok("%s", cases[i][0]);
    expect_refusal(try_sink("a.lhe", KTM_REPLACE_NOTHING, &state, &sink, &error), KTM_BAD_INPUT,
                   cases[i][1]);
  }
  ktm_buffer_free(&state);
}

Test(output, a_fifo_is_written_directly_and_may_close) {
  cr_assert_eq(mkfifo("pipe.hepmc", 0666), 0);
  expect_ok(check("pipe.hepmc", KTM_REPLACE_NOTHING));
  int reader = open("pipe.hepmc", O_RDONLY | O_NONBLOCK);
  ktm_sink *sink = open_sink("pipe.hepmc", NULL);
  char start[8] = {0};
  cr_assert_eq(read(reader, start, 7), 7);
  cr_assert_str_eq(start, "HepMC::");
  close(reader);
  signal(SIGPIPE, SIG_DFL);
  cr_assert_eq(try_append(sink, 0, SAMPLE_EVENTS, &error), KTM_PIPE_CLOSED);
  sink->methods->free(sink);
  cr_assert_str_eq(run_shell_ok("ls").out, "pipe.hepmc\n");
}

static void do_nothing(int number) {
  (void)number;
}

Test(output, a_signal_ends_the_wait_for_a_reader) {
  cr_assert_eq(mkfifo("pipe.lhe", 0666), 0);
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = do_nothing, .sa_flags = SA_RESTART}, NULL);
  ualarm(30000, 30000);
  ktm_sink *sink;
  ktm_status status = try_sink("pipe.lhe", KTM_REPLACE_NOTHING, NULL, &sink, &error);
  ualarm(0, 0);
  expect_refusal(status, KTM_STOPPED, "waiting for a reader");
}

Test(output, without_a_monitor_a_signal_ends_the_wait_for_a_writer, .timeout = 60) {
  cr_assert_eq(mkfifo("pipe.lhe", 0666), 0);
  sigaction(SIGALRM, &(struct sigaction){.sa_handler = do_nothing}, NULL);
  ualarm(30000, 30000);
  ktm_event_reader *reader;
  const ktm_status status = ktm_event_reader_open("pipe.lhe", NULL, &reader, &error);
  ualarm(0, 0);
  expect_refusal(status, KTM_BAD_INPUT, "cannot read pipe.lhe");
}

static int says_stop(void *context) {
  (void)context;
  return 1;
}

/* As after a signal that came before the wait began. */
static const ktm_monitor stopping = {.should_stop = says_stop};

Test(output, the_monitor_ends_the_wait_for_a_reader, .timeout = 60) {
  cr_assert_eq(mkfifo("pipe.lhe", 0666), 0);
  const ktm_event_sink_request request = {
      .path = "pipe.lhe", .info = &the_sample()->info, .monitor = &stopping};
  ktm_sink *sink;
  expect_refusal(ktm_event_sink_open(&request, &sink, &error), KTM_STOPPED, "waiting for a reader");
}

Test(output, the_monitor_ends_the_wait_for_a_writer_and_for_its_bytes, .timeout = 60) {
  cr_assert_eq(mkfifo("pipe.lhe", 0666), 0);
  ktm_event_reader *reader;
  expect_refusal(ktm_event_reader_open("pipe.lhe", &stopping, &reader, &error), KTM_STOPPED,
                 "waiting for pipe.lhe");
  const int writer = open("pipe.lhe", O_RDWR);
  const char start[] = "<LesHouchesEvents version=\"3.0\">\n";
  cr_assert_eq(write(writer, start, strlen(start)), (ssize_t)strlen(start));
  expect_refusal(ktm_event_reader_open("pipe.lhe", &stopping, &reader, &error), KTM_STOPPED,
                 "waiting for pipe.lhe");
  close(writer);
}
