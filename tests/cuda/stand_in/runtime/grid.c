#include "grid.h"

#include "internal.h"

#include <string.h>

dim3 gridDim, blockDim, blockIdx, threadIdx;

static struct {
  stand_in_kernel *kernel;
  const ktm_pass *pass;
} launch;

/* Threads or teams that run one after another cannot see that they share scratch, so this looks at
 * what each has written: no two may write the same word. */
static struct {
  enum { NOBODY, THREADS, BLOCKS } whom;
  double *scratch;
  size_t reals;
  bool *written;
} watch;

static const double untouched = -0x1.23456789abcdep+321;

static void begin_watch(void) {
  for (size_t i = 0; i < watch.reals; i++)
    watch.scratch[i] = untouched;
}

static void end_watch(void) {
  for (size_t i = 0; i < watch.reals; i++) {
    if (watch.scratch[i] == untouched) continue;
    REQUIRE(!watch.written[i]);
    watch.written[i] = true;
  }
}

static void run_thread(void) {
  if (watch.whom == THREADS) begin_watch();
  launch.kernel(*launch.pass);
  if (watch.whom == THREADS) end_watch();
}

void stand_in_run(void (*body)(void), unsigned blocks, unsigned threads, size_t shared_bytes) {
  gridDim = (dim3){blocks, 1, 1};
  blockDim = (dim3){threads, 1, 1};
  unsigned *order = calloc(blocks, sizeof *order);
  REQUIRE(order);
  shuffle(order, blocks);
  open_shared_memory(shared_bytes);
  for (unsigned b = 0; b < blocks; b++) {
    blockIdx.x = order[b];
    if (watch.whom == BLOCKS) begin_watch();
    run_block(body, shared_bytes);
    if (watch.whom == BLOCKS) end_watch();
  }
  close_shared_memory(shared_bytes);
  free(order);
}

void run_grid(stand_in_kernel *kernel, dim3 grid, dim3 block, size_t shared_bytes,
              const ktm_pass *pass, int device) {
  require_valid_argument(pass, grid, device);
  launch.kernel = kernel;
  launch.pass = pass;
  if (stand_in.watches_scratch) {
    watch.whom = shared_bytes ? BLOCKS : THREADS;
    watch.scratch = pass->shares[0].scratch;
    watch.reals = scratch_reals_of(pass);
    watch.written = calloc(watch.reals + 1, sizeof *watch.written);
  }
  stand_in_run(run_thread, grid.x, block.x, shared_bytes);
  free(watch.written);
  memset(&watch, 0, sizeof watch);
  stand_in.launches[device]++;
  if (stand_in.after_kernel) stand_in.after_kernel(kernel, pass, device);
}
