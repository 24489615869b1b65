#include "host/merging/nll_tables.h"

#include "host/base/error.h"
#include "host/qcd/series.h"
#include "kernels/weights/nll.h"

#include <stdlib.h>

typedef struct {
  const ktm_nll_table_spec *spec;
  const ktm_series *coupling_integral;
  double breaks[KTM_NLL_BREAKS];
  int break_count;
  int parton;
} table_builder;

static double coupling_at(double x, void *context) {
  const ktm_nll_table_spec *spec = ((const table_builder *)context)->spec;
  return ktm_nll_coupling(&spec->nll, spec->merging_scale * exp(x));
}

/* The derivative of -ln Delta(Q1, q) by ln q: from the logarithm in Gamma, and from the end of the
 * integral, where that logarithm is zero. */
static double exponent_slope_at(double x, void *context) {
  const table_builder *builder = context;
  const ktm_nll *nll = &builder->spec->nll;
  if (builder->spec->sudakov == KTM_SUDAKOV_NONE) return 0;
  double q = builder->spec->merging_scale * exp(x);
  double rate = ktm_nll_remainder(nll, builder->parton, q);
  if (builder->parton == KTM_GLUON)
    for (int flavour = 1; flavour <= KTM_FLAVOURS; flavour++)
      rate += ktm_nll_pair_rate(nll, flavour, q);
  return ktm_nll_colour(builder->parton) * series_at(builder->coupling_integral, x) +
         ktm_nll_coupling(nll, q) * rate;
}

static bool fit(table_builder *builder, double (*function)(double, void *), ktm_series *series) {
  return ktm_series_fit(&(gsl_function){function, builder}, builder->breaks, builder->break_count,
                        series);
}

static bool tabulate_sudakov(table_builder *builder, int parton, ktm_sudakov *sudakov) {
  ktm_sudakov_choice choice = builder->spec->sudakov;
  builder->parton = parton;
  sudakov->colour = ktm_constant_of(choice == KTM_SUDAKOV_NONE ? 0 : ktm_nll_colour(parton));
  sudakov->floor = ktm_constant_of(choice == KTM_SUDAKOV_UNCAPPED ? -INFINITY : 0);
  if (!fit(builder, exponent_slope_at, &sudakov->exponent)) return false;
  ktm_series_integrate(&sudakov->exponent);
  return true;
}

static bool tabulate(const ktm_nll_table_spec *spec, ktm_nll_tables *tables) {
  table_builder builder = {.spec = spec, .coupling_integral = &tables->coupling_integral};
  builder.break_count =
      ktm_nll_breaks(&spec->nll, spec->merging_scale, spec->max_energy * fmax(spec->node_factor, 1),
                     builder.breaks);
  if (!fit(&builder, coupling_at, &tables->coupling)) return false;
  tables->coupling_integral = tables->coupling;
  ktm_series_integrate(&tables->coupling_integral);
  for (int flavour = KTM_CHARM; flavour <= KTM_BOTTOM; flavour++) {
    if (spec->nll.mass[flavour] == 0) continue;
    int i = tables->massive_flavours++;
    tables->massive[i].flavour = ktm_constant_of(flavour);
    if (!tabulate_sudakov(&builder, flavour, &tables->massive[i].sudakov)) return false;
  }
  return tabulate_sudakov(&builder, KTM_GLUON, &tables->gluon) &&
         tabulate_sudakov(&builder, 1, &tables->light_quark);
}

ktm_status ktm_nll_tables_alloc(const ktm_nll_table_spec *spec, ktm_weight_tables **tables,
                                ktm_error *error) {
  KTM_ASSERT(spec->merging_scale > 0 && spec->max_energy > 0 && spec->node_factor > 0);
  KTM_ASSERT(spec->highest_partons >= 0 && spec->highest_partons <= KTM_MAX_PARTONS);
  KTM_TRY(ktm_nll_check_scale(&spec->nll, spec->merging_scale, error));
  ktm_nll_tables *made = calloc(1, sizeof *made);
  if (!made) return ktm_out_of_memory(error);
  made->header.bytes = sizeof *made;
  made->header.form = KTM_WEIGHT_NLL;
  made->inverse_merging_scale2 = ktm_constant_of(1 / square(spec->merging_scale));
  made->node_shift = ktm_constant_of(log(spec->node_factor));
  made->highest_partons = spec->highest_partons;
  if (!tabulate(spec, made)) {
    free(made);
    return ktm_fail(error, KTM_BAD_INPUT, "alpha_s cannot be tabulated from %g to %g GeV",
                    spec->merging_scale, spec->max_energy);
  }
  made->has_root_exponent = spec->fixed_energy && !made->massive_flavours;
  made->root_exponent =
      ktm_constant_of(2 * sudakov_exponent(&made->light_quark, (ktm_sudakov_end){0},
                                           log_scale(made, square(spec->max_energy))));
  *tables = &made->header;
  return KTM_OK;
}
