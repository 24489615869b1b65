#include "host/merging/weighting.h"

#include "host/base/isa.h"
#include "host/merging/schemes/choice.h"

#include <stdlib.h>

enum { OBSERVED_TOGETHER = 16 };

struct ktm_weighting {
  ktm_scheme_list schemes;
  ktm_shower_rules rules;
  ktm_weight_table_list tables;
  ktm_process_parameters *parameters;
  ktm_weight_loop *weigh;
  size_t waiting_count; /* observed events wait here until they fill the lanes */
  ktm_hard_event waiting[OBSERVED_TOGETHER];
  ktm_calibration weight[];
};

static ktm_shower_rules shower_rules_of(const ktm_scheme_list *schemes) {
  const ktm_scheme_request *driver = &schemes->request[0];
  ktm_shower_rules rules = {.start = driver->scheme->start,
                            .pairs = driver->scheme->pairs,
                            .colour = driver->scheme->colour,
                            .highest_partons = ktm_highest_partons(driver),
                            .weight_count = schemes->count};
  for (int i = 0; i < schemes->count; i++) {
    const ktm_scheme_request *request = &schemes->request[i];
    rules.coupling[i] = (ktm_branching_coupling){.running = request->nll.coupling,
                                                 .scale_factor = request->nll.scale_factor,
                                                 .cmw = request->scheme->shower_cmw};
  }
  return rules;
}

static ktm_status blame(const ktm_scheme_request *request, ktm_status status,
                        const ktm_error *cause, ktm_error *error) {
  return ktm_fail(error, status, "%s: %s", request->name, cause->message);
}

static ktm_status build(const ktm_settings *settings, ktm_weighting *weighting, ktm_error *error) {
  const ktm_process *process = ktm_process_of(&settings->process);
  weighting->weigh = process->loops[ktm_isa_resolve(settings->sampling.isa)]->weigh;
  KTM_TRY(ktm_process_parameters_alloc(settings, KTM_HOLD_SHOWER_MASSES, &weighting->parameters,
                                       error));
  for (int i = 0; i < weighting->schemes.count; i++) {
    const ktm_scheme_request *request = &weighting->schemes.request[i];
    ktm_error cause;
    ktm_status status = request->scheme->tables(request, &weighting->tables.tables[i], &cause);
    if (status != KTM_OK) return blame(request, status, &cause, error);
    weighting->weight[i].born_partons = process->born_partons;
    weighting->weight[i].has_factors = ktm_needs_calibration(request);
    KTM_FOR_EACH_CHANNEL (n, pairs)
      weighting->weight[i].factors.at[n][pairs] = 1;
  }
  weighting->rules = shower_rules_of(&weighting->schemes);
  return KTM_OK;
}

ktm_status ktm_weighting_alloc(const ktm_settings *settings, const ktm_monitor *monitor,
                               ktm_weighting **weighting, ktm_error *error) {
  ktm_scheme_list schemes;
  *weighting = NULL;
  KTM_TRY(ktm_read_schemes(settings, &schemes, error));
  ktm_weighting *made = calloc(1, sizeof *made + (size_t)schemes.count * sizeof *made->weight);
  if (!made) return ktm_out_of_memory(error);
  made->schemes = schemes;
  made->tables.count = schemes.count;
  ktm_status status = build(settings, made, error);
  if (status != KTM_OK) {
    ktm_weighting_free(made);
    return status;
  }
  if (settings->weighting.scheme_stands_in)
    ktm_note(monitor, "the events follow %s: the default scheme cannot carry these weights",
             schemes.request[0].name);
  *weighting = made;
  return KTM_OK;
}

void ktm_weighting_free(ktm_weighting *weighting) {
  if (!weighting) return;
  for (int i = 0; i < weighting->schemes.count; i++)
    free(weighting->tables.tables[i]);
  free(weighting->parameters);
  free(weighting);
}

const ktm_weight_tables *ktm_weighting_tables(const ktm_weighting *weighting) {
  return weighting->tables.tables[0];
}

const ktm_shower_rules *ktm_weighting_shower_rules(const ktm_weighting *weighting) {
  return &weighting->rules;
}

int ktm_weighting_count(const ktm_weighting *weighting) {
  return weighting->schemes.count;
}

const char *ktm_weighting_name(const ktm_weighting *weighting, int weight) {
  return weighting->schemes.request[weight].name;
}

const ktm_scheme_request *ktm_weighting_request(const ktm_weighting *weighting, int weight) {
  return &weighting->schemes.request[weight];
}

