/* Runs the stages of string_state.h until every string is joined, or has used up its tries. */
#include "host/hadrons/lanes/narrow_lanes.h"

#include "host/hadrons/lanes/string_join.h"

/* After each round of failed tries, partons are joined up to twice the mass. */
enum { TRIES_IN_ROUND = 10, ROUNDS = 12 };

/* For both ends of the longest string. */
static size_t pieces_for(size_t most_partons) {
  return 2 * (most_partons + 1);
}

static size_t scratch_bytes(size_t most_partons) {
  return KTM_LANE_ALIGNMENT +
         STRINGS_AT_ONCE * (sizeof(string_state) + pieces_for(most_partons) * sizeof(string_piece));
}

static bool start_try(const ktm_string_model *model, string_state *string) {
  while (string->tries < ROUNDS * TRIES_IN_ROUND) {
    const int round = string->tries / TRIES_IN_ROUND;
    const bool has_pieces = string->tries++ % TRIES_IN_ROUND > 0 ||
                            lay_out_pieces(model, string, KTM_LEAST_PIECE_MASS * (1 << round));
    if (has_pieces && place_ends(model, string)) return true;
    string->tries = (round + 1) * TRIES_IN_ROUND;
  }
  return false;
}

static void start_tries(const ktm_string_model *model, string_queue queue[QUEUES]) {
  string_state *const *strings = queue[STARTING].item;
  for (size_t i = 0, count = take_all(&queue[STARTING]); i < count; i++)
    push(&queue[start_try(model, strings[i]) ? DRAWING : IDLE], strings[i]);
}

static bool iterate(const ktm_string_model *model, ktm_singlet *const *singlets, size_t count,
                    size_t most_partons, void *scratch) {
  string_state *strings =
      (string_state *)((char *)scratch + -(uintptr_t)scratch % KTM_LANE_ALIGNMENT);
  string_queue queue[QUEUES];
  for (size_t q = 0; q < QUEUES; q++)
    queue[q].count = 0;
  const size_t places = count < STRINGS_AT_ONCE ? count : STRINGS_AT_ONCE;
  for (size_t i = 0; i < places; i++) {
    strings[i].pieces = (string_piece *)(strings + STRINGS_AT_ONCE) + i * pieces_for(most_partons);
    push(&queue[IDLE], &strings[i]);
  }
  for (size_t next = 0; next < count || queue[IDLE].count < places;) {
    while (next < count && queue[IDLE].count > 0) {
      string_state *string = queue[IDLE].item[--queue[IDLE].count];
      string->singlet = singlets[next++];
      string->breaks = string->tries = 0;
      push(&queue[STARTING], string);
    }
    start_tries(model, queue);
    draw_hadrons(model, queue);
    place_breaks(model, queue);
    search_breaks(queue);
    if (!take_hadrons(model, queue)) return false;
    /* Joins wait for full lanes, unless little else is left to do. */
    if (queue[JOINING].count >= KTM_LANES ||
        queue[DRAWING].count + queue[SEARCHING].count < KTM_LANES)
      join_ends(model, queue);
  }
  return true;
}

const ktm_fragmenter KTM_FOR_THIS_ISA(ktm_fragmenter) = {scratch_bytes, iterate};
