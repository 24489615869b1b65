#include "grid.h"

#include "internal.h"

dim3 gridDim, blockDim, blockIdx, threadIdx;

static void require_device_memory(const ktm_pass *pass, int device) {
  const ktm_pass_memory *memory = &pass->memory;
  const void *const pointers[] = {pass->model.parameters,
                                  pass->model.channel,
                                  pass->model.tables,
                                  pass->plan,
                                  pass->jobs,
                                  pass->sums,
                                  pass->output.words,
                                  pass->output.total,
                                  memory->marks,
                                  memory->survivors,
                                  memory->weights,
                                  memory->events,
                                  memory->tile_sums,
                                  memory->list,
                                  memory->list_size,
                                  memory->scratch};
  for (size_t i = 0; i < sizeof pointers / sizeof *pointers; i++)
    REQUIRE(is_allocated(device, pointers[i], 1));
}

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
  const size_t reals = (size_t)gridDim.x * blockDim.x * pass->plan->scratch_reals;
  const double untouched = -0x1.23456789abcdep+321;
  for (size_t i = 0; i < reals; i++)
    pass->memory.scratch[i] = untouched;
  kernel(*pass);
  for (size_t i = 0; i < reals; i++) {
    if (pass->memory.scratch[i] == untouched) continue;
    REQUIRE(!written[i]);
    written[i] = true;
  }
}

void run_grid(stand_in_kernel *kernel, dim3 grid, dim3 block, const ktm_pass *pass, int device) {
  require_device_memory(pass, device);
  gridDim = grid;
  blockDim = block;
  bool *written = NULL;
  if (kernel == ktm_cuda_ee_accept) {
    const size_t reals = (size_t)grid.x * block.x * pass->plan->scratch_reals;
    REQUIRE(is_allocated(device, pass->memory.scratch, reals * sizeof(double)));
    if (stand_in.watches_scratch) written = calloc(reals, sizeof *written);
  }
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
