#include "host/base/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A line of mountinfo: the group `top` appears as the folder `point`. */
typedef struct {
  char *top, *point, *type, *options;
} mount;

static FILE *open_in(const char *folder, const char *name) {
  char path[PATH_MAX];
  const bool fits = snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path;
  return fits ? fopen(path, "re") : NULL;
}

/* For free(). NULL if it cannot be read. */
static char *first_line(const char *folder, const char *name) {
  FILE *file = open_in(folder, name);
  if (!file) return NULL;
  char *line = NULL;
  size_t room = 0;
  const bool got = getline(&line, &room, file) > 0;
  fclose(file);
  if (got) return line;
  free(line);
  return NULL;
}

/* Number `index` (from 0) in a file. 0 if a word stands there, or nothing. */
static double number_in(const char *folder, const char *name, int index) {
  char *line = first_line(folder, name), *next = line;
  long long number = 0;
  for (int i = 0; line && i <= index; i++)
    number = strtoll(next, &next, 10);
  free(line);
  return (double)number;
}

/* Without a limit, the time is "max" or -1. */
static double quota(double time, double period) {
  return time > 0 && period > 0 ? time / period : INFINITY;
}

/* Of a list such as 0-3,8,10-11. */
static double set_size(const char *folder, const char *name) {
  char *line = first_line(folder, name), *rest = line;
  double count = 0;
  for (char *range; (range = strsep(&rest, ",")) && *range >= '0' && *range <= '9';) {
    const double first = (double)strtol(range, &range, 10);
    count += *range == '-' ? (double)strtol(range + 1, NULL, 10) - first + 1 : 1;
  }
  free(line);
  return count > 0 ? count : INFINITY;
}

static double limit_of(const char *folder, bool version_2) {
  if (version_2)
    return fmin(quota(number_in(folder, "cpu.max", 0), number_in(folder, "cpu.max", 1)),
                set_size(folder, "cpuset.cpus.effective"));
  return fmin(
      quota(number_in(folder, "cpu.cfs_quota_us", 0), number_in(folder, "cpu.cfs_period_us", 0)),
      set_size(folder, "cpuset.effective_cpus"));
}

static bool is_listed(const char *item, const char *list) {
  const size_t length = strlen(item);
  for (const char *at = list; (at = strstr(at, item)); at += length)
    if ((at == list || at[-1] == ',') && (at[length] == ',' || !at[length])) return true;
  return false;
}

/* The kernel writes a space in a path as \040. */
static char *unescaped(char *path) {
  char *out = path;
  for (const char *in = path; *in; out++)
    if (*in == '\\' && strspn(in + 1, "01234567") >= 3) {
      *out = (char)((in[1] - '0') * 64 + (in[2] - '0') * 8 + (in[3] - '0'));
      in += 4;
    } else {
      *out = *in++;
    }
  *out = '\0';
  return path;
}

/* ID PARENT DEVICE TOP POINT OPTIONS [TAG...] - TYPE SOURCE OPTIONS */
static bool parse_mount(char *line, mount *result) {
  char *tail = strstr(line, " - "), *before[5], *after[3];
  if (!tail) return false;
  *tail = '\0';
  tail += 3;
  for (int i = 0; i < 5; i++)
    before[i] = strsep(&line, " ");
  for (int i = 0; i < 3; i++)
    after[i] = strsep(&tail, " \n");
  if (!before[4] || !after[2]) return false;
  *result = (mount){unescaped(before[3]), unescaped(before[4]), after[0], after[2]};
  return true;
}

/* What is left of `group` below `top`. NULL if it lies elsewhere, as does a group outside the
 * process's namespace. */
static const char *below(const char *top, const char *group) {
  const size_t length = strcmp(top, "/") == 0 ? 0 : strlen(top);
  if (strncmp(group, top, length) != 0) return NULL;
  const char *rest = group + length;
  const bool outside = strcmp(rest, "/..") == 0 || strncmp(rest, "/../", 4) == 0;
  return !outside && (*rest == '/' || !*rest) ? rest : NULL;
}

static double least_on_the_way_up(const char *root, const mount *at, const char *group,
                                  bool version_2) {
  const char *rest = below(at->top, group);
  char folder[PATH_MAX];
  if (!rest || snprintf(folder, sizeof folder, "%s%s%s", root, at->point, rest) >= PATH_MAX)
    return INFINITY;
  double least = limit_of(folder, version_2);
  for (char *slash, *start = folder + strlen(folder) - strlen(rest);
       (slash = strrchr(start, '/'));) {
    *slash = '\0';
    least = fmin(least, limit_of(folder, version_2));
  }
  return least;
}

/* A group of version 2 names no controllers. */
static bool holds_limits_of(const mount *at, const char *controllers) {
  if (!*controllers) return strcmp(at->type, "cgroup2") == 0;
  if (strcmp(at->type, "cgroup") != 0) return false;
  return (is_listed("cpu", controllers) && is_listed("cpu", at->options)) ||
         (is_listed("cpuset", controllers) && is_listed("cpuset", at->options));
}

static double limit_in_mount(const char *root, const mount *at) {
  FILE *groups = open_in(root, "proc/self/cgroup");
  if (!groups) return INFINITY;
  double least = INFINITY;
  char *line = NULL;
  /* ID:CONTROLLERS:GROUP */
  for (size_t room = 0; getline(&line, &room, groups) > 0;) {
    char *rest = line;
    strsep(&rest, ":");
    const char *controllers = strsep(&rest, ":"), *group = strsep(&rest, "\n");
    if (group && holds_limits_of(at, controllers))
      least = fmin(least, least_on_the_way_up(root, at, group, !*controllers));
  }
  free(line);
  fclose(groups);
  return least;
}

double ktm_cgroup_cores(const char *root) {
  FILE *mounts = open_in(root, "proc/self/mountinfo");
  if (!mounts) return INFINITY;
  double least = INFINITY;
  char *line = NULL;
  for (size_t room = 0; getline(&line, &room, mounts) > 0;) {
    mount at;
    if (strstr(line, " - cgroup") && parse_mount(line, &at))
      least = fmin(least, limit_in_mount(root, &at));
  }
  free(line);
  fclose(mounts);
  return least;
}
