#include "host/io/pipe_wait.h"

#include "host/base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stddef.h>
#include <sys/stat.h>

enum { MILLISECONDS_BETWEEN_LOOKS = 20 };

int ktm_open_when_read(const char *path, const ktm_monitor *monitor) {
  struct stat status;
  const bool is_fifo = stat(path, &status) == 0 && S_ISFIFO(status.st_mode);
  int fd;
  while ((fd = open(path, O_WRONLY | O_NONBLOCK | O_CLOEXEC)) < 0) {
    if (!is_fifo || errno != ENXIO) return -1;
    if (ktm_should_stop(monitor) || poll(NULL, 0, MILLISECONDS_BETWEEN_LOOKS) < 0) {
      errno = EINTR;
      return -1;
    }
  }
  fcntl(fd, F_SETFL, 0);
  return fd;
}

bool ktm_await_bytes(int fd, const ktm_monitor *monitor) {
  for (;;) {
    const int ready =
        poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, MILLISECONDS_BETWEEN_LOOKS);
    if (ready > 0 || (ready < 0 && errno != EINTR)) return true;
    if (ktm_should_stop(monitor)) return false;
  }
}
