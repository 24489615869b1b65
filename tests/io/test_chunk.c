/* Our deflate encoder, with zlib as its judge. */
#include "host/io/chunk.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 150000 };
static uint8_t bytes[MOST], unpacked[MOST];

/* Returns the size of the stream. */
static size_t round_trip(ktm_chunk chunk) {
  const size_t size = chunk.planes * chunk.plane_bytes;
  ktm_buffer stream = {0};
  ktm_pack_chunk(chunk, &stream);
  const size_t packed = stream.size;
  if (!ktm_unpack_chunk(stream.data, packed, unpacked, size) ||
      memcmp(unpacked, chunk.bytes, size) != 0)
    cr_assert_fail("%zu of %zu bytes", chunk.used, chunk.plane_bytes);
  ktm_buffer_free(&stream);
  return packed;
}

static size_t pack_plane(size_t count) {
  return round_trip((ktm_chunk){bytes, 1, count, count});
}

Test(chunk, runs_of_every_length_and_byte) {
  for (size_t count = 1; count < 600; count++) {
    memset(bytes, (int)count, count);
    if (pack_plane(count) > 16) cr_assert_fail("%zu", count);
    round_trip((ktm_chunk){bytes, 1, 600, count});
  }
}

/* A geometric distribution, from nearly constant to nearly flat. */
Test(chunk, a_code_is_within_a_bit_of_the_entropy) {
  unsigned short seed[3] = {1, 2, 3};
  for (int step = 0; step < 30; step++) {
    const double mean = 0.1 * pow(1.4, step);
    const size_t count = 30000 + (size_t)nrand48(seed) % 50000;
    double seen[256] = {0}, entropy = 0;
    for (size_t i = 0; i < count; i++)
      seen[bytes[i] = (uint8_t)(uint64_t)(-mean * log(1 - erand48(seed)))]++;
    for (int i = 0; i < 256; i++)
      if (seen[i] > 0) entropy -= seen[i] / (double)count * log2(seen[i] / (double)count);
    const double bits = 8.0 * (double)pack_plane(count) / (double)count;
    cr_assert_lt(bits, entropy > 2 && entropy < 6 ? entropy + 0.25 : entropy + 1.1, "%g", mean);
    round_trip((ktm_chunk){bytes, 3, count / 3, (size_t)nrand48(seed) % 400});
  }
}

/* Of 1024 * 101 - 1 bytes, every 101st is sampled. */
Test(chunk, bytes_that_the_sample_misses_have_codes_and_room) {
  enum { STEP = 101, COUNT = 1024 * STEP - 1 };
  unsigned short seed[3] = {4, 5, 6};
  for (size_t i = 0; i < COUNT; i++)
    bytes[i] = i % STEP ? (uint8_t)nrand48(seed) : 7;
  cr_assert_gt(pack_plane(COUNT), COUNT);
}

Test(chunk, planes_hold_the_bytes_of_one_place) {
  enum { COUNT = 53, STRIDE = 60 };
  uint8_t numbers[8 * COUNT], planes[8 * STRIDE], again[8 * COUNT];
  for (size_t i = 0; i < sizeof numbers; i++)
    numbers[i] = (uint8_t)(i * 7 + i / 256);
  for (size_t size = 1; size <= 8; size += size == 1 ? 3 : 4) {
    ktm_shuffle(numbers, COUNT, size, planes, STRIDE);
    for (size_t i = 0; i < COUNT * size; i++)
      if (planes[i % size * STRIDE + i / size] != numbers[i]) cr_assert_fail("%zu", i);
    ktm_unshuffle(planes, STRIDE, COUNT, size, again);
    cr_assert_arr_eq(again, numbers, COUNT * size);
  }
}
