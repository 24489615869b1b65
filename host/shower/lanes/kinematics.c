/* Every branching keeps the opening angle between its two jets and the ratio of their energies, so
 * Durham clustering finds the kT that the evolution chose. The two jets of the Born process are
 * scaled until their momenta balance. One last common factor gives the event its energy, with the
 * quarks on their mass shells. No step needs a boost, and none can fail.
 *
 * Each lane holds an event, in double precision. */
#include "host/shower/geometry.h"
#include "host/shower/parameters.h"
#include "kernels/cpu/isa.h"

#include <sys/param.h>

enum { TILE_VECTORS = KTM_TILE_STATES / KTM_LANES };

/* The lines of one rank. Where an event has fewer, all is zero, which changes nothing. */
typedef struct {
  ktm_real length; /* of the momentum of the line's jet, and in the end of its parton */
  ktm_real mass, angle2;
  ktm_vec3 normal;
  ktm_real parent_length; /* of what the parent's jet keeps */
  ktm_vec3 momentum;
  uint32_t parent[KTM_LANES];
} lane_line;

static void load_lines(const ktm_shower *shower, const ktm_cascade *cascade,
                       const ktm_finished_event *event, int lane, lane_line *lines) {
  for (uint32_t rank = 0; rank < event->count; rank++) {
    const ktm_line *line = &cascade->lines[event->lines[rank]];
    lane_line *to = &lines[rank];
    KTM_LANE(to->length, lane) = line->energy;
    KTM_LANE(to->mass, lane) = shower->mass[line->flavour].value;
    KTM_LANE(to->angle2, lane) = line->opening_angle2;
    KTM_LANE(to->normal.x, lane) = line->normal.x;
    KTM_LANE(to->normal.y, lane) = line->normal.y;
    KTM_LANE(to->normal.z, lane) = line->normal.z;
    to->parent[lane] = line->parent_rank;
  }
}

static void clear_line(lane_line *line) {
  line->length = line->mass = line->angle2 = lane_of(0);
  line->normal = vec3(lane_of(0), lane_of(0), lane_of(0));
  memset(line->parent, 0, sizeof line->parent);
}

/* A field of each lane's parent of a line. */
#define OF_PARENT(line, field, lane) KTM_LANE(lines[(line)->parent[lane]].field, lane)

/* Joins the jet of a line to that of its parent. */
KTM_KERNEL void add_up_jet(lane_line *lines, lane_line *line) {
  ktm_real kept = lane_of(0);
  KTM_UNROLL
  for (int lane = 0; lane < KTM_LANES; lane++)
    KTM_LANE(kept, lane) = OF_PARENT(line, length, lane);
  line->parent_length = kept;
  const ktm_real joint = lane_sqrt(ktm_joint_momentum2(kept, line->length, line->angle2));
  KTM_UNROLL
  for (int lane = 0; lane < KTM_LANES; lane++)
    OF_PARENT(line, length, lane) = KTM_LANE(joint, lane);
}

/* Takes the momentum of a line's jet out of that of its parent. */
KTM_KERNEL void split_off_jet(lane_line *lines, lane_line *line) {
  ktm_vec3 parent = vec3(lane_of(0), lane_of(0), lane_of(0));
  KTM_UNROLL
  for (int lane = 0; lane < KTM_LANES; lane++) {
    KTM_LANE(parent.x, lane) = OF_PARENT(line, momentum.x, lane);
    KTM_LANE(parent.y, lane) = OF_PARENT(line, momentum.y, lane);
    KTM_LANE(parent.z, lane) = OF_PARENT(line, momentum.z, lane);
  }
  line->momentum =
      ktm_emitted_momentum(parent, line->parent_length, line->length, line->angle2, line->normal);
  const ktm_vec3 kept = sub3(parent, line->momentum);
  KTM_UNROLL
  for (int lane = 0; lane < KTM_LANES; lane++) {
    OF_PARENT(line, momentum.x, lane) = KTM_LANE(kept.x, lane);
    OF_PARENT(line, momentum.y, lane) = KTM_LANE(kept.y, lane);
    OF_PARENT(line, momentum.z, lane) = KTM_LANE(kept.z, lane);
  }
}

