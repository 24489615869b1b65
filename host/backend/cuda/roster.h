/* The jobs of the submissions that an engine has taken, in the order in which it works on them,
 * and what has come of each so far. */
#ifndef KTM_HOST_BACKEND_CUDA_ROSTER_H
#define KTM_HOST_BACKEND_CUDA_ROSTER_H

#include "host/backend/cuda/packing.h"
#include "host/backend/cuda/waiting_line.h"

typedef struct {
  ktm_job job;
  int partons;
  ktm_submission *owner; /* NULL once that has been withdrawn */
  size_t index;          /* among its jobs */
  ktm_job_sums sums;
  size_t first_byte, records; /* in its records */
} ktm_rostered_job;

typedef struct {
  ktm_waiting_line *line;
  ktm_submission *submissions; /* a list */
  /* Those with candidates, by screen_only, multiplicity, channel and precision. */
  ktm_rostered_job *jobs;
  size_t count;
} ktm_roster;

/* Close it after a failure too. */
ktm_status ktm_roster_open(ktm_roster *roster, ktm_waiting_line *line, ktm_submission *submissions,
                           const ktm_model *model, ktm_error *error);
/* Hands every submission back, with its results or with the failure. */
void ktm_roster_close(ktm_roster *roster, const ktm_error *outcome);

/* Hands back those that were withdrawn. It gives KTM_STOPPED if none is left. */
ktm_status ktm_roster_check(ktm_roster *roster, ktm_error *error);

/* A submission's records must arrive job by job. */
void ktm_roster_add_record(ktm_rostered_job *job, ktm_packing packing, const char *packed);

#endif
