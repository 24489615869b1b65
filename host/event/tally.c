#include "host/event/tally.h"

#include <math.h>
#include <stdbool.h>

/* With hadron beams a channel may have no outgoing parton. */
static bool is_in_use(const ktm_channel_tally *channel) {
  return channel->partons > 0 || channel->candidates > 0;
}

void ktm_channel_tally_add(ktm_channel_tally *sum, const ktm_channel_tally *part) {
  if (!is_in_use(part)) return;
  sum->partons = part->partons;
  sum->candidates += part->candidates;
  sum->passed_cut += part->passed_cut;
  sum->amplitude_calls += part->amplitude_calls;
  sum->accepted += part->accepted;
  sum->weight += part->weight;
  sum->weight2 += part->weight2;
  sum->overweight += part->overweight;
}

void ktm_tally_add(ktm_tally *sum, const ktm_tally *part) {
  for (int c = 0; c < KTM_MAX_CHANNELS; c++)
    ktm_channel_tally_add(&sum->channel[c], &part->channel[c]);
  sum->events += part->events;
  sum->particles += part->particles;
  for (int n = 0; n <= KTM_MAX_PARTONS; n++)
    sum->events_by_partons[n] += part->events_by_partons[n];
  if (part->weight_count > sum->weight_count) sum->weight_count = part->weight_count;
  for (int i = 0; i < KTM_MAX_WEIGHTS; i++) {
    sum->weight[i] += part->weight[i];
    sum->weight2[i] += part->weight2[i];
    sum->weight_by_first[i] += part->weight_by_first[i];
  }
}

void ktm_tally_set_candidates(ktm_tally *tally, const ktm_tally *from) {
  for (int c = 0; c < KTM_MAX_CHANNELS; c++)
    tally->channel[c] = from ? from->channel[c] : (ktm_channel_tally){0};
}

void ktm_tally_remove_events(ktm_tally *sum, const ktm_tally *part) {
  sum->events -= part->events;
  sum->particles -= part->particles;
  for (int n = 0; n <= KTM_MAX_PARTONS; n++)
    sum->events_by_partons[n] -= part->events_by_partons[n];
  for (int i = 0; i < KTM_MAX_WEIGHTS; i++) {
    sum->weight[i] -= part->weight[i];
    sum->weight2[i] -= part->weight2[i];
    sum->weight_by_first[i] -= part->weight_by_first[i];
  }
}

void ktm_tally_events(ktm_tally *tally, const ktm_event *events, size_t count) {
  tally->events += count;
  for (const ktm_event *event = events; event < events + count; event++) {
    tally->particles += (uint64_t)event->particle_count;
    if (event->hard_count <= KTM_MAX_PARTONS) tally->events_by_partons[event->hard_count]++;
    tally->weight_count = (uint64_t)event->weight_count;
    for (int i = 0; i < event->weight_count; i++) {
      tally->weight[i] += event->weights[i];
      tally->weight2[i] += event->weights[i] * event->weights[i];
      tally->weight_by_first[i] += event->weights[i] * event->weights[0];
    }
  }
}

ktm_cross_section ktm_channel_cross_section(const ktm_channel_tally *channel) {
  double n = (double)channel->candidates;
  if (n < 2) return (ktm_cross_section){channel->weight, channel->weight};
  double mean = channel->weight / n;
  return (ktm_cross_section){mean, sqrt(fmax(0, channel->weight2 / n - mean * mean) / (n - 1))};
}

void ktm_add_cross_section(ktm_cross_section *sum, ktm_cross_section part) {
  sum->pb += part.pb;
  sum->error_pb = hypot(sum->error_pb, part.error_pb);
}

static double share(double part, double whole) {
  return whole != 0 ? part / whole : 0;
}

/* If the warm-up stands alone, the error from the factors holds that of its sums already. It can be
 * 0, for a rescaled total, but the events are never normalised better than the sums allow. */
static void add_factor_error(const ktm_warm_up_errors *errors, double relative,
                             ktm_cross_section *value) {
  value->error_pb = (errors->stands_alone ? fmax : hypot)(value->error_pb, relative * value->pb);
}

