#include "host/parallel/thread_pool.h"

#include "host/base/error.h"
#include "host/generate/worker.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CLAIMS = 4 };

typedef struct {
  ktm_event_block block;
  ktm_status status;
  ktm_error error;
} slot;

typedef struct {
  ktm_thread_pool *pool;
  ktm_worker *worker;
  ktm_block_encoder encoder;
  ktm_event_range claims[MAX_CLAIMS]; /* batches that the worker owes, oldest first */
  int claim_count;
  ktm_batch batch;
  ktm_event_range unpacked; /* what is left of that batch */
  pthread_t thread;
  bool has_thread;
  /* A queue of blocks. The pool's lock guards the counters. */
  slot *slots;
  size_t slot_count, made, collected;
  pthread_cond_t room;
} member;

struct ktm_thread_pool {
  ktm_task task;
  uint64_t batch_events;
  ktm_event_range batches;
  int rank, rank_count, member_count;
  pthread_mutex_t lock;
  pthread_cond_t block_made;
  uint64_t unclaimed; /* the first batch that no member has */
  bool stopping;
  member *lender; /* whose oldest block the caller holds */
  member members[];
};

static uint64_t turn_of(const ktm_thread_pool *pool, uint64_t batch) {
  return (batch - pool->batches.first) / pool->task.turn;
}

static uint64_t start_of_turn(const ktm_thread_pool *pool, uint64_t turn) {
  return pool->batches.first + turn * pool->task.turn;
}

static bool claim_batches(ktm_thread_pool *pool, size_t most, ktm_event_range *claim) {
  pthread_mutex_lock(&pool->lock);
  uint64_t first = pool->unclaimed, turn = turn_of(pool, first);
  uint64_t turn_end = start_of_turn(pool, turn + 1), end = ktm_min_u64(first + most, turn_end);
  pool->unclaimed = end < turn_end ? end : start_of_turn(pool, turn + (uint64_t)pool->rank_count);
  pthread_mutex_unlock(&pool->lock);
  *claim = (ktm_event_range){first, ktm_min_u64(end, pool->batches.end)};
  return claim->first < claim->end;
}

static ktm_status keep_worker_busy(member *self, ktm_error *error) {
  ktm_event_range claim;
  while (self->claim_count < ktm_worker_depth(self->worker) && self->claim_count < MAX_CLAIMS &&
         claim_batches(self->pool, ktm_worker_span(self->worker), &claim)) {
    self->claims[self->claim_count++] = claim;
    KTM_TRY(ktm_worker_request(self->worker, claim.first, claim.end - claim.first, error));
  }
  return KTM_OK;
}

/* Sets `unpacked` even on failure, to say where the failure belongs. It stays empty at the end. */
static ktm_status fetch_batch(member *self, ktm_error *error) {
  const ktm_thread_pool *pool = self->pool;
  ktm_status requested = keep_worker_busy(self, error);
  if (self->claim_count == 0) return KTM_OK;
  uint64_t first = self->claims[0].first++ * pool->batch_events;
  if (self->claims[0].first == self->claims[0].end)
    memmove(self->claims, self->claims + 1, (size_t)--self->claim_count * sizeof *self->claims);
  self->unpacked.first = first > pool->task.events.first ? first : pool->task.events.first;
  self->unpacked.end = ktm_min_u64(first + pool->batch_events, pool->task.events.end);
  KTM_TRY(requested);
  return ktm_worker_next(self->worker, &self->batch, error);
}

/* The block is empty once there is no more to do. */
static ktm_status make_block(member *self, ktm_event_block *block, ktm_error *error) {
  ktm_status status = self->unpacked.first < self->unpacked.end ? KTM_OK : fetch_batch(self, error);
  block->events = ktm_within_file(self->pool->task.split, self->unpacked);
  if (status != KTM_OK || block->events.first == block->events.end) return status;
  self->unpacked.first = block->events.end;
  uint64_t offset = block->events.first % self->pool->batch_events;
  KTM_TRY(ktm_encode_block(&self->encoder, self->batch.events + offset, block, error));
  /* A batch's candidates count once, wherever shards and files divide it. */
  if (offset == 0) ktm_tally_add(&block->tally, self->batch.candidates);
  return KTM_OK;
}

static slot *wait_for_room(member *self) {
  ktm_thread_pool *pool = self->pool;
  pthread_mutex_lock(&pool->lock);
  while (!pool->stopping && self->made - self->collected == self->slot_count)
    pthread_cond_wait(&self->room, &pool->lock);
  slot *next = pool->stopping ? NULL : &self->slots[self->made % self->slot_count];
  pthread_mutex_unlock(&pool->lock);
  return next;
}

static void *work(void *argument) {
  member *self = argument;
  for (slot *next; (next = wait_for_room(self));) {
    ktm_status status = next->status = make_block(self, &next->block, &next->error);
    if (next->block.events.first == next->block.events.end) break;
    pthread_mutex_lock(&self->pool->lock);
    self->made++;
    pthread_mutex_unlock(&self->pool->lock);
    pthread_cond_signal(&self->pool->block_made);
    if (status != KTM_OK) break;
  }
  return NULL;
}

