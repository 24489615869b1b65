/* The default number of threads, on mock machines with mock trees of /proc and /sys. */
#include "host/base/cores.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <unistd.h>

TestSuite(cores, .init = enter_temporary_folder, .fini = leave_temporary_folder);

static struct { size_t online, bound; } machine = {128, 128};

// NOLINTBEGIN(bugprone-reserved-identifier)
long __real_sysconf(int name);

long __wrap_sysconf(int name) {
  return name == _SC_NPROCESSORS_ONLN ? (long)machine.online : __real_sysconf(name);
}

/* The process is bound to the last cores. */
int __wrap_sched_getaffinity(pid_t process, size_t bytes, cpu_set_t *mask) {
  (void)process;
  errno = EINVAL;
  if (bytes * CHAR_BIT < machine.online) return -1;
  CPU_ZERO_S(bytes, mask);
  for (size_t cpu = machine.online - machine.bound; cpu < machine.online; cpu++)
    CPU_SET_S(cpu, bytes, mask);
  return 0;
}
// NOLINTEND(bugprone-reserved-identifier)

static void put(const char *path, const char *text) {
  run_shell_ok("mkdir -p \"$(dirname '%s')\"", path);
  write_text_file(path, text);
}

static void join_groups(const char *groups, const char *mounts) {
  char text[1000];
  snprintf(text, sizeof text, "22 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw\n%s", mounts);
  put("proc/self/mountinfo", text);
  put("proc/self/cgroup", groups);
}

#define EXPECT_THREADS(ranks, expected)                                                            \
  do {                                                                                             \
    const int got = ktm_usable_cores_under(".", ranks);                                            \
    cr_expect_eq(got, expected, "%d threads, not %d", got, expected);                              \
  } while (0)

#define GROUPS "sys/fs/cgroup"
#define V2_AT(top) "30 22 0:26 " top " /" GROUPS " rw shared:4 master:1 - cgroup2 cgroup2 rw\n"
#define V1_AT(top, names)                                                                          \
  "31 22 0:27 " top " /" GROUPS "/" names " rw - cgroup cgroup rw," names "\n"

Test(cores, without_groups_are_those_that_the_process_is_bound_to) {
  EXPECT_THREADS(1, 128);
  machine.bound = 6;
  EXPECT_THREADS(1, 6);
}

Test(cores, may_be_over_1024) {
  machine.online = machine.bound = 3000;
  EXPECT_THREADS(1, 3000);
  machine.bound = 12;
  EXPECT_THREADS(1, 12);
}

Test(cores, follow_a_quota_of_version_2_rounded_up) {
  static const struct {
    const char *text;
    int threads;
  } quotas[] = {{"400000 100000\n", 4}, {"200000 50000\n", 4},      {"150000 100000\n", 2},
                {"1000 100000\n", 1},   {"50000000 100000\n", 128}, {"max 100000\n", 128},
                {"400000\n", 128},      {"400000 0\n", 128},        {"", 128}};
  join_groups("0::/job\n", V2_AT("/"));
  for (size_t i = 0; i < sizeof quotas / sizeof *quotas; i++) {
    put(GROUPS "/job/cpu.max", quotas[i].text);
    EXPECT_THREADS(1, quotas[i].threads);
  }
}

Test(cores, take_the_least_limit_on_the_way_up) {
  join_groups("0::/batch/job:7/step/task\n", V2_AT("/"));
  put(GROUPS "/batch/cpu.max", "3200000 100000\n");
  put(GROUPS "/batch/job:7/cpu.max", "800000 100000\n");
  put(GROUPS "/batch/job:7/step/cpu.max", "1600000 100000\n");
  put(GROUPS "/batch/job:8/cpu.max", "100000 100000\n");
  put("sys/fs/cpu.max", "100000 100000\n");
  EXPECT_THREADS(1, 8);
  machine.bound = 3;
  EXPECT_THREADS(1, 3);
}

