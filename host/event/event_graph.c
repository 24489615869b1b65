#include "host/event/event_graph.h"

#include <math.h>

typedef struct {
  double x, y, z, t;
} position;

static bool same_position(position a, position b) {
  return a.x == b.x && a.y == b.y && a.z == b.z && a.t == b.t;
}

static bool is_zero(position a) {
  return same_position(a, (position){0});
}

static position of_particle(const ktm_columns *at, size_t row) {
  return (position){at->x[row], at->y[row], at->z[row], at->t[row]};
}

static position of_vertex(const ktm_columns *at, size_t row) {
  return (position){at->vertex_x[row], at->vertex_y[row], at->vertex_z[row], at->vertex_t[row]};
}

static position origin_of_open_event(const ktm_columns *at) {
  const double *origin = at->origin + 4 * at->count;
  return (position){origin[0], origin[1], origin[2], origin[3]};
}

static void place_vertex(const ktm_columns *at, size_t row, position place) {
  at->vertex_x[row] = place.x;
  at->vertex_y[row] = place.y;
  at->vertex_z[row] = place.z;
  at->vertex_t[row] = place.t;
}

static __attribute__((noinline)) double distance_per_momentum(const ktm_columns *at, size_t row,
                                                              size_t vertex_row) {
  const position from = of_particle(at, row), to = of_vertex(at, vertex_row);
  if (same_position(from, to)) return 0;
  return hypot(hypot(to.x - from.x, to.y - from.y), to.z - from.z) /
         hypot(hypot(at->px[row], at->py[row]), at->pz[row]);
}

/* Some programs give positions and no times. */
double ktm_flight_lifetime(const ktm_columns *at, size_t row, size_t first_vertex_row) {
  if (at->end_vertex[row] == 0) return 0;
  const size_t vertex_row = first_vertex_row + (size_t)at->end_vertex[row] - 1;
  const double time = at->vertex_t[vertex_row] - at->t[row];
  const double per_mass =
      time != 0 ? time / at->e[row] : distance_per_momentum(at, row, vertex_row);
  const double lifetime = per_mass * at->mass[row];
  return isfinite(lifetime) && lifetime > 0 ? lifetime : 0;
}

/* Of a vertex, by its number. */
typedef struct {
  int32_t first_in, last_in;
  int32_t before; /* the vertex of its first incoming particle that has one */
  int32_t after;  /* on the way that is being walked */
  enum { UNSEEN, ON_THE_WAY, PLACED } state;
} vertex_links;

static void *zeroed_scratch(ktm_event_record *record, size_t bytes) {
  void *scratch = ktm_buffer_reserve(&record->scratch, bytes);
  return scratch ? memset(scratch, 0, bytes) : NULL;
}

/* Walks back to a vertex that has its position, and then forth. In a loop without any, or if the
 * event says that it has loops, HepMC3's rule gives the origin. */
static void inherit_positions(ktm_event_record *record, vertex_links *links) {
  const ktm_columns *at = &record->at;
  const ktm_rows vertices = record->open[KTM_VERTEX_ROWS];
  const size_t base = vertices.first - 1;
  const char *cycles = ktm_find_attribute(at, record->open[KTM_ATTRIBUTE_BYTES], 0, "cycles");
  const bool inherits = !cycles || strcmp(cycles, "0") == 0;
  for (int32_t start = 1; start <= (int32_t)vertices.count; start++) {
    int32_t v = start, last = 0;
    for (; v && links[v].state == UNSEEN; last = v, v = inherits ? links[v].before : 0) {
      links[v].state = ON_THE_WAY;
      links[v].after = last;
    }
    position place = origin_of_open_event(at);
    if (v && links[v].state == PLACED) place = of_vertex(at, base + (size_t)v);
    /* In a loop, the way goes on from v until it meets a position. */
    if (v && links[v].state == ON_THE_WAY)
      for (int32_t w = last; w != links[v].after; w = links[w].after)
        if (!is_zero(of_vertex(at, base + (size_t)w))) place = of_vertex(at, base + (size_t)w);
    for (v = last; v; v = links[v].after) {
      const size_t row = base + (size_t)v;
      const position own = of_vertex(at, row);
      at->vertex_has_position[row] =
          !is_zero(own) && (at->vertex_has_position[row] || !same_position(own, place));
      if (!is_zero(own)) place = own;
      place_vertex(at, row, place);
      links[v].state = PLACED;
    }
  }
}

