#include "host/shower/geometry.h"
#include "host/shower/parameters.h"
#include "kernels/cpu/isa.h"
#include "kernels/weights/branching.h"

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
  for (int i = 0; i < KTM_ACTIVE_COLUMNS; i++)
    cascade->active[i] = grown(cascade->active[i], capacity * sizeof(ktm_cell), &enough);
  cascade->ranked_lines = grown(cascade->ranked_lines, capacity * sizeof(uint32_t), &enough);
  cascade->particles = grown(cascade->particles, capacity * sizeof *cascade->particles, &enough);
  if (enough) cascade->capacity = capacity;
  return enough;
}

void *ktm_cascade_scratch(ktm_cascade *cascade, size_t bytes) {
  if (bytes <= cascade->scratch_bytes) return cascade->scratch;
  free(cascade->scratch);
  bytes = (2 * bytes / KTM_LANE_ALIGNMENT + 1) * KTM_LANE_ALIGNMENT;
  cascade->scratch = aligned_alloc(KTM_LANE_ALIGNMENT, bytes);
  cascade->scratch_bytes = cascade->scratch ? bytes : 0;
  return cascade->scratch;
}

void ktm_cascade_release(ktm_cascade *cascade) {
  free(cascade->lines);
  for (int i = 0; i < KTM_ACTIVE_COLUMNS; i++)
    free(cascade->active[i]);
  free(cascade->ranked_lines);
  free(cascade->particles);
  free(cascade->scratch);
}

/* The angles and scales between which a line radiates next. */
typedef struct {
  float start, stop, veto, ceiling;
} line_limits;

KTM_KERNEL uint32_t label_of(const ktm_line *line) {
  return line->event + KTM_LABEL_QUARK * (line->flavour != 0) +
         KTM_LABEL_INTERNAL * (line->segment != 0) + (line->index << KTM_LABEL_INDEX_SHIFT);
}

KTM_KERNEL void set_row(const ktm_shower *shower, ktm_cascade *cascade, size_t row, uint32_t line,
                        line_limits limits) {
  KTM_ASSERT(row < cascade->capacity);
  const ktm_line *l = &cascade->lines[line];
  const float energy = l->energy, mass = shower->mass[l->flavour].rounded;
  ktm_cell *const *active = cascade->active;
  active[KTM_ACTIVE_LABEL][row].whole = label_of(l);
  active[KTM_ACTIVE_LINE][row].whole = line;
  active[KTM_ACTIVE_ENERGY][row].real = energy;
  active[KTM_ACTIVE_ANGLE2][row].real = limits.start;
  active[KTM_ACTIVE_STOP][row].real = limits.stop;
  active[KTM_ACTIVE_VETO][row].real = limits.veto;
  active[KTM_ACTIVE_CEILING][row].real = limits.ceiling;
  active[KTM_ACTIVE_MASS][row].real = mass;
}

static float least(float a, float b) {
  return a < b ? a : b;
}

static void branch_off(ktm_cascade_event *event, const ktm_line *parent, ktm_line *child,
                       float angle2, ktm_float3 normal) {
  child->rank = event->started_lines++;
  child->parent_rank = parent->rank;
  child->opening_angle2 = angle2;
  child->normal = normal;
}

/* False if the line is at its next node already, since the segment has no angles. */
KTM_KERNEL bool enter_segment(const ktm_history *history, int index, float energy, ktm_line *line) {
  const ktm_segment *segment = &history->segment[index];
  const bool is_internal = index >= history->partons;
  line->energy = energy;
  line->flavour = (int16_t)segment->flavour;
  line->segment = (int16_t)(is_internal * index);
  return !is_internal | (segment->start > segment->stop);
}

KTM_KERNEL void set_row_to_segment(const ktm_shower *shower, ktm_cascade *cascade, size_t row,
                                   const ktm_cascade_event *event, const ktm_segment *segment) {
  const ktm_history *history = event->history;
  set_row(shower, cascade, row, event->first_line + (uint32_t)segment->parton,
          (line_limits){segment->start, segment->stop, history->veto, history->ceiling});
}

