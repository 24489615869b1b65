/* Closed formulas and limits: Ellis, Stirling and Webber, QCD and Collider Physics, chapters 3
 * and 5. The couplings are written out again here, as vector and axial ones. */
#include "tests/process/points.h"

#include <complex.h>
#include <stdio.h>

#define ALPHA_S 0.118
#define SIN2 0.23155
#define Z_MASS 91.1876

enum { G = KTM_GLUON };

static gsl_rng *rng;
static ktm_amplitudes *amplitudes;

static void start(void) {
  rng = gsl_rng_alloc(gsl_rng_mt19937);
  amplitudes = amplitudes_with("--massive-quarks b");
}

static void finish(void) {
  gsl_rng_free(rng);
  ktm_amplitudes_free(amplitudes);
}

TestSuite(formulas, .init = start, .fini = finish);

typedef struct {
  double complex vector, axial;
} quark_current;

/* For an electron of helicity `sign` / 2, times s. */
static quark_current current_for(int flavour, double s, int sign) {
  double charge = flavour % 2 ? -1.0 / 3 : 2.0 / 3, axial = flavour % 2 ? -0.5 : 0.5;
  double electron = (-0.5 + 2 * SIN2) + sign * 0.5, e2 = 4 * KTM_PI / 128.802;
  double complex z =
      electron * s / (s - Z_MASS * Z_MASS + I * Z_MASS * 2.4952) / (4 * SIN2 * (1 - SIN2));
  return (quark_current){e2 * (-charge + z * (axial - 2 * charge * SIN2)), e2 * z * axial};
}

static double norm(double complex z) {
  return creal(z * conj(z));
}

static double two_partons(point x, int sign) {
  double size = sqrt(x.p[0].px * x.p[0].px + x.p[0].py * x.p[0].py + x.p[0].pz * x.p[0].pz);
  double beta = size / x.p[0].e, cosine = x.p[0].pz / size;
  quark_current j = current_for(x.id[0], 4 * x.p[0].e * x.p[0].e, sign);
  return 6 * (norm(j.vector) * (2 - beta * beta * (1 - cosine * cosine)) +
              norm(j.axial) * beta * beta * (1 + cosine * cosine) -
              4 * sign * creal(j.vector * conj(j.axial)) * beta * cosine);
}

Test(formulas, two_partons_with_masses_and_polarised_beams) {
  static const double beams[][2] = {{0, 0}, {-1, 1}, {1, -1}, {-0.8, 0.3}, {0.5, 0.9}};
  ktm_electroweak ew = electroweak_with("--massive-quarks b,c");
  for (size_t i = 0; i < COUNT(beams); i++) {
    char flags[64];
    snprintf(flags, sizeof flags, "--massive-quarks b,c --polarisation %g,%g", beams[i][0],
             beams[i][1]);
    ktm_amplitudes *polarised = amplitudes_with(flags);
    for (int k = 0; k < 20; k++) {
      int flavour = 1 + k % 5;
      point x = with_masses(random_point(rng, (channel){flavour, -flavour}, 3 + k * k), &ew);
      double expected = 0;
      for (int sign = -1; sign <= 1; sign += 2)
        expected += (1 + sign * beams[i][0]) * (1 - sign * beams[i][1]) / 4 * two_partons(x, sign);
      expect_close(squared(polarised, x), expected, 1e-12);
    }
    ktm_amplitudes_free(polarised);
  }
}

/* The rate into one hemisphere: two Gauss points are exact for a quadratic in the cosine. */
static double hemisphere(const char *flags, int flavour, int side) {
  ktm_amplitudes *polarised = amplitudes_with(flags);
  double sum = 0, e = Z_MASS / 2;
  for (int k = -1; k <= 1; k += 2) {
    double pz = side * e * (0.5 + k / sqrt(12)), px = sqrt(e * e - pz * pz);
    sum += squared(polarised, (point){2, {flavour, -flavour}, {{e, px, 0, pz}, {e, -px, 0, -pz}}});
  }
  ktm_amplitudes_free(polarised);
  return sum;
}

static double pole_asymmetry(double charge) {
  double ratio = 1 - 4 * fabs(charge) * SIN2;
  return 2 * ratio / (1 + ratio * ratio);
}

