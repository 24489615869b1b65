/* The momenta of several final states side by side, as lanes of any width load them. */
#ifndef KTM_HOST_BASE_MOMENTUM_TILE_H
#define KTM_HOST_BASE_MOMENTUM_TILE_H

#include <stdint.h>

enum { KTM_TILE_STATES = 16 };

/* One parton of each state. */
typedef struct {
  double e[KTM_TILE_STATES], px[KTM_TILE_STATES], py[KTM_TILE_STATES], pz[KTM_TILE_STATES];
} ktm_tile_row;

/* Every column holds a state; the last may be repeated to fill the tile. There are rows for the
 * largest state, and the momenta that the others lack are zero. */
typedef struct {
  uint8_t state[KTM_TILE_STATES]; /* its number among those of all tiles */
  int partons[KTM_TILE_STATES];
  ktm_tile_row *rows;
} ktm_momentum_tile;

#endif
