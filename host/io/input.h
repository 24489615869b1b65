/* The bytes of a file or a pipe, with gzip or zstd undone. Its first bytes tell which. */
#ifndef KTM_HOST_IO_INPUT_H
#define KTM_HOST_IO_INPUT_H

#include "ktmerge/status.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct ktm_input ktm_input;

/* "-" is stdin. The monitor is NULL, or outlives the input: it may end the wait for a silent pipe,
 * with KTM_STOPPED. */
ktm_status ktm_input_open(const char *path, const ktm_monitor *monitor, ktm_input **input,
                          ktm_error *error);
void ktm_input_free(ktm_input *input);

/* For messages. */
const char *ktm_input_name(const ktm_input *input);

/* At least one byte, or none at the end. All that precedes a fault is given before the fault. */
ktm_status ktm_input_read(ktm_input *input, void *data, size_t room, size_t *bytes,
                          ktm_error *error);

/* Whether reading failed because compressed data end too early. */
bool ktm_input_cut_off(const ktm_input *input);

#endif
