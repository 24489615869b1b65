/* A pass: the unit of work of the CUDA entry points, and their only argument.
 *
 * Each job is cut into tiles of KTM_TILE candidates. A pass is a run of tiles of jobs that share a
 * channel, a precision and screen_only. A candidate's place in the pass is its slot.
 *
 * No thread waits for another or uses an atomic, and sums are taken tile by tile in candidate
 * order. So no bit of a result depends on scheduling, or on where one pass ends. */
#ifndef KTM_KERNELS_CUDA_PASS_H
#define KTM_KERNELS_CUDA_PASS_H

#include "kernels/event/hard_event.h"
#include "kernels/pipeline/job.h"
#include "kernels/process/amplitude/plan.h"
#include "kernels/process/kernel_model.h"

enum { KTM_TILE = 256, KTM_WARP = 32, KTM_MOST_REGISTERS = 128 };

/* The bits of a slot's mark. */
enum { KTM_PASSED_CUT = 1, KTM_SURVIVED = 2, KTM_WEIGHED = 4, KTM_ACCEPTED = 8 };

typedef struct {
  ktm_job job;
  uint64_t first_tile; /* rises from job to job */
} ktm_tiled_job;

/* Device memory that one pass after another uses. */
typedef struct {
  uint8_t *marks;          /* by slot */
  ktm_survivor *survivors; /* by slot, where KTM_SURVIVED */
  double *weights;         /* by slot, where KTM_WEIGHED */
  ktm_hard_event *events;  /* by slot, where KTM_ACCEPTED */
  ktm_job_sums *tile_sums;
  uint32_t *list, *list_size; /* the slots that have some mark, in order */
  double *scratch;            /* of the amplitudes: [warp][real][thread] */
} ktm_pass_memory;

/* Passes append their events or survivors to one sequence of 8-byte words. Only the part from
 * `start` on that fits into `words` is kept. */
typedef struct {
  uint64_t *words, *total;
  uint64_t start, capacity;
} ktm_output_window;

typedef struct {
  ktm_kernel_model model;
  const ktm_amplitude_plan *plan;
  const ktm_tiled_job *jobs;
  ktm_job_sums *sums; /* by job */
  ktm_pass_memory memory;
  ktm_output_window output;
  uint64_t first_tile;
  uint32_t job_count, tiles;
  uint32_t listed_mark; /* KTM_SURVIVED or KTM_ACCEPTED */
} ktm_pass;

/* C sees the host's handles of the kernels. */
#ifdef __CUDACC__
#define KTM_ENTRY extern "C" __global__
#define KTM_BLOCKS_OF(threads) __launch_bounds__(threads, 65536 / KTM_MOST_REGISTERS / (threads))
#else
#define KTM_ENTRY
#define KTM_BLOCKS_OF(threads)
#endif

/* Each process has three. A screen takes a block of KTM_TILE threads for each tile: it samples,
 * cuts, clusters, weighs and marks. `accept` takes as many blocks of KTM_WARP threads as have
 * scratch: amplitudes and acceptance of the list. */
KTM_ENTRY void ktm_cuda_ee_screen_double(ktm_pass pass);
KTM_ENTRY void ktm_cuda_ee_screen_single(ktm_pass pass);
KTM_ENTRY void ktm_cuda_ee_accept(ktm_pass pass);

/* A thread for each tile. */
KTM_ENTRY void ktm_cuda_sum_tiles(ktm_pass pass);
KTM_ENTRY void ktm_cuda_list_slots(ktm_pass pass);
/* Any grid: appends the list's records to the output. */
KTM_ENTRY void ktm_cuda_gather(ktm_pass pass);
/* A thread for each job. It ends the pass. */
KTM_ENTRY void ktm_cuda_sum_jobs(ktm_pass pass);

#endif
