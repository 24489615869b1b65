#include "host/parallel/thread_pool.h"

#include "host/base/clock.h"
#include "host/base/error.h"
#include "host/parallel/batch_source.h"
#include "host/settings/settings.h"

#include <pthread.h>
#include <stdlib.h>

typedef struct {
  enum { FREE, FILLING, MADE } state; /* the pool's lock guards it */
  ktm_event_block block;
  ktm_status status;
  ktm_error error;
} slot;

typedef struct {
  ktm_thread_pool *pool;
  ktm_batch_source source;
  ktm_block_encoder encoder;
  bool is_done; /* with making batches */
  /* Its batch, or the failure that takes its place. Any thread may make blocks of it. */
  ktm_batch batch;
  ktm_status status;
  ktm_error error;
  /* The pool's lock guards these two. */
  ktm_event_range unclaimed; /* what no block has taken yet */
  int readers;
  pthread_t handle;
  bool is_running;
  slot *slots;
  size_t slot_count;
  pthread_cond_t wake;
} pool_thread;

struct ktm_thread_pool {
  ktm_task task;
  bool has_hadrons;
  uint64_t batch_events, block_events;
  ktm_batch_plan plan;
  int rank, rank_count, thread_count;
  pthread_mutex_t lock;
  pthread_cond_t block_made;
  bool stopping;
  /* The block that the caller holds. */
  slot *held;
  pool_thread *producer;
  pool_thread threads[];
};

static void wake_all(ktm_thread_pool *pool) {
  for (int i = 0; i < pool->thread_count; i++)
    pthread_cond_signal(&pool->threads[i].wake);
}

/* This and the next are called with the lock, let go of it while they work, and are false if they
 * have nothing to do. */
static bool make_batch(pool_thread *self) {
  ktm_thread_pool *pool = self->pool;
  if (self->is_done || self->readers > 0 || ktm_event_count(self->unclaimed) > 0) return false;
  uint64_t index;
  pthread_mutex_unlock(&pool->lock);
  self->status = ktm_fetch_batch(&self->source, &pool->plan, &index, &self->batch, &self->error);
  self->is_done = self->status != KTM_OK || index == KTM_NO_BATCH;
  pthread_mutex_lock(&pool->lock);
  if (index == KTM_NO_BATCH) return true;
  const uint64_t first = index * pool->batch_events;
  self->unclaimed =
      ktm_common_events((ktm_event_range){first, first + pool->batch_events}, pool->task.events);
  if (pool->block_events < pool->batch_events) wake_all(pool);
  return true;
}

static ktm_status encode(pool_thread *self, const pool_thread *owner, ktm_event_block *block,
                         ktm_error *error) {
  if (owner->status != KTM_OK) {
    *error = owner->error;
    return owner->status;
  }
  const ktm_thread_pool *pool = self->pool;
  const ktm_batch *batch = &owner->batch;
  const uint64_t offset = block->events.first % pool->batch_events;
  KTM_TRY(pool->has_hadrons
              ? ktm_encode_hadron_block(&self->encoder, pool->task.generator, batch, offset, block,
                                        error)
              : ktm_encode_block(&self->encoder, batch->events + offset, block, error));
  /* A batch's candidates count once, wherever shards and files divide it. */
  if (offset == 0) ktm_tally_add(&block->tally, batch->candidates);
  return KTM_OK;
}

/* The thread with the earliest unclaimed events. None that come after this thread's own will do:
 * they could fill its slots while the caller waits for its own. */
static pool_thread *earliest_owner(pool_thread *self) {
  ktm_thread_pool *pool = self->pool;
  const uint64_t own = ktm_next_requested_batch(&self->source);
  uint64_t earliest = own == KTM_NO_BATCH ? UINT64_MAX : own * pool->batch_events;
  pool_thread *owner = NULL;
  for (pool_thread *each = pool->threads; each < pool->threads + pool->thread_count; each++) {
    if (ktm_event_count(each->unclaimed) == 0 || each->unclaimed.first >= earliest) continue;
    earliest = each->unclaimed.first;
    owner = each;
  }
  return owner;
}

