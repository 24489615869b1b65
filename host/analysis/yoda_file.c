#include "host/analysis/yoda_file.h"

#include <math.h>
#include <stdlib.h>

static size_t object_count(const ktm_yoda_file *file) {
  return file->objects.size / sizeof(ktm_yoda_object);
}

void ktm_yoda_file_free(ktm_yoda_file *file) {
  if (!file) return;
  for (size_t i = 0; i < object_count(file); i++) {
    ktm_yoda_object *object = (ktm_yoda_object *)file->objects.data + i;
    ktm_buffer_free(&object->texts);
    ktm_buffer_free(&object->labels);
    ktm_buffer_free(&object->bins);
    ktm_buffer_free(&object->places);
  }
  ktm_buffer_free(&file->objects);
  ktm_buffer_free(&file->comments);
  free(file);
}

const ktm_yoda_object *ktm_yoda_object_at(const ktm_yoda_file *file, size_t index) {
  return index < object_count(file) ? (const ktm_yoda_object *)file->objects.data + index : NULL;
}

const char *ktm_yoda_path(const ktm_yoda_object *object) {
  /* The opening line cannot hold a path with spaces. */
  const char *stated = ktm_yoda_annotation(object, "Path");
  return stated && *stated ? stated : object->texts.data;
}

const char *ktm_yoda_annotation(const ktm_yoda_object *object, const char *key) {
  for (const char *text = object->texts.data; ktm_next_text(&object->texts, &text);) {
    bool found = strcmp(text, key) == 0;
    if (ktm_next_text(&object->texts, &text) && found) return text;
  }
  return NULL;
}

int ktm_yoda_axis_count(const ktm_yoda_object *object) {
  return object->axis_count;
}

size_t ktm_yoda_bin_count(const ktm_yoda_object *object) {
  return object->bins.size / sizeof(ktm_yoda_bin);
}

void ktm_yoda_get_column(const ktm_yoda_object *object, ktm_yoda_column column, double *values) {
  for (size_t i = 0; i < ktm_yoda_bin_count(object); i++)
    values[i] = (unsigned)column < KTM_YODA_COLUMNS ? ktm_yoda_bins(object)[i].column[column] : NAN;
}

static ktm_yoda_place place_of(const ktm_yoda_object *object, int axis, size_t bin) {
  if (axis < 0 || axis >= object->axis_count || bin >= ktm_yoda_bin_count(object))
    return (ktm_yoda_place){NAN, NAN, NAN, 0};
  return ktm_yoda_places(object)[bin * (size_t)object->axis_count + (size_t)axis];
}

void ktm_yoda_get_axis(const ktm_yoda_object *object, int axis, double *low, double *x,
                       double *high) {
  for (size_t i = 0; i < ktm_yoda_bin_count(object); i++) {
    ktm_yoda_place place = place_of(object, axis, i);
    low[i] = place.low;
    x[i] = place.x;
    high[i] = place.high;
  }
}

const char *ktm_yoda_label(const ktm_yoda_object *object, int axis, size_t bin) {
  size_t label = place_of(object, axis, bin).label;
  return label ? object->labels.data + label - 1 : NULL;
}
