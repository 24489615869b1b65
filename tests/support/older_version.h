/* Files of this version, relabelled as another's. Their events stay those of this one. */
#ifndef KTM_TESTS_SUPPORT_OLDER_VERSION_H
#define KTM_TESTS_SUPPORT_OLDER_VERSION_H

#include <stdint.h>

/* "0.1.0+dev" is written as that program did. The unit of the weights is not in a checkpoint. */
void relabel_checkpoint(const char *path, const char *version);
/* For a finished .lhe or .yoda file. `batch_events` of 0 keeps the size of its batches. */
void relabel_file(const char *path, const char *version, uint64_t batch_events);

#endif
