/* From a YODA file back to the sums of the standard histograms. */
#include "host/analysis/yoda.h"
#include "host/analysis/yoda_file.h"
#include "host/analysis/yoda_layout.h"
#include "host/analysis/yoda_words.h"
#include "host/base/error.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  const char *path;
  ktm_yoda_file *file;
  const ktm_yoda_object **sorted; /* by path */
  size_t count;
  /* Lists. A suffix is what follows a path for one weight: nothing, or "[label]". */
  ktm_buffer suffixes, names;
  ktm_buffer card, wanted;
  double format; /* 0 if another program has dropped the comments */
  const char *manifest;
  ktm_version_number version;
  ktm_yoda_origin *origin;
  ktm_histograms *set;
  ktm_error *error;
} reader;

#define refuse(r, format, ...)                                                                     \
  ktm_fail((r)->error, KTM_BAD_INPUT, "%s: " format, (r)->path, __VA_ARGS__)

static int hex_digit(char c) {
  static const char digits[] = "0123456789ABCDEF";
  const char *found = c ? strchr(digits, c) : NULL;
  return found ? (int)(found - digits) : -1;
}

static void add_unescaped(ktm_buffer *out, const char *text) {
  for (; *text; text++) {
    int high = *text == '%' ? hex_digit(text[1]) : -1, low = high < 0 ? -1 : hex_digit(text[2]);
    bool escaped = low >= 0 && high + low > 0;
    unsigned char byte = (unsigned char)(escaped ? 16 * high + low : *text);
    ktm_buffer_append(out, &byte, 1);
    text += escaped ? 2 : 0;
  }
}

static const char *value_after(const char *comment, const char *opening) {
  const char *rest = ktm_text_after(comment, opening);
  return rest ? rest + (*rest == ' ') : NULL;
}

static ktm_status read_comments(reader *r) {
  for (const char *line = NULL, *text; ktm_next_text(&r->file->comments, &line);) {
    if ((text = value_after(line, KTM_YODA_OPENING))) {
      r->format = ktm_yoda_number_in(text);
      if (!(r->format >= 1 && r->format <= KTM_YODA_FORMAT))
        return refuse(r, "the histograms have format %.20s; this version reads up to %d", text,
                      KTM_YODA_FORMAT);
    } else if ((text = value_after(line, KTM_YODA_VERSION))) {
      r->version = ktm_version_from_text(text);
    } else if ((text = value_after(line, KTM_YODA_MADE_BY))) {
      ktm_provenance_add(&r->origin->provenance,
                         (ktm_segment){.version = ktm_version_from_text(text)});
    } else if ((text = value_after(line, KTM_YODA_CARD))) {
      if (r->format > 1) add_unescaped(&r->card, text);
      ktm_buffer_printf(&r->card, "%s\n", r->format > 1 ? "" : text);
    } else if ((text = value_after(line, KTM_YODA_WEIGHT))) {
      add_unescaped(&r->names, text);
      ktm_buffer_append(&r->names, "", 1);
    } else if ((text = value_after(line, KTM_YODA_MANIFEST))) {
      r->manifest = text;
    }
  }
  if (r->format && !r->manifest)
    return refuse(r, "it is cut off: the closing line, '%s', is missing", KTM_YODA_MANIFEST);
  return r->card.failed || r->names.failed ? ktm_out_of_memory(r->error) : KTM_OK;
}

static int compare_with_path(const void *path, const void *object) {
  return strcmp(path, ktm_yoda_path(*(const ktm_yoda_object *const *)object));
}

static int by_path(const void *a, const void *b) {
  return compare_with_path(ktm_yoda_path(*(const ktm_yoda_object *const *)a), b);
}

static ktm_status sort_objects(reader *r) {
  while (ktm_yoda_object_at(r->file, r->count))
    r->count++;
  r->sorted = (const ktm_yoda_object **)calloc(r->count + 1, sizeof(void *));
  if (!r->sorted) return ktm_out_of_memory(r->error);
  for (size_t i = 0; i < r->count; i++)
    r->sorted[i] = ktm_yoda_object_at(r->file, i);
  qsort((void *)r->sorted, r->count, sizeof(void *), by_path);
  for (size_t i = 1; i < r->count; i++)
    if (by_path((const void *)&r->sorted[i - 1], (const void *)&r->sorted[i]) == 0)
      return refuse(r, "%s is there twice", ktm_yoda_path(r->sorted[i]));
  return KTM_OK;
}

