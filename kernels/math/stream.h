/* The address of a random stream. Equal addresses give equal bits on every back end. */
#ifndef KTM_KERNELS_MATH_STREAM_H
#define KTM_KERNELS_MATH_STREAM_H

#include <stdint.h>

typedef enum {
  KTM_PURPOSE_EVENTS,
  KTM_PURPOSE_TRAINING,
  KTM_PURPOSE_INTEGRATION,
  KTM_PURPOSE_BATCH_PLAN,
  KTM_PURPOSE_SHOWER,
  KTM_PURPOSE_SELF_TEST,
  KTM_PURPOSE_HADRONS
} ktm_purpose;

enum { KTM_BATCH_BITS = 40, KTM_CHANNEL_BITS = 8, KTM_SUB_BATCH_BITS = 12 };

/* The seed and the subsequence of curand_init. */
typedef struct {
  uint64_t seed;
  uint64_t subsequence;
} ktm_stream;

static inline ktm_stream ktm_stream_of(uint64_t seed, ktm_purpose purpose, uint64_t batch,
                                       unsigned sub_batch, unsigned channel) {
  uint64_t address = (uint64_t)purpose << KTM_SUB_BATCH_BITS | sub_batch;
  address = (address << KTM_CHANNEL_BITS | channel) << KTM_BATCH_BITS | batch;
  ktm_stream stream = {seed, address};
  return stream;
}

#endif
