/* The steps that a process defines, in the order in which kernels/pipeline/ takes them.
 *
 * They are bound at compile time. A process's own steps.h defines them, the struct
 * ktm_lane_collision, and KTM_PROCESS as its name. A source file includes that one header, and then
 * the loops of kernels/cpu/ or kernels/cuda/: so each process has its own copy, and none slows
 * another. */
#ifndef KTM_KERNELS_PROCESS_STEPS_H
#define KTM_KERNELS_PROCESS_STEPS_H

#include "kernels/event/hard_event.h"
#include "kernels/event/state.h"
#include "kernels/math/stream.h"
#include "kernels/process/amplitude/plan.h"
#include "kernels/process/amplitude/result.h"
#include "kernels/process/amplitude/team.h"
#include "kernels/process/kernel_model.h"
#include "kernels/sampler/axis.h"

/* KTM_FOR_THIS_PROCESS(ktm_, loops) is ktm_ee_loops. */
#define KTM_PASTE_PROCESS(prefix, process, name) prefix##process##_##name
#define KTM_EXPAND_PROCESS(prefix, process, name) KTM_PASTE_PROCESS(prefix, process, name)
#define KTM_FOR_THIS_PROCESS(prefix, name) KTM_EXPAND_PROCESS(prefix, KTM_PROCESS, name)

/* What a process remembers of a candidate from step to step, beyond its partons. */
typedef struct ktm_lane_collision ktm_lane_collision;

/* The Philox draws of a candidate. The process has all but the first. */
enum { KTM_DRAW_CHOICES, KTM_FIRST_PROCESS_DRAW };

/* Every candidate takes these four steps. The weight that they build is in pb, at alpha_s = 1, with
 * an estimate in place of the amplitude. `trace` may be NULL. */

/* Sets state->energy and trace->cell[0]. Returns the luminosity over the density of sampling. */
KTM_KERNEL ktm_real process_sample_initial_state(ktm_kernel_model model, ktm_stream stream,
                                                 ktm_word number, ktm_lane_collision *collision,
                                                 ktm_state *state, ktm_lane_trace *trace);

/* From the uniform number u. Multiplies the weight by their Born cross section over their chance.
 */
KTM_KERNEL void process_choose_flavours(ktm_kernel_model model, ktm_real u, const ktm_state *state,
                                        ktm_lane_collision *collision, ktm_real *weight);

/* Fills the state and the rest of the trace, and completes the weight. Returns the lanes that hold
 * a physical state. `slack` is at most 1, and lowers every cut by that factor. */
KTM_KERNEL ktm_mask process_sample_partons(ktm_kernel_model model, ktm_stream stream,
                                           ktm_word number, ktm_scalar slack,
                                           ktm_lane_collision *collision, ktm_state *state,
                                           ktm_real *weight, ktm_lane_trace *trace);

/* Whether the partons are resolved at this kT^2, in the process's measure. */
KTM_KERNEL ktm_mask process_is_resolved(ktm_kernel_model model, const ktm_state *state,
                                        ktm_real scale2);

/* Those that pass the cut take these. They see the state alone, since nothing else is compacted
 * after the cut, and since the host weighs finished events with them. */

/* How many nodes the tree of so many outgoing partons has. */
KTM_KERNEL int process_nodes(int partons);

KTM_KERNEL void process_cluster(const ktm_process_parameters *parameters, const ktm_state *state,
                                int partons, ktm_tree *tree);

/* The couplings and Sudakov factors of the scheme whose tables these are. */
KTM_KERNEL ktm_real process_scheme_weight(const ktm_process_parameters *parameters,
                                          const ktm_weight_tables *tables, const ktm_state *state,
                                          const ktm_tree *tree, int partons);

#if !KTM_SINGLE
/* The survivors of the screen take these. */

/* Draws the angles that only the amplitude depends on. Returns the factor on the weight that takes
 * out their density, the estimate, and the `chance` of having survived. */
KTM_KERNEL ktm_real process_orient(ktm_kernel_model model, ktm_stream stream, ktm_word number,
                                   ktm_real chance, const ktm_lane_collision *collision,
                                   ktm_state *state);

/* Every member of the team calls it. The state and the result are the leader's. */
KTM_KERNEL ktm_amplitude_result process_amplitude(const ktm_process_parameters *parameters,
                                                  const ktm_amplitude_plan *plan,
                                                  const ktm_state *state, ktm_team team);

/* A cheap stand-in for squared * chain_share, from the channel's chain plan. It decides only the
 * speed. Scratch element i is scratch[i * stride]. */
KTM_KERNEL ktm_real process_chain_amplitude(const ktm_process_parameters *parameters,
                                            const ktm_amplitude_plan *plan, const ktm_state *state,
                                            ktm_real *scratch, size_t stride);

/* Adds the beams of one lane to an accepted event. */
KTM_KERNEL void process_store_beams(const ktm_lane_collision *collision, int lane,
                                    ktm_hard_event *event);
#endif

#endif
