#include "host/merging/matched_tables.h"

#include "host/base/error.h"
#include "host/process/process.h"
#include "host/qcd/coupling_table.h"
#include "kernels/weights/matched.h"

#include <gsl/gsl_integration.h>
#include <stdlib.h>

enum { SHARE_POINTS = 5, ANGLE_POINTS = 3 };

/* Three partons at equal angles have the largest Durham kT: 0.577 of their energy. */
#define LARGEST_VETO_SHARE 0.6

typedef struct {
  const ktm_coupling_table *coupling;
  gsl_integration_glfixed_table *share_rule, *angle_rule;
  ktm_constant mass[KTM_FLAVOURS + 1];
  int flavour; /* 0 for a gluon */
  double energy, veto;
} line;

static ktm_splitting splitting_at(const line *l, double x, double angle2) {
  return l->flavour ? quark_splitting(l->mass[l->flavour].value, l->energy, x, angle2)
                    : gluon_splitting(l->mass, l->energy, x, angle2);
}

/* Where kT equals the veto. A quark's kT is not quite proportional to x. */
static double least_share(const line *l, double angle2) {
  double x = fmin(l->veto / (l->energy * sqrt(angle2)), 0.5);
  for (int i = 0; l->flavour && i < 4; i++)
    x = fmin(x * l->veto / quark_kt(l->energy, x, angle2), 0.5);
  return x;
}

static double over_shares(const line *l, double angle2, double from, double to) {
  if (from >= to) return 0;
  double sum = 0, low = log(from), high = log(to);
  for (size_t i = 0; i < SHARE_POINTS; i++) {
    double log_x, weight;
    gsl_integration_glfixed_point(low, high, i, &log_x, &weight, l->share_rule);
    ktm_splitting splitting = splitting_at(l, exp(log_x), angle2);
    weight *= coupling_at(l->coupling, splitting.kt) / (2 * KTM_PI);
    for (int channel = 0; channel < KTM_SPLITTING_CHANNELS; channel++)
      sum += weight * splitting.density[channel];
  }
  return sum;
}

/* For each d ln angle2. The integral is cut where a channel opens or closes. */
static double branchings_at_angle(const line *l, double angle2) {
  double steps[2] = {l->mass[KTM_CHARM].value / l->energy, l->mass[KTM_BOTTOM].value / l->energy};
  if (l->flavour) {
    double z = 1 / fmax(angle2 - 1, 1);
    steps[0] = fmin(z, 1 - z);
    steps[1] = l->mass[l->flavour].value / l->energy;
  }
  double least = least_share(l, angle2);
  double first = lane_clamp(fmin(steps[0], steps[1]), least, 0.5);
  double second = lane_clamp(fmax(steps[0], steps[1]), least, 0.5);
  return over_shares(l, angle2, least, first) + over_shares(l, angle2, first, second) +
         over_shares(l, angle2, second, 0.5);
}

/* Row i is zero from point i + 1 on, where half of energy times angle is below the veto. */
static void fill_row(const line *l, int i, int points, ktm_constant *row) {
  double sum = 0;
  for (int j = i < points - 2 ? i : points - 2; j >= 0; j--) {
    double top = log(KTM_WIDEST_ANGLE2) - 2 * KTM_MATCHED_STEP * j;
    for (size_t k = 0; k < ANGLE_POINTS; k++) {
      double log_angle2, weight;
      gsl_integration_glfixed_point(top - 2 * KTM_MATCHED_STEP, top, k, &log_angle2, &weight,
                                    l->angle_rule);
      sum += weight * branchings_at_angle(l, exp(log_angle2));
    }
    row[j] = ktm_constant_of(sum);
  }
}

