/* Looks for a break in one region after another, until it lies inside one (hep-ph/0603175, section
 * 12.2). */
#ifndef KTM_HOST_HADRONS_LANES_STRING_SEARCH_H
#define KTM_HOST_HADRONS_LANES_STRING_SEARCH_H

#include "host/hadrons/lanes/string_state.h"

/* Where a break lies, as bits. It has none if the region has no solution. */
enum { PAST_PLUS = 1, PAST_MINUS = 2, INSIDE = 4 };

/* The hadron's shares u and v of plus and minus, from a break at (x+, x-, a, b). Its mass fixes u
 * v, and the new Gamma fixes how much (a - u) (b + v) exceeds a b. It returns where the new break
 * lies. */
KTM_KERNEL ktm_real solve_break(ktm_vec4 at, ktm_real uv, ktm_real growth, ktm_real *u,
                                ktm_real *v) {
  const ktm_real a = at.p.y, b = at.p.z, t = growth + uv;
  const ktm_real root = lane_sqrt(t * t + 4 * a * b * uv),
                 twice_av = t + lane_select(a < 0, -root, root);
  *v = twice_av * (0.5 / a);
  *u = 2 * a * uv / twice_av;
  const ktm_real along_plus = lane_select(*u > at.e, lane_of(PAST_PLUS), lane_of(INSIDE));
  return lane_keep(*v > 0, lane_select(at.p.x + *v > 1, lane_of(PAST_MINUS), along_plus));
}

/* False if the end has left the string. */
KTM_KERNEL bool move_on(string_end *end, unsigned where) {
  static const size_t bytes[4][2] = {
      [PAST_PLUS] = {sizeof(string_piece), 0}, [PAST_MINUS] = {0, sizeof(string_piece)}};
  end->near = (const string_piece *)((const char *)end->near + bytes[where % INSIDE][0]);
  end->far = (const string_piece *)((const char *)end->far + bytes[where % INSIDE][1]);
  return end->near <= end->far && end->far <= end->last;
}

/* The ends take the region as their own: they cannot go back. */
KTM_KERNEL ktm_real search_region(const string_region *region, string_state *const *strings) {
  string_end *end[KTM_LANES];
  const string_piece *near[KTM_LANES], *far[KTM_LANES];
  EACH_LANE(lane) {
    end[lane] = strings[lane]->end;
    near[lane] = end[lane]->near;
    far[lane] = end[lane]->far;
  }
  /* Gamma is mass2 (x+ x- + x+ minus_shift + x- plus_shift) + area. */
  const ktm_vec4 minus_between = GATHER_FOUR(far[lane]->minus_before - near[lane]->minus_before);
  const ktm_real area = GATHER(far[lane]->area_before) - GATHER(near[lane]->area_before) -
                        2 * dot4(GATHER_FOUR(near[lane]->plus_through), minus_between);
  const ktm_real minus_shift = minus_share(region, minus_between);
  const ktm_real plus_shift =
      plus_share(region, GATHER_FOUR(far[lane]->plus_through - near[lane]->plus_through));
  /* What the hadron would have with a break at x+ = x- = 0. It stands in for the last break. */
  const region_coordinates corner = coordinates_in(
      region, GATHER_FOUR(near[lane]->plus_through + far[lane]->minus_before - end[lane]->taken));
  const ktm_vec4 at =
      vec4(corner.plus, vec3(-corner.minus, plus_shift + corner.plus, minus_shift - corner.minus));
  const ktm_vec4 drawn = GATHER_FOUR(strings[lane]->drawn);
  const ktm_real gamma = GATHER(strings[lane]->solved[2]), px = corner.x + drawn.p.y,
                 py = corner.y + drawn.p.z;
  ktm_real u, v;
  const ktm_real where = solve_break(
      at, (square(drawn.e) + square(px) + square(py)) * region->inverse_mass2,
      (gamma - area) * region->inverse_mass2 + plus_shift * minus_shift - at.p.y * at.p.z, &u, &v);
  SCATTER_FOUR(end[lane]->at, at);
  EACH_LANE(lane) {
    strings[lane]->px = KTM_LANE(px, lane);
    strings[lane]->py = KTM_LANE(py, lane);
    end[lane]->inverse_mass2 = KTM_LANE(region->inverse_mass2, lane);
  }
  SCATTER_FOUR(strings[lane]->solved, vec4(u, vec3(v, gamma, gamma)));
  return lane_select(region->has_area, where, lane_of(PAST_PLUS));
}

KTM_KERNEL string_region enter_region(string_state *const *strings) {
  string_end *end[KTM_LANES];
  EACH_LANE(lane) end[lane] = strings[lane]->end;
  const string_region region =
      span_region(GATHER_FOUR(end[lane]->near->plus), GATHER_FOUR(end[lane]->far->minus));
  SCATTER_FOUR(end[lane]->axis[0], region.plus);
  SCATTER_FOUR(end[lane]->axis[1], region.minus);
  SCATTER_FOUR(end[lane]->axis[2], region.x);
  SCATTER_FOUR(end[lane]->axis[3], region.y);
  return region;
}

/* Short loops let the processor overlap their passes. */
static void search_breaks(string_queue queue[QUEUES]) {
  string_region regions[STRINGS_AT_ONCE / KTM_LANES];
  ktm_real where[STRINGS_AT_ONCE / KTM_LANES];
  string_state *const *strings = queue[SEARCHING].item;
  const size_t count = take_lanes(&queue[SEARCHING]);
  for (size_t i = 0; i * KTM_LANES < count; i++)
    regions[i] = enter_region(strings + i * KTM_LANES);
  for (size_t i = 0; i * KTM_LANES < count; i++)
    where[i] = search_region(&regions[i], strings + i * KTM_LANES);
  for (size_t i = 0; i < count; i++) {
    string_state *string = strings[i];
    const int found = (int)((const double *)where)[i];
    if (__builtin_expect(found && move_on(string->end, (unsigned)found), 1))
      push(&queue[SEARCHING + found / INSIDE], string);
    else
      push(&queue[STARTING], string);
  }
}

#endif
