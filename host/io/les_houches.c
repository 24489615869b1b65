#include "host/io/les_houches.h"

enum { LHE_SPACELIKE = -2, LHE_BEAM = -9, HEPMC_INCOMING = 21 };

int32_t ktm_lhe_status(int32_t status) {
  if (status == KTM_STATUS_BEAM) return KTM_LHE_INCOMING;
  const bool known = status == KTM_LHE_INCOMING || status == LHE_SPACELIKE || status == LHE_BEAM ||
                     status == KTM_STATUS_FINAL || status == KTM_STATUS_DECAYED;
  return known ? status : KTM_LHE_DOCUMENTATION;
}

int32_t ktm_hepmc_status(int32_t status, bool has_mother) {
  if (status == KTM_LHE_INCOMING) return has_mother ? HEPMC_INCOMING : KTM_STATUS_BEAM;
  if (status == LHE_BEAM) return KTM_STATUS_BEAM;
  return status == LHE_SPACELIKE ? KTM_LHE_DOCUMENTATION : status;
}

/* `adjacent` holds for each particle the last of those after it that end where it does. */
static void set_mothers(const ktm_columns *at, size_t row, int32_t own, const int32_t *adjacent,
                        int32_t mothers[2]) {
  const int32_t first = at->first_mother[row];
  if (first == 0 || first == own) return;
  int32_t last = at->last_mother[row];
  if (last > adjacent[first - 1]) last = adjacent[first - 1];
  mothers[0] = first;
  mothers[1] = first < own && own <= last ? own - 1 : last;
}

/* Each of these two returns the number of its rows. `adjacent` has room for one a particle. */
static int32_t take_all(const ktm_columns *at, ktm_rows particles, int32_t *adjacent,
                        ktm_lhe_row *rows) {
  const int32_t count = (int32_t)particles.count, *end = at->end_vertex + particles.first;
  for (int32_t i = count - 1; i >= 0; i--)
    adjacent[i] = i + 1 < count && end[i + 1] == end[i] ? adjacent[i + 1] : i + 1;
  for (int32_t i = 0; i < count; i++) {
    const size_t row = particles.first + (size_t)i;
    rows[i] = (ktm_lhe_row){ktm_record_particle_at(at, row), ktm_lhe_status(at->status[row]),
                            .lifetime = at->lifetime[row], .spin = at->spin[row]};
    set_mothers(at, row, i + 1, adjacent, rows[i].mothers);
  }
  return count;
}

/* The beams, and the stable particles as their daughters. */
static int32_t take_final_state(const ktm_columns *at, ktm_rows particles, ktm_lhe_row *rows) {
  const size_t end = particles.first + particles.count;
  int32_t beams = 0;
  for (size_t row = particles.first; row < end && beams < 2; row++)
    if (ktm_lhe_status(at->status[row]) == KTM_LHE_INCOMING)
      rows[beams++] =
          (ktm_lhe_row){ktm_record_particle_at(at, row), KTM_LHE_INCOMING, .spin = at->spin[row]};
  int32_t count = beams;
  for (size_t row = particles.first; row < end; row++)
    if (at->status[row] == KTM_STATUS_FINAL)
      rows[count++] = (ktm_lhe_row){ktm_record_particle_at(at, row),
                                    KTM_STATUS_FINAL,
                                    {beams > 0, beams},
                                    at->lifetime[row],
                                    at->spin[row]};
  return count;
}

const ktm_lhe_row *ktm_lhe_rows_of(const ktm_format_context *file, const ktm_columns *at,
                                   size_t index, ktm_buffer *scratch, ktm_lhe_event *event) {
  const ktm_rows particles = ktm_rows_of(at->particle_offsets, index);
  ktm_lhe_row *rows =
      ktm_buffer_reserve(scratch, at->weight_count * sizeof(double) +
                                      particles.count * (sizeof *rows + sizeof(int32_t)));
  if (!rows) return NULL;
  double *weights = (double *)(rows + particles.count);
  int32_t *adjacent = (int32_t *)(weights + at->weight_count);
  const double pb = file->pb_per_weight != 0 ? file->pb_per_weight : 1;
  for (size_t i = 0; i < at->weight_count; i++)
    weights[i] = pb * at->weights[index * at->weight_count + i];
  const int32_t count = file->has_hadrons ? take_final_state(at, particles, rows)
                                          : take_all(at, particles, adjacent, rows);
  *event = (ktm_lhe_event){weights,
                           (int)at->weight_count,
                           count,
                           ktm_sample_is_ours(file->sample) ? at->hard_count[index] : 0,
                           at->scale[index],
                           at->alpha[index],
                           at->alpha_s[index]};
  return rows;
}

void ktm_lhe_store_row(const ktm_columns *at, size_t row, const ktm_lhe_row *given) {
  ktm_record_set_particle(at, row, &given->particle, given->status);
  at->first_mother[row] = given->mothers[0];
  at->last_mother[row] = given->mothers[1];
  at->lifetime[row] = given->lifetime;
  at->spin[row] = given->spin;
}
