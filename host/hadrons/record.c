#include "host/hadrons/record.h"

#include "host/event/event_graph.h"
#include "host/hadrons/collision_point.h"

enum { STRING_ID = 92, LES_HOUCHES_INCOMING = -1 };

/* The columns of one event, whose particles and vertices are numbered from 1. As a local copy, it
 * cannot be changed by stores into the columns. */
typedef struct {
  ktm_columns at;
  size_t row_0, vertex_row_0;
  int32_t particles, vertices; /* so far */
} builder;

/* Of the particles that come from one vertex. */
typedef struct {
  int32_t vertex, first_mother, last_mother;
} ancestry;

static inline bool same_position(const ktm_position *a, const ktm_position *b) {
  return (a->x == b->x) & (a->y == b->y) & (a->z == b->z) & (a->t == b->t);
}

/* Each one away from 0 states its position, since Delphes lets no vertex inherit one. */
static inline int32_t add_vertex(builder *event, const ktm_position *place) {
  const ktm_columns *at = &event->at;
  const size_t row = event->vertex_row_0 + (size_t)++event->vertices;
  at->vertex_status[row] = 0;
  at->vertex_x[row] = place->x;
  at->vertex_y[row] = place->y;
  at->vertex_z[row] = place->z;
  at->vertex_t[row] = place->t;
  at->vertex_has_position[row] = !ktm_is_at_zero(*place);
  return event->vertices;
}

/* Four numbers that follow each other in a hadron go to four columns. Few columns at a time keep
 * their addresses in registers. */
static inline void copy_four(const ktm_hadron *hadrons, size_t count, size_t offset,
                             double *restrict a, double *restrict b, double *restrict c,
                             double *restrict d) {
  double *const columns[] = {a, b, c, d};
  for (size_t i = 0; i < count; i++)
    for (size_t k = 0; k < 4; k++)
      memcpy(&columns[k][i], (const char *)&hadrons[i] + offset + k * sizeof(double),
             sizeof(double));
}

/* They are final, and their ancestry is still to be set. */
static void add_particles(builder *event, const ktm_hadron *hadrons, size_t count) {
  const ktm_columns *at = &event->at;
  const size_t first = event->row_0 + (size_t)event->particles + 1;
  event->particles += (int32_t)count;
  copy_four(hadrons, count, offsetof(ktm_hadron, momentum), at->e + first, at->px + first,
            at->py + first, at->pz + first);
  copy_four(hadrons, count, offsetof(ktm_hadron, position), at->t + first, at->x + first,
            at->y + first, at->z + first);
  for (size_t i = 0, row = first; i < count; i++, row++) {
    at->mass[row] = hadrons[i].mass;
    at->spin[row] = KTM_UNKNOWN_SPIN;
    at->id[row] = hadrons[i].id;
    at->status[row] = KTM_STATUS_FINAL;
  }
  memset(at->colour + first, 0, count * sizeof *at->colour);
  memset(at->anticolour + first, 0, count * sizeof *at->anticolour);
  memset(at->end_vertex + first, 0, count * sizeof *at->end_vertex);
  memset(at->lifetime + first, 0, count * sizeof *at->lifetime);
}

static inline void set_ancestry(const builder *event, int32_t number, ancestry from) {
  const size_t row = event->row_0 + (size_t)number;
  event->at.first_mother[row] = from.first_mother;
  event->at.last_mother[row] = from.last_mother;
  event->at.vertex[row] = from.vertex;
}

/* Makes room for the most that can come. */
static ktm_status begin(ktm_event_record *record, size_t particles, size_t vertices, builder *event,
                        ktm_error *error) {
  const ktm_rows before = record->open[KTM_PARTICLE_ROWS],
                 vertices_before = record->open[KTM_VERTEX_ROWS];
  if (before.count + particles > KTM_MAX_PARTICLES)
    return ktm_fail(error, KTM_BAD_INPUT, "with its hadrons the event has more than %d particles",
                    KTM_MAX_PARTICLES);
  if (!ktm_record_add_rows(record, KTM_PARTICLE_ROWS, particles) ||
      !ktm_record_add_rows(record, KTM_VERTEX_ROWS, vertices))
    return ktm_out_of_memory(error);
  *event = (builder){record->at, before.first - 1, vertices_before.first - 1, (int32_t)before.count,
                     (int32_t)vertices_before.count};
  return KTM_OK;
}

/* The numbers that the event was read with are no longer its own. */
static void end(ktm_event_record *record, const builder *event) {
  record->open[KTM_PARTICLE_ROWS].count = (size_t)event->particles;
  record->open[KTM_VERTEX_ROWS].count = (size_t)event->vertices;
  record->open[KTM_UNCONVERTED_ROWS].count = 0;
  record->at.momentum_unit[record->at.count] = record->at.length_unit[record->at.count] = 1;
}

