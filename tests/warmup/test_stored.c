/* --warm-up FILE. The linker lets these tests count the trainings and integrations of a run. */
#include "host/warmup/store/file.h"
#include "host/warmup/store/turn.h"
#include "host/warmup/warm_up.h"
#include "ktmerge/schemes.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/runs.h"
#include "tests/support/settings.h"
#include "tests/support/wrap.h"

#include <criterion/criterion.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>

TestSuite(stored, .init = enter_temporary_folder, .fini = leave_temporary_folder, .timeout = 120);

static atomic_int trainings, integrations;
static time_t clock_shift, seconds_of_a_training;
static bool training_changes_the_model;

WRAP(ktm_status, ktm_train_model, const ktm_settings *resolved, ktm_backend *backend,
     ktm_model *model, const ktm_monitor *monitor, ktm_trained_channels *trained,
     ktm_error *error) {
  trainings++;
  if (seconds_of_a_training) clock_shift += seconds_of_a_training;
  if (training_changes_the_model) model->spec[0].candidate_seconds *= 2;
  return real_ktm_train_model(resolved, backend, model, monitor, trained, error);
}

WRAP(ktm_status, ktm_measure_model, const ktm_settings *resolved, ktm_backend *backend,
     ktm_model *model, const ktm_trained_channels *trained, ktm_weighting *weighting,
     const ktm_monitor *monitor, ktm_unweighting *unweighting, ktm_error *error) {
  integrations++;
  return real_ktm_measure_model(resolved, backend, model, trained, weighting, monitor, unweighting,
                                error);
}

/* Time stands still, but for trainings. */
WRAP(int, clock_gettime, clockid_t clock, struct timespec *now) {
  (void)clock;
  *now = (struct timespec){.tv_sec = clock_shift};
  return 0;
}

/* What a run said of its warm-up file, and all else. */
static char file_notes[4096], other_notes[4096];

static void keep_note(void *context, const char *message) {
  (void)context;
  char *notes = strncmp(message, "warm-up: ", 9) == 0 ? file_notes : other_notes;
  snprintf(notes + strlen(notes), sizeof file_notes - strlen(notes), "%s\n", message);
}

static const ktm_monitor listener = {.note = keep_note};

static void forget_the_last_run(void) {
  trainings = 0;
  integrations = 0;
  file_notes[0] = other_notes[0] = '\0';
}

static outcome run(const char *physics, const char *flags) {
  char all[512];
  snprintf(all, sizeof all, "--threads 1 %s --force -o a.lhe %s %s",
           strstr(physics, "--luminosity") ? "" : "-n 200", physics, flags);
  forget_the_last_run();
  return run_with(all, NULL, &listener);
}

static void run_ok(const char *physics, const char *flags) {
  const outcome got = run(physics, flags);
  cr_assert_eq(got.status, KTM_OK, "%s", got.error.message);
}

static void expect_note(const char *words) {
  cr_expect(strstr(file_notes, words), "'%s' lacks '%s'", file_notes, words);
}

static char plain_notes[sizeof other_notes];

static void run_plain(const char *physics, const char *flags) {
  run_ok(physics, flags);
  cr_assert_eq(rename("a.lhe", "plain.lhe"), 0);
  memcpy(plain_notes, other_notes, sizeof plain_notes);
}

static void expect_as_plain(const char *physics, const char *flags, const char *words) {
  run_ok(physics, flags);
  cr_expect(same_files("a.lhe", "plain.lhe"), "%s %s", physics, flags);
  cr_expect_str_eq(other_notes, plain_notes);
  expect_note(words);
}

static void expect_reuse(const char *physics) {
  run_plain(physics, "");
  expect_as_plain(physics, "--warm-up w", "stored in w");
  expect_as_plain(physics, "--warm-up w --threads 2", "reused from w");
  cr_expect(trainings == 0 && integrations == 0);
  run_plain(physics, "--seed 2");
  const int plain_trainings = trainings;
  expect_as_plain(physics, "--warm-up w --seed 2", "the learnt part is reused");
  cr_expect(trainings == plain_trainings - 1 && integrations > 0);
  cr_expect_str_eq(files_here(), "a.lhe plain.lhe w ");
}

