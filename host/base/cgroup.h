/* What the control groups of this process allow it, by the kernel's cgroup-v2.rst, sched-bwc.rst
 * and cpusets.rst. */
#ifndef KTM_HOST_BASE_CGROUP_H
#define KTM_HOST_BASE_CGROUP_H

/* The least CPU quota or CPU set, in cores, of the process's groups and all above them. INFINITY
 * if none can be read. `root` stands before every path, and is "" except in tests. */
double ktm_cgroup_cores(const char *root);

#endif
