#include "host/output/lock.h"

#include "host/base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* Its last holder may have removed the file between our open and our flock. A file system that has
 * no locks does not stop the run. */
static bool acquire(int fd) {
  struct stat status;
  if (flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) return false;
  return fstat(fd, &status) == 0 && status.st_nlink > 0;
}

ktm_status ktm_lock_take(const char *output, ktm_lock *lock, ktm_error *error) {
  char *path;
  if (asprintf(&path, "%s.lock", output) < 0) return ktm_out_of_memory(error);
  int fd = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
  if (fd >= 0 && acquire(fd)) {
    *lock = (ktm_lock){path, fd};
    return KTM_OK;
  }
  ktm_status status =
      fd < 0 ? ktm_fail(error, KTM_BAD_INPUT, "cannot write %s: %s", output, strerror(errno))
             : ktm_fail(error, KTM_BAD_INPUT, "another run is writing %s", output);
  if (fd >= 0) close(fd);
  free(path);
  return status;
}

void ktm_lock_release(ktm_lock *lock) {
  if (!lock->path) return;
  unlink(lock->path);
  close(lock->fd);
  free(lock->path);
  lock->path = NULL;
}
