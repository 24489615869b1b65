/* The first member of every scheme's tables, which are one flat allocation. */
#ifndef KTM_KERNELS_WEIGHTS_TABLES_H
#define KTM_KERNELS_WEIGHTS_TABLES_H

#include <stddef.h>

/* Which kernel reads the tables: see scheme_weight. */
typedef enum { KTM_WEIGHT_CONSTANT, KTM_WEIGHT_NLL, KTM_WEIGHT_MATCHED } ktm_weight_form;

typedef struct {
  size_t bytes;
  int form; /* ktm_weight_form */
} ktm_weight_tables;

#endif
