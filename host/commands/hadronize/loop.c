#include "host/commands/hadronize/loop.h"

#include "host/base/clock.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>

enum { BLOCKS_A_THREAD = 2, SECONDS_BETWEEN_NOTES = 30 };

typedef struct {
  ktm_event_record *partons;
  uint64_t events_before;
  ktm_hadron_parts parts;
  bool is_made;
  ktm_error fault;
} block;

typedef struct loop loop;

typedef struct {
  loop *loop;
  pthread_t handle;
  ktm_hadron_scratch hadron_scratch;
  ktm_output_scratch output_scratch;
  ktm_event_record *hadrons;
} worker;

struct loop {
  const ktm_hadron_recipe *recipe;
  ktm_parton_source *source;
  ktm_hadron_outputs *outputs;
  worker *workers;
  size_t threads, started; /* With one thread none is started: the caller does the work. */
  block *blocks;           /* a ring */
  size_t block_count;
  uint64_t appended;
  double noted_at;
  pthread_mutex_t lock; /* guards what follows, and `is_made` */
  pthread_cond_t block_read, block_made;
  uint64_t read, taken;
  bool stopping;
};

static ktm_status make_block(worker *self, block *work, ktm_error *error) {
  const loop *all = self->loop;
  const size_t count = work->partons->at.count;
  if (!self->hadrons) KTM_TRY(ktm_event_record_alloc(&self->hadrons, error));
  ktm_hadron_parts_begin(&work->parts);
  for (size_t first = 0; first < count; first += KTM_HADRON_GROUP) {
    const ktm_rows group = {first, ktm_min_u64(count - first, KTM_HADRON_GROUP)};
    ktm_event_record_clear(self->hadrons);
    KTM_TRY(ktm_hadronize_rows(all->recipe, &self->hadron_scratch, work->partons, group,
                               work->events_before + first, self->hadrons, error));
    KTM_TRY(ktm_hadron_parts_add(all->outputs, self->hadrons, &self->output_scratch, &work->parts,
                                 error));
  }
  return ktm_hadron_parts_end(all->outputs, &work->parts, error);
}

/* It is called with the lock, and returns with it. */
static void take_block(worker *self) {
  loop *all = self->loop;
  block *work = &all->blocks[all->taken++ % all->block_count];
  pthread_mutex_unlock(&all->lock);
  work->fault.status = make_block(self, work, &work->fault);
  pthread_mutex_lock(&all->lock);
  work->is_made = true;
  pthread_cond_signal(&all->block_made);
}

static void *work_until_stopped(void *argument) {
  worker *self = argument;
  loop *all = self->loop;
  pthread_mutex_lock(&all->lock);
  while (!all->stopping)
    if (all->taken < all->read)
      take_block(self);
    else
      pthread_cond_wait(&all->block_read, &all->lock);
  pthread_mutex_unlock(&all->lock);
  return NULL;
}

/* A small file starts few threads. */
static ktm_status read_block(loop *self, bool *has_ended, ktm_error *error) {
  block *next = &self->blocks[self->read % self->block_count];
  if (!next->partons) KTM_TRY(ktm_event_record_alloc(&next->partons, error));
  next->events_before = self->source->given;
  KTM_TRY(ktm_parton_source_next(self->source, next->partons, error));
  *has_ended = next->partons->at.count == 0;
  if (*has_ended) return KTM_OK;
  pthread_mutex_lock(&self->lock);
  next->is_made = false;
  self->read++;
  pthread_cond_signal(&self->block_read);
  pthread_mutex_unlock(&self->lock);
  if (self->threads == 1 || self->started == self->threads) return KTM_OK;
  worker *added = &self->workers[self->started];
  if (pthread_create(&added->handle, NULL, work_until_stopped, added) != 0)
    return ktm_fail(error, KTM_FAILED, "cannot start thread %zu of %zu: try fewer threads",
                    self->started + 1, self->threads);
  self->started++;
  return KTM_OK;
}

