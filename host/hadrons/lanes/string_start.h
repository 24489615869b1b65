/* The pieces of a string, and its ends before a try. */
#ifndef KTM_HOST_HADRONS_LANES_STRING_START_H
#define KTM_HOST_HADRONS_LANES_STRING_START_H

#include "host/hadrons/lanes/string_state.h"

/* The first break of a loop is where a hadron would leave it that has this share of the piece's
 * squared mass, or at most so many GeV^2 (hep-ph/0603175, section 12.2). */
static const double loop_mass2_share = 0.1, loop_most_mass2 = 25;

/* A piece of a loop breaks first in proportion to its squared mass. */
static int draw_first_piece(const ktm_string_model *model, string_state *string) {
  const ktm_momentum *partons = string->singlet->partons;
  const int last = string->singlet->count - 1;
  double left = four_dot(four_of(&partons[last]), four_of(partons));
  for (int i = 0; i < last; i++)
    left += four_dot(four_of(&partons[i]), four_of(&partons[i + 1]));
  left *= next_break(model, string)->height;
  int piece = 0;
  while (piece < last &&
         (left -= four_dot(four_of(&partons[piece]), four_of(&partons[piece + 1]))) > 0)
    piece++;
  return piece;
}

/* A gluon gives half of its momentum to the piece on each side. A loop is cut open in one piece,
 * which then stands at both ends. The shares wait in the pieces' `plus_through`. */
static void share_out_partons(const ktm_string_model *model, string_state *string) {
  const ktm_singlet *singlet = string->singlet;
  string_piece *pieces = string->pieces;
  if (ktm_is_loop(singlet)) {
    const int first = draw_first_piece(model, string);
    string->piece_count = singlet->count + 1;
    for (int i = 0; i <= string->piece_count; i++)
      pieces[i].plus_through = 0.5 * four_of(&singlet->partons[(first + i) % singlet->count]);
    return;
  }
  const int last = string->piece_count = singlet->count - 1;
  for (int i = 1; i < last; i++)
    pieces[i].plus_through = 0.5 * four_of(&singlet->partons[i]);
  pieces[0].plus_through = four_of(&singlet->partons[0]);
  pieces[last].plus_through = four_of(&singlet->partons[last]);
}

/* False if a piece has no lightlike momenta. `close` tells whether one is lighter than `least_mass`
 * above the mass of an end's parton. */
static bool split_pieces(const ktm_string_model *model, string_state *string, double least_mass,
                         bool *close) {
  const ktm_singlet *singlet = string->singlet;
  share_out_partons(model, string);
  const int count = string->piece_count;
  double end_mass[2] = {0};
  for (int side = 0; side < 2 && !ktm_is_loop(singlet); side++)
    end_mass[side] = model->states[ktm_state_of(singlet->end[side])].parton_mass;
  ktm_mask fails = lane_not(lane_true()), too_light = fails;
  const ktm_real offsets = GATHER(lane);
  string_piece *pieces = string->pieces;
  for (int from = 0; from < count; from += KTM_LANES) {
    const ktm_real place = offsets + (double)from;
    int piece[KTM_LANES];
    EACH_LANE(lane) piece[lane] = from + lane < count ? from + lane : count - 1;
    const ktm_vec4 a = GATHER_FOUR(pieces[piece[lane]].plus_through),
                   b = GATHER_FOUR(pieces[piece[lane] + 1].plus_through);
    ktm_vec4 pair[2];
    fails |= lane_not(split_into_lightlike(a, b, pair));
    const ktm_real least = least_mass + lane_keep(place == 0, lane_of(end_mass[0])) +
                           lane_keep(place >= (double)(count - 1), lane_of(end_mass[1]));
    too_light |= dot4(a, a) + dot4(b, b) + 2 * dot4(a, b) < square(least);
    ktm_four plus[KTM_LANES], minus[KTM_LANES];
    from_lanes(lightlike_of(pair[0]), plus);
    from_lanes(lightlike_of(pair[1]), minus);
    EACH_LANE(lane) {
      string_piece *forward = &pieces[piece[lane]],
                   *backward = &pieces[2 * count - 1 - piece[lane]];
      forward->plus = backward->minus = plus[lane];
      forward->minus = backward->plus = minus[lane];
    }
  }
  *close = lane_any(too_light);
  return !lane_any(fails);
}

KTM_KERNEL ktm_four four_momentum_of(ktm_four ray) {
  ktm_four direction = ray;
  direction[0] = 1;
  return ray[0] * direction;
}

