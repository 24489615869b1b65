#include "host/backend/cuda/waiting_line.h"

#include "host/base/clock.h"

void ktm_line_init(ktm_waiting_line *line, int most_taken) {
  *line = (ktm_waiting_line){.most_taken = most_taken};
  pthread_mutex_init(&line->lock, NULL);
  pthread_cond_init(&line->joined, NULL);
  pthread_cond_init(&line->finished, NULL);
}

void ktm_line_close(ktm_waiting_line *line) {
  pthread_mutex_lock(&line->lock);
  line->is_closed = true;
  pthread_cond_broadcast(&line->joined);
  pthread_mutex_unlock(&line->lock);
}

void ktm_line_destroy(ktm_waiting_line *line) {
  pthread_cond_destroy(&line->finished);
  pthread_cond_destroy(&line->joined);
  pthread_mutex_destroy(&line->lock);
}

static ktm_submission **link_to(ktm_waiting_line *line, const ktm_submission *submission) {
  ktm_submission **link = &line->first;
  while (*link != submission)
    link = &(*link)->next;
  return link;
}

void ktm_line_join(ktm_waiting_line *line, ktm_submission *submission) {
  pthread_mutex_lock(&line->lock);
  submission->state = KTM_WAITING;
  submission->next = NULL;
  atomic_store(&submission->withdrawn, false);
  *link_to(line, NULL) = submission;
  pthread_cond_signal(&line->joined);
  pthread_mutex_unlock(&line->lock);
}

bool ktm_line_await(ktm_waiting_line *line, const ktm_submission *submission, double seconds) {
  const struct timespec deadline = ktm_deadline_in(seconds);
  pthread_mutex_lock(&line->lock);
  while (submission->state != KTM_IDLE)
    if (pthread_cond_timedwait(&line->finished, &line->lock, &deadline)) break;
  const bool is_idle = submission->state == KTM_IDLE;
  pthread_mutex_unlock(&line->lock);
  return is_idle;
}

void ktm_line_withdraw(ktm_waiting_line *line, ktm_submission *submission) {
  pthread_mutex_lock(&line->lock);
  atomic_store(&submission->withdrawn, true);
  if (submission->state == KTM_WAITING) {
    *link_to(line, submission) = submission->next;
    submission->state = KTM_IDLE;
  }
  while (submission->state != KTM_IDLE)
    pthread_cond_wait(&line->finished, &line->lock);
  pthread_mutex_unlock(&line->lock);
}

ktm_submission *ktm_line_take(ktm_waiting_line *line) {
  pthread_mutex_lock(&line->lock);
  while (!line->first && !line->is_closed)
    pthread_cond_wait(&line->joined, &line->lock);
  ktm_submission *taken = line->first, **end = &taken;
  for (int count = 0; *end && count < line->most_taken; count++, end = &(*end)->next)
    (*end)->state = KTM_RUNNING;
  line->first = *end;
  *end = NULL;
  pthread_mutex_unlock(&line->lock);
  return taken;
}

void ktm_line_finish(ktm_waiting_line *line, ktm_submission *submission) {
  pthread_mutex_lock(&line->lock);
  submission->state = KTM_IDLE;
  pthread_cond_broadcast(&line->finished);
  pthread_mutex_unlock(&line->lock);
}
