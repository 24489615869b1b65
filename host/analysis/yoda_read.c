/* Reads back what yoda_write.c wrote, in its order. Anything else is refused with its line. */
#include "host/analysis/yoda.h"
#include "host/analysis/yoda_layout.h"
#include "host/base/error.h"
#include "host/io/decimal.h"
#include "host/io/lines.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_HEADER_BYTES = 1 << 20 };

typedef struct {
  ktm_lines *lines;
  const char *line; /* the current one, trimmed and never empty; NULL at the end */
  ktm_histograms *set;
  ktm_buffer card, names, path;
  ktm_error *error;
} reader;

#define refuse(r, ...) ktm_lines_fail((r)->lines, (r)->error, __VA_ARGS__)

static ktm_status advance(reader *r) {
  do {
    char *line;
    KTM_TRY(ktm_lines_next(r->lines, &line, r->error));
    for (size_t end = line ? strlen(line) : 0; end > 0 && strchr(" \t", line[end - 1]); end--)
      line[end - 1] = '\0';
    r->line = line ? ktm_skip_blanks(line) : NULL;
  } while (r->line && !*r->line);
  return KTM_OK;
}

/* What follows `opening` in the current line, or NULL. */
static const char *after(const reader *r, const char *opening) {
  size_t length = strlen(opening);
  return r->line && strncmp(r->line, opening, length) == 0 ? r->line + length : NULL;
}

static const char *text_after(const reader *r, const char *opening) {
  const char *rest = after(r, opening);
  return rest ? rest + (*rest == ' ') : NULL;
}

static ktm_status advance_to_data(reader *r) {
  do
    KTM_TRY(advance(r));
  while (after(r, "#") && !after(r, KTM_YODA_LEDGER));
  return r->line ? KTM_OK : refuse(r, "the file is cut off");
}

static int hex_digit(char c) {
  static const char digits[] = "0123456789ABCDEF";
  const char *found = c ? strchr(digits, c) : NULL;
  return found ? (int)(found - digits) : -1;
}

static void add_name(ktm_buffer *names, const char *text) {
  for (; *text; text++) {
    int high = *text == '%' ? hex_digit(text[1]) : -1, low = high < 0 ? -1 : hex_digit(text[2]);
    bool escaped = low >= 0 && high + low > 0;
    unsigned char byte = (unsigned char)(escaped ? 16 * high + low : *text);
    ktm_buffer_append(names, &byte, 1);
    text += escaped ? 2 : 0;
  }
  ktm_buffer_append(names, "", 1);
}

static ktm_status read_opening(reader *r, ktm_sample_info *info) {
  KTM_TRY(advance(r));
  const char *text = after(r, KTM_YODA_OPENING);
  int32_t format;
  if (!text || !ktm_take_integer(&text, &format))
    return refuse(r, "this is not a histogram file that ktmerge wrote");
  if (format != KTM_YODA_FORMAT)
    return refuse(r, "the histograms have format %d; this version reads %d", format,
                  KTM_YODA_FORMAT);
  while (after(r, "#")) {
    double energy;
    if ((text = after(r, KTM_YODA_ENERGY))) {
      if (!ktm_take_real(&text, &energy)) return refuse(r, "the energy is not a number");
      info->beam_energy = energy / 2;
    } else if ((text = text_after(r, KTM_YODA_CARD))) {
      ktm_buffer_printf(&r->card, "%s\n", text);
    } else if ((text = text_after(r, KTM_YODA_WEIGHT))) {
      add_name(&r->names, text);
      info->weight_count++;
    }
    if (r->card.size + r->names.size > MAX_HEADER_BYTES) return refuse(r, "the header is too long");
    KTM_TRY(advance(r));
  }
  if (info->weight_count < 1) return refuse(r, "the header names no weight");
  if (r->card.failed || r->names.failed) return ktm_out_of_memory(r->error);
  info->card = r->card.data;
  const char **names = (const char **)calloc((size_t)info->weight_count, sizeof *names);
  if (!names) return ktm_out_of_memory(r->error);
  text = r->names.data;
  for (int k = 0; k < info->weight_count; text += strlen(text) + 1)
    names[k++] = text;
  ktm_status status = ktm_histograms_alloc_named(info, names, (size_t)info->weight_count, NULL, 0,
                                                 &r->set, r->error);
  free((void *)names);
  return status;
}

static bool begins(reader *r, const char *tag, const char *path, int weight) {
  r->path.size = 0;
  ktm_buffer_printf(&r->path, "BEGIN %s ", tag);
  ktm_buffer_printf(&r->path, "%s%s", path, weight ? "[" : "");
  const char *rest = r->path.failed ? NULL : after(r, r->path.data);
  return rest && (weight || !*rest);
}

/* Moves to the object's first row. */
static ktm_status enter(reader *r, const char *tag, const char *path, int weight) {
  if (!begins(r, tag, path, weight))
    return r->path.failed ? ktm_out_of_memory(r->error) : refuse(r, "expected %s", r->path.data);
  while (!after(r, "---")) {
    KTM_TRY(advance_to_data(r));
    if (after(r, "END") || after(r, "BEGIN")) return refuse(r, "the object has no data");
  }
  return advance_to_data(r);
}

static ktm_status leave(reader *r) {
  return after(r, "END YODA_") ? advance_to_data(r) : refuse(r, "expected the end of the object");
}

