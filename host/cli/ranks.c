#include "ranks.h"

#include "launcher.h"

static const ktm_ranks alone = {.size = 1, .local_size = 1};

#ifndef KTM_MPI

ktm_status cli_ranks_join(const cli_call *call, ktm_ranks *ranks, ktm_error *error) {
  *ranks = alone;
  return cli_check_own_events(call, "this build has no MPI", "build with cmake -DKTM_MPI=ON, or ",
                              error);
}

void cli_ranks_leave(void) {}

#else

#include <limits.h>
#include <mpi.h>
#include <time.h>

/* MPI's own wait spins, which would take a core from the workers. */
static void sleep_until_done(MPI_Request request) {
  int done = 0;
  while (MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done)
    nanosleep(&(struct timespec){.tv_nsec = 50000}, NULL);
}

static int send_bytes(void *context, int to, const void *data, size_t bytes) {
  (void)context;
  if (bytes > INT_MAX) return 1;
  MPI_Request request;
  MPI_Isend(data, (int)bytes, MPI_BYTE, to, 0, MPI_COMM_WORLD, &request);
  sleep_until_done(request);
  return MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static int receive_bytes(void *context, int from, void *data, size_t bytes) {
  (void)context;
  if (bytes > INT_MAX) return 1;
  MPI_Request request;
  MPI_Irecv(data, (int)bytes, MPI_BYTE, from, 0, MPI_COMM_WORLD, &request);
  sleep_until_done(request);
  return MPI_Wait(&request, MPI_STATUS_IGNORE);
}

/* MPI's default error handler ends the job, so the calls need no checks. */
static ktm_ranks join_world(void) {
  int provided;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
  ktm_ranks ranks = {.send = send_bytes, .receive = receive_bytes};
  MPI_Comm_rank(MPI_COMM_WORLD, &ranks.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks.size);
  MPI_Comm machine;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_rank(machine, &ranks.local_rank);
  MPI_Comm_size(machine, &ranks.local_size);
  MPI_Comm_free(&machine);
  return ranks;
}

/* Starting MPI takes longer than a small run, so it is left alone unless a launcher asks. Under
 * another MPI's launcher, each process finds a world of its own. */
ktm_status cli_ranks_join(const cli_call *call, ktm_ranks *ranks, ktm_error *error) {
  *ranks = cli_launcher_offers_mpi() ? join_world() : alone;
  if (ranks->size > 1) return KTM_OK;
  return cli_check_own_events(call, "the MPI of this build does not see the others",
                              "use that MPI's own mpirun or srun --mpi=pmix, or ", error);
}

void cli_ranks_leave(void) {
  int joined;
  MPI_Initialized(&joined);
  if (joined) MPI_Finalize();
}

#endif