static void place_particles(ktm_event_record *record, vertex_links *links) {
  const ktm_columns *at = &record->at;
  const ktm_rows particles = record->open[KTM_PARTICLE_ROWS],
                 vertices = record->open[KTM_VERTEX_ROWS];
  const position origin = origin_of_open_event(at);
  bool any_position = !is_zero(origin);
  for (size_t row = vertices.first; row < vertices.first + vertices.count; row++)
    any_position |= !is_zero(of_vertex(at, row));
  if (any_position)
    inherit_positions(record, links);
  else
    memset(at->vertex_has_position + vertices.first, 0, vertices.count * sizeof(int32_t));
  for (size_t row = particles.first; row < particles.first + particles.count; row++) {
    const size_t vertex = (size_t)at->vertex[row];
    const position place = vertex ? of_vertex(at, vertices.first + vertex - 1) : origin;
    at->x[row] = place.x;
    at->y[row] = place.y;
    at->z[row] = place.z;
    at->t[row] = place.t;
    if (any_position && at->lifetime[row] == 0)
      at->lifetime[row] = ktm_flight_lifetime(at, row, vertices.first);
  }
}

static bool is_mother(const int32_t *end_vertex, vertex_links links, int32_t vertex,
                      int32_t mother) {
  return mother > 0 && mother >= links.first_in && mother <= links.last_in &&
         end_vertex[mother - 1] == vertex;
}

ktm_status ktm_graph_from_vertices(ktm_event_record *record, ktm_error *error) {
  const ktm_columns *at = &record->at;
  const ktm_rows particles = record->open[KTM_PARTICLE_ROWS];
  const size_t vertex_count = record->open[KTM_VERTEX_ROWS].count;
  const int32_t *vertex = at->vertex + particles.first, *end = at->end_vertex + particles.first;
  int32_t *first = at->first_mother + particles.first, *last = at->last_mother + particles.first;
  vertex_links *links = zeroed_scratch(record, (vertex_count + 1) * sizeof *links);
  if (!links) return ktm_out_of_memory(error);
  for (int32_t i = 0; i < (int32_t)particles.count; i++) {
    const int32_t larger = (size_t)vertex[i] > (size_t)end[i] ? vertex[i] : end[i];
    if ((size_t)larger > vertex_count)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "particle %d has the vertex %d, but the event has %zu vertices", i + 1,
                      larger, vertex_count);
    if (end[i] == 0) continue;
    vertex_links *link = &links[end[i]];
    if (link->first_in == 0) link->first_in = i + 1;
    if (link->before == 0) link->before = vertex[i];
    link->last_in = i + 1;
  }
  for (int32_t i = 0; i < (int32_t)particles.count; i++) {
    const vertex_links link = links[vertex[i]];
    if (first[i] == 0 && last[i] == 0) {
      first[i] = link.first_in;
      last[i] = link.last_in;
    } else if (first[i] > last[i] || !is_mother(end, link, vertex[i], first[i]) ||
               !is_mother(end, link, vertex[i], last[i])) {
      return ktm_fail(error, KTM_BAD_INPUT,
                      "the mothers of particle %d, %d to %d, do not end in its vertex", i + 1,
                      first[i], last[i]);
    }
  }
  place_particles(record, links);
  return KTM_OK;
}

