/* The random numbers of decays, compiled for each instruction set. */
#include "host/hadrons/decays/lanes.h"
#include "kernels/cpu/isa.h"

static void refill_common(const ktm_draws *draws, ktm_common_draws *common) {
  const ktm_stream stream = draws->stream;
  const uint32_t item = draws->item, first = common->draw;
  KTM_UNROLL
  for (int call = 0; call < KTM_DECAYS_IN_BLOCK; call += KTM_LANES) {
    const ktm_random_words words = ktm_philox_calls(stream, item, first + (uint32_t)call);
    const ktm_real lifetime = -lane_log(lane_uniform(words.word[0]));
    memcpy(&common->lifetime[call], &lifetime, sizeof lifetime);
    ktm_store_words(&common->channel[call], words.word[1]);
    ktm_store_words(&common->azimuth[call], words.word[2]);
    ktm_store_words(&common->polar[call], words.word[3]);
  }
  common->draw += KTM_DECAYS_IN_BLOCK;
  common->used = 0;
}

const ktm_refiller KTM_FOR_THIS_ISA(ktm_refiller) = {ktm_draws_refill, refill_common};
