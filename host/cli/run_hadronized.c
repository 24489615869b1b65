/* ktmerge run --hadronize. The run is an ordinary one, whose only output is a pipe; the companion
 * reads that and writes the files that the user named. */
#include "companion.h"
#include "launcher.h"
#include "monitor.h"
#include "run.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_ARGUMENTS = 64, FLAG_ROOM = PATH_MAX + 16 };

/* A name for the pipe that asks for HepMC3, which alone carries the hard partons. */
typedef struct {
  char folder[PATH_MAX], link[PATH_MAX + 16];
} pipe_name;

static void add_flag(char **arguments, int *count, const char *flag, const char *value) {
  if (*count + 1 >= MAX_ARGUMENTS || asprintf(&arguments[(*count)++], "%s%s", flag, value) < 0)
    _exit(KTM_FAILED);
}

/* Runs in a child process. */
static _Noreturn void become_companion(const cli_call *call, const char *mode) {
  char *arguments[MAX_ARGUMENTS] = {"hadronize", "-", (char *)mode}, processes[32];
  int count = 3;
  const char *path = ktm_settings_text(call->resolved, "histograms", 0);
  if (path && *path) add_flag(arguments, &count, "--histograms=", path);
  for (int i = 0; ktm_settings_given(call->settings, "output") &&
                  (path = ktm_settings_text(call->resolved, "output", i));
       i++)
    add_flag(arguments, &count, "--output=", path);
  snprintf(processes, sizeof processes, "%.0f", ktm_settings_number(call->resolved, "threads"));
  add_flag(arguments, &count, "--processes=", processes);
  if (ktm_settings_number(call->resolved, "force") != 0) add_flag(arguments, &count, "--force", "");
  if (call->quiet) add_flag(arguments, &count, "--quiet", "");
  _exit(cli_companion(count, arguments));
}

/* `input` becomes the companion's stdin. */
static ktm_status start(const cli_call *call, const char *mode, int input, pid_t *child,
                        ktm_error *error) {
  *child = fork();
  if (*child < 0) return cli_fail(error, KTM_FAILED, "cannot start Python: %s", strerror(errno));
  if (*child > 0) return KTM_OK;
  /* A signal stops the run, which closes its stream properly; the companion reads it to the end. */
  signal(SIGINT, SIG_IGN);
  signal(SIGTERM, SIG_IGN);
  if (dup2(input, STDIN_FILENO) < 0) _exit(KTM_FAILED);
  become_companion(call, mode);
}

static ktm_status wait_for(pid_t child, ktm_error *error) {
  int ending = 0;
  while (waitpid(child, &ending, 0) < 0)
    if (errno != EINTR) return cli_fail(error, KTM_FAILED, "lost Python: %s", strerror(errno));
  int status = WIFEXITED(ending) ? WEXITSTATUS(ending) : KTM_FAILED;
  if (status == 0 || status == 128 + SIGINT || status == 128 + SIGTERM) return KTM_OK;
  if (status == 128 + SIGPIPE) return KTM_PIPE_CLOSED;
  return cli_fail(error, status == KTM_BAD_INPUT ? KTM_BAD_INPUT : KTM_FAILED,
                  "the events could not be hadronized");
}

static ktm_status name_pipe(int end, pipe_name *name, ktm_error *error) {
  char target[32];
  const char *temporary = getenv("TMPDIR");
  snprintf(target, sizeof target, "/dev/fd/%d", end);
  snprintf(name->folder, sizeof name->folder, "%s/ktmerge-XXXXXX",
           temporary && *temporary ? temporary : "/tmp");
  if (mkdtemp(name->folder)) {
    snprintf(name->link, sizeof name->link, "%s/partons.hepmc", name->folder);
    if (symlink(target, name->link) == 0) return KTM_OK;
  }
  return cli_fail(error, KTM_FAILED, "cannot make %s: %s", name->folder, strerror(errno));
}

static ktm_status run_into(const cli_call *call, ktm_settings *settings, const char *path,
                           ktm_error *error) {
  CLI_TRY(ktm_settings_set(settings, "hadronize", "false", error));
  CLI_TRY(ktm_settings_set(settings, "histograms", "", error));
  CLI_TRY(ktm_settings_set(settings, "output", path, error));
  if (!ktm_settings_given(settings, "tune"))
    CLI_TRY(ktm_settings_set(settings, "tune", "lep", error));
  ktm_settings *resolved;
  CLI_TRY(ktm_settings_resolve(settings, KTM_COMMAND_RUN, &resolved, error));
  cli_call partons = *call;
  partons.settings = settings;
  partons.resolved = resolved;
  ktm_status status = cli_run_alone(&partons, error);
  ktm_settings_free(resolved);
  return status;
}

static ktm_status feed(const cli_call *call, int end, ktm_error *error) {
  pipe_name name = {0};
  ktm_settings *settings = NULL;
  ktm_status status = name_pipe(end, &name, error);
  if (status == KTM_OK) status = ktm_settings_copy(call->settings, &settings, error);
  if (status == KTM_OK) status = run_into(call, settings, name.link, error);
  ktm_settings_free(settings);
  unlink(name.link);
  rmdir(name.folder);
  return status;
}

static ktm_status check(const cli_call *call, ktm_error *error) {
  CLI_TRY(cli_check_own_events(call, "--hadronize does not use MPI", "", error));
  static const char *const keys[] = {"resume", "events-per-file"};
  for (int i = 0; i < 2; i++)
    if (ktm_settings_number(call->resolved, keys[i]) != 0)
      return cli_fail(error, KTM_BAD_INPUT,
                      "--%s does not go with --hadronize: write partons with --tune lep, then "
                      "use 'ktmerge hadronize'",
                      keys[i]);
  const char *path;
  for (int i = 0; call->json && (path = ktm_settings_text(call->resolved, "output", i)); i++)
    if (strcmp(path, "-") == 0)
      return cli_fail(error, KTM_BAD_INPUT, "--json and -o - cannot share stdout");
  pid_t child;
  CLI_TRY(start(call, "--check-only", STDIN_FILENO, &child, error));
  return wait_for(child, error);
}

ktm_status cli_run_hadronized(const cli_call *call, ktm_error *error) {
  CLI_TRY(check(call, error));
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0)
    return cli_fail(error, KTM_FAILED, "cannot make a pipe: %s", strerror(errno));
  pid_t child;
  ktm_status status = start(call, "--read-to-end", ends[0], &child, error);
  close(ends[0]);
  if (status == KTM_OK) status = feed(call, ends[1], error);
  close(ends[1]);
  if (child < 0) return status;
  /* The side that failed first has the cause. */
  ktm_error theirs;
  ktm_status ending = wait_for(child, &theirs);
  bool run_failed = status == KTM_FAILED || status == KTM_BAD_INPUT;
  if (run_failed || ending == KTM_OK) return status;
  *error = theirs;
  return ending;
}
