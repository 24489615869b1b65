/* A process: what collides, and what it makes. It is one folder here and one entry in table.c. */
#ifndef KTM_HOST_PROCESS_PROCESS_H
#define KTM_HOST_PROCESS_PROCESS_H

#include "host/settings/settings.h"
#include "kernels/event/hard_event.h"
#include "ktmerge/event_file.h"

/* The most particles that to_laboratory adds. */
enum { KTM_MOST_BEAM_PARTICLES = 2 };

typedef struct ktm_process {
  /* The first moves along +z. */
  ktm_beam_pair (*beams)(const ktm_process_settings *settings);
  /* Takes `count` particles from the frame of the hard event to the laboratory, and appends what
   * else the beams leave. Returns how many it appended. */
  int (*to_laboratory)(const ktm_hard_event *hard, ktm_particle *particles, int count);
} ktm_process;

const ktm_process *ktm_process_of(const ktm_process_settings *settings);

static inline ktm_beam_pair ktm_beams_of(const ktm_process_settings *settings) {
  return ktm_process_of(settings)->beams(settings);
}

#endif
