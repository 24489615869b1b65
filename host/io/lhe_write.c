/* Les Houches event files, version 3.0: hep-ph/0609017, and the named weights of arXiv:1405.1067.
 */
#include "host/base/escape.h"
#include "host/io/les_houches.h"

#include <inttypes.h>

enum { LINE_ROOM = 12 * KTM_NUMBER_ROOM, XSECINFO_WIDTH = 200 };

static void write_element(const char *tag, const char *text, ktm_buffer *out) {
  ktm_buffer_printf(out, "<%s>\n", tag);
  ktm_escape_xml(out, text);
  bool ends_line = !*text || text[strlen(text) - 1] == '\n';
  ktm_buffer_printf(out, "%s</%s>\n", ends_line ? "" : "\n", tag);
}

/* Ours repeat the nominal weight among the named ones. */
static int first_named_weight(const ktm_sample *sample) {
  return ktm_sample_is_ours(sample) ? 0 : 1;
}

static void write_weight_names(const ktm_sample *sample, ktm_buffer *out) {
  const ktm_name_list *names = &sample->weights;
  ktm_buffer_printf(out, "<initrwgt>\n<weightgroup name=\"ktmerge\">\n");
  for (int i = first_named_weight(sample); i < names->count; i++) {
    ktm_buffer_printf(out, "<weight id=\"");
    ktm_escape_xml_attribute(out, names->item[i]);
    ktm_buffer_printf(out, "\">");
    ktm_escape_xml(out, names->item[i]);
    ktm_buffer_printf(out, "</weight>\n");
  }
  ktm_buffer_printf(out, "</weightgroup>\n</initrwgt>\n");
}

static void write_generator(const char *const tool[3], ktm_buffer *out) {
  ktm_buffer_printf(out, "<generator name=\"");
  ktm_escape_xml_attribute(out, tool[0]);
  ktm_buffer_printf(out, "\" version=\"");
  ktm_escape_xml_attribute(out, tool[1]);
  ktm_buffer_printf(out, "\">");
  ktm_escape_xml(out, tool[2]);
  ktm_buffer_printf(out, "</generator>\n");
}

/* One process, and weighting strategy -4: the mean weight is the cross section in pb. */
static void write_init(const ktm_format_context *file, ktm_buffer *out) {
  const ktm_sample_info *info = &file->sample->info;
  const ktm_beam_pair *beams = &file->sample->beams;
  ktm_real_writer *const put = ktm_real_writer_for(file);
  char text[LINE_ROOM];
  char *end = ktm_put_literal(text, "<init>\n");
  end = ktm_put_integer(ktm_put_integer(end, beams->id[0]), beams->id[1]);
  end = put(put(end, beams->energy[0]), beams->energy[1]);
  end = ktm_put_literal(end, " 0 0 0 0 -4 1\n");
  end = put(put(end, info->normalisation.pb), info->normalisation.error_pb);
  end = ktm_put_literal(put(end, info->unit_weight), " 1\n");
  ktm_buffer_append(out, text, (size_t)(end - text));
}

static void write_attribute(const char *name, double value, ktm_buffer *out) {
  char text[KTM_NUMBER_ROOM];
  *ktm_put_real(text, value) = '\0';
  ktm_buffer_printf(out, " %s=\"%s\"", name, text + 1);
}

/* Like strategy -4, "yes" says what the weights may be. */
static void write_event_count(const ktm_sample *sample, int64_t events, ktm_buffer *out) {
  const ktm_sample_info *info = &sample->info;
  const size_t end = out->size + XSECINFO_WIDTH;
  ktm_buffer_printf(out, "<xsecinfo neve=\"%" PRId64 "\"", events);
  write_attribute("totxsec", info->normalisation.pb, out);
  write_attribute("xsecerr", info->normalisation.error_pb, out);
  if (info->unit_weight > 0) write_attribute("maxweight", info->unit_weight, out);
  write_attribute("meanweight", info->normalisation.pb, out);
  ktm_buffer_printf(out, " negweights=\"yes\" varweights=\"yes\"/>");
  ktm_buffer_printf(out, "%*s\n</init>\n", (int)(end - out->size), "");
}

static void write_header(const ktm_format_context *file, const ktm_run_info *run, ktm_buffer *out) {
  const ktm_sample *sample = file->sample;
  ktm_buffer_printf(out, "<LesHouchesEvents version=\"3.0\">\n<header>\n");
  if (ktm_sample_is_ours(sample)) {
    write_element(ktm_metadata_names[KTM_METADATA_CARD], sample->info.card, out);
    write_element(ktm_metadata_names[KTM_METADATA_SAMPLE], sample->metadata.data, out);
  }
  if (sample->info.weight_count > 1) write_weight_names(sample, out);
  ktm_buffer_printf(out, "</header>\n");
  write_init(file, out);
  if (ktm_sample_is_ours(sample))
    write_generator((const char *[]){"ktmerge", sample->info.version, "CKKW-merged jets"}, out);
  for (size_t i = 0; run && i < run->tool_count; i++)
    write_generator(run->tools + 3 * i, out);
}

typedef struct {
  ktm_real_writer *put_real;
  int first_named;
  ktm_buffer tags; /* the opening tag of each named weight, one a line */
  ktm_repeated_real alpha, alpha_s;
  ktm_buffer *out;
} writer;