typedef struct {
  ktm_momentum momentum;
  int32_t first_parton, last_parton;
} string_sum;

/* Ends each final parton in its string's vertex, and finds the numbers of the other particles.
 * Returns how many those are. */
static int gather_partons(builder *event, const ktm_hadronized *made, string_sum *strings,
                          int32_t *colourless) {
  const ktm_columns *at = &event->at;
  const int32_t *string_of = made->string_of;
  int count = 0;
  memset(strings, 0, (size_t)made->string_count * sizeof *strings);
  for (int32_t number = 1; number <= event->particles; number++) {
    const size_t row = event->row_0 + (size_t)number;
    if (at->status[row] != KTM_STATUS_FINAL) continue;
    const int32_t s = *string_of++;
    if (s < 0) {
      colourless[count++] = number;
      continue;
    }
    string_sum *string = &strings[s];
    at->status[row] = KTM_STATUS_SHOWERED;
    at->end_vertex[row] = event->vertices + 1 + s;
    if (!string->first_parton) string->first_parton = number;
    string->last_parton = number;
    string->momentum.e += at->e[row];
    string->momentum.px += at->px[row];
    string->momentum.py += at->py[row];
    string->momentum.pz += at->pz[row];
  }
  return count;
}

static void add_string(builder *event, const string_sum *string, const ktm_position *place) {
  const ktm_momentum p = string->momentum;
  const double squared = (p.e - p.pz) * (p.e + p.pz) - (p.px * p.px + p.py * p.py);
  const ktm_hadron whole = {p, *place, squared > 0 ? sqrt(squared) : 0, .id = STRING_ID};
  const ancestry from = {add_vertex(event, place), string->first_parton, string->last_parton};
  add_particles(event, &whole, 1);
  set_ancestry(event, event->particles, from);
  event->at.status[event->row_0 + (size_t)event->particles] = KTM_STATUS_STRING;
}

/* How the hadrons of an event are numbered in its record. */
typedef struct {
  const ktm_hadronized *made;
  int inputs; /* the first hadrons, which were there before */
  const int32_t *input_numbers;
  int32_t first_string, hadron_0;
} numbering;

/* Sets the ancestry of the new hadrons, with a new vertex for each set of sisters, and lists the
 * first of each. Who has sisters cannot be predicted, so it has no branch on that. */
static int32_t *find_sisters(const builder *event, numbering numbers, int32_t *eldest) {
  const ktm_hadron *hadrons = numbers.made->hadrons;
  int32_t vertex = event->vertices, last_mother = KTM_FROM_INPUT;
  for (int32_t i = numbers.inputs; i < numbers.made->hadron_count; i++) {
    const int32_t mother = hadrons[i].mother, is_eldest = mother != last_mother;
    KTM_ASSERT(mother < i && mother != KTM_FROM_INPUT);
    last_mother = mother;
    *eldest = i;
    eldest += is_eldest;
    vertex += is_eldest;
    int32_t number =
        mother >= 0 ? numbers.hadron_0 + mother : numbers.first_string + KTM_FROM_STRING(mother);
    if ((uint32_t)mother < (uint32_t)numbers.inputs) number = numbers.input_numbers[mother];
    set_ancestry(event, numbers.hadron_0 + i, (ancestry){vertex, number, number});
  }
  return eldest;
}

/* Ends the mother of each listed hadron in a vertex. The list becomes that of the mothers that have
 * flown, by their numbers. */
static int32_t *add_decay_vertices(builder *event, numbering numbers, int32_t *list,
                                   const int32_t *list_end) {
  const ktm_columns *at = &event->at;
  int32_t *flown = list;
  for (; list < list_end; list++) {
    const ktm_hadron *hadron = &numbers.made->hadrons[*list];
    const int32_t mother = at->first_mother[event->row_0 + (size_t)(numbers.hadron_0 + *list)];
    const size_t row = event->row_0 + (size_t)mother;
    if (hadron->mother >= 0) at->status[row] = KTM_STATUS_DECAYED;
    at->end_vertex[row] = add_vertex(event, &hadron->position);
    *flown = mother;
    flown += hadron->position.t != at->t[row];
  }
  return flown;
}

