#include "json.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* The bytes of the character that starts here, or 0 if it is ill-formed (RFC 3629, section 4). */
static int utf8_length(const unsigned char *at) {
  if (*at < 0x80) return 1;
  if (*at < 0xc2 || *at > 0xf4) return 0;
  int length = *at < 0xe0 ? 2 : (*at < 0xf0 ? 3 : 4);
  int low = *at == 0xe0 ? 0xa0 : (*at == 0xf0 ? 0x90 : 0x80);
  int high = *at == 0xed ? 0x9f : (*at == 0xf4 ? 0x8f : 0xbf);
  if (at[1] < low || at[1] > high) return 0;
  for (int i = 2; i < length; i++)
    if (at[i] >> 6 != 2) return 0;
  return length;
}

static void write_string(FILE *file, const char *text) {
  fputc('"', file);
  for (const unsigned char *at = (const unsigned char *)text; *at;) {
    int length = utf8_length(at);
    if (*at == '"' || *at == '\\')
      fprintf(file, "\\%c", *at);
    else if (*at < ' ' || !length)
      fprintf(file, "\\u%04x", length ? *at : 0xfffd);
    else
      fwrite(at, 1, (size_t)length, file);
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

void cli_json_bool(cli_json *json, const char *key, bool value) {
  start_value(json, key);
  fputs(value ? "true" : "false", json->file);
}

void cli_json_text(cli_json *json, const char *key, const char *text) {
  start_value(json, key);
  if (text)
    write_string(json->file, text);
  else
    fputs("null", json->file);
}