static void fill_exponents(ktm_matched_tables *tables, line *l, double highest_energy) {
  static const int flavours[KTM_LINE_KINDS] = {0, 1, KTM_CHARM, KTM_BOTTOM};
  ktm_constant *row = (ktm_constant *)(tables + 1);
  /* The interpolation looks one slice and one point beyond what occurs. */
  double reach = highest_energy * exp(KTM_MATCHED_VETO_STEP + KTM_MATCHED_STEP);
  for (int slice = 0; slice < tables->slices; slice++) {
    l->veto = tables->merging_scale.value * exp(slice * KTM_MATCHED_VETO_STEP);
    for (int kind = 0; kind < KTM_LINE_KINDS; kind++) {
      l->flavour = flavours[kind];
      for (int i = 0; i < tables->points; i++, row += tables->points) {
        l->energy = l->veto * exp((i - 1) * KTM_MATCHED_STEP);
        if (l->energy < reach) fill_row(l, i, tables->points, row);
      }
    }
  }
}

static bool integrate(ktm_matched_tables *tables, const ktm_process_settings *process,
                      const ktm_branching_coupling *coupling, double highest_energy) {
  ktm_coupling_table table;
  ktm_tabulate_coupling(coupling, tables->merging_scale.value, highest_energy, &table);
  line l = {.coupling = &table,
            .share_rule = gsl_integration_glfixed_table_alloc(SHARE_POINTS),
            .angle_rule = gsl_integration_glfixed_table_alloc(ANGLE_POINTS)};
  for (int flavour = 0; flavour <= KTM_FLAVOURS; flavour++)
    l.mass[flavour] = ktm_constant_of(ktm_quark_mass(process, flavour));
  bool ready = l.share_rule && l.angle_rule;
  if (ready) fill_exponents(tables, &l, highest_energy);
  if (l.share_rule) gsl_integration_glfixed_table_free(l.share_rule);
  if (l.angle_rule) gsl_integration_glfixed_table_free(l.angle_rule);
  return ready;
}

ktm_status ktm_matched_tables_alloc(const ktm_settings *resolved,
                                    const ktm_branching_coupling *coupling, double node_factor,
                                    int highest_partons, ktm_weight_tables **tables,
                                    ktm_error *error) {
  const ktm_process_settings *process = &resolved->process;
  double merging_scale = resolved->sampling.merging_scale;
  KTM_ASSERT(merging_scale > 0 && node_factor > 0);
  KTM_ASSERT(highest_partons >= 0 && highest_partons <= KTM_MAX_PARTONS);
  double highest_energy = fmax(ktm_energies_of(process).highest, 2 * merging_scale);
  double range = log(highest_energy / merging_scale);
  int points = (int)(range / KTM_MATCHED_STEP) + 4;
  int slices = (int)((range + log(LARGEST_VETO_SHARE)) / KTM_MATCHED_VETO_STEP) + 2;
  if (!highest_partons) slices = 1;
  size_t bytes = sizeof(ktm_matched_tables) +
                 sizeof(ktm_constant) * KTM_LINE_KINDS * (size_t)slices * (size_t)(points * points);
  ktm_matched_tables *made = calloc(1, bytes);
  if (!made) return ktm_out_of_memory(error);
  made->header = (ktm_weight_tables){bytes, KTM_WEIGHT_MATCHED};
  made->points = points;
  made->slices = slices;
  made->highest_partons = highest_partons;
  made->merging_scale = ktm_constant_of(merging_scale);
  for (int flavour = 0; flavour <= KTM_FLAVOURS; flavour++)
    made->missing_mass[flavour] =
        ktm_constant_of(ktm_quark_mass(process, flavour) - ktm_amplitude_mass(process, flavour));
  /* The table is flat below its first point, which raises a node to Q1. */
  ktm_branching_coupling at_nodes = *coupling;
  at_nodes.scale_factor *= node_factor;
  ktm_tabulate_coupling(&at_nodes, merging_scale, highest_energy, &made->coupling);
  made->absorbed_coupling =
      ktm_constant_of(coupling_at(&made->coupling, KTM_ABSORBED_KT * merging_scale));
  if (!integrate(made, process, coupling, highest_energy)) {
    free(made);
    return ktm_out_of_memory(error);
  }
  *tables = &made->header;
  return KTM_OK;
}
