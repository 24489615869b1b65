#include "host/io/huffman_avx512.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")))
#define INLINE static inline __attribute__((always_inline)) TARGET

enum { BLOCK = sizeof(__m512i), WORDS = BLOCK / sizeof(uint64_t), BYTE_VALUES = 256 };
_Static_assert(7 + 4 * KTM_LONGEST_CODE <= 64, "four codes fit a word, after the bits that wait");

typedef struct {
  _Alignas(BLOCK) uint8_t low[BYTE_VALUES], high[BYTE_VALUES], length[BYTE_VALUES];
} code_tables;

/* Strings of bits, one in each word. */
typedef struct {
  __m512i bits, lengths;
} bit_strings;

INLINE __m512i look_up(const uint8_t table[BYTE_VALUES], __m512i bytes) {
  const __m512i *quarters = (const __m512i *)table;
  return _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes),
                                _mm512_permutex2var_epi8(quarters[0], bytes, quarters[1]),
                                _mm512_permutex2var_epi8(quarters[2], bytes, quarters[3]));
}

/* Each word comes with four codes, and their lengths, of 16 bits each. */
INLINE bit_strings join_fours(__m512i codes, __m512i lengths) {
  const __m512i low_16 = _mm512_set1_epi32(UINT16_MAX), low_32 = _mm512_set1_epi64(UINT32_MAX);
  const __m512i pairs =
      (codes & low_16) | _mm512_sllv_epi32(_mm512_srli_epi32(codes, 16), lengths & low_16);
  const __m512i pair_lengths = _mm512_madd_epi16(lengths, _mm512_set1_epi16(1));
  const __m512i first_lengths = pair_lengths & low_32;
  return (bit_strings){(pairs & low_32) |
                           _mm512_sllv_epi64(_mm512_srli_epi64(pairs, 32), first_lengths),
                       first_lengths + _mm512_srli_epi64(pair_lengths, 32)};
}

/* A stream between two vectors of strings. Only the last word of each member counts. */
typedef struct {
  uint8_t *out;
  __m512i ends;   /* the bits so far, modulo 8 */
  __m512i newest; /* at least seven of them, at the top */
} wide_stream;

/* Each word moves to the next, and the first is the last of `earlier`. */
INLINE __m512i preceding(__m512i words, __m512i earlier) {
  return _mm512_alignr_epi64(words, earlier, WORDS - 1);
}

INLINE __m512i running_sums(__m512i words) {
  const __m512i zero = _mm512_setzero_si512();
  words += _mm512_alignr_epi64(words, zero, WORDS - 1);
  words += _mm512_alignr_epi64(words, zero, WORDS - 2);
  return words + _mm512_alignr_epi64(words, zero, WORDS - 4);
}

/* Each string takes over the bits that wait in the byte where it starts, and gives the bytes that
 * it fills. Those bits are from the last two strings at most, since each has four or more. */
INLINE void put_strings(wide_stream *stream, bit_strings strings) {
  const __m512i ends = running_sums(strings.lengths) +
                       _mm512_permutexvar_epi64(_mm512_set1_epi64(WORDS - 1), stream->ends);
  const __m512i waiting = (ends - strings.lengths) & 7;
  const __m512i own = _mm512_sllv_epi64(strings.bits, 64 - strings.lengths);
  const __m512i newest = own | _mm512_srlv_epi64(preceding(own, stream->newest), strings.lengths);
  const __m512i words = _mm512_sllv_epi64(strings.bits, waiting) |
                        _mm512_srlv_epi64(preceding(newest, stream->newest), 64 - waiting);
  const __m512i all_bits = _mm512_set1_epi64(-1);
  const __mmask64 filled =
      _mm512_cmpeq_epi8_mask(_mm512_sllv_epi64(all_bits, waiting + strings.lengths), ~all_bits);
  const unsigned count = (unsigned)__builtin_popcountll(filled);
  _mm512_mask_storeu_epi8(stream->out, _bzhi_u64(UINT64_MAX, count),
                          _mm512_mask_compress_epi8(words, filled, words));
  *stream = (wide_stream){stream->out + count, ends, newest};
}

/* Of each 16 bytes, the first eight are from the first half of the block. */
INLINE void put_block(wide_stream *stream, const code_tables *tables, __m512i bytes) {
  const __m512i low = look_up(tables->low, bytes), high = look_up(tables->high, bytes),
                lengths = look_up(tables->length, bytes), zero = _mm512_setzero_si512();
  put_strings(stream,
              join_fours(_mm512_unpacklo_epi8(low, high), _mm512_unpacklo_epi8(lengths, zero)));
  put_strings(stream,
              join_fours(_mm512_unpackhi_epi8(low, high), _mm512_unpackhi_epi8(lengths, zero)));
}

TARGET static void put_blocks(ktm_bit_stream *stream, const code_tables *restrict tables,
                              const uint8_t *bytes, size_t count, bool from_the_end) {
  uint8_t places[BLOCK];
  for (int i = 0; i < BLOCK; i++) {
    const int place = i / 16 * 8 + i % 8 + (i & 8 ? BLOCK / 2 : 0);
    places[i] = (uint8_t)(from_the_end ? BLOCK - 1 - place : place);
  }
  const __m512i order = _mm512_loadu_si512(places), waiting = _mm512_set1_epi64(stream->count);
  wide_stream wide = {stream->out, waiting,
                      _mm512_sllv_epi64(_mm512_set1_epi64((int64_t)stream->bits), 64 - waiting)};
  for (size_t done = 0; done + BLOCK <= count; done += BLOCK) {
    const __m512i block = _mm512_loadu_si512(bytes + (from_the_end ? count - BLOCK - done : done));
    put_block(&wide, tables, _mm512_permutexvar_epi8(order, block));
  }
  const __m512i left = wide.ends & 7, bits = _mm512_srlv_epi64(wide.newest, 64 - left);
  *stream = (ktm_bit_stream){wide.out, (uint64_t)bits[WORDS - 1], (unsigned)left[WORDS - 1]};
}

size_t ktm_put_codes_avx512(ktm_bit_stream *stream, const ktm_code *codes, int symbols,
                            const uint8_t *bytes, size_t count, bool from_the_end) {
  if (!__builtin_cpu_supports("avx512vbmi") || !__builtin_cpu_supports("avx512vbmi2") ||
      !__builtin_cpu_supports("bmi2"))
    return 0;
  code_tables tables = {0};
  for (int symbol = 0; symbol < symbols && symbol < BYTE_VALUES; symbol++) {
    tables.low[symbol] = (uint8_t)codes[symbol].bits;
    tables.high[symbol] = (uint8_t)(codes[symbol].bits >> 8);
    tables.length[symbol] = (uint8_t)codes[symbol].length;
  }
  put_blocks(stream, &tables, bytes, count, from_the_end);
  return count - count % BLOCK;
}

#else
size_t ktm_put_codes_avx512(ktm_bit_stream *stream, const ktm_code *codes, int symbols,
                            const uint8_t *bytes, size_t count, bool from_the_end) {
  (void)stream, (void)codes, (void)symbols, (void)bytes, (void)count, (void)from_the_end;
  return 0;
}
#endif
