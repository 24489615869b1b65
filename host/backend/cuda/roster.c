#include "host/backend/cuda/roster.h"

#include "host/base/error.h"

#include <stdlib.h>

static int rank_of(const ktm_rostered_job *each) {
  const int kind = (each->job.screen_only != 0) * (KTM_MAX_PARTONS + 1) + each->partons;
  return 2 * (kind * KTM_MAX_CHANNELS + each->job.channel) + (each->job.single != 0);
}

/* Jobs of equal rank may come in any order: each is a pure function. */
static int by_rank(const void *a, const void *b) {
  return rank_of(a) - rank_of(b);
}

ktm_status ktm_roster_open(ktm_roster *roster, ktm_waiting_line *line, ktm_submission *submissions,
                           const ktm_model *model, ktm_error *error) {
  *roster = (ktm_roster){.line = line, .submissions = submissions};
  size_t most = 1;
  for (const ktm_submission *each = submissions; each; each = each->next)
    most += each->count;
  if (!(roster->jobs = calloc(most, sizeof *roster->jobs))) return ktm_out_of_memory(error);
  for (ktm_submission *owner = submissions; owner; owner = owner->next) {
    const ktm_job *jobs = (const ktm_job *)owner->jobs.data;
    for (size_t j = 0; j < owner->count; j++) {
      ((ktm_job_result *)owner->results.data)[j] = (ktm_job_result){0};
      if (jobs[j].candidates == 0) continue;
      roster->jobs[roster->count++] =
          (ktm_rostered_job){.job = jobs[j],
                             .partons = model->channel[jobs[j].channel].partons,
                             .owner = owner,
                             .index = j};
    }
  }
  qsort(roster->jobs, roster->count, sizeof *roster->jobs, by_rank);
  return KTM_OK;
}

ktm_status ktm_roster_check(ktm_roster *roster, ktm_error *error) {
  for (ktm_submission **link = &roster->submissions, *each; (each = *link);) {
    if (!atomic_load(&each->withdrawn)) {
      link = &each->next;
      continue;
    }
    *link = each->next;
    for (size_t j = 0; j < roster->count; j++)
      if (roster->jobs[j].owner == each) roster->jobs[j].owner = NULL;
    ktm_record_error(&each->outcome, KTM_STOPPED, "stopped");
    ktm_line_finish(roster->line, each);
  }
  return roster->submissions ? KTM_OK : ktm_fail(error, KTM_STOPPED, "stopped");
}

void ktm_roster_add_record(ktm_rostered_job *job, ktm_packing packing, const char *packed) {
  const size_t bytes = (size_t)packing.record_words * KTM_WORD_BYTES;
  char *record = job->owner ? ktm_buffer_reserve(&job->owner->records, bytes) : NULL;
  if (!record) return;
  if (job->records++ == 0) job->first_byte = job->owner->records.size;
  ktm_unpack(packing, packed, record);
  job->owner->records.size += bytes;
}

void ktm_roster_close(ktm_roster *roster, const ktm_error *outcome) {
  for (const ktm_rostered_job *job = roster->jobs; job < roster->jobs + roster->count; job++) {
    if (!job->owner) continue;
    const void *records = job->owner->records.data + job->first_byte;
    ((ktm_job_result *)job->owner->results.data)[job->index] =
        (ktm_job_result){job->sums, records, records};
  }
  free(roster->jobs);
  for (ktm_submission *each; (each = roster->submissions);) {
    roster->submissions = each->next;
    each->outcome = *outcome;
    if (each->records.failed) each->outcome.status = ktm_out_of_memory(&each->outcome);
    ktm_line_finish(roster->line, each);
  }
}
