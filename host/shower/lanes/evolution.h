/* Evolves all lines of a group of events together. In each round every active line makes one trial,
 * a lane each; the few that branch or reach a node are then handled one by one.
 *
 * A trial's random numbers are addressed by event, line and round, and lines keep their order. So
 * an event does not depend on the others in its group. */
#ifndef KTM_HOST_SHOWER_LANES_EVOLUTION_H
#define KTM_HOST_SHOWER_LANES_EVOLUTION_H

#include "host/shower/lanes/active_lines.h"
#include "host/shower/lanes/variations.h"

enum { BLOCK_LINES = KTM_MOST_CHANGES };

/* The trial of one vector of lines, stage by stage. */
typedef struct {
  ktm_lane_line line;
  ktm_random_words random;
  ktm_envelope envelope;
  ktm_trial trial;
  ktm_splitting splitting;
  ktm_real alpha_s;
  ktm_mask accepted;
  ktm_real channel;
} lane_step;

KTM_KERNEL ktm_lane_line load_lines(const ktm_cascade *cascade, size_t row, uint32_t round) {
  const ktm_word label = words_at(cascade, KTM_ACTIVE_LABEL, row);
  return (ktm_lane_line){.energy = reals_at(cascade, KTM_ACTIVE_ENERGY, row),
                         .angle2 = reals_at(cascade, KTM_ACTIVE_ANGLE2, row),
                         .stop = reals_at(cascade, KTM_ACTIVE_STOP, row),
                         .veto = reals_at(cascade, KTM_ACTIVE_VETO, row),
                         .ceiling = reals_at(cascade, KTM_ACTIVE_CEILING, row),
                         .mass = reals_at(cascade, KTM_ACTIVE_MASS, row),
                         .quark = (label & KTM_LABEL_QUARK) != 0,
                         .internal = (label & KTM_LABEL_INTERNAL) != 0,
                         .item = (label & KTM_LABEL_EVENT) + cascade->first_item,
                         .draw = (label & UINT32_MAX << KTM_LABEL_INDEX_SHIFT) + round};
}

/* A direction that is uniform on the sphere makes a uniform azimuth about any axis. */
KTM_KERNEL void isotropic(ktm_word random, ktm_real *direction) {
  ktm_real z = 2 * lane_uniform(random) - 1, sine, cosine;
  lane_sincos_turns(lane_uniform(random << 16), &sine, &cosine);
  ktm_real radius = lane_sqrt(1 - z * z);
  direction[0] = radius * cosine;
  direction[1] = radius * sine;
  direction[2] = z;
}

KTM_KERNEL void decide(lane_step *step) {
  ktm_chances chances = chances_of(&step->line, &step->trial, &step->splitting, step->alpha_s);
  ktm_real pick = lane_uniform(step->random.word[2]);
  step->accepted = pick < total_chance(&chances);
  step->channel = lane_of(0);
  KTM_UNROLL
  for (int i = 0; i < KTM_SPLITTING_CHANNELS - 1; i++)
    step->channel += lane_keep(pick >= chances.up_to[i], lane_of(1));
}

/* One trial is a long chain of dependent steps. Short loops let the core overlap several. */
static void try_lines(const ktm_shower *shower, const ktm_cascade *cascade, size_t first,
                      unsigned count, uint32_t round, lane_step *steps) {
  lane_step *end = steps;
  for (unsigned i = 0; i < count; i += KTM_LANES)
    end++->line = load_lines(cascade, first + i, round);
  for (lane_step *s = steps; s < end; s++)
    s->random = philox(cascade->stream, s->line.item, s->line.draw);
  for (lane_step *s = steps; s < end; s++)
    s->envelope = envelope_of(shower, &s->line);
  for (lane_step *s = steps; s < end; s++)
    s->trial = next_trial(shower, &s->line, &s->envelope, s->line.angle2, &s->random);
  for (lane_step *s = steps; s < end; s++)
    s->splitting = trial_splitting(shower, &s->line, &s->trial);
  for (lane_step *s = steps; s < end; s++)
    s->alpha_s = coupling_at(&shower->coupling, s->splitting.kt);
  for (lane_step *s = steps; s < end; s++)
    decide(s);
}