static const ktm_segment *pass_empty_segment(const ktm_shower *shower, ktm_cascade *cascade,
                                             ktm_cascade_event *event, ktm_line *line);

KTM_KERNEL void start_hard_line(const ktm_shower *shower, ktm_cascade *cascade,
                                ktm_cascade_event *event, int index, float energy, ktm_line *line) {
  const ktm_segment *segment = &event->history->segment[index];
  if (!enter_segment(event->history, index, energy, line))
    segment = pass_empty_segment(shower, cascade, event, line);
  set_row_to_segment(shower, cascade, cascade->active_count++, event, segment);
}

/* What the line has radiated comes out of the harder daughter, so the node keeps its kT. Returns
 * the segment in which the line radiates next. */
KTM_KERNEL const ktm_segment *pass_node(const ktm_shower *shower, ktm_cascade *cascade,
                                        ktm_cascade_event *event, ktm_line *line) {
  KTM_ASSERT(line->segment > 0);
  const ktm_segment *segments = event->history->segment, *node = &segments[line->segment];
  const ktm_segment *kept = &segments[node->daughter[KTM_KEPT]];
  const ktm_segment *removed = &segments[node->daughter[KTM_REMOVED]];
  const float soft = least(least(kept->energy, removed->energy), line->energy / 2);
  const float energy[2] = {soft, line->energy - soft};
  const bool keeps_more = removed->energy < kept->energy;
  ktm_line *child = &cascade->lines[event->first_line + (uint32_t)removed->parton];
  branch_off(event, line, child, node->angle2, node->normal);
  if (!enter_segment(event->history, node->daughter[KTM_KEPT], energy[keeps_more], line))
    kept = pass_empty_segment(shower, cascade, event, line);
  start_hard_line(shower, cascade, event, node->daughter[KTM_REMOVED], energy[!keeps_more], child);
  return kept;
}

/* The rare recursion is kept apart, so that the rest can be inlined. */
__attribute__((noinline)) static const ktm_segment *pass_empty_segment(const ktm_shower *shower,
                                                                       ktm_cascade *cascade,
                                                                       ktm_cascade_event *event,
                                                                       ktm_line *line) {
  return pass_node(shower, cascade, event, line);
}

static void seed_event(const ktm_shower *shower, ktm_cascade *cascade, uint32_t number) {
  ktm_cascade_event *event = &cascade->event[number];
  const ktm_history *history = event->history;
  const uint32_t partons = (uint32_t)history->partons;
  KTM_ASSERT(cascade->line_count + partons <= cascade->capacity);
  ktm_line *lines = &cascade->lines[cascade->line_count];
  event->first_line = (uint32_t)cascade->line_count;
  event->line_count = partons;
  event->started_lines = 2;
  cascade->line_count += partons;
  for (uint32_t i = 0; i < partons; i++) {
    lines[i].event = number;
    lines[i].index = i;
    lines[i].colours = event->hard_colours[i];
  }
  for (uint32_t i = 0; i < 2; i++) {
    const ktm_segment *root = &history->segment[history->root[i]];
    ktm_line *line = &lines[root->parton];
    line->rank = i;
    line->parent_rank = 0;
    line->opening_angle2 = 0;
    line->normal = (ktm_float3){0, 0, 0};
    start_hard_line(shower, cascade, event, history->root[i], root->energy, line);
  }
}

void ktm_cascade_seed(const ktm_shower *shower, ktm_cascade *cascade) {
  for (uint32_t i = 0; i < cascade->event_count; i++)
    seed_event(shower, cascade, i);
}

static ktm_colours colour_gluon(ktm_cascade *cascade, ktm_cascade_event *event, ktm_line *parent,
                                float angle2, unsigned coin) {
  int side = ktm_radiating_side(parent->colours, coin);
  if (parent->segment) {
    /* An internal gluon may be carried by one of the quarks that it ends in. */
    if (!parent->flavour) side = (int)coin;
    int emitter =
        ktm_coherent_emitter(event->history, event->hard_colours, parent->segment, angle2, side);
    parent = &cascade->lines[event->first_line + (uint32_t)emitter];
  }
  return ktm_insert_gluon(&parent->colours, side, ++event->last_tag);
}

