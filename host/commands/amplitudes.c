/* The public amplitudes: points queue by kind, so that the lanes are full whatever their order. */
#include "ktmerge/amplitudes.h"

#include "host/base/isa.h"
#include "host/process/amplitude_plan.h"
#include "host/process/process.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_ALPHA_S 0.118

enum { QUEUE_LENGTH = 16, KINDS = 2 * KTM_MAX_PAIRS /* by pairs, massless and massive */ };

typedef struct {
  size_t count;
  ktm_amplitude_point point[QUEUE_LENGTH];
  size_t index[QUEUE_LENGTH];
  double factor[QUEUE_LENGTH];
} queue;

struct ktm_amplitudes {
  const ktm_point_methods *points;
  ktm_process_parameters *parameters;
  int born_partons;
  double alpha_s;
  const ktm_cpu_loops *loops;
  ktm_amplitude_plan *plan[KTM_MAX_PARTONS + 1][KINDS];
  void *scratch;
  size_t scratch_bytes;
  queue queue[KINDS];
};

static ktm_status build(const ktm_settings *resolved, ktm_amplitudes *a, ktm_error *error) {
  const ktm_process *process = ktm_process_of(&resolved->process);
  const double alpha_s = resolved->sampling.fixed_alpha_s;
  a->alpha_s = alpha_s > 0 ? alpha_s : DEFAULT_ALPHA_S;
  a->born_partons = process->born_partons;
  a->loops = process->loops[ktm_isa_resolve(resolved->sampling.isa)];
  KTM_TRY(ktm_point_methods_of(&resolved->process, &a->points, error));
  return ktm_process_parameters_alloc(resolved, KTM_HOLD_AMPLITUDE_MASSES, &a->parameters, error);
}

ktm_status ktm_amplitudes_alloc(const ktm_settings *settings, ktm_amplitudes **amplitudes,
                                ktm_error *error) {
  *amplitudes = NULL;
  ktm_settings *resolved;
  KTM_TRY(ktm_settings_resolve(settings, KTM_COMMAND_ME, &resolved, error));
  ktm_amplitudes *made = calloc(1, sizeof *made);
  const ktm_status status = made ? build(resolved, made, error) : ktm_out_of_memory(error);
  ktm_settings_free(resolved);
  if (status == KTM_OK)
    *amplitudes = made;
  else
    ktm_amplitudes_free(made);
  return status;
}

void ktm_amplitudes_free(ktm_amplitudes *amplitudes) {
  if (!amplitudes) return;
  for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++)
    for (int kind = 0; kind < KINDS; kind++)
      free(amplitudes->plan[partons][kind]);
  free(amplitudes->scratch);
  free(amplitudes->parameters);
  free(amplitudes);
}

static ktm_status prepare(ktm_amplitudes *a, int partons, int kind, ktm_error *error) {
  ktm_amplitude_plan **plan = &a->plan[partons][kind];
  if (!*plan) KTM_TRY(ktm_amplitude_plan_alloc(partons, kind / 2 + 1, kind % 2, plan, error));
  size_t bytes = (*plan)->scratch_reals * a->loops->lanes * sizeof(double);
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
  a->loops->amplitudes(a->parameters, a->plan[partons][kind], q->point, q->count, a->scratch);
  for (size_t i = 0; i < q->count; i++)
    squared[q->index[i]] = q->factor[i] * q->point[i].squared;
  q->count = 0;
  return KTM_OK;
}

static ktm_status refuse_point(size_t index, size_t count, const char *cause, ktm_error *error) {
  if (count == 1) return ktm_fail(error, KTM_BAD_INPUT, "%s", cause);
  return ktm_refuse_point(index, cause, error);
}

static ktm_status evaluate_points(ktm_amplitudes *a, int partons, size_t count, const int32_t *ids,
                                  const ktm_momentum *momenta, double *squared, ktm_error *error) {
  const double coupling = pow(a->alpha_s, partons - a->born_partons);
  ktm_point_layout layout;
  ktm_error cause;
  for (size_t k = 0; k < count; k++, ids += partons, momenta += partons) {
    bool same_ids = k > 0 && memcmp(ids, ids - partons, partons * sizeof *ids) == 0;
    if ((!same_ids && a->points->lay_out(a->parameters, partons, ids, &layout, &cause) != KTM_OK) ||
        a->points->check_momenta(a->parameters, partons, ids, momenta, &cause) != KTM_OK)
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
  KTM_TRY(ktm_check_point_partons(partons, amplitudes->born_partons, KTM_MAX_PARTONS, error));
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
