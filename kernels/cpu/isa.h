/* The instruction sets that lane code is compiled for. Every .c file in kernels/cpu/ is built once
 * for each. It names what it exports with KTM_FOR_THIS_ISA, and the host picks a copy:
 *
 *     KTM_DECLARE_FOR_EACH_ISA(const ktm_table, ktm_thing);
 *     static const ktm_table *const tables[] = KTM_ADDRESS_FOR_EACH_ISA(ktm_thing); */
#ifndef KTM_KERNELS_CPU_ISA_H
#define KTM_KERNELS_CPU_ISA_H

#include <stddef.h>

typedef enum {
  KTM_ISA_AUTO,
  KTM_ISA_SCALAR,
  KTM_ISA_BASELINE,
  KTM_ISA_AVX2,
  KTM_ISA_AVX512,
  KTM_ISA_COUNT
} ktm_isa;

/* Vector scratch is aligned to this. */
enum { KTM_LANE_ALIGNMENT = 64 };

#define KTM_PASTE_ISA(name, isa) name##_##isa
#define KTM_EXPAND_ISA(name, isa) KTM_PASTE_ISA(name, isa)
#define KTM_FOR_THIS_ISA(name) KTM_EXPAND_ISA(name, KTM_ISA_SUFFIX)

#define KTM_DECLARE_FOR_EACH_ISA(type, name)                                                       \
  extern type name##_scalar, name##_baseline, name##_avx2, name##_avx512

#ifdef __x86_64__
#define KTM_ADDRESS_FOR_EACH_ISA(name)                                                             \
  { NULL, &name##_scalar, &name##_baseline, &name##_avx2, &name##_avx512 }
#else
#define KTM_ADDRESS_FOR_EACH_ISA(name)                                                             \
  { NULL, &name##_scalar, &name##_baseline, NULL, NULL }
#endif

#endif