static bool make_block(pool_thread *self) {
  ktm_thread_pool *pool = self->pool;
  slot *next = self->slots, *const end = next + self->slot_count;
  while (next < end && next->state != FREE)
    next++;
  pool_thread *owner = next < end ? earliest_owner(self) : NULL;
  if (!owner) return false;
  const ktm_split blocks = {.every = pool->block_events};
  next->block.events = ktm_within_file(pool->task.split, ktm_within_file(blocks, owner->unclaimed));
  next->state = FILLING;
  owner->unclaimed.first = next->block.events.end;
  owner->readers++;
  pthread_mutex_unlock(&pool->lock);
  next->status = encode(self, owner, &next->block, &next->error);
  pthread_mutex_lock(&pool->lock);
  next->state = MADE;
  pthread_cond_signal(&pool->block_made);
  if (--owner->readers == 0) pthread_cond_signal(&owner->wake);
  return true;
}

static void *work(void *argument) {
  pool_thread *self = argument;
  ktm_thread_pool *pool = self->pool;
  pthread_mutex_lock(&pool->lock);
  while (!pool->stopping)
    if (!make_batch(self) && !make_block(self)) pthread_cond_wait(&self->wake, &pool->lock);
  pthread_mutex_unlock(&pool->lock);
  return NULL;
}

/* Room to finish a request while the last block of the one before waits to be collected. With
 * hadrons the threads share each batch, and need only a few blocks each; but a rank must hold a
 * whole batch while the other ranks have their turns. */
static size_t slots_needed(const pool_thread *self) {
  const ktm_thread_pool *pool = self->pool;
  if (!pool->has_hadrons) return ktm_worker_span(self->source.worker) + 1;
  if (pool->rank_count == 1) return 3;
  return 2 + ktm_divide_up(pool->batch_events / pool->block_events, (uint64_t)pool->thread_count);
}

static ktm_status set_up_thread(pool_thread *self, int index, ktm_error *error) {
  const ktm_task *task = &self->pool->task;
  int earlier_workers = task->ranks ? task->ranks->local_rank * task->threads : 0;
  KTM_TRY(ktm_worker_alloc(task->generator, earlier_workers + index, &self->source.worker, error));
  ktm_worker_use_series(self->source.worker, task->series);
  self->encoder = (ktm_block_encoder){.sinks = task->sinks, .sink_count = task->sink_count};
  const size_t slot_count = slots_needed(self);
  if (!(self->slots = calloc(slot_count, sizeof *self->slots))) return ktm_out_of_memory(error);
  self->slot_count = slot_count;
  return KTM_OK;
}

static ktm_status start_threads(ktm_thread_pool *pool, ktm_error *error) {
  for (int i = 0; i < pool->thread_count; i++)
    KTM_TRY(set_up_thread(&pool->threads[i], i, error));
  if (pool->plan.chunk == 0 && pool->has_hadrons && pool->rank_count > 1) pool->plan.chunk = 1;
  if (pool->plan.chunk == 0) {
    /* A short run has small chunks, or the first threads would take it all. */
    const ktm_worker *worker = pool->threads[0].source.worker;
    uint64_t requests = (uint64_t)pool->thread_count * (uint64_t)pool->rank_count *
                        (uint64_t)ktm_worker_depth(worker);
    uint64_t even_share =
        ktm_divide_up(pool->plan.batches.end - pool->plan.batches.first, requests);
    pool->plan.chunk = ktm_min_u64(ktm_worker_span(worker), even_share);
  }
  pool->plan.next = ktm_start_of_chunk(&pool->plan, (uint64_t)pool->rank);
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
  const bool has_hadrons = ktm_generator_settings(task->generator)->hadrons.on;
  const uint64_t block_events = ktm_block_events(has_hadrons, batch_events);
  size_t count =
      ktm_min_u64((uint64_t)task->threads, ktm_divide_up(task->events.end, block_events) -
                                               task->events.first / block_events);
  ktm_thread_pool *pool = calloc(1, sizeof *pool + count * sizeof *pool->threads);
  if (!pool) return ktm_out_of_memory(error);
  pool->task = *task;
  pool->has_hadrons = has_hadrons;
  pool->batch_events = batch_events;
  pool->block_events = block_events;
  pool->rank = task->ranks ? task->ranks->rank : 0;
  pool->rank_count = task->ranks ? task->ranks->size : 1;
  pool->thread_count = (int)count;
  pool->plan = (ktm_batch_plan){batches, task->chunk, .rank_count = (uint64_t)pool->rank_count};
  pthread_mutex_init(&pool->plan.lock, NULL);
  pthread_mutex_init(&pool->lock, NULL);
  pthread_cond_init(&pool->block_made, NULL);
  for (size_t i = 0; i < count; i++) {
    pool->threads[i].pool = pool;
    pthread_cond_init(&pool->threads[i].wake, NULL);
  }
  ktm_status status = start_threads(pool, error);
  if (status != KTM_OK) ktm_thread_pool_free(pool);
  *started = status == KTM_OK ? pool : NULL;
  return status;
}

