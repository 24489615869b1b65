/* Settings of strings, decays and the record of hadrons. docs/hadrons.md describes the model. */
#ifndef KTM_HOST_SETTINGS_TABLE_HADRONS_H
#define KTM_HOST_SETTINGS_TABLE_HADRONS_H

#include "host/settings/table/run.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum { KTM_HADRONIZER_LUND, KTM_HADRONIZER_PYTHIA } ktm_hadronizer_choice;
typedef enum { KTM_RECORD_FULL, KTM_RECORD_FINAL } ktm_record_choice;
typedef enum { KTM_JETS_OF_PARTONS, KTM_JETS_OF_HADRONS } ktm_jet_level;

enum { KTM_MAX_STABLE_IDS = 64 };

typedef struct {
  double a, b, a_diquark, bowler_c, bowler_b;
  bool symmetric_diquarks;
  double sigma, wide_share; /* of the transverse momentum */
  double strange, diquark, strange_diquark, spin_1_diquark, popcorn;
  double vector_ud, vector_s, vector_c, vector_b, eta, eta_prime, decuplet;
} ktm_string_settings;

typedef struct {
  double max_ctau;    /* mm */
  double cylinder[2]; /* radius and half length in mm; both 0 for none */
  const char *stable_text;
  int stable_count; /* derived, as is the list. A code stands for the antiparticle too. */
  int32_t stable[KTM_MAX_STABLE_IDS];
} ktm_decay_settings;

typedef struct {
  bool on;        /* hadronize */
  int hadronizer; /* ktm_hadronizer_choice */
  ktm_text_list pythia_lines;
  ktm_string_settings strings;
  ktm_decay_settings decays;
  const char *vertex_spread_text;
  double vertex_spread[3]; /* derived; mm */
  double crossing_angle;
  int record;    /* ktm_record_choice */
  int jet_level; /* ktm_jet_level */
} ktm_hadron_settings;

#endif
