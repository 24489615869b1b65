/* An event of HepMC3's text format, Asciiv3 (arXiv:1912.08005). A vertex's line stands before its
 * first outgoing particle, so that it keeps its number. */
#include "host/io/hepmc_write.h"

#include "host/event/event_graph.h"
#include "host/io/decimal_column.h"
#include "host/io/hepmc_attributes.h"
#include "host/io/hepmc_units.h"
#include "host/io/les_houches.h"

#include <math.h>

/* For all the lines of a particle, of a vertex, or of an event without its weights. */
enum { LINE_ROOM = 16 * KTM_NUMBER_ROOM };
/* px, py, pz, E and the mass. */
enum { MOMENTA = 5 };

/* Where a vertex's " @ x y z t" stands in the event's text. */
typedef struct {
  const char *start, *end;
} position_text;

typedef struct {
  const ktm_format_context *file;
  const ktm_columns *at;
  ktm_real_writer *put_real;
  bool ours;
  ktm_repeated_real weight, alpha_s, alpha, pb, error_pb;
  ktm_buffer attribute_scratch, number_scratch, link_scratch, position_scratch;

  /* Of the event. */
  size_t event;
  ktm_rows particles, vertices;
  ktm_hepmc_numbers numbers;
  ktm_event_attributes stated;               /* by the attributes that the record holds */
  ktm_particle_attributes *stated_particles; /* NULL if it holds none */
  int32_t *next_in;  /* by a particle's number: the next that ends where it does */
  int32_t *first_in; /* by a vertex's number; WRITTEN once it has its line */
  int32_t *parent;   /* by a vertex's number: what its daughters' lines call it */
  ktm_decimal_column momenta[MOMENTA]; /* unless every bit is kept */
  position_text *positions;            /* by a vertex's number, in a file of hadrons */
} writer;

enum { WRITTEN = -1, OUT_OF_ORDER = -1 };

char *ktm_hepmc_put_escaped(char *out, const char *text) {
  for (; *text; text++)
    if (*text == '\n' || *text == '\\')
      out = ktm_put_bytes(out, *text == '\n' ? "\\|" : "\\\\", 2);
    else
      *out++ = *text;
  return out;
}

static char *put_position(char *out, const writer *w, double x, double y, double z, double t) {
  return w->put_real(w->put_real(w->put_real(w->put_real(ktm_put_literal(out, " @"), x), y), z), t);
}

/* The nominal weight goes back to its place. */
static char *put_weights(char *out, writer *w) {
  const size_t count = w->at->weight_count, nominal = w->file->hepmc_nominal;
  const double *weights = w->at->weights + w->event * count;
  if (w->file->hepmc_unweighted && count == 1 && weights[0] == 1) return out;
  out = ktm_put_literal(out, "\nW");
  for (size_t i = 0; i < count; i++)
    out = i == nominal ? ktm_put_repeated(out, w->put_real, &w->weight, weights[0])
                       : w->put_real(out, weights[i + (i < nominal)]);
  return out;
}

static char *put_opening(char *out, writer *w) {
  const ktm_columns *at = w->at;
  const double *origin = w->numbers.origin;
  out = ktm_put_integer(ktm_put_literal(out, "E"), at->number[w->event]);
  out = ktm_put_integer(ktm_put_integer(out, (int64_t)w->vertices.count),
                        (int64_t)w->particles.count);
  if (origin[0] != 0 || origin[1] != 0 || origin[2] != 0 || origin[3] != 0)
    out = put_position(out, w, origin[0], origin[1], origin[2], origin[3]);
  out = ktm_put_bytes(out, at->momentum_unit[w->event] == 1 ? "\nU GEV" : "\nU MEV", 6);
  return put_weights(ktm_put_bytes(out, at->length_unit[w->event] == 1 ? " MM" : " CM", 3), w);
}

static char *put_held_attributes(char *out, writer *w, ktm_rows bytes) {
  for (ktm_attribute attribute; ktm_next_attribute(w->at, &bytes, &attribute);) {
    out = ktm_put_literal(ktm_put_integer(ktm_put_literal(out, "\nA"), attribute.owner), " ");
    out = ktm_hepmc_put_escaped(ktm_put_literal(stpcpy(out, attribute.name), " "), attribute.value);
    if (attribute.owner == 0) ktm_take_event_attribute(&attribute, &w->stated);
    if (attribute.owner > 0 && (size_t)attribute.owner <= w->particles.count)
      ktm_take_particle_attribute(&attribute, &w->stated_particles[attribute.owner - 1]);
  }
  for (size_t i = 0; i < w->particles.count; i++)
    ktm_settle_colours(w->at->id[w->particles.first + i], &w->stated_particles[i]);
  return out;
}

