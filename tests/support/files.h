/* Files for a test. Each test is a process of its own, so it may change its working folder:
 *
 *     TestSuite(name, .init = enter_temporary_folder, .fini = leave_temporary_folder); */
#ifndef KTM_TESTS_SUPPORT_FILES_H
#define KTM_TESTS_SUPPORT_FILES_H

#include <stdbool.h>
#include <stddef.h>

/* Makes an empty folder the working one. */
void enter_temporary_folder(void);
/* Removes it, and all that is in it. */
void leave_temporary_folder(void);

void write_file(const char *path, const void *data, size_t bytes);
void write_text_file(const char *path, const char *text);
/* The contents and a NUL, for free(). `bytes` may be NULL. */
char *read_file(const char *path, size_t *bytes);
bool file_exists(const char *path);
bool same_files(const char *a, const char *b);

#endif