static writer start_writer(const ktm_format_context *file, ktm_buffer *out) {
  const ktm_name_list *names = &file->sample->weights;
  writer w = {ktm_real_writer_for(file), first_named_weight(file->sample), .out = out};
  for (int i = w.first_named; names->count > 1 && i < names->count; i++) {
    ktm_buffer_printf(&w.tags, "<wgt id=\"");
    ktm_escape_xml_attribute(&w.tags, names->item[i]);
    ktm_buffer_printf(&w.tags, "\">\n");
  }
  out->failed |= w.tags.failed;
  return w;
}

/* Makes room for the whole event. NULL for lack of memory. */
static inline char *put_opening(writer *w, const ktm_lhe_event *event) {
  const size_t lines = (size_t)event->particle_count + (size_t)event->weight_count + 2;
  char *out = ktm_buffer_reserve(w->out, lines * LINE_ROOM + w->tags.size);
  if (!out) return NULL;
  out = ktm_put_integer(ktm_put_literal(out, "<event>\n"), event->particle_count);
  out = w->put_real(w->put_real(ktm_put_literal(out, " 1"), event->weights[0]), event->scale);
  out = ktm_put_repeated(out, w->put_real, &w->alpha, event->alpha);
  return ktm_put_literal(ktm_put_repeated(out, w->put_real, &w->alpha_s, event->alpha_s), "\n");
}

/* Inlined, so that what is constant in a ktm_event's rows costs nothing. */
static inline __attribute__((always_inline)) char *put_row(char *out, ktm_real_writer *put,
                                                           ktm_lhe_row row) {
  const ktm_momentum p = row.particle.momentum;
  out = ktm_put_integer(ktm_put_integer(out, row.particle.id), row.status);
  out = ktm_put_integer(ktm_put_integer(out, row.mothers[0]), row.mothers[1]);
  out = ktm_put_integer(ktm_put_integer(out, row.particle.colour), row.particle.anticolour);
  out = put(put(put(put(put(out, p.px), p.py), p.pz), p.e), row.particle.mass);
  if (row.lifetime == 0 && row.spin == KTM_UNKNOWN_SPIN) return ktm_put_literal(out, " 0 9\n");
  return ktm_put_literal(put(put(out, row.lifetime), row.spin), "\n");
}

static char *put_weights(char *out, const writer *w, const ktm_lhe_event *event) {
  const char *tags = w->tags.data;
  out = ktm_put_literal(out, "<rwgt>\n");
  for (int i = w->first_named; i < event->weight_count; i++) {
    size_t length = (size_t)(strchr(tags, '\n') - tags);
    out = w->put_real(ktm_put_bytes(out, tags, length), event->weights[i]);
    out = ktm_put_literal(out, " </wgt>\n");
    tags += length + 1;
  }
  return ktm_put_literal(out, "</rwgt>\n");
}

static inline void put_closing(char *out, const writer *w, const ktm_lhe_event *event) {
  if (event->hard_count > 0)
    out =
        ktm_put_literal(ktm_put_integer(ktm_put_literal(out, "#partons"), event->hard_count), "\n");
  if (w->tags.data) out = put_weights(out, w, event);
  w->out->size = (size_t)(ktm_put_literal(out, "</event>\n") - w->out->data);
}

static void write_events(const ktm_format_context *file, const ktm_event *events, size_t count,
                         ktm_buffer *out) {
  writer w = start_writer(file, out);
  for (const ktm_event *view = events; view < events + count; view++) {
    const ktm_lhe_event event = ktm_lhe_event_of(file->sample, view);
    char *end = put_opening(&w, &event);
    if (!end) break;
    for (int i = 0; i < 2; i++)
      end = put_row(end, w.put_real, ktm_lhe_beam(file->sample, view, i));
    for (int i = 0; i < view->particle_count; i++)
      end = put_row(end, w.put_real, ktm_lhe_final(&view->particles[i]));
    put_closing(end, &w, &event);
  }
  ktm_buffer_free(&w.tags);
}

static void write_record(const ktm_format_context *file, const ktm_event_record *record,
                         ktm_rows events, ktm_buffer *out) {
  writer w = start_writer(file, out);
  ktm_buffer scratch = {0};
  for (size_t index = events.first; index < events.first + events.count; index++) {
    ktm_lhe_event event;
    const ktm_lhe_row *rows = ktm_lhe_rows_of(file, &record->at, index, &scratch, &event);
    char *end = rows ? put_opening(&w, &event) : NULL;
    if (!end) break;
    for (int i = 0; i < event.particle_count; i++)
      end = put_row(end, w.put_real, rows[i]);
    put_closing(end, &w, &event);
  }
  out->failed |= scratch.failed;
  ktm_buffer_free(&scratch);
  ktm_buffer_free(&w.tags);
}

static void write_trailer(const ktm_sample *sample, const char *summary, const char *manifest,
                          ktm_buffer *out) {
  if (ktm_sample_is_ours(sample))
    write_element(ktm_metadata_names[KTM_METADATA_SUMMARY], summary, out);
  if (*manifest) write_element(ktm_metadata_names[KTM_METADATA_MANIFEST], manifest, out);
  ktm_buffer_printf(out, "</LesHouchesEvents>\n");
}

const ktm_format ktm_lhe_format = {write_header, write_event_count, write_record, write_events,
                                   write_trailer};