/* The library warns unless every weight has one. Only the first is known before the events, so it
 * is repeated, as the library itself does. */
static char *put_cross_section(char *out, writer *w) {
  const ktm_cross_section stated = w->file->sample->info.normalisation;
  if (w->stated.has_cross_section || w->file->copies_hepmc || (!w->ours && stated.pb == 0))
    return out;
  char *pair = ktm_put_literal(out, "\nA 0 GenCrossSection");
  out = ktm_put_repeated(ktm_put_repeated(pair, w->put_real, &w->pb, stated.pb), w->put_real,
                         &w->error_pb, stated.error_pb);
  const size_t length = (size_t)(out - pair);
  out = ktm_put_literal(out, " -1 -1");
  for (size_t i = 1; i < w->at->weight_count; i++)
    out = ktm_put_bytes(out, pair, length);
  return out;
}

/* Our own events state even a 0. */
static bool needs_line(const writer *w, double value, double stated) {
  return value != stated || (w->ours && value == 0);
}

static char *put_event_attributes(char *out, writer *w) {
  const ktm_columns *at = w->at;
  const double alpha_s = at->alpha_s[w->event], alpha = at->alpha[w->event];
  out = put_cross_section(out, w);
  if (needs_line(w, alpha_s, w->stated.alpha_s))
    out =
        ktm_put_repeated(ktm_put_literal(out, "\nA 0 alphaQCD"), w->put_real, &w->alpha_s, alpha_s);
  if (needs_line(w, alpha, w->stated.alpha))
    out = ktm_put_repeated(ktm_put_literal(out, "\nA 0 alphaQED"), w->put_real, &w->alpha, alpha);
  if (needs_line(w, at->scale[w->event], w->stated.scale))
    out = w->put_real(ktm_put_literal(out, "\nA 0 event_scale"), at->scale[w->event]);
  if (w->ours)
    out = ktm_put_integer(ktm_put_literal(out, "\nA 0 partons"), at->hard_count[w->event]);
  return out;
}

static inline char *put_owner(char *out, size_t index) {
  return ktm_put_integer(ktm_put_literal(out, "\nA"), (int64_t)index + 1);
}

/* A reader finds the lifetime from the vertices, unless an attribute gives another. */
static char *put_lifetime(char *out, const writer *w, size_t index, double stated) {
  const size_t row = w->particles.first + index;
  const double lifetime = w->at->lifetime[row];
  const double found = stated != 0 ? stated : ktm_flight_lifetime(w->at, row, w->vertices.first);
  if (fabs(lifetime - found) <= (w->file->exact ? 0 : 1e-6 * lifetime)) return out;
  return w->put_real(ktm_put_literal(put_owner(out, index), " lifetime"), lifetime);
}

static inline __attribute__((always_inline)) char *
put_particle_attributes(char *out, const writer *w, const ktm_particle_attributes *all) {
  const size_t first = w->particles.first, count = w->particles.count;
  const int32_t *colour = w->at->colour + first, *anticolour = w->at->anticolour + first;
  const int32_t *end_vertex = w->at->end_vertex + first;
  /* The lifetime of a hadron that decays is that of its flight. */
  const bool has_hadrons = w->file->has_hadrons;
  const double *spin = w->at->spin + first, *lifetime = w->at->lifetime + first;
  for (size_t i = 0; i < count; i++) {
    const ktm_particle_attributes stated = all ? all[i] : KTM_NO_PARTICLE_ATTRIBUTES;
    if (colour[i] != stated.colour)
      out = ktm_put_integer(ktm_put_literal(put_owner(out, i), " flow1"), colour[i]);
    if (anticolour[i] != stated.anticolour)
      out = ktm_put_integer(ktm_put_literal(put_owner(out, i), " flow2"), anticolour[i]);
    if (spin[i] != stated.spin)
      out = w->put_real(ktm_put_literal(put_owner(out, i), " spin"), spin[i]);
    if ((lifetime[i] != stated.lifetime) & (!has_hadrons | (end_vertex[i] == 0)))
      out = put_lifetime(out, w, i, stated.lifetime);
  }
  return out;
}

