#include "host/io/name_list.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool ktm_name_list_add(ktm_name_list *list, const char *name) {
  if (list->count == list->capacity) {
    const int capacity = 2 * list->capacity + 8;
    char **grown = (char **)reallocarray((void *)list->item, (size_t)capacity, sizeof *grown);
    if (!grown) return false;
    list->item = grown;
    list->capacity = capacity;
  }
  char *copy = strdup(name);
  if (copy) list->item[list->count++] = copy;
  return copy != NULL;
}

void ktm_name_list_remove(ktm_name_list *list, int index) {
  free(list->item[index]);
  list->count--;
  for (int i = index; i < list->count; i++)
    list->item[i] = list->item[i + 1];
}

int ktm_name_list_find(const ktm_name_list *list, const char *name) {
  for (int i = 0; i < list->count; i++)
    if (strcmp(list->item[i], name) == 0) return i;
  return -1;
}

bool ktm_name_list_make_unique(ktm_name_list *list) {
  for (int i = 1; i < list->count; i++)
    while (ktm_name_list_find(list, list->item[i]) < i) {
      char *longer;
      if (asprintf(&longer, "%s#%d", list->item[i], i) < 0) return false;
      free(list->item[i]);
      list->item[i] = longer;
    }
  return true;
}

void ktm_name_list_free(ktm_name_list *list) {
  for (int i = 0; i < list->count; i++)
    free(list->item[i]);
  free((void *)list->item);
  *list = (ktm_name_list){0};
}
