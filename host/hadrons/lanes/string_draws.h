/* The random numbers of a string's breaks, made in blocks on lanes. */
#ifndef KTM_HOST_HADRONS_LANES_STRING_DRAWS_H
#define KTM_HOST_HADRONS_LANES_STRING_DRAWS_H

#include "host/hadrons/strings/model.h"
#include "kernels/cpu/isa.h"

enum { BREAKS_IN_BLOCK = 16 };

typedef struct {
  uint32_t flavour, mass, z;
  float side; /* in (-1, 1): its sign chooses the end, its size smears the stop */
  float px, py;
  float height; /* in (0, 1), to accept z */
  float unused;
} break_numbers;

/* Block `index` of the singlet's stream. */
#define draw_breaks KTM_FOR_THIS_ISA(ktm_draw_breaks)
void draw_breaks(const ktm_string_settings *settings, const ktm_singlet *singlet, uint32_t index,
                 break_numbers block[BREAKS_IN_BLOCK]);

#endif
