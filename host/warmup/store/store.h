/* The parts of a warm-up, kept in a file that many runs share. A part is a pure function of the
 * settings and of its name, so whoever needs it first makes it, while the others wait. */
#ifndef KTM_HOST_WARMUP_STORE_STORE_H
#define KTM_HOST_WARMUP_STORE_STORE_H

#include "host/settings/settings.h"
#include "host/warmup/store/file.h"
#include "host/warmup/store/turn.h"

/* Set the first two members, and zero the rest. */
typedef struct {
  const ktm_settings *settings; /* resolved; they name the file */
  const ktm_monitor *monitor;
  ktm_buffer card, content;
  ktm_warm_up_file file; /* as it was last read, without parts that are out of date */
  bool is_read_only;     /* for a reason that a note has given */
  bool has_told_of_age, has_told_of_waiting;
  ktm_turn turn;
} ktm_warm_up_store;

/* Gives the part's image, which is valid until the next call. If its data are NULL, it is the
 * caller's turn to make it. A file that is damaged, not ours or of other physics is bad input. */
ktm_status ktm_store_fetch_part(ktm_warm_up_store *store, const char *name, ktm_bytes *image,
                                ktm_error *error);
/* Ends that turn. If the file cannot be written, there is a note and the run goes on. */
ktm_status ktm_store_keep_part(ktm_warm_up_store *store, const char *name, ktm_bytes image,
                               ktm_error *error);

void ktm_warm_up_store_close(ktm_warm_up_store *store);

/* The names of parts that serve every seed start so. They are the last to give way to new ones. */
#define KTM_LEARNT_PART "learnt"

#endif