/* NULL unless the object is there with so many axes and bins. */
static const ktm_yoda_object *find(reader *r, const char *path, const char *suffix, int axes,
                                   size_t bins) {
  r->wanted.size = 0;
  ktm_buffer_printf(&r->wanted, "%s%s", path, suffix);
  if (r->wanted.failed) return NULL;
  const ktm_yoda_object *const *found = (const ktm_yoda_object *const *)bsearch(
      r->wanted.data, (const void *)r->sorted, r->count, sizeof(void *), compare_with_path);
  return found && (*found)->axis_count == axes && ktm_yoda_bin_count(*found) == bins ? *found
                                                                                     : NULL;
}

/* Each weight has an event counter. Without comments, its label has to serve as its name. */
static size_t list_weights(reader *r) {
  size_t count = 1;
  ktm_buffer_append(&r->suffixes, "", 1);
  if (!r->format) ktm_buffer_append(&r->names, "", 1);
  for (size_t i = 0; i < r->count; i++) {
    const char *path = ktm_yoda_path(ktm_yoda_object_at(r->file, i));
    const char *label = ktm_text_after(path, KTM_YODA_EVENTS "[");
    if (!label) continue;
    count++;
    ktm_buffer_printf(&r->suffixes, "[%s%c", label, '\0');
    if (!r->format) ktm_buffer_printf(&r->names, "%.*s%c", (int)strcspn(label, "]"), label, '\0');
  }
  return count;
}

static ktm_status book(reader *r, const ktm_yoda_object *counter) {
  const char *energy = ktm_yoda_annotation(counter, "Energy");
  const ktm_sample_info info = {.card = r->card.data,
                                .beam_energy = energy ? ktm_yoda_number_in(energy) / 2 : 0};
  if (!isfinite(info.beam_energy)) return refuse(r, "the energy '%.40s' is not a number", energy);
  const size_t count = list_weights(r);
  if (r->manifest && *r->manifest && count > KTM_MAX_WEIGHTS)
    return refuse(r, "a run has at most %d weights", KTM_MAX_WEIGHTS);
  /* This also bounds the memory by the size of the file. */
  size_t quantities = 0;
  while (ktm_quantity_at((int)quantities))
    quantities++;
  if (r->count < count * quantities)
    return refuse(r, "%s", "it lacks ktmerge's standard histograms");
  ktm_buffer names = {0};
  for (const char *name = NULL; ktm_next_text(&r->names, &name);)
    ktm_buffer_append(&names, (const void *)&name, sizeof name);
  ktm_status status = KTM_OK;
  if (names.failed || r->names.failed || r->suffixes.failed)
    status = ktm_out_of_memory(r->error);
  else if (names.size != count * sizeof(char *))
    status = refuse(r, "the header does not name its %zu weights", count);
  else
    status = ktm_histograms_alloc_named(&info, (const char *const *)names.data, count, NULL, 0,
                                        &r->set, r->error);
  ktm_buffer_free(&names);
  return status;
}

static void add_to_row(ktm_histograms *set, size_t row, int weight, ktm_yoda_bin bin, double scale,
                       double sign) {
  double *sums = set->sums + row * set->row_size;
  if (weight == 0) sums[0] += sign * bin.column[KTM_YODA_ENTRIES];
  for (int m = 0; m < KTM_MOMENTS; m++)
    sums[1 + KTM_MOMENTS * weight + m] +=
        sign * bin.column[KTM_YODA_SUM_W + m] / scale / (m == KTM_SUM_W2 ? scale : 1);
}

/* YODA rewrites numbers with seven digits. */
static bool same_edge(double a, double b) {
  return fabs(a - b) <= 1e-6 * fabs(b);
}

static ktm_status read_histogram(reader *r, const ktm_histogram *histogram, int weight,
                                 const char *suffix) {
  const bool rate = histogram->quantity->kind == KTM_JET_RATE;
  const int bins = ktm_histogram_bins(histogram);
  const ktm_yoda_object *object = find(r, histogram->path, suffix, 1, (size_t)bins + 2);
  if (!object)
    return refuse(r, "%s%s is missing, or has other bins than the standard", histogram->path,
                  suffix);
  for (int i = rate; i < bins + 2 - rate; i++) {
    const ktm_yoda_place place = ktm_yoda_places(object)[i];
    ktm_bin b = {0};
    if (i >= 1 && i <= bins) b = ktm_histogram_bin(r->set, histogram, i - 1, weight);
    if (b.low < b.high && !(same_edge(place.low, b.low) && same_edge(place.high, b.high)))
      return refuse(r, "bin %d of %s has other edges than the standard", i, histogram->path);
    const double scale = ktm_yoda_scale(r->set, histogram, weight, b.high - b.low);
    const size_t row = histogram->first_row + (size_t)i;
    add_to_row(r->set, row, weight, ktm_yoda_bins(object)[i], scale, 1);
    if (rate) add_to_row(r->set, row - 1, weight, ktm_yoda_bins(object)[i], scale, -1);
  }
  return KTM_OK;
}

