#include "host/base/isa.h"

bool ktm_isa_available(ktm_isa isa) {
#ifdef __x86_64__
  bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (isa == KTM_ISA_AVX2) return avx2;
  if (isa == KTM_ISA_AVX512)
    return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl");
#endif
  return isa <= KTM_ISA_BASELINE;
}

ktm_isa ktm_isa_resolve(ktm_isa wanted) {
  if (wanted != KTM_ISA_AUTO) return wanted;
  ktm_isa isa = KTM_ISA_AVX512;
  while (!ktm_isa_available(isa))
    isa--;
  return isa;
}

const char *ktm_isa_name(ktm_isa isa) {
  static const char *const names[KTM_ISA_COUNT] = {"auto", "scalar", "baseline", "avx2", "avx512"};
  return names[isa];
}
