#include "host/shower/shower.h"

#include "host/base/error.h"
#include "host/base/isa.h"
#include "host/base/prefetch.h"
#include "host/qcd/coupling_table.h"
#include "host/shower/parameters.h"
#include "host/shower/particles.h"
#include "kernels/math/random.h"

#include <stdlib.h>

KTM_DECLARE_FOR_EACH_ISA(const ktm_evolver, ktm_evolver);
KTM_DECLARE_FOR_EACH_ISA(const ktm_reconstructor, ktm_reconstructor);

struct ktm_shower_workspace {
  ktm_cascade cascade;
  ktm_history history[KTM_SHOWER_GROUP];
  ktm_colours hard_colours[KTM_SHOWER_GROUP][KTM_MAX_PARTONS];
  ktm_particle hard[KTM_SHOWER_GROUP][KTM_MAX_PARTONS];
};

/* A straight line under 1 / alpha_s. Its slope is the five-flavour one-loop one, or less where the
 * coupling is held constant. */
static void bound_coupling(ktm_shower *shower) {
  const ktm_coupling_table *table = &shower->coupling;
  double slope = 2 * 23 / (6 * KTM_PI), intercept;
  do {
    slope /= 2;
    intercept = INFINITY;
    for (int i = 0; i < KTM_COUPLING_POINTS; i++) {
      double log_kt = i / table->inverse_step.value;
      intercept = fmin(intercept, 1 / table->value[i].value - slope * log_kt);
    }
  } while (intercept < 0.7 / table->value[0].value && slope > 0.01);
  shower->slope = (float)slope;
  shower->intercept = (float)(0.999 * intercept);
}

static void add_variations(ktm_shower *shower, double highest_scale) {
  double largest_rise = 0;
  for (int weight = 1; weight < shower->rules.weight_count; weight++) {
    ktm_shower_variation *variation = &shower->variation[shower->variation_count];
    variation->weight = weight;
    ktm_tabulate_coupling(&shower->rules.coupling[weight], shower->cutoff, highest_scale,
                          &variation->coupling);
    bool differs = false;
    for (int i = 0; i < KTM_COUPLING_POINTS; i++) {
      double ratio = variation->coupling.value[i].value / shower->coupling.value[i].value;
      largest_rise = fmax(largest_rise, ratio - 1);
      differs |= ratio != 1;
    }
    shower->variation_count += differs;
  }
  shower->oversampling = (float)fmax(1, 1.5 * largest_rise);
}

static void override_rules(const ktm_shower_settings *settings, ktm_shower_rules *rules) {
  if (settings->start != KTM_START_OF_SCHEME) rules->start = KTM_START_AT_MERGING_SCALE;
  if (settings->pairs) rules->pairs = (ktm_pair_treatment)(settings->pairs - 1);
  if (settings->colour) rules->colour = (ktm_colour_choice)(settings->colour - 1);
}

ktm_status ktm_shower_alloc(const ktm_settings *resolved, const ktm_shower_rules *rules,
                            ktm_shower **shower, ktm_error *error) {
  const ktm_shower_settings *settings = &resolved->shower;
  KTM_ASSERT(rules->weight_count >= 1 && rules->weight_count <= KTM_MAX_WEIGHTS);
  *shower = NULL;
  if (rules->start == KTM_START_TRUNCATED && settings->pairs == 1 + KTM_PAIR_STARTS_AT_GLUON)
    return ktm_fail(
        error, KTM_BAD_INPUT,
        "quark-pair-start gluon-node has no meaning with truncated showers, where every "
        "line starts at its own node: leave it out, or use scheme ckkw");
  ktm_shower *made = calloc(1, sizeof *made + rules->weight_count * sizeof *made->variation);
  if (!made) return ktm_out_of_memory(error);
  static const ktm_evolver *const evolvers[] = KTM_ADDRESS_FOR_EACH_ISA(ktm_evolver);
  static const ktm_reconstructor *const reconstructors[] =
      KTM_ADDRESS_FOR_EACH_ISA(ktm_reconstructor);
  const ktm_isa isa = ktm_isa_resolve((ktm_isa)resolved->sampling.isa);
  made->evolver = evolvers[isa];
  made->reconstructor = reconstructors[isa];
  made->rules = *rules;
  override_rules(settings, &made->rules);
  made->off = settings->off;
  made->merging_scale = resolved->sampling.merging_scale;
  made->cutoff = (float)settings->cutoff;
  for (int flavour = 0; flavour <= KTM_FLAVOURS; flavour++) {
    made->mass[flavour] = ktm_constant_of(ktm_quark_mass(&resolved->process, flavour));
    made->hard_mass[flavour] = ktm_amplitude_mass(&resolved->process, flavour);
  }
  double highest_scale = 2 * resolved->process.energy;
  ktm_tabulate_coupling(&rules->coupling[0], made->cutoff, highest_scale, &made->coupling);
  bound_coupling(made);
  add_variations(made, highest_scale);
  *shower = made;
  return KTM_OK;
}

void ktm_shower_free(ktm_shower *shower) {
  free(shower);
}

