/* Whole numbers are exact in these doubles. Each loop is short, so that a processor works on
 * several of its turns at a time. */
#include "host/io/decimal_column.h"

#include "host/base/isa.h"

/* SSE2 would gain little. A fused multiply-add would round otherwise than ktm_put_real does. */
#ifdef __x86_64__
#define ON_LANES __attribute__((target("avx2")))
#define HAS_LANES ktm_isa_available(KTM_ISA_AVX2)
enum { VECTOR_BYTES = 32 };
#else
#define ON_LANES
#define HAS_LANES true
enum { VECTOR_BYTES = 16 };
#endif

enum { LANES = VECTOR_BYTES / sizeof(double), HIGHEST_DECADE = 7 };

typedef double reals __attribute__((vector_size(VECTOR_BYTES)));
typedef uint64_t words __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t integers __attribute__((vector_size(VECTOR_BYTES)));
typedef uint16_t shorts __attribute__((vector_size(VECTOR_BYTES)));
typedef uint8_t bytes __attribute__((vector_size(VECTOR_BYTES)));

/* Added to a number, it leaves the nearest whole one in the lowest bits. */
static const double rounder = 0x1.8p52;

ON_LANES static inline reals all(double value) {
  return (reals){0} + value;
}
ON_LANES static inline reals nearest(reals value) {
  return (value + rounder) - rounder;
}
ON_LANES static inline reals choose(words condition, reals yes, reals no) {
  return (reals)((condition & (words)yes) | (~condition & (words)no));
}
ON_LANES static inline integers at_least_0(integers value) {
  return value & (value > 0);
}

/* What a number is between the loops, and in the end. */
typedef struct {
  words *high;   /* its size; its digits as a whole number; their first characters */
  words *low;    /* the power of ten that makes its digits whole; their last characters */
  words *places; /* the lower half of each counts */
  size_t count;
} vectors;

/* Finds the scale by bisection, from that of the highest decade. A 0 takes the form of a 1. */
ON_LANES static inline void find_scale(reals value, const vectors *v, size_t i) {
  static const double steps[] = {1e8, 1e4, 1e2, 1e1};
  const reals size = (reals)((words)value & (UINT64_MAX >> 1));
  const reals model = size + (reals)((words)(size == 0) & (words)all(1));
  reals scale = all(1e4);
  integers decade = (integers){0} + HIGHEST_DECADE;
  for (int k = 0; k < 4; k++) {
    const reals tried = scale * steps[k];
    const words fits = (words)(model * tried < 1e12 - 0.5);
    scale = choose(fits, tried, scale);
    decade -= (integers)fits & (8 >> k);
  }
  const integers first = 1 + at_least_0(-decade), point = 2 + at_least_0(decade);
  const integers if_negative = (integers)(value < 0) & (0x0101 + ('-' - '0') * (1 << 24));
  const integers is_fixed =
      (integers)(model >= KTM_LEAST_FIXED_REAL) & (integers)(model < KTM_BEYOND_FIXED_REALS);
  v->high[i] = (words)size;
  v->low[i] = (words)scale;
  v->places[i] = (words)(((first | point << 8 | '0' << 24) + if_negative) & is_fixed);
}

/* Rounds as ktm_put_real does, and moves the whole part up to leave a 0 for the point. */
ON_LANES static void find_digits(vectors v) {
  for (size_t i = 0; i < v.count; i++) {
    const reals scale = (reals)v.low[i], scaled = (reals)v.high[i] * scale + 0.5;
    const reals near = nearest(scaled);
    const reals digits = near - (reals)((words)(near > scaled) & (words)all(1));
    v.high[i] = (words)(digits + 9 * scale * nearest((digits + 0.5) / scale - 0.5));
  }
}

ON_LANES static inline reals quotient(reals whole, double divisor) {
  return nearest((whole - (divisor - 1) / 2) * (1 / divisor));
}

/* Of eight digits, the first four in the lower half. */
ON_LANES static inline words halves_of(reals whole) {
  const reals first = quotient(whole, 1e4);
  return (words)(first + 0x1p32 * (whole - 1e4 * first) + 0x1p52) & UINT64_MAX >> 12;
}

ON_LANES static void split_digits(vectors v) {
  for (size_t i = 0; i < v.count; i++) {
    const reals whole = (reals)v.high[i], high = quotient(whole, 1e8);
    v.high[i] = halves_of(high);
    v.low[i] = halves_of(whole - 1e8 * high);
  }
}

/* One digit in each byte. */
ON_LANES static inline words digits_of(words halves) {
  const shorts hundreds = (shorts)halves / 100;
  const shorts pairs = hundreds | (shorts)((words)((shorts)halves - 100 * hundreds) << 16);
  const shorts tens = pairs * 103 >> 10;
  return (words)(tens | (pairs - 10 * tens) << 8);
}

/* 1 in each byte up to the last that is not 0. */
ON_LANES static inline words bytes_in_use(words digits) {
  words used = ~(words)((bytes)digits == 0) & 0x0101010101010101;
  for (int shift = 8; shift < 64; shift *= 2)
    used |= used >> shift;
  return used;
}

ON_LANES static void find_characters(vectors v) {
  for (size_t i = 0; i < v.count; i++) {
    v.high[i] = digits_of(v.high[i]) >> 24 | 0x3030303030303030;
    v.low[i] = digits_of(v.low[i]) | 0x3030303030303030;
  }
}

/* The text ends with its last digit that is not 0, or else before the point. */
ON_LANES static void find_ends(vectors v) {
  for (size_t i = 0; i < v.count; i++) {
    const words low = bytes_in_use(v.low[i] & 0x0f0f0f0f0f0f0f0f);
    words used = low + bytes_in_use((v.high[i] & 0x0f0f0f0f0f) | (low & 1) << 32);
    for (int shift = 8; shift < 64; shift *= 2)
      used += used >> shift;
    const integers places = (integers)v.places[i], point = places >> 8 & 0xff;
    const integers end = point + at_least_0((places & 0xff) + ((integers)used & 0xff) - point);
    v.places[i] = (words)(places | (end << 16 & (point > 0)));
  }
}

ON_LANES static void spell(const double *values, size_t count, vectors v) {
  reals next = {0};
  for (size_t i = 0; i < count / LANES; i++) {
    memcpy(&next, values + LANES * i, sizeof next);
    find_scale(next, &v, i);
  }
  if (count % LANES) {
    const size_t first = count - count % LANES;
    for (size_t lane = 0; lane < LANES; lane++)
      next[lane] = values[first + lane < count ? first + lane : first];
    find_scale(next, &v, v.count - 1);
  }
  find_digits(v);
  split_digits(v);
  find_characters(v);
  find_ends(v);
}

bool ktm_spell_column(const double *values, size_t count, ktm_decimal_column *column) {
  const size_t room = (count + LANES - 1) / LANES, size = 3 * room * sizeof(words);
  char *memory = ktm_buffer_reserve(&column->memory, size + VECTOR_BYTES);
  if (!memory) return false;
  words *aligned = (words *)(memory + -(uintptr_t)memory % VECTOR_BYTES);
  const vectors v = {aligned, aligned + room, aligned + 2 * room, room};
  if (HAS_LANES)
    spell(values, count, v);
  else
    memset(aligned, 0, size);
  *column = (ktm_decimal_column){values, (const uint64_t *)v.high, (const uint64_t *)v.low,
                                 (const uint64_t *)v.places, column->memory};
  return true;
}
