/* From events to sums. Each observable and its bin are found once; a further weight costs four
 * additions an entry. */
#include "host/analysis/histograms.h"
#include "host/analysis/momentum.h"
#include "host/analysis/observables.h"
#include "host/analysis/scratch.h"
#include "host/analysis/selection.h"
#include "host/base/error.h"
#include "host/event/event_views.h"

#include <inttypes.h>

/* The sums of w, w^2, w x and w x^2, at any address of a double. */
typedef double moments __attribute__((vector_size(32), aligned(8), may_alias));

/* Entries wait for a loop without branches, in which their cache misses overlap. */
enum { MOST_WAITING = 256 };

typedef struct {
  double *row, sign, x;
} entry;

typedef struct {
  const ktm_histograms *set;
  double *sums;
  moments *weights; /* (w, w^2, w, w) */
  ktm_momentum *momenta;
  size_t count;
  double beam_energy;
  ktm_measurement measurement;
  int waiting_count;
  entry waiting[MOST_WAITING];
} filler;

/* How many of the histogram's x do not exceed the value. */
static inline size_t rank(const ktm_histogram *histogram, double value) {
  const double *base = histogram->x;
  double place = (value - base[0]) * histogram->bins_per_unit;
  if (place > 0 && place < histogram->x_count - 1) {
    size_t bin = (size_t)place;
    if (base[bin] <= value && value < base[bin + 1]) return bin + 1;
  }
  for (size_t left = (size_t)histogram->x_count; left > 1; left -= left / 2)
    base += left / 2 & -(size_t)(base[left / 2] <= value);
  return (size_t)(base - histogram->x) + (*base <= value);
}

static inline __attribute__((always_inline)) void add_moments(const filler *f) {
  const int count = f->set->weight_count;
  const moments *const weights = f->weights;
  for (const entry *e = f->waiting; e < f->waiting + f->waiting_count; e++) {
    moments *by_weight = (moments *)(e->row + 1), factors = {e->sign, e->sign, e->x, e->x * e->x};
    e->row[0] += e->sign;
    for (int k = 0; k < count; k++)
      by_weight[k] += weights[k] * factors;
  }
}

#ifdef __x86_64__
/* One instruction then holds a weight's moments. Without FMA the sums are the same bits. */
__attribute__((target("avx"))) static void add_moments_with_avx(const filler *f) {
  add_moments(f);
}
#endif

static void add_waiting_entries(filler *f) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx"))
    add_moments_with_avx(f);
  else
#endif
    add_moments(f);
  f->waiting_count = 0;
}

static inline void add_entry(filler *f, size_t row, double sign, double x) {
  f->waiting[f->waiting_count++] = (entry){f->sums + row * f->set->row_size, sign, x};
  if (f->waiting_count == MOST_WAITING) add_waiting_entries(f);
}

static inline void add_value(filler *f, const ktm_histogram *histogram, double x) {
  if (isfinite(x)) add_entry(f, histogram->first_row + rank(histogram, x), 1, x);
}

/* The rate changes by `sign` at the points below y. */
static inline void add_rate_step(filler *f, const ktm_histogram *histogram, double y, double sign) {
  size_t below = rank(histogram, y);
  below -= below > 0 && histogram->x[below - 1] == y;
  add_entry(f, histogram->first_row + below, sign, 0);
}

static void fill_rate(filler *f, const ktm_histogram *histogram) {
  const ktm_jet_steps *steps = &f->measurement.steps[histogram->quantity->source];
  bool inside = histogram->quantity->jets == 2;
  if (inside) add_rate_step(f, histogram, INFINITY, 1);
  for (int k = 0; k < steps->count; k++) {
    if (inside == (steps->jets[k] == histogram->quantity->jets)) continue;
    inside = !inside;
    add_rate_step(f, histogram, steps->y[k], inside ? 1 : -1);
  }
}

static double projection(ktm_vec3 p, const double *axis) {
  return fabs(dot3(p, vec3(axis[0], axis[1], axis[2])));
}

static double particle_value(const filler *f, ktm_particle_quantity quantity, ktm_vec3 p) {
  if (quantity == KTM_PT_IN) return projection(p, f->measurement.values.major_axis);
  if (quantity == KTM_PT_OUT) return projection(p, f->measurement.values.minor_axis);
  double x_p = sqrt(norm2(p)) / f->beam_energy;
  /* A parton that did not radiate belongs in the last bin, however its momentum was rounded. */
  if (fabs(x_p - 1) < 1e-9) x_p = 1 - 1e-9;
  return quantity == KTM_X_P ? x_p : -log(x_p);
}

static void fill_histogram(filler *f, const ktm_histogram *histogram) {
  int source = histogram->quantity->source;
  if (histogram->quantity->kind == KTM_JET_RATE) {
    fill_rate(f, histogram);
  } else if (histogram->quantity->kind == KTM_OF_EVENT) {
    add_value(f, histogram, *(const double *)((const char *)&f->measurement.values + source));
  } else {
    for (size_t i = 0; i < f->count; i++)
      add_value(f, histogram,
                particle_value(f, (ktm_particle_quantity)source, ktm_spatial(f->momenta[i])));
  }
}

