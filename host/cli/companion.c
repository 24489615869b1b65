/* hadronize, plot and lep: this process becomes the Python companion. */
#include "cli.h"
#include "monitor.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Its first argument is the program's folder. The package that was built or installed with the
 * program comes before any other, and the working folder is not searched. */
static const char start_script[] =
    "import os, sys\n"
    "places = [os.path.join(sys.argv[1], p) for p in ('python', '../share/ktmerge/python')]\n"
    "sys.path[:] = [p for p in places if os.path.isdir(p)] + [p for p in sys.path if p]\n"
    "try:\n"
    "    from ktmerge.companion.__main__ import main\n"
    "except (ImportError, SyntaxError, TypeError) as error:\n"
    "    sys.exit(f\"\"\"ktmerge: error: {sys.argv[2]} needs the Python companion ({error}).\n"
    "It takes Python 3.10 or later. In ktmerge's source folder, run\n"
    "    {sys.executable} -m pip install --only-binary :all: '.[lep]'\n"
    "or set KTMERGE_PYTHON to a Python that has it.\"\"\")\n"
    "sys.exit(main(sys.argv[2:]))\n";

int cli_companion(int count, char **arguments) {
  char folder[PATH_MAX] = ".", beside[PATH_MAX + 16];
  if (realpath("/proc/self/exe", folder)) {
    setenv("KTMERGE", folder, 1);
    *strrchr(folder, '/') = '\0';
  }
  /* In a virtual environment the program stands beside its Python. */
  snprintf(beside, sizeof beside, "%s/python3", folder);
  char *python = getenv("KTMERGE_PYTHON");
  if (!python || !*python) python = access(beside, X_OK) == 0 ? beside : "python3";
  /* numpy would start a thread a core in each of the companion's processes. */
  setenv("OPENBLAS_NUM_THREADS", "1", 0);

  char *opening[] = {python, "-c", (char *)start_script, folder};
  enum { OPENING = sizeof opening / sizeof *opening };
  char **command = (char **)calloc(OPENING + (size_t)count + 1, sizeof *command);
  if (command) {
    for (int i = 0; i < OPENING + count; i++)
      command[i] = i < OPENING ? opening[i] : arguments[i - OPENING];
    execvp(python, command);
  }
  cli_say("error: %s needs Python, and %s does not start: %s. Install Python 3.10 or later, or set "
          "KTMERGE_PYTHON; then, in ktmerge's source folder: pip install '.[lep]'",
          arguments[0], python, strerror(errno));
  free((void *)command);
  return KTM_FAILED;
}
