#include "tests/shower/integrals.h"

#include "host/qcd/coupling.h"
#include "kernels/weights/fitted_constants.h"

#include <gsl/gsl_math.h>

static const double coupling_step = 0.002; /* in ln kT */
static const double cf = 4.0 / 3, ca = 3, tr = 0.5;

void set_branching_model(const ktm_settings *settings, double scale_factor,
                         branching_model *model) {
  const ktm_coupling coupling = ktm_coupling_of(&settings->process);
  model->cutoff = settings->shower.cutoff;
  for (int flavour = 0; flavour <= KTM_FLAVOURS; flavour++)
    model->mass[flavour] = ktm_quark_mass(&settings->process, flavour);
  for (int i = 0; i < COUPLING_POINTS; i++)
    model->alpha_s[i] =
        ktm_alpha_s_cmw(&coupling, scale_factor * model->cutoff * exp((i + 0.5) * coupling_step));
}

/* Catani, Dittmaier and Trocsanyi, hep-ph/0011222, in the transverse momentum to the parent. */
double heavy_emission_ratio(double mass, double energy, double z, double angle2) {
  double pt2 = gsl_pow_2(z * (1 - z) * energy) * angle2, dead = gsl_pow_2((1 - z) * mass);
  double massless = (1 + z * z) / (1 - z);
  return (1 - 2 * z * (1 - z) * mass * mass / (pt2 + dead) / massless) * pt2 / (pt2 + dead);
}

double heavy_pair_ratio(double mass, double energy, double z, double angle2) {
  double pt2 = gsl_pow_2(z * (1 - z) * energy) * angle2, mt2 = pt2 + mass * mass;
  return (1 - 2 * z * (1 - z) * (1 - mass * mass / mt2)) * pt2 / mt2 / (1 - 2 * z * (1 - z));
}

double cosine_to_parent(double share, double angle2) {
  double cosine = 1 - angle2 / 2, along = share + (1 - share) * cosine;
  return along / hypot(along, (1 - share) * sqrt(1 - cosine * cosine));
}

double first_gluon_angle2(double share, double angle2) {
  return KTM_GLUON_CONE_FACTOR * angle2 * (1 + cosine_to_parent(share, angle2)) / 2;
}

/* A quark's virtuality is 1 - x2 of e+e- -> q qbar g, and a gluon's is its mass^2 over 4 E^2. */
static double virtuality_at_angle(const region *r, double z, double angle2) {
  double v = z * (1 - z) * angle2 / 4;
  return r->flavour ? 4 * v / gsl_pow_2(1 + sqrt(1 - 4 * v)) : v;
}

static double virtuality_at_kt(const region *r, double z, double kt) {
  return z * (1 - z) * gsl_pow_2(kt / (2 * r->energy * fmin(z, 1 - z)));
}

/* The density is for each d z d ln(virtuality), over alpha_s / 2 pi. */
static double quark_density(const branching_model *model, const region *r, const branching *b,
                            double virtuality) {
  double x2 = 1 - virtuality, x1 = b->z * (2 - x2), mass = model->mass[r->flavour];
  return cf * (x1 * x1 + x2 * x2) / (1 - x1) * (2 - x2) *
         heavy_emission_ratio(mass, r->energy, b->z, b->angle2);
}

static double gluon_density(const branching_model *model, const region *r, const branching *b) {
  double z = b->z, mass = model->mass[b->emitted_flavour];
  if (!b->emitted_flavour) return 2 * ca * (z / (1 - z) + (1 - z) / z + z * (1 - z));
  if ((1 - z) * r->energy <= mass) return 0;
  return 2 * tr * (z * z + (1 - z) * (1 - z)) * heavy_pair_ratio(mass, r->energy, z, b->angle2);
}

/* Point i of the two-point Gauss rule on count / 2 equal parts of (0, 1). */
static double gauss_point(int i, int count) {
  return (i + 0.5 + (i % 2 ? 1 : -1) * (1 / M_SQRT3 - 0.5)) / count;
}

static double over_virtuality(const branching_model *model, const region *r, double z, int points,
                              branching_function *function, const void *context) {
  /* The cut-off applies before a quark's recoil. */
  double narrowest = fmax(r->narrowest, gsl_pow_2(model->cutoff / (fmin(z, 1 - z) * r->energy)));
  if (narrowest >= r->widest) return 0;
  double low = fmax(virtuality_at_angle(r, z, narrowest), virtuality_at_kt(r, z, r->least_kt));
  double high = virtuality_at_angle(r, z, r->widest), sum = 0;
  if (r->most_kt > 0) high = fmin(high, virtuality_at_kt(r, z, r->most_kt));
  if (r->flavour) high = fmin(high, (1 - z) / (1 + z)); /* x1 < x2 */
  if (low >= high) return 0;
  for (int i = 0; i < points; i++) {
    double v = low * pow(high / low, gauss_point(i, points)), gain = r->flavour ? 1 + v : 1;
    branching b = {.z = z, .angle2 = 4 * v / (z * (1 - z) * gain * gain)};
    b.kt = fmin(z, 1 - z) * gain * r->energy * sqrt(b.angle2);
    double alpha_s = model->alpha_s[(int)(log(b.kt / model->cutoff) / coupling_step)];
    for (; b.emitted_flavour <= (r->flavour ? 0 : KTM_FLAVOURS); b.emitted_flavour++)
      sum += alpha_s * function(r, &b, context) *
             (r->flavour ? quark_density(model, r, &b, v) : gluon_density(model, r, &b));
  }
  return sum / points * log(high / low) / (2 * M_PI);
}

double integrate_branchings(const branching_model *model, const region *r, int z_points,
                            int angle_points, branching_function *function, const void *context) {
  double least = model->cutoff / (r->energy * sqrt(r->widest)), sum = 0;
  double low =
      fmax(r->least_z, r->flavour ? fmax(least, model->mass[r->flavour] / r->energy) : 0.5);
  double high = fmin(r->most_z > 0 ? r->most_z : 1, 1 - least);
  if (low >= high) return 0;
  double first = log(low / (1 - low)), range = log(high / (1 - high)) - first;
  for (int i = 0; i < z_points; i++) {
    double z = 1 / (1 + exp(-first - range * gauss_point(i, z_points)));
    sum += z * (1 - z) * over_virtuality(model, r, z, angle_points, function, context);
  }
  return sum * range / z_points;
}

static double one(const region *r, const branching *b, const void *context) {
  (void)r, (void)b, (void)context;
  return 1;
}

double mean_branchings(const branching_model *model, const region *r) {
  return integrate_branchings(model, r, 200, 12, one, NULL);
}
