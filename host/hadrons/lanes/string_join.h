/* The last two hadrons of a string. What is left between its ends becomes one region, which the
 * hadron of the last break shares with one more. */
#ifndef KTM_HOST_HADRONS_LANES_STRING_JOIN_H
#define KTM_HOST_HADRONS_LANES_STRING_JOIN_H

#include "host/hadrons/lanes/string_break.h"
#include "host/hadrons/lanes/string_start.h"

/* The plus momenta, as `own` calls them, that neither end has used. False if the ends have passed
 * each other. */
KTM_KERNEL bool plus_between(const string_state *string, const string_end *own,
                             const string_end *other, ktm_four *between) {
  const string_piece *from = own->near,
                     *to = own->last - (string->piece_count - 1) + (other->last - other->far);
  *between = to->plus_through - from->plus_through + own->at[0] * four_momentum_of(from->plus) -
             other->at[1] * four_momentum_of(to->plus);
  /* The ends of a loop begin at one break. Until they move, only the broken piece has an axis. */
  if (own->gamma == other->gamma && own->gamma > 0)
    *between += 0.5 * (four_momentum_of(from->plus) - four_momentum_of(from->minus));
  return (from < to) | ((from == to) & (own->at[0] >= other->at[1]));
}

/* The second hadron is stored at once, but for its momentum. The first is left in `solved`. */
KTM_KERNEL ktm_mask solve_join(const ktm_string_model *model, string_state *const *strings) {
  const string_end *own[KTM_LANES], *other[KTM_LANES];
  ktm_four plus[KTM_LANES], minus[KTM_LANES];
  ktm_real second_mass = {0}, uniform = {0}, possible = {0};
  EACH_LANE(lane) {
    const string_state *string = strings[lane];
    own[lane] = string->end;
    other[lane] = &string->ends[!string->side];
    ktm_primary *hadron = other[lane]->next_hadron;
    hadron->species =
        ktm_hadron_of(&model->flavours, model->states[string->step.next_state].flavours.id,
                      other[lane]->state->flavours.id, string->numbers->flavour);
    KTM_LANE(second_mass, lane) = hadron->mass =
        ktm_draw_mass(model->masses, hadron->species, string->numbers->mass);
    KTM_LANE(uniform, lane) = string->numbers->height;
    const bool has_plus = plus_between(string, own[lane], other[lane], &plus[lane]);
    const bool has_minus = plus_between(string, other[lane], own[lane], &minus[lane]);
    KTM_LANE(possible, lane) = (hadron->species != KTM_NO_SPECIES) & has_plus & has_minus;
  }
  ktm_vec4 pair[2], first;
  const ktm_mask splits = split_into_lightlike(to_lanes(plus), to_lanes(minus), pair);
  const string_region region = span_region(lightlike_of(pair[0]), lightlike_of(pair[1]));
  const region_coordinates old =
      coordinates_in(&region, GATHER_FOUR(transverse_at(own[lane]) - transverse_at(other[lane])));
  const ktm_vec4 drawn = GATHER_FOUR(strings[lane]->drawn);
  const ktm_real mass[] = {drawn.e, second_mass};
  const ktm_mask fits =
      share_between_two(&region, GATHER_FOUR(strings[lane]->rest), mass, 0.5 * old.x + drawn.p.y,
                        0.5 * old.y + drawn.p.z, model->settings.b, uniform, &first);
  SCATTER_FOUR(strings[lane]->solved, first);
  return (possible > 0) & splits & region.has_area & fits;
}

KTM_KERNEL void finish_string(const string_state *string) {
  ktm_singlet *singlet = string->singlet;
  singlet->made[0] = (int)(string->ends[0].next_hadron - singlet->hadrons) + 1;
  singlet->made[1] = (int)(singlet->hadrons + singlet->room - string->ends[1].next_hadron);
  store_hadron(string, string->solved);
  four_store(string->rest - string->solved, &string->ends[!string->side].next_hadron->momentum);
}

static void join_ends(const ktm_string_model *model, string_queue queue[QUEUES]) {
  string_state *const *strings = queue[JOINING].item;
  const size_t count = take_lanes(&queue[JOINING]), idle = queue[IDLE].count;
  for (size_t i = 0; i < count; i++)
    next_break(model, strings[i]);
  for (size_t first = 0; first < count; first += KTM_LANES) {
    const ktm_real next =
        lane_select(solve_join(model, strings + first), lane_of(IDLE), lane_of(STARTING));
    for (size_t lane = 0; lane < KTM_LANES && first + lane < count; lane++)
      push(&queue[(int)KTM_LANE(next, lane)], strings[first + lane]);
  }
  for (size_t i = idle; i < queue[IDLE].count; i++)
    finish_string(queue[IDLE].item[i]);
}

#endif
