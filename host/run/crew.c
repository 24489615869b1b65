#include "host/run/crew.h"

#include "host/base/error.h"
#include "host/run/worker.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CLAIMS = 4 };

typedef struct {
  ktm_parcel parcel;
  ktm_status status;
  ktm_error error;
} slot;

typedef struct {
  ktm_crew *crew;
  ktm_worker *worker;
  ktm_packer packer;
  ktm_event_range claims[MAX_CLAIMS]; /* batches that the worker owes, oldest first */
  int claim_count;
  ktm_batch batch;
  ktm_event_range unpacked; /* what is left of that batch */
  pthread_t thread;
  bool has_thread;
  /* A queue of parcels. The crew's lock guards the counters. */
  slot *slots;
  size_t slot_count, made, collected;
  pthread_cond_t room;
} member;

struct ktm_crew {
  ktm_task task;
  uint64_t batch_events;
  ktm_event_range batches;
  int rank, rank_count, member_count;
  pthread_mutex_t lock;
  pthread_cond_t parcel_made;
  uint64_t unclaimed; /* the first batch that no member has */
  bool stopping;
  member *lender; /* whose oldest parcel the caller holds */
  member members[];
};

static uint64_t turn_of(const ktm_crew *crew, uint64_t batch) {
  return (batch - crew->batches.first) / crew->task.turn;
}

static uint64_t start_of_turn(const ktm_crew *crew, uint64_t turn) {
  return crew->batches.first + turn * crew->task.turn;
}

static bool claim_batches(ktm_crew *crew, size_t most, ktm_event_range *claim) {
  pthread_mutex_lock(&crew->lock);
  uint64_t first = crew->unclaimed, turn = turn_of(crew, first);
  uint64_t turn_end = start_of_turn(crew, turn + 1), end = ktm_min_u64(first + most, turn_end);
  crew->unclaimed = end < turn_end ? end : start_of_turn(crew, turn + (uint64_t)crew->rank_count);
  pthread_mutex_unlock(&crew->lock);
  *claim = (ktm_event_range){first, ktm_min_u64(end, crew->batches.end)};
  return claim->first < claim->end;
}

static ktm_status keep_worker_busy(member *self, ktm_error *error) {
  ktm_event_range claim;
  while (self->claim_count < ktm_worker_depth(self->worker) && self->claim_count < MAX_CLAIMS &&
         claim_batches(self->crew, ktm_worker_span(self->worker), &claim)) {
    self->claims[self->claim_count++] = claim;
    KTM_TRY(ktm_worker_request(self->worker, claim.first, claim.end - claim.first, error));
  }
  return KTM_OK;
}

/* Sets `unpacked` even on failure, to say where the failure belongs. It stays empty at the end. */
static ktm_status fetch_batch(member *self, ktm_error *error) {
  const ktm_crew *crew = self->crew;
  ktm_status requested = keep_worker_busy(self, error);
  if (self->claim_count == 0) return KTM_OK;
  uint64_t first = self->claims[0].first++ * crew->batch_events;
  if (self->claims[0].first == self->claims[0].end)
    memmove(self->claims, self->claims + 1, (size_t)--self->claim_count * sizeof *self->claims);
  self->unpacked.first = first > crew->task.events.first ? first : crew->task.events.first;
  self->unpacked.end = ktm_min_u64(first + crew->batch_events, crew->task.events.end);
  KTM_TRY(requested);
  return ktm_worker_next(self->worker, &self->batch, error);
}

/* The parcel is empty once there is no more to do. */
static ktm_status make_parcel(member *self, ktm_parcel *parcel, ktm_error *error) {
  ktm_status status = self->unpacked.first < self->unpacked.end ? KTM_OK : fetch_batch(self, error);
  parcel->events = ktm_within_file(self->crew->task.split, self->unpacked);
  if (status != KTM_OK || parcel->events.first == parcel->events.end) return status;
  self->unpacked.first = parcel->events.end;
  uint64_t offset = parcel->events.first % self->crew->batch_events;
  KTM_TRY(ktm_pack(&self->packer, self->batch.events + offset, parcel, error));
  /* A batch's candidates count once, wherever shards and files divide it. */
  if (offset == 0) ktm_tally_add(&parcel->tally, self->batch.candidates);
  return KTM_OK;
}

static slot *wait_for_room(member *self) {
  ktm_crew *crew = self->crew;
  pthread_mutex_lock(&crew->lock);
  while (!crew->stopping && self->made - self->collected == self->slot_count)
    pthread_cond_wait(&self->room, &crew->lock);
  slot *next = crew->stopping ? NULL : &self->slots[self->made % self->slot_count];
  pthread_mutex_unlock(&crew->lock);
  return next;
}

static void *work(void *argument) {
  member *self = argument;
  for (slot *next; (next = wait_for_room(self));) {
    ktm_status status = next->status = make_parcel(self, &next->parcel, &next->error);
    if (next->parcel.events.first == next->parcel.events.end) break;
    pthread_mutex_lock(&self->crew->lock);
    self->made++;
    pthread_mutex_unlock(&self->crew->lock);
    pthread_cond_signal(&self->crew->parcel_made);
    if (status != KTM_OK) break;
  }
  return NULL;
}

