/* Waits for the other end of a pipe. A signal alone cannot be relied on to end such a wait: it may
 * come just before it, or go to another thread. So the monitor is asked, many times a second. */
#ifndef KTM_HOST_IO_PIPE_WAIT_H
#define KTM_HOST_IO_PIPE_WAIT_H

#include "ktmerge/status.h"

#include <stdbool.h>

/* Opens a FIFO or a device to write. -1 with errno on failure; EINTR if the monitor, which may be
 * NULL, or a signal has ended the wait for a reader. */
int ktm_open_when_read(const char *path, const ktm_monitor *monitor);

/* Until a read would not block. False if nothing came, and the monitor asks to stop. */
bool ktm_await_bytes(int fd, const ktm_monitor *monitor);

#endif
