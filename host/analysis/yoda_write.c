#include "host/analysis/yoda.h"
#include "host/analysis/yoda_layout.h"
#include "host/base/error.h"
#include "host/io/decimal.h"
#include "host/settings/number.h"

#include <math.h>
#include <string.h>

/* Bytes that could mean something to a reader are written as %XX. */
static void put_name(ktm_buffer *out, const char *name) {
  for (; *name; name++) {
    char lower = (char)(*name | 0x20);
    if ((lower >= 'a' && lower <= 'z') || strchr("0123456789_-+=.*^", *name))
      ktm_buffer_append(out, name, 1);
    else
      ktm_buffer_printf(out, "%%%02X", (unsigned char)*name);
  }
}

void ktm_yoda_put_path(ktm_buffer *out, const ktm_histograms *set, const char *path, int weight) {
  ktm_buffer_printf(out, "%s", path);
  if (weight > 0) ktm_buffer_printf(out, "[%s]", set->weight_labels[weight]);
}

double ktm_yoda_scale(const ktm_histograms *set, const ktm_histogram *histogram, int weight,
                      double width) {
  double total = ktm_histograms_row(set, 0, weight).moment[KTM_SUM_W];
  return (histogram->quantity->kind == KTM_JET_RATE ? width : 1) / (total != 0 ? total : 1);
}

static void put_number(ktm_buffer *out, double value) {
  char text[KTM_NUMBER_ROOM];
  char *end =
      ktm_as_written(value) == value ? ktm_put_real(text, value) : ktm_put_exact_real(text, value);
  ktm_buffer_append(out, text + 1, (size_t)(end - text - 1));
}

static void put_numbers(ktm_buffer *out, const double *values, int count, char after) {
  for (int i = 0; i < count; i++) {
    put_number(out, values[i]);
    ktm_buffer_append(out, i + 1 < count ? "\t" : &after, 1);
  }
}

static void begin_object(ktm_buffer *out, const char *tag, const ktm_histograms *set,
                         const char *path, int weight) {
  ktm_buffer_printf(out, "\nBEGIN %s ", tag);
  ktm_yoda_put_path(out, set, path, weight);
  ktm_buffer_printf(out, "\nPath: ");
  ktm_yoda_put_path(out, set, path, weight);
  ktm_buffer_printf(out, "\n");
}

static void put_counter(ktm_buffer *out, const ktm_histograms *set, const char *path, int weight,
                        const double sums[3]) {
  begin_object(out, "YODA_COUNTER_V2", set, path, weight);
  ktm_buffer_printf(out, "Energy: %s\nTitle: ~\nType: Counter\n---\n# sumW\t sumW2\t numEntries\n",
                    ktm_number_to_text(set->energy).text);
  put_numbers(out, sums, 3, '\n');
  ktm_buffer_printf(out, "END YODA_COUNTER_V2\n");
}

static ktm_bin_sums scaled(ktm_bin_sums sums, double scale) {
  for (int m = 0; m < KTM_MOMENTS; m++)
    sums.moment[m] *= m == KTM_SUM_W2 ? scale * scale : scale;
  return sums;
}

static void put_sums(ktm_buffer *out, ktm_bin_sums sums) {
  put_numbers(out, sums.moment, KTM_MOMENTS, '\t');
  put_numbers(out, &sums.entries, 1, '\n');
}

/* Bin -1 is the underflow, and the one past the last the overflow. */
static ktm_bin written_bin(const ktm_histograms *set, const ktm_histogram *histogram, int bin,
                           int weight) {
  ktm_bin b = {0};
  if (bin >= 0 && bin < ktm_histogram_bins(histogram))
    b = ktm_histogram_bin(set, histogram, bin, weight);
  else if (histogram->quantity->kind != KTM_JET_RATE)
    b.sums = ktm_histograms_row(set, histogram->first_row + (size_t)(bin + 1), weight);
  b.sums = scaled(b.sums, ktm_yoda_scale(set, histogram, weight, b.high - b.low));
  return b;
}

static void put_annotations(ktm_buffer *out, const ktm_histograms *set,
                            const ktm_histogram *histogram, int weight) {
  ktm_buffer_printf(out,
                    "Observable: %s\nParticles: %s\nScaledBy: %s\nTitle: %s%s\nType: Histo1D\n",
                    histogram->quantity->name, histogram->charged ? "charged" : "all",
                    ktm_number_to_text(ktm_yoda_scale(set, histogram, weight, 1)).text,
                    histogram->quantity->title, histogram->charged ? " (charged)" : "");
  if (histogram->quantity->kind != KTM_JET_RATE) return;
  ktm_buffer_printf(out, "YCuts: ");
  for (int i = 0; i < histogram->x_count; i++)
    put_numbers(out, &histogram->x[i], 1, i + 1 < histogram->x_count ? ' ' : '\n');
}