static void report_progress(loop *self) {
  const ktm_monitor *monitor = self->source->monitor;
  if (self->source->total && monitor && monitor->progress) {
    monitor->progress(monitor->context, self->outputs->events, self->source->total);
  } else if (ktm_seconds() > self->noted_at + SECONDS_BETWEEN_NOTES) {
    ktm_note(monitor, "%" PRIu64 " events hadronized", self->outputs->events);
    self->noted_at = ktm_seconds();
  }
}

static ktm_status append_block(loop *self, ktm_error *error) {
  const block *oldest = &self->blocks[self->appended++ % self->block_count];
  pthread_mutex_lock(&self->lock);
  if (self->threads == 1) take_block(self->workers);
  while (!oldest->is_made)
    pthread_cond_wait(&self->block_made, &self->lock);
  pthread_mutex_unlock(&self->lock);
  if (oldest->fault.status != KTM_OK)
    return ktm_fail(error, oldest->fault.status, "%s: %s", self->source->name,
                    oldest->fault.message);
  KTM_TRY(ktm_hadron_outputs_append(self->outputs, &oldest->parts, error));
  report_progress(self);
  return KTM_OK;
}

/* What ends the reading comes in its place, after the blocks before it. A signal that asks to stop
 * may also have cut the input short. */
static ktm_status run(loop *self, ktm_error *error) {
  const ktm_monitor *monitor = self->source->monitor;
  ktm_error fault = {0};
  for (bool has_ended = false; !has_ended || self->appended < self->read;) {
    if (has_ended || self->read - self->appended == self->block_count) {
      KTM_TRY(append_block(self, error));
      continue;
    }
    if (!ktm_should_stop(monitor)) fault.status = read_block(self, &has_ended, &fault);
    if (!has_ended && ktm_should_stop(monitor)) fault = (ktm_error){KTM_STOPPED, "stopped"};
    has_ended |= fault.status != KTM_OK;
  }
  return fault.status == KTM_OK ? KTM_OK : ktm_fail(error, fault.status, "%s", fault.message);
}

static void stop_and_free(loop *self) {
  pthread_mutex_lock(&self->lock);
  self->stopping = true;
  pthread_cond_broadcast(&self->block_read);
  pthread_mutex_unlock(&self->lock);
  for (size_t i = 0; self->workers && i < self->threads; i++) {
    worker *each = &self->workers[i];
    if (i < self->started) pthread_join(each->handle, NULL);
    ktm_hadron_scratch_free(&each->hadron_scratch);
    ktm_output_scratch_free(self->outputs, &each->output_scratch);
    ktm_event_record_free(each->hadrons);
  }
  for (size_t i = 0; self->blocks && i < self->block_count; i++) {
    ktm_event_record_free(self->blocks[i].partons);
    ktm_hadron_parts_free(&self->blocks[i].parts);
  }
  free(self->workers);
  free(self->blocks);
  pthread_cond_destroy(&self->block_read);
  pthread_cond_destroy(&self->block_made);
  pthread_mutex_destroy(&self->lock);
}

ktm_status ktm_hadronize_blocks(const ktm_hadron_recipe *recipe, ktm_parton_source *source,
                                ktm_hadron_outputs *outputs, int threads, ktm_error *error) {
  KTM_ASSERT(threads > 0);
  loop self = {.recipe = recipe,
               .source = source,
               .outputs = outputs,
               .threads = (size_t)threads,
               .block_count = threads == 1 ? 1 : BLOCKS_A_THREAD * (size_t)threads,
               .noted_at = ktm_seconds(),
               .lock = PTHREAD_MUTEX_INITIALIZER,
               .block_read = PTHREAD_COND_INITIALIZER,
               .block_made = PTHREAD_COND_INITIALIZER};
  self.workers = calloc(self.threads, sizeof *self.workers);
  self.blocks = calloc(self.block_count, sizeof *self.blocks);
  for (size_t i = 0; self.workers && i < self.threads; i++)
    self.workers[i].loop = &self;
  const ktm_status status =
      self.workers && self.blocks ? run(&self, error) : ktm_out_of_memory(error);
  stop_and_free(&self);
  return status;
}
