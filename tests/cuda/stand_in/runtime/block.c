/* The threads of one block. Each runs alone from one barrier to the next, in an order that is new
 * every time, and a warp gets as far ahead of the others as its barriers let it. So a read that no
 * barrier keeps from a write often comes out wrong. */
#include "fibre.h"
#include "grid.h"
#include "internal.h"

#include <string.h>

enum { MOST_THREADS = 1024 };

typedef struct {
  enum { AT_WARP_BARRIER, AT_BLOCK_BARRIER, ENDED } state;
  barrier_site barrier; /* at which it waits */
  fibre *fibre;         /* while it waits */
} thread;

__align__(16) double ktm_shared_memory[STAND_IN_SHARED_BYTES / sizeof(double)];

static void (*thread_body)(void);
static thread threads[MOST_THREADS];
static fibre *idle[MOST_THREADS];
static unsigned idle_count;
/* Of the warp at work. */
static unsigned ready[KTM_WARP], ready_count;

void shuffle(unsigned *order, unsigned count) {
  static unsigned seed = 1;
  for (unsigned i = 0; i < count; i++) {
    const unsigned place = (unsigned)rand_r(&seed) % (i + 1);
    order[i] = place < i ? order[place] : i;
    order[place] = i;
  }
}

/* A fibre serves one thread after another until one has to wait, so a kernel without barriers needs
 * no switch between them. */
static void serve_threads(void) {
  for (;;) {
    thread_body();
    threads[threadIdx.x].state = ENDED;
    if (ready_count > 0 && !threads[ready[ready_count - 1]].fibre)
      threadIdx.x = ready[--ready_count];
    else
      yield_fibre();
  }
}

void wait_at_barrier(barrier_site site, bool whole_block) {
  thread *self = &threads[threadIdx.x];
  const barrier_site *skipped = &stand_in.skipped_barrier;
  if (skipped->file && skipped->line == site.line && strstr(site.file, skipped->file)) return;
  self->state = whole_block ? AT_BLOCK_BARRIER : AT_WARP_BARRIER;
  self->barrier = site;
  yield_fibre();
}

static void run_ready_threads(void) {
  while (ready_count > 0) {
    threadIdx.x = ready[--ready_count];
    fibre *serving = threads[threadIdx.x].fibre;
    if (!serving) serving = idle_count ? idle[--idle_count] : new_fibre(serve_threads);
    threads[threadIdx.x].fibre = NULL;
    resume_fibre(serving);
    if (threads[threadIdx.x].state == ENDED)
      idle[idle_count++] = serving;
    else
      threads[threadIdx.x].fibre = serving;
  }
}

/* Before sm_70 all must reach the same instruction, and one that has ended never will. */
static void require_one_barrier(const thread *first, unsigned count) {
  for (const thread *other = first + 1; other < first + count; other++) {
    const bool barrier_is_not_divergent =
        other->state == first->state &&
        (first->state == ENDED || (other->barrier.file == first->barrier.file &&
                                   other->barrier.line == first->barrier.line));
    REQUIRE(barrier_is_not_divergent);
  }
}

/* To its end, or to a barrier of the block. */
static void run_warp(unsigned first) {
  const unsigned count = blockDim.x - first < KTM_WARP ? blockDim.x - first : KTM_WARP;
  do {
    shuffle(ready, count);
    for (ready_count = 0; ready_count < count; ready_count++)
      ready[ready_count] += first;
    run_ready_threads();
    require_one_barrier(&threads[first], count);
  } while (threads[first].state == AT_WARP_BARRIER);
}

void run_block(void (*body)(void), size_t shared_bytes) {
  REQUIRE(blockDim.x <= MOST_THREADS && shared_bytes <= sizeof ktm_shared_memory);
  thread_body = body;
  memset(ktm_shared_memory, GARBAGE, shared_bytes);
  const unsigned warps = (blockDim.x + KTM_WARP - 1) / KTM_WARP;
  for (;; stand_in.barriers++) {
    unsigned order[MOST_THREADS / KTM_WARP];
    shuffle(order, warps);
    for (unsigned w = 0; w < warps; w++)
      run_warp(order[w] * KTM_WARP);
    require_one_barrier(threads, blockDim.x);
    if (threads[0].state == ENDED) return;
  }
}

void open_shared_memory(size_t shared_bytes) {
  memset(ktm_shared_memory, GARBAGE, sizeof ktm_shared_memory);
  ASAN_POISON_MEMORY_REGION((char *)ktm_shared_memory + shared_bytes,
                            sizeof ktm_shared_memory - shared_bytes);
}

void close_shared_memory(size_t shared_bytes) {
  ASAN_UNPOISON_MEMORY_REGION(ktm_shared_memory, sizeof ktm_shared_memory);
  const unsigned char *rest = (const unsigned char *)ktm_shared_memory + shared_bytes;
  const size_t bytes = sizeof ktm_shared_memory - shared_bytes;
  const bool stays_in_its_shared_memory =
      bytes == 0 || (rest[0] == GARBAGE && memcmp(rest, rest + 1, bytes - 1) == 0);
  REQUIRE(stays_in_its_shared_memory);
}
