#ifndef KTM_HOST_BASE_CORES_H
#define KTM_HOST_BASE_CORES_H

/* The default number of threads for one of `local_ranks` processes on this machine: its share of
 * the machine and of its control groups' limits, but no more than the cores that it is bound to. */
int ktm_usable_cores(int local_ranks);

/* The same, with /proc and /sys in the folder `root`. */
int ktm_usable_cores_under(const char *root, int local_ranks);

#endif
