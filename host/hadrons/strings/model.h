/* The tables of the string model. */
#ifndef KTM_HOST_HADRONS_STRINGS_MODEL_H
#define KTM_HOST_HADRONS_STRINGS_MODEL_H

#include "host/hadrons/strings.h"
#include "host/hadrons/strings/singlet.h"
#include "host/hadrons/strings/z_envelope.h"

/* Each flavour and its antiflavour, and then the light diquarks that have a curtain. */
enum { KTM_END_STATES = 2 * KTM_END_FLAVOURS + 2 * 15 };
enum { KTM_STEP_COLUMN_BITS = 6, KTM_STEP_COLUMNS = 1 << KTM_STEP_COLUMN_BITS };
/* By the heaviest quark of the old end (light, c or b), and by which of the ends are diquarks. */
enum { KTM_Z_TABLES = 3 * 2 * 2 };

/* One hadron off an end. */
typedef struct {
  ktm_species species;
  uint8_t next_state, z_table;
} ktm_step;

/* A column of an alias table: see alias.h. The second step is for words that reach the threshold.
 */
typedef struct {
  uint32_t threshold;
  ktm_step step[2];
} ktm_step_column;

typedef struct {
  ktm_end_flavours flavours;
  double constituent_mass, parton_mass;
  double curtain_mass; /* the part of the next end that is not new */
  /* Flavour, spin, mixing and suppression in one draw. */
  ktm_step_column steps[KTM_STEP_COLUMNS];
} ktm_end_state;

typedef struct ktm_fragmenter ktm_fragmenter;

struct ktm_string_model {
  ktm_string_settings settings;
  const ktm_fragmenter *fragmenter;
  ktm_mass_shapes *masses;
  ktm_flavour_model flavours;
  ktm_end_state states[KTM_END_STATES];
  ktm_z_table z[KTM_Z_TABLES];
};

/* Iterates strings on the lanes of one instruction set. */
struct ktm_fragmenter {
  size_t (*scratch_bytes)(size_t most_partons);
  /* A string that fails is left with no hadrons. False if one of them needs more room. */
  bool (*iterate)(const ktm_string_model *model, ktm_singlet *const *strings, size_t count,
                  size_t most_partons, void *scratch);
};

/* The uses of a singlet's own random numbers. */
enum { KTM_DRAWS_OF_LIGHT_SYSTEM, KTM_DRAWS_OF_BREAKS };

/* Without a curtain. */
static inline int ktm_state_of(int32_t id) {
  return 2 * ktm_end_flavour(id) + (id < 0);
}

/* The state in which a string begins: a light diquark may be given a curtain. */
int ktm_draw_leading_state(const ktm_string_model *model, int32_t id, uint32_t word);

/* The triplet of the first pair in a loop of gluons. */
int32_t ktm_draw_loop_triplet(const ktm_string_model *model, uint32_t word);

int ktm_z_table_of(int32_t old_end, int32_t new_end);

KTM_KERNEL ktm_step ktm_step_at(const ktm_end_state *state, uint32_t word) {
  const ktm_step_column *column = &state->steps[word >> (32 - KTM_STEP_COLUMN_BITS)];
  return column->step[word << KTM_STEP_COLUMN_BITS >= column->threshold];
}

#endif
