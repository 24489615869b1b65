#include "host/backend/check.h"

#include "host/base/error.h"

#include <stdlib.h>

enum { FEWEST_CANDIDATES = 600, FEWEST_AMPLITUDES = 12, MOST_AMPLITUDES = 300 };

/* Single precision loses digits near the cut, and now and then decides a candidate the other way.
 * Its tolerances are for the weights that it touches, and for the share of such candidates. */
static const double rounding = 1e-7, single_rounding = 1e-2, single_strays = 0.03;

static bool is_close(double a, double b, double tolerance) {
  return fabs(a - b) <= tolerance * fabs(b);
}

static bool same_partons(int born_partons, const ktm_hard_event *a, const ktm_hard_event *b) {
  if (a->partons != b->partons) return false;
  for (int i = 0; i < b->partons; i++) {
    const ktm_momentum *p = &a->momentum[i], *q = &b->momentum[i];
    const double distance =
        fabs(p->e - q->e) + fabs(p->px - q->px) + fabs(p->py - q->py) + fabs(p->pz - q->pz);
    if (a->id[i] != b->id[i] || !(distance <= rounding * b->energy)) return false;
  }
  for (int i = 0; i < b->partons - born_partons; i++) {
    const ktm_node *m = &a->node[i], *n = &b->node[i];
    if (m->kind != n->kind || m->kept != n->kept || m->removed != n->removed ||
        !is_close(m->scale, n->scale, rounding))
      return false;
  }
  return true;
}

static bool same_event(int born_partons, const ktm_hard_event *a, const ktm_hard_event *b,
                       double tolerance) {
  for (int beam = 0; beam < 2; beam++)
    if (!is_close(a->beam_energy[beam], b->beam_energy[beam], rounding) ||
        !is_close(a->beam_fraction[beam], b->beam_fraction[beam], rounding))
      return false;
  return is_close(a->weight, b->weight, tolerance) &&
         is_close(a->estimate, b->estimate, tolerance) &&
         is_close(a->correction, b->correction, rounding) &&
         is_close(a->pass_chance, b->pass_chance, rounding) &&
         is_close(a->scheme_weight, b->scheme_weight, rounding) &&
         is_close(a->enhancement, b->enhancement, rounding) &&
         is_close(a->energy, b->energy, rounding) && same_partons(born_partons, a, b);
}

static bool same_record(int born_partons, const ktm_job *job, const ktm_job_result *a, uint32_t i,
                        const ktm_job_result *b, uint32_t j) {
  const double tolerance = job->single ? single_rounding : rounding;
  if (!job->screen_only) return same_event(born_partons, &a->events[i], &b->events[j], tolerance);
  return is_close(a->survivors[i].estimate, b->survivors[j].estimate, tolerance) &&
         is_close(a->survivors[i].chance, b->survivors[j].chance, tolerance);
}

static uint32_t record_count(const ktm_job *job, const ktm_job_result *result) {
  return job->screen_only ? result->sums.survivors : result->sums.accepted;
}

/* Past the end it is larger than any candidate. */
static uint64_t candidate_at(const ktm_job *job, const ktm_job_result *result, uint32_t i) {
  if (i == record_count(job, result)) return UINT64_MAX;
  return job->screen_only ? result->survivors[i].candidate : result->events[i].candidate;
}

/* The records that only one side has, or that differ. */
static uint32_t count_strays(int born_partons, const ktm_job *job, const ktm_job_result *a,
                             const ktm_job_result *b) {
  uint32_t strays = 0;
  for (uint32_t i = 0, j = 0; i < record_count(job, a) || j < record_count(job, b);) {
    const uint64_t first = candidate_at(job, a, i), second = candidate_at(job, b, j);
    strays += first != second || !same_record(born_partons, job, a, i, b, j);
    i += first <= second;
    j += second <= first;
  }
  return strays;
}

static bool are_few(const ktm_job *job, double strays, uint32_t among) {
  return fabs(strays) <= (job->single ? 2 + single_strays * among : 0);
}

