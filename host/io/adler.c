#include "host/io/adler.h"

#ifdef KTM_HAVE_ISAL
#include <isa-l/igzip_lib.h>
#define LIBRARY_ADLER32 isal_adler32
#else
#include <libdeflate.h>
#define LIBRARY_ADLER32 libdeflate_adler32
#endif

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx2")))

enum { ROW = sizeof(__m256i), MOST_ROWS = 512, MODULUS = 65521 };

TARGET static inline uint64_t total(__m256i sums) {
  uint32_t lanes[ROW / sizeof(uint32_t)];
  _mm256_storeu_si256((__m256i *)lanes, sums);
  uint64_t sum = 0;
  for (size_t lane = 0; lane < sizeof lanes / sizeof *lanes; lane++)
    sum += lanes[lane];
  return sum;
}

/* The second half of the checksum counts a byte once for each byte from it to the end: those in its
 * own row, and all in the later rows. No lane overflows within MOST_ROWS. */
TARGET static uint32_t add_rows(uint32_t checksum, const uint8_t *bytes, size_t rows) {
  const __m256i to_row_end =
      _mm256_set_epi8(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22,
                      23, 24, 25, 26, 27, 28, 29, 30, 31, 32);
  const __m256i zero = _mm256_setzero_si256(), ones = _mm256_set1_epi16(1);
  __m256i plain = zero, by_later_rows = zero, by_own_row = zero;
  for (size_t i = 0; i < rows; i++) {
    const __m256i row = _mm256_loadu_si256((const __m256i *)(bytes + i * ROW));
    by_later_rows = _mm256_add_epi32(by_later_rows, plain);
    plain = _mm256_add_epi32(plain, _mm256_sad_epu8(row, zero));
    by_own_row = _mm256_add_epi32(by_own_row,
                                  _mm256_madd_epi16(_mm256_maddubs_epi16(row, to_row_end), ones));
  }
  const uint64_t before = checksum & UINT16_MAX, first = before + total(plain);
  const uint64_t second =
      (checksum >> 16) + ROW * (rows * before + total(by_later_rows)) + total(by_own_row);
  return (uint32_t)(second % MODULUS << 16 | first % MODULUS);
}
#endif

/* ISA-L's alone would take a twentieth of a run that writes hadrons to HDF5. */
uint32_t ktm_adler32(uint32_t checksum, const uint8_t *bytes, size_t count) {
#ifdef __x86_64__
  while (count >= ROW && __builtin_cpu_supports("avx2")) {
    const size_t rows = count / ROW < MOST_ROWS ? count / ROW : MOST_ROWS;
    checksum = add_rows(checksum, bytes, rows);
    bytes += rows * ROW;
    count -= rows * ROW;
  }
#endif
  return LIBRARY_ADLER32(checksum, bytes, count);
}
