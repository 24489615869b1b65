/* Cards, and command lines with one argument on each line. Whatever is accepted must come back
 * unchanged from the card that a file's header would hold. */
#include "host/settings/settings.h"
#include "tests/fuzz/input_file.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ARGUMENTS = 32 };

static ktm_settings *defaults(void) {
  ktm_settings *settings;
  if (ktm_settings_alloc(&settings, NULL) != KTM_OK) abort();
  return settings;
}

/* Empty if the settings are refused. */
static ktm_buffer header_of(const ktm_settings *settings) {
  ktm_buffer card = {0};
  ktm_settings *resolved;
  ktm_error error;
  if (ktm_settings_resolve(settings, KTM_COMMAND_RUN, &resolved, &error) != KTM_OK) return card;
  ktm_settings_write_card(resolved, &card);
  ktm_settings_free(resolved);
  return card;
}

static void check_round_trip(const ktm_settings *settings) {
  ktm_buffer first = header_of(settings);
  if (!first.size) return;
  ktm_settings *read = defaults();
  if (ktm_settings_read_text(read, first.data, first.size, "header", NULL) != KTM_OK) abort();
  ktm_buffer second = header_of(read);
  if (second.size != first.size || memcmp(first.data, second.data, first.size) != 0) abort();
  ktm_buffer_free(&first);
  ktm_buffer_free(&second);
  ktm_settings_free(read);
}

static ktm_status read_flags(ktm_settings *settings, const char *data, size_t size,
                             ktm_error *error) {
  char *text = strndup(data, size), *rest = text;
  const char *arguments[MAX_ARGUMENTS], *operands[MAX_ARGUMENTS];
  int count = 0, operand_count;
  while (rest && count < MAX_ARGUMENTS)
    arguments[count++] = strsep(&rest, "\n");
  ktm_status status = ktm_settings_read_flags(settings, KTM_COMMAND_RUN, count, arguments, operands,
                                              &operand_count, error);
  free(text);
  return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const char *text = (const char *)data;
  ktm_settings *settings = defaults();
  ktm_error error;
  ktm_status status = size && text[0] == '-' && !memchr(text, ':', size)
                          ? read_flags(settings, text, size, &error)
                          : ktm_settings_read_text(settings, text, size, "card", &error);
  if (status == KTM_OK)
    check_round_trip(settings);
  else if (status != KTM_BAD_INPUT || !*error.message)
    abort();
  ktm_settings_free(settings);
  return 0;
}
