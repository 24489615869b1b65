/* A run whose warm-up was not this one: its batches may have another size, and its sums differ. */
#include "host/output/checkpoint.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/runs.h"

#include <criterion/criterion.h>
#include <string.h>

TestSuite(other_warm_up, .init = enter_temporary_folder, .fini = leave_temporary_folder);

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

Test(other_warm_up, keeps_its_size_of_batches) {
  stop_and_alter(BATCH / 2, 1);
  cr_expect_null(strstr(resume(), "warning"));
}

Test(other_warm_up, gets_a_note_if_only_its_rounding_differs) {
  stop_and_alter(BATCH, 1.0001);
  const char *messages = resume();
  cr_expect(strstr(messages, "round differently") && !strstr(messages, "warning"), "%s", messages);
}

Test(other_warm_up, gets_a_warning_if_its_cross_section_differs) {
  stop_and_alter(BATCH, 1.5);
  const char *messages = resume();
  cr_expect_not_null(strstr(messages, "warning: the events so far and the rest"), "%s", messages);
}
