#include "tests/support/program.h"

#include "tests/support/files.h"

#include <criterion/criterion.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static char *take_contents(FILE *file) {
  char path[64];
  snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
  char *text = read_file(path, NULL);
  fclose(file);
  return text;
}

static command_result run_formatted(const char *format, va_list arguments) {
  static command_result latest;
  char script[16384] = "PATH=\"$(dirname '" KTM_PROGRAM "'):$PATH\"; exec </dev/null; ";
  vsnprintf(script + strlen(script), sizeof script - strlen(script), format, arguments);
  FILE *out = tmpfile(), *err = tmpfile();
  cr_assert(out && err);
  pid_t child = fork();
  if (child == 0) {
    dup2(fileno(out), STDOUT_FILENO);
    dup2(fileno(err), STDERR_FILENO);
    execl("/bin/sh", "sh", "-c", script, (char *)NULL);
    _exit(127);
  }
  int status = 0;
  cr_assert(child > 0 && waitpid(child, &status, 0) == child);
  free(latest.out);
  free(latest.err);
  latest = (command_result){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                            take_contents(out), take_contents(err)};
  return latest;
}

command_result run_shell(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  command_result result = run_formatted(format, arguments);
  va_end(arguments);
  return result;
}

command_result run_shell_ok(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  command_result result = run_formatted(format, arguments);
  va_end(arguments);
  cr_assert_eq(result.status, 0, "'%s' gave status %d: %s", format, result.status, result.err);
  return result;
}

void expect_failure(const char *command, int status, const char *words) {
  command_result result = run_shell("%s", command);
  cr_expect_eq(result.status, status, "'%s' gave status %d: %s", command, result.status,
               result.err);
  cr_expect_not_null(strstr(result.err, words), "'%s' said: %s", command, result.err);
}

double json_number(const char *json, const char *key, int index) {
  char label[128];
  snprintf(label, sizeof label, "\"%s\":", key);
  const char *at = json;
  for (int i = 0; i <= index; i++) {
    at = strstr(at, label);
    cr_assert_not_null(at, "no %s number %d in %s", label, index, json);
    at += strlen(label);
  }
  char *end;
  double value = strtod(at, &end);
  cr_assert_neq(end, at, "%s is not a number in %s", label, json);
  return value;
}
