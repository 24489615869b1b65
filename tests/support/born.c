#include "tests/support/born.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_math.h>

typedef struct {
  double total, asymmetry;
} born_terms;

/* In vector and axial couplings. */
static born_terms terms_of(born_process process, double s) {
  const double sin2 = 0.23155, mass = 91.1876, width = 2.4952, alpha = 1 / 128.802;
  const double quark_mass[] = {0, 0, 0, 0, 1.5, 4.8};
  const double scale = s / (4 * sin2 * (1 - sin2)),
               pole = pow(s - mass * mass, 2) + pow(mass * width, 2);
  const double mixed = scale * (s - mass * mass) / pole, pure = scale * scale / pole;
  const double ve = -0.5 + 2 * sin2, ae = -0.5, polarisation = process.polarisation;
  const double squares = ve * ve + ae * ae, product = 2 * ve * ae;
  const double unit = 3.89379e8 * 4 * M_PI * alpha * alpha / s;
  born_terms sum = {0};
  for (int f = 1; f <= 5; f++) {
    if (process.flavour && f != process.flavour) continue;
    const double q = f % 2 ? -1.0 / 3 : 2.0 / 3, a = f % 2 ? -0.5 : 0.5, v = a - 2 * q * sin2;
    const double beta = process.massive ? sqrt(fmax(0, 1 - 4 * pow(quark_mass[f], 2) / s)) : 1;
    const double z_alone = (squares - polarisation * product) * pure;
    const double vector = q * q - 2 * q * v * (ve - polarisation * ae) * mixed + v * v * z_alone;
    sum.total += unit * beta * ((3 - beta * beta) / 2 * vector + beta * beta * a * a * z_alone);
    sum.asymmetry += unit * 0.75 *
                     (-2 * q * a * (ae - polarisation * ve) * mixed +
                      2 * v * a * (product - polarisation * squares) * pure);
  }
  return sum;
}

double born(born_process process, double energy) {
  return terms_of(process, energy * energy).total;
}

double born_asymmetry(born_process process, double energy) {
  return terms_of(process, energy * energy).asymmetry;
}

static double integral(double (*function)(double, void *), void *context, double from, double to,
                       double error) {
  gsl_integration_cquad_workspace *workspace = gsl_integration_cquad_workspace_alloc(200);
  double result;
  gsl_integration_cquad(&(gsl_function){function, context}, from, to, 0, error, workspace, &result,
                        NULL, NULL);
  gsl_integration_cquad_workspace_free(workspace);
  return result;
}

/* D(x) dx/du with 1 - x = u^(1/eta), which removes the pole (hep-ph/9602351, appendix A). */
static double structure_function(double u, double eta, double *x) {
  const double loss = fmax(pow(u, 1 / eta), 1e-200), log_x = log1p(-loss);
  *x = 1 - loss;
  const double second =
      -4 * (1 + *x) * log(loss) + 3 * (1 + *x) * log_x - 4 * log_x / loss - 5 - *x;
  return exp(eta * (0.75 - M_EULER)) / tgamma(1 + eta) +
         (-(1 + *x) / 2 + eta * second / 8) * pow(loss, 1 - eta);
}

typedef struct {
  born_process process;
  double s, lowest, eta, x1;
} convolution;

/* Over the beam that is left with a share x of `s`. The range is cut at the Z, which may be too
 * narrow for the integrator to find. */
static double over_beam(double (*function)(double, void *), convolution *c, double s,
                        double error) {
  const double end = pow(fmax(0, 1 - c->lowest * c->s / s), c->eta);
  const double peak = fmin(end, pow(fmax(0, 1 - 91.1876 * 91.1876 / s), c->eta));
  return integral(function, c, 0, peak, error) + integral(function, c, peak, end, error);
}

static double at_second_beam(double u, void *context) {
  const convolution *c = context;
  double x2, density = structure_function(u, c->eta, &x2);
  return density * terms_of(c->process, c->s * c->x1 * x2).total;
}

static double at_first_beam(double u, void *context) {
  convolution c = *(convolution *)context;
  const double density = structure_function(u, c.eta, &c.x1);
  return density * over_beam(at_second_beam, &c, c.s * c.x1, 1e-6);
}

double born_with_radiation(born_process process, double energy, double min_energy) {
  convolution c = {process, energy * energy, pow(min_energy / energy, 2),
                   (2 * log(energy / 0.51099895e-3) - 1) / (137.036 * M_PI), 1};
  return over_beam(at_first_beam, &c, c.s, 1e-5);
}

typedef struct {
  born_process process;
  double energy, spread;
} smearing;

static double at_pull(double pull, void *context) {
  const smearing *beams = context;
  return exp(-pull * pull / 2) / sqrt(2 * M_PI) *
         born(beams->process, beams->energy * (1 + beams->spread * pull / M_SQRT2));
}

double born_with_spread(born_process process, double energy, double spread) {
  return integral(at_pull, &(smearing){process, energy, spread}, -8, 8, 1e-8);
}
