#include "host/analysis/yoda_table.h"

#include "host/analysis/yoda_bin.h"
#include "host/analysis/yoda_words.h"
#include "host/base/error.h"
#include "host/io/decimal.h"

#include <math.h>
#include <stdlib.h>

#define refuse(t, ...) ktm_lines_fail((t)->lines, error, __VA_ARGS__)

/* "2D", or "<S,D>" with a letter for each axis: D is continuous. Negative if it is neither. */
static int read_axes(ktm_yoda_table *t, const char *text) {
  if (*text >= '0' && *text <= '9') return text[1] == 'D' ? *text - '0' : -1;
  int count = 0;
  for (; count < KTM_YODA_MAX_AXES && *text == (count ? ',' : '<') && text[1]; text += 2)
    t->is_discrete[count++] = text[1] != 'D' && text[1] != 'F';
  return *text == '>' && count ? count : -1;
}

ktm_status ktm_yoda_table_begin(ktm_yoda_table *t, const char *type, ktm_error *error) {
  static const char *const names[] = {"HISTO", "PROFILE", "ESTIMATE", "SCATTER"};
  const char *binned = ktm_text_after(type, "BINNED");
  int axes = ktm_text_after(type, "COUNTER") ? 0 : -1;
  for (int kind = 0; kind <= KTM_YODA_SCATTER; kind++) {
    const char *rest = ktm_text_after(binned ? binned : type, names[kind]);
    if (!rest) continue;
    t->kind = (ktm_yoda_kind)kind;
    axes = read_axes(t, rest) - (kind == KTM_YODA_SCATTER);
  }
  if (axes < 0 || axes > KTM_YODA_MAX_AXES)
    return refuse(t, "objects of the type YODA_%.40s cannot be read", type);
  t->object->axis_count = axes;
  t->total_source = SIZE_MAX;
  return KTM_OK;
}

