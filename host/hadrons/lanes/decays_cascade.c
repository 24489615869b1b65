/* Each unstable particle in turn: its flight, its channel, and the products of the commonest kinds
 * of decay. Compiled for each instruction set, but with one number in a lane. */
#undef KTM_VECTOR_BYTES

#include "host/base/error.h"
#include "host/hadrons/decays/general.h"
#include "kernels/cpu/isa.h"

/* A pair has no widths and is isotropic. K0 becomes one product. */
typedef enum { TO_ANY, TO_PAIR, TO_ONE, OUTSIDE } decay_path;

typedef struct {
  ktm_position vertex;
  ktm_hadron *mother; /* until the event grows */
  const ktm_decay_channel *channel;
  uint32_t azimuth, polar;
  ktm_species products[2];
  decay_path path;
} decay_plan;

KTM_KERNEL ktm_position decay_vertex(const ktm_hadron *hadron) {
  const double scale = hadron->lifetime / hadron->mass;
  const ktm_position *at = &hadron->position;
  const ktm_momentum *p = &hadron->momentum;
  return (ktm_position){at->t + scale * p->e, at->x + scale * p->px, at->y + scale * p->py,
                        at->z + scale * p->pz};
}

/* It asks for the channel's memory, which arrives while the others are drawn. */
KTM_KERNEL void draw_channel(const ktm_decay_model *model, ktm_unstable place, decay_plan *plan) {
  ktm_common_draws *common = &place.event->common;
  if (__builtin_expect(common->used == KTM_DECAYS_IN_BLOCK, 0))
    model->refiller->refill_common(&place.event->draws, common);
  const uint32_t draw = common->used++;
  ktm_hadron *mother = plan->mother = &place.event->hadrons[place.index];
  plan->channel = ktm_draw_channel(&model->table, mother->species, common->channel[draw]);
  __builtin_prefetch(plan->channel);
  __builtin_prefetch(&plan->channel->matrix_element);
  plan->azimuth = common->azimuth[draw];
  plan->polar = common->polar[draw];
  mother->lifetime = model->species[mother->species].ctau * common->lifetime[draw];
}

/* It has no branch on the particle, so the processor overlaps many. */
KTM_KERNEL void plan_decay(const ktm_decay_model *model, decay_plan *plan) {
  ktm_hadron *mother = plan->mother;
  const ktm_decay_species *kind = &model->species[mother->species];
  const ktm_decay_channel *channel = plan->channel;
  const ktm_species *listed = channel->species[kind->id < 0];
  const double mass = mother->mass;
  const bool open = mass - channel->sharp_mass > KTM_LEAST_RELEASE;
  /* Only a vector meson from another decay can be polarised. */
  const bool polarised = (channel->matrix_element == KTM_POLARISED_VECTOR) & (mother->mother >= 0);
  const bool simple = !polarised & (kind->mixing == 0);
  plan->path = (open & simple & (channel->count == 2)) * TO_PAIR +
               ((channel->parton_count == 0) & (channel->count == 1) & (mass > 0)) * TO_ONE;
  memcpy(plan->products, listed, sizeof plan->products);

  const ktm_position v = plan->vertex = decay_vertex(mother);
  const bool outside = square(v.x) + square(v.y) > model->radius2 || fabs(v.z) > model->half_length;
  /* One that was given no mass goes on, to be refused. */
  if (__builtin_expect(outside, 0) && mass > 0) {
    mother->lifetime = 0;
    plan->path = OUTSIDE;
  }
}

KTM_KERNEL ktm_status carry_out(ktm_decay_workspace *workspace, ktm_unstable place,
                                const decay_plan *plan, ktm_string_workspace *strings,
                                ktm_error *error) {
  ktm_decaying_event *event = place.event;
  if (!ktm_reserve_hadrons(workspace, event, KTM_MAX_PRODUCTS)) return ktm_out_of_memory(error);
  event->decayed += plan->path != OUTSIDE;
  ktm_hadron *mother = &event->hadrons[place.index];
  ktm_appender appender = ktm_begin_appending(workspace, event);
  if (__builtin_expect(plan->path == TO_PAIR, 1)) {
    const ktm_species first = plan->products[0], second = plan->products[1];
    const double mass[] = {appender.kinds[first].mass, appender.kinds[second].mass};
    ktm_splits *splits = &workspace->isotropic;
    const size_t split = ktm_add_split(splits, &mother->momentum, mother->mass, appender.next,
                                       mass[0], mass[1], plan->azimuth);
    splits->polar[split] = plan->polar;
    ktm_append(&appender, first, mass[0], place.index, &plan->vertex);
    ktm_append(&appender, second, mass[1], place.index, &plan->vertex);
    mother->daughter_count = 2;
  } else if (plan->path == TO_ANY) {
    ktm_decay decay = {workspace, event, mother, place.index, mother->species, plan->vertex};
    return ktm_decay_in_any_channel(&decay, plan->channel, strings, error);
  } else if (plan->path == TO_ONE) {
    ktm_append(&appender, plan->products[0], mother->mass, place.index, &plan->vertex)->momentum =
        mother->momentum;
    mother->daughter_count = 1;
  }
  ktm_end_appending(workspace, &appender);
  return KTM_OK;
}

static ktm_status run(ktm_decay_workspace *workspace, ktm_string_workspace *strings,
                      ktm_error *error) {
  const ktm_decay_model *model = workspace->model;
  decay_plan plans[KTM_MAX_SPLITS];
  /* What one round adds to the queue has no momenta until its splits are done. */
  for (size_t first = 0, count; (count = workspace->queued - first) > 0; first += count) {
    if (count > KTM_MAX_SPLITS) count = KTM_MAX_SPLITS;
    const ktm_unstable *places = &workspace->queue[first];
    for (size_t i = 0; i < count; i++)
      draw_channel(model, places[i], &plans[i]);
    for (size_t i = 0; i < count; i++)
      plan_decay(model, &plans[i]);
    for (size_t i = 0; i < count; i++)
      KTM_TRY(carry_out(workspace, workspace->queue[first + i], &plans[i], strings, error));
    ktm_finish_splits(workspace);
  }
  return KTM_OK;
}

const ktm_decayer KTM_FOR_THIS_ISA(ktm_decayer) = {run};
