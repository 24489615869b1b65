#include "host/analysis/yoda.h"
#include "host/analysis/yoda_layout.h"
#include "host/base/error.h"
#include "host/base/number.h"
#include "host/io/decimal.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* YODA takes a comment that holds BEGIN or END for the edge of an object. */
static void put_comment(ktm_buffer *out, const char *opening, const char *text, size_t length) {
  ktm_buffer_printf(out, "%s ", opening);
  for (size_t i = 0; i < length; i++) {
    const unsigned char byte = (unsigned char)text[i];
    const bool is_mark = strncmp(text + i, "BEGIN", 5) == 0 || strncmp(text + i, "END", 3) == 0;
    const bool is_plain =
        byte >= ' ' && byte < 127 && byte != '%' && (byte != ' ' || i + 1 < length);
    ktm_buffer_printf(out, is_plain && !is_mark ? "%c" : "%%%02X", byte);
  }
  ktm_buffer_printf(out, "\n");
}

static void put_path(ktm_buffer *out, const ktm_histograms *set, const char *path, int weight) {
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
  put_path(out, set, path, weight);
  ktm_buffer_printf(out, "\nPath: ");
  put_path(out, set, path, weight);
  ktm_buffer_printf(out, "\n");
}

static void put_counts(ktm_buffer *out, double sum, double squares, double entries) {
  ktm_buffer_printf(out, "Type: Counter\n---\n# sumW\t sumW2\t numEntries\n");
  put_numbers(out, (const double[]){sum, squares, entries}, 3, '\n');
  ktm_buffer_printf(out, "END YODA_COUNTER_V2\n");
}

/* Other programs keep an annotation, and drop the comments that hold the card. */
static void put_setting(ktm_buffer *out, const char *card, const char *key, const char *name) {
  const char *value = strstr(card, key);
  double number;
  if (value && (value += strlen(key), ktm_take_real(&value, &number)))
    ktm_buffer_printf(out, "%s: %s\n", name, ktm_number_to_text(number).text);
}

static void put_event_counter(ktm_buffer *out, const ktm_histograms *set, int weight) {
  const ktm_bin_sums all = ktm_histograms_row(set, 0, weight);
  begin_object(out, "YODA_COUNTER_V2", set, KTM_YODA_EVENTS, weight);
  ktm_buffer_printf(out, "Energy: %s\nLevel: %s\nTitle: ~\n", ktm_number_to_text(set->energy).text,
                    ktm_histograms_of_hadrons(set) ? "hadrons" : "partons");
  put_setting(out, set->card, "\nshower-cutoff: ", "ShowerCutoff");
  put_setting(out, set->card, "\ny-ini: ", "YIni");
  put_counts(out, all.moment[KTM_SUM_W], all.moment[KTM_SUM_W2], all.entries);
}

/* yodamerge averages with the weights 1 / ScaledBy. It adds a counter's errors in quadrature, and
 * an estimate's linearly unless their source is "stat". */
