#include "grid.h"

#include "internal.h"

dim3 gridDim, blockDim, blockIdx, threadIdx;

static unsigned *shuffled(unsigned count) {
  static unsigned seed = 1;
  unsigned *order = calloc(count, sizeof *order);
  REQUIRE(order);
  for (unsigned i = 0; i < count; i++) {
    const unsigned place = (unsigned)rand_r(&seed) % (i + 1);
    order[i] = order[place];
    order[place] = i;
  }
  return order;
}

/* Threads that run one after another cannot see that they share scratch, so this looks at what each
 * has written: no two may write the same word. */
static void run_thread_alone(stand_in_kernel *kernel, const ktm_pass *pass, bool *written) {
  const size_t reals = scratch_reals_of(pass);
  const double untouched = -0x1.23456789abcdep+321;
  for (size_t i = 0; i < reals; i++)
    pass->shares[0].scratch[i] = untouched;
  kernel(*pass);
  for (size_t i = 0; i < reals; i++) {
    if (pass->shares[0].scratch[i] == untouched) continue;
    REQUIRE(!written[i]);
    written[i] = true;
  }
}

void run_grid(stand_in_kernel *kernel, dim3 grid, dim3 block, const ktm_pass *pass, int device) {
  require_valid_argument(pass, grid, device);
  gridDim = grid;
  blockDim = block;
  bool *written = NULL;
  if (stand_in.watches_scratch && scratch_reals_of(pass))
    written = calloc(scratch_reals_of(pass), sizeof *written);
  unsigned *blocks = shuffled(grid.x), *threads = shuffled(block.x);
  for (unsigned b = 0; b < grid.x; b++)
    for (unsigned t = 0; t < block.x; t++) {
      blockIdx.x = blocks[b];
      threadIdx.x = threads[t];
      if (written)
        run_thread_alone(kernel, pass, written);
      else
        kernel(*pass);
    }
  free(blocks);
  free(threads);
  free(written);
  stand_in.launches[device]++;
  if (stand_in.after_kernel) stand_in.after_kernel(kernel, pass, device);
}
