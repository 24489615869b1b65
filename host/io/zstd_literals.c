#include "host/io/zstd_literals.h"

#include "host/io/huffman.h"

enum { SYMBOLS = 128, LONGEST_CODE = 11, STREAMS = 4 };
/* A frame is its own window, and a decoder need not take one of over 8 MB. */
enum { SHORTEST_TEXT = 1024, LONGEST_TEXT = 8 << 20, LONGEST_BLOCK = 128 << 10 };

static uint8_t *put_number(uint8_t *out, uint64_t value, size_t bytes) {
  return mempcpy(out, &value, bytes);
}

/* XXH64 with the seed 0, from the specification of xxHash. The library does not export it. */
static const uint64_t primes[] = {0x9e3779b185ebca87, 0xc2b2ae3d27d4eb4f, 0x165667b19e3779f9,
                                  0x85ebca77c2b2ae63, 0x27d4eb2f165667c5};

static inline uint64_t rotated(uint64_t value, int bits) {
  return value << bits | value >> (64 - bits);
}

static inline uint64_t take(const uint8_t **next, size_t bytes) {
  uint64_t value = 0;
  memcpy(&value, *next, bytes);
  *next += bytes;
  return value;
}

static inline uint64_t mixed(uint64_t sum, uint64_t word) {
  return rotated(sum + word * primes[1], 31) * primes[0];
}

/* Of 32 bytes or more. */
static uint64_t checksum_of(const uint8_t *next, size_t count) {
  const uint8_t *const end = next + count;
  uint64_t sums[] = {primes[0] + primes[1], primes[1], 0, -primes[0]};
  while (end - next >= 32)
    for (int i = 0; i < 4; i++)
      sums[i] = mixed(sums[i], take(&next, 8));
  uint64_t hash =
      rotated(sums[0], 1) + rotated(sums[1], 7) + rotated(sums[2], 12) + rotated(sums[3], 18);
  for (int i = 0; i < 4; i++)
    hash = (hash ^ mixed(0, sums[i])) * primes[0] + primes[3];
  hash += count;
  while (end - next >= 8)
    hash = rotated(hash ^ mixed(0, take(&next, 8)), 27) * primes[0] + primes[3];
  if (end - next >= 4)
    hash = rotated(hash ^ take(&next, 4) * primes[0], 23) * primes[1] + primes[2];
  while (next < end)
    hash = rotated(hash ^ take(&next, 1) * primes[4], 11) * primes[0];
  hash = (hash ^ hash >> 33) * primes[1];
  hash = (hash ^ hash >> 29) * primes[2];
  return hash ^ hash >> 32;
}

/* Section 4.2.1: a weight of four bits for each symbol but the last. The longest codes come first.
 */
static uint8_t *put_tree(uint8_t *out, const uint8_t lengths[SYMBOLS], ktm_code codes[SYMBOLS]) {
  uint32_t next = 0, longest = 0;
  for (uint32_t length = LONGEST_CODE; length > 0; length--, next /= 2)
    for (int symbol = 0; symbol < SYMBOLS; symbol++) {
      if (lengths[symbol] != length) continue;
      if (longest == 0) longest = length;
      codes[symbol] = (ktm_code){next++, length};
    }
  *out++ = 127 + (SYMBOLS - 1);
  for (int symbol = 0; symbol < SYMBOLS; symbol += 2)
    *out++ = (uint8_t)((longest + 1 - lengths[symbol]) << 4 |
                       (symbol + 2 < SYMBOLS ? longest + 1 - lengths[symbol + 1] : 0));
  return out;
}

/* Section 4.2.2: a decoder reads each stream from its end, which a 1 marks. */
static uint8_t *put_streams(uint8_t *out, const ktm_code *codes, const uint8_t *text,
                            size_t count) {
  const size_t quarter = (count + STREAMS - 1) / STREAMS;
  uint8_t *sizes = out;
  ktm_bit_stream stream = {.out = out + (STREAMS - 1) * sizeof(uint16_t)};
  for (size_t i = 0; i < STREAMS; i++) {
    const uint8_t *start = stream.out;
    const bool is_last = i == STREAMS - 1;
    ktm_put_codes(&stream, codes, SYMBOLS, text + i * quarter,
                  is_last ? count - i * quarter : quarter, true);
    ktm_put_bits(&stream, 1, 1);
    ktm_fill_byte(&stream);
    if (!is_last) sizes = put_number(sizes, (uint64_t)(stream.out - start), sizeof(uint16_t));
  }
  return stream.out;
}

/* Sections 3.1.1.2 and 3.1.1.3. NULL if it does not shrink. */
static uint8_t *put_block(uint8_t *out, const uint8_t *text, size_t count, bool is_last) {
  enum { HEADER = 3, LITERALS_HEADER = 5, COMPRESSED = 2, LONG_SIZES = 3 };
  uint8_t lengths[SYMBOLS], *const literals = out + HEADER + LITERALS_HEADER;
  ktm_code codes[SYMBOLS];
  if (!ktm_choose_code(text, count, SYMBOLS, LONGEST_CODE, lengths)) return NULL;
  uint8_t *end = put_streams(put_tree(literals, lengths, codes), codes, text, count);
  put_number(out + HEADER,
             COMPRESSED | LONG_SIZES << 2 | count << 4 | (uint64_t)(end - literals) << 22,
             LITERALS_HEADER);
  *end++ = 0; /* no sequences */
  const size_t size = (size_t)(end - out) - HEADER;
  put_number(out, is_last | COMPRESSED << 1 | size << 3, HEADER);
  return size < count ? end : NULL;
}

size_t ktm_zstd_literals(const uint8_t *text, size_t count, uint8_t *out) {
  /* One segment, with a size of four bytes and a checksum. */
  static const uint8_t opening[] = {0x28, 0xb5, 0x2f, 0xfd, 0xa4};
  uint8_t all_bits = 0;
  for (size_t i = 0; i < count; i++)
    all_bits |= text[i];
  if (count < SHORTEST_TEXT || count > LONGEST_TEXT || all_bits >= SYMBOLS) return 0;
  uint8_t *end = put_number(mempcpy(out, opening, sizeof opening), count, 4);
  const size_t blocks = (count + LONGEST_BLOCK - 1) / LONGEST_BLOCK;
  for (size_t i = 0; end && i < blocks; i++) {
    const size_t first = count * i / blocks;
    end = put_block(end, text + first, count * (i + 1) / blocks - first, i + 1 == blocks);
  }
  return end ? (size_t)(put_number(end, checksum_of(text, count), 4) - out) : 0;
}
