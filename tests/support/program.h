/* Runs the program, or any shell command, and captures what it prints. */
#ifndef KTM_TESTS_SUPPORT_PROGRAM_H
#define KTM_TESTS_SUPPORT_PROGRAM_H

typedef struct {
  int status;      /* as a shell gives it: 128 + N after signal N */
  char *out, *err; /* valid until the next command */
} command_result;

/* A printf format for sh, with the program under test on the PATH as `ktmerge`. */
command_result run_shell(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* The same, and fails the test unless the status is 0. */
command_result run_shell_ok(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Fails the test unless the command exits with `status` and has `words` on stderr. */
void expect_failure(const char *command, int status, const char *words);

/* The number after occurrence `index` (from 0) of "key": in JSON text. */
double json_number(const char *json, const char *key, int index);

#endif