static void free_thread(pool_thread *self) {
  pthread_cond_destroy(&self->wake);
  for (size_t i = 0; i < self->slot_count; i++)
    ktm_event_block_free(&self->slots[i].block);
  free(self->slots);
  ktm_block_encoder_free(&self->encoder);
  if (self->source.worker) ktm_worker_free(self->source.worker);
}

void ktm_thread_pool_free(ktm_thread_pool *pool) {
  if (!pool) return;
  pthread_mutex_lock(&pool->lock);
  pool->stopping = true;
  wake_all(pool);
  pthread_mutex_unlock(&pool->lock);
  for (int i = 0; i < pool->thread_count; i++)
    if (pool->threads[i].source.worker) ktm_worker_cancel(pool->threads[i].source.worker);
  /* They read each other's batches. */
  for (int i = 0; i < pool->thread_count; i++)
    if (pool->threads[i].is_running) pthread_join(pool->threads[i].handle, NULL);
  for (int i = 0; i < pool->thread_count; i++)
    free_thread(&pool->threads[i]);
  pthread_cond_destroy(&pool->block_made);
  pthread_mutex_destroy(&pool->lock);
  pthread_mutex_destroy(&pool->plan.lock);
  free(pool);
}

uint64_t ktm_thread_pool_chunk(const ktm_thread_pool *pool) {
  return pool->plan.chunk;
}

int ktm_thread_pool_rank_of(const ktm_thread_pool *pool, uint64_t event) {
  return (int)(ktm_chunk_of(&pool->plan, event / pool->batch_events) % (uint64_t)pool->rank_count);
}

static slot *find_block(ktm_thread_pool *pool, uint64_t event, pool_thread **producer) {
  for (pool_thread *each = pool->threads; each < pool->threads + pool->thread_count; each++)
    for (slot *made = each->slots; made < each->slots + each->slot_count; made++) {
      if (made->state != MADE || made->block.events.first != event) continue;
      *producer = each;
      return made;
    }
  return NULL;
}

static void release_block(ktm_thread_pool *pool) {
  if (!pool->held) return;
  pool->held->state = FREE;
  pool->held = NULL;
  pthread_cond_signal(&pool->producer->wake);
}

bool ktm_thread_pool_await(ktm_thread_pool *pool, uint64_t event, double seconds) {
  KTM_ASSERT(pool->threads[0].is_running);
  const struct timespec deadline = ktm_deadline_in(seconds);
  pool_thread *producer = NULL;
  pthread_mutex_lock(&pool->lock);
  release_block(pool);
  while (!find_block(pool, event, &producer))
    if (pthread_cond_timedwait(&pool->block_made, &pool->lock, &deadline)) break;
  pthread_mutex_unlock(&pool->lock);
  return producer != NULL;
}

ktm_status ktm_thread_pool_collect(ktm_thread_pool *pool, uint64_t event,
                                   const ktm_event_block **block, ktm_error *error) {
  pthread_mutex_lock(&pool->lock);
  release_block(pool);
  while (!(pool->held = find_block(pool, event, &pool->producer)))
    if (pool->threads[0].is_running)
      pthread_cond_wait(&pool->block_made, &pool->lock);
    else if (!make_batch(&pool->threads[0]))
      make_block(&pool->threads[0]);
  pthread_mutex_unlock(&pool->lock);
  *block = &pool->held->block;
  if (pool->held->status != KTM_OK && error) *error = pool->held->error;
  return pool->held->status;
}