/* Programs give a single mother as (m, m), (m, 0) or (0, m), and two in either order. */
static ktm_status order_mothers(int32_t *first, int32_t *last, int32_t own, int32_t count,
                                ktm_error *error) {
  const int32_t high = *first > *last ? *first : *last, other = *first > *last ? *last : *first;
  const int32_t low = other == 0 ? high : other;
  if (other < 0 || high > count)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "particle %d has the mother %d, but the particles are numbered 1 to %d", own,
                    other < 0 ? other : high, count);
  if (low <= own && own <= high)
    return ktm_fail(error, KTM_BAD_INPUT, "particle %d is among its own mothers, %d to %d", own,
                    low, high);
  *first = low;
  *last = high;
  return KTM_OK;
}

/* A particle without mothers needs a vertex only to be away from the origin. */
static ktm_status join_vertex(ktm_event_record *record, size_t row, ktm_error *error) {
  const ktm_columns *at = &record->at;
  const ktm_rows *vertices = &record->open[KTM_VERTEX_ROWS];
  const size_t first_row = record->open[KTM_PARTICLE_ROWS].first;
  const size_t mother = (size_t)at->first_mother[row];
  const position place = of_particle(at, row);
  at->vertex[row] = mother ? at->end_vertex[first_row + mother - 1] : 0;
  if (is_zero(place) || (!mother && same_position(place, origin_of_open_event(at)))) return KTM_OK;
  if (!mother) {
    const bool shares = row > first_row && at->first_mother[row - 1] == 0 &&
                        same_position(place, of_particle(at, row - 1));
    if (!shares && !ktm_record_add_vertices(record, 1)) return ktm_out_of_memory(error);
    at->vertex[row] = (int32_t)vertices->count;
  }
  const size_t vertex_row = vertices->first + (size_t)at->vertex[row] - 1;
  const position so_far = of_vertex(at, vertex_row);
  if (!is_zero(so_far) && !same_position(so_far, place))
    return ktm_fail(
        error, KTM_BAD_INPUT,
        "particle %zu is made at another position than an earlier one of its mother %zu",
        row - first_row + 1, mother);
  place_vertex(at, vertex_row, place);
  return KTM_OK;
}

ktm_status ktm_graph_from_mothers(ktm_event_record *record, ktm_error *error) {
  KTM_ASSERT(record->open[KTM_VERTEX_ROWS].count == 0);
  const ktm_columns *at = &record->at;
  const ktm_rows particles = record->open[KTM_PARTICLE_ROWS];
  const int32_t count = (int32_t)particles.count;
  int32_t *first = at->first_mother + particles.first, *last = at->last_mother + particles.first;
  /* By the number of a first mother: the furthest last one. */
  int32_t *reach = zeroed_scratch(record, (particles.count + 1) * sizeof *reach);
  if (!reach) return ktm_out_of_memory(error);
  for (int32_t i = 0; i < count; i++) {
    KTM_TRY(order_mothers(&first[i], &last[i], i + 1, count, error));
    if (last[i] > reach[first[i]]) reach[first[i]] = last[i];
  }
  int32_t vertices = 0, *end = at->end_vertex + particles.first;
  for (int32_t number = 1, reached = 0; number <= count; number++) {
    vertices += reach[number] && number > reached;
    if (reach[number] > reached) reached = reach[number];
    end[number - 1] = number <= reached ? vertices : 0;
  }
  if (!ktm_record_add_vertices(record, (size_t)vertices)) return ktm_out_of_memory(error);
  for (size_t row = particles.first; row < particles.first + particles.count; row++)
    KTM_TRY(join_vertex(record, row, error));
  return ktm_graph_from_vertices(record, error);
}

void ktm_graph_drop(ktm_event_record *record) {
  const ktm_columns *at = &record->at;
  const ktm_rows particles = record->open[KTM_PARTICLE_ROWS];
  for (size_t row = particles.first; row < particles.first + particles.count; row++) {
    const ktm_particle particle = ktm_record_particle_at(at, row);
    ktm_record_set_particle(at, row, &particle, at->status[row]);
  }
  record->open[KTM_VERTEX_ROWS].count = record->open[KTM_UNCONVERTED_ROWS].count = 0;
}
