#ifndef KTM_TESTS_CUDA_CURAND_WORDS_H
#define KTM_TESTS_CUDA_CURAND_WORDS_H

#include <stdint.h>

/* curand_init and curand4 of cuRAND's device interface, compiled for the host. */
#ifdef __cplusplus
extern "C"
#endif
    void
    curand_words(uint64_t seed, uint64_t subsequence, uint64_t offset, uint32_t words[4]);

#endif
