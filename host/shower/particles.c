#include "host/shower/particles.h"

#include "host/shower/parameters.h"

static inline void make_particle(const ktm_shower *shower, const ktm_cascade *cascade,
                                 const ktm_line *line) {
  const ktm_finished_event *event = &cascade->finished[line->event];
  const ktm_tile_row *row = &event->rows[line->rank];
  const uint32_t column = event->column;
  const int32_t colour = line->colours.tag[KTM_COLOUR_SIDE], flavour = line->flavour;
  event->partons[line->index] =
      (ktm_particle){{row->e[column], row->px[column], row->py[column], row->pz[column]},
                     shower->mass[flavour].value,
                     (2 * (colour != 0) - 1) * flavour + KTM_GLUON * (flavour == 0),
                     colour,
                     line->colours.tag[KTM_ANTICOLOUR_SIDE]};
}

void ktm_make_particles_of(const ktm_shower *shower, const ktm_cascade *cascade, size_t event) {
  KTM_ASSERT(event < cascade->event_count);
  const ktm_finished_event *finished = &cascade->finished[event];
  for (uint32_t rank = 0; rank < finished->count; rank++)
    make_particle(shower, cascade, &cascade->lines[finished->lines[rank]]);
}

void ktm_make_all_particles(const ktm_shower *shower, const ktm_cascade *cascade) {
  for (size_t i = 0; i < cascade->line_count; i++)
    make_particle(shower, cascade, &cascade->lines[i]);
}