Test(cores, follow_a_quota_of_version_1_beside_other_hierarchies) {
  join_groups("5:cpuset:/other\n4:cpu,cpuacct:/batch/job\n1:name=systemd:/other\n0::/other\n",
              V1_AT("/", "cpuset") V1_AT("/", "cpu,cpuacct") V2_AT("/"));
  put(GROUPS "/cpu,cpuacct/other/cpu.cfs_quota_us", "100000\n");
  put(GROUPS "/cpu,cpuacct/other/cpu.cfs_period_us", "100000\n");
  put(GROUPS "/cpu,cpuacct/batch/job/cpu.cfs_quota_us", "-1\n");
  put(GROUPS "/cpu,cpuacct/batch/job/cpu.cfs_period_us", "100000\n");
  EXPECT_THREADS(1, 128);
  put(GROUPS "/cpu,cpuacct/batch/cpu.cfs_quota_us", "125000\n");
  put(GROUPS "/cpu,cpuacct/batch/cpu.cfs_period_us", "50000\n");
  EXPECT_THREADS(1, 3);
}

Test(cores, are_found_below_the_mount_root_of_a_container) {
  put(GROUPS "/cpu/cpu.cfs_quota_us", "600000\n");
  put(GROUPS "/cpu/cpu.cfs_period_us", "100000\n");
  put(GROUPS "/cpu/inner/cpu.cfs_quota_us", "200000\n");
  put(GROUPS "/cpu/inner/cpu.cfs_period_us", "100000\n");
  join_groups("1:cpu:/docker/ab\n", V1_AT("/docker/ab", "cpu"));
  EXPECT_THREADS(1, 6);
  put("proc/self/cgroup", "1:cpu:/docker/ab/inner\n");
  EXPECT_THREADS(1, 2);
  put("proc/self/cgroup", "1:cpu:/docker/abc\n");
  EXPECT_THREADS(1, 128);
}

Test(cores, are_found_in_a_namespace_but_not_outside_it) {
  put(GROUPS "/cpu.max", "500000 100000\n");
  join_groups("0::/\n", V2_AT("/"));
  EXPECT_THREADS(1, 5);
  put("proc/self/cgroup", "0::/../other\n");
  EXPECT_THREADS(1, 128);
}

Test(cores, are_found_in_paths_with_escapes) {
  join_groups("0::/a\\x2db.slice/my job\n",
              "30 22 0:26 /a\\134x2db.slice /the\\040groups rw - cgroup2 none rw");
  put("the groups/my job/cpu.max", "700000 100000\n");
  EXPECT_THREADS(1, 7);
}

Test(cores, do_not_suffer_from_damaged_lines) {
  join_groups("\n0\n0:\n0::/\n", "\n - cgroup2\n1 2 - cgroup2 none rw\n" V2_AT("/"));
  put(GROUPS "/cpu.max", "500000 100000\n");
  EXPECT_THREADS(1, 5);
}

Test(cores, are_shared_by_the_ranks_of_a_machine) {
  EXPECT_THREADS(4, 32);
  EXPECT_THREADS(200, 1);
  machine.bound = 64; /* two ranks on each socket */
  EXPECT_THREADS(4, 32);
  machine.bound = 8; /* each on cores of its own */
  EXPECT_THREADS(4, 8);
}

Test(cores, of_a_quota_are_shared_by_ranks_bound_or_not) {
  join_groups("0::/job\n", V2_AT("/"));
  put(GROUPS "/job/cpu.max", "1300000 100000\n");
  EXPECT_THREADS(4, 3);
  EXPECT_THREADS(20, 1);
  machine.bound = 32;
  EXPECT_THREADS(4, 3);
}

Test(cores, of_a_cpu_set_are_shared_by_ranks) {
  machine.bound = 16;
  join_groups("0::/job/task\n", V2_AT("/"));
  put(GROUPS "/job/cpuset.cpus.effective", "0-7,9,64-70\n");
  put(GROUPS "/job/task/cpuset.cpus.effective", "\n");
  EXPECT_THREADS(1, 16);
  EXPECT_THREADS(4, 4);
  join_groups("3:cpuset:/job\n", V1_AT("/", "cpuset"));
  put(GROUPS "/cpuset/job/cpuset.effective_cpus", "112-127\n");
  EXPECT_THREADS(8, 2);
}
