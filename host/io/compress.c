#include "host/io/compress.h"

#include "host/io/deflate.h"
#include "host/io/zstd_literals.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>

/* On text that is mostly random digits, higher levels cost twice the time and gain nothing. */
enum { LEVEL = 1 };

/* Each library's function returns the size of its result, or 0. */

#ifdef KTM_HAVE_ISAL
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

enum { SAMPLE_BYTES = 1 << 16 };

typedef struct {
  struct isal_zstream stream;
  struct isal_huff_histogram histogram;
  struct isal_hufftables codes;
} gzip_state;

/* ISA-L's bytes depend on what its state held before, and above level 0 on the state's address. So
 * this is level 0 on a clean state, with codes fitted to the start of the block. That is as small
 * and as fast as level 1. */
static size_t gzip(void **memory, const ktm_buffer *block, void *out, size_t room) {
  if (!*memory) *memory = malloc(sizeof(gzip_state));
  gzip_state *state = *memory;
  if (!state || room > UINT32_MAX) return 0;
  memset(state, 0, sizeof *state);
  isal_update_histogram((uint8_t *)block->data,
                        block->size < SAMPLE_BYTES ? (int)block->size : SAMPLE_BYTES,
                        &state->histogram);
  if (isal_create_hufftables(&state->codes, &state->histogram) != 0) return 0;
  struct isal_zstream *stream = &state->stream;
  isal_deflate_stateless_init(stream);
  stream->gzip_flag = IGZIP_GZIP;
  isal_deflate_set_hufftables(stream, &state->codes, IGZIP_HUFFTABLE_CUSTOM);
  stream->next_in = (uint8_t *)block->data;
  stream->avail_in = (uint32_t)block->size;
  stream->next_out = out;
  stream->avail_out = (uint32_t)room;
  return isal_deflate_stateless(stream) == COMP_OK ? stream->total_out : 0;
}

static void gzip_free(void *memory) {
  free(memory);
}

static uint32_t crc_of(const ktm_buffer *block) {
  return crc32_gzip_refl(0, (const uint8_t *)block->data, block->size);
}

#else
#include <libdeflate.h>

static size_t gzip(void **memory, const ktm_buffer *block, void *out, size_t room) {
  if (!*memory) *memory = libdeflate_alloc_compressor(LEVEL);
  return *memory ? libdeflate_gzip_compress(*memory, block->data, block->size, out, room) : 0;
}

static void gzip_free(void *memory) {
  libdeflate_free_compressor(memory);
}

static uint32_t crc_of(const ktm_buffer *block) {
  return libdeflate_crc32(0, block->data, block->size);
}

#endif

/* A fixed header without a name or a time (RFC 1952). */
static const uint8_t gzip_start[] = {0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff};

static size_t gzip_quickly(const ktm_buffer *block, uint8_t *out) {
  ktm_bit_stream stream = {.out = mempcpy(out, gzip_start, sizeof gzip_start)};
  ktm_deflate_bytes(&stream, (const uint8_t *)block->data, block->size);
  const uint32_t ending[] = {crc_of(block), (uint32_t)block->size};
  return (size_t)((uint8_t *)mempcpy(ktm_deflate_end(&stream), ending, sizeof ending) - out);
}

static size_t zstd(void **memory, const ktm_buffer *block, void *out, size_t room) {
  if (!*memory) *memory = ZSTD_createCCtx();
  if (!*memory) return 0;
  ZSTD_CCtx_setParameter(*memory, ZSTD_c_compressionLevel, LEVEL);
  ZSTD_CCtx_setParameter(*memory, ZSTD_c_checksumFlag, 1);
  size_t size = ZSTD_compress2(*memory, out, room, block->data, block->size);
  return ZSTD_isError(size) ? 0 : size;
}

void ktm_compress(ktm_compressor *compressor, ktm_compression compression, const ktm_buffer *block,
                  ktm_buffer *out) {
  out->failed |= block->failed;
  if (block->size == 0) return;
  if (compression == KTM_PLAIN) {
    ktm_buffer_append(out, block->data, block->size);
    return;
  }
  /* More than either format adds to data that do not shrink. */
  size_t room = block->size + block->size / 64 + 1024, size = 0;
  if (compressor->is_quick) room += ktm_deflate_room(block->size, 1) - block->size;
  void *end = ktm_buffer_reserve(out, room);
  if (!end) return;
  if (compressor->is_quick)
    size = compression == KTM_GZIP
               ? gzip_quickly(block, end)
               : ktm_zstd_literals((const uint8_t *)block->data, block->size, end);
  if (size == 0)
    size = compression == KTM_GZIP ? gzip(&compressor->gzip, block, end, room)
                                   : zstd(&compressor->zstd, block, end, room);
  out->size += size;
  out->failed = size == 0;
}

static void put_little_endian(ktm_buffer *out, uint64_t value, int bytes) {
  for (; bytes > 0; bytes--, value >>= 8)
    ktm_buffer_append(out, &(uint8_t){(uint8_t)value}, 1);
}

/* One stored block (RFC 1951 section 3.2.4), or one raw block (RFC 8878 section 3.1.1.2). */
void ktm_store(ktm_compression compression, const ktm_buffer *block, ktm_buffer *out) {
  static const uint8_t zstd_start[] = {0x28, 0xb5, 0x2f, 0xfd, 0xa0};
  const size_t size = block->size;
  out->failed |= block->failed;
  if (compression == KTM_GZIP) {
    ktm_buffer_append(out, gzip_start, sizeof gzip_start);
    put_little_endian(out, 1, 1);
    put_little_endian(out, size | ~size << 16, 4);
  } else if (compression == KTM_ZSTD) {
    ktm_buffer_append(out, zstd_start, sizeof zstd_start);
    put_little_endian(out, size, 4);
    put_little_endian(out, size << 3 | 1, 3);
  }
  ktm_buffer_append(out, block->data, size);
  if (compression != KTM_GZIP) return;
  put_little_endian(out, crc_of(block), 4);
  put_little_endian(out, size, 4);
}

void ktm_compressor_free(ktm_compressor *compressor) {
  gzip_free(compressor->gzip);
  ZSTD_freeCCtx(compressor->zstd);
  *compressor = (ktm_compressor){0};
}
