/* What a set of finished files holds, and whether they fit together. */
#ifndef KTM_HOST_OUTPUT_SAMPLE_FILES_H
#define KTM_HOST_OUTPUT_SAMPLE_FILES_H

#include "host/analysis/yoda.h"
#include "host/event/manifest.h"
#include "ktmerge/run.h"

#include <stdbool.h>

typedef struct {
  char *path;
  char *card; /* of the whole run */
  ktm_manifest manifest;
  ktm_provenance provenance;
  bool is_mixed; /* it is of a sample that several versions share, and stores its provenance */
  ktm_version_number oldest, newest;
} ktm_sample_file;

/* Zero-initialise it. */
typedef struct {
  ktm_sample_file *item;
  size_t count;
  char weight_names[KTM_MAX_WEIGHTS][KTM_NAME_BYTES];

  /* Set by ktm_sample_files_join. */
  const ktm_sample_file
      *reference; /* the first of the oldest version, whose header the sample has */
  ktm_provenance provenance;
  bool is_mixed;
} ktm_sample_files;

bool ktm_is_histogram_name(const char *path);

/* Reads an event file or a YODA file. It must be of the same run as those of its version before it.
 * For several versions see mixed_sample.h. */
ktm_status ktm_sample_files_add(ktm_sample_files *set, const char *path, const ktm_monitor *monitor,
                                ktm_error *error);
/* The same for a YODA file that has been read. */
ktm_status ktm_sample_files_add_histograms(ktm_sample_files *set, const char *path,
                                           const ktm_histograms *histograms,
                                           const ktm_yoda_origin *origin, ktm_error *error);

/* Puts the files in order. They must hold each event of `shard` once. There is at least one file.
 * If versions disagree on how many events a luminosity is, the events are numbered anew. */
ktm_status ktm_sample_files_join(ktm_sample_files *set, ktm_shard shard, ktm_error *error);
/* Of files that have been joined. */
void ktm_sample_files_sum(const ktm_sample_files *set, ktm_shard shard, ktm_manifest *sum);

void ktm_sample_files_free(ktm_sample_files *set);

#endif
