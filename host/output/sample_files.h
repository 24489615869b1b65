/* What a set of finished files holds, and whether they fit together. */
#ifndef KTM_HOST_OUTPUT_SAMPLE_FILES_H
#define KTM_HOST_OUTPUT_SAMPLE_FILES_H

#include "host/event/manifest.h"
#include "ktmerge/run.h"

#include <stdbool.h>

typedef struct {
  char *path;
  ktm_manifest manifest;
} ktm_sample_file;

/* Zero-initialise it. */
typedef struct {
  ktm_sample_file *item;
  size_t count;
  ktm_buffer card; /* of the whole run */
  char weight_names[KTM_MAX_WEIGHTS][KTM_NAME_BYTES];
} ktm_sample_files;

bool ktm_is_histogram_name(const char *path);

/* Reads an event file or a YODA file. It must be of the same run as those before it. */
ktm_status ktm_sample_files_add(ktm_sample_files *set, const char *path, const ktm_monitor *monitor,
                                ktm_error *error);

/* Puts the files in order and adds them up. They must hold each event of `shard` once. There is at
 * least one file. */
ktm_status ktm_sample_files_join(ktm_sample_files *set, ktm_shard shard, ktm_manifest *sum,
                                 ktm_error *error);

void ktm_sample_files_free(ktm_sample_files *set);

#endif
