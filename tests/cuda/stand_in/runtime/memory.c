/* Each device's memory is a mapping that is closed to the host between operations. Allocations lie
 * between margins, which AddressSanitizer watches; without it they are inspected when freed. */
#include "internal.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>

enum { MOST_ALLOCATIONS = 4096, MARGIN = 1024, ALIGNMENT = 256, HUGE_PAGE = 2 << 20 };
static const size_t arena_bytes = (size_t)32 << 30;
/* To fill more would take the host's time and memory, for bytes that are mostly never used. */
static const size_t most_garbage_bytes = (size_t)32 << 20;

typedef struct {
  char *start;
  size_t bytes;
} allocation;

/* Addresses are not used again while any allocation lives, so a stale pointer stays invalid. */
typedef struct {
  char *base;
  size_t end, used, count;
  allocation live[MOST_ALLOCATIONS];
} arena;

static arena arenas[PINNED + 1];

static allocation *find(int place, const void *start, size_t bytes) {
  const char *first = start;
  for (allocation *a = arenas[place].live; a < arenas[place].live + arenas[place].count; a++)
    if (first >= a->start && first + bytes <= a->start + a->bytes) return a;
  return NULL;
}

bool is_allocated(int place, const void *start, size_t bytes) {
  return find(place, start, bytes) != NULL;
}

static void protect(int place, const char *start, size_t bytes, bool accessible) {
  const size_t into_page = (size_t)(start - arenas[place].base) % HUGE_PAGE;
  const int protection = accessible || place == PINNED ? PROT_READ | PROT_WRITE : PROT_NONE;
  REQUIRE(mprotect((char *)start - into_page, roundup(into_page + bytes, HUGE_PAGE), protection) ==
          0);
}

void set_accessible(int device, bool accessible) {
  protect(device, arenas[device].base, arenas[device].end, accessible);
}

/* Opening and closing takes time for each page, so they are huge where the system has such. */
static char *map_arena(void) {
  char *start = mmap(NULL, arena_bytes + HUGE_PAGE, PROT_NONE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  REQUIRE(start != MAP_FAILED);
  start += -(uintptr_t)start % HUGE_PAGE;
  (void)madvise(start, arena_bytes, MADV_HUGEPAGE);
  return start;
}

static cudaError_t allocate(int place, void **memory, size_t bytes) {
  arena *in = &arenas[place];
  if (place != PINNED && in->used + bytes > stand_in.memory_bytes) return cudaErrorMemoryAllocation;
  if (!in->base) in->base = map_arena();
  if (in->count == 0) in->end = 0;
  const size_t padded = roundup(bytes + 2 * (size_t)MARGIN, ALIGNMENT);
  char *first = in->base + in->end;
  in->end += padded;
  REQUIRE(in->end <= arena_bytes && in->count < MOST_ALLOCATIONS);
  protect(place, first, padded, true);
  ASAN_UNPOISON_MEMORY_REGION(first, padded);
  memset(first, GARBAGE, MIN(padded, most_garbage_bytes));
  memset(first + MARGIN + bytes, GARBAGE, MARGIN);
  ASAN_POISON_MEMORY_REGION(first, MARGIN);
  ASAN_POISON_MEMORY_REGION(first + MARGIN + bytes, padded - MARGIN - bytes);
  protect(place, first, padded, false);
  in->live[in->count++] = (allocation){first + MARGIN, bytes};
  in->used += bytes;
  size_t *most = place == PINNED ? &stand_in.most_pinned_bytes : &stand_in.most_device_bytes;
  *most = MAX(*most, in->used);
  stand_in.allocations++;
  stand_in.held++;
  *memory = first + MARGIN;
  return cudaSuccess;
}

static void release(int place, char *memory) {
  arena *in = &arenas[place];
  allocation *found = find(place, memory, 1);
  REQUIRE(found && found->start == memory);
  char *first = memory - MARGIN;
  const size_t padded = found->bytes + 2 * (size_t)MARGIN;
  protect(place, first, padded, true);
  ASAN_UNPOISON_MEMORY_REGION(first, padded);
  for (int i = 0; i < MARGIN; i++)
    REQUIRE(memory[-1 - i] == (char)GARBAGE && memory[found->bytes + i] == (char)GARBAGE);
  ASAN_POISON_MEMORY_REGION(first, padded);
  protect(place, first, padded, false);
  in->used -= found->bytes;
  *found = in->live[--in->count];
  stand_in.held--;
}

cudaError_t cudaMemGetInfo(size_t *free_bytes, size_t *total_bytes) {
  const cudaError_t code = begin_call(__func__);
  if (code) return end_call(code);
  *total_bytes = stand_in.memory_bytes;
  *free_bytes = stand_in.memory_bytes - (stand_in.hides_others ? 0 : arenas[current_device()].used);
  return end_call(code);
}

cudaError_t cudaMalloc(void **memory, size_t bytes) {
  const cudaError_t code = begin_call(__func__);
  return end_call(code ? code : allocate(current_device(), memory, bytes));
}

cudaError_t cudaMallocHost(void **memory, size_t bytes) {
  const cudaError_t code = begin_call(__func__);
  return end_call(code ? code : allocate(PINNED, memory, bytes));
}

/* A call that releases something does so even when it reports a fault. It waits for nothing. */
cudaError_t cudaFree(void *memory) {
  const cudaError_t code = begin_call(__func__);
  int device = 0;
  while (device < STAND_IN_DEVICES - 1 && !is_allocated(device, memory, 1))
    device++;
  if (memory) release(device, memory);
  return end_call(code);
}

cudaError_t cudaFreeHost(void *memory) {
  const cudaError_t code = begin_call(__func__);
  release(PINNED, memory);
  return end_call(code);
}
