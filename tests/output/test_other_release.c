/* A run that another release began: its batches may have another size, and its physics a fault. */
#include "host/output/checkpoint.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/runs.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(other_release, .init = enter_temporary_folder, .fini = leave_temporary_folder);

#define RUN "--events 9000 -o a.lhe"

static void stop_and_alter(uint64_t batch_events, double three_parton_factor) {
  quick_run_stopped(RUN, 1);
  ktm_buffer content = {0};
  ktm_checkpoint checkpoint;
  cr_assert_eq(ktm_checkpoint_read("a.lhe.checkpoint", &content, &checkpoint, NULL), KTM_OK);
  checkpoint.run.batch_events = checkpoint.file.batch_events = batch_events;
  ktm_channel_tally *channel = &checkpoint.run.warm_up.channel[1];
  cr_assert_eq(channel->partons, 3);
  channel->weight *= three_parton_factor;
  channel->weight2 *= three_parton_factor * three_parton_factor;
  cr_assert_eq(ktm_checkpoint_write("a.lhe.checkpoint", &checkpoint, NULL), KTM_OK);
  ktm_buffer_free(&content);
}

static const char *resume(void) {
  const char *messages = run_shell_ok("ktmerge run " QUICK " " RUN " --resume").err;
  cr_expect_eq(events_in("a.lhe"), 9000);
  return messages;
}

Test(other_release, keeps_its_size_of_batches) {
  stop_and_alter(BATCH / 2, 1);
  cr_expect_null(strstr(resume(), "warning"));
}

Test(other_release, gets_a_note_if_only_its_rounding_differs) {
  stop_and_alter(BATCH, 1.0001);
  const char *messages = resume();
  cr_expect(strstr(messages, "different releases") && !strstr(messages, "warning"), "%s", messages);
}

Test(other_release, gets_a_warning_if_its_cross_section_was_wrong) {
  stop_and_alter(BATCH, 1.5);
  const char *messages = resume();
  cr_expect_not_null(strstr(messages, "warning: the events so far and the rest"), "%s", messages);
}

Test(other_release, keeps_the_min_energy_that_was_its_default) {
#define RADIATING RUN " --isr --energy 1000"
  quick_run_stopped(RADIATING " --min-energy 100", 1);
  expect_outcome(quick_run(RADIATING " --min-energy 50 --resume"), KTM_BAD_INPUT, "min-energy");
  expect_outcome(quick_run(RADIATING " --seed 2 --resume"), KTM_BAD_INPUT, "other settings");
  const char *messages = run_shell_ok("ktmerge run " QUICK " " RADIATING " --resume").err;
  cr_expect_not_null(strstr(messages, "warning: this run was begun with min-energy 100"));
  quick_run_ok("--events 9000 -o whole.lhe --isr --energy 1000 --min-energy 100");
  cr_expect(same_files("a.lhe", "whole.lhe"));
}
