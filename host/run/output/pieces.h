/* What a set of finished files holds, and whether they fit together. */
#ifndef KTM_HOST_RUN_OUTPUT_PIECES_H
#define KTM_HOST_RUN_OUTPUT_PIECES_H

#include "host/run/output/ledger.h"
#include "ktmerge/run.h"

#include <stdbool.h>

typedef struct {
  char *path;
  ktm_ledger ledger;
} ktm_piece;

/* Zero-initialise it. */
typedef struct {
  ktm_piece *item;
  size_t count;
  ktm_buffer card; /* of the whole run */
  char weight_names[KTM_MAX_WEIGHTS][KTM_NAME_BYTES];
} ktm_pieces;

bool ktm_is_histogram_name(const char *path);

/* Reads an event file or a YODA file. It must be of the same run as those before it. */
ktm_status ktm_pieces_add(ktm_pieces *set, const char *path, const ktm_monitor *monitor,
                          ktm_error *error);

/* Puts the pieces in order and adds them up. They must hold each event of `shard` once. There is at
 * least one piece. */
ktm_status ktm_pieces_join(ktm_pieces *set, ktm_shard shard, ktm_ledger *sum, ktm_error *error);

void ktm_pieces_free(ktm_pieces *set);

#endif