static ktm_status read_items(ktm_yoda_table *t, const char *line, ktm_error *error) {
  const char *colon = strchr(line, ':');
  t->items.size = 0;
  if (t->rows) return refuse(t, "this list must come before the rows");
  if (!colon || !ktm_yoda_add_items(&t->items, colon + 1))
    return refuse(t, "expected a list in brackets");
  return t->items.failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_yoda_place between(double low, double high) {
  return (ktm_yoda_place){low, 0.5 * (low + high), high, 0};
}

static void add_place(ktm_buffer *places, ktm_yoda_place place) {
  ktm_buffer_append(places, &place, sizeof place);
}

static void add_labels(ktm_yoda_table *t, ktm_buffer *places) {
  add_place(places, between(NAN, NAN));
  for (const char *item = NULL; ktm_next_text(&t->items, &item);) {
    double x = ktm_yoda_number_in(item);
    add_place(places, (ktm_yoda_place){x, x, x, t->object->labels.size + 1});
    ktm_buffer_append(&t->object->labels, item, strlen(item) + 1);
  }
}

static ktm_status add_edges(ktm_yoda_table *t, ktm_buffer *places, ktm_error *error) {
  double low = -INFINITY;
  for (const char *item = NULL; ktm_next_text(&t->items, &item);) {
    double edge = ktm_yoda_number_in(item);
    if (isinf(edge)) continue;
    if (!(edge >= low)) return refuse(t, "the edges must be rising numbers, unlike '%.40s'", item);
    add_place(places, between(low, edge));
    low = edge;
  }
  add_place(places, between(low, INFINITY));
  return KTM_OK;
}

static ktm_status read_axis(ktm_yoda_table *t, const char *line, ktm_error *error) {
  KTM_TRY(read_items(t, line, error));
  if (t->listed_axes == t->object->axis_count || t->kind == KTM_YODA_SCATTER)
    return refuse(t, "the object has no such axis");
  ktm_buffer *places = &t->places[t->listed_axes];
  if (t->is_discrete[t->listed_axes++])
    add_labels(t, places);
  else
    KTM_TRY(add_edges(t, places, error));
  return places->failed ? ktm_out_of_memory(error) : KTM_OK;
}

static int by_size(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static ktm_status read_masked(ktm_yoda_table *t, const char *line, ktm_error *error) {
  KTM_TRY(read_items(t, line, error));
  for (const char *item = NULL; ktm_next_text(&t->items, &item);) {
    double row = ktm_yoda_number_in(item);
    if (isnan(row)) return refuse(t, "'%.40s' is not the number of a bin", item);
    ktm_buffer_append(&t->masked, &row, sizeof row);
  }
  if (t->masked.size)
    qsort(t->masked.data, t->masked.size / sizeof(double), sizeof(double), by_size);
  return t->masked.failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status read_sources(ktm_yoda_table *t, const char *line, ktm_error *error) {
  KTM_TRY(read_items(t, line, error));
  for (const char *item = NULL; ktm_next_text(&t->items, &item);) {
    if (!*item) t->total_source = t->sources;
    t->sources++;
  }
  return KTM_OK;
}

static ktm_status read_numbers(ktm_yoda_table *t, const char *text, ktm_error *error) {
  t->numbers.size = 0;
  for (double number; *(text = ktm_skip_blanks(text));) {
    if (!ktm_yoda_take_number(&text, &number))
      return refuse(t, "'%.*s' is not a number", (int)fmin(40, (double)strcspn(text, " \t")), text);
    ktm_buffer_append(&t->numbers, &number, sizeof number);
  }
  return t->numbers.failed ? ktm_out_of_memory(error) : KTM_OK;
}

/* The row's first `skipped` numbers are edges. */
static ktm_status content_of(const ktm_yoda_table *t, size_t skipped, double volume,
                             ktm_yoda_bin *bin, ktm_error *error) {
  const size_t found = t->numbers.size / sizeof(double);
  const size_t coordinates = (size_t)t->object->axis_count + (t->kind == KTM_YODA_PROFILE);
  size_t least = 3 + 2 * coordinates, most = least + coordinates * (coordinates - 1) / 2;
  if (t->kind == KTM_YODA_ESTIMATE) least = most = 1 + 2 * t->sources;
  /* A scatter of YODA 1.7 has further columns of errors. */
  if (t->kind == KTM_YODA_SCATTER) least = 3, most = found;
  if (found < skipped + least || found > skipped + most)
    return refuse(t, "expected %zu numbers, not %zu", skipped + least, found);
  const double *row = (const double *)t->numbers.data + skipped;
  if (t->kind == KTM_YODA_HISTOGRAM)
    *bin = ktm_yoda_histogram_bin(row, found - skipped, volume);
  else if (t->kind == KTM_YODA_PROFILE)
    *bin = ktm_yoda_profile_bin(row, found - skipped, t->object->axis_count);
  else if (t->kind == KTM_YODA_ESTIMATE)
    *bin = ktm_yoda_estimate_bin(row, t->sources, t->total_source);
  else
    *bin = (ktm_yoda_bin){{row[0], fabs(row[1]), fabs(row[2])}};
  return KTM_OK;
}

static size_t place_count(const ktm_yoda_table *t, int axis) {
  return t->places[axis].size / sizeof(ktm_yoda_place);
}

/* The first axis runs fastest. False for a bin that is left out. */
static bool find_listed_places(const ktm_yoda_table *t, ktm_yoda_place *places) {
  const double row = (double)t->rows;
  bool kept = !t->masked.size ||
              !bsearch(&row, t->masked.data, t->masked.size / sizeof row, sizeof row, by_size);
  size_t rest = t->rows;
  for (int axis = 0; axis < t->listed_axes; rest /= place_count(t, axis++)) {
    places[axis] = ((const ktm_yoda_place *)t->places[axis].data)[rest % place_count(t, axis)];
    kept &= !t->is_discrete[axis] || places[axis].label;
  }
  return kept;
}

/* Gives how many of the row's numbers they take. */
static size_t find_own_places(const ktm_yoda_table *t, ktm_yoda_place *places) {
  const size_t each = t->kind == KTM_YODA_SCATTER ? 3 : 2, axes = (size_t)t->object->axis_count;
  for (size_t axis = 0; axis < axes && each * axes <= t->numbers.size / sizeof(double); axis++) {
    const double *x = (const double *)t->numbers.data + each * axis;
    places[axis] = each == 2 ? between(x[0], x[1])
                             : (ktm_yoda_place){x[0] - fabs(x[1]), x[0], x[0] + fabs(x[2]), 0};
  }
  return each * axes;
}

static ktm_status read_row(ktm_yoda_table *t, const char *line, ktm_error *error) {
  const int axes = t->object->axis_count;
  if (t->listed_axes < axes && (t->listed_axes || t->kind == KTM_YODA_ESTIMATE))
    return refuse(t, "expected the edges of axis %d", t->listed_axes + 1);
  KTM_TRY(read_numbers(t, line, error));
  ktm_yoda_place places[KTM_YODA_MAX_AXES] = {0};
  const bool kept = find_listed_places(t, places);
  const size_t skipped = t->listed_axes ? 0 : find_own_places(t, places);
  double volume = 1;
  for (int axis = 0; axis < axes; axis++)
    volume *= places[axis].label ? 1 : places[axis].high - places[axis].low;
  ktm_yoda_bin bin;
  KTM_TRY(content_of(t, skipped, volume, &bin, error));
  t->rows++;
  if (!kept) return KTM_OK;
  ktm_buffer_append(&t->object->bins, &bin, sizeof bin);
  ktm_buffer_append(&t->object->places, places, (size_t)axes * sizeof *places);
  return KTM_OK;
}

static bool take_twice(const char **cursor, const char *word) {
  if (!ktm_take_word(cursor, word)) return false;
  ktm_take_word(cursor, word);
  return true;
}

ktm_status ktm_yoda_table_add(ktm_yoda_table *t, const char *line, ktm_error *error) {
  if (ktm_text_after(line, "Edges(A")) return read_axis(t, line, error);
  if (ktm_text_after(line, "MaskedBins:")) return read_masked(t, line, error);
  if (ktm_text_after(line, "ErrorLabels:")) return read_sources(t, line, error);
  if (take_twice(&line, "Total")) return KTM_OK;
  for (int side = 0; side < 2 && t->object->axis_count == 1 && !t->listed_axes; side++) {
    if (!take_twice(&line, side ? "Overflow" : "Underflow")) continue;
    t->has_outside[side] = true;
    KTM_TRY(read_numbers(t, line, error));
    return content_of(t, 0, INFINITY, &t->outside[side], error);
  }
  return read_row(t, line, error);
}

static void insert(ktm_buffer *buffer, bool at_end, const void *data, size_t bytes) {
  ktm_buffer_append(buffer, data, bytes);
  if (at_end || buffer->failed) return;
  memmove(buffer->data + bytes, buffer->data, buffer->size - bytes);
  memcpy(buffer->data, data, bytes);
}

ktm_status ktm_yoda_table_end(ktm_yoda_table *t, ktm_error *error) {
  ktm_yoda_object *object = t->object;
  double expected = 1;
  for (int axis = 0; axis < t->listed_axes; axis++)
    expected *= (double)place_count(t, axis);
  bool is_counted = t->kind != KTM_YODA_SCATTER && (t->listed_axes || object->axis_count == 0);
  if (is_counted && (double)t->rows != expected)
    return refuse(t, "%s has %zu rows, but %.0f bins", ktm_yoda_path(object), t->rows, expected);
  for (int side = 0; side < 2; side++) {
    const size_t count = object->places.size / sizeof(ktm_yoda_place);
    if (!t->has_outside[side] || count == 0) continue;
    const ktm_yoda_place *places = ktm_yoda_places(object);
    ktm_yoda_place place =
        side ? between(places[count - 1].high, INFINITY) : between(-INFINITY, places[0].low);
    insert(&object->bins, side, &t->outside[side], sizeof(ktm_yoda_bin));
    insert(&object->places, side, &place, sizeof place);
  }
  bool failed = object->bins.failed || object->places.failed || object->labels.failed;
  return failed ? ktm_out_of_memory(error) : KTM_OK;
}

void ktm_yoda_table_free(ktm_yoda_table *t) {
  for (int axis = 0; axis < KTM_YODA_MAX_AXES; axis++)
    ktm_buffer_free(&t->places[axis]);
  ktm_buffer_free(&t->masked);
  ktm_buffer_free(&t->items);
  ktm_buffer_free(&t->numbers);
}
