#include "host/parallel/thread_pool.h"

#include "host/base/error.h"
#include "host/generate/worker.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_REQUESTS = 4 };

typedef struct {
  ktm_event_block block;
  ktm_status status;
  ktm_error error;
} slot;

typedef struct {
  ktm_thread_pool *pool;
  ktm_worker *worker;
  ktm_block_encoder encoder;
  ktm_event_range
      requests[MAX_REQUESTS]; /* batches that the worker has yet to give, oldest first */
  int request_count;
  ktm_batch batch;
  ktm_event_range remaining; /* what is left of that batch */
  pthread_t handle;
  bool is_running;
  /* A queue of blocks. The pool's lock guards the counters. */
  slot *slots;
  size_t slot_count, made, collected;
  pthread_cond_t room;
} pool_thread;

struct ktm_thread_pool {
  ktm_task task;
  uint64_t batch_events;
  ktm_event_range batches;
  int rank, rank_count, thread_count;
  pthread_mutex_t lock;
  pthread_cond_t block_made;
  uint64_t next_batch; /* the first batch that no thread has taken */
  bool stopping;
  pool_thread *producer; /* of the block that the caller holds */
  pool_thread threads[];
};

static uint64_t chunk_of(const ktm_thread_pool *pool, uint64_t batch) {
  return (batch - pool->batches.first) / pool->task.chunk;
}

static uint64_t start_of_chunk(const ktm_thread_pool *pool, uint64_t chunk) {
  return pool->batches.first + chunk * pool->task.chunk;
}

static bool take_batches(ktm_thread_pool *pool, size_t most, ktm_event_range *taken) {
  pthread_mutex_lock(&pool->lock);
  uint64_t first = pool->next_batch, chunk = chunk_of(pool, first);
  uint64_t chunk_end = start_of_chunk(pool, chunk + 1), end = ktm_min_u64(first + most, chunk_end);
  pool->next_batch =
      end < chunk_end ? end : start_of_chunk(pool, chunk + (uint64_t)pool->rank_count);
  pthread_mutex_unlock(&pool->lock);
  *taken = (ktm_event_range){first, ktm_min_u64(end, pool->batches.end)};
  return taken->first < taken->end;
}

static ktm_status request_batches(pool_thread *self, ktm_error *error) {
  ktm_event_range taken;
  while (self->request_count < ktm_worker_depth(self->worker) &&
         self->request_count < MAX_REQUESTS &&
         take_batches(self->pool, ktm_worker_span(self->worker), &taken)) {
    self->requests[self->request_count++] = taken;
    KTM_TRY(ktm_worker_request(self->worker, taken.first, taken.end - taken.first, error));
  }
  return KTM_OK;
}

/* Sets `remaining` even on failure, to say where the failure belongs. It stays empty at the end. */
static ktm_status fetch_batch(pool_thread *self, ktm_error *error) {
  const ktm_thread_pool *pool = self->pool;
  ktm_status requested = request_batches(self, error);
  if (self->request_count == 0) return KTM_OK;
  uint64_t first = self->requests[0].first++ * pool->batch_events;
  if (self->requests[0].first == self->requests[0].end)
    memmove(self->requests, self->requests + 1,
            (size_t)--self->request_count * sizeof *self->requests);
  self->remaining.first = first > pool->task.events.first ? first : pool->task.events.first;
  self->remaining.end = ktm_min_u64(first + pool->batch_events, pool->task.events.end);
  KTM_TRY(requested);
  return ktm_worker_next(self->worker, &self->batch, error);
}

/* The block is empty once there is no more to do. */
static ktm_status make_block(pool_thread *self, ktm_event_block *block, ktm_error *error) {
  ktm_status status =
      self->remaining.first < self->remaining.end ? KTM_OK : fetch_batch(self, error);
  block->events = ktm_within_file(self->pool->task.split, self->remaining);
  if (status != KTM_OK || block->events.first == block->events.end) return status;
  self->remaining.first = block->events.end;
  uint64_t offset = block->events.first % self->pool->batch_events;
  KTM_TRY(ktm_encode_block(&self->encoder, self->batch.events + offset, block, error));
  /* A batch's candidates count once, wherever shards and files divide it. */
  if (offset == 0) ktm_tally_add(&block->tally, self->batch.candidates);
  return KTM_OK;
}

static slot *wait_for_room(pool_thread *self) {
  ktm_thread_pool *pool = self->pool;
  pthread_mutex_lock(&pool->lock);
  while (!pool->stopping && self->made - self->collected == self->slot_count)
    pthread_cond_wait(&self->room, &pool->lock);
  slot *next = pool->stopping ? NULL : &self->slots[self->made % self->slot_count];
  pthread_mutex_unlock(&pool->lock);
  return next;
}

