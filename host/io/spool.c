#include "host/io/spool.h"

#include "host/base/error.h"
#include "host/event/event_record.h"
#include "host/io/hdf5/layout.h"

#include <errno.h>
#include <math.h>

enum { BEAMS = 2 };

ktm_file_name ktm_spool_path(const char *path) {
  ktm_file_name name = {.is_final = false};
  snprintf(name.text, sizeof name.text, "%s.rows", path);
  return name;
}

ktm_status ktm_spool_open(const char *name, uint64_t start, int weight_count,
                          ktm_spool_reader *reader, ktm_error *error) {
  KTM_ASSERT(weight_count >= 1 && weight_count <= KTM_MAX_WEIGHTS);
  *reader = (ktm_spool_reader){
      .file = fopen(name, "rbe"), .size = start, .event = {.weight_count = weight_count}};
  if (reader->file && fseeko(reader->file, (off_t)start, SEEK_SET) == 0) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "cannot read %s: %s", name, strerror(errno));
}

/* Its first and its last column are never zero, as they are in blocks that missed the disk. */
static bool read_particle(FILE *file, ktm_particle *particle) {
  ktm_h5_particle row;
  if (fread(&row, sizeof row, 1, file) != 1) return false;
  if (!(fabs(row.id) >= 1 && fabs(row.id) <= INT32_MAX) || row.spin != KTM_UNKNOWN_SPIN)
    return false;
  *particle = (ktm_particle){.momentum = {.e = row.e, .px = row.px, .py = row.py, .pz = row.pz},
                             .mass = row.mass,
                             .id = (int32_t)row.id};
  return true;
}

bool ktm_spool_next(ktm_spool_reader *reader) {
  ktm_event *event = &reader->event;
  ktm_h5_spooled head;
  const size_t weight_bytes = (size_t)event->weight_count * sizeof(double);
  if (fread(&head, sizeof head, 1, reader->file) != 1 ||
      !(head.row.particles > BEAMS && head.row.particles <= KTM_MAX_PARTICLES) ||
      !(head.partons >= 0 && head.partons <= KTM_MAX_PARTONS) ||
      fread(reader->weights, weight_bytes, 1, reader->file) != 1)
    return false;
  const size_t count = (size_t)head.row.particles;
  ktm_particle *particles = ktm_buffer_reserve(&reader->particles, count * sizeof *particles);
  if (!particles) return false;
  for (size_t i = 0; i < count; i++)
    if (!read_particle(reader->file, &particles[i])) return false;
  event->weights = reader->weights;
  event->particles = particles + BEAMS;
  event->particle_count = (int)count - BEAMS;
  event->hard_count = (int)head.partons;
  for (int i = 0; i < BEAMS; i++)
    event->beam_energy[i] = particles[i].momentum.e;
  reader->size += sizeof head + weight_bytes + count * sizeof(ktm_h5_particle);
  return true;
}

ktm_status ktm_spool_close(ktm_spool_reader *reader, const char *name, ktm_error *error) {
  const bool unreadable = reader->file && ferror(reader->file), failed = reader->particles.failed;
  if (reader->file) fclose(reader->file);
  ktm_buffer_free(&reader->particles);
  if (unreadable) return ktm_fail(error, KTM_FAILED, "cannot read %s", name);
  return failed ? ktm_out_of_memory(error) : KTM_OK;
}
