/* Any program's YODA text file, of version 1 or 2, compressed or not. See docs/analysis.md. */
#ifndef KTMERGE_YODA_H
#define KTMERGE_YODA_H

#include "ktmerge/status.h"

#include <stddef.h>

typedef struct ktm_yoda_file ktm_yoda_file;
/* A counter, estimate, scatter, histogram or profile. It and its texts belong to its file. */
typedef struct ktm_yoda_object ktm_yoda_object;

KTM_API ktm_status ktm_yoda_file_read(const char *path, ktm_yoda_file **file, ktm_error *error);
KTM_API void ktm_yoda_file_free(ktm_yoda_file *file);

/* In the order of the file; NULL past the last. */
KTM_API const ktm_yoda_object *ktm_yoda_object_at(const ktm_yoda_file *file, size_t index);

KTM_API const char *ktm_yoda_path(const ktm_yoda_object *object);
/* NULL if there is none. */
KTM_API const char *ktm_yoda_annotation(const ktm_yoda_object *object, const char *key);

/* Every object is a list of bins along 0 to 3 axes; a scatter's last coordinate is its value.
 * Underflows and overflows have an infinite edge. Masked bins are left out, and so is the bin in
 * which a discrete axis collects all other values. */
KTM_API int ktm_yoda_axis_count(const ktm_yoda_object *object);
KTM_API size_t ktm_yoda_bin_count(const ktm_yoda_object *object);

typedef enum {
  KTM_YODA_VALUE,      /* a histogram's density, a profile's mean; NaN if there is none */
  KTM_YODA_ERROR_DOWN, /* the total, never negative */
  KTM_YODA_ERROR_UP,
  KTM_YODA_SUM_W, /* from here on, 0 for estimates and scatters. x is along the first axis */
  KTM_YODA_SUM_W2,
  KTM_YODA_SUM_WX,
  KTM_YODA_SUM_WX2,
  KTM_YODA_ENTRIES
} ktm_yoda_column;

/* These fill arrays of one number a bin. On a discrete axis low, x and high are all the label as a
 * number, or NaN. A column or an axis that does not exist gives NaN. */
KTM_API void ktm_yoda_get_column(const ktm_yoda_object *object, ktm_yoda_column column,
                                 double *values);
KTM_API void ktm_yoda_get_axis(const ktm_yoda_object *object, int axis, double *low, double *x,
                               double *high);
/* NULL unless the axis is discrete. */
KTM_API const char *ktm_yoda_label(const ktm_yoda_object *object, int axis, size_t bin);

#endif