#define ROUGH " --normalisation-error 0.1"

Test(stored, it_changes_no_byte_with_calibrated_weights) {
  expect_reuse("--scheme apacic --weights ckkw,mur=2 --max-partons 5" ROUGH);
}

Test(stored, it_changes_no_byte_and_no_warning_with_cuts) {
  expect_reuse("--min-jets 3 --jet-y-cut 0.002 --min-partons 3 --max-partons 4" ROUGH);
  cr_expect(strstr(plain_notes, "pass the jet cuts are missing"), "%s", plain_notes);
}

Test(stored, it_changes_no_byte_with_enhancement_radiation_and_mixed_precision) {
  expect_reuse("--energy 189 --isr --massive-quarks b --enhance hardest=1,3=5 --precision mixed "
               "--weighted --max-partons 3" ROUGH);
}

#define HADRON_CUTS "--hadronize --jet-level hadrons --min-jets 3 --max-partons 3" ROUGH

Test(stored, hadrons_count_where_a_cut_sees_them) {
  run_plain(HADRON_CUTS, "--record final");
  run_ok(HADRON_CUTS, "--warm-up w");
  expect_as_plain(HADRON_CUTS, "--warm-up w --record final", "reused from w");
  expect_outcome(run(HADRON_CUTS, "--warm-up w --lund-a 0.5"), KTM_BAD_INPUT, "of 'lund-a: 0.5'");
}

Test(stored, what_the_warm_up_cannot_see_does_not_matter) {
  static const char *const others[] = {"-n 900 --shard 2/3", "--luminosity 0.01",
                                       "--histograms h.yoda --jet-y-cut 0.03",
                                       "--hadronize --tune none --lund-a 0.5", "--backend cpu"};
  run_ok(QUICK, "--warm-up w");
  for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
    char physics[256];
    snprintf(physics, sizeof physics, QUICK " %s", others[i]);
    run_plain(physics, "");
    expect_as_plain(physics, "--warm-up w", "warm-up: reused");
  }
}

Test(stored, another_instruction_set_gets_its_own_beside_the_first) {
  run_ok(QUICK, "--warm-up w --isa baseline");
  run_plain(QUICK, "--isa scalar");
  expect_as_plain(QUICK, "--warm-up w --isa scalar", "needs its own");
  cr_expect_eq(trainings, 1);
  expect_as_plain(QUICK, "--warm-up w --isa scalar", "warm-up: reused");
  run_ok(QUICK, "--warm-up w --isa baseline");
  cr_expect(trainings == 0 && integrations == 0);
}

Test(stored, many_seeds_push_out_only_each_other) {
  for (int seed = 1; seed <= KTM_MOST_STORED_PARTS + 1; seed++) {
    char flags[64];
    snprintf(flags, sizeof flags, "--max-partons 2 --warm-up w --seed %d", seed);
    run_ok(QUICK, flags);
    cr_expect_eq(trainings, seed == 1);
  }
  run_ok(QUICK, "--max-partons 2 --warm-up w --seed 3");
  cr_expect_eq(integrations, 0);
  run_ok(QUICK, "--max-partons 2 --warm-up w --seed 2");
  cr_expect(trainings == 0 && integrations == 1);
}

static double hardness(void *context, const ktm_clustered_state *state) {
  return state->sudakov * (state->partons == 2 ? 1 : *(double *)context * state->alpha_s[0]);
}

static void run_own_scheme(double factor, const char *flags) {
  ktm_settings *settings = given_settings(
      KTM_COMMAND_RUN, "--max-partons 3 --min-jets 3 --threads 1 -n 200 --force %s" ROUGH, flags);
  cr_assert_eq(ktm_settings_add_scheme(settings, "own", hardness, &factor, NULL), KTM_OK);
  cr_assert_eq(ktm_settings_set(settings, "scheme", "own", NULL), KTM_OK);
  forget_the_last_run();
  ktm_run_result result;
  ktm_error error;
  cr_assert_eq(ktm_run(settings, NULL, &listener, &result, &error), KTM_OK, "%s", error.message);
  ktm_settings_free(settings);
}

