/* Large-Nc colour tags. */
#ifndef KTM_HOST_SHOWER_COLOUR_H
#define KTM_HOST_SHOWER_COLOUR_H

#include "kernels/event/hard_event.h"

enum { KTM_COLOUR_SIDE, KTM_ANTICOLOUR_SIDE };

/* 0 where a parton has none. */
typedef struct {
  int32_t tag[2];
} ktm_colours;

/* The side that a quark's line lies on. A gluon has two, and takes the one that the coin says. */
static inline int ktm_radiating_side(ktm_colours parton, unsigned coin) {
  return (parton.tag[KTM_COLOUR_SIDE] == 0) | ((parton.tag[KTM_ANTICOLOUR_SIDE] != 0) & (int)coin);
}

/* Puts a gluon between the emitter and its neighbour on one side. */
static inline ktm_colours ktm_insert_gluon(ktm_colours *emitter, int side, int32_t new_tag) {
  const int32_t old_tag = emitter->tag[side];
  emitter->tag[side] = new_tag;
  /* Without a branch, and without a part written that is at once read as a whole. */
  const int32_t exchange = (old_tag ^ new_tag) & -side;
  return (ktm_colours){{old_tag ^ exchange, new_tag ^ exchange}};
}

/* The gluon becomes the quark of one side, and the other quark is returned. */
static inline ktm_colours ktm_split_gluon(ktm_colours *gluon, int kept_side) {
  ktm_colours other = *gluon;
  gluon->tag[!kept_side] = other.tag[kept_side] = 0;
  return other;
}

/* Both return the last tag that they used. The first follows the order of the partons, which the
 * amplitudes chose by large-Nc weights. The second replays the tree; bit i of `coins` gives the
 * side of a g -> g g at node i. */
int32_t ktm_colour_by_chain(const ktm_hard_event *event, ktm_colours *colours);
int32_t ktm_colour_by_tree(const ktm_hard_event *event, uint32_t coins, ktm_colours *colours);

#endif
