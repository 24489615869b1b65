/* The check against the CPU sees the amplitudes of every channel that has phase space. */
#include "host/backend/check.h"
#include "ktmerge/cross_sections.h"
#include "stand_in.h"
#include "tests/cuda/rig.h"
#include "tests/support/files.h"
#include "tests/support/settings.h"

TestSuite(check, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static struct {
  int partons, pairs;
  bool in_refinement;
  long after_launches;
} flaw;

static void spoil_share(const ktm_pass *pass, const ktm_share *share) {
  for (uint32_t entry = share->first; entry < share->first + share->count; entry++) {
    if (flaw.in_refinement) {
      pass->queue.survivors[entry].correction *= 1.00001;
    } else if (pass->queue.marks[entry] & KTM_ACCEPTED) {
      /* The amplitude shows in an event only if no threshold has replaced its weight. */
      if (pass->events[entry].weight == pass->weights[entry]) pass->events[entry].weight *= 1.00001;
      pass->weights[entry] *= 1.00001;
    }
  }
}

static void spoil(stand_in_kernel *kernel, const ktm_pass *pass, int device) {
  if (stand_in.launches[device] < flaw.after_launches) return;
  if ((kernel == ktm_cuda_ee_refine) != flaw.in_refinement || kernel == ktm_cuda_gather) return;
  for (const ktm_share *share = pass->shares; share < pass->shares + pass->share_count; share++)
    if (share->model.channel->partons == flaw.partons && share->model.channel->pairs == flaw.pairs)
      spoil_share(pass, share);
}

static void expect_failure_of(ktm_status status, const ktm_error *error, const char *words) {
  cr_assert_eq(status, KTM_FAILED);
  cr_expect(strstr(error->message, words), "'%s' lacks '%s'", error->message, words);
}

/* With no time to speak of, as where a candidate seldom passes the cut. */
static ktm_status check_in_haste(const rig *setup, ktm_channel_set open, ktm_error *failure) {
  ktm_check check = {.name = "the GPU", .open_channels = open, .seconds = 1e-9};
  const long first = flaw.after_launches;
  flaw.after_launches = INT32_MAX;
  ASSERT_OK(
      ktm_backend_open(&setup->settings->sampling, setup->model, NULL, &check.backend, &error));
  flaw.after_launches = first;
  const ktm_status status = ktm_check_backend(&check, setup->model, failure);
  ktm_backend_free(check.backend);
  return status;
}

Test(check, a_fault_in_any_amplitude_of_the_highest_multiplicity_is_found) {
  rig setup = open_rig("--max-partons 6 --scheme ckkw --threads 1");
  ktm_error failure;
  ASSERT_OK(check_in_haste(&setup, KTM_ALL_CHANNELS, &error));
  stand_in.after_kernel = spoil;
  flaw.partons = 6;
  for (flaw.pairs = 1; flaw.pairs <= 3; flaw.pairs++)
    expect_failure_of(check_in_haste(&setup, KTM_ALL_CHANNELS, &failure), &failure,
                      "differ for 6 partons");
  flaw.pairs = 1;
  flaw.in_refinement = true;
  expect_failure_of(check_in_haste(&setup, KTM_ALL_CHANNELS, &failure), &failure,
                    "differ for 6 partons");
  close_rig(&setup);
}

/* Three partons need a y below 1/3. */
Test(check, it_goes_on_drawing_where_there_is_little_phase_space) {
  rig setup = open_rig("--max-partons 3 --y-ini 0.325 --threads 1");
  ktm_error failure;
  ASSERT_OK(check_in_haste(&setup, KTM_ALL_CHANNELS, &error));
  stand_in.after_kernel = spoil;
  flaw.partons = 3;
  flaw.pairs = 1;
  /* The first draws find nothing. */
  ASSERT_OK(check_in_haste(&setup, 0, &error));
  expect_failure_of(check_in_haste(&setup, KTM_ALL_CHANNELS, &failure), &failure,
                    "differ for 3 partons");
  close_rig(&setup);
}

Test(check, with_nothing_to_compare_it_fails) {
  rig setup = open_rig("--max-partons 3 --y-ini 0.34 --threads 1");
  ktm_error failure;
  ASSERT_OK(check_in_haste(&setup, 1, &error));
  expect_failure_of(check_in_haste(&setup, KTM_ALL_CHANNELS, &failure), &failure,
                    "no event with 3 partons");
  close_rig(&setup);
}

/* The fault begins after the check that opens the back end, so only that of the trained model can
 * see it. */
Test(check, runs_and_integrals_repeat_it_once_they_know_the_phase_space) {
  const char *flags = "--backend cuda --max-partons 3 --threads 1";
  rig setup = open_rig(flags);
  ktm_backend *backend = NULL;
  ASSERT_OK(ktm_backend_open(&setup.settings->sampling, setup.model, NULL, &backend, &error));
  ktm_backend_free(backend);
  close_rig(&setup);
  flaw.partons = 3;
  flaw.pairs = 1;
  flaw.after_launches = stand_in.launches[0] + 1;
  stand_in.after_kernel = spoil;
  stand_in.launches[0] = 0;
  ktm_run_result result;
  ktm_error failure;
  expect_failure_of(run_with(&result, &failure, "%s --normalisation-error 0.1 -o a.lhe", flags),
                    &failure, "differ for 3 partons");
  cr_expect(!file_exists("a.lhe") && stand_in.launches[0] > 2 * flaw.after_launches);
  stand_in.launches[0] = 0;
  ktm_settings *settings = given_settings(KTM_COMMAND_XSEC, "%s", flags);
  ktm_cross_sections rows;
  expect_failure_of(ktm_integrate(settings, NULL, &rows, &failure), &failure,
                    "differ for 3 partons");
  ktm_settings_free(settings);
}