Test(stored, a_users_scheme_may_change_under_its_name) {
  run_own_scheme(1, "-o a.lhe --warm-up w");
  run_own_scheme(0.5, "-o plain.lhe");
  run_own_scheme(0.5, "-o a.lhe --warm-up w");
  cr_expect(same_files("a.lhe", "plain.lhe"));
  cr_expect_eq(trainings, 0);
  expect_note("the scheme own");
}

static void expect_refused_and_kept(const char *flags, const char *words) {
  run_shell_ok("cp w before && rm -f a.lhe");
  expect_outcome(run(QUICK " --warm-up w", flags), KTM_BAD_INPUT, words);
  cr_expect(same_files("w", "before") && trainings == 0, "%s", words);
  cr_expect_str_eq(files_here(), "before w ");
}

Test(stored, other_physics_is_refused_by_its_key) {
  run_ok(QUICK, "--warm-up w");
  expect_refused_and_kept("--energy 100", "'energy: 91.1876' in place of 'energy: 100'");
  expect_refused_and_kept("--min-jets 3", "no 'min-jets: 3'");
  expect_refused_and_kept("--hadronize", "alpha-s");
  expect_refused_and_kept("--precision mixed", "precision");
}

static ktm_buffer content;

static ktm_warm_up_file read_stored(void) {
  ktm_warm_up_file file;
  cr_assert_eq(ktm_warm_up_file_read("w", &content, &file, NULL), KTM_OK);
  return file;
}

static void write_stored(ktm_warm_up_file file) {
  cr_assert_eq(ktm_warm_up_file_write("w", &file, NULL), KTM_OK);
}

Test(stored, damaged_and_foreign_files_are_refused) {
  run_ok(QUICK, "--warm-up w");
  ktm_warm_up_file file = read_stored();
  const size_t lengths[] = {1, 8, 23, 24, 1000, content.size - 8, content.size - 1};
  for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
    write_file("w", content.data, lengths[i]);
    expect_refused_and_kept("", "cut short");
  }
  file.parts[0].image.size -= 8;
  write_stored(file);
  expect_refused_and_kept("", "bytes in place of");
  content.data[content.size / 2] ^= 1;
  write_file("w", content.data, content.size);
  expect_refused_and_kept("", "checksum is wrong");
  write_text_file("w", "energy: 91\n");
  expect_refused_and_kept("", "not a warm-up file");
  ktm_buffer_free(&content);
}

Test(stored, names_that_cannot_serve_are_refused_before_any_work) {
  expect_outcome(run(QUICK, "--warm-up no/w"), KTM_BAD_INPUT, "cannot write no/w: No such");
  cr_expect_eq(trainings, 0);
  expect_outcome(run(QUICK, "--warm-up ."), KTM_BAD_INPUT, "not a regular file");
  expect_outcome(run(QUICK, "--warm-up /dev/null"), KTM_BAD_INPUT, "not a regular file");
  expect_failure("ktmerge run -o a.lhe --warm-up a.lhe", 2, "is also an output");
  cr_expect_str_empty(files_here());
}

Test(stored, an_empty_file_is_filled_even_through_a_link) {
  run_shell_ok("touch target && ln -s target w");
  run_ok(QUICK, "--warm-up w");
  run_shell_ok("test -L w -a -s target");
}

Test(stored, that_of_another_release_is_made_again) {
  run_plain(QUICK, "");
  run_ok(QUICK, "--warm-up w");
  ktm_warm_up_file file = read_stored();
  file.release = "0.3.9";
  /* It did not have the first key yet. */
  file.card = strchr(file.card, '\n') + 1;
  write_stored(file);
  expect_as_plain(QUICK, "--warm-up w", "out of date: ktmerge 0.3.9 made it");
  cr_expect(trainings == 1 && integrations == 1);
  expect_as_plain(QUICK, "--warm-up w", "warm-up: reused");
  ktm_buffer_free(&content);
}

static void expect_ignored_and_kept(const char *words) {
  run_shell_ok("cp w before");
  expect_as_plain(QUICK, "--warm-up w", words);
  cr_expect(same_files("w", "before") && !strstr(file_notes, "stored in"));
}