ktm_status ktm_shower_workspace_alloc(const ktm_shower *shower, ktm_shower_workspace **workspace,
                                      ktm_error *error) {
  (void)shower;
  *workspace = calloc(1, sizeof **workspace);
  return *workspace ? KTM_OK : ktm_out_of_memory(error);
}

void ktm_shower_workspace_free(ktm_shower_workspace *workspace) {
  if (workspace) ktm_cascade_release(&workspace->cascade);
  free(workspace);
}

static void colour_hard_partons(const ktm_shower *shower, const ktm_hard_event *event,
                                ktm_shower_workspace *workspace, uint32_t index) {
  KTM_ASSERT(event->partons >= 2 && event->partons <= KTM_MAX_PARTONS);
  ktm_cascade *cascade = &workspace->cascade;
  ktm_cascade_event *state = &cascade->event[index];
  ktm_colours *colours = workspace->hard_colours[index];
  state->hard_colours = colours;
  if (shower->rules.colour == KTM_COLOUR_TREE) {
    /* The trials use the draws from 0 upwards. */
    uint32_t coins = philox(cascade->stream, cascade->first_item + index, UINT32_MAX).word[0];
    state->last_tag = ktm_colour_by_tree(event, coins, colours);
  } else {
    state->last_tag = ktm_colour_by_chain(event, colours);
  }
  for (int i = 0; i < event->partons; i++) {
    int id = (int)event->id[i];
    workspace->hard[index][i] =
        (ktm_particle){event->momentum[i], shower->hard_mass[id == KTM_GLUON ? 0 : abs(id)], id,
                       colours[i].tag[KTM_COLOUR_SIDE], colours[i].tag[KTM_ANTICOLOUR_SIDE]};
  }
}

static void prepare_event(const ktm_shower *shower, const ktm_hard_event *hard,
                          ktm_history *history, ktm_cascade_event *event) {
  ktm_history_of(hard, &shower->rules, shower->merging_scale, history);
  event->history = history;
  event->spare_energy = event->energy = hard->energy;
  for (int i = 0; i < hard->partons; i++)
    event->spare_energy -= shower->mass[history->segment[i].flavour].value;
}

ktm_status ktm_shower_momenta(const ktm_shower *shower, ktm_shower_workspace *workspace,
                              const ktm_hard_event *const *events, size_t count, ktm_stream stream,
                              uint32_t first_item, ktm_showered *out, double *weight_ratios,
                              ktm_error *error) {
  KTM_ASSERT(count <= KTM_SHOWER_GROUP);
  ktm_cascade *cascade = &workspace->cascade;
  cascade->stream = stream;
  cascade->first_item = first_item;
  cascade->weight_ratios = weight_ratios;
  cascade->event_count = count;
  cascade->line_count = cascade->active_count = 0;
  if (!ktm_cascade_reserve(cascade, count * KTM_MAX_PARTONS)) return ktm_out_of_memory(error);
  /* The events may lie far apart. Most have few partons. */
  for (size_t i = 0; i < count; i++)
    if (i == 0 || events[i] != events[i - 1])
      ktm_prefetch(events[i], offsetof(ktm_hard_event, momentum[5]));
  for (uint32_t i = 0; i < count; i++) {
    const bool repeats = i > 0 && events[i] == events[i - 1];
    if (repeats && !shower->off && shower->rules.colour != KTM_COLOUR_TREE) {
      cascade->event[i] = cascade->event[i - 1];
      out[i] = out[i - 1];
    } else {
      colour_hard_partons(shower, events[i], workspace, i);
      out[i] = (ktm_showered){workspace->hard[i], workspace->hard[i], events[i]->partons};
      if (shower->off) continue;
      prepare_event(shower, events[i], &workspace->history[i], &cascade->event[i]);
    }
  }
  if (shower->off) return KTM_OK;
  ktm_cascade_seed(shower, cascade);
  if (!shower->evolver->evolve(shower, cascade) ||
      !shower->reconstructor->reconstruct(shower, cascade))
    return ktm_out_of_memory(error);
  for (size_t i = 0; i < count; i++) {
    out[i].partons = cascade->finished[i].partons;
    out[i].parton_count = (int)cascade->finished[i].count;
  }
  return KTM_OK;
}

void ktm_shower_fill_event(const ktm_shower *shower, ktm_shower_workspace *workspace,
                           size_t event) {
  if (!shower->off) ktm_make_particles_of(shower, &workspace->cascade, event);
}

void ktm_shower_fill_all(const ktm_shower *shower, ktm_shower_workspace *workspace) {
  if (!shower->off) ktm_make_all_particles(shower, &workspace->cascade);
}

const ktm_momentum_tile *ktm_shower_tiles(const ktm_shower *shower,
                                          const ktm_shower_workspace *workspace) {
  return shower->off ? NULL : workspace->cascade.tile;
}

ktm_status ktm_shower_events(const ktm_shower *shower, ktm_shower_workspace *workspace,
                             const ktm_hard_event *const *events, size_t count, ktm_stream stream,
                             uint32_t first_item, ktm_showered *out, double *weight_ratios,
                             ktm_error *error) {
  KTM_TRY(ktm_shower_momenta(shower, workspace, events, count, stream, first_item, out,
                             weight_ratios, error));
  ktm_shower_fill_all(shower, workspace);
  return KTM_OK;
}
