/* Follows the colour lines of an event, and finds its singlets. */
#ifndef KTM_HOST_HADRONS_STRINGS_COLOUR_LINES_H
#define KTM_HOST_HADRONS_STRINGS_COLOUR_LINES_H

#include "host/hadrons/hadronizer.h"
#include "host/hadrons/strings/singlet.h"

/* The arrays have room for all particles of the state, and for a singlet of every two. */
typedef struct {
  int count;
  ktm_singlet *singlets;
  ktm_momentum *partons;
  int32_t *singlet_of; /* by particle; -1 without colour */
} ktm_singlets;

/* Gives `room` arrays in the three buffers, for so many particles. False if memory is out. */
bool ktm_reserve_singlets(size_t particles, ktm_buffer *singlets, ktm_buffer *partons,
                          ktm_buffer *singlet_of, ktm_singlets *room);

/* Of each singlet it sets the partons, the ends and the total. */
ktm_status ktm_trace_colours(const ktm_parton_state *state, ktm_singlets *found, ktm_error *error);

#endif
