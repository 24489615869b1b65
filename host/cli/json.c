#include "json.h"

#include "host/base/unicode.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static void write_string(FILE *file, const char *text) {
  fputc('"', file);
  for (const unsigned char *at = (const unsigned char *)text; *at;) {
    size_t length = ktm_utf8_length((const char *)at);
    if (*at == '"' || *at == '\\')
      fprintf(file, "\\%c", *at);
    else if (*at < ' ' || !length)
      fprintf(file, "\\u%04x", length ? *at : 0xfffd);
    else
      fwrite(at, 1, length, file);
    at += length ? length : 1;
  }
  fputc('"', file);
}

static void start_value(cli_json *json, const char *key) {
  if (!json->is_empty) fputs(", ", json->file);
  json->is_empty = false;
  if (!key) return;
  write_string(json->file, key);
  fputs(": ", json->file);
}

static void open_container(cli_json *json, const char *key, bool is_array) {
  start_value(json, key);
  fputc(is_array ? '[' : '{', json->file);
  json->arrays = json->arrays << 1 | is_array;
  json->depth++;
  json->is_empty = true;
}

cli_json cli_json_begin(FILE *file) {
  cli_json json = {.file = file, .is_empty = true};
  cli_json_object(&json, NULL);
  return json;
}

void cli_json_object(cli_json *json, const char *key) {
  open_container(json, key, false);
}

void cli_json_array(cli_json *json, const char *key) {
  open_container(json, key, true);
}

void cli_json_close(cli_json *json) {
  fputc(json->arrays & 1 ? ']' : '}', json->file);
  json->arrays >>= 1;
  json->is_empty = false;
  if (--json->depth == 0) fputc('\n', json->file);
}

void cli_json_number(cli_json *json, const char *key, double value) {
  char text[32] = "null";
  for (int digits = 15; isfinite(value) && digits <= 17; digits++) {
    snprintf(text, sizeof text, "%.*g", digits, value);
    if (strtod(text, NULL) == value) break;
  }
  start_value(json, key);
  fputs(text, json->file);
}

void cli_json_count(cli_json *json, const char *key, uint64_t value) {
  start_value(json, key);
  fprintf(json->file, "%" PRIu64, value);
}

void cli_json_text(cli_json *json, const char *key, const char *text) {
  start_value(json, key);
  if (text)
    write_string(json->file, text);
  else
    fputs("null", json->file);
}