static ktm_status equip(member *self, int index, ktm_error *error) {
  const ktm_task *task = &self->crew->task;
  int earlier_workers = task->ranks ? task->ranks->local_rank * task->threads : 0;
  KTM_TRY(ktm_worker_alloc(task->generator, earlier_workers + index, &self->worker, error));
  self->packer = (ktm_packer){.sinks = task->sinks, .sink_count = task->sink_count};
  /* Room to finish a request while the last parcel of the one before waits for its turn. */
  size_t slot_count = ktm_worker_span(self->worker) + 1;
  if (!(self->slots = calloc(slot_count, sizeof *self->slots))) return ktm_out_of_memory(error);
  self->slot_count = slot_count;
  return KTM_OK;
}

static ktm_status set_to_work(ktm_crew *crew, ktm_error *error) {
  for (int i = 0; i < crew->member_count; i++)
    KTM_TRY(equip(&crew->members[i], i, error));
  if (crew->task.turn == 0) {
    /* A short run has short turns, or the first threads would claim it all. */
    const ktm_worker *worker = crew->members[0].worker;
    uint64_t claims = (uint64_t)crew->member_count * (uint64_t)crew->rank_count *
                      (uint64_t)ktm_worker_depth(worker);
    uint64_t fair_share = ktm_divide_up(crew->batches.end - crew->batches.first, claims);
    crew->task.turn = ktm_min_u64(ktm_worker_span(worker), fair_share);
  }
  crew->unclaimed = start_of_turn(crew, (uint64_t)crew->rank);
  /* One thread means one: the caller does the work as it collects. */
  if (crew->member_count == 1 && crew->rank_count == 1) return KTM_OK;
  for (int i = 0; i < crew->member_count; i++) {
    member *m = &crew->members[i];
    m->has_thread = pthread_create(&m->thread, NULL, work, m) == 0;
    if (!m->has_thread)
      return ktm_fail(error, KTM_FAILED, "cannot start thread %d of %d: try fewer threads", i + 1,
                      crew->member_count);
  }
  return KTM_OK;
}

ktm_status ktm_crew_start(const ktm_task *task, ktm_crew **started, ktm_error *error) {
  uint64_t batch_events = ktm_generator_batch_events(task->generator);
  ktm_event_range batches = {task->events.first / batch_events,
                             ktm_divide_up(task->events.end, batch_events)};
  size_t members = ktm_min_u64((uint64_t)task->threads, batches.end - batches.first);
  ktm_crew *crew = calloc(1, sizeof *crew + members * sizeof *crew->members);
  if (!crew) return ktm_out_of_memory(error);
  crew->task = *task;
  crew->batch_events = batch_events;
  crew->batches = batches;
  crew->rank = task->ranks ? task->ranks->rank : 0;
  crew->rank_count = task->ranks ? task->ranks->size : 1;
  crew->member_count = (int)members;
  pthread_mutex_init(&crew->lock, NULL);
  pthread_cond_init(&crew->parcel_made, NULL);
  for (size_t i = 0; i < members; i++) {
    crew->members[i].crew = crew;
    pthread_cond_init(&crew->members[i].room, NULL);
  }
  ktm_status status = set_to_work(crew, error);
  if (status != KTM_OK) ktm_crew_free(crew);
  *started = status == KTM_OK ? crew : NULL;
  return status;
}

static void dismiss(member *self) {
  pthread_cond_signal(&self->room);
  if (self->has_thread) pthread_join(self->thread, NULL);
  pthread_cond_destroy(&self->room);
  for (size_t i = 0; i < self->slot_count; i++)
    ktm_parcel_free(&self->slots[i].parcel);
  free(self->slots);
  ktm_packer_free(&self->packer);
  if (self->worker) ktm_worker_free(self->worker);
}

void ktm_crew_free(ktm_crew *crew) {
  if (!crew) return;
  pthread_mutex_lock(&crew->lock);
  crew->stopping = true;
  pthread_mutex_unlock(&crew->lock);
  for (int i = 0; i < crew->member_count; i++)
    dismiss(&crew->members[i]);
  pthread_cond_destroy(&crew->parcel_made);
  pthread_mutex_destroy(&crew->lock);
  free(crew);
}

uint64_t ktm_crew_turn(const ktm_crew *crew) {
  return crew->task.turn;
}

int ktm_crew_rank_of(const ktm_crew *crew, uint64_t event) {
  return (int)(turn_of(crew, event / crew->batch_events) % (uint64_t)crew->rank_count);
}

static slot *oldest_slot(const member *self) {
  return &self->slots[self->collected % self->slot_count];
}

static member *holder_of(ktm_crew *crew, uint64_t event) {
  for (member *m = crew->members; m < crew->members + crew->member_count; m++)
    if (m->collected < m->made && oldest_slot(m)->parcel.events.first == event) return m;
  return NULL;
}

ktm_status ktm_crew_collect(ktm_crew *crew, uint64_t event, const ktm_parcel **parcel,
                            ktm_error *error) {
  if (!crew->members[0].has_thread) {
    *parcel = &crew->members[0].slots[0].parcel;
    return make_parcel(&crew->members[0], &crew->members[0].slots[0].parcel, error);
  }
  pthread_mutex_lock(&crew->lock);
  if (crew->lender) {
    crew->lender->collected++;
    pthread_cond_signal(&crew->lender->room);
  }
  while (!(crew->lender = holder_of(crew, event)))
    pthread_cond_wait(&crew->parcel_made, &crew->lock);
  const slot *found = oldest_slot(crew->lender);
  pthread_mutex_unlock(&crew->lock);
  *parcel = &found->parcel;
  if (found->status != KTM_OK && error) *error = found->error;
  return found->status;
}
