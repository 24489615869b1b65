#include "host/io/compress.h"

#include <criterion/criterion.h>
#include <string.h>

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
