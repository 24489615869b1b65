/* A YODA file in memory. */
#ifndef KTM_HOST_ANALYSIS_YODA_FILE_H
#define KTM_HOST_ANALYSIS_YODA_FILE_H

#include "host/base/buffer.h"
#include "ktmerge/yoda.h"

#include <string.h>

enum { KTM_YODA_COLUMNS = KTM_YODA_ENTRIES + 1, KTM_YODA_MAX_AXES = 3 };

typedef struct {
  double column[KTM_YODA_COLUMNS];
} ktm_yoda_bin;

/* Of one bin along one axis. */
typedef struct {
  double low, x, high;
  size_t label; /* where it starts in the object's labels, plus one; 0 for none */
} ktm_yoda_place;

/* A list of texts is a buffer with a NUL after each. */
struct ktm_yoda_object {
  ktm_buffer texts; /* a list: the path, then the key and the value of each annotation */
  ktm_buffer labels;
  ktm_buffer bins;   /* ktm_yoda_bin */
  ktm_buffer places; /* ktm_yoda_place, axis_count for each bin */
  int axis_count;
};

struct ktm_yoda_file {
  ktm_buffer objects;  /* ktm_yoda_object */
  ktm_buffer comments; /* a list of those between the objects */
};

/* Steps through a list, from NULL. False past its end. */
static inline bool ktm_next_text(const ktm_buffer *list, const char **text) {
  *text = *text ? *text + strlen(*text) + 1 : list->data;
  return *text && *text < list->data + list->size;
}

static inline ktm_yoda_bin *ktm_yoda_bins(const ktm_yoda_object *object) {
  return (ktm_yoda_bin *)object->bins.data;
}

static inline ktm_yoda_place *ktm_yoda_places(const ktm_yoda_object *object) {
  return (ktm_yoda_place *)object->places.data;
}

#endif
