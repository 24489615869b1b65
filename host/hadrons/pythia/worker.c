#include "host/hadrons/pythia/worker.h"

#include "host/base/companion.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>

#define USER "--hadronizer pythia"

static const char protocol[] = "1";
static const char script[] = KTM_COMPANION_PREAMBLE
    "try:\n"
    "    from ktmerge.companion.pythia_worker import serve\n"
    "except (ImportError, SyntaxError, TypeError) as error:\n"
    "    os.write(0, os.fsencode('1' + lacking('" USER "', error) + '\\0'))\n"
    "else:\n"
    "    serve(*sys.argv[2:])\n";

/* A signal to the whole job must not end it: the caller still needs the events in hand. What it
 * prints must stay out of a stream of events. Returns an errno. */
static int spawn(char *const *command, int socket, pid_t *process) {
  sigset_t blocked;
  sigemptyset(&blocked);
  sigaddset(&blocked, SIGINT);
  sigaddset(&blocked, SIGTERM);
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_t files;
  posix_spawnattr_init(&attributes);
  posix_spawn_file_actions_init(&files);
  posix_spawnattr_setsigmask(&attributes, &blocked);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  int cause = posix_spawn_file_actions_adddup2(&files, socket, STDIN_FILENO);
  if (!cause) cause = posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
  if (!cause) cause = posix_spawnp(process, command[0], &files, &attributes, command, environ);
  posix_spawn_file_actions_destroy(&files);
  posix_spawnattr_destroy(&attributes);
  return cause;
}

static ktm_status start_python(const ktm_buffer *lines, int socket, pid_t *process,
                               ktm_error *error) {
  ktm_companion found;
  ktm_find_companion(&found);
  const char *const opening[] = {found.python, "-c", script, found.folder, protocol};
  ktm_buffer command = {0};
  ktm_buffer_append(&command, (const void *)opening, sizeof opening);
  for (const char *line = lines->data; line < lines->data + lines->size; line += strlen(line) + 1)
    ktm_buffer_append(&command, (const void *)&line, sizeof line);
  ktm_buffer_append(&command, (const void *)&(const char *){NULL}, sizeof(char *));
  const int cause = command.failed ? ENOMEM : spawn((char **)command.data, socket, process);
  ktm_buffer_free(&command);
  if (!cause) return KTM_OK;
  *process = 0;
  return ktm_fail(error, KTM_FAILED, KTM_PYTHON_DOES_NOT_START, USER, found.python,
                  strerror(cause));
}

static ktm_status read_opening(ktm_pythia_worker *worker, ktm_error *error) {
  char text[sizeof error->message];
  size_t length = 0;
  for (char next = 1; next; length += length + 1 < sizeof text) {
    KTM_TRY(ktm_pythia_receive(worker, &next, 1, error));
    text[length] = next;
  }
  const char *said = text + (*text != '\0');
  if (*text != '0' + KTM_OK)
    return ktm_fail(error, *text == '0' + KTM_BAD_INPUT ? KTM_BAD_INPUT : KTM_FAILED, "%s", said);
  snprintf(worker->version, sizeof worker->version, "%.31s", said);
  return KTM_OK;
}

ktm_status ktm_pythia_worker_start(const ktm_buffer *lines, ktm_pythia_worker **worker,
                                   ktm_error *error) {
  *worker = NULL;
  int ends[2];
  ktm_pythia_worker *made = calloc(1, sizeof *made);
  if (!made) return ktm_out_of_memory(error);
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
    free(made);
    return ktm_fail(error, KTM_FAILED, "cannot start Pythia: %s", strerror(errno));
  }
  made->socket = ends[0];
  ktm_status status = start_python(lines, ends[1], &made->process, error);
  close(ends[1]);
  if (status == KTM_OK) status = read_opening(made, error);
  if (status == KTM_OK)
    *worker = made;
  else
    ktm_pythia_worker_free(made);
  return status;
}

/* It has nothing to save, and Python takes long to end in good order. */
void ktm_pythia_worker_free(ktm_pythia_worker *worker) {
  if (worker->process > 0) kill(worker->process, SIGKILL);
  close(worker->socket);
  while (worker->process > 0 && waitpid(worker->process, NULL, 0) < 0 && errno == EINTR) {
  }
  free(worker);
}

static ktm_status lost(ktm_error *error) {
  return ktm_fail(error, KTM_FAILED, "the Python process that runs Pythia has ended");
}

ktm_status ktm_pythia_send(ktm_pythia_worker *worker, const void *data, size_t bytes,
                           ktm_error *error) {
  for (size_t done = 0; done < bytes;) {
    const ssize_t sent =
        send(worker->socket, (const char *)data + done, bytes - done, MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return lost(error);
    if (sent > 0) done += (size_t)sent;
  }
  return KTM_OK;
}

ktm_status ktm_pythia_receive(ktm_pythia_worker *worker, void *data, size_t bytes,
                              ktm_error *error) {
  for (size_t done = 0; done < bytes;) {
    const ssize_t got = recv(worker->socket, (char *)data + done, bytes - done, 0);
    if (got == 0 || (got < 0 && errno != EINTR)) return lost(error);
    if (got > 0) done += (size_t)got;
  }
  return KTM_OK;
}
