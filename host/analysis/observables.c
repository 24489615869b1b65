/* Event shapes as DELPHI defines them (Z. Phys. C73 (1996) 11), and the four-jet angles as OPAL
 * does (Eur. Phys. J. C20 (2001) 601). */
#include "host/analysis/observables.h"

#include "host/analysis/thrust.h"
#include "host/base/error.h"

#define FOUR_JET_Y_CUT 0.008
#define FOUR_JET_MIN_ENERGY 3.0

static void store_axis(double *out, ktm_vec3 axis) {
  out[0] = axis.x;
  out[1] = axis.y;
  out[2] = axis.z;
}

static void measure_thrust(const ktm_momentum *momenta, size_t count, const ktm_vec3 axes[3],
                           double scalar_sum, ktm_observables *o) {
  double sum[3] = {0};
  for (size_t i = 0; i < count; i++)
    for (int k = 0; k < 3; k++)
      sum[k] += fabs(dot3(ktm_spatial(momenta[i]), axes[k]));
  o->thrust = lane_min(sum[0] / scalar_sum, 1);
  o->one_minus_thrust = 1 - o->thrust;
  o->major = sum[1] / scalar_sum;
  o->minor = sum[2] / scalar_sum;
  o->oblateness = lane_max(o->major - o->minor, 0);
  store_axis(o->thrust_axis, axes[0]);
  store_axis(o->major_axis, axes[1]);
  store_axis(o->minor_axis, axes[2]);
}

static void measure_hemispheres(const ktm_momentum *momenta, size_t count, ktm_vec3 axis,
                                double scalar_sum, ktm_observables *o) {
  ktm_momentum sum[2] = {0};
  double broadening[2] = {0}, mass2[2];
  for (size_t i = 0; i < count; i++) {
    ktm_vec3 p = ktm_spatial(momenta[i]);
    int side = dot3(p, axis) > 0;
    sum[side] = ktm_momentum_sum(sum[side], momenta[i]);
    broadening[side] += sqrt(norm2(cross3(p, axis)));
  }
  for (int side = 0; side < 2; side++) {
    mass2[side] = lane_max(square(sum[side].e) - norm2(ktm_spatial(sum[side])), 0) /
                  square(sum[0].e + sum[1].e);
    broadening[side] /= 2 * scalar_sum;
  }
  o->heavy_jet_mass = lane_max(mass2[0], mass2[1]);
  o->light_jet_mass = lane_min(mass2[0], mass2[1]);
  o->jet_mass_difference = o->heavy_jet_mass - o->light_jet_mass;
  o->wide_broadening = lane_max(broadening[0], broadening[1]);
  o->narrow_broadening = lane_min(broadening[0], broadening[1]);
  o->total_broadening = o->wide_broadening + o->narrow_broadening;
  o->broadening_difference = o->wide_broadening - o->narrow_broadening;
}

/* C and D are the symmetric polynomials of the tensor's eigenvalues, so its minors give them. */
static void measure_tensor(const ktm_momentum_tensor *t, ktm_observables *o) {
  ktm_vec3 cofactors = cross3(t->y, t->z);
  o->c_parameter = lane_max(3 * (cofactors.x + cross3(t->z, t->x).y + cross3(t->x, t->y).z), 0);
  o->d_parameter = lane_max(27 * dot3(t->x, cofactors), 0);
}

static double cosine(ktm_vec3 a, ktm_vec3 b) {
  return lane_clamp(dot3(ktm_direction(a), ktm_direction(b)), -1, 1);
}

static void measure_angles(const ktm_momentum jets[4], ktm_observables *o) {
  ktm_vec3 p1 = ktm_spatial(jets[0]), p2 = ktm_spatial(jets[1]);
  ktm_vec3 p3 = ktm_spatial(jets[2]), p4 = ktm_spatial(jets[3]);
  o->bengtsson_zerwas = fabs(cosine(cross3(p1, p2), cross3(p3, p4)));
  o->korner_schierholz_willrodt = cos(0.5 * (acos(cosine(cross3(p1, p4), cross3(p2, p3))) +
                                             acos(cosine(cross3(p1, p3), cross3(p2, p4)))));
  o->nachtmann_reiter = fabs(cosine(sub3(p1, p2), sub3(p3, p4)));
  o->alpha34 = cosine(p3, p4);
}

static ktm_status measure_jets(const ktm_momentum *momenta, size_t count, bool cambridge,
                               ktm_measurement *m, ktm_error *error) {
  ktm_observables *o = &m->values;
  ktm_momentum four[4] = {0};
  KTM_TRY(ktm_durham_steps(momenta, count, &m->steps[KTM_DURHAM], four, error));
  m->steps[KTM_CAMBRIDGE].count = 0;
  if (cambridge) KTM_TRY(ktm_cambridge_steps(momenta, count, &m->steps[KTM_CAMBRIDGE], error));
  for (int k = 0; k < KTM_JET_LEVELS; k++) {
    o->durham_y[k] = ktm_jet_resolution(&m->steps[KTM_DURHAM], k + 2);
    o->cambridge_y[k] = ktm_jet_resolution(&m->steps[KTM_CAMBRIDGE], k + 2);
  }
  if (ktm_jets_at(&m->steps[KTM_DURHAM], FOUR_JET_Y_CUT) == 4 && four[3].e > FOUR_JET_MIN_ENERGY)
    measure_angles(four, o);
  else
    o->bengtsson_zerwas = o->korner_schierholz_willrodt = o->nachtmann_reiter = o->alpha34 = NAN;
  return KTM_OK;
}

ktm_status ktm_measure(const ktm_momentum *momenta, size_t count, bool cambridge,
                       ktm_measurement *measurement, ktm_error *error) {
  KTM_TRY(ktm_check_momenta(momenta, count, error));
  ktm_observables *o = &measurement->values;
  *o = (ktm_observables){.multiplicity = (double)count};
  KTM_TRY(measure_jets(momenta, count, cambridge, measurement, error));
  ktm_momentum_tensor tensor = ktm_momentum_tensor_of(momenta, count);
  if (tensor.scalar_sum == 0) return KTM_OK;
  ktm_vec3 axes[3];
  KTM_TRY(ktm_thrust_axes(momenta, count, &tensor, axes, error));
  measure_thrust(momenta, count, axes, tensor.scalar_sum, o);
  measure_hemispheres(momenta, count, axes[0], tensor.scalar_sum, o);
  measure_tensor(&tensor, o);
  return KTM_OK;
}

ktm_status ktm_observe(const ktm_momentum *momenta, size_t count, ktm_observables *observables,
                       ktm_error *error) {
  ktm_measurement measurement;
  KTM_TRY(ktm_measure(momenta, count, true, &measurement, error));
  *observables = measurement.values;
  return KTM_OK;
}