KTM_KERNEL ktm_real energy_of(const lane_line *line, ktm_real factor) {
  return lane_sqrt(square(factor * line->length) + square(line->mass));
}

/* The energy is convex in the factor, and the massless factor is too large, so Newton's steps only
 * fall. A lane that has arrived stays, so that the others do not change its last digits. */
static ktm_real factor_with_masses(const lane_line *lines, uint32_t count, ktm_real energy,
                                   ktm_real factor, ktm_mask moves) {
  for (int iteration = 0; iteration < 100 && lane_any(moves); iteration++) {
    ktm_real excess = -energy, slope = lane_of(0);
    for (const lane_line *line = lines; line < lines + count; line++) {
      const ktm_real e = energy_of(line, factor);
      excess += e;
      slope += square(factor * line->length) / lane_max(e, lane_of(1e-100));
    }
    const ktm_real step = lane_keep(moves, lane_min(excess / slope, lane_of(0.5)));
    factor -= factor * step;
    moves = step >= 1e-8;
  }
  return factor;
}

KTM_KERNEL void store_momentum(ktm_vec4 momentum, ktm_tile_row *row, int column) {
  memcpy(row->e + column, &momentum.e, sizeof(ktm_real));
  memcpy(row->px + column, &momentum.p.x, sizeof(ktm_real));
  memcpy(row->py + column, &momentum.p.y, sizeof(ktm_real));
  memcpy(row->pz + column, &momentum.p.z, sizeof(ktm_real));
}

/* Writes the momenta into the rows of a tile, from this column on. */
static void give_energy(lane_line *lines, uint32_t count, ktm_real energy, ktm_tile_row *rows,
                        int column) {
  ktm_real momenta = lane_of(0), masses = lane_of(0);
  for (lane_line *line = lines; line < lines + count; line++) {
    momenta += line->length = lane_sqrt(norm2(line->momentum));
    masses += line->mass;
  }
  const ktm_real factor = factor_with_masses(lines, count, energy, energy / momenta, masses > 0);
  for (uint32_t rank = 0; rank < count; rank++)
    store_momentum(vec4(energy_of(&lines[rank], factor), scale3(factor, lines[rank].momentum)),
                   &rows[rank], column);
}

static uint32_t rows_of(const ktm_momentum_tile *tile) {
  int most = 0;
  for (int i = 0; i < KTM_TILE_STATES; i++)
    most = MAX(most, tile->partons[i]);
  return (uint32_t)most;
}

/* Loads an event into each lane, with a unit momentum for each Born jet. Returns their energies. */
static ktm_real load_events(const ktm_shower *shower, const ktm_cascade *cascade,
                            const uint8_t *events, uint32_t count, lane_line *lines) {
  for (uint32_t rank = 2; rank < count; rank++)
    clear_line(&lines[rank]);
  ktm_real energy = lane_of(0);
  ktm_vec3 axis = vec3(energy, energy, energy);
  for (int lane = 0; lane < KTM_LANES; lane++) {
    const ktm_cascade_event *event = &cascade->event[events[lane]];
    const ktm_float3 direction = event->history->segment[event->history->root[0]].direction;
    KTM_LANE(energy, lane) = event->energy;
    KTM_LANE(axis.x, lane) = direction.x;
    KTM_LANE(axis.y, lane) = direction.y;
    KTM_LANE(axis.z, lane) = direction.z;
    load_lines(shower, cascade, &cascade->finished[events[lane]], lane, lines);
  }
  lines[0].momentum = axis;
  lines[1].momentum = scale3(lane_of(-1), axis);
  return energy;
}

