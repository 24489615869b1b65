/* What decides the bits of a warm-up, besides the settings. */
#ifndef KTM_HOST_WARMUP_STORE_MAKER_H
#define KTM_HOST_WARMUP_STORE_MAKER_H

#include "host/backend/backend.h"

typedef struct {
  char text[256];
} ktm_maker;

/* Names the sources and the compiler, and so the layout of every struct; the libraries; the
 * instruction set and the back end; and how that rounds in a few jobs of the untrained model. */
ktm_status ktm_name_maker(ktm_backend *backend, const ktm_model *model, ktm_maker *maker,
                          ktm_error *error);

#endif
