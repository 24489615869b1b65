/* The end of a file of columns: the run's information, and all that HDF5 needs to find the rest. */
#ifndef KTM_HOST_IO_COLUMNS_TRAILER_H
#define KTM_HOST_IO_COLUMNS_TRAILER_H

#include "host/io/columns/row_groups.h"
#include "host/io/output.h"

typedef struct {
  const ktm_column_layout *layout;
  const ktm_group_index *index;
  const ktm_sample *sample;
  const ktm_name_list *tools, *attributes; /* as in ktm_run_info */
  const ktm_summary *summary;
  const char *manifest; /* may be NULL */
} ktm_column_trailer;

/* It fills in the superblock too, which is the output's amendable piece. */
ktm_status ktm_write_column_trailer(const ktm_column_trailer *trailer, ktm_output *output,
                                    ktm_error *error);

#endif
