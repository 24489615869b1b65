/* The colour singlets of a group of events: the light ones first, and then all strings at once. */
#include "host/base/error.h"
#include "host/hadrons/scalar_vectors.h"
#include "host/hadrons/strings/light_system.h"

#include <inttypes.h>

/* A string has at least this mass above its ends' constituents, in GeV. */
static const double least_string_mass = 1;
/* A singlet has room for so many hadrons for each parton, and for four more partons. It doubles
 * until all have had enough. */
enum { FIRST_ROOM = 4, MOST_ROOM = 4096, MORE_PARTONS = 4 };

struct ktm_string_workspace {
  ktm_singlets events[KTM_STRING_GROUP];
  ktm_buffer singlets, partons, singlet_of, strings, primaries, scratch, hadrons;
  int room;
};

ktm_status ktm_string_workspace_alloc(ktm_string_workspace **workspace, ktm_error *error) {
  if (!(*workspace = calloc(1, sizeof **workspace))) return ktm_out_of_memory(error);
  (*workspace)->room = FIRST_ROOM;
  return KTM_OK;
}

void ktm_string_workspace_free(ktm_string_workspace *self) {
  if (!self) return;
  ktm_buffer *all[] = {&self->singlets,  &self->partons, &self->singlet_of, &self->strings,
                       &self->primaries, &self->scratch, &self->hadrons,    NULL};
  for (size_t i = 0; all[i]; i++)
    ktm_buffer_free(all[i]);
  free(self);
}

/* Another key gives each singlet a Philox stream of its own. The factor is odd, so keys differ. */
static ktm_stream stream_of_singlet(ktm_stream stream, uint32_t use, int singlet) {
  stream.seed ^= ((uint64_t)use << 32 | (uint32_t)singlet) * UINT64_C(0x9E3779B97F4A7C15);
  return stream;
}

static ktm_status find_singlets(const ktm_string_model *model, ktm_string_workspace *self,
                                const ktm_parton_state *states, size_t count, size_t particles,
                                uint32_t use, ktm_error *error) {
  ktm_singlets next;
  ktm_primary *hadrons =
      ktm_buffer_reserve(&self->primaries, (particles + particles / 2 * MORE_PARTONS) *
                                               (size_t)self->room * sizeof *hadrons);
  if (!hadrons ||
      !ktm_reserve_singlets(particles, &self->singlets, &self->partons, &self->singlet_of, &next))
    return ktm_out_of_memory(error);
  for (size_t i = 0; i < count; i++) {
    KTM_TRY(ktm_trace_colours(&states[i], &next, error));
    self->events[i] = next;
    for (int s = 0; s < next.count; s++) {
      ktm_singlet *singlet = next.singlets++;
      singlet->excess = ktm_mass_of(ktm_vec4_of(singlet->total));
      for (int side = 0; side < 2 && !ktm_is_loop(singlet); side++)
        singlet->excess -= model->states[ktm_state_of(singlet->end[side])].constituent_mass;
      singlet->string = s;
      singlet->stream = stream_of_singlet(states[i].stream, use, s);
      singlet->item = states[i].item;
      singlet->hadrons = hadrons;
      singlet->room = self->room * (singlet->count + MORE_PARTONS);
      singlet->made[0] = singlet->made[1] = 0;
      hadrons += singlet->room;
    }
    next.partons += states[i].count;
    next.singlet_of += states[i].count;
  }
  return KTM_OK;
}

/* Those with no hadrons yet and at most this excess. The lightest go first. */
static ktm_status fragment_light_systems(const ktm_string_model *model, const ktm_singlets *event,
                                         double most_excess, uint64_t number, ktm_error *error) {
  for (;;) {
    ktm_singlet *lightest = NULL;
    for (ktm_singlet *singlet = event->singlets; singlet < event->singlets + event->count;
         singlet++)
      if (singlet->excess <= most_excess && ktm_awaits_hadrons(singlet) &&
          (!lightest || singlet->excess < lightest->excess))
        lightest = singlet;
    if (!lightest) return KTM_OK;
    if (!ktm_fragment_light_system(model, event, lightest) && !ktm_rejoin_singlets(event))
      return ktm_fail(error, KTM_FAILED,
                      "event %" PRIu64 ": no hadrons can be made of the colour singlet from parton "
                      "%d to parton %d, whose mass is %.4g GeV",
                      number, ktm_is_loop(lightest) ? KTM_GLUON : lightest->end[0],
                      ktm_is_loop(lightest) ? KTM_GLUON : lightest->end[1],
                      ktm_mass_of(ktm_vec4_of(lightest->total)));
  }
}

