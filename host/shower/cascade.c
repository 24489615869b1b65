#include "host/shower/geometry.h"
#include "host/shower/parameters.h"

#include <stdlib.h>

/* An array that cannot grow stays as it is. */
static void *grown(void *array, size_t bytes, bool *enough) {
  void *larger = realloc(array, bytes);
  *enough &= larger != NULL;
  return larger ? larger : array;
}

bool ktm_cascade_reserve(ktm_cascade *cascade, size_t lines) {
  if (cascade->line_count + lines < cascade->capacity) return true;
  size_t capacity = 2 * (cascade->line_count + lines + 1);
  bool enough = true;
  cascade->lines = grown(cascade->lines, capacity * sizeof *cascade->lines, &enough);
  cascade->vertices = grown(cascade->vertices, capacity * sizeof *cascade->vertices, &enough);
  cascade->active = grown(cascade->active, capacity * sizeof *cascade->active, &enough);
  cascade->particles = grown(cascade->particles, capacity * sizeof *cascade->particles, &enough);
  if (enough) cascade->capacity = capacity;
  return enough;
}

void ktm_cascade_release(ktm_cascade *cascade) {
  free(cascade->lines);
  free(cascade->vertices);
  free(cascade->active);
  free(cascade->particles);
}

/* No branching has a kT above half of energy times angle. */
static void activate(const ktm_shower *shower, ktm_cascade *cascade, uint32_t line) {
  const ktm_line *l = &cascade->lines[line];
  bool open = l->energy * l->energy * l->angle2 > 4 * shower->cutoff * shower->cutoff;
  cascade->active[cascade->active_count] = line;
  cascade->active_count += open | (l->segment != 0);
}

static void add_vertex(ktm_cascade *cascade, uint32_t kept, uint32_t emitted, float angle2,
                       ktm_float3 normal) {
  ktm_vertex *vertex = &cascade->vertices[cascade->vertex_count++];
  vertex->kept = kept;
  vertex->emitted = emitted;
  vertex->angle2 = angle2;
  vertex->normal = normal;
}

static uint32_t enter_segment(const ktm_shower *shower, ktm_cascade *cascade, uint32_t event,
                              int index, float energy) {
  const ktm_history *history = cascade->event[event].history;
  const ktm_segment *segment = &history->segment[index];
  uint32_t line = cascade->event[event].first_line + (uint32_t)segment->parton;
  ktm_line *l = &cascade->lines[line];
  l->energy = energy;
  l->angle2 = segment->start;
  l->stop = segment->stop;
  l->flavour = (int16_t)segment->flavour;
  l->mass = shower->mass[segment->flavour].rounded;
  l->segment = (int16_t)(index < history->partons ? 0 : index);
  if (l->segment && l->angle2 <= l->stop) ktm_cascade_pass_node(shower, cascade, line);
  return line;
}

void ktm_cascade_seed(const ktm_shower *shower, ktm_cascade *cascade, uint32_t event) {
  ktm_cascade_event *e = &cascade->event[event];
  const ktm_history *history = e->history;
  KTM_ASSERT(cascade->line_count + (size_t)history->partons <= cascade->capacity);
  e->first_line = (uint32_t)cascade->line_count;
  e->line_count = (uint32_t)history->partons;
  e->spare_energy = e->energy;
  for (uint32_t i = 0; i < e->line_count; i++) {
    cascade->lines[cascade->line_count++] = (ktm_line){.veto = history->veto,
                                                       .ceiling = history->ceiling,
                                                       .event = event,
                                                       .index = i,
                                                       .colours = e->hard_colours[i]};
    e->spare_energy -= shower->mass[history->segment[i].flavour].value;
  }
  for (int i = 0; i < 2; i++) {
    int root = history->root[i];
    activate(shower, cascade,
             enter_segment(shower, cascade, event, root, history->segment[root].energy));
  }
}

