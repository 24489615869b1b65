/* The one argument of the CUDA entry points.
 *
 * Each job is cut into tiles of KTM_TILE candidates. A pass screens a run of tiles of jobs that
 * share a channel and a precision. A candidate's place in the pass is its slot.
 *
 * The survivors of many passes wait in a queue, until they fill the device. A queue holds one
 * multiplicity, channel after channel, in the order of the candidates.
 *
 * No kernel uses an atomic, and the host adds the weights in that order. So no bit of a result
 * depends on scheduling, or on where a launch ends. */
#ifndef KTM_KERNELS_CUDA_PASS_H
#define KTM_KERNELS_CUDA_PASS_H

#include "kernels/event/hard_event.h"
#include "kernels/pipeline/job.h"
#include "kernels/process/amplitude/plan.h"
#include "kernels/process/kernel_model.h"

enum { KTM_TILE = 256, KTM_MOST_REGISTERS = 128, KTM_MOST_SHARES = 4 };

/* The bits of a mark. */
enum { KTM_PASSED_CUT = 1, KTM_SURVIVED = 2, KTM_ACCEPTED = 4 };

typedef struct {
  ktm_job job;
  uint64_t first_tile; /* rises from job to job */
} ktm_tiled_job;

typedef struct {
  uint32_t passed_cut, survivors;
} ktm_tile_counts;

/* The slots of a pass, or the entries of a queue. */
typedef struct {
  ktm_survivor *survivors; /* of a pass, only where KTM_SURVIVED */
  uint8_t *marks;
  uint32_t *list; /* those that go on, in order */
  uint32_t *jobs; /* of a queue: indices into ktm_pass.jobs */
} ktm_entries;

/* The blocks of a launch that work on one channel's entries of the queue. */
typedef struct {
  ktm_kernel_model model;
  const ktm_amplitude_plan *plan;
  double *scratch;      /* of its first block */
  size_t scratch_reals; /* of each */
  uint32_t first, count;
  uint32_t first_block, blocks;
} ktm_share;

/* The part of a record that is in use, in words of 8 bytes: its head, and a later stretch. */
typedef struct {
  uint32_t record_words, head_words, later_start, later_words;
} ktm_packing;

typedef struct {
  const ktm_tiled_job *jobs;

  /* For a screen, and the counting and listing of its slots. */
  ktm_kernel_model model;
  ktm_entries slots;
  ktm_tile_counts *tile_counts;
  uint64_t first_tile;
  uint32_t job_count, tiles;

  /* For amplitudes. */
  ktm_entries queue;
  double *weights;        /* by entry */
  ktm_hard_event *events; /* by entry, where KTM_ACCEPTED */
  ktm_share shares[KTM_MOST_SHARES];
  uint32_t share_count;

  struct {
    const uint64_t *records;
    const uint32_t *list;
    uint64_t *packed;
    uint32_t count;
    ktm_packing packing;
  } gather;
} ktm_pass;

/* C sees the host's handles of the kernels. */
#ifdef __CUDACC__
#define KTM_ENTRY extern "C" __global__
#define KTM_BLOCKS_OF(threads) __launch_bounds__(threads, 65536 / KTM_MOST_REGISTERS / (threads))
#else
#define KTM_ENTRY
#define KTM_BLOCKS_OF(threads)
#endif

/* Each process has its own. A screen takes a block of KTM_TILE threads for each tile: it samples,
 * cuts, clusters, weighs and marks. `refine` and `accept` take the blocks of their shares, of
 * KTM_WARP threads: an amplitude, and its roulette. */
KTM_ENTRY void ktm_cuda_ee_screen_double(ktm_pass pass);
KTM_ENTRY void ktm_cuda_ee_screen_single(ktm_pass pass);
KTM_ENTRY void ktm_cuda_ee_refine(ktm_pass pass);
KTM_ENTRY void ktm_cuda_ee_accept(ktm_pass pass);
/* In its place if the plan has a team: blocks of that size, with the plan's shared cells. */
KTM_ENTRY void ktm_cuda_ee_accept_in_teams(ktm_pass pass);

/* A thread for each tile. */
KTM_ENTRY void ktm_cuda_count_tiles(ktm_pass pass);
KTM_ENTRY void ktm_cuda_list_slots(ktm_pass pass);
/* Any grid: packs the listed records. */
KTM_ENTRY void ktm_cuda_gather(ktm_pass pass);

#endif