static ktm_status add_history(ktm_event_record *record, const ktm_hadronized *made,
                              ktm_error *error) {
  const size_t strings = (size_t)made->string_count, count = (size_t)made->hadron_count;
  string_sum *sums =
      ktm_buffer_reserve(&record->scratch, strings * sizeof *sums + count * sizeof(int32_t));
  if (!sums) return ktm_out_of_memory(error);
  int32_t *input_numbers = (int32_t *)(sums + strings);
  builder event = {0};
  KTM_TRY(begin(record, strings + count, 2 * strings + count, &event, error));
  const int inputs = gather_partons(&event, made, sums, input_numbers);
  const int32_t first_string = event.particles + 1;
  for (size_t s = 0; s < strings; s++)
    add_string(&event, &sums[s], &made->hadrons[inputs].position);
  const numbering numbers = {made, inputs, input_numbers, first_string,
                             event.particles + 1 - inputs};
  add_particles(&event, made->hadrons + inputs, count - (size_t)inputs);
  int32_t *list = input_numbers + inputs;
  const int32_t *list_end =
      add_decay_vertices(&event, numbers, list, find_sisters(&event, numbers, list));
  for (; list < list_end; list++) {
    const size_t row = event.row_0 + (size_t)*list;
    event.at.lifetime[row] = ktm_flight_lifetime(&record->at, row, event.vertex_row_0 + 1);
  }
  end(record, &event);
  return KTM_OK;
}

static bool is_of_the_event(const ktm_attribute *attribute) {
  return attribute->owner == 0;
}

/* Those of particles and vertices would now belong to others. */
static void keep_event_attributes(ktm_event_record *record) {
  ktm_rows *bytes = &record->open[KTM_ATTRIBUTE_BYTES];
  bytes->count =
      ktm_keep_attributes(&record->at, *bytes, bytes->first, is_of_the_event) - bytes->first;
}

/* Leaves the beams, or else the incoming particles of a Les Houches event, without a history. */
static int32_t keep_beams(ktm_event_record *record) {
  const ktm_columns *at = &record->at;
  ktm_rows *particles = &record->open[KTM_PARTICLE_ROWS];
  size_t kept = particles->first;
  for (size_t row = kept; row < particles->first + particles->count; row++) {
    const int32_t status = at->status[row];
    if (status != KTM_STATUS_BEAM && (status != LES_HOUCHES_INCOMING || at->first_mother[row]))
      continue;
    const ktm_particle beam = ktm_record_particle_at(at, row);
    const double spin = at->spin[row], *origin = at->origin + 4 * at->count;
    ktm_record_set_particle(at, kept, &beam, status);
    at->spin[kept] = spin;
    at->end_vertex[kept] = 1;
    at->x[kept] = origin[0];
    at->y[kept] = origin[1];
    at->z[kept] = origin[2];
    at->t[kept++] = origin[3];
  }
  particles->count = kept - particles->first;
  record->open[KTM_VERTEX_ROWS].count = 0;
  keep_event_attributes(record);
  return (int32_t)particles->count;
}

/* Hadrons that are made at one place. It gets a vertex once a stable one needs it. */
typedef struct {
  int32_t first_hadron; /* -1 at the collision */
  int32_t vertex;
} site;

static ktm_status add_final_state(ktm_event_record *record, const ktm_hadronized *made,
                                  ktm_error *error) {
  const size_t count = (size_t)made->hadron_count;
  ktm_hadron *stable =
      ktm_buffer_reserve(&record->scratch, count * (sizeof *stable + sizeof(site)));
  if (!stable) return ktm_out_of_memory(error);
  site *sites = (site *)(stable + count);
  int32_t stable_count = 0;
  const int32_t beams = keep_beams(record);
  builder event = {0};
  KTM_TRY(begin(record, count, count + 1, &event, error));
  const double *origin = event.at.origin + 4 * event.at.count;
  const ktm_position collision = {origin[3], origin[0], origin[1], origin[2]};
  const ancestry from_beams = {add_vertex(&event, &collision), beams > 0, beams};
  const ktm_hadron *hadrons = made->hadrons;
  for (int32_t i = 0; i < made->hadron_count; i++) {
    const ktm_hadron *hadron = &hadrons[i];
    const int32_t mother = hadron->mother;
    int32_t first = i;
    if (i > 0 && same_position(&hadron->position, &hadron[-1].position))
      first = sites[i - 1].first_hadron;
    else if (mother >= 0 && same_position(&hadron->position, &hadrons[mother].position))
      first = sites[mother].first_hadron;
    else if (same_position(&hadron->position, &collision))
      first = -1;
    sites[i] = (site){first, 0};
    if (hadron->daughter_count) continue;
    if (first >= 0 && !sites[first].vertex)
      sites[first].vertex = add_vertex(&event, &hadron->position);
    stable[stable_count++] = *hadron;
    set_ancestry(&event, beams + stable_count,
                 first < 0 ? from_beams : (ancestry){.vertex = sites[first].vertex});
  }
  add_particles(&event, stable, (size_t)stable_count);
  end(record, &event);
  return KTM_OK;
}

ktm_status ktm_record_add_hadrons(ktm_event_record *record, const ktm_hadronized *made,
                                  ktm_record_choice choice, ktm_error *error) {
  return choice == KTM_RECORD_FULL ? add_history(record, made, error)
                                   : add_final_state(record, made, error);
}
