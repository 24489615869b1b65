/* The recursion of Berends and Giele (Nucl. Phys. B306 (1988) 759), on symbols. A current is built
 * once, and shared by all colour flows, helicities and boson lines that hold it. */
#ifndef KTM_HOST_PROCESS_AMPLITUDE_RECURSION_H
#define KTM_HOST_PROCESS_AMPLITUDE_RECURSION_H

#include "host/process/amplitude/rules.h"

typedef struct ktm_recursion ktm_recursion;

/* NULL if memory ran out. The flows outlive it. */
ktm_recursion *ktm_recursion_alloc(ktm_parton_content content, bool massive, const ktm_flow *flows,
                                   int flow_count);
void ktm_recursion_free(ktm_recursion *recursion);

const ktm_algebra *ktm_recursion_algebra(const ktm_recursion *recursion);

/* The partial amplitudes for both chiralities of the lepton, with the boson on one chirality of
 * one quark line. */
void ktm_partial_amplitudes(ktm_recursion *recursion, int flow, unsigned helicity_word, int line,
                            int chirality, ktm_symbol by_lepton[2]);

#endif
