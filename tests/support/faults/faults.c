#include "tests/support/faults/faults.h"

#include "host/base/error.h"
#include "host/generate/generator.h"
#include "tests/support/wrap.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

fault_plan faults;
int file_steps;
atomic_bool has_stalled;

enum { DEVICE_DEPTH = 2 };

/* The unfinished requests of this thread's worker, oldest first. */
static _Thread_local struct {
  uint64_t first;
  size_t batches;
} requests[DEVICE_DEPTH];
static _Thread_local int request_count;

WRAP(size_t, ktm_worker_span, const ktm_worker *worker) {
  return faults.span ? faults.span : real_ktm_worker_span(worker);
}

WRAP(int, ktm_worker_depth, const ktm_worker *worker) {
  return faults.span ? DEVICE_DEPTH : real_ktm_worker_depth(worker);
}

WRAP(ktm_status, ktm_worker_request, ktm_worker *worker, uint64_t first, size_t batches,
     ktm_error *error) {
  if (!faults.span) return real_ktm_worker_request(worker, first, batches, error);
  if (request_count == DEVICE_DEPTH || batches == 0 || batches > faults.span)
    return ktm_fail(error, KTM_FAILED, "the request breaks the worker's contract");
  requests[request_count].first = first;
  requests[request_count++].batches = batches;
  return KTM_OK;
}

static ktm_worker *_Atomic stalled_worker;

WRAP(void, ktm_worker_cancel, ktm_worker *worker) {
  real_ktm_worker_cancel(worker);
  atomic_compare_exchange_strong(&stalled_worker, &worker, NULL);
}

static ktm_status stall(ktm_worker *worker, ktm_error *error) {
  stalled_worker = worker;
  has_stalled = true;
  while (stalled_worker)
    usleep(1000);
  return ktm_fail(error, KTM_STOPPED, "stopped");
}

WRAP(ktm_status, ktm_worker_next, ktm_worker *worker, ktm_batch *batch, ktm_error *error) {
  if (faults.span) {
    if (request_count == 0) return ktm_fail(error, KTM_FAILED, "no batch was requested");
    KTM_TRY(real_ktm_worker_request(worker, requests[0].first++, 1, error));
    if (--requests[0].batches == 0) requests[0] = requests[--request_count];
  }
  KTM_TRY(real_ktm_worker_next(worker, batch, error));
  if (faults.endless_batch && batch->index == faults.endless_batch) return stall(worker, error);
  if (faults.failing_batch == 0 || batch->index != faults.failing_batch) return KTM_OK;
  return ktm_fail(error, KTM_FAILED, "the device was lost");
}

WRAP(ktm_status, ktm_generator_alloc_for, const ktm_settings *settings, ktm_command command,
     const ktm_monitor *monitor, ktm_generator **generator, ktm_error *error) {
  if (faults.generator_fails) return ktm_fail(error, KTM_FAILED, "there is no device");
  if (!faults.generator)
    return real_ktm_generator_alloc_for(settings, command, monitor, generator, error);
  *generator = faults.generator;
  return KTM_OK;
}

WRAP(void, ktm_generator_free, ktm_generator *generator) {
  if (generator != faults.generator) real_ktm_generator_free(generator);
}

/* Whether the disk has space for this step. */
static bool take_step(void) {
  if (++file_steps == faults.kill_at_step) raise(SIGKILL);
  if (faults.disk_full_at_step == 0 || file_steps < faults.disk_full_at_step) return true;
  errno = ENOSPC;
  return false;
}

/* Each write is cut in two, so that a fault can leave half of it. */
WRAP(ssize_t, write, int fd, const void *data, size_t bytes) {
  static bool second_half;
  struct stat status;
  if (fstat(fd, &status) != 0 || !S_ISREG(status.st_mode)) return real_write(fd, data, bytes);
  if (!take_step()) return -1;
  second_half = !second_half;
  return real_write(fd, data, second_half ? (bytes + 1) / 2 : bytes);
}

/* Only a power cut could tell that the real one is left out, and it is slow. */
WRAP(int, fdatasync, int fd) {
  (void)fd;
  return take_step() ? 0 : -1;
}

WRAP(int, rename, const char *from, const char *to) {
  take_step();
  return real_rename(from, to);
}

WRAP(int, unlink, const char *path) {
  take_step();
  return real_unlink(path);
}