static bool is_at_zero(const writer *w, int32_t vertex) {
  const double *const *p = w->numbers.position;
  const int32_t i = vertex - 1;
  return (p[0][i] == 0) & (p[1][i] == 0) & (p[2][i] == 0) & (p[3][i] == 0);
}

static bool are_at_one_position(const writer *w, int32_t vertex, int32_t other) {
  const double *const *p = w->numbers.position;
  const int32_t i = vertex - 1, k = other - 1;
  return (p[0][i] == p[0][k]) & (p[1][i] == p[1][k]) & (p[2][i] == p[2][k]) & (p[3][i] == p[3][k]);
}

/* HepMC3 lets a vertex inherit its position, but Delphes would put it at 0. So the text is copied
 * from the mother's vertex, which is where most hadrons decay. */
static char *put_decay_position(char *out, const writer *w, int32_t vertex, int32_t mother) {
  if (is_at_zero(w, vertex)) return out;
  const int32_t before = mother ? w->at->vertex[w->particles.first + (size_t)mother - 1] : 0;
  const position_text known = w->positions[before];
  const double *const *p = w->numbers.position;
  const int32_t i = vertex - 1;
  char *end = known.start && are_at_one_position(w, vertex, before)
                  ? ktm_put_bytes(out, known.start, (size_t)(known.end - known.start))
                  : put_position(out, w, p[0][i], p[1][i], p[2][i], p[3][i]);
  w->positions[vertex] = (position_text){out, end};
  return end;
}

static char *put_vertex(char *out, const writer *w, int32_t vertex) {
  const size_t i = (size_t)vertex - 1, row = w->vertices.first + i;
  out = ktm_put_integer(ktm_put_literal(out, "\nV"), -vertex);
  char *const list = out = ktm_put_literal(ktm_put_integer(out, w->at->vertex_status[row]), " ");
  const int32_t first_in = w->first_in[vertex];
  for (int32_t in = first_in; in; in = w->next_in[in]) {
    char *space = out;
    out = ktm_put_integer(out, in);
    *space = ',';
  }
  /* The library writes "[]" for none, which some of its releases cannot read. All pass over a 0. */
  if (out == list) out = ktm_put_integer(out, 0);
  *list = '[';
  out = ktm_put_literal(out, "]");
  w->first_in[vertex] = WRITTEN;
  if (w->file->has_hadrons) return put_decay_position(out, w, vertex, first_in);
  if (!w->at->vertex_has_position[row]) return out;
  const double *const *p = w->numbers.position;
  return put_position(out, w, p[0][i], p[1][i], p[2][i], p[3][i]);
}

/* A daughter can name its mother in place of a vertex that has nothing else to say. Readers number
 * such a vertex as they meet it, so all before it must have been met. */
static bool needs_no_line(const writer *w, int32_t vertex, int32_t vertices_met, size_t daughter) {
  const int32_t mother = w->first_in[vertex];
  return vertex == vertices_met + 1 && mother > 0 && (size_t)mother <= daughter &&
         !w->next_in[mother] && is_at_zero(w, vertex) &&
         w->at->vertex_status[w->vertices.first + (size_t)vertex - 1] == 0;
}

static char *put_graph(char *out, const writer *w) {
  const ktm_columns *at = w->at;
  const size_t first = w->particles.first, count = w->particles.count;
  const int32_t *vertex = at->vertex + first, *id = at->id + first, *status = at->status + first;
  const double *const *p = w->numbers.momentum;
  const bool exact = w->file->exact;
  int32_t vertices_met = 0;
  for (size_t i = 0; i < count; i++) {
    const int32_t own = vertex[i];
    if (w->first_in[own] != WRITTEN) {
      const bool is_implied = w->file->has_hadrons && needs_no_line(w, own, vertices_met, i);
      w->parent[own] = is_implied ? w->first_in[own] : -own;
      if (!is_implied) out = put_vertex(out, w, own);
      w->first_in[own] = WRITTEN;
      vertices_met = own == vertices_met + 1 ? own : OUT_OF_ORDER;
    }
    out = ktm_put_integer(ktm_put_literal(out, "\nP"), (int64_t)i + 1);
    out = ktm_put_integer(ktm_put_integer(out, w->parent[own]), id[i]);
    for (int k = 0; k < MOMENTA; k++)
      out = exact ? ktm_put_exact_real(out, p[k][i]) : ktm_put_spelled(out, &w->momenta[k], i);
    out = ktm_put_integer(out, status[i] < 0 && !w->file->copies_hepmc
                                   ? ktm_hepmc_status(status[i], at->first_mother[first + i] != 0)
                                   : status[i]);
  }
  for (int32_t v = 1; v <= (int32_t)w->vertices.count; v++)
    if (w->first_in[v] != WRITTEN) out = put_vertex(out, w, v);
  return ktm_put_literal(out, "\n");
}

