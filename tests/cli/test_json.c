#include "host/cli/json.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

Test(json, nests_and_keeps_text_as_text) {
  char *text;
  size_t bytes;
  FILE *file = open_memstream(&text, &bytes);
  cli_json json = cli_json_begin(file);
  cli_json_array(&json, "a");
  cli_json_number(&json, NULL, 0.1);
  cli_json_number(&json, NULL, 0.1 + 0.2);
  cli_json_number(&json, NULL, NAN);
  cli_json_object(&json, NULL);
  cli_json_close(&json);
  cli_json_close(&json);
  cli_json_count(&json, "n", UINT64_MAX);
  cli_json_text(&json, "\"", "\\\n\u00e9\xff\xed\xa0\x80");
  cli_json_close(&json);
  fclose(file);
  cr_expect_str_eq(text, "{\"a\": [0.1, 0.30000000000000004, null, {}], "
                         "\"n\": 18446744073709551615, "
                         "\"\\\"\": \"\\\\\\u000a\u00e9\\ufffd\\ufffd\\ufffd\\ufffd\"}\n");
  free(text);
}
