/* Writes one JSON object. `key` is NULL inside an array.
 *
 *     cli_json json = cli_json_begin(stdout);
 *     cli_json_array(&json, "rows");
 *     cli_json_number(&json, NULL, 1.5);
 *     cli_json_close(&json);
 *     cli_json_close(&json); */
#ifndef KTM_HOST_CLI_JSON_H
#define KTM_HOST_CLI_JSON_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct {
  FILE *file;
  int depth;
  uint64_t arrays; /* a bit for each open container, the innermost lowest: it is an array */
  bool is_empty;   /* the innermost */
} cli_json;

cli_json cli_json_begin(FILE *file);
void cli_json_object(cli_json *json, const char *key);
void cli_json_array(cli_json *json, const char *key);
/* Closes the innermost object or array. The last one ends the line. */
void cli_json_close(cli_json *json);

/* null unless finite. */
void cli_json_number(cli_json *json, const char *key, double value);
void cli_json_count(cli_json *json, const char *key, uint64_t value);
/* null for NULL. Bytes that are not UTF-8 become U+FFFD. */
void cli_json_text(cli_json *json, const char *key, const char *text);

#endif
