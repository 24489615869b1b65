/* Settings from a file: a card, or the header of one of our event files. */
#include "host/base/error.h"
#include "host/io/event_reader.h"
#include "host/settings/card.h"
#include "ktmerge/settings.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static ktm_status unreadable(const char *path, ktm_error *error) {
  return ktm_fail(error, KTM_BAD_INPUT, "cannot read the card %s: %s", path, strerror(errno));
}

static ktm_status read_open_card(ktm_settings *settings, FILE *file, const char *path,
                                 ktm_error *error) {
  char *text = malloc(KTM_LARGEST_CARD + 1);
  if (!text) return ktm_out_of_memory(error);
  size_t bytes = fread(text, 1, KTM_LARGEST_CARD + 1, file);
  ktm_status status = ferror(file) ? unreadable(path, error)
                                   : ktm_settings_read_text(settings, text, bytes, path, error);
  free(text);
  return status;
}

static ktm_status read_header(ktm_settings *settings, const char *path, ktm_error *error) {
  ktm_event_reader *reader;
  KTM_TRY(ktm_event_reader_open(path, NULL, &reader, error));
  const char *card = ktm_event_reader_info(reader)->card;
  char name[sizeof error->message];
  snprintf(name, sizeof name, "the settings in %s", path);
  ktm_status status =
      *card ? ktm_settings_read_text(settings, card, strlen(card), name, error)
            : ktm_fail(error, KTM_BAD_INPUT, "%s holds events, but no settings of ktmerge", path);
  ktm_event_reader_free(reader);
  return status;
}

ktm_status ktm_settings_read_card(ktm_settings *settings, const char *path, ktm_error *error) {
  if (strcmp(path, "-") == 0) return read_open_card(settings, stdin, "stdin", error);
  if (ktm_is_event_file(path)) return read_header(settings, path, error);
  FILE *file = fopen(path, "rbe");
  if (!file) return unreadable(path, error);
  ktm_status status = read_open_card(settings, file, path, error);
  fclose(file);
  return status;
}