/* `label` stands twice before the numbers, unless it is empty. */
static ktm_status read_row(reader *r, const char *label, double *values, int count) {
  for (int i = 0; i < 2 && *label; i++) {
    if (!after(r, label)) return refuse(r, "expected the row %s", label);
    r->line = ktm_skip_blanks(after(r, label));
  }
  int taken = 0;
  while (taken < count && ktm_take_real(&r->line, &values[taken]))
    taken++;
  if (taken < count || *ktm_skip_blanks(r->line)) return refuse(r, "expected %d numbers", count);
  return advance_to_data(r);
}

static ktm_status read_counter(reader *r, const char *path, int weight, double sums[3]) {
  KTM_TRY(enter(r, "YODA_COUNTER_V2", path, weight));
  KTM_TRY(read_row(r, "", sums, 3));
  return leave(r);
}

/* `written` is a row of the file: the moments, then the entries. */
static void add_to_row(ktm_histograms *set, size_t row, int weight, const double *written,
                       double scale, double sign) {
  double *sums = set->sums + row * set->row_size;
  if (weight == 0) sums[0] += sign * written[KTM_MOMENTS];
  for (int m = 0; m < KTM_MOMENTS; m++)
    sums[1 + KTM_MOMENTS * weight + m] += sign * written[m] / scale / (m == KTM_SUM_W2 ? scale : 1);
}

static bool same_edge(double a, double b) {
  return fabs(a - b) <= 1e-9 * fabs(b);
}

static ktm_status read_histogram(reader *r, const ktm_histogram *histogram, int weight) {
  bool rate = histogram->quantity->kind == KTM_JET_RATE;
  double row[2 + KTM_MOMENTS + 1], *sums = row + 2;
  KTM_TRY(enter(r, "YODA_HISTO1D_V2", histogram->path, weight));
  KTM_TRY(read_row(r, "Total", sums, KTM_MOMENTS + 1));
  for (int over = 0; over < 2; over++) {
    KTM_TRY(read_row(r, over ? "Overflow" : "Underflow", sums, KTM_MOMENTS + 1));
    if (!rate)
      add_to_row(r->set, histogram->first_row + (size_t)(over * histogram->x_count), weight, sums,
                 ktm_yoda_scale(r->set, histogram, weight, 1), 1);
  }
  for (int bin = 0; bin < ktm_histogram_bins(histogram); bin++) {
    KTM_TRY(read_row(r, "", row, 2 + KTM_MOMENTS + 1));
    ktm_bin b = ktm_histogram_bin(r->set, histogram, bin, weight);
    if (!same_edge(row[0], b.low) || !same_edge(row[1], b.high))
      return refuse(r, "bin %d of %s has other edges than the standard", bin + 1, histogram->path);
    double scale = ktm_yoda_scale(r->set, histogram, weight, b.high - b.low);
    size_t at = histogram->first_row + 1 + (size_t)bin;
    add_to_row(r->set, at, weight, sums, scale, 1);
    if (rate) add_to_row(r->set, at - 1, weight, sums, scale, -1);
  }
  return leave(r);
}

static ktm_status read_objects(reader *r) {
  ktm_histograms *set = r->set;
  double sums[3];
  for (int k = 0; k < set->weight_count; k++) {
    KTM_TRY(read_counter(r, KTM_YODA_EVENTS, k, sums));
    add_to_row(set, 0, k, (const double[]){sums[0], sums[1], 0, 0, sums[2]}, 1, 1);
  }
  for (int k = 0; k < set->weight_count && begins(r, "YODA_COUNTER_V2", KTM_YODA_CROSS_SECTION, k);)
    KTM_TRY(read_counter(r, KTM_YODA_CROSS_SECTION, k++, sums));
  for (size_t i = 0; i < set->count; i++) {
    bool first_charged = set->booked[i].charged && !set->booked[i - 1].charged;
    if (first_charged && after(r, KTM_YODA_LEDGER)) break;
    for (int k = 0; k < set->weight_count; k++)
      KTM_TRY(read_histogram(r, &set->booked[i], k));
  }
  for (size_t i = 0; i < set->sum_count; i++)
    if (!isfinite(set->sums[i])) return refuse(r, "the sums of weights are out of range");
  return KTM_OK;
}

static ktm_status read_file(reader *r, char **ledger) {
  ktm_sample_info info = {0};
  KTM_TRY(read_opening(r, &info));
  KTM_TRY(read_objects(r));
  const char *text = text_after(r, KTM_YODA_LEDGER);
  if (!text) return refuse(r, "expected the closing line, '" KTM_YODA_LEDGER "'");
  if (*text && r->set->weight_count > KTM_MAX_WEIGHTS)
    return refuse(r, "a run has at most %d weights", KTM_MAX_WEIGHTS);
  *ledger = strdup(text);
  if (!*ledger) return ktm_out_of_memory(r->error);
  KTM_TRY(advance(r));
  return r->line ? refuse(r, "there is text after the closing line") : KTM_OK;
}

ktm_status ktm_yoda_read(const char *path, ktm_histograms **histograms, char **ledger,
                         ktm_error *error) {
  reader r = {.error = error};
  *histograms = NULL;
  *ledger = NULL;
  KTM_TRY(ktm_lines_open(path, &r.lines, error));
  ktm_status status = read_file(&r, ledger);
  if (status == KTM_OK) {
    *histograms = r.set;
  } else {
    ktm_histograms_free(r.set);
    free(*ledger);
    *ledger = NULL;
  }
  ktm_lines_free(r.lines);
  ktm_buffer_free(&r.card);
  ktm_buffer_free(&r.names);
  ktm_buffer_free(&r.path);
  return status;
}
