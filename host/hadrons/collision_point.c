#include "host/hadrons/collision_point.h"

#include "host/hadrons/draws.h"

ktm_interaction_region ktm_interaction_region_of(const ktm_hadron_settings *settings) {
  const double *spread = settings->vertex_spread;
  return (ktm_interaction_region){ktm_crossing_at(settings->crossing_angle),
                                  {spread[0], spread[1], spread[2]}};
}

/* Box and Muller, Ann. Math. Stat. 29 (1958) 610. One call of Philox has all four numbers. */
ktm_position ktm_draw_collision_point(const ktm_interaction_region *region, ktm_stream stream,
                                      uint32_t item) {
  const double *spread = region->spread;
  if (spread[0] == 0 && spread[1] == 0 && spread[2] == 0) return (ktm_position){0};
  const ktm_random_words words = philox(stream, item, KTM_DRAWS_OF_ORIGIN << KTM_DRAW_COUNTER_BITS);
  double radius[2], angle[2];
  for (size_t i = 0; i < 2; i++) {
    radius[i] = sqrt(-2 * log(ktm_uniform_of(words.word[2 * i])));
    angle[i] = 2 * M_PI * ktm_uniform_of(words.word[2 * i + 1]);
  }
  /* Adding 0 turns the -0 of a width of 0 into 0. */
  return (ktm_position){.x = spread[0] * radius[0] * cos(angle[0]) + 0.0,
                        .y = spread[1] * radius[0] * sin(angle[0]) + 0.0,
                        .z = spread[2] * radius[1] * cos(angle[1]) + 0.0};
}

static void move(ktm_crossing crossing, ktm_position shift, double *x, double *y, double *z,
                 double *t) {
  ktm_cross(crossing, t, x);
  *x += shift.x;
  *y += shift.y;
  *z += shift.z;
  *t += shift.t;
}

void ktm_record_to_laboratory(ktm_event_record *record, ktm_crossing crossing, ktm_position point) {
  if (crossing.beta_gamma == 0 && ktm_is_at_zero(point)) return;
  const ktm_columns *at = &record->at;
  const ktm_rows particles = record->open[KTM_PARTICLE_ROWS],
                 vertices = record->open[KTM_VERTEX_ROWS];
  double *origin = at->origin + 4 * at->count;
  move(crossing, point, &origin[0], &origin[1], &origin[2], &origin[3]);
  for (size_t row = particles.first; row < particles.first + particles.count; row++) {
    ktm_cross(crossing, &at->e[row], &at->px[row]);
    move(crossing, point, &at->x[row], &at->y[row], &at->z[row], &at->t[row]);
  }
  for (size_t row = vertices.first; row < vertices.first + vertices.count; row++) {
    move(crossing, point, &at->vertex_x[row], &at->vertex_y[row], &at->vertex_z[row],
         &at->vertex_t[row]);
    /* Delphes lets no vertex inherit its position. */
    at->vertex_has_position[row] = !ktm_is_at_zero(
        (ktm_position){at->vertex_t[row], at->vertex_x[row], at->vertex_y[row], at->vertex_z[row]});
  }
}
