#include "host/io/output.h"

#include "host/base/error.h"
#include "host/io/pipe_wait.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#include <zlib.h>

enum { CHECKED_BYTES = 16384 };

struct ktm_output {
  int fd;
  bool stream, discard;
  ktm_replace replace;
  bool is_read_back;
  uint64_t size, amendable_end;
  char path[PATH_MAX], partial[PATH_MAX + 16];
};

static bool is_stdout(const char *path) {
  return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

bool ktm_path_exists(const char *path) {
  struct stat status;
  return lstat(path, &status) == 0;
}

bool ktm_output_is_stream(const char *path) {
  struct stat status;
  return is_stdout(path) ||
         (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

static ktm_status cannot_write(const char *path, ktm_status status, ktm_error *error) {
  return ktm_fail(error, status, "cannot write %s: %s", path, strerror(errno));
}

/* Through a symbolic link it is the target that is replaced. */
static void set_names(ktm_output *output, const char *path) {
  struct stat status;
  bool link = !output->stream && lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
  if (!link || !realpath(path, output->path))
    snprintf(output->path, sizeof output->path, "%.*s", PATH_MAX - 1, path);
  snprintf(output->partial, sizeof output->partial, "%s.partial", output->path);
}

static ktm_status output_alloc(const char *path, ktm_replace replace, ktm_output **output,
                               ktm_error *error) {
  if (!*path) return ktm_fail(error, KTM_BAD_INPUT, "the name of an output file is empty");
  if (strlen(path) >= PATH_MAX)
    return ktm_fail(error, KTM_BAD_INPUT, "the file name %.40s... is too long", path);
  ktm_output *made = malloc(sizeof *made);
  if (!made) return ktm_out_of_memory(error);
  *made = (ktm_output){.fd = -1, .stream = ktm_output_is_stream(path), .replace = replace};
  set_names(made, path);
  *output = made;
  return KTM_OK;
}

/* `name` is looked up again because its last owner may have renamed it meanwhile. A file system
 * without locks still has the exclusive creation. */
static ktm_status lock(const ktm_output *output, const char *name, ktm_error *error) {
  struct stat opened, named;
  bool taken = flock(output->fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  if (taken || fstat(output->fd, &opened) != 0 || lstat(name, &named) != 0 ||
      opened.st_ino != named.st_ino)
    return ktm_fail(error, KTM_BAD_INPUT, "another run is writing %s", output->path);
  return KTM_OK;
}

static ktm_status check_final_name(const ktm_output *output, ktm_error *error) {
  struct stat status;
  if (!ktm_path_exists(output->path)) return KTM_OK;
  if (stat(output->path, &status) == 0 && S_ISDIR(status.st_mode))
    return ktm_fail(error, KTM_BAD_INPUT, "cannot write %s: it is a directory", output->path);
  if (output->replace != KTM_REPLACE_ALL)
    return ktm_fail(error, KTM_BAD_INPUT, "%s exists; --force overwrites it", output->path);
  if (access(output->path, W_OK) != 0) return cannot_write(output->path, KTM_BAD_INPUT, error);
  return KTM_OK;
}

/* Opens and locks the partial file, and leaves its content alone. */
static ktm_status claim(ktm_output *output, ktm_error *error) {
  KTM_TRY(check_final_name(output, error));
  output->fd = open(output->partial, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  bool left_over = output->fd < 0 && errno == EEXIST;
  if (left_over) output->fd = open(output->partial, O_RDWR | O_NOFOLLOW | O_CLOEXEC);
  if (output->fd < 0)
    return cannot_write(left_over ? output->partial : output->path, KTM_BAD_INPUT, error);
  KTM_TRY(lock(output, output->partial, error));
  struct stat status;
  bool empty = fstat(output->fd, &status) == 0 && status.st_size == 0;
  if (!empty && output->replace == KTM_REPLACE_NOTHING)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "%s holds an unfinished run; --resume goes on with it, --force starts again",
                    output->partial);
  output->discard = !left_over;
  return KTM_OK;
}

ktm_status ktm_output_check(const char *path, ktm_replace replace, ktm_error *error) {
  if (is_stdout(path)) return KTM_OK;
  if (ktm_output_is_stream(path))
    return access(path, W_OK) == 0 ? KTM_OK : cannot_write(path, KTM_BAD_INPUT, error);
  ktm_output *output;
  KTM_TRY(output_alloc(path, replace, &output, error));
  ktm_status status = claim(output, error);
  ktm_output_free(output);
  return status;
}

static ktm_status open_stream(ktm_output *output, const ktm_monitor *monitor, ktm_error *error) {
  output->fd = is_stdout(output->path) ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3)
                                       : ktm_open_when_read(output->path, monitor);
  if (output->fd >= 0) return KTM_OK;
  if (errno == EINTR)
    return ktm_fail(error, KTM_STOPPED, "stopped while waiting for a reader of %s", output->path);
  return cannot_write(output->path, KTM_BAD_INPUT, error);
}

static ktm_status cut_to(ktm_output *output, uint64_t size, ktm_error *error) {
  output->size = size;
  if (ftruncate(output->fd, (off_t)size) != 0 || lseek(output->fd, (off_t)size, SEEK_SET) < 0)
    return cannot_write(output->partial, KTM_FAILED, error);
  return KTM_OK;
}

static ktm_status open_partial(ktm_output *output, ktm_error *error) {
  KTM_TRY(claim(output, error));
  output->discard = true;
  return cut_to(output, 0, error);
}

static ktm_status hand_over(ktm_status status, ktm_output *made, ktm_output **output) {
  if (status != KTM_OK) ktm_output_free(made);
  *output = status == KTM_OK ? made : NULL;
  return status;
}

ktm_status ktm_output_open(const char *path, ktm_replace replace, const ktm_monitor *monitor,
                           ktm_output **output, ktm_error *error) {
  ktm_output *made;
  KTM_TRY(output_alloc(path, replace, &made, error));
  ktm_status status = made->stream ? open_stream(made, monitor, error) : open_partial(made, error);
  return hand_over(status, made, output);
}

static bool checksum_before(int fd, const ktm_output_mark *mark, uint32_t *checksum) {
  unsigned char tail[CHECKED_BYTES];
  if (mark->size < mark->amendable_end) return false;
  const uint64_t settled = mark->size - mark->amendable_end;
  size_t bytes = settled < sizeof tail ? settled : sizeof tail;
  if (pread(fd, tail, bytes, (off_t)(mark->size - bytes)) != (ssize_t)bytes) return false;
  *checksum = (uint32_t)crc32(0, tail, (unsigned)bytes);
  return true;
}

static ktm_status verify(int fd, const char *path, const ktm_output_mark *mark, ktm_error *error) {
  uint32_t checksum;
  bool long_enough = checksum_before(fd, mark, &checksum);
  if (long_enough && checksum == mark->checksum) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "cannot resume %s: it %s the checkpoint", path,
                  long_enough ? "has changed since" : "is shorter than at");
}

ktm_status ktm_output_mark_read(const void *state, size_t bytes, const char *path,
                                ktm_output_mark *mark, ktm_error *error) {
  if (bytes != sizeof *mark && bytes != offsetof(ktm_output_mark, amendable_end))
    return ktm_fail(error, KTM_BAD_INPUT, "the checkpoint of %s is damaged", path);
  *mark = (ktm_output_mark){0};
  memcpy(mark, state, bytes);
  return KTM_OK;
}

ktm_status ktm_output_move_mark(const char *name, ktm_output_mark *mark, uint64_t size,
                                ktm_error *error) {
  const int fd = open(name, O_RDONLY | O_CLOEXEC);
  if (fd < 0) return ktm_fail(error, KTM_BAD_INPUT, "cannot resume %s: %s", name, strerror(errno));
  ktm_status status = verify(fd, name, mark, error);
  mark->size = size;
  if (status == KTM_OK && !checksum_before(fd, mark, &mark->checksum))
    status = ktm_fail(error, KTM_FAILED, "cannot read %s", name);
  close(fd);
  return status;
}

static ktm_file_name present_name(const ktm_output *output) {
  ktm_file_name name = {.is_final =
                            !ktm_path_exists(output->partial) && ktm_path_exists(output->path)};
  snprintf(name.text, sizeof name.text, "%s", name.is_final ? output->path : output->partial);
  return name;
}

ktm_file_name ktm_output_present_name(const char *path) {
  ktm_output output = {0};
  set_names(&output, path);
  const ktm_file_name name = present_name(&output);
  return ktm_path_exists(name.text) ? name : (ktm_file_name){.text = ""};
}

ktm_status ktm_output_rewind(ktm_output *output, const ktm_output_mark *mark, ktm_error *error) {
  KTM_TRY(verify(output->fd, output->path, mark, error));
  return cut_to(output, mark->size, error);
}

static ktm_status go_back_to(ktm_output *output, const ktm_output_mark *mark, ktm_error *error) {
  if (output->stream)
    return ktm_fail(error, KTM_BAD_INPUT, "cannot resume %s: it is not a file", output->path);
  const ktm_file_name present = present_name(output);
  const char *name = present.text;
  output->fd = open(name, O_RDWR | O_NOFOLLOW | O_CLOEXEC);
  if (output->fd < 0)
    return ktm_fail(error, KTM_BAD_INPUT, "cannot resume %s: %s", name, strerror(errno));
  KTM_TRY(lock(output, name, error));
  KTM_TRY(verify(output->fd, output->path, mark, error));
  if (present.is_final && rename(output->path, output->partial) != 0)
    return cannot_write(output->partial, KTM_BAD_INPUT, error);
  return cut_to(output, mark->size, error);
}

ktm_status ktm_output_reopen(const char *path, const ktm_output_mark *mark, ktm_output **output,
                             ktm_error *error) {
  ktm_output *made;
  KTM_TRY(output_alloc(path, (ktm_replace)mark->replace, &made, error));
  made->amendable_end = mark->amendable_end;
  return hand_over(go_back_to(made, mark, error), made, output);
}

/* The errno of a failure, or 0. */
static int write_all(int fd, const char *data, size_t bytes) {
  while (bytes > 0) {
    ssize_t written = write(fd, data, bytes);
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) return errno;
    data += written;
    bytes -= (size_t)written;
  }
  return 0;
}

/* Lets the disk work while events are made: otherwise the next checkpoint would wait for all. What
 * is on the disk then leaves the page cache, since new pages cost more than those just freed. */
static void start_write_back(const ktm_output *output, size_t added) {
  enum { STEP = 4 << 20, CACHED = 4 * STEP };
  const uint64_t from = output->size / STEP * STEP, to = (output->size + added) / STEP * STEP;
  if (to == from || output->stream) return;
  sync_file_range(output->fd, (off_t)from, (off_t)(to - from), SYNC_FILE_RANGE_WRITE);
  if (from > CACHED) posix_fadvise(output->fd, 0, (off_t)(from - CACHED), POSIX_FADV_DONTNEED);
}

ktm_status ktm_output_write(ktm_output *output, const void *data, size_t bytes, ktm_error *error) {
  /* Either signal would kill the program that embeds the library. */
  sigset_t fatal, before;
  sigemptyset(&fatal);
  sigaddset(&fatal, SIGPIPE);
  sigaddset(&fatal, SIGXFSZ);
  pthread_sigmask(SIG_BLOCK, &fatal, &before);
  int cause = write_all(output->fd, data, bytes);
  if (cause) sigtimedwait(&fatal, NULL, &(struct timespec){0});
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  errno = cause;
  if (cause)
    return cannot_write(is_stdout(output->path) ? "to stdout" : output->path,
                        cause == EPIPE ? KTM_PIPE_CLOSED : KTM_FAILED, error);
  if (!output->is_read_back) start_write_back(output, bytes);
  output->size += bytes;
  return KTM_OK;
}

ktm_status ktm_output_write_amendable(ktm_output *output, const void *data, size_t bytes,
                                      ktm_error *error) {
  output->amendable_end = output->size + bytes;
  return ktm_output_write(output, data, bytes, error);
}

ktm_status ktm_output_amend(ktm_output *output, const void *data, size_t bytes, ktm_error *error) {
  if (output->stream || output->amendable_end < bytes) return KTM_OK;
  if (pwrite(output->fd, data, bytes, (off_t)(output->amendable_end - bytes)) != (ssize_t)bytes)
    return cannot_write(output->path, KTM_FAILED, error);
  return KTM_OK;
}

ktm_status ktm_output_save(ktm_output *output, ktm_buffer *state, ktm_error *error) {
  ktm_output_mark mark = {
      .size = output->size, .replace = output->replace, .amendable_end = output->amendable_end};
  if (!output->stream &&
      (fdatasync(output->fd) != 0 || !checksum_before(output->fd, &mark, &mark.checksum)))
    return cannot_write(output->path, KTM_FAILED, error);
  output->discard = false;
  ktm_buffer_append(state, &mark, sizeof mark);
  return state->failed ? ktm_out_of_memory(error) : KTM_OK;
}

ktm_status ktm_output_commit(ktm_output *output, ktm_error *error) {
  if (output->stream) {
    /* The reader of a FIFO waits for this. */
    close(output->fd);
    output->fd = -1;
    return KTM_OK;
  }
  /* NFS reports a full disk only now, and after a power cut the name must not lead the data. */
  if (fdatasync(output->fd) != 0) return cannot_write(output->path, KTM_FAILED, error);
  output->discard = false;
  if (output->replace != KTM_REPLACE_ALL && ktm_path_exists(output->path))
    return ktm_fail(error, KTM_FAILED, "%s appeared during the run; the result is in %s",
                    output->path, output->partial);
  if (rename(output->partial, output->path) != 0)
    return cannot_write(output->path, KTM_FAILED, error);
  return KTM_OK;
}

const char *ktm_output_partial_name(const ktm_output *output) {
  return output->partial;
}

void ktm_output_will_be_read_back(ktm_output *output) {
  output->is_read_back = true;
}

void ktm_output_discard(ktm_output *output) {
  output->discard = true;
}

void ktm_output_free(ktm_output *output) {
  if (!output) return;
  if (output->discard) unlink(output->partial);
  if (output->fd >= 0) close(output->fd);
  free(output);
}

ktm_status ktm_output_whole(const char *path, ktm_replace replace, const void *data, size_t bytes,
                            ktm_error *error) {
  ktm_output *output;
  KTM_TRY(ktm_output_open(path, replace, NULL, &output, error));
  ktm_status status = ktm_output_write(output, data, bytes, error);
  if (status == KTM_OK) status = ktm_output_commit(output, error);
  ktm_output_free(output);
  return status;
}
