/* Les Houches event files, version 3.0: hep-ph/0609017, and the named weights of arXiv:1405.1067.
 */
#include "host/base/escape.h"
#include "host/io/decimal.h"
#include "host/io/format.h"

#include <inttypes.h>

enum { LINE_ROOM = 10 * KTM_NUMBER_ROOM, XSECINFO_WIDTH = 200 };

static void write_element(const char *tag, const char *text, ktm_buffer *out) {
  ktm_buffer_printf(out, "<%s>\n", tag);
  ktm_escape_xml(out, text);
  bool ends_line = !*text || text[strlen(text) - 1] == '\n';
  ktm_buffer_printf(out, "%s</%s>\n", ends_line ? "" : "\n", tag);
}

static void write_weight_names(const ktm_name_list *names, ktm_buffer *out) {
  ktm_buffer_printf(out, "<initrwgt>\n<weightgroup name=\"ktmerge\">\n");
  for (int i = 0; i < names->count; i++) {
    ktm_buffer_printf(out, "<weight id=\"");
    ktm_escape_xml_attribute(out, names->item[i]);
    ktm_buffer_printf(out, "\">");
    ktm_escape_xml(out, names->item[i]);
    ktm_buffer_printf(out, "</weight>\n");
  }
  ktm_buffer_printf(out, "</weightgroup>\n</initrwgt>\n");
}

/* One process, and weighting strategy -4: the mean weight is the cross section in pb. */
static void write_init(const ktm_sample *sample, ktm_buffer *out) {
  const ktm_sample_info *info = &sample->info;
  const ktm_beam_pair *beams = &sample->beams;
  char text[LINE_ROOM];
  char *end = ktm_put_literal(text, "<init>\n");
  end = ktm_put_integer(ktm_put_integer(end, beams->id[0]), beams->id[1]);
  end = ktm_put_real(ktm_put_real(end, beams->energy[0]), beams->energy[1]);
  end = ktm_put_literal(end, " 0 0 0 0 -4 1\n");
  end = ktm_put_real(ktm_put_real(end, info->normalisation.pb), info->normalisation.error_pb);
  end = ktm_put_literal(ktm_put_real(end, info->unit_weight), " 1\n");
  ktm_buffer_append(out, text, (size_t)(end - text));
  ktm_buffer_printf(out, "<generator name=\"ktmerge\" version=\"");
  ktm_escape_xml_attribute(out, info->version);
  ktm_buffer_printf(out, "\">CKKW-merged jets</generator>\n");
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

static void write_header(const ktm_sample *sample, ktm_buffer *out) {
  ktm_buffer_printf(out, "<LesHouchesEvents version=\"3.0\">\n<header>\n");
  write_element(ktm_record_names[KTM_RECORD_CARD], sample->info.card, out);
  write_element(ktm_record_names[KTM_RECORD_SAMPLE], sample->record.data, out);
  if (sample->info.weight_count > 1) write_weight_names(&sample->weights, out);
  ktm_buffer_printf(out, "</header>\n");
  write_init(sample, out);
}

/* The colours, the momentum, no lifetime and an unknown spin. */
static char *put_particle_body(char *out, const ktm_particle *particle) {
  out = ktm_put_integer(ktm_put_integer(out, particle->colour), particle->anticolour);
  return ktm_put_literal(ktm_put_momentum(out, particle), " 0 9\n");
}

static char *put_event(char *out, const ktm_event *event, const ktm_sample *sample) {
  out = ktm_put_integer(ktm_put_literal(out, "<event>\n"), event->particle_count + 2);
  out = ktm_put_real(ktm_put_literal(out, " 1"), event->weights[0]);
  out = ktm_put_real(ktm_put_real(ktm_put_real(out, event->scale), sample->info.alpha),
                     event->alpha_s);
  *out++ = '\n';
  for (int i = 0; i < 2; i++) {
    ktm_particle beam = ktm_beam(sample, event, i);
    out = put_particle_body(ktm_put_literal(ktm_put_integer(out, beam.id), " -1 0 0"), &beam);
  }
  for (int i = 0; i < event->particle_count; i++) {
    const ktm_particle *particle = &event->particles[i];
    out = ktm_put_literal(ktm_put_integer(out, particle->id), " 1 1 2");
    out = put_particle_body(out, particle);
  }
  if (event->hard_count == 0) return out;
  out = ktm_put_integer(ktm_put_literal(out, "#partons"), event->hard_count);
  return ktm_put_literal(out, "\n");
}

/* `tags` holds the opening tag of each weight, one a line. */
static char *put_weights(char *out, const ktm_event *event, const char *tags) {
  out = ktm_put_literal(out, "<rwgt>\n");
  for (int i = 0; i < event->weight_count; i++) {
    size_t length = (size_t)(strchr(tags, '\n') - tags);
    out = ktm_put_real(ktm_put_bytes(out, tags, length), event->weights[i]);
    out = ktm_put_literal(out, " </wgt>\n");
    tags += length + 1;
  }
  return ktm_put_literal(out, "</rwgt>\n");
}

static void write_events(const ktm_sample *sample, const ktm_event *events, size_t count,
                         ktm_buffer *out) {
  ktm_buffer tags = {0};
  for (int i = 0; sample->weights.count > 1 && i < sample->weights.count; i++) {
    ktm_buffer_printf(&tags, "<wgt id=\"");
    ktm_escape_xml_attribute(&tags, sample->weights.item[i]);
    ktm_buffer_printf(&tags, "\">\n");
  }
  out->failed |= tags.failed;
  for (const ktm_event *event = events; event < events + count; event++) {
    size_t lines = (size_t)event->particle_count + (size_t)event->weight_count + 4;
    char *start = ktm_buffer_reserve(out, lines * LINE_ROOM + tags.size);
    if (!start) break;
    char *end = put_event(start, event, sample);
    if (tags.data) end = put_weights(end, event, tags.data);
    out->size += (size_t)(ktm_put_literal(end, "</event>\n") - start);
  }
  ktm_buffer_free(&tags);
}

static void write_trailer(const char *summary, const char *manifest, ktm_buffer *out) {
  write_element(ktm_record_names[KTM_RECORD_SUMMARY], summary, out);
  if (*manifest) write_element(ktm_record_names[KTM_RECORD_MANIFEST], manifest, out);
  ktm_buffer_printf(out, "</LesHouchesEvents>\n");
}

const ktm_format ktm_lhe_format = {write_header, write_event_count, write_events, write_trailer};
