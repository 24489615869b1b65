#include "host/process/process.h"

extern const ktm_process ktm_process_ee;

/* The first is the default. */
static const ktm_process *const processes[] = {&ktm_process_ee};
enum { PROCESSES = sizeof processes / sizeof(const ktm_process *) };

const ktm_process *ktm_process_at(int index) {
  return index >= 0 && index < PROCESSES ? processes[index] : NULL;
}

const ktm_process *ktm_process_of(const ktm_process_settings *settings) {
  return settings->chosen ? settings->chosen : processes[0];
}
