#include "host/hadrons/pythia/rows.h"

#include "host/hadrons/particles.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Pythia's statuses of the products of decays (its manual, "Particle Properties"). */
enum { FIRST_OF_DECAYS = 91, LAST_OF_DECAYS = 97 };

/* Of a row. 0 stands for none. */
typedef struct {
  int32_t stand_in; /* its own row, or that of the ancestor whose daughters its own become */
  int32_t eldest, sibling;
  int32_t source; /* not of the row: the row of the hadron with this index */
} family;

typedef struct {
  const ktm_parton_state *state;
  ktm_pythia_row *rows;
  int count;
  family *families;
  int32_t *string_of;
  ktm_hadron *hadrons;
  int hadron_count;
} event;

static bool has_colour(const ktm_pythia_row *row) {
  return row->colour || row->anticolour;
}

static bool is_copy(const ktm_pythia_row *row, const ktm_pythia_row *mother) {
  const int stage = abs(row->status);
  return row->id == mother->id && (stage < FIRST_OF_DECAYS || stage > LAST_OF_DECAYS);
}

/* A particle keeps its first row, and takes the values of its last copy. */
static const char *link_rows(event *self) {
  ktm_pythia_row *rows = self->rows;
  family *families = self->families;
  const int inputs = self->state->count;
  if (self->count <= inputs) return "lost particles";
  for (int32_t i = 1; i < self->count; i++) {
    ktm_pythia_row *row = &rows[i];
    families[i].stand_in = i;
    if (has_colour(row) && row->status > 0) return "left partons without hadrons";
    if (i <= inputs && row->id != self->state->particles[i - 1].id) return "changed particles";
    if (i <= inputs) continue;
    if (row->mother < 1 || row->mother >= i) return "made a particle without a mother";
    const int32_t mother = row->mother = families[row->mother].stand_in;
    if (has_colour(row)) {
      families[i].stand_in = mother;
    } else if (is_copy(row, &rows[mother])) {
      row->mother = rows[mother].mother;
      rows[mother] = *row;
      families[i].stand_in = mother;
    }
  }
  /* One that has neither stayed nor decayed has met another, as in rescattering. */
  for (int32_t i = self->count - 1; i > inputs; i--) {
    if (families[i].stand_in != i || (rows[i].status < 0 && !families[i].eldest)) continue;
    families[i].sibling = families[rows[i].mother].eldest;
    families[rows[i].mother].eldest = i;
  }
  return NULL;
}

static void add(ktm_momentum *sum, ktm_momentum p, double sign) {
  *sum = (ktm_momentum){sum->e + sign * p.e, sum->px + sign * p.px, sum->py + sign * p.py,
                        sum->pz + sign * p.pz};
}

static bool keeps_its_momentum(const event *self, int string) {
  ktm_momentum balance = {0};
  double energy = 0;
  for (int i = 0; i < self->state->count; i++) {
    if (self->string_of[i] != string) continue;
    energy += self->state->particles[i].momentum.e;
    add(&balance, self->state->particles[i].momentum, 1);
    for (int32_t row = self->families[i + 1].eldest; row; row = self->families[row].sibling)
      add(&balance, self->rows[row].momentum, -1);
  }
  return fabs(balance.e) + fabs(balance.px) + fabs(balance.py) + fabs(balance.pz) <= 1e-6 * energy;
}

/* Pythia does not tell which strings have exchanged momentum. */
static int count_strings(event *self, int singlets) {
  bool apart = true;
  for (int string = 0; apart && singlets > 1 && string < singlets; string++)
    apart = keeps_its_momentum(self, string);
  for (int i = 0; !apart && i < self->state->count; i++)
    if (self->string_of[i] > 0) self->string_of[i] = 0;
  return apart ? singlets : 1;
}

/* Daughters take the position of the eldest, which rounding may set apart. */
static void add_hadron(event *self, int32_t index, int32_t mother, int32_t eldest) {
  const ktm_pythia_row *row = &self->rows[index];
  const ktm_position from = self->state->origin,
                     at = mother < 0 ? (ktm_position){0} : self->rows[eldest].position;
  self->families[self->hadron_count].source = index;
  self->hadrons[self->hadron_count++] =
      (ktm_hadron){.momentum = row->momentum,
                   .position = {from.t + at.t, from.x + at.x, from.y + at.y, from.z + at.z},
                   .mass = row->mass,
                   .lifetime = self->families[index].eldest ? row->lifetime : 0,
                   .id = row->id,
                   .mother = mother,
                   .species = ktm_species_of(row->id)};
}

static int add_daughters(event *self, int32_t of_row, int32_t mother) {
  const int before = self->hadron_count;
  const int32_t eldest = self->families[of_row].eldest;
  for (int32_t row = eldest; row; row = self->families[row].sibling)
    add_hadron(self, row, mother, eldest);
  return self->hadron_count - before;
}

static void add_hadrons(event *self, int strings) {
  for (int i = 0; i < self->state->count; i++)
    if (self->string_of[i] < 0) add_hadron(self, i + 1, KTM_FROM_INPUT, 0);
  for (int string = 0; string < strings; string++)
    for (int i = 0; i < self->state->count; i++)
      if (self->string_of[i] == string) add_daughters(self, i + 1, KTM_FROM_STRING(string));
  for (int i = 0; i < self->hadron_count; i++)
    self->hadrons[i].daughter_count = (uint16_t)add_daughters(self, self->families[i].source, i);
}

ktm_status ktm_pythia_take_rows(const ktm_parton_state *state, ktm_pythia_row *rows, int count,
                                ktm_buffer *scratch, ktm_pythia_result *result, ktm_error *error) {
  result->hadrons.size = 0;
  event self = {.state = state,
                .rows = rows,
                .count = count,
                .families = ktm_buffer_reserve(scratch, (size_t)count * sizeof(family)),
                .string_of = (int32_t *)result->string_of.data,
                .hadrons =
                    ktm_buffer_reserve(&result->hadrons, (size_t)count * sizeof(ktm_hadron))};
  if (!self.families || !self.hadrons) return ktm_out_of_memory(error);
  memset(self.families, 0, (size_t)count * sizeof(family));
  const char *fault = link_rows(&self);
  if (fault)
    return ktm_fail(error, KTM_FAILED, "event %" PRIu64 ": Pythia %s", state->number, fault);
  result->string_count = count_strings(&self, result->string_count);
  add_hadrons(&self, result->string_count);
  result->hadrons.size = (size_t)self.hadron_count * sizeof(ktm_hadron);
  return KTM_OK;
}
