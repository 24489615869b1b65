#include "help.h"

#include "manual.h"

#include <string.h>

enum { WIDTH = 80, HELP_COLUMN = 30 };

void cli_print_overview(FILE *file) {
  fputs("ktmerge makes CKKW-merged e+e- -> jets events.\n\n"
        "Usage: ktmerge COMMAND [FLAG...]\n\n",
        file);
  for (const cli_command *command = cli_commands; command->name; command++)
    fprintf(file, "  %-10s %s\n", command->name, command->summary);
  fputs("\n'ktmerge COMMAND --help' lists a command's flags. To start, try 'ktmerge run'.\n"
        "'ktmerge help markdown|man|bash|zsh' prints the manual or a completion script.\n",
        file);
}

/* Prints words from HELP_COLUMN on. `column` is where the line stands now. */
static void print_wrapped(const char *text, int column) {
  while (*text) {
    int length = (int)strcspn(text, " ");
    if (column + 1 + length > WIDTH) column = printf("\n") - 1;
    column += printf("%*s%.*s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "", length, text);
    text += length + (int)strspn(text + length, " ");
  }
  putchar('\n');
}

static void print_flag(const ktm_setting_info *setting) {
  int column = printf("  ");
  if (setting->letter) column += printf("-%c, ", setting->letter);
  column += printf("--%s", setting->key);
  char text[2048];
  if (setting->placeholder) {
    column += printf(" %s", setting->placeholder);
    snprintf(text, sizeof text, "%s [%s%sdefault: %s]", setting->help, setting->range,
             *setting->range ? "; " : "", setting->default_text);
  }
  print_wrapped(setting->placeholder ? text : setting->help,
                column + 2 > HELP_COLUMN ? WIDTH : column);
}

void cli_print_help(const cli_command *command) {
  printf("Usage: ktmerge %s %s [FLAG...]\n\n%s.\n", command->name, command->operands,
         command->summary);
  if (command->is_companion) {
    printf("'ktmerge %s --help' lists its flags.\n", command->name);
    return;
  }
  ktm_setting_info setting;
  const char *section = NULL;
  for (int i = 0; ktm_setting_describe(i, &setting); i++) {
    if (!cli_command_reads(command, &setting)) continue;
    if (setting.section != section) printf("\n%s:\n", setting.section);
    section = setting.section;
    print_flag(&setting);
  }
  print_flag(&(ktm_setting_info){.key = "help", .letter = 'h', .help = "Print this page."});
  puts("\n" CLI_CARD_RULE);
}

bool cli_print_topic(const char *topic) {
  static const struct {
    const char *name;
    void (*print)(void);
  } pages[] = {{"markdown", cli_print_markdown},
               {"man", cli_print_man_page},
               {"bash", cli_print_bash_completion},
               {"zsh", cli_print_zsh_completion}};
  for (size_t i = 0; i < sizeof pages / sizeof *pages; i++) {
    if (strcmp(topic, pages[i].name) != 0) continue;
    pages[i].print();
    return true;
  }
  const cli_command *command = cli_find_command(topic);
  if (command) cli_print_help(command);
  return command != NULL;
}
