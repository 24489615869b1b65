#include "host/io/chunk.h"

#include "host/base/error.h"
#include "host/io/adler.h"
#include "host/io/deflate.h"

#include <string.h>
#include <zlib.h>

enum { LANES = 16, WIDEST = sizeof(double) };
typedef uint8_t byte_lanes __attribute__((vector_size(LANES)));

#ifdef __clang__
#define PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define PICK(a, b, ...) __builtin_shuffle(a, b, (byte_lanes){__VA_ARGS__})
#endif

/* Interleaving the halves of an array rotates the bits of each index by one place. Four times turn
 * the index (number, byte) of 16 numbers into (byte, number). */
static inline __attribute__((always_inline)) void
shuffle(const uint8_t *numbers, size_t count, size_t size, uint8_t *planes, size_t stride) {
  size_t i = 0;
  for (; i + LANES <= count; i += LANES) {
    byte_lanes now[WIDEST], next[WIDEST];
    for (size_t k = 0; k < size; k++)
      memcpy(&now[k], numbers + i * size + k * LANES, LANES);
    for (int step = 1; step < LANES; step *= 2) {
      for (size_t k = 0; k < size / 2; k++) {
        const byte_lanes a = now[k], b = now[k + size / 2];
        next[2 * k] = PICK(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
        next[2 * k + 1] = PICK(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
      }
      for (size_t k = 0; k < size; k++)
        now[k] = next[k];
    }
    for (size_t k = 0; k < size; k++)
      memcpy(planes + k * stride + i, &now[k], LANES);
  }
  for (; i < count; i++)
    for (size_t k = 0; k < size; k++)
      planes[k * stride + i] = numbers[i * size + k];
}

void ktm_shuffle(const void *numbers, size_t count, size_t size, uint8_t *planes, size_t stride) {
  KTM_ASSERT(size == 1 || size == 4 || size == WIDEST);
  if (size == WIDEST)
    shuffle(numbers, count, WIDEST, planes, stride);
  else if (size == 4)
    shuffle(numbers, count, 4, planes, stride);
  else
    memcpy(planes, numbers, count);
}

void ktm_unshuffle(const uint8_t *planes, size_t stride, size_t count, size_t size, void *numbers) {
  for (size_t k = 0; k < size; k++)
    for (size_t i = 0; i < count; i++)
      ((uint8_t *)numbers)[i * size + k] = planes[k * stride + i];
}

/* RFC 1950. */
void ktm_pack_chunk(ktm_chunk chunk, ktm_buffer *out) {
  static const uint8_t fastest_deflate[] = {0x78, 0x01};
  const size_t bytes = chunk.planes * chunk.plane_bytes, unused = chunk.plane_bytes - chunk.used;
  uint8_t *start = ktm_buffer_reserve(out, ktm_deflate_room(bytes, 2 * chunk.planes));
  if (!start) return;
  ktm_bit_stream stream = {.out = mempcpy(start, fastest_deflate, sizeof fastest_deflate)};
  uint32_t checksum = KTM_ADLER_OF_NOTHING;
  for (uint8_t *plane = chunk.bytes; plane < chunk.bytes + bytes; plane += chunk.plane_bytes) {
    memset(plane + chunk.used, 0, unused);
    /* It comes first, since it reads in order, which brings the plane into the cache fastest. */
    checksum = ktm_adler32(checksum, plane, chunk.plane_bytes);
    ktm_deflate_bytes(&stream, plane, chunk.used);
    ktm_deflate_run(&stream, 0, unused);
  }
  checksum = __builtin_bswap32(checksum);
  const uint8_t *end = mempcpy(ktm_deflate_end(&stream), &checksum, sizeof checksum);
  out->size += (size_t)(end - start);
}

bool ktm_unpack_chunk(const void *stream, size_t stream_bytes, uint8_t *bytes, size_t count) {
  uLongf unpacked = count;
  return uncompress(bytes, &unpacked, stream, stream_bytes) == Z_OK && unpacked == count;
}
