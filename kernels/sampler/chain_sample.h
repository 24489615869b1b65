/* What the parts of the sampler know of a colour chain. chain.h explains the words. */
#ifndef KTM_KERNELS_SAMPLER_CHAIN_SAMPLE_H
#define KTM_KERNELS_SAMPLER_CHAIN_SAMPLE_H

#include "kernels/event/state.h"
#include "kernels/math/random.h"
#include "kernels/sampler/channel.h"

enum { KTM_MAX_FOLLOWERS = KTM_MAX_PARTONS - 2 };

/* Gap i lies between the partons i - 1 and i. The strides are the gaps but the joint: there are as
 * many as followers. */
typedef struct {
  ktm_uniforms random[KTM_MAX_FOLLOWERS]; /* of each follower and each stride */
  ktm_real joint;                         /* the first parton of the second wing */
  ktm_real leader[2];                     /* of each wing */
  ktm_real energy[KTM_MAX_PARTONS];       /* a leader's is 0 until the wings are balanced */
  ktm_real stride[KTM_MAX_FOLLOWERS];     /* its u */
  ktm_real angle2[KTM_MAX_PARTONS];       /* u of each gap */
  ktm_real weight; /* phase space / (density prod s(i, i + 1)), over Born's */
  ktm_mask alive;
} ktm_chain_sample;

/* What the four random numbers decide. The last inner parton has no identity to draw, and the
 * azimuth of the first stride would only turn the whole chain. */
enum { KTM_U_ENERGY, KTM_U_ANGLE, KTM_U_AZIMUTH, KTM_U_IDENTITY };
enum { KTM_U_JOINT = KTM_U_IDENTITY, KTM_U_TWIST = KTM_U_AZIMUTH };

/* An end of the chain is made a leader this many times as often as an inner parton. */
enum { KTM_END_PREFERENCE = 2 };

KTM_KERNEL ktm_mask is_gluon_id(ktm_real id) {
  return id == (ktm_scalar)KTM_GLUON;
}

#endif