static bool link_incoming(writer *w) {
  const size_t vertices = w->vertices.count + 1;
  int32_t *first_in = w->first_in = ktm_buffer_reserve(
      &w->link_scratch, (2 * vertices + w->particles.count + 1) * sizeof *first_in);
  w->positions = ktm_buffer_reserve(&w->position_scratch, vertices * sizeof *w->positions);
  if (!first_in || !w->positions) return false;
  memset(w->positions, 0, vertices * sizeof *w->positions);
  w->parent = first_in + vertices;
  w->parent[0] = 0;
  int32_t *next_in = w->next_in = w->parent + vertices;
  const int32_t *end_vertex = w->at->end_vertex + w->particles.first;
  memset(first_in, 0, vertices * sizeof *first_in);
  for (size_t number = w->particles.count; number > 0; number--) {
    next_in[number] = first_in[end_vertex[number - 1]];
    first_in[end_vertex[number - 1]] = (int32_t)number;
  }
  first_in[0] = WRITTEN;
  return true;
}

static bool expect_attributes(writer *w) {
  w->stated_particles =
      ktm_buffer_reserve(&w->attribute_scratch, w->particles.count * sizeof *w->stated_particles);
  for (size_t i = 0; w->stated_particles && i < w->particles.count; i++)
    w->stated_particles[i] = KTM_NO_PARTICLE_ATTRIBUTES;
  return w->stated_particles != NULL;
}

static bool write_event(writer *w, ktm_buffer *out) {
  const ktm_columns *at = w->at;
  const ktm_rows attributes = ktm_rows_of(at->attribute_offsets, w->event);
  w->particles = ktm_rows_of(at->particle_offsets, w->event);
  w->vertices = ktm_rows_of(at->vertex_offsets, w->event);
  w->stated = (ktm_event_attributes){0};
  const size_t lines = w->particles.count + w->vertices.count + at->weight_count + 2;
  char *start = ktm_buffer_reserve(out, lines * LINE_ROOM + 4 * attributes.count);
  if (!start || !link_incoming(w) ||
      !ktm_hepmc_numbers_of(at, w->event, &w->number_scratch, &w->numbers))
    return false;
  for (int k = 0; k < MOMENTA && !w->file->exact; k++)
    if (!ktm_spell_column(w->numbers.momentum[k], w->particles.count, &w->momenta[k])) return false;
  char *end = put_opening(start, w);
  if (attributes.count > 0) {
    if (!expect_attributes(w)) return false;
    end = put_event_attributes(put_held_attributes(end, w, attributes), w);
    end = put_particle_attributes(end, w, w->stated_particles);
  } else {
    end = put_particle_attributes(put_event_attributes(end, w), w, NULL);
  }
  out->size += (size_t)(put_graph(end, w) - start);
  return true;
}

void ktm_hepmc_write_record(const ktm_format_context *file, const ktm_event_record *record,
                            ktm_rows events, ktm_buffer *out) {
  KTM_ASSERT(events.first + events.count <= record->at.count);
  writer w = {.file = file,
              .at = &record->at,
              .put_real = ktm_real_writer_for(file),
              .ours = ktm_sample_is_ours(file->sample)};
  for (w.event = events.first; w.event < events.first + events.count && !out->failed; w.event++)
    out->failed |= !write_event(&w, out);
  ktm_buffer_free(&w.attribute_scratch);
  ktm_buffer_free(&w.number_scratch);
  ktm_buffer_free(&w.link_scratch);
  ktm_buffer_free(&w.position_scratch);
  for (int k = 0; k < MOMENTA; k++)
    ktm_buffer_free(&w.momenta[k].memory);
}
