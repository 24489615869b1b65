#include "kernels/math/random.h"

#include <criterion/criterion.h>

/* The known answer for the digits of pi, from the Random123 distribution (Salmon et al., SC11). */
Test(random, philox_gives_the_published_known_answer) {
  ktm_stream stream = {.seed = 0x299f31d0a4093822, .subsequence = 0x0370734413198a2e};
  ktm_random_words words = philox(stream, 0x85a308d3, 0x243f6a88);
  const uint32_t expected[4] = {0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1};
  cr_assert_arr_eq(words.word, expected, sizeof expected);
}
