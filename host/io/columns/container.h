/* The structures that make chunks on disk an HDF5 file, as in the "HDF5 File Format Specification",
 * version 2.0, and in their oldest forms. The library cannot index chunks that are in a file
 * already, and a kill ruins a file that it has open. It would take a second copy of every byte. */
#ifndef KTM_HOST_IO_COLUMNS_CONTAINER_H
#define KTM_HOST_IO_COLUMNS_CONTAINER_H

#include "host/base/buffer.h"

#include <stdint.h>

enum { KTM_H5_SUPERBLOCK_BYTES = 96 };

/* Bytes that will stand in the file from `start` on. */
typedef struct {
  ktm_buffer bytes;
  uint64_t start;
} ktm_h5_piece;

typedef struct {
  enum { KTM_H5_INTEGER, KTM_H5_REAL, KTM_H5_TEXT } kind;
  size_t size; /* of an element */
  int rank;
  uint64_t shape[2];
  const char *unit; /* may be NULL */
} ktm_h5_array;

typedef struct {
  uint64_t address, size;
} ktm_h5_extent;

/* Chunks of whole rows, each shuffled and then a zlib stream. */
typedef struct {
  const ktm_h5_extent *extents;
  size_t count, rows;
} ktm_h5_chunks;

typedef struct {
  const char *name;
  uint64_t address;
} ktm_h5_link;

/* Each adds an object, and returns its address. */
uint64_t ktm_h5_put_array(ktm_h5_piece *piece, const ktm_h5_array *array, const void *values);
uint64_t ktm_h5_put_chunked(ktm_h5_piece *piece, const ktm_h5_array *array,
                            const ktm_h5_chunks *chunks);
uint64_t ktm_h5_put_group(ktm_h5_piece *piece, const ktm_h5_link *links, size_t count);

/* For a root of 0 it is blank but for the signature, and no HDF5 program opens the file. */
void ktm_h5_put_superblock(uint64_t root, uint64_t file_bytes, ktm_buffer *out);

#endif
