#ifndef KTM_HOST_BASE_PREFETCH_H
#define KTM_HOST_BASE_PREFETCH_H

#include <stddef.h>

/* Asks for memory that will soon be read. With a constant size it has no branch. */
static inline void ktm_prefetch(const void *start, size_t bytes) {
  enum { CACHE_LINE = 64, TO_READ = 0, INTO_SECOND_CACHE = 2 };
  for (size_t at = 0; at < bytes; at += CACHE_LINE)
    __builtin_prefetch((const char *)start + at, TO_READ, INTO_SECOND_CACHE);
}

#endif
