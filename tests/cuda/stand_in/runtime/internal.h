/* What the files of the stand-in share. */
#ifndef KTM_TESTS_CUDA_INTERNAL_H
#define KTM_TESTS_CUDA_INTERNAL_H

#include "stand_in.h"

#include <stdio.h>
#include <stdlib.h>

#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes)
#define ASAN_UNPOISON_MEMORY_REGION(start, bytes)
#endif

#define REQUIRE(rule)                                                                              \
  ((rule) ? (void)0 : (fprintf(stderr, "CUDA stand-in: %s breaks %s\n", __func__, #rule), abort()))

/* Every call begins and ends with these, and holds one lock between them. */
cudaError_t begin_call(const char *name);
cudaError_t end_call(cudaError_t code);
int current_device(void);

enum { GARBAGE = 0xFF }; /* in each byte of new memory */
enum { PINNED = STAND_IN_DEVICES };
/* Whether the bytes lie in one live allocation of a device, or of PINNED memory. */
bool is_allocated(int place, const void *start, size_t bytes);
void set_accessible(int device, bool accessible);

/* Its pointers are the device's, and its shares divide the blocks and the scratch among them. */
void require_valid_argument(const ktm_pass *pass, dim3 grid, int device);
/* Of all shares, from the first one's on. */
size_t scratch_reals_of(const ktm_pass *pass);

void run_grid(stand_in_kernel *kernel, dim3 grid, dim3 block, size_t shared_bytes,
              const ktm_pass *pass, int device);

/* Every thread of block blockIdx.x runs the body. */
void run_block(void (*body)(void), size_t shared_bytes);
/* Around a launch: the rest of the shared memory is not its own. */
void open_shared_memory(size_t shared_bytes);
void close_shared_memory(size_t shared_bytes);
/* The numbers below count, in a new order. */
void shuffle(unsigned *order, unsigned count);

#endif
