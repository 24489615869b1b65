/* Compression of independent blocks. Each becomes a gzip member or a zstd frame, with a checksum;
 * joined, they are one valid file (RFC 1952 section 2.2, RFC 8878 section 3). */
#ifndef KTM_HOST_IO_COMPRESS_H
#define KTM_HOST_IO_COMPRESS_H

#include "host/base/buffer.h"

typedef enum { KTM_PLAIN, KTM_GZIP, KTM_ZSTD } ktm_compression;

/* One thread's working memory. Zero-initialise it. */
typedef struct {
  /* A Huffman code alone, for text of hadrons. A search for repeats in it would take longer than
   * the rest of the run. */
  bool is_quick;
  void *gzip, *zstd;
} ktm_compressor;

/* Appends to `out`, whose `failed` tells of any failure. Equal blocks give equal bytes. */
void ktm_compress(ktm_compressor *compressor, ktm_compression compression, const ktm_buffer *block,
                  ktm_buffer *out);
/* The same in a wrapping whose size depends only on the block's, which is below 65536 bytes. */
void ktm_store(ktm_compression compression, const ktm_buffer *block, ktm_buffer *out);
void ktm_compressor_free(ktm_compressor *compressor);

#endif
