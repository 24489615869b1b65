/* Settings from a command line. A repeated flag's last value counts, unless it lists files. */
#include "host/settings/table.h"

#include <stdio.h>
#include <string.h>

typedef struct {
  ktm_settings *settings;
  ktm_command command;
  const char *const *next, *const *end;
  bool seen[KTM_MAX_SETTINGS];
} flag_reader;

/* Finds the row of --key, --key=value, -k or -kvalue. `attached` is the value, or NULL. */
static ktm_status identify(const char *flag, int *index, const char **attached, ktm_error *error) {
  bool is_long = flag[1] == '-';
  const char *name = flag + 1 + is_long, *equals = strchr(name, '=');
  char key[96];
  snprintf(key, sizeof key, "%.*s", (int)strcspn(name, "="), name);
  *attached = equals ? equals + 1 : NULL;
  if (is_long || ktm_setting_index(key) >= 0) return ktm_setting_find(key, "--", index, error);
  const ktm_setting *row;
  for (*index = 0; (row = ktm_setting_at(*index)); ++*index) {
    if (row->letter != name[0]) continue;
    *attached = name[1] ? name + 1 + (name[1] == '=') : NULL;
    return KTM_OK;
  }
  return ktm_fail(error, KTM_BAD_INPUT, "unknown flag '%.80s'", flag);
}

static ktm_status read_flag(flag_reader *reader, const char *flag, ktm_error *error) {
  int index;
  const char *value;
  KTM_TRY(identify(flag, &index, &value, error));
  const ktm_setting *row = ktm_setting_at(index);
  if (!(row->commands >> reader->command & 1))
    return ktm_fail(error, KTM_BAD_INPUT, "--%s has no meaning for '%s'", row->key,
                    ktm_command_name(reader->command));
  if (row->rival && reader->seen[ktm_setting_rival(index)])
    return ktm_fail(error, KTM_BAD_INPUT, "give --%s or --%s, not both", row->rival, row->key);
  if (!value && row->type == KTM_TYPE_SWITCH) value = "true";
  if (!value && (reader->next == reader->end || strncmp(*reader->next, "--", 2) == 0))
    return ktm_fail(error, KTM_BAD_INPUT, "--%s needs a value", row->key);
  if (!value) value = *reader->next++;
  bool append = reader->seen[index] && ktm_is_repeated(row);
  reader->seen[index] = true;
  return (append ? ktm_settings_add : ktm_settings_set)(reader->settings, row->key, value, error);
}

ktm_status ktm_settings_read_flags(ktm_settings *settings, ktm_command command, int count,
                                   const char *const *arguments, const char **operands,
                                   int *operand_count, ktm_error *error) {
  if (!ktm_command_name(command))
    return ktm_fail(error, KTM_BAD_INPUT, "there is no command number %d", (int)command);
  flag_reader reader = {settings, command, arguments, arguments + count, {false}};
  bool flags_ended = false;
  if (operands) *operand_count = 0;
  while (reader.next < reader.end) {
    const char *argument = *reader.next++;
    if (!flags_ended && strcmp(argument, "--") == 0)
      flags_ended = true;
    else if (!flags_ended && argument[0] == '-' && argument[1])
      KTM_TRY(read_flag(&reader, argument, error));
    else if (operands)
      operands[(*operand_count)++] = argument;
    else
      return ktm_fail(error, KTM_BAD_INPUT, "unexpected argument '%.80s'", argument);
  }
  return KTM_OK;
}
