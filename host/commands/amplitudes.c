/* The public amplitudes: points queue by kind, so that the lanes are full whatever their order. */
#include "ktmerge/amplitudes.h"

#include "host/base/error.h"
#include "host/base/isa.h"
#include "host/process/amplitude/point.h"
#include "host/process/amplitude_plan.h"
#include "host/process/electroweak.h"
#include "host/settings/settings.h"

#include <stdlib.h>

#define DEFAULT_ALPHA_S 0.118

enum { QUEUE_LENGTH = 16, KINDS = 2 * KTM_MAX_PAIRS /* by pairs, massless and massive */ };

typedef struct {
  size_t count;
  ktm_amplitude_point point[QUEUE_LENGTH];
  size_t index[QUEUE_LENGTH];
  double factor[QUEUE_LENGTH];
} queue;

struct ktm_amplitudes {
  ktm_electroweak ew;
  double alpha_s;
  const ktm_amplitude_lanes *lanes;
  ktm_amplitude_plan *plan[KTM_MAX_PARTONS + 1][KINDS];
  void *scratch;
  size_t scratch_bytes;
  queue queue[KINDS];
};

ktm_status ktm_amplitudes_alloc(const ktm_settings *settings, ktm_amplitudes **amplitudes,
                                ktm_error *error) {
  static const ktm_amplitude_lanes *const lanes[] = KTM_ADDRESS_FOR_EACH_ISA(ktm_amplitude_lanes);
  *amplitudes = NULL;
  ktm_settings *resolved;
  KTM_TRY(ktm_settings_resolve(settings, KTM_COMMAND_ME, &resolved, error));
  ktm_amplitudes *a = calloc(1, sizeof *a);
  if (a) {
    double alpha_s = resolved->sampling.fixed_alpha_s;
    a->ew = ktm_electroweak_of(&resolved->process);
    a->alpha_s = alpha_s > 0 ? alpha_s : DEFAULT_ALPHA_S;
    a->lanes = lanes[ktm_isa_resolve(resolved->sampling.isa)];
  }
  ktm_settings_free(resolved);
  *amplitudes = a;
  return a ? KTM_OK : ktm_out_of_memory(error);
}

void ktm_amplitudes_free(ktm_amplitudes *amplitudes) {
  if (!amplitudes) return;
  for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++)
    for (int kind = 0; kind < KINDS; kind++)
      free(amplitudes->plan[partons][kind]);
  free(amplitudes->scratch);
  free(amplitudes);
}

static ktm_status prepare(ktm_amplitudes *a, int partons, int kind, ktm_error *error) {
  ktm_amplitude_plan **plan = &a->plan[partons][kind];
  if (!*plan) KTM_TRY(ktm_amplitude_plan_alloc(partons, kind / 2 + 1, kind % 2, plan, error));
  size_t bytes = (*plan)->scratch_reals * a->lanes->lanes * sizeof(double);
  if (bytes <= a->scratch_bytes) return KTM_OK;
  void *larger;
  if (posix_memalign(&larger, KTM_LANE_ALIGNMENT, bytes) != 0) return ktm_out_of_memory(error);
  free(a->scratch);
  a->scratch = larger;
  a->scratch_bytes = bytes;
  return KTM_OK;
}

static ktm_status empty_queue(ktm_amplitudes *a, int partons, int kind, double *squared,
                              ktm_error *error) {
  queue *q = &a->queue[kind];
  if (q->count == 0) return KTM_OK;
  KTM_TRY(prepare(a, partons, kind, error));
  a->lanes->evaluate(a->plan[partons][kind], &a->ew, q->point, q->count, a->scratch);
  for (size_t i = 0; i < q->count; i++)
    squared[q->index[i]] = q->factor[i] * q->point[i].squared;
  q->count = 0;
  return KTM_OK;
}

static ktm_status refuse_point(size_t index, size_t count, const char *cause, ktm_error *error) {
  if (count == 1) return ktm_fail(error, KTM_BAD_INPUT, "%s", cause);
  return ktm_fail(error, KTM_BAD_INPUT, "point at index %zu: %s", index, cause);
}

static ktm_status evaluate_points(ktm_amplitudes *a, int partons, size_t count, const int32_t *ids,
                                  const ktm_momentum *momenta, double *squared, ktm_error *error) {
  const double coupling = pow(a->alpha_s, partons - 2);
  ktm_point_layout layout;
  ktm_error cause;
  for (size_t k = 0; k < count; k++, ids += partons, momenta += partons) {
    bool same_ids = k > 0 && memcmp(ids, ids - partons, partons * sizeof *ids) == 0;
    if ((!same_ids && ktm_lay_out_point(&a->ew, partons, ids, &layout, &cause) != KTM_OK) ||
        ktm_check_point_momenta(&a->ew, partons, ids, momenta, &cause) != KTM_OK)
      return refuse_point(k, count, cause.message, error);
    int kind = 2 * (layout.pairs - 1) + layout.massive;
    queue *q = &a->queue[kind];
    for (int slot = 0; slot < partons; slot++) {
      q->point[q->count].id[slot] = ids[layout.order[slot]];
      q->point[q->count].momentum[slot] = momenta[layout.order[slot]];
    }
    q->index[q->count] = k;
    q->factor[q->count] = coupling / layout.permutations;
    if (++q->count == QUEUE_LENGTH) KTM_TRY(empty_queue(a, partons, kind, squared, error));
  }
  for (int kind = 0; kind < KINDS; kind++)
    KTM_TRY(empty_queue(a, partons, kind, squared, error));
  return KTM_OK;
}

ktm_status ktm_amplitudes_evaluate(ktm_amplitudes *amplitudes, int partons, size_t count,
                                   const int32_t *ids, const ktm_momentum *momenta, double *squared,
                                   ktm_error *error) {
  if (partons < 2 || partons > KTM_MAX_PARTONS)
    return ktm_fail(error, KTM_BAD_INPUT, "a point has 2 to %d partons, not %d", KTM_MAX_PARTONS,
                    partons);
  if (count > 0 && (!ids || !momenta || !squared))
    return ktm_fail(error, KTM_BAD_INPUT, "ids, momenta and squared must not be NULL");
  for (int kind = 0; kind < KINDS; kind++)
    amplitudes->queue[kind].count = 0;
  KTM_TRY(evaluate_points(amplitudes, partons, count, ids, momenta, squared, error));
  for (size_t k = 0; k < count; k++)
    if (!isfinite(squared[k]))
      return refuse_point(
          k, count, "the amplitude is singular: two partons are collinear, or one is too soft",
          error);
  return KTM_OK;
}
