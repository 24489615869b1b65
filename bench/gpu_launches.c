/* The launches of one request of a long run, as lines of JSON: bench_gpu_launches CARD_TEXT.
 *
 * The real worker and back end make them, on the stand-in for the CUDA runtime. To save time the
 * CPU's lanes do the warm-up, and stand in for the kernels of the amplitudes. */
#include "host/backend/cuda/cuda.h"
#include "host/generate/generator.h"
#include "host/process/amplitude/counts.h"
#include "stand_in.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Launches are cut short by their times, so the stand-in's clock is that of a slow device. */
static const double device_cores = 10;
static const size_t device_bytes = (size_t)40 << 30;

static const ktm_model *model;
static void *scratch;
static bool is_recording;
static long launches;

static void require(ktm_status status, const ktm_error *error) {
  if (status == KTM_OK) return;
  fprintf(stderr, "%s\n", error->message);
  exit(1);
}

static const ktm_job *job_at(const ktm_pass *pass, uint32_t entry) {
  return &pass->jobs[pass->queue.jobs[entry]].job;
}

static bool tops_up(const ktm_job *job) {
  return job->stream.subsequence >> (KTM_BATCH_BITS + KTM_CHANNEL_BITS) &
         ((1U << KTM_SUB_BATCH_BITS) - 1);
}

static void print_share(const ktm_pass *pass, const ktm_share *share, bool refines,
                        unsigned threads) {
  const ktm_amplitude_counts usual = ktm_count_amplitude(share->plan, 1);
  printf("{\"kernel\": \"%s\", \"launch\": %ld, \"partons\": %d, \"threads\": %u, \"entries\": %u, "
         "\"tops_up\": %d, \"team\": %u, \"operations\": %.0f, \"chain\": %.0f, "
         "\"longest_chain\": %.0f, \"scratch_bytes\": %.0f, \"plan_bytes\": %.0f}\n",
         refines ? "refine" : "accept", launches, share->plan->partons, threads, share->count,
         tops_up(job_at(pass, share->first)), usual.team, share->plan->operations,
         (double)usual.chain, (double)ktm_count_amplitude(share->plan, share->plan->pairings).chain,
         (double)usual.scratch_traffic, (double)usual.plan_traffic);
}

static double watch(stand_in_kernel *kernel, dim3 grid, dim3 block, const ktm_pass *pass) {
  double work = 0;
  launches++;
  if (kernel == ktm_cuda_ee_screen_double || kernel == ktm_cuda_ee_screen_single) {
    const unsigned candidates = grid.x * block.x;
    work = candidates * ktm_candidate_cost(model, pass->jobs->job.channel);
    if (is_recording)
      printf("{\"kernel\": \"screen\", \"partons\": %d, \"entries\": %u}\n",
             pass->model.channel->partons, candidates);
  }
  const bool refines = kernel == ktm_cuda_ee_refine;
  for (const ktm_share *share = pass->shares; share < pass->shares + pass->share_count; share++) {
    const ktm_job *job = job_at(pass, share->first);
    work += share->count * (refines ? ktm_refinement_cost : ktm_survivor_cost)(model, job->channel);
    if (is_recording && (!refines || job->refine_threshold > 0))
      print_share(pass, share, refines, grid.x * block.x);
  }
  return work / device_cores;
}

enum { MOST_AT_ONCE = 64 };

static void refine_on_cpu(const ktm_pass *pass, const ktm_job *job, uint32_t first,
                          uint32_t count) {
  if (job->refine_threshold == 0) {
    memset(pass->queue.marks + first, KTM_SURVIVED, count);
    return;
  }
  ktm_survivor kept[MOST_AT_ONCE];
  memcpy(kept, pass->queue.survivors + first, count * sizeof *kept);
  const uint32_t kept_count = ktm_model_loops(model)->refine(
      ktm_model_channel(model, job->channel), model->chain_plan[job->channel], job, kept, count,
      scratch, &(ktm_job_sums){0});
  for (uint32_t entry = first, found = 0; found < kept_count; entry++)
    if (pass->queue.survivors[entry].candidate == kept[found].candidate) {
      pass->queue.survivors[entry] = kept[found++];
      pass->queue.marks[entry] = KTM_SURVIVED;
    }
}