static void put_cross_section(ktm_buffer *out, const ktm_histograms *set, int weight,
                              ktm_yoda_cross_section sigma) {
  const double events = set->sums[0], shared = sigma.shared_error, own = sigma.own_error;
  begin_object(out, "YODA_ESTIMATE0D_V3", set, KTM_YODA_XSEC, weight);
  ktm_buffer_printf(out,
                    "ScaledBy: %s\nTitle: ~\nType: Estimate0D\n---\n"
                    "ErrorLabels: [\"shared\", \"stat\"]\n"
                    "# value\terrDn(1)\terrUp(1)\terrDn(2)\terrUp(2)\n",
                    ktm_number_to_text(1 / events).text);
  put_numbers(out, (const double[]){sigma.pb, 0 - shared, shared, 0 - own, own}, 5, '\n');
  ktm_buffer_printf(out, "END YODA_ESTIMATE0D_V3\n");
  begin_object(out, "YODA_COUNTER_V2", set, KTM_YODA_CROSS_SECTION, weight);
  ktm_buffer_printf(
      out, "Energy: %s\nLogY: 0\nScaledBy: %s\nTitle: Cross section\nYLabel: $\\sigma$ [pb]\n",
      ktm_number_to_text(set->energy).text, ktm_number_to_text(1 / events).text);
  put_counts(out, sigma.pb, own * own + shared * shared / sigma.share, events);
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
  const ktm_quantity *quantity = histogram->quantity;
  const ktm_axis_titles titles = ktm_axis_titles_of(quantity);
  /* With ScaledBy 0, yodamerge gives an empty histogram no weight. */
  const bool is_empty = ktm_histograms_row(set, 0, weight).moment[KTM_SUM_W] == 0;
  ktm_buffer_printf(
      out,
      "LogX: %d\nLogY: %d\nObservable: %s\nParticles: %s\nScaledBy: %s\nTitle: %s%s\n"
      "Type: Histo1D\nXLabel: %s\nYLabel: %s\n",
      quantity->x.logarithmic && histogram->x[0] > 0, quantity->is_steep, quantity->name,
      histogram->charged ? "charged" : "all",
      ktm_number_to_text(is_empty ? 0 : ktm_yoda_scale(set, histogram, weight, 1)).text,
      quantity->title, histogram->charged ? " (charged)" : "", titles.x, titles.y);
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

/* The version is that of the first event. */
static void put_versions(ktm_buffer *out, const ktm_yoda_origin *origin) {
  const ktm_provenance *provenance = &origin->provenance;
  const size_t count = ktm_segment_count(provenance);
  ktm_version_number version = count ? ktm_segments(provenance)[0].version : KTM_THIS_VERSION;
  ktm_buffer_printf(out, KTM_YODA_VERSION " %s\n", ktm_version_to_text(version).text);
  out->failed |= provenance->segments.failed;
  if (count <= 1 && version == KTM_THIS_VERSION) return;
  ktm_event_range events;
  for (size_t i = 0; ktm_provenance_next_version(provenance, &i, &version, &events);) {
    ktm_buffer_printf(out, KTM_YODA_MADE_BY " %s", ktm_version_to_text(version).text);
    if (ktm_event_count(events) > 0) ktm_buffer_printf(out, " from event %" PRIu64, events.first);
    ktm_buffer_printf(out, "\n");
  }
}

static void put_opening(ktm_buffer *out, const ktm_histograms *set, const ktm_yoda_origin *origin) {
  ktm_buffer_printf(out, KTM_YODA_OPENING "%d\n", KTM_YODA_FORMAT);
  put_versions(out, origin);
  ktm_buffer_printf(out, KTM_YODA_ENERGY " %s\n", ktm_number_to_text(set->energy).text);
  for (int k = 0; k < set->weight_count; k++)
    put_comment(out, KTM_YODA_WEIGHT, set->weight_names[k], strlen(set->weight_names[k]));
  for (const char *line = set->card; *line; line += *line != '\0') {
    size_t length = strcspn(line, "\r\n");
    put_comment(out, KTM_YODA_CARD, line, length);
    line += length;
  }
}

static void put_objects(ktm_buffer *out, const ktm_histograms *set,
                        const ktm_yoda_cross_section *cross_sections) {
  for (int k = 0; k < set->weight_count; k++)
    put_event_counter(out, set, k);
  for (int k = 0; cross_sections && set->sums[0] > 0 && k < set->weight_count; k++)
    put_cross_section(out, set, k, cross_sections[k]);
  for (size_t i = 0; i < set->count; i++) {
    if (!ktm_histogram_applies(set, &set->booked[i])) continue;
    for (int k = 0; k < set->weight_count; k++)
      put_histogram(out, set, &set->booked[i], k);
  }
}

ktm_status ktm_yoda_write(const ktm_histograms *histograms, const char *path, ktm_replace replace,
                          const ktm_yoda_cross_section *cross_sections,
                          const ktm_yoda_origin *origin, ktm_error *error) {
  ktm_buffer out = {0};
  put_opening(&out, histograms, origin);
  put_objects(&out, histograms, cross_sections);
  ktm_buffer_printf(&out, "\n" KTM_YODA_MANIFEST " %s\n", origin->manifest ? origin->manifest : "");
  ktm_status status = out.failed ? ktm_out_of_memory(error)
                                 : ktm_output_whole(path, replace, out.data, out.size, error);
  ktm_buffer_free(&out);
  return status;
}

static ktm_cross_section from_summary(const ktm_histograms *set, const ktm_summary *summary,
                                      int weight) {
  if (weight > 0 && weight < summary->weight_count && weight < KTM_MAX_WEIGHTS)
    return summary->by_weight[weight].cross_section;
  return ktm_histograms_cross_section(set, weight, summary->cross_section);
}

static ktm_status write_shared(const ktm_histograms *histograms, const char *path,
                               ktm_replace replace, const ktm_summary *summary,
                               const ktm_cross_section *by_weight, const ktm_yoda_origin *origin,
                               ktm_error *error) {
  ktm_yoda_cross_section *stated = NULL;
  if (summary || by_weight) {
    stated = calloc((size_t)histograms->weight_count, sizeof *stated);
    if (!stated) return ktm_out_of_memory(error);
  }
  for (int k = 0; stated && k < histograms->weight_count; k++) {
    ktm_cross_section sigma = by_weight ? by_weight[k] : from_summary(histograms, summary, k);
    /* Other files may owe their cross section to the same measurement. */
    stated[k] = (ktm_yoda_cross_section){sigma.pb, sigma.error_pb, 0, 1};
  }
  ktm_status status = ktm_yoda_write(histograms, path, replace, stated, origin, error);
  free(stated);
  return status;
}

ktm_status ktm_yoda_write_plain(const ktm_histograms *histograms, const char *path,
                                ktm_replace replace, const ktm_cross_section *by_weight,
                                const ktm_yoda_origin *origin, ktm_error *error) {
  return write_shared(histograms, path, replace, NULL, by_weight, origin, error);
}

ktm_status ktm_histograms_write_all(const ktm_histograms *histograms, const char *path,
                                    const ktm_summary *summary, const ktm_cross_section *by_weight,
                                    int overwrite, ktm_error *error) {
  return write_shared(histograms, path, ktm_replace_if(overwrite), summary, by_weight,
                      &(ktm_yoda_origin){0}, error);
}

ktm_status ktm_histograms_write(const ktm_histograms *histograms, const char *path,
                                const ktm_summary *summary, int overwrite, ktm_error *error) {
  return ktm_histograms_write_all(histograms, path, summary, NULL, overwrite, error);
}
