#include "host/event/event_views.h"

#include "host/event/crossing.h"

static ktm_particle *gather(const ktm_columns *at, size_t first, size_t end, int32_t status,
                            ktm_particle *out) {
  for (size_t row = first; row < end; row++)
    if (at->status[row] == status) *out++ = ktm_record_particle_at(at, row);
  return out;
}

/* In our own events the photons from the beams precede the boson; a ktm_event has them last. If
 * nothing showered, the last partons are the hard ones. Returns the end of both arrays. */
static ktm_particle *gather_ours(const ktm_columns *at, ktm_rows rows, size_t boson,
                                 ktm_particle *particles, ktm_event *view) {
  const size_t end = rows.first + rows.count;
  ktm_particle *photons = gather(at, boson, end, KTM_STATUS_FINAL, particles);
  ktm_particle *hard = gather(at, rows.first, boson, KTM_STATUS_FINAL, photons);
  ktm_particle *after = gather(at, rows.first, end, KTM_STATUS_HARD, hard);
  if (after == hard) after = gather(at, boson, end, KTM_STATUS_SHOWERED, hard);
  if (after == hard && photons - particles == view->hard_count)
    after = mempcpy(hard, particles, (size_t)view->hard_count * sizeof *hard);
  view->particle_count = (int32_t)(hard - particles);
  view->hard = after - hard == view->hard_count ? hard : NULL;
  return view->hard ? after : hard;
}

/* Beams that come first, and have a transverse momentum along x alone, cross at an angle. */
static void undo_crossing(const ktm_columns *at, ktm_rows rows, ktm_particle *particles, int count,
                          double beam_energy[2]) {
  const size_t a = rows.first, b = a + 1;
  if (rows.count < 2 || at->px[a] * at->px[b] <= 0 || at->py[a] != 0 || at->py[b] != 0) return;
  if (at->first_mother[a] || at->first_mother[b] || at->status[a] == KTM_STATUS_FINAL) return;
  const double e = at->e[a] + at->e[b], px = at->px[a] + at->px[b];
  if (!(e > fabs(px))) return;
  const ktm_crossing crossing = ktm_crossing_with(px / sqrt((e - px) * (e + px)));
  ktm_cross_particles(ktm_crossing_undone(crossing), particles, count);
  /* A file of text has them only as the energies of these particles. */
  for (size_t i = 0; i < 2; i++)
    if (beam_energy[i] == at->e[a + i]) beam_energy[i] /= crossing.gamma;
}

void ktm_views_add(ktm_event_views *views, const ktm_event_record *record, size_t event,
                   size_t weight_count, uint64_t other_number) {
  const ktm_columns *at = &record->at;
  KTM_ASSERT(event < at->count && weight_count <= at->weight_count);
  const ktm_rows rows = ktm_rows_of(at->particle_offsets, event);
  const size_t end = rows.first + rows.count;
  ktm_event view = {.number = at->number[event] < 0 ? other_number : (uint64_t)at->number[event],
                    .weight_count = (int32_t)weight_count,
                    .hard_count = at->hard_count[event],
                    .beam_energy = {at->beam_energy[2 * event], at->beam_energy[2 * event + 1]},
                    .scale = at->scale[event],
                    .alpha_s = at->alpha_s[event]};
  views->count++;
  ktm_buffer_append(&views->arrays, at->weights + event * at->weight_count,
                    weight_count * sizeof(double));
  ktm_particle *particles =
      ktm_buffer_reserve(&views->arrays, (rows.count + KTM_MAX_PARTONS) * sizeof *particles);
  if (!particles) return;
  size_t boson = view.hard_count > 0 ? rows.first : end;
  while (boson < end && at->status[boson] != KTM_STATUS_BOSON)
    boson++;
  const ktm_particle *after = boson < end
                                  ? gather_ours(at, rows, boson, particles, &view)
                                  : gather(at, rows.first, end, KTM_STATUS_FINAL, particles);
  if (boson == end) view.particle_count = (int32_t)(after - particles);
  if (views->in_collision_frame)
    undo_crossing(at, rows, particles, (int)(after - particles), view.beam_energy);
  views->arrays.size += (size_t)(after - particles) * sizeof *particles;
  ktm_buffer_append(&views->events, &view, sizeof view);
}

ktm_particle *ktm_views_add_like(ktm_event_views *views, const ktm_event *event,
                                 int particle_count) {
  KTM_ASSERT(event->hard);
  ktm_event view = *event;
  view.particle_count = particle_count;
  views->count++;
  ktm_buffer_append(&views->events, &view, sizeof view);
  ktm_buffer_append(&views->arrays, event->weights, (size_t)event->weight_count * sizeof(double));
  const size_t bytes = (size_t)(particle_count + event->hard_count) * sizeof(ktm_particle);
  ktm_particle *particles = ktm_buffer_reserve(&views->arrays, bytes);
  if (particles) views->arrays.size += bytes;
  return particles;
}

/* The arrays have stopped moving only when all are added. */
const ktm_event *ktm_views_seal(ktm_event_views *views) {
  KTM_ASSERT(views->count > 0);
  if (views->events.failed || views->arrays.failed) return NULL;
  ktm_event *events = (ktm_event *)views->events.data;
  const void *arrays = views->arrays.data;
  for (ktm_event *event = events; event < events + views->count; event++) {
    event->weights = arrays;
    event->particles = (const ktm_particle *)(event->weights + event->weight_count);
    const ktm_particle *end = event->particles + event->particle_count;
    if (event->hard) event->hard = end;
    arrays = event->hard ? end + event->hard_count : end;
  }
  return events;
}

void ktm_views_clear(ktm_event_views *views) {
  views->count = views->events.size = views->arrays.size = 0;
}

void ktm_views_free(ktm_event_views *views) {
  ktm_buffer_free(&views->events);
  ktm_buffer_free(&views->arrays);
}
