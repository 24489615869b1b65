/* swapcontext makes a system call, so a context only starts a fibre, and jumps do the rest. A
 * fortified jump would refuse to change stacks. */
#undef _FORTIFY_SOURCE

#include "fibre.h"

#include "internal.h"

#include <setjmp.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#ifndef __has_feature
#define __has_feature(feature) 0 // NOLINT(bugprone-reserved-identifier)
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#include <sanitizer/common_interface_defs.h>
#define WATCHES_ADDRESSES
#elif defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
#include <sanitizer/tsan_interface.h>
#define WATCHES_THREADS
#endif

enum { STACK_BYTES = 256 << 10 };

struct fibre {
  void (*body)(void); /* until it has started */
  sigjmp_buf paused;
  const void *stack;
  size_t stack_bytes;
  void *sanitizer_state;
};

static fibre host, *running;

static void finish_switch(fibre *arrived) {
#ifdef WATCHES_ADDRESSES
  const bool from_host = arrived != &host;
  __sanitizer_finish_switch_fiber(arrived->sanitizer_state, from_host ? &host.stack : NULL,
                                  from_host ? &host.stack_bytes : NULL);
#endif
  (void)arrived;
}

static void enter(void) {
  void (*const body)(void) = running->body;
  running->body = NULL;
  finish_switch(running);
  body();
}

static void switch_fibres(fibre *from, fibre *to) {
  if (sigsetjmp(from->paused, 0)) {
    finish_switch(from);
    return;
  }
  static ucontext_t start;
  if (to->body) {
    REQUIRE(getcontext(&start) == 0);
    start.uc_stack = (stack_t){.ss_sp = (void *)to->stack, .ss_size = to->stack_bytes};
    makecontext(&start, enter, 0);
  }
#if defined(WATCHES_ADDRESSES)
  __sanitizer_start_switch_fiber(&from->sanitizer_state, to->stack, to->stack_bytes);
#elif defined(WATCHES_THREADS)
  from->sanitizer_state = __tsan_get_current_fiber();
  __tsan_switch_to_fiber(to->body ? __tsan_create_fiber(0) : to->sanitizer_state, 0);
#endif
  if (to->body) setcontext(&start);
  siglongjmp(to->paused, 1);
}

fibre *new_fibre(void (*body)(void)) {
  fibre *created = calloc(1, sizeof *created);
  char *stack = mmap(NULL, STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  REQUIRE(created && stack != MAP_FAILED && mprotect(stack, (size_t)getpagesize(), PROT_NONE) == 0);
  *created = (fibre){.body = body, .stack = stack, .stack_bytes = STACK_BYTES};
  return created;
}

void resume_fibre(fibre *resumed) {
  running = resumed;
  switch_fibres(&host, resumed);
}

void yield_fibre(void) {
  switch_fibres(running, &host);
}