static ktm_status equip(member *self, int index, ktm_error *error) {
  const ktm_task *task = &self->pool->task;
  int earlier_workers = task->ranks ? task->ranks->local_rank * task->threads : 0;
  KTM_TRY(ktm_worker_alloc(task->generator, earlier_workers + index, &self->worker, error));
  self->encoder = (ktm_block_encoder){.sinks = task->sinks, .sink_count = task->sink_count};
  /* Room to finish a request while the last block of the one before waits for its turn. */
  size_t slot_count = ktm_worker_span(self->worker) + 1;
  if (!(self->slots = calloc(slot_count, sizeof *self->slots))) return ktm_out_of_memory(error);
  self->slot_count = slot_count;
  return KTM_OK;
}

static ktm_status set_to_work(ktm_thread_pool *pool, ktm_error *error) {
  for (int i = 0; i < pool->member_count; i++)
    KTM_TRY(equip(&pool->members[i], i, error));
  if (pool->task.turn == 0) {
    /* A short run has short turns, or the first threads would claim it all. */
    const ktm_worker *worker = pool->members[0].worker;
    uint64_t claims = (uint64_t)pool->member_count * (uint64_t)pool->rank_count *
                      (uint64_t)ktm_worker_depth(worker);
    uint64_t fair_share = ktm_divide_up(pool->batches.end - pool->batches.first, claims);
    pool->task.turn = ktm_min_u64(ktm_worker_span(worker), fair_share);
  }
  pool->unclaimed = start_of_turn(pool, (uint64_t)pool->rank);
  /* One thread means one: the caller does the work as it collects. */
  if (pool->member_count == 1 && pool->rank_count == 1) return KTM_OK;
  for (int i = 0; i < pool->member_count; i++) {
    member *m = &pool->members[i];
    m->has_thread = pthread_create(&m->thread, NULL, work, m) == 0;
    if (!m->has_thread)
      return ktm_fail(error, KTM_FAILED, "cannot start thread %d of %d: try fewer threads", i + 1,
                      pool->member_count);
  }
  return KTM_OK;
}

ktm_status ktm_thread_pool_start(const ktm_task *task, ktm_thread_pool **started,
                                 ktm_error *error) {
  uint64_t batch_events = ktm_generator_batch_events(task->generator);
  ktm_event_range batches = {task->events.first / batch_events,
                             ktm_divide_up(task->events.end, batch_events)};
  size_t members = ktm_min_u64((uint64_t)task->threads, batches.end - batches.first);
  ktm_thread_pool *pool = calloc(1, sizeof *pool + members * sizeof *pool->members);
  if (!pool) return ktm_out_of_memory(error);
  pool->task = *task;
  pool->batch_events = batch_events;
  pool->batches = batches;
  pool->rank = task->ranks ? task->ranks->rank : 0;
  pool->rank_count = task->ranks ? task->ranks->size : 1;
  pool->member_count = (int)members;
  pthread_mutex_init(&pool->lock, NULL);
  pthread_cond_init(&pool->block_made, NULL);
  for (size_t i = 0; i < members; i++) {
    pool->members[i].pool = pool;
    pthread_cond_init(&pool->members[i].room, NULL);
  }
  ktm_status status = set_to_work(pool, error);
  if (status != KTM_OK) ktm_thread_pool_free(pool);
  *started = status == KTM_OK ? pool : NULL;
  return status;
}

static void dismiss(member *self) {
  pthread_cond_signal(&self->room);
  if (self->has_thread) pthread_join(self->thread, NULL);
  pthread_cond_destroy(&self->room);
  for (size_t i = 0; i < self->slot_count; i++)
    ktm_event_block_free(&self->slots[i].block);
  free(self->slots);
  ktm_block_encoder_free(&self->encoder);
  if (self->worker) ktm_worker_free(self->worker);
}

void ktm_thread_pool_free(ktm_thread_pool *pool) {
  if (!pool) return;
  pthread_mutex_lock(&pool->lock);
  pool->stopping = true;
  pthread_mutex_unlock(&pool->lock);
  for (int i = 0; i < pool->member_count; i++)
    dismiss(&pool->members[i]);
  pthread_cond_destroy(&pool->block_made);
  pthread_mutex_destroy(&pool->lock);
  free(pool);
}

uint64_t ktm_thread_pool_turn(const ktm_thread_pool *pool) {
  return pool->task.turn;
}

int ktm_thread_pool_rank_of(const ktm_thread_pool *pool, uint64_t event) {
  return (int)(turn_of(pool, event / pool->batch_events) % (uint64_t)pool->rank_count);
}

static slot *oldest_slot(const member *self) {
  return &self->slots[self->collected % self->slot_count];
}

static member *holder_of(ktm_thread_pool *pool, uint64_t event) {
  for (member *m = pool->members; m < pool->members + pool->member_count; m++)
    if (m->collected < m->made && oldest_slot(m)->block.events.first == event) return m;
  return NULL;
}

ktm_status ktm_thread_pool_collect(ktm_thread_pool *pool, uint64_t event,
                                   const ktm_event_block **block, ktm_error *error) {
  if (!pool->members[0].has_thread) {
    *block = &pool->members[0].slots[0].block;
    return make_block(&pool->members[0], &pool->members[0].slots[0].block, error);
  }
  pthread_mutex_lock(&pool->lock);
  if (pool->lender) {
    pool->lender->collected++;
    pthread_cond_signal(&pool->lender->room);
  }
  while (!(pool->lender = holder_of(pool, event)))
    pthread_cond_wait(&pool->block_made, &pool->lock);
  const slot *found = oldest_slot(pool->lender);
  pthread_mutex_unlock(&pool->lock);
  *block = &found->block;
  if (found->status != KTM_OK && error) *error = found->error;
  return found->status;
}
