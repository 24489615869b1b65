#include "launcher.h"

#include "warnings.h"

#include <stdio.h>
#include <stdlib.h>

/* The variables that a launcher sets. Some set no size. */
typedef struct {
  const char *rank, *size;
  bool offers_mpi;
  const char *terminal; /* set for an interactive shell, which only rank 0 has */
} launcher;

/* mpirun may use a scheduler to reach its machines, so the schedulers come last. */
static const launcher launchers[] = {
    {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", .offers_mpi = true},
    {"PMI_RANK", "PMI_SIZE", .offers_mpi = true}, /* MPICH, Intel MPI, Cray MPICH */
    {"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE", .offers_mpi = true}, /* MVAPICH */
    {"MPIRUN_RANK", "MPIRUN_NPROCS", .offers_mpi = true},               /* its mpirun_rsh */
    {"MPI_RANKID", "MPI_NRANKS", .offers_mpi = true},                   /* Platform MPI */
    {"MP_CHILD", "MP_PROCS", .offers_mpi = true},                       /* IBM's poe */
    {"JSM_NAMESPACE_RANK", "JSM_NAMESPACE_SIZE", .offers_mpi = true},   /* LSF's jsrun */
    {"PMI_ID", .offers_mpi = true},                                     /* PMI over a port */
    {"PMIX_RANK", .offers_mpi = true},
    {"PALS_RANKID", .offers_mpi = true}, /* Cray's mpiexec */
    {"ALPS_APP_PE", .offers_mpi = true}, /* Cray's aprun */
    /* Not SLURM_NTASKS: a batch script has that too, and is one process. */
    {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", .terminal = "SLURM_PTY_PORT"},
    {"FLUX_TASK_RANK", "FLUX_JOB_SIZE", .offers_mpi = false},
    {"PBS_VNODENUM", .offers_mpi = false}, /* Torque's pbsdsh */
    {0}};

/* A process among several. What the launcher does not tell is -1. */
typedef struct {
  const launcher *by;
  long rank, size;
} launch;

static long number_in(const char *variable) {
  const char *text = variable ? getenv(variable) : NULL;
  if (!text || *text < '0' || *text > '9') return -1;
  char *end;
  const long number = strtol(text, &end, 10);
  return *end ? -1 : number;
}

bool cli_launcher_offers_mpi(void) {
  for (const launcher *by = launchers; by->rank; by++)
    if (by->offers_mpi && number_in(by->rank) >= 0) return true;
  return false;
}

/* Without a size, rank 0 passes for a single process. It is then the only one that runs. */
static bool find_launch(launch *found) {
  for (const launcher *by = launchers; by->rank; by++) {
    *found = (launch){by, number_in(by->rank), number_in(by->size)};
    if (found->rank == 0 && by->terminal && getenv(by->terminal)) continue;
    if (found->rank > 0 || found->size > 1) return true;
  }
  return false;
}

/* No shard is the own one of two ranks. */
static bool has_own_shard(const cli_call *call, const launch *self) {
  char *slash;
  const long index = strtol(ktm_settings_text(call->resolved, "shard", 0), &slash, 10) - 1;
  const long count = strtol(slash + 1, NULL, 10);
  if (count == 1 || count < self->size) return false;
  return (self->size > 0 ? index % self->size : index) == self->rank;
}

ktm_status cli_check_own_events(const cli_call *call, const char *why, const char *remedy,
                                ktm_error *error) {
  launch self;
  if (!find_launch(&self) || has_own_shard(call, &self)) return KTM_OK;
  char count[24] = "N", shard[128];
  if (self.size > 1) snprintf(count, sizeof count, "%ld", self.size);
  snprintf(shard, sizeof shard, "--shard $((%s+1))/%s", self.by->rank, count);
  const char *sign = self.size > 1 ? self.by->size : self.by->rank;
  if (!ktm_settings_given(call->settings, "shard") && !ktm_settings_given(call->settings, "seed"))
    return cli_fail(error, KTM_BAD_INPUT,
                    "a launcher started several processes (%s=%s), but %s, so all would make the "
                    "same events: %sgive each its own output and %s. If their settings differ "
                    "already, give --seed",
                    sign, getenv(sign), why, remedy, shard);
  cli_warn("a launcher started several processes (%s=%s), but %s: any with the same settings, seed "
           "and shard make the same events. To be sure, give each %s",
           sign, getenv(sign), why, shard);
  return KTM_OK;
}
