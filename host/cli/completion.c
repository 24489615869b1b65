#include "commands.h"
#include "manual.h"

#include <stdio.h>
#include <string.h>

static void print_choices(const char *choices) {
  for (; *choices; choices++)
    putchar(*choices == '|' ? ' ' : *choices);
}

/* After a flag that takes a value: its choices, a file, or nothing. */
static void print_bash_values(void) {
  ktm_setting_info setting;
  puts("  case $3 in");
  for (int i = 0; ktm_setting_describe(i, &setting); i++) {
    if (!setting.placeholder || setting.is_file) continue;
    printf("    --%s) compopt +o default 2>/dev/null; words='", setting.key);
    print_choices(setting.choices ? setting.choices : "");
    puts("' ;;");
  }
  puts("    *) [[ $2 == -* ]] || words= ;;\n  esac");
}

void cli_print_bash_completion(void) {
  ktm_setting_info setting;
  puts("_ktmerge() {\n  local words=--help\n  case ${COMP_WORDS[1]} in");
  for (const cli_command *command = cli_commands; command->name; command++) {
    printf("    %s) words+='", command->name);
    for (int i = 0; ktm_setting_describe(i, &setting); i++)
      if (cli_command_reads(command, &setting)) printf(" --%s", setting.key);
    puts("' ;;");
  }
  puts("  esac");
  print_bash_values();
  printf("  ((COMP_CWORD == 1)) && words='--help --version");
  for (const cli_command *command = cli_commands; command->name; command++)
    printf(" %s", command->name);
  puts("'\n  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$2\")\n}\n"
       "complete -o default -F _ktmerge ktmerge");
}

/* Inside single quotes and the brackets of _arguments. */
static void print_zsh_text(const char *text) {
  for (; *text; text++)
    printf(*text == '\'' ? "'\\''" : (strchr("[]:\\", *text) ? "\\%c" : "%c"), *text);
}

static void print_zsh_flag(const ktm_setting_info *setting) {
  printf(" \\\n    '%s--%s%s[", setting->is_file ? "*" : "", setting->key,
         setting->placeholder ? "=" : "");
  print_zsh_text(setting->help);
  putchar(']');
  if (setting->placeholder) printf(":%s:%s", setting->key, setting->is_file ? "_files" : "");
  if (setting->choices) {
    putchar('(');
    print_choices(setting->choices);
    putchar(')');
  }
  putchar('\'');
}

void cli_print_zsh_completion(void) {
  printf("#compdef ktmerge\nif ((CURRENT == 2)); then\n  _values command");
  for (const cli_command *command = cli_commands; command->name; command++) {
    printf(" \\\n    '%s[", command->name);
    print_zsh_text(command->summary);
    printf("]'");
  }
  puts("\n  return\nfi\ncase $words[2] in");
  ktm_setting_info setting;
  for (const cli_command *command = cli_commands; command->name; command++) {
    printf("  %s) _arguments '*:file:_files'", command->name);
    for (int i = 0; ktm_setting_describe(i, &setting); i++)
      if (cli_command_reads(command, &setting)) print_zsh_flag(&setting);
    puts(" ;;");
  }
  puts("esac");
}
