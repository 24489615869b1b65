/* Limits lanes to 32 bytes, for work that comes in too small amounts to fill wider ones. It must
 * come before any other include. */
#ifndef KTM_HOST_HADRONS_LANES_NARROW_LANES_H
#define KTM_HOST_HADRONS_LANES_NARROW_LANES_H

#if defined(KTM_VECTOR_BYTES) && KTM_VECTOR_BYTES > 32
#undef KTM_VECTOR_BYTES
#define KTM_VECTOR_BYTES 32
#endif

#endif
