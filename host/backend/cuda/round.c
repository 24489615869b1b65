#include "host/backend/cuda/round.h"

#include "host/backend/cuda/launch.h"
#include "host/backend/cuda/roster.h"

#include <sys/param.h>

/* Jobs of one multiplicity, whose survivors share the queues. */
typedef struct {
  ktm_engine *engine;
  ktm_roster *roster;
  ktm_rostered_job *jobs;
  size_t count;
  bool refines;
  uint32_t queued[KTM_QUEUED_STAGES];
} group;

/* Records in device memory that go on to the next step. */
typedef struct {
  const void *records;
  const uint32_t *list; /* on the device */
  const uint32_t *jobs; /* on the host: of each listed one */
  size_t count;
} selection;

static ktm_status send_to_host(group *self, selection chosen, ktm_packing packing,
                               ktm_error *error) {
  const ktm_engine *engine = self->engine;
  const size_t bytes = ktm_packed_bytes(packing);
  const size_t most = ktm_transfer_bytes(engine->device->engine_size) / bytes;
  for (size_t done = 0; done < chosen.count; done += most) {
    const size_t count = MIN(chosen.count - done, most);
    KTM_TRY(ktm_launch_gather(engine, engine->packed, chosen.records, chosen.list + done, count,
                              packing, error));
    KTM_TRY(ktm_engine_download(engine, engine->packed, count * bytes, error));
    for (size_t i = 0; i < count; i++)
      ktm_roster_add_record(&self->jobs[chosen.jobs[done + i]], packing,
                            (const char *)engine->pinned + i * bytes);
  }
  return KTM_OK;
}

static ktm_status launch_queue(group *self, ktm_queued_stage stage, uint32_t count,
                               ktm_error *error) {
  ktm_engine *engine = self->engine;
  KTM_TRY(ktm_engine_copy(engine, engine->queues[stage].jobs, engine->notes[stage].jobs,
                          count * sizeof(uint32_t), cudaMemcpyHostToDevice, error));
  for (uint32_t next = 0; next < count;) {
    KTM_TRY(ktm_roster_check(self->roster, error));
    KTM_TRY(ktm_launch_stage(engine, stage, &next, count, error));
  }
  return KTM_OK;
}

/* The entries that a stage has marked, among its first `count`. It overwrites the notes of those
 * entries' jobs. */
static ktm_status select_marked(const group *self, ktm_queued_stage stage, uint32_t count,
                                selection *chosen, ktm_error *error) {
  const ktm_engine *engine = self->engine;
  const ktm_entries *queue = &engine->queues[stage];
  const ktm_entry_notes *notes = &engine->notes[stage];
  KTM_TRY(ktm_engine_download(engine, queue->marks, count, error));
  *chosen = (selection){queue->survivors, queue->list, notes->jobs, 0};
  for (uint32_t entry = 0; entry < count; entry++) {
    if (!((const uint8_t *)engine->pinned)[entry]) continue;
    notes->list[chosen->count] = entry;
    notes->jobs[chosen->count++] = notes->jobs[entry];
  }
  return ktm_engine_copy(engine, queue->list, notes->list, chosen->count * sizeof(uint32_t),
                         cudaMemcpyHostToDevice, error);
}

static ktm_status accept_entries(group *self, uint32_t count, ktm_error *error) {
  const ktm_engine *engine = self->engine;
  KTM_TRY(launch_queue(self, KTM_ACCEPT_STAGE, count, error));
  KTM_TRY(ktm_engine_download(engine, engine->weights, count * sizeof(double), error));
  for (uint32_t entry = 0; entry < count; entry++) {
    const double weight = ((const double *)engine->pinned)[entry];
    ktm_job_sums *sums = &self->jobs[engine->notes[KTM_ACCEPT_STAGE].jobs[entry]].sums;
    sums->weight += weight;
    sums->weight2 += weight * weight;
  }
  selection accepted;
  KTM_TRY(select_marked(self, KTM_ACCEPT_STAGE, count, &accepted, error));
  for (size_t i = 0; i < accepted.count; i++)
    self->jobs[accepted.jobs[i]].sums.accepted++;
  accepted.records = engine->events;
  const int nodes = ktm_model_emissions(engine->device->model, self->jobs->job.channel);
  return send_to_host(self, accepted, ktm_event_packing(self->jobs->partons, nodes), error);
}

typedef ktm_status stage_step(group *self, uint32_t count, ktm_error *error);

/* A full queue gives up only its first half, so that the last launch is not a small one. */
static ktm_status enqueue(group *self, ktm_queued_stage stage, stage_step *step, selection chosen,
                          ktm_error *error) {
  const ktm_engine *engine = self->engine;
  const uint32_t half = (uint32_t)engine->device->engine_size.entries / 2;
  ktm_survivor *survivors = engine->queues[stage].survivors;
  uint32_t *jobs = engine->notes[stage].jobs, *queued = &self->queued[stage];
  for (size_t done = 0, count; done < chosen.count; done += count, *queued += (uint32_t)count) {
    if (*queued == 2 * half) {
      KTM_TRY(step(self, half, error));
      KTM_TRY(ktm_engine_copy(engine, survivors, survivors + half, half * sizeof *survivors,
                              cudaMemcpyDeviceToDevice, error));
      memcpy(jobs, jobs + half, half * sizeof *jobs);
      *queued = half;
    }
    count = MIN(chosen.count - done, 2 * half - *queued);
    KTM_TRY(ktm_launch_gather(engine, survivors + *queued, chosen.records, chosen.list + done,
                              count, ktm_survivor_packing(), error));
    memcpy(jobs + *queued, chosen.jobs + done, count * sizeof *jobs);
  }
  return KTM_OK;
}

