/* What a program that embeds the library may rely on, read off the built files. */
#include "tests/support/program.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#define HEADERS KTM_SOURCE_DIR "/include"

static void expect_no_lines(const char *command) {
  command_result result = run_shell("%s", command);
  cr_expect(!*result.out && !*result.err, "%s%s", result.out, result.err);
}

Test(library, exports_exactly_what_the_headers_declare) {
  char *declared = strdup(run_shell_ok("cat '" HEADERS "'/ktmerge/*.h | tr '\\n' ' ' | "
                                       "grep -oE 'KTM_API [a-z][^(;\"]*\\(' | "
                                       "grep -oE '\\w+\\($' | tr -d '(' | sort")
                              .out);
  cr_expect_not_null(strstr(declared, "ktm_generator_next\n"));
  command_result exported =
      run_shell_ok("nm -D --defined-only '" KTM_SHARED_LIBRARY "' | cut -d' ' -f3 | sort");
  cr_expect(strcmp(declared, exported.out) == 0, "declared:\n%s\nexported:\n%s", declared,
            exported.out);
  free(declared);
}

/* Names that start with _ belong to the compilers. */
Test(library, has_no_symbol_without_the_prefix) {
  expect_no_lines("nm -g --defined-only '" KTM_STATIC_LIBRARY "' | grep -E ' [A-Z] ' | "
                  "grep -vE ' (ktm_|_|DW\\.)'");
}

Test(library, never_prints_or_exits) {
#ifdef KTM_ASSERTIONS
  expect_no_lines("nm -u '" KTM_STATIC_LIBRARY "' | grep -q __assert_fail || echo no assertion");
#else
  expect_no_lines("nm -u '" KTM_STATIC_LIBRARY "' | grep __assert_fail");
#endif
  expect_no_lines("nm -u '" KTM_STATIC_LIBRARY "' | grep -E ' (_?exit|abort|stderr|"
                  "(__)?v?printf(_chk)?|puts|putchar|perror|setlocale|rand|srand|strtok)$'");
}

/* With a declaration after it, because ISO C forbids a file of macros alone. */
Test(library, headers_compile_alone_as_c_and_cxx) {
  run_shell_ok("cd '" HEADERS "' && strict='-I. -fsyntax-only -Wall -Wextra -Wpedantic -Werror' && "
               "cc -std=c11 $strict -x c ktmerge/*.h && c++ -std=c++11 $strict -x c++ ktmerge/*.h");
}

Test(library, the_umbrella_includes_every_header) {
  expect_no_lines("cd '" HEADERS "' && for header in ktmerge/*.h; do "
                  "grep -q \"$header\" ktmerge/ktmerge.h || echo $header; done | "
                  "grep -vx ktmerge/ktmerge.h");
}

Test(library, is_all_that_the_command_line_uses) {
  run_shell_ok("'" KTM_PROGRAM_ON_SHARED_LIBRARY "' --version");
}
