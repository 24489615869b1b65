#include "host/io/compress.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>
#include <zstd.h>

/* Resumed runs and other numbers of threads rely on it. The compressors all stay allocated, so each
 * lies at another address. */
Test(compress, bytes_depend_on_the_block_alone) {
  enum { COMPRESSORS = 300, LINES = 400 };
  ktm_buffer block = {0}, other = {0}, first = {0}, out = {0};
  for (int i = 0; i < LINES; i++)
    ktm_buffer_printf(&block, "<event> %d %.11g </event>\n", i % 7, 1.0 / (i + 3));
  for (ktm_compression kind = KTM_GZIP; kind <= KTM_ZSTD; kind++) {
    ktm_compressor compressors[COMPRESSORS] = {0};
    first.size = other.size = 0;
    ktm_compress(compressors, kind, &block, &first);
    cr_assert_lt(first.size, block.size / 2);
    for (int i = 1; i < COMPRESSORS; i++) {
      ktm_buffer_append(&other, block.data + i, (size_t)i);
      ktm_compress(&compressors[i], kind, &other, &out);
      out.size = 0;
      ktm_compress(&compressors[i], kind, &block, &out);
      cr_assert(out.size == first.size && memcmp(out.data, first.data, out.size) == 0, "%d", i);
    }
    for (int i = 0; i < COMPRESSORS; i++)
      ktm_compressor_free(&compressors[i]);
  }
  ktm_buffer_free(&block);
  ktm_buffer_free(&other);
  ktm_buffer_free(&first);
  ktm_buffer_free(&out);
}

enum { MOST_TEXT = 400000 };

/* By the format's own library, which checks the checksum too. */
static bool unpacks_to(ktm_compression kind, const ktm_buffer *packed, const ktm_buffer *text) {
  static char found[MOST_TEXT];
  size_t size = 0;
  if (kind == KTM_ZSTD) {
    size = ZSTD_decompress(found, sizeof found, packed->data, packed->size);
  } else {
    z_stream stream = {.next_in = (Bytef *)packed->data,
                       .avail_in = (uInt)packed->size,
                       .next_out = (Bytef *)found,
                       .avail_out = sizeof found};
    inflateInit2(&stream, 16 + MAX_WBITS);
    if (inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.avail_in == 0) size = stream.total_out;
    inflateEnd(&stream);
  }
  return size == text->size && memcmp(found, text->data, size) == 0;
}

/* Sizes around those of blocks and with every remainder; bytes from constant to beyond ASCII. */
Test(compress, the_libraries_unpack_what_is_compressed_quickly) {
  static const size_t sizes[] = {1, 1010, 5000, 131060, 262130};
  static char data[MOST_TEXT];
  unsigned short seed[3] = {1, 2, 3};
  ktm_compressor compressor = {.is_quick = true};
  ktm_buffer packed = {0};
  for (size_t i = 0; i < 100; i++) {
    const ktm_buffer text = {data, sizes[i % 5] + i / 5 + i / 50 * 12, 0, false};
    const double mean = 0.02 * pow(5, (double)(i % 7));
    for (size_t k = 0; k < text.size; k++)
      data[k] = (char)((127 - (uint64_t)(-mean * log(1 - erand48(seed)))) % (i % 11 ? 128 : 256));
    for (ktm_compression kind = KTM_GZIP; kind <= KTM_ZSTD; kind++) {
      packed.size = 0;
      ktm_compress(&compressor, kind, &text, &packed);
      cr_assert(unpacks_to(kind, &packed, &text), "case %zu of kind %d", i, kind);
      if (text.size > 2000 && mean < 3) cr_assert_lt(packed.size, text.size / 2);
    }
  }
  ktm_compressor_free(&compressor);
  ktm_buffer_free(&packed);
}
