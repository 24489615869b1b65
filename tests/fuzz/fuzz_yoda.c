/* Histogram files, as `merge` reads them. A refusal must have a message and leave nothing. */
#include "host/analysis/yoda.h"
#include "tests/fuzz/input_file.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  ktm_histograms *histograms;
  char *manifest;
  ktm_error error = {0};
  if (ktm_yoda_read(input_file(data, size), &histograms, &manifest, &error) == KTM_OK) {
    if (ktm_histograms_add(histograms, histograms, &error) != KTM_OK) abort();
  } else if (histograms || manifest || !error.message[0]) {
    abort();
  }
  ktm_histograms_free(histograms);
  free(manifest);
  return 0;
}
