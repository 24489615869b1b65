/* The reader of `ktmerge me`, and the checks on a point. The fuzzers have no kernels, so a point
 * that passes is not evaluated: its chain order must hold each parton once. */
#include "host/base/error.h"
#include "host/process/ee/point.h"
#include "kernels/process/ee/parameters.h"
#include "ktmerge/amplitudes.h"
#include "tests/fuzz/input_file.h"

#include <stdlib.h>

static ktm_status check_point(ktm_amplitudes *amplitudes, int partons, size_t count,
                              const int32_t *ids, const ktm_momentum *momenta, double *squared,
                              ktm_error *error) {
  (void)amplitudes, (void)count, (void)squared;
  static const ktm_ee_parameters massless = {.header.bytes = sizeof massless};
  ktm_point_layout layout;
  KTM_TRY(ktm_ee_points.lay_out(&massless.header, partons, ids, &layout, error));
  unsigned seen = 0;
  for (int slot = 0; slot < partons; slot++)
    seen |= 1U << layout.order[slot];
  if (seen + 1 != 1U << partons) abort();
  return ktm_ee_points.check_momenta(&massless.header, partons, ids, momenta, error);
}

#define ktm_amplitudes_evaluate check_point
#define cli_record_error ktm_record_error
#include "host/cli/me.c" // NOLINT(bugprone-suspicious-include)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  point_reader in = {.file = fopen(input_file(data, size), "rb")};
  if (!in.file) abort();
  ktm_error error;
  double squared;
  while (read_line(&in))
    evaluate_line(&in, NULL, &squared, &error);
  fclose(in.file);
  return 0;
}