static ktm_status fill_selection(filler *f, const ktm_event *event, bool charged,
                                 ktm_error *error) {
  bool measured = false;
  for (const ktm_histogram *h = f->set->booked; h < f->set->booked + f->set->count; h++) {
    if (h->charged != charged) continue;
    if (!measured) {
      f->count = ktm_select_particles(event, charged, f->momenta);
      if (f->count == 0) break;
      KTM_TRY(ktm_measure(f->momenta, f->count, f->set->needs_cambridge[charged], &f->measurement,
                          error));
      measured = true;
    }
    fill_histogram(f, h);
  }
  return KTM_OK;
}

/* The mean of the two beams; half the final state's energy if the event does not state them. */
static double beam_energy(const ktm_event *event) {
  double total = event->beam_energy[0] + event->beam_energy[1];
  if (total > 0) return total / 2;
  total = 0;
  for (int i = 0; i < event->particle_count; i++)
    total += event->particles[i].momentum.e;
  return total / 2;
}

/* The first parton or hadron decides. A hadron's code has a quark in its tens and its hundreds. */
static bool has_hadrons(const ktm_event *event) {
  for (int i = 0; i < event->particle_count; i++) {
    const long code = labs(event->particles[i].id);
    if (code <= 6 || code == KTM_GLUON) return false;
    if (code / 10 % 10 && code / 100 % 10) return true;
  }
  return false;
}

static ktm_status fill_event(filler *f, const ktm_event *event, ktm_error *error) {
  if (event->weight_count != f->set->weight_count)
    return ktm_fail(error, KTM_BAD_INPUT, "it has %d weights, not %d", event->weight_count,
                    f->set->weight_count);
  for (int k = 0; k < event->weight_count; k++) {
    double w = event->weights[k];
    if (!isfinite(w * w)) return ktm_fail(error, KTM_BAD_INPUT, "weight %d is %g", k + 1, w);
    f->weights[k] = (moments){w, w * w, w, w};
  }
  ktm_momentum stack[KTM_STACK_PARTICLES];
  ktm_momentum *momenta = KTM_SCRATCH(stack, (size_t)event->particle_count);
  if (!momenta) return ktm_out_of_memory(error);
  f->momenta = momenta;
  f->beam_energy = beam_energy(event);
  ktm_status status = fill_selection(f, event, false, error);
  if (status == KTM_OK) status = fill_selection(f, event, true, error);
  if (status == KTM_OK) add_entry(f, 0, 1, has_hadrons(event));
  add_waiting_entries(f);
  f->momenta = NULL;
  ktm_scratch_free(momenta, stack);
  return status;
}

static ktm_status fill_events(filler *f, const ktm_event *events, size_t count, ktm_error *error) {
  ktm_error cause;
  for (size_t i = 0; i < count; i++) {
    ktm_status status = fill_event(f, &events[i], &cause);
    if (status != KTM_OK)
      return ktm_fail(error, status, "event %" PRIu64 ": %s", events[i].number, cause.message);
  }
  return KTM_OK;
}

ktm_status ktm_histograms_fill_sums(const ktm_histograms *set, const ktm_event *events,
                                    size_t count, double *sums, ktm_error *error) {
  moments stack[KTM_STACK_PARTICLES];
  filler f = {.set = set, .sums = sums, .weights = KTM_SCRATCH(stack, (size_t)set->weight_count)};
  if (!f.weights) return ktm_out_of_memory(error);
  ktm_status status = fill_events(&f, events, count, error);
  ktm_scratch_free(f.weights, stack);
  return status;
}

ktm_status ktm_histograms_fill(ktm_histograms *histograms, const ktm_event *events, size_t count,
                               ktm_error *error) {
  return ktm_histograms_fill_sums(histograms, events, count, histograms->sums, error);
}

/* A few at a time, so that their views stay in the cache. */
ktm_status ktm_histograms_fill_record(ktm_histograms *histograms, const ktm_event_record *record,
                                      ktm_error *error) {
  enum { VIEWS_AT_ONCE = 64 };
  const size_t count = record->at.count;
  ktm_event_views views = {.in_collision_frame = true};
  ktm_status status = KTM_OK;
  for (size_t event = 0; event < count && status == KTM_OK;) {
    ktm_views_clear(&views);
    for (; event < count && views.count < VIEWS_AT_ONCE; event++)
      ktm_views_add(&views, record, event, record->at.weight_count, event);
    const ktm_event *events = ktm_views_seal(&views);
    status = events ? ktm_histograms_fill(histograms, events, views.count, error)
                    : ktm_out_of_memory(error);
  }
  ktm_views_free(&views);
  return status;
}
