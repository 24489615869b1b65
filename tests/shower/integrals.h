/* Plain integrals of the splitting functions, in other variables than the shower's. Only alpha_s
 * and a fitted constant are shared with the product. */
#ifndef KTM_TESTS_SHOWER_INTEGRALS_H
#define KTM_TESTS_SHOWER_INTEGRALS_H

#include "host/settings/settings.h"
#include "kernels/math/constant.h"

enum { COUPLING_POINTS = 4096 };

typedef struct {
  double mass[KTM_FLAVOURS + 1], cutoff;
  double alpha_s[COUPLING_POINTS]; /* the bremsstrahlung one, from the cut-off upwards */
} branching_model;

void set_branching_model(const ktm_settings *settings, double scale_factor, branching_model *model);

/* Branchings of one parton. Angles are 2 (1 - cos theta). z is the share of the energy that a quark
 * keeps, or that of the harder daughter of a gluon. A highest kT or z of 0 sets no limit. */
typedef struct {
  int flavour; /* 0 for a gluon */
  double energy, narrowest, widest, least_kt, most_kt, least_z, most_z;
} region;

typedef struct {
  double z, angle2, kt;
  int emitted_flavour; /* 0 for a gluon */
} branching;

typedef double branching_function(const region *r, const branching *b, const void *context);

/* The sum of `function` over the branchings that the region has on average. */
double integrate_branchings(const branching_model *model, const region *r, int z_points,
                            int angle_points, branching_function *function, const void *context);
/* Good to 2e-4. */
double mean_branchings(const branching_model *model, const region *r);

/* Massive over massless Q -> Q g and g -> Q Qbar. */
double heavy_emission_ratio(double mass, double energy, double z, double angle2);
double heavy_pair_ratio(double mass, double energy, double z, double angle2);

/* Of the angle between a daughter with this share of the energy and its parent. */
double cosine_to_parent(double share, double angle2);
/* Where a gluon starts to radiate, as docs/shower.md has it. */
double first_gluon_angle2(double share, double angle2);

#endif
