/* A growing list of names. Zero-initialise it. */
#ifndef KTM_HOST_IO_NAME_LIST_H
#define KTM_HOST_IO_NAME_LIST_H

#include <stdbool.h>

typedef struct {
  char **item;
  int count, capacity;
} ktm_name_list;

/* Adds a copy. False if memory runs out. */
bool ktm_name_list_add(ktm_name_list *list, const char *name);
/* The first index of a name, or -1. */
int ktm_name_list_find(const ktm_name_list *list, const char *name);
void ktm_name_list_remove(ktm_name_list *list, int index);
/* A name that repeats an earlier one gets "#" and its index. False if memory runs out. */
bool ktm_name_list_make_unique(ktm_name_list *list);
void ktm_name_list_free(ktm_name_list *list);

#endif
