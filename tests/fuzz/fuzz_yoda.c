/* Histogram files, as `merge` reads them. A refusal must have a message and leave nothing. */
#include "host/analysis/yoda.h"
#include "tests/fuzz/input_file.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  ktm_histograms *histograms;
  ktm_yoda_origin origin;
  ktm_error error = {0};
  if (ktm_yoda_read(input_file(data, size), &histograms, &origin, &error) == KTM_OK) {
    if (ktm_histograms_add(histograms, histograms, &error) != KTM_OK) abort();
  } else if (histograms || origin.manifest || !error.message[0]) {
    abort();
  }
  ktm_histograms_free(histograms);
  ktm_yoda_origin_free(&origin);
  return 0;
}
