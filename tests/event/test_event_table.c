#include "ktmerge/event_table.h"

#include <criterion/criterion.h>

static const ktm_particle particles[] = {{{1, 2, 3, 4}, 5, 1, 501, 0},
                                         {{6, 7, 8, 9}, 10, 21, 502, 501},
                                         {{11, 12, 13, 14}, 15, -1, 0, 502}};
static const double weights[] = {0.5, 0.25};

Test(event_table, keeps_every_event_as_it_grows) {
  ktm_event_table *table;
  cr_assert_eq(ktm_event_table_alloc(&table, NULL), KTM_OK);
  for (int i = 0; i < 1000; i++) {
    ktm_event event = {.number = (uint64_t)i,
                       .weights = weights,
                       .weight_count = 2,
                       .particles = particles,
                       .particle_count = i % 4,
                       .hard = i % 2 ? particles : NULL,
                       .hard_count = 2,
                       .scale = i};
    cr_assert_eq(ktm_event_table_append(table, &event, 1, NULL), KTM_OK);
  }
  cr_assert_eq(table->count, 1000);
  cr_expect_eq(table->particles.offsets[1000], 1500);
  cr_expect_eq(table->hard.offsets[1000], 1000);
  cr_expect(table->number[999] == 999 && table->scale[999] == 999 && table->weights[1999] == 0.25);
  const ktm_particle_columns *all = &table->particles;
  int64_t gluon = all->offsets[999] + 1;
  cr_expect(all->e[gluon] == 6 && all->px[gluon] == 7 && all->py[gluon] == 8);
  cr_expect(all->pz[gluon] == 9 && all->mass[gluon] == 10 && all->id[gluon] == 21);
  cr_expect(all->colour[gluon] == 502 && all->anticolour[gluon] == 501);
  ktm_event_table_free(table);
}

Test(event_table, refuses_another_number_of_weights) {
  ktm_event_table *table;
  cr_assert_eq(ktm_event_table_alloc(&table, NULL), KTM_OK);
  const ktm_event events[] = {{.weights = weights, .weight_count = 2},
                              {.weights = weights, .weight_count = 1}};
  cr_expect_eq(ktm_event_table_append(table, events, 2, NULL), KTM_BAD_INPUT);
  cr_expect_eq(table->count, 0);
  ktm_event_table_free(table);
}