Test(stored, that_of_another_release_stays_if_it_may_be_of_other_physics) {
  run_plain(QUICK, "");
  write_stored((ktm_warm_up_file){.release = "0.3.9", .card = "energy: 100\n"});
  expect_ignored_and_kept("'energy: 100' in place of");
  write_stored((ktm_warm_up_file){.release = "7.0.0", .card = "protons: true\n"});
  expect_ignored_and_kept("does not know");
  ktm_begin_fields(&content, "KTMWARMU", KTM_WARM_UP_FORMAT + 1);
  ktm_end_fields(&content);
  write_file("w", content.data, content.size);
  expect_ignored_and_kept("with format 2");
  ktm_buffer_free(&content);
}

Test(stored, a_result_that_the_file_would_lack_is_noticed) {
  training_changes_the_model = true;
  expect_outcome(run(QUICK, "--warm-up w"), KTM_FAILED, "its file would lack");
  cr_expect_str_empty(files_here());
}

enum { SHARDS = 6 };

static void *run_shard(void *number) {
  char flags[256];
  snprintf(flags, sizeof flags, QUICK " --threads 1 -n 600 --shard %d/%d -o %d.lhe --warm-up w",
           *(int *)number, SHARDS, *(int *)number);
  return run_with(flags, NULL, NULL).status == KTM_OK ? number : NULL;
}

Test(stored, of_shards_that_start_together_one_does_the_work) {
  pthread_t threads[SHARDS];
  int numbers[SHARDS];
  for (int i = 0; i < SHARDS; i++) {
    numbers[i] = i + 1;
    cr_assert_eq(pthread_create(&threads[i], NULL, run_shard, &numbers[i]), 0);
  }
  for (int i = 0; i < SHARDS; i++) {
    void *result;
    pthread_join(threads[i], &result);
    cr_expect_not_null(result);
  }
  cr_expect(trainings == 1 && integrations == 1);
  cr_expect_str_eq(files_here(), "1.lhe 2.lhe 3.lhe 4.lhe 5.lhe 6.lhe w ");
  run_plain(QUICK, "-n 600 --shard 4/6");
  cr_expect(same_files("4.lhe", "plain.lhe"));
}

static int stop_once_waiting(void *context) {
  (void)context;
  return strstr(file_notes, "waiting") != NULL;
}

Test(stored, a_run_waits_only_for_its_own_part_and_can_be_stopped) {
  run_ok(QUICK, "--warm-up w");
  ktm_warm_up_file file = read_stored();
  ktm_turn turn = {0};
  cr_assert(ktm_turn_take("w", file.parts[--file.part_count].name, &turn));
  write_stored(file);
  run_ok(QUICK, "--warm-up w --seed 2");
  const ktm_monitor impatient = {.note = keep_note, .should_stop = stop_once_waiting};
  cr_expect_eq(run_with(QUICK " -o none --warm-up w", NULL, &impatient).status, KTM_STOPPED);
  ktm_turn_end(&turn);
  cr_expect_str_eq(files_here(), "a.lhe w ");
  ktm_buffer_free(&content);
}

Test(stored, a_long_warm_up_suggests_it) {
  run_ok(QUICK, "");
  cr_expect_null(strstr(other_notes, "--warm-up"));
  seconds_of_a_training = 9;
  run_ok(QUICK, "");
  cr_expect(strstr(other_notes, "took 9 s. With --warm-up FILE"), "%s", other_notes);
  run_ok(QUICK, "--warm-up w");
  cr_expect_null(strstr(other_notes, "--warm-up"));
}

Test(stored, compare_has_a_file_for_each_pass_and_cards_have_the_key) {
  write_text_file("card.yaml", "warm-up: w\n");
#define COMPARE "ktmerge compare " QUICK " --scan-y-ini 0.01,0.02 -n 2000 --report none "
  run_shell_ok(COMPARE ">plain && " COMPARE "card.yaml >first");
  const command_result again = run_shell_ok(COMPARE "card.yaml >again");
  cr_expect(strstr(again.err, "warm-up: reused from w.2"), "%s", again.err);
  cr_expect(same_files("plain", "first") && same_files("plain", "again"));
}
