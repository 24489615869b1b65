/* Warnings go to stderr at once, whatever --quiet says, and are kept for the JSON. */
#ifndef KTM_HOST_CLI_WARNINGS_H
#define KTM_HOST_CLI_WARNINGS_H

#include "json.h"

/* One line that starts with "warning: ". A repeated one is dropped. */
void cli_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Writes the key "warnings", with all so far, and closes the command's JSON object. */
void cli_end_with_warnings(cli_json *json);

#endif