/* What the line has radiated comes out of the harder daughter, so the node keeps its kT. */
void ktm_cascade_pass_node(const ktm_shower *shower, ktm_cascade *cascade, uint32_t line) {
  const ktm_line l = cascade->lines[line];
  KTM_ASSERT(l.segment > 0);
  const ktm_cascade_event *event = &cascade->event[l.event];
  const ktm_segment *segments = event->history->segment, *node = &segments[l.segment];
  const ktm_segment *kept = &segments[node->daughter[KTM_KEPT]];
  const ktm_segment *removed = &segments[node->daughter[KTM_REMOVED]];
  int softer = removed->energy < kept->energy ? KTM_REMOVED : KTM_KEPT;
  float energy[2];
  energy[softer] = (float)lane_min(segments[node->daughter[softer]].energy, l.energy / 2);
  energy[!softer] = l.energy - energy[softer];
  add_vertex(cascade, line, event->first_line + (uint32_t)removed->parton, node->angle2,
             node->normal);
  enter_segment(shower, cascade, l.event, node->daughter[KTM_KEPT], energy[KTM_KEPT]);
  activate(
      shower, cascade,
      enter_segment(shower, cascade, l.event, node->daughter[KTM_REMOVED], energy[KTM_REMOVED]));
}

static ktm_colours colour_gluon(ktm_cascade *cascade, ktm_line *parent, unsigned coin) {
  ktm_cascade_event *event = &cascade->event[parent->event];
  int side = ktm_radiating_side(parent->colours, coin);
  if (parent->segment) {
    /* An internal gluon may be carried by one of the quarks that it ends in. */
    if (!parent->flavour) side = (int)coin;
    int emitter = ktm_coherent_emitter(event->history, event->hard_colours, parent->segment,
                                       parent->angle2, side);
    parent = &cascade->lines[event->first_line + (uint32_t)emitter];
  }
  return ktm_insert_gluon(&parent->colours, side, ++event->last_tag);
}

/* The hard partons' directions stand in for the final ones, which are not known yet. */
static bool is_absorbed(const ktm_history *history, const ktm_line *parent,
                        const ktm_emission *emission) {
  int segment = parent->segment ? parent->segment : (int)parent->index;
  ktm_vec3 gluon =
      ktm_emitted_momentum(ktm_widen(history->segment[segment].direction), emission->kept_energy,
                           emission->emitted_energy, parent->angle2, emission->normal);
  return ktm_is_absorbed(history, segment, emission->emitted_energy, ktm_narrow(unit3(gluon)));
}

void ktm_cascade_branch(const ktm_shower *shower, ktm_cascade *cascade, uint32_t line,
                        const ktm_emission *emission) {
  KTM_ASSERT(line < cascade->line_count && cascade->line_count < cascade->capacity);
  KTM_ASSERT(emission->kept_energy > 0 && emission->emitted_energy > 0);
  ktm_line *parent = &cascade->lines[line], *child = &cascade->lines[cascade->line_count];
  ktm_cascade_event *event = &cascade->event[parent->event];
  if (emission->above_veto && !is_absorbed(event->history, parent, emission)) return;
  *child = (ktm_line){.energy = emission->emitted_energy,
                      .angle2 = emission->emitted_start,
                      .veto = parent->veto,
                      .ceiling = parent->veto,
                      .event = parent->event,
                      .index = event->line_count};
  if (emission->pair_flavour) {
    ktm_constant mass = shower->mass[emission->pair_flavour];
    if (2 * mass.value >= event->spare_energy) return;
    event->spare_energy -= 2 * mass.value;
    parent->flavour = child->flavour = (int16_t)emission->pair_flavour;
    parent->mass = child->mass = mass.rounded;
    child->colours = ktm_split_gluon(&parent->colours, (int)emission->coin);
  } else {
    child->colours = colour_gluon(cascade, parent, emission->coin);
  }
  parent->energy = emission->kept_energy;
  event->line_count++;
  uint32_t emitted = (uint32_t)cascade->line_count++;
  add_vertex(cascade, line, emitted, parent->angle2, emission->normal);
  activate(shower, cascade, emitted);
}