static bool has_charged(reader *r) {
  for (const ktm_histogram *h = r->set->booked; h < r->set->booked + r->set->count; h++)
    if (h->charged && find(r, h->path, "", 1, (size_t)ktm_histogram_bins(h) + 2)) return true;
  return false;
}

static ktm_status read_cross_section(reader *r, int weight, const char *suffix) {
  const ktm_yoda_object *stated = find(r, KTM_YODA_XSEC, suffix, 0, 1);
  if (!stated) stated = find(r, KTM_YODA_CROSS_SECTION, suffix, 0, 1);
  if (!stated) return KTM_OK;
  const double *sigma = ktm_yoda_bins(stated)->column;
  r->set->stated[weight] = (ktm_cross_section){sigma[KTM_YODA_VALUE], sigma[KTM_YODA_ERROR_UP]};
  if (isfinite(sigma[KTM_YODA_VALUE] + sigma[KTM_YODA_ERROR_UP])) return KTM_OK;
  return refuse(r, "%s is not a finite number", ktm_yoda_path(stated));
}

static ktm_status read_weight(reader *r, int weight, const char *suffix, bool charged) {
  const ktm_yoda_object *counter = find(r, KTM_YODA_EVENTS, suffix, 0, 1);
  if (!counter) return refuse(r, "%s%s is not a counter", KTM_YODA_EVENTS, suffix);
  const char *level = ktm_yoda_annotation(counter, "Level");
  ktm_yoda_bin all = ktm_yoda_bins(counter)[0];
  if (level ? strcmp(level, "hadrons") == 0 : charged)
    all.column[KTM_YODA_SUM_WX] = all.column[KTM_YODA_SUM_WX2] = all.column[KTM_YODA_SUM_W];
  add_to_row(r->set, 0, weight, all, 1, 1);
  for (const ktm_histogram *h = r->set->booked; h < r->set->booked + r->set->count; h++)
    if (charged || !h->charged) KTM_TRY(read_histogram(r, h, weight, suffix));
  return read_cross_section(r, weight, suffix);
}

static ktm_status keep_origin(reader *r) {
  /* Release 0.1.0 wrote format 1. */
  if (r->version == KTM_FIRST_VERSION && r->format > 1) r->version = KTM_FIRST_VERSION_DEV;
  ktm_provenance *provenance = &r->origin->provenance;
  if (ktm_segment_count(provenance) == 0)
    ktm_provenance_add(provenance, (ktm_segment){.version = r->version});
  r->origin->manifest = strdup(r->manifest ? r->manifest : "");
  return r->origin->manifest && !provenance->segments.failed ? KTM_OK : ktm_out_of_memory(r->error);
}

static ktm_status read_file(reader *r) {
  KTM_TRY(read_comments(r));
  KTM_TRY(sort_objects(r));
  const ktm_yoda_object *counter = find(r, KTM_YODA_EVENTS, "", 0, 1);
  if (!counter) return refuse(r, "it has no counter %s, so it is not ktmerge's", KTM_YODA_EVENTS);
  KTM_TRY(book(r, counter));
  const bool charged = has_charged(r);
  int weight = 0;
  for (const char *suffix = NULL; ktm_next_text(&r->suffixes, &suffix);)
    KTM_TRY(read_weight(r, weight++, suffix, charged));
  for (size_t i = 0; i < r->set->sum_count; i++)
    if (!isfinite(r->set->sums[i])) return refuse(r, "%s", "the sums of weights are out of range");
  return keep_origin(r);
}

void ktm_yoda_origin_free(ktm_yoda_origin *origin) {
  free(origin->manifest);
  origin->manifest = NULL;
  ktm_provenance_free(&origin->provenance);
}

ktm_status ktm_yoda_read(const char *path, ktm_histograms **histograms, ktm_yoda_origin *origin,
                         ktm_error *error) {
  reader r = {.path = path, .origin = origin, .error = error};
  *histograms = NULL;
  *origin = (ktm_yoda_origin){0};
  KTM_TRY(ktm_yoda_file_read(path, &r.file, error));
  ktm_status status = read_file(&r);
  if (status == KTM_OK) {
    *histograms = r.set;
  } else {
    ktm_histograms_free(r.set);
    ktm_yoda_origin_free(origin);
  }
  ktm_yoda_file_free(r.file);
  free((void *)r.sorted);
  ktm_buffer_free(&r.suffixes);
  ktm_buffer_free(&r.names);
  ktm_buffer_free(&r.card);
  ktm_buffer_free(&r.wanted);
  return status;
}