const ktm_calibration *ktm_weighting_calibration(const ktm_weighting *weighting, int weight) {
  return &weighting->weight[weight];
}

ktm_calibration *ktm_weighting_calibrations(ktm_weighting *weighting) {
  return weighting->weight;
}

bool ktm_weighting_acts_on_host(const ktm_weighting *weighting) {
  return weighting->schemes.request[0].scheme->host_weight != NULL;
}

bool ktm_weighting_needs_warm_up(const ktm_weighting *weighting) {
  for (int i = 0; i < weighting->schemes.count; i++)
    if (weighting->weight[i].has_factors) return true;
  return false;
}

static void apply_host_weights(const ktm_weighting *weighting, const ktm_hard_event *event,
                               double *weights) {
  for (int i = 0; i < weighting->schemes.count; i++) {
    const ktm_scheme_request *request = &weighting->schemes.request[i];
    if (request->scheme->host_weight)
      weights[i] = request->scheme->host_weight(request, event, weights[i]);
  }
}

void ktm_weighting_evaluate(const ktm_weighting *weighting, const ktm_hard_event *event,
                            double *weights) {
  weighting->weigh(weighting->parameters, &weighting->tables, &event, 1, weights);
  apply_host_weights(weighting, event, weights);
}

/* Each weight over that of the driving tables. That one is evaluated again, so that rounding cannot
 * give the two sides of a ratio different trees. */
static void bare_ratios(const ktm_weighting *weighting, const ktm_hard_event *const *events,
                        size_t count, double *ratios) {
  const int weights = weighting->schemes.count;
  const bool acts_on_host = ktm_weighting_acts_on_host(weighting);
  if (weights > 1 || acts_on_host) {
    weighting->weigh(weighting->parameters, &weighting->tables, events, count, ratios);
    for (size_t k = 0; k < count; k++) {
      double *row = ratios + k * weights, driving = row[0] > 0 ? row[0] : events[k]->scheme_weight;
      apply_host_weights(weighting, events[k], row);
      for (int i = 0; i < weights; i++)
        row[i] /= driving;
    }
  }
  for (size_t k = 0; k < count && !acts_on_host; k++)
    ratios[k * weights] = 1;
}

void ktm_weighting_ratios(const ktm_weighting *weighting, const ktm_hard_event *const *events,
                          size_t count, double *ratios) {
  const int weights = weighting->schemes.count;
  bare_ratios(weighting, events, count, ratios);
  for (size_t k = 0; k < count && weights > 1; k++, ratios += weights) {
    const int n = events[k]->partons, pairs = quark_pairs_in(events[k]->id, n);
    const double inverse = 1 / weighting->weight[0].factors.at[n][pairs];
    for (int i = 1; i < weights; i++)
      ratios[i] *= weighting->weight[i].factors.at[n][pairs] * inverse;
  }
}

static void add_waiting_events(ktm_weighting *weighting) {
  const size_t count = weighting->waiting_count;
  const ktm_hard_event *events[OBSERVED_TOGETHER];
  double ratios[OBSERVED_TOGETHER * KTM_MAX_WEIGHTS];
  for (size_t k = 0; k < OBSERVED_TOGETHER; k++)
    events[k] = &weighting->waiting[k];
  bare_ratios(weighting, events, count, ratios);
  for (size_t k = 0; k < count; k++)
    for (int i = 0; i < weighting->schemes.count; i++)
      ktm_calibration_add(&weighting->weight[i], events[k], ratios + k * weighting->schemes.count,
                          i);
  weighting->waiting_count = 0;
}

void ktm_weighting_observe(ktm_weighting *weighting, const ktm_hard_event *events, size_t count) {
  for (size_t k = 0; k < count; k++) {
    if (events[k].weight != 0) weighting->waiting[weighting->waiting_count++] = events[k];
    if (weighting->waiting_count == OBSERVED_TOGETHER) add_waiting_events(weighting);
  }
}

ktm_status ktm_weighting_settle(ktm_weighting *weighting, ktm_error *error) {
  add_waiting_events(weighting);
  for (int i = 0; i < weighting->schemes.count; i++) {
    const ktm_scheme_request *request = &weighting->schemes.request[i];
    ktm_error cause;
    ktm_status status = ktm_calibration_settle(&weighting->weight[i], request, &cause);
    if (status != KTM_OK) return blame(request, status, &cause, error);
  }
  return KTM_OK;
}
