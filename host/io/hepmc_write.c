/* HepMC3's text format, Asciiv3 (arXiv:1912.08005). An event is a chain of vertices:
 *
 *   e- e+ -> (photons from the beams) + boson;  boson -> hard partons;  hard partons -> final state
 *
 * The last is left out when nothing showered, the last two when the hard partons are not known. */
#include "host/io/decimal.h"
#include "host/io/format.h"

#include <math.h>

enum { LINE_ROOM = 12 * KTM_NUMBER_ROOM };

static void write_escaped(const char *text, ktm_buffer *out) {
  for (; *text; text++)
    if (*text == '\n' || *text == '\\')
      ktm_buffer_append(out, *text == '\n' ? "\\|" : "\\\\", 2);
    else
      ktm_buffer_append(out, text, 1);
}

static void write_record(const char *prefix, ktm_record record, const char *text, ktm_buffer *out) {
  if (!*text) return;
  ktm_buffer_printf(out, "%s %s ", prefix, ktm_record_names[record]);
  write_escaped(text, out);
  ktm_buffer_printf(out, "\n");
}

/* Rivet finds the main weight by the name "Default". The library splits names at spaces, and
 * refuses one that is empty or repeated. */
static void write_weight_names(const ktm_name_list *weights, ktm_buffer *out) {
  ktm_name_list names = {0};
  bool made = ktm_name_list_add(&names, "Default");
  for (int i = 1; made && i < weights->count; i++) {
    made = ktm_name_list_add(&names, *weights->item[i] ? weights->item[i] : "unnamed");
    for (char *space = names.item[names.count - 1]; (space = strchr(space, ' '));)
      *space = '_';
  }
  out->failed |= !made || !ktm_name_list_make_unique(&names);
  for (int i = 0; i < names.count; i++) {
    ktm_buffer_printf(out, "%s", i == 0 ? "W " : "\\|");
    write_escaped(names.item[i], out);
  }
  ktm_buffer_printf(out, "\n");
  ktm_name_list_free(&names);
}

static void write_header(const ktm_sample *sample, ktm_buffer *out) {
  ktm_buffer_printf(out, "HepMC::Version 3.02.06\nHepMC::Asciiv3-START_EVENT_LISTING\n");
  write_weight_names(&sample->weights, out);
  ktm_buffer_printf(out, "T ktmerge\\|");
  write_escaped(sample->info.version, out);
  ktm_buffer_printf(out, "\\|CKKW-merged jets\n");
  write_record("A", KTM_RECORD_CARD, sample->info.card, out);
  write_record("A", KTM_RECORD_SAMPLE, sample->record.data, out);
}

/* The particles that come from one vertex, and the number of the first. */
typedef struct {
  const ktm_particle *particles;
  int count, first, vertex, status;
} particle_group;

enum { BEAMS, PHOTONS, BOSON, HARD, FINAL, GROUPS };

typedef struct {
  particle_group group[GROUPS];
  ktm_particle beams[2], boson;
  int vertices, particles;
} event_graph;

static bool is_beam_photon(const ktm_particle *particle) {
  return particle->id == KTM_PDG_PHOTON && particle->momentum.px == 0 && particle->momentum.py == 0;
}

static bool same_momenta(const ktm_particle *a, const ktm_particle *b, int count) {
  for (int i = 0; i < count; i++) {
    const ktm_momentum *p = &a[i].momentum, *q = &b[i].momentum;
    if (p->e != q->e || p->px != q->px || p->py != q->py || p->pz != q->pz) return false;
  }
  return true;
}

/* From the beams and photons as the file holds them, so that copying a file does not change it. */
static ktm_particle boson_of(const event_graph *graph) {
  ktm_momentum p = {0};
  for (int g = BEAMS; g <= PHOTONS; g++)
    for (int i = 0; i < graph->group[g].count; i++) {
      const ktm_momentum *part = &graph->group[g].particles[i].momentum;
      p.e += (g == BEAMS ? 1 : -1) * ktm_as_written(part->e);
      p.pz += (g == BEAMS ? 1 : -1) * ktm_as_written(part->pz);
    }
  double mass = sqrt(fmax(0, (p.e - p.pz) * (p.e + p.pz)));
  return (ktm_particle){.momentum = p, .mass = mass, .id = KTM_PDG_Z};
}

static void build_graph(const ktm_sample *sample, const ktm_event *event, event_graph *graph) {
  *graph = (event_graph){.beams = {ktm_beam(sample, event, 0), ktm_beam(sample, event, 1)},
                         .vertices = 1};
  particle_group *group = graph->group;
  int finals = event->particle_count;
  group[BEAMS] = (particle_group){graph->beams, 2, .status = KTM_HEPMC_BEAM};
  if (event->hard && event->hard_count > 0) {
    while (finals > 0 && is_beam_photon(&event->particles[finals - 1]))
      finals--;
    group[PHOTONS] = (particle_group){event->particles + finals, event->particle_count - finals,
                                      .vertex = -1, .status = KTM_HEPMC_FINAL};
    graph->boson = boson_of(graph);
    group[BOSON] = (particle_group){&graph->boson, 1, .vertex = -1, .status = KTM_HEPMC_BOSON};
    graph->vertices++;
    if (finals != event->hard_count || !same_momenta(event->hard, event->particles, finals)) {
      group[HARD] =
          (particle_group){event->hard, event->hard_count, .vertex = -2, .status = KTM_HEPMC_HARD};
      graph->vertices++;
    }
  }
  group[FINAL] = (particle_group){event->particles, finals, .vertex = -graph->vertices,
                                  .status = KTM_HEPMC_FINAL};
  for (int g = 0; g < GROUPS; g++) {
    group[g].first = graph->particles + 1;
    graph->particles += group[g].count;
  }
}

