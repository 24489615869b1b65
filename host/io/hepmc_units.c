#include "host/io/hepmc_units.h"

#include <math.h>

enum { MOMENTA = 5, POSITIONS = 4, LISTS = MOMENTA + POSITIONS + 1 };

/* In the order of ktm_hepmc_numbers, which is also that of the column `unconverted`. */
typedef struct {
  double *values[LISTS];
  size_t count[LISTS], total;
} lists;

static inline lists lists_of(const ktm_columns *at, size_t event, ktm_rows particles,
                             ktm_rows vertices) {
  const size_t p = particles.first, v = vertices.first, n = particles.count, m = vertices.count;
  return (lists){{at->px + p, at->py + p, at->pz + p, at->e + p, at->mass + p, at->vertex_x + v,
                  at->vertex_y + v, at->vertex_z + v, at->vertex_t + v, at->origin + 4 * event},
                 {n, n, n, n, n, m, m, m, m, 4},
                 MOMENTA * n + POSITIONS * m + 4};
}

/* The standard has GeV and MeV. An event in another unit is written in GeV. */
ktm_status ktm_hepmc_convert_units(ktm_event_record *record, double gev, double mm,
                                   ktm_error *error) {
  if (gev == 1 && mm == 1) return KTM_OK;
  const ktm_columns *at = &record->at;
  const lists all =
      lists_of(at, at->count, record->open[KTM_PARTICLE_ROWS], record->open[KTM_VERTEX_ROWS]);
  if (!ktm_record_add_rows(record, KTM_UNCONVERTED_ROWS, all.total))
    return ktm_out_of_memory(error);
  double *kept = at->unconverted + record->open[KTM_UNCONVERTED_ROWS].first;
  for (int list = 0; list < LISTS; list++)
    for (double *value = all.values[list]; value < all.values[list] + all.count[list]; value++) {
      *kept++ = *value;
      *value *= list < MOMENTA ? gev : mm;
      if (!isfinite(*value))
        return ktm_fail(error, KTM_BAD_INPUT, "%g is too large in its unit", kept[-1]);
    }
  at->momentum_unit[at->count] = gev == 1e-3 ? gev : 1;
  at->length_unit[at->count] = mm;
  return KTM_OK;
}

/* A number that has been changed since it was read is divided. */
static bool convert_back(const ktm_columns *at, size_t event, ktm_buffer *scratch, lists *all) {
  const ktm_rows kept = ktm_rows_of(at->unconverted_offsets, event);
  const double *read = kept.count == all->total ? at->unconverted + kept.first : NULL;
  double *out = ktm_buffer_reserve(scratch, all->total * sizeof *out);
  if (!out) return false;
  for (size_t list = 0, i = 0; list < LISTS; list++) {
    const double unit = list < MOMENTA ? at->momentum_unit[event] : at->length_unit[event];
    const double *value = all->values[list];
    all->values[list] = out + i;
    for (const size_t end = i + all->count[list]; i < end; i++, value++)
      out[i] = read && read[i] * unit == *value ? read[i] : *value / unit;
  }
  return true;
}

bool ktm_hepmc_numbers_of(const ktm_columns *at, size_t event, ktm_buffer *scratch,
                          ktm_hepmc_numbers *numbers) {
  lists all = lists_of(at, event, ktm_rows_of(at->particle_offsets, event),
                       ktm_rows_of(at->vertex_offsets, event));
  const bool converted = at->momentum_unit[event] != 1 || at->length_unit[event] != 1;
  if (converted && !convert_back(at, event, scratch, &all)) return false;
  double *const *v = all.values;
  *numbers = (ktm_hepmc_numbers){{v[0], v[1], v[2], v[3], v[4]}, {v[5], v[6], v[7], v[8]}, v[9]};
  return true;
}