/* A narrow Z leaves the photon no share at the pole. */
Test(formulas, asymmetries_at_the_z_pole) {
  const char *left = "--z-width 0.01 --polarisation -1,0";
  const char *right = "--z-width 0.01 --polarisation 1,0";
  for (int flavour = 1; flavour <= 2; flavour++) {
    double lf = hemisphere(left, flavour, 1), lb = hemisphere(left, flavour, -1);
    double rf = hemisphere(right, flavour, 1), rb = hemisphere(right, flavour, -1);
    double total = lf + lb + rf + rb, quark = pole_asymmetry(flavour / 3.0);
    expect_close((lf + lb - rf - rb) / total, pole_asymmetry(1), 1e-6);
    expect_close((lf - lb + rf - rb) / total, 0.75 * pole_asymmetry(1) * quark, 1e-6);
    expect_close((lf - lb - rf + rb) / total, 0.75 * quark, 1e-6);
  }
}

Test(formulas, three_partons) {
  for (int k = 0; k < 40; k++) {
    int flavour = 1 + k % 4;
    double energy = 10 + 5 * k, s = energy * energy, sum = 0;
    point x = random_point(rng, (channel){flavour, G, -flavour}, energy);
    ktm_momentum q = x.p[0], gluon = x.p[1], anti = x.p[2];
    for (int i = 0; i < 4; i++) {
      int electron = i / 2 ? 1 : -1, quark = i % 2 ? 1 : -1, along = electron * quark;
      quark_current j = current_for(flavour, s, electron);
      sum += norm(j.vector - quark * j.axial) / 4 *
             (pow(q.e + along * q.pz, 2) + pow(anti.e - along * anti.pz, 2));
    }
    expect_close(squared(amplitudes, x),
                 8 * KTM_PI * ALPHA_S * KTM_CA * KTM_CF * sum / (dot(q, gluon) * dot(anti, gluon)),
                 1e-10);
  }
}

static double without_symmetry_factor(point x) {
  double value = squared(amplitudes, x);
  for (int i = 0; i < x.partons; i++) {
    int equal = 0;
    for (int j = 0; j <= i; j++)
      equal += x.id[j] == x.id[i];
    value *= equal;
  }
  return value;
}

static double splitting_function(int parent, int first, double z) {
  if (parent != G) return KTM_CF * (1 + z * z) / (1 - z);
  if (first != G) return KTM_TR * (z * z + (1 - z) * (1 - z));
  return 2 * KTM_CA * (z / (1 - z) + (1 - z) / z + z * (1 - z));
}

/* Four azimuths remove the spin correlation and the terms linear in the angle. */
static void expect_collinear_limit(point x, int slot, int first, int second) {
  const double z = 0.3;
  double mean = 0;
  for (int quarter = 0; quarter < 4; quarter++) {
    point split = with_split(x, slot, z, 1e-4, quarter * KTM_PI / 2);
    split.id[slot] = first;
    split.id[slot + 1] = second;
    mean += 2 * dot(split.p[slot], split.p[slot + 1]) * without_symmetry_factor(split) / 4;
  }
  expect_close(mean / without_symmetry_factor(x),
               8 * KTM_PI * ALPHA_S * splitting_function(x.id[slot], first, z), 1e-4);
}

Test(formulas, collinear_limits) {
  static const channel channels[] = {
      {1, G, -1}, {2, G, G, -2}, {1, G, G, G, -1}, {1, G, -2, 2, -1}, {2, G, -2, 2, -2}};
  for (size_t i = 0; i < COUNT(channels); i++) {
    point x = random_point(rng, channels[i], 91);
    expect_collinear_limit(x, 0, x.id[0], G);
    expect_collinear_limit(x, x.partons - 1, -x.id[0], G);
    expect_collinear_limit(x, 1, G, G);
    expect_collinear_limit(x, 1, 3, -3);
    expect_collinear_limit(x, 1, x.id[0], -x.id[0]);
  }
}

static double antenna(ktm_momentum a, ktm_momentum b, ktm_momentum soft) {
  return dot(a, b) / (dot(a, soft) * dot(b, soft));
}

Test(formulas, soft_limits_with_subleading_colour) {
  static const channel channels[] = {{1, -1}, {2, G, -2}};
  for (int k = 0; k < 10; k++) {
    point x = random_point(rng, channels[k % 2], 200), more = x;
    ktm_momentum soft = random_point(rng, channels[0], 1e-5).p[0];
    more.id[more.partons] = G;
    more.p[more.partons++] = soft;
    double eikonal = -antenna(x.p[0], x.p[x.partons - 1], soft) / KTM_CA;
    for (int i = 1; i < x.partons; i++)
      eikonal += KTM_CA * antenna(x.p[i - 1], x.p[i], soft);
    expect_close(without_symmetry_factor(in_rest_frame(more)) / without_symmetry_factor(x),
                 4 * KTM_PI * ALPHA_S * eikonal, 1e-5);
  }
}