/* Each rank waits for the last, so the tile's vectors take turns and the core overlaps them. */
static void reconstruct_tile(const ktm_shower *shower, const ktm_cascade *cascade,
                             const ktm_momentum_tile *tile, lane_line *scratch) {
  const uint32_t count = rows_of(tile);
  lane_line *lines[TILE_VECTORS];
  ktm_real energy[TILE_VECTORS];
  for (size_t i = 0; i < TILE_VECTORS; i++) {
    lines[i] = scratch + i * count;
    energy[i] = load_events(shower, cascade, tile->state + i * KTM_LANES, count, lines[i]);
  }
  for (uint32_t rank = count - 1; rank >= 2; rank--)
    for (int i = 0; i < TILE_VECTORS; i++)
      add_up_jet(lines[i], &lines[i][rank]);
  for (uint32_t rank = 2; rank < count; rank++)
    for (int i = 0; i < TILE_VECTORS; i++)
      split_off_jet(lines[i], &lines[i][rank]);
  for (int i = 0; i < TILE_VECTORS; i++)
    give_energy(lines[i], count, energy[i], tile->rows, i * KTM_LANES);
}

static void rank_lines(ktm_cascade *cascade) {
  for (size_t i = 0, first = 0; i < cascade->event_count; first += cascade->finished[i++].count)
    cascade->finished[i] = (ktm_finished_event){.count = cascade->event[i].line_count,
                                                .lines = cascade->ranked_lines + first,
                                                .partons = cascade->particles + first};
  for (size_t i = 0; i < cascade->line_count; i++)
    cascade->finished[cascade->lines[i].event].lines[cascade->lines[i].rank] = (uint32_t)i;
}

/* Deals the events to the tiles by rising size, so that lanes have like work. The rare ones beyond
 * the largest size stay in their order. Returns the number of tiles. */
static size_t deal_to_tiles(ktm_cascade *cascade) {
  enum { LARGEST = 127 };
  _Static_assert(KTM_SHOWER_GROUP <= UINT8_MAX, "a byte counts a group");
  const size_t count = cascade->event_count, places = roundup(count, KTM_TILE_STATES);
  const ktm_finished_event *events = cascade->finished;
  uint8_t start[LARGEST + 2] = {0}, order[KTM_SHOWER_GROUP] = {0};
  for (size_t i = 0; i < count; i++)
    start[MIN(events[i].count, LARGEST) + 1]++;
  for (int size = 0; size < LARGEST; size++)
    start[size + 1] += start[size];
  for (size_t i = 0; i < count; i++)
    order[start[MIN(events[i].count, LARGEST)]++] = (uint8_t)i;
  for (size_t i = 0; i < places; i++) {
    ktm_momentum_tile *tile = &cascade->tile[i / KTM_TILE_STATES];
    const uint8_t event = order[MIN(i, count - 1)];
    tile->state[i % KTM_TILE_STATES] = event;
    tile->partons[i % KTM_TILE_STATES] = (int)events[event].count;
  }
  return places / KTM_TILE_STATES;
}

static bool reconstruct(const ktm_shower *shower, ktm_cascade *cascade) {
  rank_lines(cascade);
  ktm_momentum_tile *const tiles = cascade->tile, *const end = tiles + deal_to_tiles(cascade);
  if (tiles == end) return true;
  size_t all_rows = 0, most_rows = 0;
  for (const ktm_momentum_tile *tile = tiles; tile < end; tile++) {
    const size_t rows = rows_of(tile);
    all_rows += rows;
    most_rows = MAX(most_rows, rows);
  }
  ktm_tile_row *rows = ktm_cascade_scratch(
      cascade, all_rows * sizeof *rows + TILE_VECTORS * most_rows * sizeof(lane_line));
  if (!rows) return false;
  lane_line *lines = (lane_line *)(rows + all_rows);
  for (ktm_momentum_tile *tile = tiles; tile < end; tile++) {
    tile->rows = rows;
    reconstruct_tile(shower, cascade, tile, lines);
    for (uint32_t column = 0; column < KTM_TILE_STATES; column++) {
      cascade->finished[tile->state[column]].rows = rows;
      cascade->finished[tile->state[column]].column = column;
    }
    rows += rows_of(tile);
  }
  return true;
}

const ktm_reconstructor KTM_FOR_THIS_ISA(ktm_reconstructor) = {reconstruct};
