#include "host/io/deflate.h"

enum { STORED_BLOCK = 0, FIXED_BLOCK = 2, DYNAMIC_BLOCK = 4, LAST_BLOCK = 1, BLOCK_BITS = 3 };
enum { END_OF_BLOCK = 256, SYMBOLS = KTM_MOST_SYMBOLS, FIXED_END_BITS = 7 };
enum { SHORTEST_MATCH = 3, LONGEST_MATCH = 258, LONGEST_STORED = 65535 };

/* A Huffman code is sent with its highest bit first. */
static inline ktm_code reversed(unsigned bits, unsigned length) {
  bits = (bits & 0x5555) << 1 | (bits >> 1 & 0x5555);
  bits = (bits & 0x3333) << 2 | (bits >> 2 & 0x3333);
  bits = (bits & 0x0f0f) << 4 | (bits >> 4 & 0x0f0f);
  return (ktm_code){(uint32_t)__builtin_bswap16((uint16_t)bits) >> (16 - length), length};
}

static inline void put_code(ktm_bit_stream *stream, ktm_code symbol) {
  ktm_put_bits(stream, symbol.bits, symbol.length);
}

/* Section 3.2.6. */
static ktm_code fixed_code(unsigned symbol) {
  if (symbol < 144) return reversed(0x30 + symbol, 8);
  if (symbol < 256) return reversed(0x190 + symbol - 144, 9);
  return symbol < 280 ? reversed(symbol - 256, 7) : reversed(0xc0 + symbol - 280, 8);
}

static inline ktm_code with_extra_bits(ktm_code symbol, unsigned value, unsigned count) {
  return (ktm_code){symbol.bits | (value & ((1U << count) - 1)) << symbol.length,
                    symbol.length + count};
}

/* Section 3.2.5: four codes for each power of two. */
static ktm_code fixed_length_code(unsigned length) {
  if (length == LONGEST_MATCH) return fixed_code(285);
  const unsigned rest = length - SHORTEST_MATCH, extra = 29U - (unsigned)__builtin_clz(rest | 4);
  return with_extra_bits(fixed_code(SYMBOLS + 4 * extra + (rest >> extra)), rest, extra);
}

/* Of the last byte: the distance 1 has five bits of 0. */
static void put_repeats(ktm_bit_stream *stream, ktm_code length) {
  ktm_put_bits(stream, length.bits, length.length + 5);
}

void ktm_deflate_run(ktm_bit_stream *stream, uint8_t byte, size_t count) {
  if (count == 0) return;
  const ktm_code literal = fixed_code(byte), longest = fixed_length_code(LONGEST_MATCH);
  ktm_put_bits(stream, FIXED_BLOCK, BLOCK_BITS);
  put_code(stream, literal);
  for (count--; count >= LONGEST_MATCH; count -= LONGEST_MATCH)
    put_repeats(stream, longest);
  if (count >= SHORTEST_MATCH) put_repeats(stream, fixed_length_code((unsigned)count));
  for (size_t i = 0; count < SHORTEST_MATCH && i < count; i++)
    put_code(stream, literal);
  ktm_put_bits(stream, 0, FIXED_END_BITS);
}

static void store(ktm_bit_stream *stream, const uint8_t *bytes, size_t count) {
  for (size_t size; count > 0; bytes += size, count -= size) {
    size = count < LONGEST_STORED ? count : LONGEST_STORED;
    ktm_put_bits(stream, STORED_BLOCK, BLOCK_BITS);
    ktm_fill_byte(stream);
    ktm_put_bits(stream, (uint32_t)(size | ~size << 16), 32);
    stream->out = mempcpy(stream->out, bytes, size);
  }
}

/* Section 3.2.2. */
static void assign_codes(const uint8_t lengths[SYMBOLS], ktm_code codes[SYMBOLS]) {
  unsigned next[KTM_LONGEST_CODE + 2] = {0};
  for (int symbol = 0; symbol < SYMBOLS; symbol++)
    next[lengths[symbol] + 1]++;
  for (int length = 1; length <= KTM_LONGEST_CODE; length++)
    next[length] = (next[length - 1] + next[length]) << 1;
  for (int symbol = 0; symbol < SYMBOLS; symbol++)
    codes[symbol] = reversed(next[lengths[symbol]]++, lengths[symbol]);
}

/* Section 3.2.7. The lengths 0 to 14 and "repeat the last" have four bits each. Two distances are
 * declared, and never used, so that their code is complete as well. */
static void put_lengths(ktm_bit_stream *stream, const uint8_t lengths[SYMBOLS]) {
  enum { KINDS = 19, STATED_KINDS = KINDS - 1, REPEAT = 15, LEAST_REPEATS = 3, MOST_REPEATS = 6 };
  ktm_put_bits(stream, DYNAMIC_BLOCK | 1 << 8 | (STATED_KINDS - 4) << 13, 17);
  for (int place = 0; place < STATED_KINDS; place++)
    ktm_put_bits(stream, place == 1 || place == 2 ? 0 : 4, 3);
  for (int symbol = 0, same; symbol < SYMBOLS; symbol += same ? same : 1) {
    for (same = 0; symbol > 0 && same < MOST_REPEATS && symbol + same < SYMBOLS; same++)
      if (lengths[symbol + same] != lengths[symbol - 1]) break;
    if (same < LEAST_REPEATS) same = 0;
    put_code(stream, same ? with_extra_bits(reversed(REPEAT, 4), (unsigned)same - LEAST_REPEATS, 2)
                          : reversed(lengths[symbol], 4));
  }
  for (int distance = 0; distance < 2; distance++)
    put_code(stream, reversed(1, 4));
}

static void put_coded(ktm_bit_stream *stream, const uint8_t lengths[SYMBOLS], const uint8_t *bytes,
                      size_t count) {
  ktm_code codes[SYMBOLS];
  assign_codes(lengths, codes);
  put_lengths(stream, lengths);
  ktm_put_codes(stream, codes, SYMBOLS, bytes, count, false);
  put_code(stream, codes[END_OF_BLOCK]);
}

void ktm_deflate_bytes(ktm_bit_stream *stream, const uint8_t *bytes, size_t count) {
  enum { WORTH_A_CODE = 128 };
  uint8_t lengths[SYMBOLS];
  if (count == 0) return;
  if (memcmp(bytes, bytes + 1, count - 1) == 0)
    ktm_deflate_run(stream, bytes[0], count);
  else if (count >= WORTH_A_CODE &&
           ktm_choose_code(bytes, count, SYMBOLS, KTM_LONGEST_CODE, lengths))
    put_coded(stream, lengths, bytes, count);
  else
    store(stream, bytes, count);
}

uint8_t *ktm_deflate_end(ktm_bit_stream *stream) {
  ktm_put_bits(stream, FIXED_BLOCK | LAST_BLOCK, BLOCK_BITS + FIXED_END_BITS);
  ktm_fill_byte(stream);
  return stream->out;
}