static ktm_float3 normal_at(const ktm_changes *changes, unsigned i) {
  return (ktm_float3){changes->normal[0][i], changes->normal[1][i], changes->normal[2][i]};
}

/* The hard partons' directions stand in for the final ones, which are not known yet. */
static bool is_absorbed(const ktm_history *history, const ktm_line *parent, float angle2,
                        const ktm_changes *changes, unsigned i) {
  int segment = parent->segment ? parent->segment : (int)parent->index;
  ktm_vec3 gluon =
      ktm_emitted_momentum(ktm_widen(history->segment[segment].direction), changes->kept_energy[i],
                           changes->emitted_energy[i], angle2, ktm_widen(normal_at(changes, i)));
  return ktm_is_absorbed(history, segment, changes->emitted_energy[i], ktm_narrow(unit3(gluon)));
}

static int pair_flavour(int channel, uint32_t outcome) {
  const uint32_t random = (outcome & ((1U << KTM_AT_NODE_BIT) - 1)) >> 1;
  return channel == KTM_LIGHT_PAIR ? 1 + (int)random % (KTM_CHARM - 1)
                                   : KTM_CHARM + channel - KTM_CHARM_PAIR;
}

static void branch(const ktm_shower *shower, ktm_cascade *cascade, ktm_cascade_event *event,
                   ktm_line *parent, const ktm_changes *changes, unsigned i) {
  const uint32_t row = changes->row[i], outcome = changes->outcome[i], coin = outcome & 1;
  KTM_ASSERT(row < cascade->active_count && cascade->line_count < cascade->capacity);
  KTM_ASSERT(changes->kept_energy[i] > 0 && changes->emitted_energy[i] > 0);
  ktm_cell *const *active = cascade->active;
  const float angle2 = active[KTM_ACTIVE_ANGLE2][row].real, veto = event->history->veto;
  if (outcome >> KTM_ABOVE_VETO_BIT & 1 && !is_absorbed(event->history, parent, angle2, changes, i))
    return;
  int flavour = 0;
  ktm_colours colours;
  if (outcome >> KTM_SPLITS_BIT & 1) {
    flavour = pair_flavour((int)changes->channel[i], outcome);
    const ktm_constant mass = shower->mass[flavour];
    if (2 * mass.value >= event->spare_energy) return;
    event->spare_energy -= 2 * mass.value;
    parent->flavour = (int16_t)flavour;
    active[KTM_ACTIVE_LABEL][row].whole = label_of(parent);
    active[KTM_ACTIVE_MASS][row].real = mass.rounded;
    colours = ktm_split_gluon(&parent->colours, (int)coin);
  } else {
    colours = colour_gluon(cascade, event, parent, angle2, coin);
  }
  active[KTM_ACTIVE_ENERGY][row].real = parent->energy = changes->kept_energy[i];
  const uint32_t line = (uint32_t)cascade->line_count++;
  ktm_line *child = &cascade->lines[line];
  branch_off(event, parent, child, angle2, normal_at(changes, i));
  child->colours = colours;
  child->energy = changes->emitted_energy[i];
  child->event = parent->event;
  child->index = event->line_count++;
  child->flavour = (int16_t)flavour;
  child->segment = 0;
  set_row(shower, cascade, cascade->active_count++, line,
          (line_limits){changes->emitted_start[i], 0, veto, veto});
}

void ktm_cascade_change(const ktm_shower *shower, ktm_cascade *cascade,
                        const ktm_changes *changes) {
  for (unsigned i = 0; i < changes->count; i++) {
    const uint32_t row = changes->row[i];
    ktm_line *line = &cascade->lines[cascade->active[KTM_ACTIVE_LINE][row].whole];
    ktm_cascade_event *event = &cascade->event[line->event];
    if (changes->outcome[i] >> KTM_AT_NODE_BIT & 1)
      set_row_to_segment(shower, cascade, row, event, pass_node(shower, cascade, event, line));
    else
      branch(shower, cascade, event, line, changes, i);
  }
}
