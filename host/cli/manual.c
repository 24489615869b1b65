#include "manual.h"

#include "commands.h"

#include <stdio.h>
#include <string.h>

static const char markdown_opening[] =
    "# Settings\n\n"
    "<!-- Made by `./dev docs` from the table in host/settings/table/. -->\n\n"
    "Each setting is a flag, a key in a card, a key for `ktm_settings_set` and a keyword in\n"
    "Python. Flags override the card, and both override a tune. A flag that a command does not\n"
    "read is refused. Such a key in a card is ignored, so one card serves every command.\n\n"
    "## Cards\n\n"
    "A card is YAML, with one `key: value` on each line:\n\n"
    "```yaml\n"
    "energy: 240 GeV\ny-ini: 10^-2.4\nevents: 1M\nisr: true\n"
    "output: [events.lhe.gz, events.hepmc.zst]\n"
    "```\n\n"
    "An event file of ktmerge serves as a card too: its header gives the settings. `-` reads a\n"
    "card from stdin. `me`, `analyse`, `merge` and `hadronize` know a card by its ending, `.yaml`\n"
    "or `.yml`.\n\n"
    "| What | Forms |\n|---|---|\n"
    "| Encoding | UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; any line ends; tabs "
    "|\n"
    "| Keys and names | any letter case; `_` for `-` |\n"
    "| Numbers | `0.004`, `4e-3`, `4D-3`, `0.4%`, `10^-2.4` |\n"
    "| Whole numbers | `1000000`, `1_000_000`, `1e6`, `1M`; the suffixes are k, M, G and T |\n"
    "| Energies | `91.2` (in GeV), `91.2 GeV`, `3 TeV`, `500 MeV` |\n"
    "| Switches | `true`, `yes`, `on`; `false`, `no`, `off`; as flags, `--isr` and `--isr=false` "
    "|\n"
    "| Lists | `b,c` or `[b, c]` |\n\n"
    "A doubled key, a decimal comma (`91,2`) and a point between thousands (`100.000`) are "
    "refused\n"
    "with the file and the line. A card holds at most 1 MiB, a line 8192 bytes and a value 4096.\n"
    "Nothing nests deeper than one list, and there are no aliases.\n\n"
    "## Exit status\n\n" CLI_EXIT_STATUSES "\n\n"
    "In the tables, a star marks the settings that decide the events. They stand in every file.\n";

/* Prints `prefix` before each of the `special` characters. */
static void print_escaped(const char *text, const char *special, const char *prefix) {
  for (; *text; text++)
    printf("%s%c", strchr(special, *text) ? prefix : "", *text);
}

static void print_readers(const ktm_setting_info *setting) {
  const char *separator = "";
  for (const cli_command *command = cli_commands; command->name; command++) {
    if (!cli_command_reads(command, setting)) continue;
    printf("%s%s", separator, command->name);
    separator = ", ";
  }
}

static void print_markdown_row(const ktm_setting_info *setting) {
  printf("| `--%s%s", setting->key, setting->placeholder ? " " : "");
  if (setting->placeholder) print_escaped(setting->placeholder, "|", "\\");
  printf("`%s", setting->decides_events ? " \\*" : "");
  if (setting->letter) printf(", `-%c`", setting->letter);
  const char *cells[] = {setting->help, setting->default_text, setting->range};
  for (size_t i = 0; i < sizeof cells / sizeof *cells; i++) {
    printf(" | ");
    print_escaped(cells[i], "|*<", "\\");
  }
  printf(" | ");
  print_readers(setting);
  puts(" |");
}

void cli_print_markdown(void) {
  fputs(markdown_opening, stdout);
  ktm_setting_info setting;
  const char *section = NULL;
  for (int i = 0; ktm_setting_describe(i, &setting); i++) {
    if (setting.section != section)
      printf("\n## %s\n\n| Flag | Meaning | Default | Range | Commands |\n|---|---|---|---|---|\n",
             setting.section);
    section = setting.section;
    print_markdown_row(&setting);
  }
}

static void print_roff(const char *before, const char *text, const char *after) {
  fputs(before, stdout);
  print_escaped(text, "-\\", "\\");
  fputs(after, stdout);
}

static void print_man_flag(const ktm_setting_info *setting) {
  puts(".TP");
  if (setting->letter) printf("\\fB\\-%c\\fR, ", setting->letter);
  print_roff("\\fB\\-\\-", setting->key, "\\fR");
  if (setting->placeholder) print_roff(" \\fI", setting->placeholder, "\\fR");
  print_roff("\n\\&", setting->help, "\n");
  if (*setting->range) print_roff("Range: ", setting->range, ".\n");
  if (setting->placeholder) print_roff("Default: ", setting->default_text, ".\n");
  printf("For ");
  print_readers(setting);
  puts(".");
}

void cli_print_man_page(void) {
  printf(".TH KTMERGE 1 \"\" \"ktmerge %s\" \"User Commands\"\n", ktm_version());
  puts(".SH NAME\nktmerge \\- CKKW\\-merged multi\\-jet events in e+e\\- collisions\n"
       ".SH SYNOPSIS\n.B ktmerge\n.I COMMAND\n.RI [ FLAG ...]\n"
       ".SH DESCRIPTION\n" CLI_CARD_RULE "\nProgress and messages go to stderr.\n.SH COMMANDS");
  for (const cli_command *command = cli_commands; command->name; command++) {
    printf(".TP\n\\fB%s\\fR %s\n", command->name, command->operands);
    print_roff("", command->summary, ".\n");
  }
  puts(".SH OPTIONS");
  ktm_setting_info setting;
  const char *section = NULL;
  for (int i = 0; ktm_setting_describe(i, &setting); i++) {
    if (setting.section != section) print_roff(".SS ", setting.section, "\n");
    section = setting.section;
    print_man_flag(&setting);
  }
  puts(".SH EXIT STATUS\n" CLI_EXIT_STATUSES "\n"
       ".SH EXAMPLES\n.nf\nktmerge run \\-\\-energy 240 \\-\\-isr \\-\\-events 1M \\-o "
       "jets.hepmc.gz\n"
       "ktmerge xsec \\-\\-max\\-partons 4 \\-\\-json\n.fi");
}