const char *ktm_result_difference(int born_partons, const ktm_job *job, const ktm_job_result *a,
                                  const ktm_job_result *b) {
  if (!are_few(job, (double)a->sums.passed_cut - b->sums.passed_cut, b->sums.passed_cut))
    return "the numbers that pass the cut";
  if (!are_few(job, (double)a->sums.survivors - b->sums.survivors, b->sums.survivors))
    return "the numbers that pass the screen";
  if (!are_few(job, (double)a->sums.dropped - b->sums.dropped, b->sums.survivors))
    return "the numbers that pass the refinement";
  if (!are_few(job, count_strays(born_partons, job, a, b), record_count(job, b)))
    return job->screen_only ? "the screened candidates" : "the events";
  /* One stray may carry much of a sum, and both precisions share the code that adds. */
  if (!job->single && !(is_close(a->sums.weight, b->sums.weight, rounding) &&
                        is_close(a->sums.weight2, b->sums.weight2, rounding)))
    return "the sums of weights";
  return NULL;
}

typedef struct {
  const ktm_backend_methods *methods;
  ktm_queue *queue;
  const ktm_job_result *results;
} side;

static ktm_status run_jobs(side *on, const ktm_job *jobs, size_t count, ktm_error *error) {
  KTM_TRY(on->methods->submit(on->queue, jobs, count, error));
  return on->methods->collect(on->queue, &on->results, error);
}

