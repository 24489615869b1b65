#include "host/process/process.h"

extern const ktm_process ktm_process_ee;

/* The first is the default. */
static const ktm_process *const processes[] = {&ktm_process_ee, NULL};

const ktm_process *ktm_process_at(int index) {
  KTM_ASSERT(index >= 0 && (size_t)index < sizeof processes / sizeof(void *));
  return processes[index];
}

const ktm_process *ktm_process_of(const ktm_process_settings *settings) {
  return settings->chosen ? settings->chosen : processes[0];
}
