#include "host/io/huffman.h"

#include "host/base/error.h"
#include "host/io/huffman_avx512.h"

/* The frequencies in a sample, as shares of the code space. None is 0, since the sample may have
 * missed any byte. The entropy is over 7 bits if fewer than one in 128 pairs of bytes are equal. */
static bool estimate_shares(const uint8_t *bytes, size_t count, int symbols, uint32_t space,
                            uint32_t *shares) {
  enum { SAMPLES = 1024 };
  uint32_t seen[KTM_MOST_SYMBOLS] = {0}, total = 0, pairs = 0;
  for (size_t i = 0, step = (count / SAMPLES + 1) | 1; i < count; i += step, total++)
    seen[bytes[i]]++;
  if (total == 0) return false;
  const uint32_t unit = ((space - (uint32_t)symbols) << 16) / total;
  for (int symbol = 0; symbol < symbols; symbol++) {
    pairs += seen[symbol] * (seen[symbol] - 1);
    shares[symbol] = (seen[symbol] * unit >> 16) + 1;
  }
  return 128 * pairs > total * total;
}

/* Shannon's lengths leave some of the code space free, and a decoder wants it full. It goes first
 * to the codes that save the most for the space that they take. The longest one always fits. */
bool ktm_choose_code(const uint8_t *bytes, size_t count, int symbols, int longest,
                     uint8_t *lengths) {
  KTM_ASSERT(symbols <= KTM_MOST_SYMBOLS && longest <= KTM_LONGEST_CODE);
  const uint32_t all_space = 1U << longest;
  uint32_t shares[KTM_MOST_SYMBOLS], free_space = all_space;
  if (!estimate_shares(bytes, count, symbols, all_space, shares)) return false;
  for (int symbol = 0; symbol < symbols; symbol++) {
    lengths[symbol] = (uint8_t)(longest - 31 + __builtin_clz(shares[symbol]));
    free_space -= all_space >> lengths[symbol];
  }
  for (uint32_t least_gain = 2 * all_space; free_space > 0;) {
    least_gain = least_gain * 3 / 4;
    for (int symbol = 0; symbol < symbols; symbol++) {
      const uint32_t space = all_space >> lengths[symbol];
      if (shares[symbol] << lengths[symbol] < least_gain || space > free_space) continue;
      free_space -= space;
      lengths[symbol]--;
    }
  }
  return true;
}

#define INLINE static inline __attribute__((always_inline))

/* A code with its bits at the top of a word, and its length at the bottom. One load then serves to
 * shift the earlier bits down, to add its own, and to count them. */
typedef uint64_t packed_code;
enum { LENGTH_BITS = 4, IN_A_WORD = 4 };
_Static_assert(7 + IN_A_WORD * KTM_LONGEST_CODE <= 64 - LENGTH_BITS, "no length spoils a bit");

INLINE uint64_t at_the_top(uint64_t bits, unsigned count) {
  return bits << (-count & 63);
}

/* The stream is a copy, which stays in registers, since no store of a byte can change it. */
INLINE ktm_bit_stream put_in_order(ktm_bit_stream stream, const packed_code *codes,
                                   const uint8_t *bytes, ptrdiff_t first, size_t count,
                                   ptrdiff_t step) {
  enum { UNROLLED = 16 };
  ptrdiff_t next = first;
  uint64_t newest = at_the_top(stream.bits, stream.count), waiting = stream.count;
  for (; count >= UNROLLED; count -= UNROLLED)
    for (int pair = 1; pair <= UNROLLED / 2; pair++, next += 2 * step) {
      const packed_code a = codes[bytes[next]], b = codes[bytes[next + step]], lengths = a + b;
      newest = newest >> (lengths & 63) | (a >> (b & 63) | b);
      waiting += lengths;
      if (2 * pair % IN_A_WORD != 0) continue;
      const uint64_t word = newest >> (-waiting & 63);
      memcpy(stream.out, &word, sizeof word);
      stream.out += (uint8_t)waiting / 8;
      waiting %= 8;
    }
  stream.count = (unsigned)waiting;
  stream.bits = waiting ? newest >> (64 - waiting) : 0;
  for (; count > 0; count--, next += step) {
    const packed_code code = codes[bytes[next]];
    ktm_put_bits(&stream, code >> (-code & 63), code & 63);
  }
  return stream;
}

INLINE void put_codes(ktm_bit_stream *stream, const packed_code *codes, const uint8_t *bytes,
                      size_t count, bool from_the_end) {
  *stream = from_the_end ? put_in_order(*stream, codes, bytes, (ptrdiff_t)count - 1, count, -1)
                         : put_in_order(*stream, codes, bytes, 0, count, 1);
}

#ifdef __x86_64__
/* Its shifts take their count from any register. */
__attribute__((target("bmi2"))) static void put_with_bmi2(ktm_bit_stream *stream,
                                                          const packed_code *codes,
                                                          const uint8_t *bytes, size_t count,
                                                          bool from_the_end) {
  put_codes(stream, codes, bytes, count, from_the_end);
}
#endif

void ktm_put_codes(ktm_bit_stream *stream, const ktm_code *codes, int symbols, const uint8_t *bytes,
                   size_t count, bool from_the_end) {
  const size_t done = ktm_put_codes_avx512(stream, codes, symbols, bytes, count, from_the_end);
  if (!from_the_end) bytes += done;
  count -= done;
  if (count == 0) return;
  packed_code packed[KTM_MOST_SYMBOLS];
  for (int symbol = 0; symbol < symbols; symbol++)
    packed[symbol] = at_the_top(codes[symbol].bits, codes[symbol].length) | codes[symbol].length;
#ifdef __x86_64__
  if (__builtin_cpu_supports("bmi2")) {
    put_with_bmi2(stream, packed, bytes, count, from_the_end);
    return;
  }
#endif
  put_codes(stream, packed, bytes, count, from_the_end);
}
