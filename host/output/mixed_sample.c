#include "host/output/mixed_sample.h"

#include "host/base/error.h"
#include "host/output/versions.h"
#include "host/settings/stored_cards.h"

#include <inttypes.h>

typedef struct {
  const ktm_sample_files *events, *histograms;
  const ktm_settings *given;
  const ktm_sample_file *oldest, *newest;
} sample;

/* NULL past the last. */
static const ktm_sample_file *file_at(const sample *self, size_t index) {
  if (index < self->events->count) return &self->events->item[index];
  index -= self->events->count;
  return index < self->histograms->count ? &self->histograms->item[index] : NULL;
}

static ktm_status refuse_unknown_versions(const sample *self, ktm_error *error) {
  const ktm_sample_file *file;
  for (size_t i = 0; (file = file_at(self, i)); i++)
    for (size_t k = 0; k < ktm_segment_count(&file->provenance); k++) {
      const ktm_version_number version = ktm_segments(&file->provenance)[k].version;
      if (!ktm_version_is_known(version))
        return ktm_fail(error, KTM_BAD_INPUT,
                        "the files are from several versions, and ktmerge " KTM_VERSION
                        " does not know whether the physics of version %s, in %s, is that of the "
                        "others; merge with the newest version that made any of them",
                        ktm_version_to_text(version).text, file->path);
    }
  return KTM_OK;
}

static ktm_status refuse_physics(const sample *self, const char *changes, ktm_error *error) {
  enum { MOST_LISTED = 12 };
  ktm_buffer list = {0};
  const ktm_sample_file *file;
  uint64_t listed[MOST_LISTED];
  int count = 0;
  for (size_t i = 0; count <= MOST_LISTED && (file = file_at(self, i)); i++) {
    const ktm_shard shard = file->manifest.shard;
    bool is_new = file->oldest == self->oldest->oldest;
    for (int k = 0; k < count; k++)
      is_new &= listed[k] != shard.index;
    if (!is_new) continue;
    if (count < MOST_LISTED) {
      ktm_buffer_printf(&list, "%s%" PRIu64 "/%" PRIu64, count ? ", " : "", shard.index,
                        shard.count);
      listed[count] = shard.index;
    } else {
      ktm_buffer_printf(&list, " and more");
    }
    count++;
  }
  const ktm_status status =
      list.failed
          ? ktm_out_of_memory(error)
          : ktm_fail(error, KTM_BAD_INPUT,
                     "%s is from ktmerge %s and %s from %s, and their physics differs. %s "
                     "Make the older shards (%s) again with this version: run their commands "
                     "with other names, or with --force in place of --resume. Or use the "
                     "files of each version apart: 'ktmerge analyse' takes any set of them",
                     self->oldest->path, ktm_version_to_text(self->oldest->oldest).text,
                     self->newest->path, ktm_version_to_text(self->newest->newest).text, changes,
                     list.data);
  ktm_buffer_free(&list);
  return status;
}

static ktm_status check_physics(const sample *self, ktm_error *error) {
  ktm_settings *settings;
  KTM_TRY(
      ktm_settings_of_card(self->oldest->card, self->oldest->path, self->given, &settings, error));
  const ktm_physics_changes changes = ktm_physics_changes_between(
      self->oldest->oldest, self->newest->newest, settings, self->newest->card);
  ktm_settings_free(settings);
  return *changes.text ? refuse_physics(self, changes.text, error) : KTM_OK;
}

/* As this version would write it, with the keys that have been added since. */
static ktm_status updated_card(const sample *self, const ktm_sample_file *file, ktm_buffer *card,
                               ktm_error *error) {
  ktm_settings *settings;
  KTM_TRY(ktm_settings_of_card(file->card, file->path, self->given, &settings, error));
  card->size = 0;
  ktm_settings_write_card(settings, card);
  ktm_settings_free(settings);
  return card->failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status check_settings(const sample *self, bool is_mixed, ktm_error *error) {
  const ktm_sample_file *first = file_at(self, 0), *file;
  ktm_buffer expected = {0}, own = {0};
  ktm_status status = is_mixed ? updated_card(self, first, &expected, error) : KTM_OK;
  for (size_t i = 1; status == KTM_OK && (file = file_at(self, i)); i++) {
    if (is_mixed) status = updated_card(self, file, &own, error);
    if (status == KTM_OK)
      status = ktm_require_same_card(is_mixed ? own.data : file->card, file->path,
                                     is_mixed ? expected.data : first->card, first->path, error);
  }
  ktm_buffer_free(&expected);
  ktm_buffer_free(&own);
  return status;
}

ktm_status ktm_check_one_sample(const ktm_sample_files *events, const ktm_sample_files *histograms,
                                const ktm_settings *given, ktm_error *error) {
  sample self = {.events = events, .histograms = histograms, .given = given};
  self.oldest = self.newest = file_at(&self, 0);
  if (!self.oldest) return KTM_OK;
  const ktm_sample_file *file;
  for (size_t i = 1; (file = file_at(&self, i)); i++) {
    if (file->oldest < self.oldest->oldest) self.oldest = file;
    if (file->newest > self.newest->newest) self.newest = file;
  }
  const bool is_mixed = self.oldest->oldest != self.newest->newest;
  if (is_mixed) {
    KTM_TRY(refuse_unknown_versions(&self, error));
    KTM_TRY(check_physics(&self, error));
  }
  return check_settings(&self, is_mixed, error);
}

/* Unweighted events, enhanced or not, have a unit that does not depend on the sampler. That of
 * weighted ones does if there are cuts, so it is their mean that must agree. */
double ktm_unit_weight_within(const ktm_sample_info *part, const ktm_sample_info *whole) {
  if (!ktm_card_has_lines(whole->card, "weighted: true") || !(part->normalisation.pb > 0))
    return whole->unit_weight;
  return part->unit_weight * (whole->normalisation.pb / part->normalisation.pb);
}