static void span_first_regions(string_state *string) {
  for (int first = 0; first < 2; first += KTM_LANES) {
    const string_piece *piece[KTM_LANES];
    EACH_LANE(lane) piece[lane] = string->pieces + (first + lane) % 2 * string->piece_count;
    const string_region region =
        span_region(GATHER_FOUR(piece[lane]->plus), GATHER_FOUR(piece[lane]->minus));
    const ktm_vec4 none = scale4(lane_of(0), region.plus);
    const ktm_vec4 axes[] = {region.plus, region.minus, select4(region.has_area, region.x, none),
                             select4(region.has_area, region.y, none)};
    KTM_UNROLL
    for (int i = 0; i < 4; i++)
      SCATTER_FOUR(string->first_axes[(first + lane) % 2][i], axes[i]);
    const ktm_real inverse = lane_keep(region.has_area, region.inverse_mass2);
    EACH_LANE(lane) string->first_inverse_mass2[(first + lane) % 2] = KTM_LANE(inverse, lane);
  }
}

static bool lay_out_pieces(const ktm_string_model *model, string_state *string, double least_mass) {
  bool close;
  bool spans = split_pieces(model, string, least_mass, &close);
  if (close && string->singlet->count > 2) {
    ktm_join_close_partons(string->singlet, least_mass);
    spans = split_pieces(model, string, least_mass, &close);
  }
  ktm_four plus[2] = {{0}}, minus[2] = {{0}};
  double area[2] = {0};
  for (int k = 0; k < string->piece_count; k++) {
    KTM_UNROLL
    for (int side = 0; side < 2; side++) {
      string_piece *piece = &string->pieces[side * string->piece_count + k];
      piece->plus_through = plus[side] += four_momentum_of(piece->plus);
      piece->minus_before = minus[side];
      piece->area_before = area[side];
      minus[side] += four_momentum_of(piece->minus);
      area[side] += 2 * four_dot(plus[side], four_momentum_of(piece->minus));
    }
  }
  span_first_regions(string);
  return spans;
}

/* Both ends begin at one break in the first piece. */
static bool open_loop(const ktm_string_model *model, string_state *string) {
  if (string->first_inverse_mass2[0] == 0) return false;
  const double mass2 = 1 / string->first_inverse_mass2[0];
  const double mt2 = fmax(KTM_LEAST_MT2, fmin(loop_most_mass2, loop_mass2_share * mass2));
  if (!(mass2 > 2 * mt2)) return false;
  const break_numbers *numbers = next_break(model, string);
  const int32_t triplet = ktm_draw_loop_triplet(model, numbers->flavour);
  const ktm_z_table *table = &model->z[ktm_z_table_of(triplet, triplet)];
  ktm_z_choice choice;
  double z;
  do {
    numbers = next_break(model, string);
    choice = ktm_choose_strip(table, mt2, numbers->z);
    const ktm_real place = ktm_z_in_strip(lane_of(choice.strip[0].left),
                                          lane_of(choice.strip[1].left), lane_of(choice.place));
    z = KTM_LANE(place, 0);
  } while (mt2 > z * mass2 || !ktm_z_accepts(table, mt2, choice.strip, z, numbers->height));
  const double left = 1 - z, used = mt2 / (z * mass2);
  for (int side = 0; side < 2; side++) {
    string_end *end = &string->ends[side];
    end->axis[2] = string->first_axes[0][2];
    end->axis[3] = string->first_axes[0][3];
    end->px = side ? -numbers->px : numbers->px;
    end->py = side ? -numbers->py : numbers->py;
    end->at = side ? (ktm_four){used, left, used, left} : (ktm_four){left, used, left, used};
    end->taken = (1 - end->at[0]) * end->axis[0] + end->at[1] * end->axis[1] - transverse_at(end);
    end->gamma = left * used * mass2;
    set_state(end, &model->states[ktm_state_of(side ? -triplet : triplet)]);
  }
  return true;
}

KTM_KERNEL const ktm_end_state *leading_state(const ktm_string_model *model, string_state *string,
                                              int32_t id) {
  if (!ktm_is_diquark(id)) return &model->states[ktm_state_of(id)];
  return &model->states[ktm_draw_leading_state(model, id, next_break(model, string)->flavour)];
}

static bool place_ends(const ktm_string_model *model, string_state *string) {
  const ktm_singlet *singlet = string->singlet;
  KTM_UNROLL
  for (int side = 0; side < 2; side++) {
    string_end *end = &string->ends[side];
    memcpy(end->axis, string->first_axes[side], sizeof end->axis);
    end->inverse_mass2 = string->first_inverse_mass2[side];
    end->taken = (ktm_four){0};
    end->at = (ktm_four){1, 0, 1, 0};
    end->near = end->far = string->pieces + side * string->piece_count;
    end->last = end->far + string->piece_count - 1;
    end->px = end->py = end->gamma = 0;
    end->next_hadron = singlet->hadrons + side * (singlet->room - 1);
    if (!ktm_is_loop(singlet)) set_state(end, leading_state(model, string, singlet->end[side]));
  }
  string->rest = four_of(&singlet->total);
  return !ktm_is_loop(singlet) || open_loop(model, string);
}

#endif
