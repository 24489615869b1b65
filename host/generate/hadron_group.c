#include "host/generate/hadron_group.h"

#include "host/event/collision.h"
#include "host/generate/generator.h"
#include "host/hadrons/record.h"
#include "host/io/parton_record.h"

void ktm_hadron_group_free(ktm_hadron_group *group) {
  ktm_hadron_workspace_free(group->workspace);
  ktm_buffer_free(&group->inputs);
}

/* In the order of the record, where the photons from the beams come first. `particles` is room for
 * a copy, if one is needed. */
static const ktm_particle *to_laboratory(const ktm_event *event, ktm_crossing crossing,
                                         ktm_particle *particles) {
  const size_t photons = (size_t)ktm_beam_photons_of(event),
               partons = (size_t)event->particle_count - photons;
  if (photons == 0 && crossing.beta_gamma == 0) return event->particles;
  memcpy(particles, event->particles + partons, photons * sizeof *particles);
  memcpy(particles + photons, event->particles, partons * sizeof *particles);
  ktm_cross_particles(crossing, particles, event->particle_count);
  return particles;
}

ktm_status ktm_fragment_groups(const ktm_generator *generator, const ktm_batch *batch, size_t first,
                               size_t count, ktm_hadron_group *group, ktm_error *error) {
  KTM_ASSERT(generator->hadrons && count <= KTM_STRING_GROUP && first + count <= batch->count);
  if (!group->workspace) KTM_TRY(ktm_hadron_workspace_alloc(&group->workspace, error));
  const ktm_event *events = batch->events + first;
  size_t total = 0;
  for (size_t i = 0; i < count; i++)
    total += (size_t)events[i].particle_count;
  ktm_particle *particles = ktm_buffer_reserve(&group->inputs, total * sizeof *particles);
  if (!particles) return ktm_out_of_memory(error);
  for (size_t i = 0; i < count; i++) {
    const uint32_t item = batch->hadron_items[first + i];
    const ktm_particle *in_laboratory =
        to_laboratory(&events[i], generator->region.crossing, particles);
    group->fragmented[i] = (ktm_parton_state){
        .particles = in_laboratory,
        .count = events[i].particle_count,
        .origin = ktm_draw_collision_point(&generator->region, batch->hadron_stream, item),
        .stream = batch->hadron_stream,
        .item = item,
        .number = events[i].number};
    particles += events[i].particle_count;
  }
  group->generator = generator;
  group->partons = events;
  group->states = group->fragmented;
  group->count = 0;
  return ktm_fragment_events(generator->hadrons, group->workspace, group->states, count, error);
}

ktm_status ktm_decay_next_group(size_t count, ktm_hadron_group *group, ktm_error *error) {
  group->partons += group->count;
  group->states += group->count;
  group->count = count;
  return ktm_decay_events(group->generator->hadrons, group->workspace,
                          (size_t)(group->states - group->fragmented), count, group->made, error);
}

ktm_status ktm_hadronize_group(const ktm_generator *generator, const ktm_batch *batch, size_t first,
                               size_t count, ktm_hadron_group *group, ktm_error *error) {
  KTM_TRY(ktm_fragment_groups(generator, batch, first, count, group, error));
  return ktm_decay_next_group(count, group, error);
}

void ktm_tally_group(ktm_tally *tally, const ktm_hadron_group *group) {
  uint64_t particles = tally->particles;
  ktm_tally_events(tally, group->partons, group->count);
  for (size_t i = 0; i < group->count; i++)
    particles += (uint64_t)group->made[i].stable_count;
  tally->particles = particles;
}

/* It writes one particle beyond those that it keeps. */
static ktm_particle *gather_stable(const ktm_hadron *hadron, const ktm_hadron *end,
                                   ktm_particle *out) {
  for (; hadron < end; hadron++) {
    *out = (ktm_particle){.momentum = hadron->momentum, .mass = hadron->mass, .id = hadron->id};
    out += hadron->daughter_count == 0;
  }
  return out;
}

void ktm_views_add_group(ktm_event_views *views, const ktm_hadron_group *group) {
  const ktm_crossing crossing = group->generator->region.crossing;
  for (size_t i = 0; i < group->count; i++) {
    const ktm_event *partons = &group->partons[i];
    const int stable = group->made[i].stable_count;
    KTM_ASSERT(partons->hard_count > 0);
    ktm_particle *particles = ktm_views_add_like(views, partons, stable);
    if (!particles) return;
    const ktm_hadron *all = group->made[i].hadrons,
                     *after_photons = all + ktm_beam_photons_of(partons);
    ktm_particle *hard =
        gather_stable(all, after_photons,
                      gather_stable(after_photons, all + group->made[i].hadron_count, particles));
    memcpy(hard, partons->hard, (size_t)partons->hard_count * sizeof *hard);
    if (views->in_collision_frame)
      ktm_cross_particles(ktm_crossing_undone(crossing), particles, stable);
    else
      ktm_cross_particles(crossing, hard, partons->hard_count);
  }
}

ktm_status ktm_record_add_group(ktm_event_record *record, const ktm_hadron_group *group,
                                ktm_error *error) {
  const ktm_generator *generator = group->generator;
  const ktm_settings *settings = generator->settings;
  ktm_parton_run run = {.collision = ktm_collision_of(&settings->process),
                        .alpha = generator->info.alpha};
  for (size_t i = 0; i < group->count; i++) {
    KTM_TRY(ktm_record_begin_partons(record, &run, &group->partons[i], error));
    ktm_record_to_laboratory(record, generator->region.crossing, group->states[i].origin);
    KTM_TRY(ktm_record_add_hadrons(record, &group->made[i],
                                   (ktm_record_choice)settings->hadrons.record, error));
    ktm_record_commit(record);
  }
  return KTM_OK;
}
