/* The fast loops that put codes, whichever this processor takes, against one code at a time. */
#include "host/io/huffman.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { MOST = 300, ROOM = 2 * MOST + 16, SYMBOLS = 256 };
static unsigned short seed[3] = {1, 2, 3};

static ktm_code random_code(unsigned shortest, unsigned longest) {
  const unsigned length = shortest + (unsigned)nrand48(seed) % (longest - shortest + 1);
  return (ktm_code){(uint32_t)nrand48(seed) % (1U << length), length};
}

static void expect_same_bits(const ktm_code *codes, size_t count, bool from_the_end) {
  uint8_t bytes[MOST], fast_out[ROOM], plain_out[ROOM];
  for (size_t i = 0; i < count; i++)
    bytes[i] = (uint8_t)nrand48(seed);
  ktm_bit_stream fast = {.out = fast_out}, plain = {.out = plain_out};
  const ktm_code start = random_code(0, 7);
  ktm_put_bits(&fast, start.bits, start.length);
  ktm_put_bits(&plain, start.bits, start.length);
  ktm_put_codes(&fast, codes, SYMBOLS, bytes, count, from_the_end);
  for (size_t i = 0; i < count; i++) {
    const ktm_code code = codes[bytes[from_the_end ? count - 1 - i : i]];
    ktm_put_bits(&plain, code.bits, code.length);
  }
  const ptrdiff_t size = plain.out - plain_out;
  if (fast.out - fast_out != size || fast.count != plain.count || fast.bits != plain.bits ||
      memcmp(fast_out, plain_out, (size_t)size) != 0)
    cr_assert_fail("%zu bytes after %u bits, direction %d", count, start.length, from_the_end);
}

Test(huffman, codes_of_any_length_are_put_in_either_direction) {
  const unsigned ranges[][2] = {
      {1, 1}, {1, 2}, {1, KTM_LONGEST_CODE}, {KTM_LONGEST_CODE, KTM_LONGEST_CODE}};
  for (size_t range = 0; range < sizeof ranges / sizeof *ranges; range++) {
    ktm_code codes[SYMBOLS];
    for (int symbol = 0; symbol < SYMBOLS; symbol++)
      codes[symbol] = random_code(ranges[range][0], ranges[range][1]);
    for (size_t count = 0; count <= MOST; count++) {
      expect_same_bits(codes, count, false);
      expect_same_bits(codes, count, true);
    }
  }
}
