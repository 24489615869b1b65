/* Evolves all lines of a group of events together. In each round every active line makes one trial,
 * a lane each; the few that branch or reach a node are then handled one by one.
 *
 * A trial's random numbers are addressed by event, line and round, and lines keep their order. So
 * an event does not depend on the others in its group. */
#ifndef KTM_HOST_SHOWER_LANES_EVOLUTION_H
#define KTM_HOST_SHOWER_LANES_EVOLUTION_H

#include "host/shower/lanes/variations.h"

enum { BLOCK_LINES = 128, ROUND_BITS = 16 };

/* The trial of one vector of lines, stage by stage. */
typedef struct {
  ktm_lane_line line;
  ktm_random_words random;
  ktm_envelope envelope;
  ktm_trial trial;
  ktm_splitting splitting;
  ktm_mask accepted;
  ktm_real channel;
  ktm_daughters daughters;
  ktm_real normal[3];
  ktm_word spare_bits;
} lane_step;

/* Lanes beyond `count` repeat the last line. */
KTM_KERNEL ktm_lane_line load_lines(const ktm_cascade *cascade, const uint32_t *active, int count,
                                    uint32_t round) {
  ktm_lane_line lanes = {0};
  ktm_word flavour = lane_word(0), segment = lane_word(0);
  KTM_UNROLL
  for (int lane = 0; lane < KTM_LANES; lane++) {
    const ktm_line *line = &cascade->lines[active[lane < count ? lane : count - 1]];
    KTM_LANE(lanes.energy, lane) = line->energy;
    KTM_LANE(lanes.angle2, lane) = line->angle2;
    KTM_LANE(lanes.stop, lane) = line->stop;
    KTM_LANE(lanes.veto, lane) = line->veto;
    KTM_LANE(lanes.ceiling, lane) = line->ceiling;
    KTM_LANE(lanes.mass, lane) = line->mass;
    KTM_LANE(lanes.item, lane) = line->event;
    KTM_LANE(lanes.draw, lane) = line->index;
    KTM_LANE(flavour, lane) = (uint32_t)line->flavour;
    KTM_LANE(segment, lane) = (uint32_t)line->segment;
  }
  lanes.quark = flavour != 0;
  lanes.internal = segment != 0;
  lanes.item += cascade->first_item;
  lanes.draw = (lanes.draw << ROUND_BITS) + round;
  return lanes;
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

KTM_KERNEL void decide(const ktm_shower *shower, lane_step *step) {
  ktm_chances chances = chances_of(shower, &step->line, &step->trial, &step->splitting);
  ktm_real pick = lane_uniform(step->random.word[2]);
  step->accepted = pick < total_chance(&chances);
  step->channel = lane_of(0);
  KTM_UNROLL
  for (int i = 0; i < KTM_SPLITTING_CHANNELS - 1; i++)
    step->channel += lane_keep(pick >= chances.up_to[i], lane_of(1));
}

KTM_KERNEL void describe_emission(lane_step *step) {
  const ktm_word *word = step->random.word;
  step->daughters = daughters_of(&step->line, step->channel, step->trial.x, step->trial.angle2);
  isotropic(word[3], step->normal);
  /* A uniform number leaves the low 9 bits of its word unused. */
  step->spare_bits = (word[0] & 511) | (word[1] & 511) << 9 | (word[2] & 511) << 18;
}

/* One trial is a long chain of dependent steps. Short loops let the core overlap several. */
static void try_lines(const ktm_shower *shower, const ktm_cascade *cascade, const uint32_t *active,
                      int count, uint32_t round, lane_step *steps) {
  lane_step *end = steps;
  for (int i = 0; i < count; i += KTM_LANES)
    end++->line = load_lines(cascade, active + i, count - i, round);
  for (lane_step *s = steps; s < end; s++)
    s->random = philox(cascade->stream, s->line.item, s->line.draw);
  for (lane_step *s = steps; s < end; s++)
    s->envelope = envelope_of(shower, &s->line);
  for (lane_step *s = steps; s < end; s++)
    s->trial = next_trial(shower, &s->line, &s->envelope, s->line.angle2, &s->random);
  for (lane_step *s = steps; s < end; s++)
    s->splitting = trial_splitting(shower, &s->line, &s->trial);
  for (lane_step *s = steps; s < end; s++)
    decide(shower, s);
  for (lane_step *s = steps; s < end; s++)
    describe_emission(s);
}

static void reweight_lines(const ktm_shower *shower, ktm_cascade *cascade, const uint32_t *active,
                           unsigned count, const lane_step *steps) {
  ktm_real factors[KTM_MAX_WEIGHTS];
  for (unsigned i = 0; i < count; i++) {
    const lane_step *step = &steps[i / KTM_LANES];
    if (i % KTM_LANES == 0)
      reweight_step(shower, cascade->stream, &step->line, &step->trial, step->accepted, factors);
    size_t first = (size_t)cascade->lines[active[i]].event * (size_t)shower->rules.weight_count;
    for (int k = 0; k < shower->variation_count; k++)
      cascade->weight_ratios[first + shower->variation[k].weight] *=
          KTM_LANE(factors[k], i % KTM_LANES);
  }
}

/* A field of the outcome of the block's line i. */
#define OUTCOME(field, i) KTM_LANE(steps[(i) / KTM_LANES].field, (i) % KTM_LANES)

static ktm_emission emission_at(const lane_step *steps, unsigned i) {
  uint32_t bits = OUTCOME(spare_bits, i);
  int channel = OUTCOME(line.quark, i) ? KTM_SOFT_GLUON : (int)OUTCOME(channel, i), flavour = 0;
  if (channel == KTM_LIGHT_PAIR) flavour = 1 + (int)(bits >> 1) % (KTM_CHARM - 1);
  if (channel > KTM_LIGHT_PAIR) flavour = KTM_CHARM + channel - KTM_CHARM_PAIR;
  return (ktm_emission){flavour,
                        bits & 1,
                        OUTCOME(daughters.kept_energy, i),
                        OUTCOME(daughters.emitted_energy, i),
                        OUTCOME(daughters.emitted_start, i),
                        {OUTCOME(normal[0], i), OUTCOME(normal[1], i), OUTCOME(normal[2], i)},
                        OUTCOME(splitting.kt, i) >= OUTCOME(line.veto, i)};
}

/* Returns the new number of survivors: lines that go on, moved to the front of the active list. */
static size_t step_block(const ktm_shower *shower, ktm_cascade *cascade, size_t first,
                         unsigned count, uint32_t round, size_t survivors) {
  lane_step steps[BLOCK_LINES / KTM_LANES];
  try_lines(shower, cascade, cascade->active + first, (int)count, round, steps);
  if (shower->variation_count && cascade->weight_ratios)
    reweight_lines(shower, cascade, cascade->active + first, count, steps);

  /* Outcomes are random, so they are sorted without branches. */
  uint32_t changed_line[BLOCK_LINES], changed_place[BLOCK_LINES], changed = 0;
  for (unsigned i = 0; i < count; i++) {
    uint32_t line = cascade->active[first + i];
    unsigned reached = OUTCOME(trial.reached, i) & 1;
    unsigned at_node = !reached & (cascade->lines[line].segment != 0);
    cascade->lines[line].angle2 = OUTCOME(trial.angle2, i);
    cascade->active[survivors] = changed_line[changed] = line;
    changed_place[changed] = i;
    survivors += reached | at_node;
    changed += (OUTCOME(accepted, i) & 1) | at_node;
  }
  for (uint32_t k = 0; k < changed; k++) {
    if (OUTCOME(accepted, changed_place[k])) {
      ktm_emission emission = emission_at(steps, changed_place[k]);
      ktm_cascade_branch(shower, cascade, changed_line[k], &emission);
    } else {
      ktm_cascade_pass_node(shower, cascade, changed_line[k]);
    }
  }
  return survivors;
}

static bool evolve(const ktm_shower *shower, ktm_cascade *cascade) {
  for (uint32_t round = 0; cascade->active_count > 0; round++) {
    size_t trying = cascade->active_count, survivors = 0;
    if (!ktm_cascade_reserve(cascade, trying)) return false;
    for (size_t first = 0; first < trying; first += BLOCK_LINES) {
      unsigned count = trying - first < BLOCK_LINES ? (unsigned)(trying - first) : BLOCK_LINES;
      survivors = step_block(shower, cascade, first, count, round, survivors);
    }
    size_t started = cascade->active_count - trying;
    memmove(cascade->active + survivors, cascade->active + trying, started * sizeof(uint32_t));
    cascade->active_count = survivors + started;
  }
  return true;
}

#endif
