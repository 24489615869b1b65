#include "tests/support/files.h"

#include <criterion/criterion.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char folder[PATH_MAX];

void enter_temporary_folder(void) {
  const char *parent = getenv("TMPDIR");
  snprintf(folder, sizeof folder, "%s/ktmerge-test-XXXXXX", parent ? parent : "/tmp");
  cr_assert(mkdtemp(folder) && chdir(folder) == 0, "cannot make %s", folder);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
  (void)status, (void)kind, (void)walk;
  return remove(path);
}

void leave_temporary_folder(void) {
  if (*folder && chdir("/") == 0) nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
  *folder = 0;
}

void write_file(const char *path, const void *data, size_t bytes) {
  FILE *file = fopen(path, "wb");
  cr_assert_not_null(file, "cannot create %s", path);
  size_t written = fwrite(data, 1, bytes, file);
  cr_assert(fclose(file) == 0 && written == bytes, "cannot write %s", path);
}

void write_text_file(const char *path, const char *text) {
  write_file(path, text, strlen(text));
}

char *read_file(const char *path, size_t *bytes) {
  struct stat status = {0};
  FILE *file = fopen(path, "rb");
  cr_assert(file && fstat(fileno(file), &status) == 0, "cannot open %s", path);
  char *text = calloc((size_t)status.st_size + 1, 1);
  cr_assert_not_null(text);
  size_t count = fread(text, 1, (size_t)status.st_size, file);
  fclose(file);
  if (bytes) *bytes = count;
  return text;
}

bool file_exists(const char *path) {
  return access(path, F_OK) == 0;
}

bool same_files(const char *a, const char *b) {
  size_t a_bytes, b_bytes;
  char *a_data = read_file(a, &a_bytes), *b_data = read_file(b, &b_bytes);
  bool same = a_bytes == b_bytes && memcmp(a_data, b_data, a_bytes) == 0;
  free(a_data);
  free(b_data);
  return same;
}