/* False when no channel has this many partons. */
static int summarise_multiplicity(const ktm_tally *warm_up, const ktm_tally *run, int partons,
                                  ktm_multiplicity_summary *row) {
  *row = (ktm_multiplicity_summary){.partons = partons, .events = run->events_by_partons[partons]};
  int channels = 0;
  for (int c = 0; c < KTM_MAX_CHANNELS; c++) {
    const ktm_channel_tally *own = &run->channel[c];
    ktm_channel_tally pooled = warm_up->channel[c];
    if (!warm_up->errors.stands_alone) ktm_channel_tally_add(&pooled, own);
    if (!is_in_use(&pooled) || pooled.partons != (uint64_t)partons) continue;
    channels++;
    ktm_cross_section cross_section = ktm_channel_cross_section(&pooled);
    ktm_add_cross_section(&row->cross_section, cross_section);
    row->overweight_share += cross_section.pb * share(own->overweight, own->weight);
    row->candidates += own->candidates;
    row->passed_cut += own->passed_cut;
    row->amplitude_calls += own->amplitude_calls;
    row->accepted += own->accepted;
  }
  row->overweight_share = share(row->overweight_share, row->cross_section.pb);
  return channels > 0;
}

/* A named weight's cross section is the first one's times the ratio of their sums. */
static ktm_weight_summary summarise_weight(const ktm_tally *run, int i, ktm_cross_section first,
                                           double factor_error) {
  double ratio = share(run->weight[i], run->weight[0]);
  double residual =
      run->weight2[i] - 2 * ratio * run->weight_by_first[i] + ratio * ratio * run->weight2[0];
  double ratio_error = i == 0 ? 0 : share(sqrt(fmax(0, residual)), run->weight[0]);
  ratio_error = hypot(ratio_error, ratio * factor_error);
  return (ktm_weight_summary){
      {first.pb * ratio, hypot(first.error_pb * ratio, first.pb * ratio_error)},
      share(run->weight[i] * run->weight[i], run->weight2[i])};
}

void ktm_summarise(const ktm_tally *warm_up, const ktm_tally *run, ktm_summary *summary) {
  const ktm_warm_up_errors *errors = &warm_up->errors;
  *summary =
      (ktm_summary){.events = run->events,
                    .particles_per_event = share((double)run->particles, (double)run->events),
                    .weight_count = (int)run->weight_count};
  for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++) {
    ktm_multiplicity_summary row;
    if (!summarise_multiplicity(warm_up, run, partons, &row)) continue;
    ktm_add_cross_section(&summary->cross_section, row.cross_section);
    add_factor_error(errors, errors->by_partons[partons], &row.cross_section);
    /* Only a damaged file has all of 0 to KTM_MAX_PARTONS. */
    if (summary->multiplicity_count < KTM_MAX_PARTONS)
      summary->by_partons[summary->multiplicity_count++] = row;
    summary->overweight_share += row.overweight_share * row.cross_section.pb;
  }
  add_factor_error(errors, errors->total, &summary->cross_section);
  summary->overweight_share = share(summary->overweight_share, summary->cross_section.pb);
  for (int i = 0; i < summary->weight_count; i++)
    summary->by_weight[i] = summarise_weight(run, i, summary->cross_section, errors->by_weight[i]);
}

ktm_cross_section ktm_normalisation_of(const ktm_tally *warm_up) {
  ktm_summary summary;
  ktm_summarise(warm_up, &(ktm_tally){0}, &summary);
  const ktm_cross_section total = summary.cross_section;
  return (ktm_cross_section){total.pb,
                             fmax(total.error_pb, total.pb * warm_up->errors.unit_weight)};
}

double ktm_mean_weight_error(const ktm_summary *summary, ktm_cross_section normalisation) {
  const double effective = summary->weight_count ? summary->by_weight[0].effective_events : 0;
  const double variance = effective > 0 ? 1 / effective - 1 / (double)summary->events : 0;
  return hypot(normalisation.error_pb, normalisation.pb * sqrt(fmax(0, variance)));
}
