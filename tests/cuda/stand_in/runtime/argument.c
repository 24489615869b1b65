/* What a kernel's argument must obey. */
#include "internal.h"

static void require_on_device(int device, const void *const *pointers, size_t count) {
  for (size_t i = 0; i < count; i++)
    REQUIRE(!pointers[i] || is_allocated(device, pointers[i], 1));
}

#define REQUIRE_ON_DEVICE(...)                                                                     \
  require_on_device(device, (const void *const[]){__VA_ARGS__},                                    \
                    sizeof((const void *const[]){__VA_ARGS__}) / sizeof(void *))

size_t scratch_reals_of(const ktm_pass *pass) {
  size_t reals = 0;
  for (const ktm_share *share = pass->shares; share < pass->shares + pass->share_count; share++) {
    REQUIRE(share->scratch == pass->shares[0].scratch + reals);
    reals += share->blocks * share->scratch_reals;
  }
  return reals;
}

void require_valid_argument(const ktm_pass *pass, dim3 grid, int device) {
  REQUIRE_ON_DEVICE(pass->jobs, pass->model.parameters, pass->model.channel, pass->model.tables,
                    pass->slots.survivors, pass->slots.marks, pass->slots.list, pass->tile_counts,
                    pass->queue.survivors, pass->queue.marks, pass->queue.jobs, pass->weights,
                    pass->events, pass->gather.records, pass->gather.list, pass->gather.packed);
  if (pass->share_count == 0) return;
  REQUIRE(pass->share_count <= KTM_MOST_SHARES);
  unsigned blocks = 0;
  for (const ktm_share *share = pass->shares; share < pass->shares + pass->share_count; share++) {
    REQUIRE_ON_DEVICE(share->model.parameters, share->model.channel, share->model.tables,
                      share->plan);
    REQUIRE(share->first_block == blocks && share->blocks > 0 && share->count > 0);
    blocks += share->blocks;
  }
  REQUIRE(blocks == grid.x);
  REQUIRE(is_allocated(device, pass->shares[0].scratch, scratch_reals_of(pass) * sizeof(double)));
}
