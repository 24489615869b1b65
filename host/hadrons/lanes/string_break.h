/* The next hadron of a string: its end, flavour, mass, transverse momentum and z. */
#ifndef KTM_HOST_HADRONS_LANES_STRING_BREAK_H
#define KTM_HOST_HADRONS_LANES_STRING_BREAK_H

#include "host/hadrons/lanes/string_search.h"

/* The ends are joined below this mass above their constituents and the new pair, in GeV, smeared by
 * this share. They are Pythia 8.317's values, with which the Monash tune is used. */
static const double stop_mass = 0.8, stop_smear = 0.2;

KTM_KERNEL void draw_flavour(const ktm_string_model *model, string_state *string) {
  const break_numbers *numbers = next_break(model, string);
  string->side = signbit(numbers->side) != 0;
  const string_end *end = string->end = &string->ends[string->side];
  string->step = ktm_step_at(end->state, numbers->flavour);
  const double px = string->drawn[2] = numbers->px, py = string->drawn[3] = numbers->py;
  string->px = end->px + px;
  string->py = end->py + py;
}

KTM_KERNEL void draw_masses(const ktm_string_model *model, string_state *string) {
  const double mass = string->drawn[0] =
      ktm_draw_mass(model->masses, string->step.species, string->numbers->mass);
  string->z_draw[0] = mass * mass + (string->px * string->px + string->py * string->py);
  const double new_mass =
      model->states[string->step.next_state].constituent_mass - string->end->state->curtain_mass;
  string->drawn[1] = (stop_mass + string->ends[0].constituent_mass +
                      string->ends[1].constituent_mass + 2 * new_mass) *
                     (1 - stop_smear + 2 * stop_smear * fabsf(string->numbers->side));
}

static void draw_hadrons(const ktm_string_model *model, string_queue queue[QUEUES]) {
  string_state *const *strings = queue[DRAWING].item;
  const size_t count = take_all(&queue[DRAWING]);
  string_state **next = queue[FINDING_Z].item + queue[FINDING_Z].count;
  queue[FINDING_Z].count += count;
  for (size_t i = 0; i < count; i++)
    draw_flavour(model, next[i] = strings[i]);
  for (size_t i = 0; i < count; i++)
    draw_masses(model, strings[i]);
}

KTM_KERNEL void choose_strip(const ktm_string_model *model, string_state *string) {
  const ktm_z_choice choice =
      ktm_choose_strip(&model->z[string->step.z_table], string->z_draw[0], string->numbers->z);
  __builtin_prefetch(choice.strip);
  string->strip = choice.strip;
  string->z_draw[1] = choice.place;
  string->z_draw[2] = choice.excess;
  string->z_draw[3] = string->numbers->height;
}

/* (left, certain, right, and the next strip's) */
KTM_KERNEL ktm_four four_of_strip(const ktm_z_strip *strip) {
  float __attribute__((vector_size(16))) two_strips;
  memcpy(&two_strips, strip, sizeof two_strips);
  return __builtin_convertvector(two_strips, ktm_four);
}

/* Further bits of where a break lies. */
enum { NO_MASS_LEFT = 8, Z_IN_DOUBT = 16 };