static void reweight_lines(const ktm_shower *shower, ktm_cascade *cascade, size_t first,
                           unsigned count, const lane_step *steps) {
  ktm_real factors[KTM_MAX_WEIGHTS];
  for (unsigned i = 0; i < count; i++) {
    const lane_step *step = &steps[i / KTM_LANES];
    if (i % KTM_LANES == 0)
      reweight_step(shower, cascade->stream, &step->line, &step->trial, step->accepted, factors);
    const size_t event = cascade->active[KTM_ACTIVE_LABEL][first + i].whole & KTM_LABEL_EVENT;
    double *ratios = cascade->weight_ratios + event * (size_t)shower->rules.weight_count;
    for (int k = 0; k < shower->variation_count; k++)
      ratios[shower->variation[k].weight] *= KTM_LANE(factors[k], i % KTM_LANES);
  }
}

KTM_KERNEL ktm_word bit_if(ktm_mask mask, int bit) {
  return ((ktm_word)mask & 1) << bit;
}

KTM_KERNEL ktm_word outcome_of(const lane_step *step, ktm_mask at_node) {
  const ktm_word *word = step->random.word;
  /* A uniform number leaves the low 9 bits of its word unused. */
  return (word[0] & 511) | (word[1] & 511) << 9 | (word[2] & 511) << 18 |
         bit_if(at_node, KTM_AT_NODE_BIT) |
         bit_if(step->splitting.kt >= step->line.veto, KTM_ABOVE_VETO_BIT) |
         bit_if(lane_not(step->line.quark) & (step->channel != KTM_C(KTM_SOFT_GLUON)),
                KTM_SPLITS_BIT);
}

/* Moves the lines to the angles of their trials, and lists those that branch or are at a node. */
static void advance_lines(ktm_cascade *cascade, size_t first, unsigned count,
                          const lane_step *steps, ktm_changes *changes) {
  ktm_word rows = lane_word(0);
  for (int lane = 0; lane < KTM_LANES; lane++)
    KTM_LANE(rows, lane) = (uint32_t)lane;
  uint32_t azimuths[KTM_MOST_CHANGES];
  unsigned listed = 0;
  for (unsigned i = 0; i < count; i += KTM_LANES) {
    const lane_step *step = &steps[i / KTM_LANES];
    const ktm_trial *trial = &step->trial;
    set_reals(cascade, KTM_ACTIVE_ANGLE2, first + i, lane_keep(trial->reached, trial->angle2));
    const ktm_mask at_node = lane_not(trial->reached) & step->line.internal;
    const ktm_daughters daughters =
        daughters_of(&step->line, step->channel, trial->x, trial->angle2);
    const ktm_packing packing = packing_of(step->accepted | at_node);
    pack_words(packing, rows + (uint32_t)(first + i), changes->row + listed);
    pack_words(packing, outcome_of(step, at_node), changes->outcome + listed);
    pack_words(packing, step->random.word[3], azimuths + listed);
    pack_reals(packing, step->channel, changes->channel + listed);
    pack_reals(packing, daughters.kept_energy, changes->kept_energy + listed);
    pack_reals(packing, daughters.emitted_energy, changes->emitted_energy + listed);
    pack_reals(packing, daughters.emitted_start, changes->emitted_start + listed);
    listed += packing.count;
  }
  changes->count = listed;
  for (unsigned i = 0; i < listed; i += KTM_LANES) {
    ktm_word random;
    ktm_real normal[3];
    memcpy(&random, azimuths + i, sizeof random);
    isotropic(random, normal);
    for (int axis = 0; axis < 3; axis++)
      memcpy(changes->normal[axis] + i, &normal[axis], sizeof *normal);
  }
}

static void step_block(const ktm_shower *shower, ktm_cascade *cascade, size_t first, unsigned count,
                       uint32_t round) {
  lane_step steps[BLOCK_LINES / KTM_LANES];
  try_lines(shower, cascade, first, count, round, steps);
  if (shower->variation_count && cascade->weight_ratios)
    reweight_lines(shower, cascade, first, count, steps);
  ktm_changes changes;
  advance_lines(cascade, first, count, steps, &changes);
  ktm_cascade_change(shower, cascade, &changes);
}

static bool evolve(const ktm_shower *shower, ktm_cascade *cascade) {
  for (uint32_t round = 0;; round++) {
    if (!ktm_cascade_reserve(cascade, cascade->active_count + KTM_PADDING_ROWS)) return false;
    drop_finished_lines(shower, cascade);
    const size_t trying = cascade->active_count;
    if (trying == 0) return true;
    pad_active_lines(cascade);
    for (size_t first = 0; first < trying; first += BLOCK_LINES) {
      unsigned count = trying - first < BLOCK_LINES ? (unsigned)(trying - first) : BLOCK_LINES;
      step_block(shower, cascade, first, count, round);
    }
  }
}

#endif
