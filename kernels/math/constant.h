/* Constants that host and kernels share. */
#ifndef KTM_KERNELS_MATH_CONSTANT_H
#define KTM_KERNELS_MATH_CONSTANT_H

#define KTM_PI 3.14159265358979323846
#define KTM_PB_GEV2 3.89379e8

#define KTM_CA 3.0
#define KTM_CF (4.0 / 3.0)
#define KTM_TR 0.5

enum { KTM_FLAVOURS = 5, KTM_CHARM = 4, KTM_BOTTOM = 5, KTM_GLUON = 21, KTM_PHOTON = 22 };

/* A model number in both precisions, so that single-precision kernels never touch a double. */
typedef struct {
  double value;
  float rounded;
} ktm_constant;

static inline ktm_constant ktm_constant_of(double value) {
  ktm_constant constant = {value, (float)value};
  return constant;
}

#endif
