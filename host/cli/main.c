/* From the arguments to a subcommand, and from its result to an exit status. */
#include "commands.h"
#include "help.h"
#include "monitor.h"
#include "warnings.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* A subcommand's arguments, and what is made from them. */
typedef struct {
  const cli_command *command;
  const char *const *arguments;
  int count;
  const char **files;
  int file_count;
  ktm_settings *settings, *resolved;
} invocation;

static bool is_help(const char *argument) {
  return strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0;
}

static bool has_card_ending(const char *path) {
  const char *ending = strrchr(path, '.');
  return ending && (strcasecmp(ending, ".yaml") == 0 || strcasecmp(ending, ".yml") == 0);
}

static ktm_status read_flags(invocation *given, ktm_error *error) {
  return ktm_settings_read_flags(given->settings, given->command->id, given->count,
                                 given->arguments, given->files, &given->file_count, error);
}

/* Takes the card, if there is one, out of the files. */
static ktm_status separate_card(invocation *given, const char **card, ktm_error *error) {
  const cli_command *command = given->command;
  int kept = 0;
  *card = NULL;
  for (int i = 0; i < given->file_count; i++) {
    const char *path = given->files[i];
    if (!*card && (!command->max_files || has_card_ending(path)))
      *card = path;
    else if (kept < command->max_files)
      given->files[kept++] = path;
    else
      return cli_fail(error, KTM_BAD_INPUT, "unexpected argument '%s'; usage: ktmerge %s %s", path,
                      command->name, command->operands);
  }
  given->file_count = kept;
  if (kept || !command->max_files) return KTM_OK;
  return cli_fail(error, KTM_BAD_INPUT, "a file is missing; usage: ktmerge %s %s", command->name,
                  command->operands);
}

/* It is a valid card, but more often what a failed copy leaves. */
static void warn_if_empty(const char *card) {
  struct stat file;
  if (stat(card, &file) == 0 && S_ISREG(file.st_mode) && file.st_size == 0)
    cli_warn("the card %s is empty, so the defaults apply", card);
}

/* The flags tell which argument is the card. They are read again after it, to override it. */
static ktm_status read_settings(invocation *given, ktm_error *error) {
  const char *card;
  CLI_TRY(ktm_settings_alloc(&given->settings, error));
  CLI_TRY(read_flags(given, error));
  CLI_TRY(separate_card(given, &card, error));
  if (card) {
    CLI_TRY(ktm_settings_read_card(given->settings, card, error));
    warn_if_empty(card);
    CLI_TRY(read_flags(given, error));
    CLI_TRY(separate_card(given, &card, error));
  }
  return ktm_settings_resolve(given->settings, given->command->id, &given->resolved, error);
}

static ktm_status call_handler(const invocation *given, ktm_error *error) {
  bool quiet = ktm_settings_number(given->resolved, "quiet") != 0;
  ktm_monitor monitor = cli_monitor(quiet);
  cli_call call = {.settings = given->settings,
                   .resolved = given->resolved,
                   .files = given->files,
                   .file_count = given->file_count,
                   .monitor = &monitor,
                   .json = ktm_settings_number(given->resolved, "json") != 0,
                   .quiet = quiet};
  if (given->command->stops_gently) cli_stop_gently();
  return given->command->handler(&call, error);
}

static ktm_status run_command(const cli_command *command, int count, char **arguments,
                              ktm_error *error) {
  for (int i = 0; i < count && strcmp(arguments[i], "--") != 0; i++) {
    if (!is_help(arguments[i])) continue;
    cli_print_help(command);
    return KTM_OK;
  }
  invocation given = {command, (const char *const *)arguments, count,
                      .files = calloc((size_t)count + 1, sizeof(char *))};
  ktm_status status =
      given.files ? read_settings(&given, error) : cli_fail(error, KTM_FAILED, "out of memory");
  if (status == KTM_OK) status = call_handler(&given, error);
  ktm_settings_free(given.resolved);
  ktm_settings_free(given.settings);
  free(given.files);
  return status;
}

static ktm_status run_builtin(const char *name, const char *topic, ktm_error *error) {
  bool wants_help = is_help(name) || strcmp(name, "help") == 0;
  if (strcmp(name, "--version") == 0)
    printf("ktmerge %s\n", ktm_version());
  else if (wants_help && !topic)
    cli_print_overview(stdout);
  else if (!wants_help || !cli_print_topic(topic))
    return cli_fail(error, KTM_BAD_INPUT, "unknown command '%s'; 'ktmerge --help' lists them",
                    wants_help ? topic : name);
  return KTM_OK;
}

static ktm_status flush_results(ktm_error *error) {
  if (fflush(stdout) == 0 && !ferror(stdout)) return KTM_OK;
  if (errno == EPIPE) return KTM_PIPE_CLOSED;
  return cli_fail(error, KTM_FAILED, "cannot write to stdout: %s", strerror(errno));
}

static int exit_status(ktm_status status, const ktm_error *error) {
  if (status == KTM_PIPE_CLOSED) return 128 + SIGPIPE;
  /* Under MPI the signal may have reached another rank. */
  if (status == KTM_STOPPED) return 128 + (cli_caught_signal() ? cli_caught_signal() : SIGTERM);
  if (status != KTM_OK) cli_say("error: %s", error->message);
  return (int)status;
}

int main(int count, char **arguments) {
  if (count < 2) {
    cli_print_overview(stderr);
    return KTM_BAD_INPUT;
  }
  const cli_command *command = cli_find_command(arguments[1]);
  if (command && command->is_companion) {
    arguments[1] = (char *)command->name;
    return cli_companion(count - 1, arguments + 1);
  }
  cli_catch_signals();
  ktm_error error = {0};
  ktm_status status = command ? run_command(command, count - 2, arguments + 2, &error)
                              : run_builtin(arguments[1], arguments[2], &error);
  if (status == KTM_OK) status = flush_results(&error);
  return exit_status(status, &error);
}
