/* A string while it fragments (Sjostrand, Nucl. Phys. B248 (1984) 469; hep-ph/0603175, section
 * 12.2).
 *
 * Each piece of string between two partons has two lightlike momenta. Seen from an end, `plus` is
 * the nearer one. A region has the plus of a near piece, and the minus of that or a farther one.
 *
 * One string is a chain of slow operations and of branches that cannot be predicted. So all strings
 * of a group advance together: each stage is a loop over a queue, and sorts its strings into the
 * queues of the next stages without a branch. */
#ifndef KTM_HOST_HADRONS_LANES_STRING_STATE_H
#define KTM_HOST_HADRONS_LANES_STRING_STATE_H

#include "host/hadrons/lanes/four_vector.h"
#include "host/hadrons/lanes/string_draws.h"
#include "host/hadrons/strings/region.h"

typedef struct {
  ktm_four plus, minus;                /* each its energy and its unit vector */
  ktm_four plus_through, minus_before; /* sums over the pieces up to this, with and without it */
  double area_before; /* the squared masses of the regions whose pieces are both before this */
} string_piece;

/* The last break at one end. x+ is the share of the region's plus that is left, and x- the share of
 * its minus that is used. Gamma, the squared proper time times the squared string tension, is the
 * area in the break's past: the region's squared mass times a b, and a constant. */
typedef struct {
  _Alignas(32) ktm_four axis[4]; /* of the region: plus, minus, x and y */
  ktm_four at;                   /* (x+, x-, a, b) */
  ktm_four taken;                /* by this end's hadrons, and in a loop before its first break */
  double px, py, gamma;          /* the transverse momentum is that of the end's parton */
  double inverse_mass2;          /* of the region; 0 makes it be searched */
  const string_piece *near, *far, *last;
  ktm_primary *next_hadron;
  const ktm_end_state *state;
  double constituent_mass;
} string_end;

typedef struct {
  _Alignas(32) ktm_four rest;

  /* The hadron that is being made. */
  ktm_four drawn;  /* (its mass, the least mass that goes on, the px and py of the new break) */
  ktm_four z_draw; /* (mT^2, the place in the strip, the excess, the height): see z_envelope.h */
  ktm_four solved; /* (its share of plus, its share of minus, the new Gamma, z) */
  double px, py;
  const ktm_z_strip *strip;
  string_end *end;
  const break_numbers *numbers;
  ktm_step step;
  int side;

  unsigned breaks; /* so far, in all tries */
  int tries, piece_count;
  ktm_singlet *singlet;
  string_piece *pieces;          /* as seen from the first end, and then from the other */
  double first_inverse_mass2[2]; /* of the region in which each end begins */
  ktm_four first_axes[2][4];
  _Alignas(32) break_numbers block[BREAKS_IN_BLOCK];
  string_end ends[2];
} string_state;

/* They stay in the first cache. A string that is done makes room for the next. */
enum { STRINGS_AT_ONCE = 32 };

typedef struct {
  size_t count;
  string_state *item[STRINGS_AT_ONCE + KTM_LANES];
} string_queue;

/* What a string waits for. */
enum { IDLE, STARTING, DRAWING, FINDING_Z, SEARCHING, TAKING, JOINING, QUEUES };

KTM_KERNEL void push(string_queue *queue, string_state *string) {
  queue->item[queue->count++] = string;
}

/* Empties the queue, and returns how many it held. */
KTM_KERNEL size_t take_all(string_queue *queue) {
  const size_t count = queue->count;
  queue->count = 0;
  return count;
}

/* The same, after it has filled the last lanes with copies. */
KTM_KERNEL size_t take_lanes(string_queue *queue) {
  for (size_t i = 0; queue->count > 0 && i + 1 < KTM_LANES; i++)
    queue->item[queue->count + i] = queue->item[queue->count - 1];
  return take_all(queue);
}

KTM_KERNEL ktm_four transverse_at(const string_end *end) {
  return end->px * end->axis[2] + end->py * end->axis[3];
}

KTM_KERNEL void set_state(string_end *end, const ktm_end_state *state) {
  end->state = state;
  end->constituent_mass = state->constituent_mass;
}

KTM_KERNEL const break_numbers *next_break(const ktm_string_model *model, string_state *string) {
  const unsigned index = string->breaks % BREAKS_IN_BLOCK;
  if (__builtin_expect(index == 0, 0))
    draw_breaks(&model->settings, string->singlet, string->breaks / BREAKS_IN_BLOCK, string->block);
  string->breaks++;
  return string->numbers = &string->block[index];
}

#endif
