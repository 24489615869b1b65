/* The colour-flow basis (Maltoni, Paul, Stelzer and Willenbrock, hep-ph/0209271): one string of
 * generators from each quark, through gluons, to an antiquark. Partons have a plan's numbers. */
#ifndef KTM_HOST_QCD_COLOUR_ALGEBRA_H
#define KTM_HOST_QCD_COLOUR_ALGEBRA_H

#include "host/base/buffer.h"

#include <stdint.h>

typedef struct {
  int partons, pairs;
} ktm_parton_content;

/* Four bits for each quark and gluon: the parton that follows it in its string. */
typedef uint32_t ktm_flow;

static inline bool ktm_is_gluon(ktm_parton_content content, int parton) {
  return parton >= 2 * content.pairs;
}

static inline bool ktm_is_antiquark(ktm_parton_content content, int parton) {
  return !ktm_is_gluon(content, parton) && parton % 2;
}

static inline ktm_flow ktm_flow_link(int parton, int next) {
  return (ktm_flow)next << 4 * parton;
}

static inline int ktm_flow_next(ktm_flow flow, int parton) {
  return (int)(flow >> 4 * parton & 15);
}

/* The number of blocks of kernels/process/amplitude/colour_sum.h: a power of two. */
int ktm_colour_blocks(ktm_parton_content content);

/* Appends every ktm_flow, block by block. Block b is block 0 with the gluons 2k and 2k + 1 swapped
 * for each bit k of b. */
void ktm_list_flows(ktm_parton_content content, ktm_buffer *flows);

/* The place of a flow in that list. */
uint32_t ktm_flow_index(const ktm_flow *flows, int count, ktm_flow flow);

/* Whether the strings and the quark lines form one closed chain: leading order in Nc. */
bool ktm_flow_is_chain(ktm_parton_content content, ktm_flow flow);

/* For a chain that meets the pairs and the gluons in the order of their numbers, the slots of its
 * inner antiquarks, as bits. -1 for any other flow. */
int ktm_flow_pattern(ktm_parton_content content, ktm_flow flow);

/* Appends the SU(3) colour matrix as that kernel reads it, for Tr(T^a T^b) = delta^ab. */
void ktm_write_colour_matrix(ktm_parton_content content, const ktm_flow *flows, int count,
                             ktm_buffer *out);

#endif
