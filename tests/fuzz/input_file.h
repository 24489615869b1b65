/* What the fuzz targets share. */
#ifndef KTM_TESTS_FUZZ_INPUT_FILE_H
#define KTM_TESTS_FUZZ_INPUT_FILE_H

#include <stddef.h>
#include <stdint.h>

/* Each fuzz_NAME.c defines this, and returns 0. It calls abort() when a promise is broken. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The path of a file in memory that holds these bytes, until the next call. */
const char *input_file(const uint8_t *data, size_t size);

#endif
