/* Defines the loops of the process whose steps.h came before, as ktm_PROCESS_loops_ISA. A process
 * includes it in two files, one for each precision. */
#ifndef KTM_KERNELS_CPU_INSTANCE_H
#define KTM_KERNELS_CPU_INSTANCE_H

#include "kernels/cpu/screen_loop.h"
#include "kernels/cpu/stage_loop.h"

#define KTM_INSTANCE(name) KTM_FOR_THIS_ISA(KTM_FOR_THIS_PROCESS(ktm_, name))

extern const ktm_screen_loops KTM_INSTANCE(single_loops);

#if KTM_SINGLE
const ktm_screen_loops KTM_INSTANCE(single_loops) = {screen_loop, stage_loop};
#else
#include "kernels/cpu/survivor_loops.h"
#include "kernels/cpu/weight_loop.h"

static const ktm_screen_loops double_loops = {screen_loop, stage_loop};

const ktm_cpu_loops KTM_INSTANCE(loops) = {
    .lanes = KTM_LANES,
    .by_precision = {&double_loops, &KTM_INSTANCE(single_loops)},
    .refine = refine_loop,
    .accept = accept_loop,
    .trace = trace_loop,
    .weigh = weight_loop,
    .amplitudes = amplitude_loop};
#endif

#endif
