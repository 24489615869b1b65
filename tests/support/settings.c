#include "tests/support/settings.h"

#include <criterion/criterion.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_FLAGS = 4096, MAX_WORDS = 128 };

static ktm_status make_settings(ktm_command command, char *flags, bool resolve,
                                ktm_settings **settings, ktm_error *error) {
  const char *words[MAX_WORDS];
  int count = 0;
  for (char *rest, *word = strtok_r(flags, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
    cr_assert_lt(count, MAX_WORDS);
    words[count++] = word;
  }
  cr_assert_eq(ktm_settings_alloc(settings, error), KTM_OK, "%s", error->message);
  ktm_status status = ktm_settings_read_flags(*settings, command, count, words, NULL, NULL, error);
  if (status != KTM_OK || !resolve) return status;
  ktm_settings *given = *settings;
  status = ktm_settings_resolve(given, command, settings, error);
  ktm_settings_free(given);
  return status;
}

static ktm_settings *accepted_settings(ktm_command command, bool resolve, const char *format,
                                       va_list arguments) {
  char flags[LONGEST_FLAGS];
  vsnprintf(flags, sizeof flags, format, arguments);
  ktm_settings *settings;
  ktm_error error = {0};
  ktm_status status = make_settings(command, flags, resolve, &settings, &error);
  cr_assert_eq(status, KTM_OK, "%s", error.message);
  return settings;
}

ktm_settings *given_settings(ktm_command command, const char *flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  ktm_settings *settings = accepted_settings(command, false, flags, arguments);
  va_end(arguments);
  return settings;
}

ktm_settings *resolved_settings(ktm_command command, const char *flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  ktm_settings *settings = accepted_settings(command, true, flags, arguments);
  va_end(arguments);
  return settings;
}

void expect_refused_flags(ktm_command command, const char *flags, const char *words) {
  char text[LONGEST_FLAGS];
  snprintf(text, sizeof text, "%s", flags);
  ktm_settings *settings;
  ktm_error error = {0};
  ktm_status status = make_settings(command, text, true, &settings, &error);
  cr_expect_eq(status, KTM_BAD_INPUT, "'%s' gave status %d", flags, status);
  cr_expect_not_null(strstr(error.message, words), "'%s' gave: %s", flags, error.message);
  ktm_settings_free(settings);
}
