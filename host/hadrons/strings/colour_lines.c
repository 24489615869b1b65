#include "host/hadrons/strings/colour_lines.h"

#include "host/base/error.h"
#include "host/hadrons/scalar_vectors.h"
#include "host/hadrons/strings/flavour_codes.h"

#include <inttypes.h>
#include <math.h>

enum { NO_COLOUR = -1, UNTRACED = -2, HINTS = 128, TOP = 6 };

#define REFUSE(format, ...)                                                                        \
  ktm_fail(error, KTM_BAD_INPUT, "event %" PRIu64 ": " format, state->number, __VA_ARGS__)

static bool has_right_tags(const ktm_particle *p) {
  const bool colour = p->colour > 0, anticolour = p->anticolour > 0;
  if (p->colour < 0 || p->anticolour < 0) return false;
  if (p->id == KTM_GLUON) return colour && anticolour && p->colour != p->anticolour;
  if (!ktm_can_end_string(p->id)) return !colour && !anticolour && p->id != TOP && p->id != -TOP;
  return colour != anticolour && colour == ktm_is_triplet(p->id);
}

static ktm_status refuse_tags(const ktm_parton_state *state, const ktm_particle *p,
                              ktm_error *error) {
  if (p->id == TOP || p->id == -TOP)
    return REFUSE("it has a top quark (%d), which must decay before strings form", p->id);
  if (p->colour < 0 || p->anticolour < 0)
    return REFUSE("particle %d has a negative colour tag; strings take no colour sextets", p->id);
  if (p->id != KTM_GLUON && !ktm_can_end_string(p->id))
    return REFUSE(
        "particle %d has colour, and strings take only gluons, d, u, s, c, b and diquarks", p->id);
  if (!p->colour && !p->anticolour)
    return REFUSE("parton %d has no colour tags, which strings need; have the generator write the "
                  "colour flow",
                  p->id);
  return REFUSE("parton %d cannot have the colour %d and the anticolour %d", p->id, p->colour,
                p->anticolour);
}

/* How many particles have the tag as their colour, and as their anticolour. */
static void count_tag(const ktm_parton_state *state, int32_t tag, int uses[2]) {
  uses[0] = uses[1] = 0;
  for (const ktm_particle *p = state->particles; p < state->particles + state->count; p++) {
    uses[0] += p->colour == tag;
    uses[1] += p->anticolour == tag;
  }
}

/* Three lines of one kind that end nowhere meet in a junction. */
static ktm_status refuse_lines(const ktm_parton_state *state, ktm_error *error) {
  int loose[2] = {0}, uses[2];
  int32_t first_loose = 0;
  for (const ktm_particle *p = state->particles; p < state->particles + state->count; p++)
    for (int side = 0; side < 2; side++) {
      const int32_t tag = side ? p->anticolour : p->colour;
      if (!tag) continue;
      count_tag(state, tag, uses);
      if (uses[side] > 1) return REFUSE("the colour tag %d is on more than one line", tag);
      loose[side] += !uses[!side];
      if (!uses[!side] && !first_loose) first_loose = tag;
    }
  if (loose[0] + loose[1] >= 3 && (loose[0] - loose[1]) % 3 == 0 && loose[0] != 1 && loose[1] != 1)
    return REFUSE("the colour line %d ends in a junction, and junctions are not supported",
                  first_loose);
  return REFUSE("the colour line %d does not close", first_loose);
}

/* The untraced particle with this anticolour, or -1. */
static int next_on_line(const ktm_parton_state *state, const int32_t *singlet_of,
                        const uint8_t *hints, int32_t tag) {
  const int hint = hints[(uint32_t)tag % HINTS];
  if (state->particles[hint].anticolour == tag && singlet_of[hint] == UNTRACED) return hint;
  for (int i = 0; i < state->count; i++)
    if (state->particles[i].anticolour == tag && singlet_of[i] == UNTRACED) return i;
  return -1;
}

static bool trace_from(const ktm_parton_state *state, const uint8_t *hints, int first, int *listed,
                       ktm_singlets *found) {
  const ktm_particle *start = &state->particles[first], *last;
  ktm_singlet *singlet = &found->singlets[found->count];
  const int before = *listed;
  ktm_vec4 total = {0};
  for (int at = first;; at = next_on_line(state, found->singlet_of, hints, last->colour)) {
    if (at < 0) return false;
    last = &state->particles[at];
    found->singlet_of[at] = found->count;
    found->partons[(*listed)++] = last->momentum;
    total = add4(total, ktm_vec4_of(last->momentum));
    if (last->colour == start->anticolour) break;
    if (!last->colour) return false;
  }
  singlet->partons = found->partons + before;
  singlet->count = *listed - before;
  singlet->total = ktm_momentum_of(total);
  singlet->end[0] = start->anticolour ? 0 : start->id;
  singlet->end[1] = start->anticolour ? 0 : last->id;
  found->count++;
  return true;
}

bool ktm_reserve_singlets(size_t particles, ktm_buffer *singlets, ktm_buffer *partons,
                          ktm_buffer *singlet_of, ktm_singlets *room) {
  *room = (ktm_singlets){0, ktm_buffer_reserve(singlets, (particles / 2 + 1) * sizeof(ktm_singlet)),
                         ktm_buffer_reserve(partons, particles * sizeof(ktm_momentum)),
                         ktm_buffer_reserve(singlet_of, particles * sizeof(int32_t))};
  return room->singlets && room->partons && room->singlet_of;
}

ktm_status ktm_trace_colours(const ktm_parton_state *state, ktm_singlets *found, ktm_error *error) {
  uint8_t hints[HINTS] = {0};
  int coloured = 0, listed = 0;
  for (int i = 0; i < state->count; i++) {
    const ktm_particle *p = &state->particles[i];
    if (!has_right_tags(p)) return refuse_tags(state, p, error);
    const bool has_colour = p->colour | p->anticolour;
    if (has_colour && !(p->momentum.e > 0 &&
                        isfinite(p->momentum.e + p->momentum.px + p->momentum.py + p->momentum.pz)))
      return REFUSE("parton %d has no finite momentum with a positive energy", p->id);
    found->singlet_of[i] = has_colour ? UNTRACED : NO_COLOUR;
    coloured += has_colour;
    hints[(uint32_t)p->anticolour % HINTS] = (uint8_t)i;
  }
  found->count = 0;
  /* What the open strings leave over are loops. */
  for (int loops = 0; loops < 2; loops++)
    for (int i = 0; i < state->count && listed < coloured; i++)
      if (found->singlet_of[i] == UNTRACED && (loops || !state->particles[i].anticolour) &&
          !trace_from(state, hints, i, &listed, found))
        return refuse_lines(state, error);
  return KTM_OK;
}
