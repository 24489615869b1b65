#ifndef KTM_HOST_BASE_CORES_H
#define KTM_HOST_BASE_CORES_H

/* The default number of threads for one of `local_ranks` processes on this machine. */
int ktm_usable_cores(int local_ranks);

#endif
