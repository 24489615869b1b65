/* Where the Python companion is. It is inline because the command line starts it too. */
#ifndef KTM_HOST_BASE_COMPANION_H
#define KTM_HOST_BASE_COMPANION_H

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Opens a script for `python -c`, whose first argument is the program's folder. The package that
 * was built or installed with the program comes before any other, and the working folder is not
 * searched. numpy would start a thread a core in each process. */
#define KTM_COMPANION_PREAMBLE                                                                     \
  "import os, sys\n"                                                                               \
  "places = [os.path.join(sys.argv[1], p) for p in ('python', '../share/ktmerge/python')]\n"       \
  "sys.path[:] = [p for p in places if os.path.isdir(p)] + [p for p in sys.path if p]\n"           \
  "sys.path += filter(None, [os.environ.get('KTMERGE_PYTHONPATH')])\n"                             \
  "os.environ.setdefault('OPENBLAS_NUM_THREADS', '1')\n"                                           \
  "def lacking(user, error): return f\"\"\"{user} needs the Python companion ({error}).\n"         \
  "It takes Python 3.10 or later. In ktmerge's source folder, run\n"                               \
  "    {sys.executable} -m pip install --only-binary :all: '.[lep]'\n"                             \
  "or set KTMERGE_PYTHON to a Python that has it.\"\"\"\n"

/* A format, for what needs it, the Python and the cause. */
#define KTM_PYTHON_DOES_NOT_START                                                                  \
  "%s needs Python, and %s does not start: %s. Install Python 3.10 or later, or set "              \
  "KTMERGE_PYTHON; then, in ktmerge's source folder: pip install '.[lep]'"

typedef struct {
  char program[PATH_MAX]; /* empty if it is not known */
  char folder[PATH_MAX], python[PATH_MAX + 16];
} ktm_companion;

static inline void ktm_find_companion(ktm_companion *found) {
  if (!realpath("/proc/self/exe", found->program)) *found->program = '\0';
  snprintf(found->folder, sizeof found->folder, "%s", *found->program ? found->program : "./");
  *strrchr(found->folder, '/') = '\0';
  /* In a virtual environment the program stands beside its Python. */
  snprintf(found->python, sizeof found->python, "%s/python3", found->folder);
  const char *chosen = getenv("KTMERGE_PYTHON");
  if (chosen && *chosen)
    snprintf(found->python, sizeof found->python, "%s", chosen);
  else if (access(found->python, X_OK) != 0)
    snprintf(found->python, sizeof found->python, "python3");
}

#endif
