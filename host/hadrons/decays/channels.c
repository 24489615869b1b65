#include "host/hadrons/decays/channels.h"

#include "host/hadrons/alias.h"
#include "kernels/math/precondition.h"

#include <math.h>
#include <string.h>

/* A line of particles.def: a channel, or else the species whose channels follow. */
typedef struct {
  const float *profile;
  float ratio;
  ktm_species species;
  uint8_t matrix_element, number;
  int32_t products[KTM_MAX_LISTED];
} table_line;

#define KTM_AT_LEAST(n) KTM_AT_LEAST, .number = (n)
#define KTM_UNLISTED_AT_LEAST(n) KTM_UNLISTED_AT_LEAST, .number = (n)
#define KTM_BY_MASS(l, ...)                                                                        \
  KTM_BY_MASS, .number = (l), .profile = (const float[KTM_PROFILE_POINTS]) {                       \
    __VA_ARGS__                                                                                    \
  }
#define KTM_EXACTLY(n) KTM_EXACTLY, .number = (n)

static const table_line lines[] = {
#define PARTICLE(code, ...) {.species = KTM_SPECIES(code)},
#define SELF_CONJUGATE PARTICLE
#define DECAY(share, element, ...)                                                                 \
  {.ratio = (float)(share), .matrix_element = KTM_##element, .products = {__VA_ARGS__}},
#include "host/hadrons/particle_rows.h"
};

static ktm_decay_channel channel_of(const table_line *line) {
  ktm_decay_channel channel = {.matrix_element = line->matrix_element,
                               .number = line->number,
                               .sharp_mass = line->profile ? INFINITY : 0,
                               .profile = line->profile,
                               .greatest_factor = line->profile ? 0 : 1};
  for (int i = 0; line->profile && i < KTM_PROFILE_POINTS; i++)
    channel.greatest_factor = fmaxf(channel.greatest_factor, line->profile[i]);
  for (int i = 0; i < KTM_MAX_LISTED && line->products[i] != 0; i++) {
    const ktm_species species = ktm_species_of(line->products[i]);
    if (species == KTM_NO_SPECIES) {
      KTM_ASSERT(channel.parton_count < KTM_MAX_LISTED_PARTONS);
      channel.partons[channel.parton_count++] = (int16_t)line->products[i];
    } else {
      channel.species[0][channel.count] = species;
      channel.species[1][channel.count++] = ktm_species_table[species].antiparticle;
    }
    const ktm_species_row *row = &ktm_species_table[species];
    channel.sharp_mass += species == KTM_NO_SPECIES || row->width > 0 ? INFINITY : row->mass;
  }
  return channel;
}

static bool fill_aliases(const table_line *listed, int first, int count, ktm_decay_table *table) {
  if (count <= 0) return true;
  double weights[KTM_DECAY_CHANNEL_COUNT];
  ktm_alias_column columns[KTM_DECAY_CHANNEL_COUNT];
  for (int i = 0; i < count; i++)
    weights[i] = (double)listed[i].ratio * table->channels[first + i].greatest_factor;
  if (!ktm_tabulate_aliases(weights, (size_t)count, columns)) return false;
  for (int i = 0; i < count; i++)
    table->aliases[first + i] = (ktm_alias){
        columns[i].threshold, {(uint16_t)(first + i), (uint16_t)(first + (int)columns[i].alias)}};
  return true;
}

bool ktm_decay_table_fill(ktm_decay_table *table) {
  memset(table->of, 0, sizeof table->of);
  const table_line *end = lines + sizeof lines / sizeof *lines;
  int used = 0;
  for (const table_line *line = lines; line < end;) {
    const ktm_species species = line++->species;
    const int first = used;
    for (; line < end && line->species == KTM_NO_SPECIES; line++)
      table->channels[used++] = channel_of(line);
    const int count = used - first;
    if (!fill_aliases(line - count, first, count, table)) return false;
    table->of[species].first = (uint16_t)first;
    table->of[species].count = (uint16_t)count;
    table->of[ktm_species_table[species].antiparticle] = table->of[species];
  }
  return true;
}

static int occurrences(ktm_species wanted, const ktm_species *list, int count) {
  int found = 0;
  for (int i = 0; i < count; i++)
    found += list[i] == wanted;
  return found;
}

bool ktm_lists_products(const ktm_decay_table *table, ktm_species species,
                        const ktm_species *products, int count) {
  const ktm_decay_channel *channel = &table->channels[table->of[species].first];
  for (int left = table->of[species].count; left > 0; left--, channel++) {
    if (channel->parton_count > 0 || channel->count != count) continue;
    const ktm_species *listed = channel->species[ktm_species_table[species].id < 0];
    int i = 0;
    while (i < count &&
           occurrences(products[i], listed, count) == occurrences(products[i], products, count))
      i++;
    if (i == count) return true;
  }
  return false;
}