static int by_value(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Screens until there are as many survivors as the time allows. Only a channel that is known to
 * have some gets more time. */
static ktm_status find_survivors(side *cpu, const ktm_check *check, const ktm_model *model,
                                 uint32_t wanted, ktm_job *job, ktm_error *error) {
  const double affordable = check->seconds / ktm_candidate_cost(model, job->channel);
  const bool is_open = check->open_channels >> job->channel & 1;
  for (job->candidates = FEWEST_CANDIDATES;; job->candidates *= 4) {
    KTM_TRY(run_jobs(cpu, job, 1, error));
    const uint32_t found = cpu->results->sums.survivors;
    const bool is_late = job->candidates > 8 * affordable && (found > 0 || !is_open);
    if (found >= (4 * job->candidates > affordable ? FEWEST_AMPLITUDES : wanted) || is_late ||
        4 * job->candidates > KTM_MAX_JOB_CANDIDATES)
      return KTM_OK;
  }
}

/* A job whose thresholds each keep some and drop some. */
static ktm_status design_job(side *cpu, const ktm_check *check, const ktm_model *model, int channel,
                             ktm_job *job, ktm_error *error) {
  const double affordable = check->seconds / ktm_survivor_cost(model, channel);
  const uint32_t amplitudes = (uint32_t)fmin(fmax(affordable, FEWEST_AMPLITUDES), MOST_AMPLITUDES);
  *job = (ktm_job){.stream = ktm_stream_of(1, KTM_PURPOSE_SELF_TEST, 0, 0, (unsigned)channel),
                   .screen_threshold = ktm_constant_of(1e-30),
                   .channel = (uint8_t)channel,
                   .screen_only = 1};
  KTM_TRY(find_survivors(cpu, check, model, amplitudes, job, error));
  uint32_t count = cpu->results->sums.survivors;
  if (count == 0) {
    job->candidates = FEWEST_CANDIDATES;
    return KTM_OK;
  }
  if (count > amplitudes) job->candidates = cpu->results->survivors[count = amplitudes].candidate;
  double estimates[MOST_AMPLITUDES];
  for (uint32_t i = 0; i < count; i++)
    estimates[i] = cpu->results->survivors[i].estimate;
  qsort(estimates, count, sizeof *estimates, by_value);
  job->screen_threshold = ktm_constant_of(1.2 * estimates[count / 4]);
  job->refine_threshold = model->chain_plan[channel] ? job->screen_threshold.value : 0;
  job->accept_threshold = 1.3 * estimates[count / 2];
  return KTM_OK;
}

/* An event below a threshold weighs that, whatever its amplitude. So one job keeps them all. */
enum { SCREEN, ALL_STEPS, EVERY_AMPLITUDE, SINGLE_SCREEN, SINGLE_ALL_STEPS, JOB_KINDS };

static void vary_job(ktm_job designed, ktm_job jobs[JOB_KINDS]) {
  for (int kind = 0; kind < JOB_KINDS; kind++) {
    jobs[kind] = designed;
    jobs[kind].screen_only = kind == SCREEN || kind == SINGLE_SCREEN;
    jobs[kind].single = kind >= SINGLE_SCREEN;
  }
  jobs[EVERY_AMPLITUDE].refine_threshold = jobs[EVERY_AMPLITUDE].accept_threshold = 0;
}

/* Of a few survivors the roulettes may leave none. They are then eased. */
static ktm_status run_reference(side *cpu, ktm_job designed, ktm_job *jobs, size_t count,
                                bool *has_events, ktm_error *error) {
  enum { MOST_TRIES = 8, EASING = 16 };
  for (int tries = 1;; tries++) {
    vary_job(designed, jobs);
    KTM_TRY(run_jobs(cpu, jobs, count, error));
    *has_events = cpu->results[ALL_STEPS].sums.accepted > 0;
    if (*has_events || designed.accept_threshold == 0 || tries == MOST_TRIES) return KTM_OK;
    designed.screen_threshold = ktm_constant_of(designed.screen_threshold.value / EASING);
    designed.refine_threshold /= EASING;
    designed.accept_threshold /= EASING;
  }
}

static ktm_status check_channel(const ktm_check *check, const ktm_model *model, int channel,
                                side *tested, side *cpu, ktm_error *error) {
  ktm_job designed, jobs[JOB_KINDS];
  const size_t count = check->single ? JOB_KINDS : SINGLE_SCREEN;
  bool has_events;
  KTM_TRY(design_job(cpu, check, model, channel, &designed, error));
  KTM_TRY(run_reference(cpu, designed, jobs, count, &has_events, error));
  if (!has_events && check->open_channels >> channel & 1)
    return ktm_fail(error, KTM_FAILED,
                    "%s cannot be checked against the CPU: no event with %d partons and %d quark "
                    "pair(s) was found to compare. Lower max-partons or y-ini; backend cpu avoids "
                    "any GPU",
                    check->name, model->channel[channel].partons, model->channel[channel].pairs);
  KTM_TRY(run_jobs(tested, jobs, count, error));
  for (size_t j = 0; j < count; j++) {
    const char *what = ktm_result_difference(model->process->born_partons, &jobs[j],
                                             &tested->results[j], &cpu->results[j]);
    if (what)
      return ktm_fail(error, KTM_FAILED,
                      "%s fails the check against the CPU: %s differ for %d partons with %d quark "
                      "pair(s), in %s precision. Please report this; backend cpu avoids any GPU",
                      check->name, what, model->channel[channel].partons,
                      model->channel[channel].pairs, jobs[j].single ? "single" : "double");
  }
  return KTM_OK;
}

ktm_status ktm_check_backend(const ktm_check *check, const ktm_model *model, ktm_error *error) {
  const ktm_queue_size size = {JOB_KINDS, 4 * (size_t)MOST_AMPLITUDES};
  ktm_backend *reference;
  KTM_TRY(ktm_cpu_backend_open(model, &reference, error));
  side tested = {.methods = check->backend->methods}, cpu = {.methods = reference->methods};
  ktm_status status = cpu.methods->queue_alloc(reference, 0, size, &cpu.queue, error);
  if (status == KTM_OK)
    status = tested.methods->queue_alloc(check->backend, check->index, size, &tested.queue, error);
  for (int c = 0; c < model->channel_count && status == KTM_OK; c++)
    status = check_channel(check, model, c, &tested, &cpu, error);
  tested.methods->queue_free(tested.queue);
  cpu.methods->queue_free(cpu.queue);
  ktm_backend_free(reference);
  return status;
}
