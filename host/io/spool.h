/* The plain rows from which an HDF5 file is made once its run ends, read back as events. */
#ifndef KTM_HOST_IO_SPOOL_H
#define KTM_HOST_IO_SPOOL_H

#include "host/io/output.h"
#include "ktmerge/event.h"

#include <stdio.h>

/* The output that holds the rows of the file `path`. */
ktm_file_name ktm_spool_path(const char *path);

typedef struct {
  FILE *file;
  uint64_t size;   /* of the spool up to the end of `event` */
  ktm_event event; /* it has its weights, its final particles and the number of its hard partons */
  double weights[KTM_MAX_WEIGHTS];
  ktm_buffer particles;
} ktm_spool_reader;

/* An event begins at byte `start`. Close the reader whatever the status. */
ktm_status ktm_spool_open(const char *name, uint64_t start, int weight_count,
                          ktm_spool_reader *reader, ktm_error *error);
/* False at the end, and at an event that is not whole. */
bool ktm_spool_next(ktm_spool_reader *reader);
/* Fails if an event was lost for another reason. */
ktm_status ktm_spool_close(ktm_spool_reader *reader, const char *name, ktm_error *error);

#endif