/* The weights that make the cross section are left 0. */
static void accept_on_cpu(const ktm_pass *pass, const ktm_job *job, uint32_t first,
                          uint32_t count) {
  ktm_hard_event events[MOST_AT_ONCE] = {0};
  memset(pass->weights + first, 0, count * sizeof *pass->weights);
  const uint32_t accepted = ktm_model_loops(model)->accept(
      ktm_model_channel(model, job->channel), model->plan[job->channel], job,
      pass->queue.survivors + first, count, scratch, events, &(ktm_job_sums){0});
  for (uint32_t entry = first, found = 0; found < accepted; entry++)
    if (pass->queue.survivors[entry].candidate == events[found].candidate) {
      pass->events[entry] = events[found++];
      pass->queue.marks[entry] = KTM_ACCEPTED;
    }
}

static bool run_on_cpu(stand_in_kernel *kernel, const ktm_pass *pass) {
  if (pass->share_count == 0) return false;
  const ktm_share *last = &pass->shares[pass->share_count - 1];
  const uint32_t end = last->first + last->count;
  for (uint32_t first = pass->shares->first, count; first < end; first += count) {
    const ktm_job *job = job_at(pass, first);
    for (count = 1; count < MOST_AT_ONCE && first + count < end; count++)
      if (job_at(pass, first + count) != job) break;
    memset(pass->queue.marks + first, 0, count);
    (kernel == ktm_cuda_ee_refine ? refine_on_cpu : accept_on_cpu)(pass, job, first, count);
  }
  return true;
}

static ktm_generator *open_generator(const char *card) {
  ktm_error error;
  ktm_settings *settings;
  ktm_generator *generator;
  require(ktm_settings_alloc(&settings, &error), &error);
  require(ktm_settings_read_text(settings, card, strlen(card), "the card", &error), &error);
  require(ktm_settings_set(settings, "backend", "cpu", &error), &error);
  require(ktm_generator_alloc(settings, NULL, &generator, &error), &error);
  ktm_settings_free(settings);
  ktm_backend_free(generator->backend);
  stand_in.memory_bytes = device_bytes;
  require(ktm_cuda_backend_open(&(ktm_device_list){1, {0}}, (ktm_device_users){1, 1},
                                generator->model, &generator->backend, &error),
          &error);
  return generator;
}

static size_t make_request(ktm_worker *worker, uint64_t first, size_t batches) {
  ktm_error error;
  size_t events = 0;
  require(ktm_worker_request(worker, first, batches, &error), &error);
  for (ktm_batch batch; batches > 0; batches--, events += batch.count)
    require(ktm_worker_next(worker, &batch, &error), &error);
  return events;
}

int main(int count, char **arguments) {
  if (count != 2) return 2;
  ktm_generator *generator = open_generator(arguments[1]);
  model = generator->model;
  scratch = aligned_alloc(KTM_LANE_ALIGNMENT, KTM_LANE_ALIGNMENT * ktm_model_scratch_reals(model));
  if (!scratch) return 1;
  stand_in.before_kernel = watch;
  stand_in.instead_of_kernel = run_on_cpu;
  ktm_error error;
  ktm_worker *worker;
  require(ktm_worker_alloc(generator, 0, &worker, &error), &error);
  const size_t span = ktm_worker_span(worker);
  /* From these launches the back end learns the device's speed. */
  make_request(worker, span, (span + 7) / 8);
  is_recording = true;
  stand_in.downloaded_bytes = 0;
  const size_t events = make_request(worker, 0, span);
  printf("{\"events\": %zu, \"bytes_to_host\": %zu, \"core_seconds\": %g}\n", events,
         stand_in.downloaded_bytes,
         (double)events * ktm_seconds_per_event(&generator->unweighting) /
             generator->selected_share);
  ktm_worker_free(worker);
  ktm_generator_free(generator);
  free(scratch);
  return 0;
}
