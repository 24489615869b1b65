/* The dead cone, the three-jet rate of b over light quarks, and g -> Q Qbar, after the shower.
 *
 *     heavy_quarks [flags of ktmerge run]     such as --massive-quarks b,c
 */
#include "bench/studies/sample.h"
#include "kernels/math/constant.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { LIGHT, CHARM, BOTTOM, KINDS };
enum { CUTS = 4, CONE_BINS = 5 };
static const double y_cuts[CUTS] = {0.005, 0.01, 0.02, 0.04};

/* The bins double in angle times the quark's energy, from a quarter of this. */
#define CONE_SCALE_GEV 4.8

typedef struct {
  weight_sum all, events[KINDS], three_jets[KINDS][CUTS];
  weight_sum gluons[KINDS][CONE_BINS];
  weight_sum with_pair[KINDS];
} counts;

static int kind_of(int id) {
  return abs(id) == KTM_BOTTOM ? BOTTOM : (abs(id) == KTM_CHARM ? CHARM : LIGHT);
}

static double angle_between(const ktm_momentum *a, const ktm_momentum *b) {
  double dot = a->px * b->px + a->py * b->py + a->pz * b->pz;
  double lengths = hypot(hypot(a->px, a->py), a->pz) * hypot(hypot(b->px, b->py), b->pz);
  return acos(fmin(dot / lengths, 1));
}

/* Slow quarks are left out, because their cone is not narrow. */
static void add_gluons(const ktm_event *event, const ktm_momentum *quark, weight_sum *bins) {
  if (quark->e < 4 * CONE_SCALE_GEV) return;
  for (int i = 0; i < event->particle_count; i++) {
    if (event->particles[i].id != KTM_GLUON) continue;
    double angle = angle_between(quark, &event->particles[i].momentum);
    double bin = log2(angle * quark->e / CONE_SCALE_GEV) + 2;
    if (bin >= 0 && bin < CONE_BINS) add_weight(&bins[(int)bin], event->weights[0]);
  }
}

/* The first parton, before and after the shower, is the quark that couples to the boson. */
static void fill(void *context, const ktm_event *event) {
  counts *c = context;
  double weight = event->weights[0];
  int kind = kind_of(event->hard[0].id), quarks[KINDS] = {0};
  add_weight(&c->all, weight);
  add_weight(&c->events[kind], weight);
  ktm_jet_steps steps = durham_steps(event->particles, event->particle_count);
  for (int cut = 0; cut < CUTS; cut++)
    if (ktm_jets_at(&steps, y_cuts[cut]) == 3) add_weight(&c->three_jets[kind][cut], weight);
  add_gluons(event, &event->particles[0].momentum, c->gluons[kind]);
  for (int i = 0; i < event->particle_count; i++)
    quarks[kind_of(event->particles[i].id)]++;
  for (int heavy = CHARM; heavy <= BOTTOM; heavy++)
    if (quarks[heavy] > (kind == heavy ? 2 : 0)) add_weight(&c->with_pair[heavy], weight);
}

static estimate gluons_per_event(const counts *c, int kind, int bin) {
  weight_sum gluons = c->gluons[kind][bin];
  return (estimate){gluons.sum / c->events[kind].sum, sqrt(gluons.squares) / c->events[kind].sum};
}

int main(int count, char **arguments) {
  static counts c;
  visit_sample((user_flags){count - 1, (const char *const *)arguments + 1}, "events: 4M\n", fill,
               &c);
  printf("Gluons around a quark, over those around a light one\nangle E / %g GeV  c  b\n",
         CONE_SCALE_GEV);
  for (int bin = 0; bin < CONE_BINS; bin++) {
    printf("  %g to %g", ldexp(0.25, bin), ldexp(0.5, bin));
    for (int kind = CHARM; kind <= BOTTOM; kind++) {
      estimate ratio = ratio_of(gluons_per_event(&c, kind, bin), gluons_per_event(&c, LIGHT, bin));
      printf("  %.3f +- %.3f", ratio.value, ratio.error);
    }
    printf("\n");
  }
  printf("Durham three-jet rate, b over light\n");
  for (int cut = 0; cut < CUTS; cut++) {
    estimate ratio = ratio_of(fraction_of(c.three_jets[BOTTOM][cut], c.events[BOTTOM]),
                              fraction_of(c.three_jets[LIGHT][cut], c.events[LIGHT]));
    printf("  y_cut = %g  %.3f +- %.3f\n", y_cuts[cut], ratio.value, ratio.error);
  }
  for (int kind = CHARM; kind <= BOTTOM; kind++) {
    estimate share = fraction_of(c.with_pair[kind], c.all);
    printf("Events with g -> %s  %.3f%% +- %.3f\n", kind == CHARM ? "c cbar" : "b bbar",
           100 * share.value, 100 * share.error);
  }
  return 0;
}
