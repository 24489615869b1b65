/* What the host derives for one number of partons and of quark pairs: docs/amplitudes.md.
 *
 * A plan numbers the partons in its own way: quark i is parton 2i, its antiquark is 2i + 1, and
 * the gluons follow. Bit k of a helicity word belongs to parton k. */
#ifndef KTM_KERNELS_PROCESS_AMPLITUDE_PLAN_H
#define KTM_KERNELS_PROCESS_AMPLITUDE_PLAN_H

#include "ktmerge/event.h"

/* The tape is a list of runs: an opcode, a count, and that many operations. An operation is its
 * destination and then its operands, each the byte offset of a complex cell in one-lane scratch. */
typedef enum {
  KTM_TAPE_END,
  KTM_TAPE_NEGATE,
  KTM_TAPE_CONJUGATE,
  KTM_TAPE_NEGATE_CONJUGATE,
  KTM_TAPE_INVERT,  /* of a real number */
  KTM_TAPE_PRODUCTS /* a sum of complex x complex terms, then of real x complex ones */
} ktm_opcode;

enum { KTM_SUM_TERMS = 31 /* at most */ };

#define KTM_PRODUCTS_OPCODE(complex_terms, real_terms)                                             \
  (KTM_TAPE_PRODUCTS + (complex_terms) + (KTM_SUM_TERMS + 1) * (real_terms))
#define KTM_COMPLEX_TERMS(opcode) (((opcode)-KTM_TAPE_PRODUCTS) % (KTM_SUM_TERMS + 1))
#define KTM_REAL_TERMS(opcode) (((opcode)-KTM_TAPE_PRODUCTS) / (KTM_SUM_TERMS + 1))

/* A team's tape is a list of waves, and ends with an empty one. No operation of a wave touches a
 * cell that another one writes. A wave is a count, count + 1 headings, and the operations. A
 * heading is an opcode, below the place of its operation in the wave; the last has that of the next
 * wave. */
enum { KTM_OPCODE_BITS = 11, KTM_OPCODE_MASK = (1 << KTM_OPCODE_BITS) - 1 };

enum { KTM_WARP = 32, KTM_LARGEST_TEAM = 512, KTM_TEAM_SUMS = 5 /* that end an amplitude */ };

enum { KTM_CELL_BYTES = 2 * sizeof(double), KTM_STATE_CELLS_PER_PARTON = 3 };

/* The tape's input is the first cells: constants, a block for each parton, and 2 p_i.p_j. */
enum { KTM_CELL_ONE, KTM_CELL_HALF, KTM_CELL_SINGLET /* -1 / Nc */, KTM_CONSTANT_CELLS };
enum {
  KTM_CELL_PLUS,         /* p+ */
  KTM_CELL_MINUS,        /* p- */
  KTM_CELL_TRANSVERSE,   /* px + i py */
  KTM_CELL_SLOPE,        /* (px + i py) / p+ */
  KTM_CELL_INVERSE_PLUS, /* 1 / p+ */
  KTM_CELL_MASS,
  KTM_CELLS_PER_PARTON
};
#define KTM_PARTON_CELL(parton, what)                                                              \
  (KTM_CONSTANT_CELLS + KTM_CELLS_PER_PARTON * (parton) + (what))
/* For j < i. */
#define KTM_INVARIANT_CELL(partons, i, j) (KTM_PARTON_CELL(partons, 0) + (i) * ((i)-1) / 2 + (j))

/* One way to join quarks to antiquarks. The tape knows only the first; for the others it runs
 * again on exchanged antiquarks. */
typedef struct {
  uint8_t position[KTM_MAX_PARTONS]; /* of each parton on the tape */
  int32_t sign;                      /* from Fermi statistics */
  int32_t rows;                      /* its helicities all lie in the rows before this one */
} ktm_pairing;

typedef struct {
  int32_t leading; /* with the tape's quark lines it closes into one chain: leading in Nc */
  int32_t pattern; /* sort_partons' result for the states that have this flow, or -1 */
} ktm_flow_role;

/* One flat allocation. The arrays are at the given byte offsets from its start. */
typedef struct {
  size_t bytes;
  size_t scratch_reals; /* ktm_reals of scratch that one group of lanes needs */
  double operations;    /* additions, multiplications and divisions a point, without exchanges */
  int32_t partons, pairs, massive;
  int32_t flows;      /* colour flows */
  int32_t blocks;     /* of the colour matrix: colour_sum.h */
  int32_t block_size; /* flows / blocks */
  int32_t helicities; /* on the tape: parity gives those where parton 0 has the other one */
  int32_t pairings;
  int32_t plain_flow;                        /* with one pair, the flow of every state */
  double gauge_axis[KTM_MAX_PARTONS + 1][2]; /* partons + 1 directions around the beam */

  /* Cells. An "amplitude vector" is [flow][lepton chirality]. */
  uint32_t partial_cell;  /* the tape's output: vectors by [helicity][quark line][chirality]; the
                             last index only if massive */
  uint32_t coupling_cell; /* [quark line][chirality][mirrored][lepton chirality] */
  uint32_t state_cell;    /* [parton][KTM_STATE_CELLS_PER_PARTON] */
  uint32_t total_cell;    /* vectors by [row][mirrored]; a row is a helicity of any pairing */

  /* Only ktm_team_plan_alloc sets these. */
  uint32_t team;                  /* the threads that share an amplitude */
  uint32_t shared_cells;          /* the first so many; scratch_reals counts only the others */
  uint32_t message_cell;          /* from the leader to the others */
  uint32_t work_cell, work_cells; /* shared; the tape's, then the colour sum's */

  size_t tape;          /* uint32_t */
  size_t colour_matrix; /* double, in the order that colour_sum reads it */
  size_t flow;          /* ktm_flow_role [flow] */
  size_t helicity_word; /* uint32_t [helicity] */
  size_t pairing;       /* ktm_pairing [pairing] */
  size_t flow_map;      /* uint32_t [pairing][flow on the tape] */
  size_t row_map;       /* uint32_t [pairing][helicity] */
} ktm_amplitude_plan;

#define KTM_PLAN_ARRAY(type, plan, array) ((const type *)((const char *)(plan) + (plan)->array))

#endif