/* Most breaks lie in the region of the last one, which the end knows already. */
KTM_KERNEL ktm_real try_same_region(string_state *const *strings) {
  const ktm_vec4 draw = GATHER_FOUR(strings[lane]->z_draw),
                 strip = GATHER_FOUR(four_of_strip(strings[lane]->strip));
  const ktm_real mt2 = draw.e, z = ktm_z_in_strip(strip.e, strip.p.y, draw.p.x);
  const ktm_real old_gamma = GATHER(strings[lane]->end->gamma),
                 gamma = (1 - z) * (old_gamma + mt2 / z);
  const ktm_real inverse_mass2 = GATHER(strings[lane]->end->inverse_mass2);
  const ktm_real doubt =
      lane_keep(lane_not(ktm_z_is_certain(z, strip.p.x, draw.p.y, draw.p.z)), lane_of(Z_IN_DOUBT));
  const ktm_vec4 rest = GATHER_FOUR(strings[lane]->rest);
  const ktm_mask goes_on =
      (dot4(rest, rest) >= square(GATHER(strings[lane]->drawn[1]))) & (rest.e >= 0);
  ktm_real u, v;
  const ktm_real where = solve_break(GATHER_FOUR(strings[lane]->end->at), mt2 * inverse_mass2,
                                     (gamma - old_gamma) * inverse_mass2, &u, &v);
  SCATTER_FOUR(strings[lane]->solved, vec4(u, vec3(v, gamma, z)));
  return lane_select(goes_on, where + doubt, lane_of(NO_MASS_LEFT));
}

/* A string whose z is rejected stays in its queue, with the numbers of another break. */
static void place_breaks(const ktm_string_model *model, string_queue queue[QUEUES]) {
  _Static_assert(SEARCHING + 1 == TAKING && SEARCHING + NO_MASS_LEFT / INSIDE == JOINING,
                 "the bits choose the queue");
  ktm_real where[STRINGS_AT_ONCE / KTM_LANES];
  string_state *const *strings = queue[FINDING_Z].item;
  const size_t count = take_lanes(&queue[FINDING_Z]);
  for (size_t i = 0; i < count; i++)
    choose_strip(model, strings[i]);
  for (size_t i = 0; i * KTM_LANES < count; i++)
    where[i] = try_same_region(strings + i * KTM_LANES);
  for (size_t i = 0; i < count; i++) {
    string_state *string = strings[i];
    const unsigned found = (unsigned)(int)((const double *)where)[i];
    if (__builtin_expect(found & Z_IN_DOUBT, 0) &&
        !ktm_z_accepts(&model->z[string->step.z_table], string->z_draw[0], string->strip,
                       string->solved[3], string->z_draw[3])) {
      next_break(model, string);
      push(&queue[FINDING_Z], string);
    } else if (__builtin_expect(move_on(string->end, found), 1))
      push(&queue[SEARCHING + found % Z_IN_DOUBT / INSIDE], string);
    else
      push(&queue[STARTING], string);
  }
}

KTM_KERNEL void store_hadron(const string_state *string, ktm_four momentum) {
  ktm_primary *hadron = string->end->next_hadron;
  four_store(momentum, &hadron->momentum);
  hadron->mass = string->drawn[0];
  hadron->species = string->step.species;
}

/* The end moves to the break that was found. */
KTM_KERNEL void take_hadron(const ktm_string_model *model, string_state *string) {
  string_end *end = string->end;
  const double u = string->solved[0], v = string->solved[1];
  const ktm_four momentum = (u * end->axis[0] + v * end->axis[1]) +
                            (string->px * end->axis[2] + string->py * end->axis[3]);
  end->at += u * (ktm_four){-1, 0, -1, 0} + v * (ktm_four){0, 1, 0, 1};
  end->taken += momentum;
  string->rest -= momentum;
  end->px = -string->drawn[2];
  end->py = -string->drawn[3];
  end->gamma = string->solved[2];
  set_state(end, &model->states[string->step.next_state]);
  store_hadron(string, momentum);
  end->next_hadron += 1 - 2 * string->side;
}

/* False if the hadrons of a string need more room. */
static bool take_hadrons(const ktm_string_model *model, string_queue queue[QUEUES]) {
  const size_t count = queue[DRAWING].count = take_all(&queue[TAKING]);
  for (size_t i = 0; i < count; i++) {
    string_state *string = queue[DRAWING].item[i] = queue[TAKING].item[i];
    take_hadron(model, string);
    if (string->ends[0].next_hadron >= string->ends[1].next_hadron) return false;
  }
  return true;
}

#endif