static void *work(void *argument) {
  pool_thread *self = argument;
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

static ktm_status set_up_thread(pool_thread *self, int index, ktm_error *error) {
  const ktm_task *task = &self->pool->task;
  int earlier_workers = task->ranks ? task->ranks->local_rank * task->threads : 0;
  KTM_TRY(ktm_worker_alloc(task->generator, earlier_workers + index, &self->worker, error));
  ktm_worker_use_series(self->worker, task->series);
  self->encoder = (ktm_block_encoder){.sinks = task->sinks, .sink_count = task->sink_count};
  /* Room to finish a request while the last block of the one before waits to be collected. */
  size_t slot_count = ktm_worker_span(self->worker) + 1;
  if (!(self->slots = calloc(slot_count, sizeof *self->slots))) return ktm_out_of_memory(error);
  self->slot_count = slot_count;
  return KTM_OK;
}

static ktm_status start_threads(ktm_thread_pool *pool, ktm_error *error) {
  for (int i = 0; i < pool->thread_count; i++)
    KTM_TRY(set_up_thread(&pool->threads[i], i, error));
  if (pool->task.chunk == 0) {
    /* A short run has small chunks, or the first threads would take it all. */
    const ktm_worker *worker = pool->threads[0].worker;
    uint64_t requests = (uint64_t)pool->thread_count * (uint64_t)pool->rank_count *
                        (uint64_t)ktm_worker_depth(worker);
    uint64_t even_share = ktm_divide_up(pool->batches.end - pool->batches.first, requests);
    pool->task.chunk = ktm_min_u64(ktm_worker_span(worker), even_share);
  }
  pool->next_batch = start_of_chunk(pool, (uint64_t)pool->rank);
  /* One thread means one: the caller does the work as it collects. */
  if (pool->thread_count == 1 && pool->rank_count == 1) return KTM_OK;
  for (int i = 0; i < pool->thread_count; i++) {
    pool_thread *each = &pool->threads[i];
    each->is_running = pthread_create(&each->handle, NULL, work, each) == 0;
    if (!each->is_running)
      return ktm_fail(error, KTM_FAILED, "cannot start thread %d of %d: try fewer threads", i + 1,
                      pool->thread_count);
  }
  return KTM_OK;
}

ktm_status ktm_thread_pool_start(const ktm_task *task, ktm_thread_pool **started,
                                 ktm_error *error) {
  uint64_t batch_events = ktm_generator_batch_events(task->generator);
  ktm_event_range batches = {task->events.first / batch_events,
                             ktm_divide_up(task->events.end, batch_events)};
  size_t count = ktm_min_u64((uint64_t)task->threads, batches.end - batches.first);
  ktm_thread_pool *pool = calloc(1, sizeof *pool + count * sizeof *pool->threads);
  if (!pool) return ktm_out_of_memory(error);
  pool->task = *task;
  pool->batch_events = batch_events;
  pool->batches = batches;
  pool->rank = task->ranks ? task->ranks->rank : 0;
  pool->rank_count = task->ranks ? task->ranks->size : 1;
  pool->thread_count = (int)count;
  pthread_mutex_init(&pool->lock, NULL);
  pthread_cond_init(&pool->block_made, NULL);
  for (size_t i = 0; i < count; i++) {
    pool->threads[i].pool = pool;
    pthread_cond_init(&pool->threads[i].room, NULL);
  }
  ktm_status status = start_threads(pool, error);
  if (status != KTM_OK) ktm_thread_pool_free(pool);
  *started = status == KTM_OK ? pool : NULL;
  return status;
}

static void join_and_free(pool_thread *self) {
  pthread_cond_signal(&self->room);
  if (self->is_running) pthread_join(self->handle, NULL);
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
  for (int i = 0; i < pool->thread_count; i++)
    join_and_free(&pool->threads[i]);
  pthread_cond_destroy(&pool->block_made);
  pthread_mutex_destroy(&pool->lock);
  free(pool);
}

uint64_t ktm_thread_pool_chunk(const ktm_thread_pool *pool) {
  return pool->task.chunk;
}

int ktm_thread_pool_rank_of(const ktm_thread_pool *pool, uint64_t event) {
  return (int)(chunk_of(pool, event / pool->batch_events) % (uint64_t)pool->rank_count);
}

static slot *oldest_slot(const pool_thread *self) {
  return &self->slots[self->collected % self->slot_count];
}

static pool_thread *producer_of(ktm_thread_pool *pool, uint64_t event) {
  for (pool_thread *each = pool->threads; each < pool->threads + pool->thread_count; each++)
    if (each->collected < each->made && oldest_slot(each)->block.events.first == event) return each;
  return NULL;
}

ktm_status ktm_thread_pool_collect(ktm_thread_pool *pool, uint64_t event,
                                   const ktm_event_block **block, ktm_error *error) {
  if (!pool->threads[0].is_running) {
    *block = &pool->threads[0].slots[0].block;
    return make_block(&pool->threads[0], &pool->threads[0].slots[0].block, error);
  }
  pthread_mutex_lock(&pool->lock);
  if (pool->producer) {
    pool->producer->collected++;
    pthread_cond_signal(&pool->producer->room);
  }
  while (!(pool->producer = producer_of(pool, event)))
    pthread_cond_wait(&pool->block_made, &pool->lock);
  const slot *found = oldest_slot(pool->producer);
  pthread_mutex_unlock(&pool->lock);
  *block = &found->block;
  if (found->status != KTM_OK && error) *error = found->error;
  return found->status;
}
