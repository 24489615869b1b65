#include "host/commands/hadronize/events.h"

#include "host/hadrons/record.h"
#include "host/settings/table.h"

#include <inttypes.h>

ktm_status ktm_hadron_recipe_make(const ktm_settings *resolved, ktm_hadron_recipe *recipe,
                                  ktm_error *error) {
  KTM_TRY(ktm_hadron_model_alloc(resolved, &recipe->model, error));
  recipe->region = ktm_interaction_region_of(&resolved->hadrons);
  recipe->record = (ktm_record_choice)resolved->hadrons.record;
  recipe->seed = resolved->sampling.seed;
  for (size_t i = 0; i < ktm_hadron_section.row_count; i++)
    ktm_settings_write_key(resolved, ktm_hadron_section.rows[i].key, &recipe->card);
  const char *pythia = ktm_hadron_model_pythia(recipe->model);
  ktm_buffer_printf(&recipe->card, "# hadronized: %s %s, seed %" PRIu64 "\n",
                    pythia ? "Pythia" : "ktmerge", pythia ? pythia : KTM_VERSION, recipe->seed);
  return recipe->card.failed ? ktm_out_of_memory(error) : KTM_OK;
}

void ktm_hadron_recipe_free(ktm_hadron_recipe *recipe) {
  ktm_hadron_model_free(recipe->model);
  ktm_buffer_free(&recipe->card);
}

void ktm_hadron_scratch_free(ktm_hadron_scratch *scratch) {
  ktm_hadron_workspace_free(scratch->workspace);
  ktm_buffer_free(&scratch->particles);
}

/* A step of SplitMix64 (Steele, Lea and Flood, OOPSLA 2014). */
static uint64_t mixed(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) + 0x9e3779b97f4a7c15;
  hash = (hash ^ hash >> 30) * 0xbf58476d1ce4e5b9;
  hash = (hash ^ hash >> 27) * 0x94d049bb133111eb;
  return hash ^ hash >> 31;
}

/* The files of a sample may share their seed and their event numbers, so the partons choose the
 * stream. In single precision they are nearly always the same in every format. */
static ktm_stream stream_of(uint64_t seed, const ktm_particle *particles, int count,
                            uint64_t index) {
  uint64_t hash = index >> 32;
  for (const ktm_particle *p = particles; p < particles + count; p++) {
    const float along[] = {(float)p->momentum.pz + 0.0F, (float)p->momentum.px + 0.0F};
    uint64_t word;
    memcpy(&word, along, sizeof word);
    hash = mixed(hash + (uint32_t)p->id, word);
  }
  ktm_stream stream = ktm_stream_of(seed, KTM_PURPOSE_HADRONS, 0, 0, 0);
  stream.subsequence |= hash >> (64 - KTM_BATCH_BITS - KTM_CHANNEL_BITS - KTM_SUB_BATCH_BITS);
  return stream;
}

static ktm_position position_of(const ktm_columns *at, size_t row) {
  return (ktm_position){at->t[row], at->x[row], at->y[row], at->z[row]};
}

/* In the event's own frame. Strings begin where its first parton does. */
static void gather(const ktm_columns *at, size_t event, ktm_particle *particles,
                   ktm_parton_state *state) {
  const ktm_rows rows = ktm_rows_of(at->particle_offsets, event);
  bool has_partons = false;
  for (size_t row = rows.first; row < rows.first + rows.count; row++) {
    if (at->status[row] != KTM_STATUS_FINAL) continue;
    const bool has_colour = at->colour[row] || at->anticolour[row];
    if (state->count == 0 || (has_colour && !has_partons)) state->origin = position_of(at, row);
    has_partons |= has_colour;
    particles[state->count++] = ktm_record_particle_at(at, row);
  }
  state->particles = particles;
}

/* Returns the position of the collision. */
static ktm_position to_laboratory(const ktm_hadron_recipe *recipe, ktm_particle *particles,
                                  ktm_parton_state *state) {
  const uint64_t index = state->number - 1;
  state->stream = stream_of(recipe->seed, particles, state->count, index);
  state->item = (uint32_t)index;
  const ktm_position point = ktm_draw_collision_point(&recipe->region, state->stream, state->item);
  ktm_position *from = &state->origin;
  ktm_cross_particles(recipe->region.crossing, particles, state->count);
  ktm_cross(recipe->region.crossing, &from->t, &from->x);
  *from =
      (ktm_position){from->t + point.t, from->x + point.x, from->y + point.y, from->z + point.z};
  return point;
}

/* `made` is NULL for an event that has no final state, and only counts a trial. */
static ktm_status add_event(const ktm_hadron_recipe *recipe, const ktm_event_record *partons,
                            size_t event, ktm_position point, const ktm_hadronized *made,
                            ktm_event_record *hadrons, ktm_error *error) {
  KTM_TRY(ktm_event_record_append(hadrons, &partons->view, event, 1, error));
  ktm_record_reopen(hadrons);
  ktm_record_to_laboratory(hadrons, recipe->region.crossing, point);
  if (made) KTM_TRY(ktm_record_add_hadrons(hadrons, made, recipe->record, error));
  ktm_record_commit(hadrons);
  return KTM_OK;
}

ktm_status ktm_hadronize_rows(const ktm_hadron_recipe *recipe, ktm_hadron_scratch *scratch,
                              const ktm_event_record *partons, ktm_rows events, uint64_t before,
                              ktm_event_record *hadrons, ktm_error *error) {
  const ktm_columns *at = &partons->at;
  KTM_ASSERT(events.count <= KTM_HADRON_GROUP && events.first + events.count <= at->count);
  if (!scratch->workspace) KTM_TRY(ktm_hadron_workspace_alloc(&scratch->workspace, error));
  const int64_t *offsets = at->particle_offsets + events.first;
  ktm_particle *particles = ktm_buffer_reserve(
      &scratch->particles, (size_t)(offsets[events.count] - offsets[0] + 1) * sizeof *particles);
  if (!particles) return ktm_out_of_memory(error);
  ktm_parton_state *states = scratch->states;
  ktm_hadronized *made = scratch->made;
  const ktm_hadronized *made_of[KTM_HADRON_GROUP];
  ktm_position points[KTM_HADRON_GROUP];
  size_t count = 0;
  for (size_t i = 0; i < events.count; i++) {
    ktm_parton_state state = {.number = before + i + 1};
    gather(at, events.first + i, particles, &state);
    points[i] = to_laboratory(recipe, particles, &state);
    particles += state.count;
    made_of[i] = state.count ? &made[count] : NULL;
    if (state.count) states[count++] = state;
  }
  KTM_TRY(ktm_hadronize_events(recipe->model, scratch->workspace, states, count, made, error));
  for (size_t i = 0; i < events.count; i++)
    KTM_TRY(add_event(recipe, partons, events.first + i, points[i], made_of[i], hadrons, error));
  return KTM_OK;
}