static void put_histogram(ktm_buffer *out, const ktm_histograms *set,
                          const ktm_histogram *histogram, int weight) {
  int bins = ktm_histogram_bins(histogram);
  ktm_bin_sums total = {0};
  for (int bin = -1; bin <= bins; bin++) {
    ktm_bin_sums sums = written_bin(set, histogram, bin, weight).sums;
    total.entries += sums.entries;
    for (int m = 0; m < KTM_MOMENTS; m++)
      total.moment[m] += sums.moment[m];
  }
  begin_object(out, "YODA_HISTO1D_V2", set, histogram->path, weight);
  put_annotations(out, set, histogram, weight);
  ktm_buffer_printf(out, "---\n# ID\t ID\t sumw\t sumw2\t sumwx\t sumwx2\t numEntries\n"
                         "Total\tTotal\t");
  put_sums(out, total);
  ktm_buffer_printf(out, "Underflow\tUnderflow\t");
  put_sums(out, written_bin(set, histogram, -1, weight).sums);
  ktm_buffer_printf(out, "Overflow\tOverflow\t");
  put_sums(out, written_bin(set, histogram, bins, weight).sums);
  ktm_buffer_printf(out, "# xlow\t xhigh\t sumw\t sumw2\t sumwx\t sumwx2\t numEntries\n");
  for (int bin = 0; bin < bins; bin++) {
    ktm_bin b = written_bin(set, histogram, bin, weight);
    put_numbers(out, (const double[]){b.low, b.high}, 2, '\t');
    put_sums(out, b.sums);
  }
  ktm_buffer_printf(out, "END YODA_HISTO1D_V2\n");
}

static void put_opening(ktm_buffer *out, const ktm_histograms *set) {
  ktm_buffer_printf(out, KTM_YODA_OPENING "%d\n# version: %s\n" KTM_YODA_ENERGY " %s\n",
                    KTM_YODA_FORMAT, KTM_VERSION, ktm_number_to_text(set->energy).text);
  for (int k = 0; k < set->weight_count; k++) {
    ktm_buffer_printf(out, KTM_YODA_WEIGHT " ");
    put_name(out, set->weight_names[k]);
    ktm_buffer_printf(out, "\n");
  }
  for (const char *line = set->card; *line; line += *line != '\0') {
    int length = (int)strcspn(line, "\r\n");
    ktm_buffer_printf(out, KTM_YODA_CARD " %.*s\n", length, line);
    line += length;
  }
}

static ktm_cross_section from_summary(const ktm_histograms *set, const ktm_summary *summary,
                                      int weight) {
  if (weight == 0) return summary->cross_section;
  if (weight < summary->weight_count && weight < KTM_MAX_WEIGHTS)
    return summary->by_weight[weight].cross_section;
  double first = ktm_histograms_row(set, 0, 0).moment[KTM_SUM_W];
  double ratio = first != 0 ? ktm_histograms_row(set, 0, weight).moment[KTM_SUM_W] / first : 0;
  return (ktm_cross_section){summary->cross_section.pb * ratio,
                             summary->cross_section.error_pb * fabs(ratio)};
}

static void put_objects(ktm_buffer *out, const ktm_histograms *set, const ktm_summary *summary,
                        const ktm_cross_section *by_weight) {
  for (int k = 0; k < set->weight_count; k++) {
    ktm_bin_sums all = ktm_histograms_row(set, 0, k);
    put_counter(out, set, KTM_YODA_EVENTS, k,
                (const double[]){all.moment[KTM_SUM_W], all.moment[KTM_SUM_W2], all.entries});
  }
  for (int k = 0; (summary || by_weight) && k < set->weight_count; k++) {
    ktm_cross_section sigma = by_weight ? by_weight[k] : from_summary(set, summary, k);
    put_counter(out, set, KTM_YODA_CROSS_SECTION, k,
                (const double[]){sigma.pb, sigma.error_pb * sigma.error_pb, set->sums[0]});
  }
  for (size_t i = 0; i < set->count; i++) {
    if (!ktm_histogram_applies(set, &set->booked[i])) continue;
    for (int k = 0; k < set->weight_count; k++)
      put_histogram(out, set, &set->booked[i], k);
  }
}

static ktm_status write_file(const ktm_histograms *histograms, const char *path,
                             ktm_replace replace, const ktm_summary *summary,
                             const ktm_cross_section *by_weight, const char *ledger,
                             ktm_error *error) {
  ktm_buffer out = {0};
  put_opening(&out, histograms);
  put_objects(&out, histograms, summary, by_weight);
  ktm_buffer_printf(&out, "\n" KTM_YODA_LEDGER " %s\n", ledger ? ledger : "");
  ktm_status status = out.failed ? ktm_out_of_memory(error)
                                 : ktm_output_whole(path, replace, out.data, out.size, error);
  ktm_buffer_free(&out);
  return status;
}

ktm_status ktm_yoda_write(const ktm_histograms *histograms, const char *path, ktm_replace replace,
                          const ktm_summary *summary, const char *ledger, ktm_error *error) {
  return write_file(histograms, path, replace, summary, NULL, ledger, error);
}

ktm_status ktm_histograms_write_all(const ktm_histograms *histograms, const char *path,
                                    const ktm_summary *summary, const ktm_cross_section *by_weight,
                                    int overwrite, ktm_error *error) {
  return write_file(histograms, path, ktm_replace_if(overwrite), summary, by_weight, NULL, error);
}

ktm_status ktm_histograms_write(const ktm_histograms *histograms, const char *path,
                                const ktm_summary *summary, int overwrite, ktm_error *error) {
  return ktm_yoda_write(histograms, path, ktm_replace_if(overwrite), summary, NULL, error);
}
