/* The decay channels of each species, and the choice among them. */
#ifndef KTM_HOST_HADRONS_DECAYS_CHANNELS_H
#define KTM_HOST_HADRONS_DECAYS_CHANNELS_H

#include "host/hadrons/particles.h"

/* docs/decays.md describes each. */
typedef enum {
  KTM_FLAT,
  KTM_POLARISED_VECTOR,
  KTM_BY_MASS,
  KTM_THREE_PIONS,
  KTM_DALITZ,
  KTM_DOUBLE_DALITZ,
  KTM_WEAK,
  KTM_WEAK_THREE_OR_MORE,
  KTM_RADIATIVE,
  KTM_TAU,
  KTM_AT_LEAST,
  KTM_UNLISTED_AT_LEAST,
  KTM_EXACTLY,
  KTM_STRING,
  KTM_ONIUM_STRING
} ktm_matrix_element;

/* The most products in a line of the table, and the most after its partons have become hadrons. */
enum { KTM_MAX_LISTED = 7, KTM_MAX_LISTED_PARTONS = 4, KTM_MAX_PRODUCTS = 10 };
enum { KTM_LOOP_QUARK = 83, KTM_PROFILE_POINTS = 16 };

/* In GeV: the least kinetic energy of a decay's products. */
#define KTM_LEAST_RELEASE 0.0005

/* The first index of the species is 1 for the antiparticle. The partons are the particle's. */
typedef struct {
  double sharp_mass;     /* of all products; infinite if one is a parton or has a width, or with a
                            profile */
  const float *profile;  /* of KTM_BY_MASS: its factors */
  float greatest_factor; /* the channel is drawn with this one */
  ktm_species species[2][KTM_MAX_LISTED];
  int16_t partons[KTM_MAX_LISTED_PARTONS];
  uint8_t count, parton_count;
  uint8_t matrix_element;
  uint8_t number; /* the multiplicity or angular momentum that the matrix element names, or 0 */
} ktm_decay_channel;

/* A column of a species' alias table: see alias.h. */
typedef struct {
  uint32_t threshold;
  uint16_t channel[2]; /* below the threshold, and from it on */
} ktm_alias;

enum {
  KTM_DECAY_CHANNEL_COUNT = 0
#define DECAY(...) +1 /* NOLINT(bugprone-macro-parentheses) */
#include "host/hadrons/particle_rows.h"
};

typedef struct {
  struct {
    uint16_t first, count;
  } of[KTM_SPECIES_COUNT];
  ktm_alias aliases[KTM_DECAY_CHANNEL_COUNT];
  ktm_decay_channel channels[KTM_DECAY_CHANNEL_COUNT];
} ktm_decay_table;

/* False if memory is out. */
bool ktm_decay_table_fill(ktm_decay_table *table);

static inline const ktm_decay_channel *ktm_draw_channel(const ktm_decay_table *table,
                                                        ktm_species species, uint32_t word) {
  const uint64_t scaled = (uint64_t)word * table->of[species].count;
  const ktm_alias *alias = &table->aliases[table->of[species].first + (scaled >> 32)];
  return &table->channels[alias->channel[(uint32_t)scaled >= alias->threshold]];
}

/* Whether the species has a channel without partons to just these products, in any order. */
bool ktm_lists_products(const ktm_decay_table *table, ktm_species species,
                        const ktm_species *products, int count);

#endif
