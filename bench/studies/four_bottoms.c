/* The cross section for four b quarks after the shower, as the merging scale moves them between the
 * shower and the amplitudes.
 *
 *     four_bottoms [flags of ktmerge run]     such as --energy 240
 */
#include "bench/studies/sample.h"
#include "kernels/math/constant.h"

#include <stdio.h>

typedef struct {
  weight_sum all, four_bottoms;
} counts;

static void fill(void *context, const ktm_event *event) {
  counts *c = context;
  int quarks = 0;
  for (int i = 0; i < event->particle_count; i++)
    quarks += event->particles[i].id == KTM_BOTTOM;
  add_weight(&c->all, event->weights[0]);
  if (quarks >= 2) add_weight(&c->four_bottoms, event->weights[0]);
}

int main(int count, char **arguments) {
  const user_flags user = {count - 1, (const char *const *)arguments + 1};
  const double merging_scales[] = {3, 5, 9, 20};
  printf("Q1, GeV  pb with massless amplitudes  with massive ones\n");
  for (size_t i = 0; i < sizeof merging_scales / sizeof *merging_scales; i++) {
    printf("%7g", merging_scales[i]);
    for (int massive = 0; massive < 2; massive++) {
      char card[128];
      snprintf(card, sizeof card,
               "events: 4M\nflavours: b\nmerging-scale: %g\nmassive-quarks: %s\n",
               merging_scales[i], massive ? "b" : "none");
      counts c = {0};
      const double pb = visit_sample(user, card, fill, &c).cross_section.pb;
      const estimate share = fraction_of(c.four_bottoms, c.all);
      printf("  %.4g +- %.2g", pb * share.value, pb * share.error);
    }
    printf("\n");
  }
  return 0;
}
