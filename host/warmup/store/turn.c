#include "host/warmup/store/turn.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

/* Locks of an open file, unlike those of a process, also hold between threads. A length of 0 is the
 * whole file. */
static bool is_held_by_another(int fd, off_t start, off_t length) {
  struct flock range = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
  return fcntl(fd, F_OFD_SETLK, &range) != 0 && (errno == EAGAIN || errno == EACCES);
}

/* Its last holder may have removed it between our open and our lock. */
static bool still_has_name(int fd, const char *path) {
  struct stat opened, named;
  return fstat(fd, &opened) == 0 && lstat(path, &named) == 0 && opened.st_ino == named.st_ino;
}

bool ktm_turn_take(const char *file, const char *task, ktm_turn *turn) {
  char *path;
  if (asprintf(&path, "%s.lock", file) < 0) return true;
  const int fd = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
  const off_t place = (off_t)(crc32_z(0, (const Bytef *)task, strlen(task)) >> 2);
  if (fd >= 0 && !is_held_by_another(fd, place, 1) && still_has_name(fd, path)) {
    *turn = (ktm_turn){path, fd};
    return true;
  }
  if (fd >= 0) close(fd);
  free(path);
  return fd < 0;
}

void ktm_turn_end(ktm_turn *turn) {
  if (!turn->path) return;
  /* Two that leave together must not each see the other's byte. */
  fcntl(turn->fd, F_OFD_SETLK, &(struct flock){.l_type = F_UNLCK, .l_whence = SEEK_SET});
  struct stat status;
  const bool is_ours = fstat(turn->fd, &status) == 0 && status.st_size == 0;
  if (is_ours && !is_held_by_another(turn->fd, 0, 0) && still_has_name(turn->fd, turn->path))
    unlink(turn->path);
  close(turn->fd);
  free(turn->path);
  turn->path = NULL;
}
