#include "tests/process/points.h"

#include "host/base/isa.h"
#include "host/process/amplitude_plan.h"
#include "host/process/electroweak.h"
#include "host/process/process.h"
#include "kernels/math/vectors.h"
#include "tests/support/flat_phase_space.h"
#include "tests/support/settings.h"

static ktm_vec3 spatial(ktm_momentum p) {
  return vec3(p.px, p.py, p.pz);
}

static ktm_momentum on_shell(ktm_vec3 p, double mass) {
  return (ktm_momentum){sqrt(norm2(p) + mass * mass), p.x, p.y, p.z};
}

double dot(ktm_momentum a, ktm_momentum b) {
  return a.e * b.e - dot3(spatial(a), spatial(b));
}

point random_point(gsl_rng *rng, const channel ids, double energy) {
  point x = {0};
  for (; ids[x.partons]; x.partons++)
    x.id[x.partons] = ids[x.partons];
  flat_point(rng, x.partons, energy, x.p);
  return x;
}

point in_rest_frame(point x) {
  ktm_vec4 sum = {0};
  for (int i = 0; i < x.partons; i++)
    sum = add4(sum, vec4(x.p[i].e, spatial(x.p[i])));
  double mass = sqrt(dot4(sum, sum));
  for (int i = 0; i < x.partons; i++) {
    double energy = dot4(sum, vec4(x.p[i].e, spatial(x.p[i]))) / mass;
    x.p[i] =
        on_shell(sub3(spatial(x.p[i]), scale3((x.p[i].e + energy) / (sum.e + mass), sum.p)), 0);
  }
  return x;
}

point with_masses(point x, const ktm_electroweak *ew) {
  for (int i = 0; i < x.partons; i++)
    x.p[i] = on_shell(spatial(x.p[i]), x.id[i] == KTM_GLUON ? 0 : ew->mass[abs(x.id[i])].value);
  return x;
}

point rotated(point x, int axis, double angle) {
  for (int i = 0; i < x.partons; i++) {
    double *components[] = {&x.p[i].px, &x.p[i].py, &x.p[i].pz};
    double *a = components[(axis + 1) % 3], *b = components[(axis + 2) % 3], old = *a;
    *a = cos(angle) * old - sin(angle) * *b;
    *b = sin(angle) * old + cos(angle) * *b;
  }
  return x;
}

point with_split(point x, int slot, double z, double angle, double azimuth) {
  for (int i = x.partons++; i > slot; i--) {
    x.p[i] = x.p[i - 1];
    x.id[i] = x.id[i - 1];
  }
  ktm_vec3 parent = spatial(x.p[slot]), u, v;
  complete_frame(unit3(parent), &u, &v);
  ktm_vec3 kick = scale3(z * (1 - z) * x.p[slot].e * angle,
                         add3(scale3(cos(azimuth), u), scale3(sin(azimuth), v)));
  x.p[slot] = on_shell(add3(scale3(z, parent), kick), 0);
  x.p[slot + 1] = on_shell(sub3(scale3(1 - z, parent), kick), 0);
  return x;
}

ktm_amplitudes *amplitudes_with(const char *flags) {
  ktm_settings *settings = given_settings(KTM_COMMAND_ME, "%s", flags);
  ktm_amplitudes *amplitudes;
  ktm_error error;
  cr_assert(ktm_amplitudes_alloc(settings, &amplitudes, &error) == KTM_OK, "%s", error.message);
  ktm_settings_free(settings);
  return amplitudes;
}

double squared(ktm_amplitudes *amplitudes, point x) {
  double value;
  ktm_error error;
  cr_assert(ktm_amplitudes_evaluate(amplitudes, x.partons, 1, x.id, x.p, &value, &error) == KTM_OK,
            "%s", error.message);
  return value;
}

ktm_electroweak electroweak_with(const char *flags) {
  ktm_settings *settings = resolved_settings(KTM_COMMAND_ME, "%s", flags);
  ktm_electroweak ew = ktm_electroweak_of(&settings->process);
  ktm_settings_free(settings);
  return ew;
}

ktm_amplitude_plan *plan_for(point x, bool massive) {
  int pairs = 0;
  for (int i = 0; i < x.partons; i++)
    pairs += x.id[i] < 0;
  ktm_amplitude_plan *plan;
  cr_assert(ktm_amplitude_plan_alloc(x.partons, pairs, massive, &plan, NULL) == KTM_OK);
  return plan;
}

/* Scratch starts as NaN, so a kernel that reads a cell before writing it fails. */
ktm_amplitude_point *run_kernel(ktm_isa isa, const ktm_amplitude_plan *plan,
                                const ktm_electroweak *ew, const point *points, size_t count) {
  const ktm_ee_parameters ee = {.header.bytes = sizeof ee, .electroweak = *ew};
  const ktm_cpu_loops *loops = ktm_process_at(0)->loops[ktm_isa_resolve(isa)];
  size_t bytes = plan->scratch_reals * loops->lanes * sizeof(double);
  void *scratch = NULL;
  cr_assert(posix_memalign(&scratch, KTM_LANE_ALIGNMENT, bytes) == 0);
  memset(scratch, 0xff, bytes);
  ktm_amplitude_point *results = calloc(count, sizeof *results);
  cr_assert(results);
  for (size_t k = 0; k < count; k++) {
    memcpy(results[k].id, points[k].id, sizeof points->id);
    memcpy(results[k].momentum, points[k].p, sizeof points->p);
  }
  loops->amplitudes(&ee.header, plan, results, count, scratch);
  free(scratch);
  return results;
}
