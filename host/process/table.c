#include "host/process/process.h"

extern const ktm_process ktm_process_ee;

static const ktm_process *const processes[] = {&ktm_process_ee};

const ktm_process *ktm_process_of(const ktm_process_settings *settings) {
  (void)settings;
  return processes[0];
}
