/* Our Adler-32, with zlib as its judge. */
#include "host/io/adler.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { MOST = 100000 };
static uint8_t bytes[MOST];

static void expect_zlibs(uint32_t before, size_t first, size_t count) {
  if (ktm_adler32(before, bytes + first, count) != adler32(before, bytes + first, (uInt)count))
    cr_assert_fail("%zu bytes from %zu, after %x", count, first, before);
}

Test(adler, every_length_and_alignment_continues_a_checksum) {
  unsigned short seed[3] = {1, 2, 3};
  for (size_t i = 0; i < MOST; i++)
    bytes[i] = (uint8_t)nrand48(seed);
  for (size_t count = 0; count < MOST - 64; count += 1 + count / 100) {
    expect_zlibs(KTM_ADLER_OF_NOTHING, 0, count);
    expect_zlibs((uint32_t)adler32(1, bytes, count % 64), count % 64, count);
  }
}

Test(adler, the_largest_sums_do_not_overflow) {
  memset(bytes, UINT8_MAX, MOST);
  for (size_t count = 0; count < MOST; count += 997)
    expect_zlibs(65520U << 16 | 65520U, 0, count);
}
