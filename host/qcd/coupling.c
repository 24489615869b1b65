/* With u = 1 / alpha_s the renormalisation-group equation is du / d ln q^2 = b0 (1 + c / u)
 * (Ellis, Stirling and Webber, QCD and Collider Physics, section 2.1). It integrates to
 * u - c ln(1 + u / c) = b0 ln(q^2 / pole^2). */
#include "host/qcd/coupling.h"

#include <math.h>

typedef struct {
  double b0, c;
} beta_function;

static beta_function beta_of(int loops, int flavours) {
  KTM_ASSERT((loops == 1 || loops == 2) && flavours >= KTM_LIGHT_FLAVOURS &&
             flavours <= KTM_FLAVOURS);
  double b0 = (33 - 2 * flavours) / (12 * KTM_PI);
  double b1 = (153 - 19 * flavours) / (24 * KTM_PI * KTM_PI);
  return (beta_function){b0, loops > 1 ? b1 / b0 : 0};
}

/* ln(q / pole) at the scale q where 1 / alpha_s is u. */
static double log_above_pole(beta_function beta, double u) {
  return (beta.c > 0 ? u - beta.c * log1p(u / beta.c) : u) / (2 * beta.b0);
}

static double inverse_coupling(beta_function beta, double log_above) {
  if (!(log_above > 0)) return 0;
  double one_loop = 2 * beta.b0 * log_above, u = one_loop;
  if (beta.c == 0) return u;
  /* The function is convex and this start lies above the root, so Newton's steps only fall. */
  u += sqrt(2 * beta.c * one_loop);
  for (int iteration = 0; iteration < 20; iteration++) {
    double step = 2 * beta.b0 * (log_above_pole(beta, u) - log_above) * (u + beta.c) / u;
    u -= step;
    if (step < 1e-8 * u) break;
  }
  return u;
}

/* The pole with `to` flavours, from continuity with `from` flavours at their threshold. */
static void match(ktm_coupling *coupling, int from, int to) {
  double log_mass = log(coupling->threshold[(from < to ? from : to) - KTM_LIGHT_FLAVOURS]);
  double log_pole = coupling->log_pole[from - KTM_LIGHT_FLAVOURS];
  double u = inverse_coupling(beta_of(coupling->loops, from), log_mass - log_pole);
  /* A threshold below the pole is never reached. */
  coupling->log_pole[to - KTM_LIGHT_FLAVOURS] =
      u > 0 ? log_mass - log_above_pole(beta_of(coupling->loops, to), u) : log_pole;
}

ktm_coupling ktm_coupling_of(const ktm_process_settings *process) {
  KTM_ASSERT(process->alpha_s > 0 && process->z_mass > 0);
  ktm_coupling coupling = {.loops = process->alpha_s_loops,
                           .threshold = {fmin(process->charm_mass, process->bottom_mass),
                                         fmax(process->charm_mass, process->bottom_mass)}};
  int at_z = ktm_active_flavours(&coupling, process->z_mass);
  coupling.log_pole[at_z - KTM_LIGHT_FLAVOURS] =
      log(process->z_mass) - log_above_pole(beta_of(coupling.loops, at_z), 1 / process->alpha_s);
  for (int flavours = at_z; flavours > KTM_LIGHT_FLAVOURS; flavours--)
    match(&coupling, flavours, flavours - 1);
  for (int flavours = at_z; flavours < KTM_FLAVOURS; flavours++)
    match(&coupling, flavours, flavours + 1);
  return coupling;
}

double ktm_alpha_s(const ktm_coupling *coupling, double q) {
  KTM_ASSERT(q >= 0);
  int flavours = ktm_active_flavours(coupling, q);
  double u = inverse_coupling(beta_of(coupling->loops, flavours),
                              log(q) - coupling->log_pole[flavours - KTM_LIGHT_FLAVOURS]);
  return u > 0 ? 1 / u : INFINITY;
}

double ktm_alpha_s_cmw(const ktm_coupling *coupling, double q) {
  double k =
      KTM_CA * (67.0 / 18 - KTM_PI * KTM_PI / 6) - 5.0 / 9 * ktm_active_flavours(coupling, q);
  double alpha_s = ktm_alpha_s(coupling, q);
  return alpha_s * (1 + k * alpha_s / (2 * KTM_PI));
}

int ktm_active_flavours(const ktm_coupling *coupling, double q) {
  return KTM_LIGHT_FLAVOURS + (q > coupling->threshold[0]) + (q > coupling->threshold[1]);
}

double ktm_landau_pole(const ktm_coupling *coupling) {
  return exp(coupling->log_pole[0]);
}