/* The library warns unless every weight has one. Only the first is known before the events, so it
 * is repeated, as the library itself does. */
static char *put_cross_section(char *out, const ktm_sample_info *info, int weights) {
  char *pair = ktm_put_literal(out, "\nA 0 GenCrossSection");
  out = ktm_put_real(ktm_put_real(pair, info->normalisation.pb), info->normalisation.error_pb);
  size_t length = (size_t)(out - pair);
  out = ktm_put_literal(out, " -1 -1");
  for (int i = 1; i < weights; i++)
    out = ktm_put_bytes(out, pair, length);
  return out;
}

static char *put_preamble(char *out, const ktm_event *event, const event_graph *graph,
                          const ktm_sample_info *info) {
  out = ktm_put_integer(ktm_put_literal(out, "E"), (int64_t)event->number);
  out = ktm_put_integer(ktm_put_integer(out, graph->vertices), graph->particles);
  out = ktm_put_literal(out, "\nU GEV MM\nW");
  for (int i = 0; i < event->weight_count; i++)
    out = ktm_put_real(out, event->weights[i]);
  out = put_cross_section(out, info, event->weight_count);
  out = ktm_put_real(ktm_put_literal(out, "\nA 0 alphaQCD"), event->alpha_s);
  out = ktm_put_real(ktm_put_literal(out, "\nA 0 alphaQED"), info->alpha);
  out = ktm_put_real(ktm_put_literal(out, "\nA 0 event_scale"), event->scale);
  out = ktm_put_integer(ktm_put_literal(out, "\nA 0 partons"), event->hard_count);
  return ktm_put_literal(out, "\n");
}

static char *put_flow(char *out, int number, char line, int tag) {
  if (tag == 0) return out;
  out = ktm_put_literal(ktm_put_integer(ktm_put_literal(out, "A"), number), " flow");
  *out++ = line;
  return ktm_put_literal(ktm_put_integer(out, tag), "\n");
}

static char *put_colours(char *out, const particle_group *group) {
  for (int i = 0; i < group->count; i++) {
    out = put_flow(out, group->first + i, '1', group->particles[i].colour);
    out = put_flow(out, group->first + i, '2', group->particles[i].anticolour);
  }
  return out;
}

static char *put_particles(char *out, const particle_group *group) {
  for (int i = 0; i < group->count; i++) {
    out = ktm_put_integer(ktm_put_literal(out, "P"), group->first + i);
    out = ktm_put_integer(ktm_put_integer(out, group->vertex), group->particles[i].id);
    out = ktm_put_integer(ktm_put_momentum(out, &group->particles[i]), group->status);
    *out++ = '\n';
  }
  return out;
}

static char *put_vertex(char *out, int vertex, const particle_group *incoming) {
  out = ktm_put_literal(ktm_put_integer(ktm_put_literal(out, "V"), vertex), " 0 ");
  for (int i = 0; i < incoming->count; i++) {
    char *space = out;
    out = ktm_put_integer(out, incoming->first + i);
    *space = i == 0 ? '[' : ',';
  }
  return ktm_put_literal(out, "]\n");
}

static char *put_graph(char *out, const event_graph *graph) {
  for (int g = HARD; g < GROUPS; g++)
    out = put_colours(out, &graph->group[g]);
  for (int g = 0, vertex = 0; g < GROUPS; g++) {
    const particle_group *group = &graph->group[g];
    out = put_particles(out, group);
    if (group->count > 0 && group->status != KTM_HEPMC_FINAL)
      out = put_vertex(out, --vertex, group);
  }
  return out;
}

static void write_events(const ktm_sample *sample, const ktm_event *events, size_t count,
                         ktm_buffer *out) {
  for (const ktm_event *event = events; event < events + count; event++) {
    event_graph graph;
    build_graph(sample, event, &graph);
    size_t lines = (size_t)graph.particles + (size_t)event->weight_count + 4;
    char *start = ktm_buffer_reserve(out, lines * LINE_ROOM);
    if (!start) return;
    char *end = put_graph(put_preamble(start, event, &graph, &sample->info), &graph);
    out->size += (size_t)(end - start);
  }
}

/* The format has no trailer, so these are attributes after the last event's particles. */
static void write_trailer(const char *summary, const char *manifest, ktm_buffer *out) {
  write_record("A 0", KTM_RECORD_SUMMARY, summary, out);
  write_record("A 0", KTM_RECORD_MANIFEST, manifest, out);
  ktm_buffer_printf(out, "HepMC::Asciiv3-END_EVENT_LISTING\n\n");
}

const ktm_format ktm_hepmc_format = {write_header, NULL, write_events, write_trailer};
