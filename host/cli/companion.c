/* plot and lep: this process becomes the Python companion. */
#include "cli.h"
#include "monitor.h"

#include "host/base/companion.h"

#include <errno.h>

static const char start_script[] =
    KTM_COMPANION_PREAMBLE "try:\n"
                           "    from ktmerge.companion.__main__ import main\n"
                           "except (ImportError, SyntaxError, TypeError) as error:\n"
                           "    sys.exit('ktmerge: error: ' + lacking(sys.argv[2], error))\n"
                           "sys.exit(main(sys.argv[2:]))\n";

int cli_companion(int count, char **arguments) {
  ktm_companion found;
  ktm_find_companion(&found);
  if (*found.program) setenv("KTMERGE", found.program, 1);
  char *opening[] = {found.python, "-c", (char *)start_script, found.folder};
  enum { OPENING = sizeof opening / sizeof *opening };
  char **command = (char **)calloc(OPENING + (size_t)count + 1, sizeof *command);
  if (command) {
    for (int i = 0; i < OPENING + count; i++)
      command[i] = i < OPENING ? opening[i] : arguments[i - OPENING];
    execvp(found.python, command);
  }
  cli_say("error: " KTM_PYTHON_DOES_NOT_START, arguments[0], found.python, strerror(errno));
  free((void *)command);
  return KTM_FAILED;
}