static ktm_status refine_entries(group *self, uint32_t count, ktm_error *error) {
  KTM_TRY(launch_queue(self, KTM_REFINE_STAGE, count, error));
  for (uint32_t entry = 0; entry < count; entry++)
    self->jobs[self->engine->notes[KTM_REFINE_STAGE].jobs[entry]].sums.dropped++;
  selection kept;
  KTM_TRY(select_marked(self, KTM_REFINE_STAGE, count, &kept, error));
  for (size_t i = 0; i < kept.count; i++)
    self->jobs[kept.jobs[i]].sums.dropped--;
  return enqueue(self, KTM_ACCEPT_STAGE, accept_entries, kept, error);
}

static ktm_status pass_on(group *self, selection survivors, ktm_error *error) {
  if (self->jobs->job.screen_only)
    return send_to_host(self, survivors, ktm_survivor_packing(), error);
  return self->refines ? enqueue(self, KTM_REFINE_STAGE, refine_entries, survivors, error)
                       : enqueue(self, KTM_ACCEPT_STAGE, accept_entries, survivors, error);
}

/* Adds the counts of a pass to its jobs, from `*job` on, which it moves to the job of its last
 * tile. */
static selection count_pass(group *self, uint32_t *job, uint64_t first_tile, uint32_t tiles) {
  const ktm_engine *engine = self->engine;
  const ktm_tile_counts *counts = engine->pinned;
  selection survivors = {engine->slots.survivors, engine->slots.list, engine->slot_jobs, 0};
  for (uint32_t tile = 0; tile < tiles; tile++) {
    if (first_tile + tile == ktm_tile_after(&engine->host_jobs[*job])) ++*job;
    self->jobs[*job].sums.passed_cut += counts[tile].passed_cut;
    self->jobs[*job].sums.survivors += counts[tile].survivors;
    for (uint32_t i = 0; i < counts[tile].survivors; i++)
      engine->slot_jobs[survivors.count++] = *job;
  }
  return survivors;
}

static ktm_status screen_jobs(group *self, uint32_t first, uint32_t end, ktm_error *error) {
  const ktm_tiled_job *tiled = self->engine->host_jobs;
  uint32_t job = first, tiles;
  for (uint64_t tile = tiled[first].first_tile; tile < ktm_tile_after(&tiled[end - 1]);
       tile += tiles) {
    KTM_TRY(ktm_roster_check(self->roster, error));
    while (job < end && (!self->jobs[job].owner || tile == ktm_tile_after(&tiled[job])))
      tile = ktm_tile_after(&tiled[job++]);
    if (job == end) break;
    KTM_TRY(ktm_launch_screen(self->engine, job, end, tile, &tiles, error));
    KTM_TRY(pass_on(self, count_pass(self, &job, tile, tiles), error));
  }
  return KTM_OK;
}

static bool share_a_pass(const ktm_job *a, const ktm_job *b) {
  return a->channel == b->channel && !a->single == !b->single;
}

static ktm_status run_group(group *self, ktm_error *error) {
  const ktm_engine *engine = self->engine;
  ktm_tiled_job *tiled = engine->host_jobs;
  for (size_t j = 0; j < self->count; j++) {
    tiled[j] = (ktm_tiled_job){self->jobs[j].job, j ? ktm_tile_after(&tiled[j - 1]) : 0};
    self->refines |= tiled[j].job.refine_threshold > 0;
  }
  KTM_TRY(ktm_engine_copy(engine, engine->jobs, tiled, self->count * sizeof *tiled,
                          cudaMemcpyHostToDevice, error));
  for (uint32_t first = 0, end = 0; first < self->count; first = end) {
    while (end < self->count && share_a_pass(&tiled[end].job, &tiled[first].job))
      end++;
    KTM_TRY(screen_jobs(self, first, end, error));
  }
  if (self->queued[KTM_REFINE_STAGE])
    KTM_TRY(refine_entries(self, self->queued[KTM_REFINE_STAGE], error));
  if (self->queued[KTM_ACCEPT_STAGE])
    KTM_TRY(accept_entries(self, self->queued[KTM_ACCEPT_STAGE], error));
  return KTM_OK;
}

static bool share_a_queue(const ktm_rostered_job *a, const ktm_rostered_job *b) {
  return a->partons == b->partons && !a->job.screen_only == !b->job.screen_only;
}

static ktm_status run_groups(ktm_engine *engine, ktm_roster *roster, ktm_error *error) {
  const ktm_device *device = engine->device;
  KTM_CUDA_TRY(device->number, error, cudaSetDevice, device->number);
  for (size_t first = 0; first < roster->count;) {
    group next = {.engine = engine, .roster = roster, .jobs = roster->jobs + first};
    const size_t most = MIN(roster->count - first, ktm_most_jobs(device->engine_size));
    while (next.count < most && share_a_queue(&next.jobs[next.count], next.jobs))
      next.count++;
    const ktm_status status = run_group(&next, error);
    if (status != KTM_OK) {
      /* Copies may still be under way, from memory that the next round will overwrite. */
      cudaStreamSynchronize(engine->stream);
      return status;
    }
    first += next.count;
  }
  return KTM_OK;
}

void ktm_run_round(ktm_engine *engine, ktm_submission *submissions) {
  ktm_device *device = engine->device;
  ktm_error outcome = {0};
  ktm_roster roster;
  outcome.status = ktm_roster_open(&roster, &device->line, submissions, device->model, &outcome);
  if (outcome.status == KTM_OK) outcome.status = run_groups(engine, &roster, &outcome);
  ktm_roster_close(&roster, &outcome);
}