/* Returns the end of the list. */
static ktm_hadron *list_by_string(const ktm_singlets *event, int particles, ktm_hadron *next,
                                  ktm_fragments *out) {
  *out = (ktm_fragments){.hadrons = next, .string_of = event->singlet_of};
  for (int first = 0; first < event->count; first++) {
    if (event->singlets[first].string != first) continue;
    for (ktm_singlet *part = event->singlets + first; part < event->singlets + event->count;
         part++) {
      if (part->string != first) continue;
      part->string = out->string_count;
      const ktm_singlet copy = *part;
      const int32_t mother = KTM_FROM_STRING(out->string_count);
      for (int rank = 0; rank < ktm_hadrons_made(&copy); rank++, next++) {
        const ktm_primary *hadron = ktm_hadron_of_rank(&copy, rank);
        next->momentum = hadron->momentum;
        next->mass = hadron->mass;
        next->species = hadron->species;
        next->id = ktm_species_table[hadron->species].id;
        next->mother = mother;
      }
    }
    out->string_count++;
  }
  for (int i = 0; i < particles && out->string_count < event->count; i++)
    if (event->singlet_of[i] >= 0)
      event->singlet_of[i] = event->singlets[event->singlet_of[i]].string;
  out->hadron_count = (int)(next - out->hadrons);
  return next;
}

static ktm_status try_group(const ktm_string_model *model, ktm_string_workspace *self,
                            const ktm_parton_state *states, size_t count, uint32_t use,
                            bool *had_room, ktm_error *error) {
  size_t particles = 1, string_count = 0, most_partons = 0;
  for (size_t i = 0; i < count; i++) {
    particles += (size_t)states[i].count;
    most_partons = (size_t)states[i].count > most_partons ? (size_t)states[i].count : most_partons;
  }
  KTM_TRY(find_singlets(model, self, states, count, particles, use, error));
  ktm_singlet **strings = ktm_buffer_reserve(&self->strings, particles * sizeof(ktm_singlet *));
  if (!strings) return ktm_out_of_memory(error);
  for (size_t i = 0; i < count; i++) {
    const ktm_singlets *event = &self->events[i];
    KTM_TRY(fragment_light_systems(model, event, least_string_mass, states[i].number, error));
    for (int s = 0; s < event->count; s++)
      if (ktm_awaits_hadrons(&event->singlets[s])) strings[string_count++] = &event->singlets[s];
  }
  void *scratch =
      ktm_buffer_reserve(&self->scratch, model->fragmenter->scratch_bytes(most_partons));
  if (!scratch) return ktm_out_of_memory(error);
  *had_room = model->fragmenter->iterate(model, strings, string_count, most_partons, scratch);
  return KTM_OK;
}

ktm_status ktm_fragment(const ktm_string_model *model, ktm_string_workspace *self,
                        const ktm_parton_state *states, size_t count, uint32_t use,
                        ktm_fragments *out, ktm_error *error) {
  KTM_ASSERT(count <= KTM_STRING_GROUP && use > 0);
  for (bool had_room;; self->room *= 2) {
    KTM_TRY(try_group(model, self, states, count, use, &had_room, error));
    if (had_room) break;
    if (self->room == MOST_ROOM)
      return ktm_fail(error, KTM_FAILED, "a string makes over %d hadrons for each of its partons",
                      MOST_ROOM);
  }
  size_t hadrons = 1;
  for (size_t i = 0; i < count; i++) {
    /* A string that has failed every try is taken as a light system. */
    KTM_TRY(fragment_light_systems(model, &self->events[i], INFINITY, states[i].number, error));
    for (int s = 0; s < self->events[i].count; s++)
      hadrons += (size_t)ktm_hadrons_made(&self->events[i].singlets[s]);
  }
  ktm_hadron *next = ktm_buffer_reserve(&self->hadrons, hadrons * sizeof *next);
  if (!next) return ktm_out_of_memory(error);
  for (size_t i = 0; i < count; i++)
    next = list_by_string(&self->events[i], states[i].count, next, &out[i]);
  return KTM_OK;
}
