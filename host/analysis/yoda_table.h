/* The data of one YODA object, line by line. */
#ifndef KTM_HOST_ANALYSIS_YODA_TABLE_H
#define KTM_HOST_ANALYSIS_YODA_TABLE_H

#include "host/analysis/yoda_file.h"
#include "host/io/lines.h"

typedef enum {
  KTM_YODA_HISTOGRAM, /* a counter is one without axes */
  KTM_YODA_PROFILE,
  KTM_YODA_ESTIMATE,
  KTM_YODA_SCATTER
} ktm_yoda_kind;

/* Set `object` and `lines`, and zero the rest. */
typedef struct {
  ktm_yoda_object *object;
  const ktm_lines *lines; /* for messages */
  ktm_yoda_kind kind;
  bool is_discrete[KTM_YODA_MAX_AXES];
  /* YODA 2 lists the edges of each axis before the rows. YODA 1 has them in each row. */
  int listed_axes;
  ktm_buffer places[KTM_YODA_MAX_AXES]; /* ktm_yoda_place */
  ktm_buffer masked;                    /* the numbers of rows, as rising doubles */
  size_t sources, total_source;         /* of an estimate's errors */
  size_t rows;
  ktm_yoda_bin outside[2]; /* YODA 1's underflow and overflow */
  bool has_outside[2];
  ktm_buffer items, numbers; /* of the current line */
} ktm_yoda_table;

/* `type` is as HISTO1D_V2 or BINNEDESTIMATE<S,D>_V3. */
ktm_status ktm_yoda_table_begin(ktm_yoda_table *table, const char *type, ktm_error *error);
ktm_status ktm_yoda_table_add(ktm_yoda_table *table, const char *line, ktm_error *error);
ktm_status ktm_yoda_table_end(ktm_yoda_table *table, ktm_error *error);
void ktm_yoda_table_free(ktm_yoda_table *table);

#endif
