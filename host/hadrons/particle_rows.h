/* Expands particles.def with those of its four macros that the including file has defined, and
 * undefines them. It is meant to be included many times. */
#ifndef PARTON
#define PARTON(...)
#endif
#ifndef PARTICLE
#define PARTICLE(...)
#endif
#ifndef SELF_CONJUGATE
#define SELF_CONJUGATE(...)
#endif
#ifndef DECAY
#define DECAY(...)
#endif

#include "host/hadrons/particles.def"

#undef PARTON
#undef PARTICLE
#undef SELF_CONJUGATE
#undef DECAY
