#include "host/generate/stored_warm_up.h"

#include "host/base/error.h"
#include "host/warmup/store/maker.h"
#include "host/warmup/store/store.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

typedef struct {
  void *start;
  size_t size;
} region;

#define REGION_OF(object) ((region){&(object), sizeof(object)})

enum { MOST_REGIONS = 5 };

/* A part of the warm-up is stored as the images of whole structs, so new members come along. */
typedef struct {
  char name[sizeof(ktm_maker) + 64];
  region regions[MOST_REGIONS]; /* the unused ones are empty */
  ktm_warm_up_phase *make;
  ktm_lower_multiplicities *lower; /* to be measured after that; or NULL */
  bool was_stored;
} part;

static region channels_of(ktm_model *model) {
  return (region){model->channel, (size_t)model->channel_count * sizeof *model->channel};
}

static part learnt_part(ktm_generator *generator, const ktm_maker *maker, ktm_warm_up_phase *make) {
  part self = {.regions = {REGION_OF(generator->learnt), channels_of(generator->model)},
               .make = make};
  snprintf(self.name, sizeof self.name, KTM_LEARNT_PART ": %s", maker->text);
  return self;
}

static part measured_part(ktm_generator *generator, const ktm_maker *maker, ktm_warm_up_phase *make,
                          ktm_lower_multiplicities *lower) {
  const size_t weights = (size_t)ktm_weighting_count(generator->weighting);
  part self = {.regions = {REGION_OF(generator->unweighting),
                           REGION_OF(generator->selected_share),
                           REGION_OF(generator->batch_events),
                           {ktm_weighting_calibrations(generator->weighting),
                            weights * sizeof(ktm_calibration)},
                           REGION_OF(*lower)},
               .make = make,
               .lower = lower};
  snprintf(self.name, sizeof self.name, "measured with seed %" PRIu64 ": %s",
           generator->settings->sampling.seed, maker->text);
  return self;
}

static bool holds(const part *self, const void *byte) {
  for (const region *own = self->regions; own < self->regions + MOST_REGIONS; own++)
    if ((uintptr_t)byte - (uintptr_t)own->start < own->size) return true;
  return false;
}

/* Of what a phase could change, and the part would then lack. */
static unsigned long checksum_of_the_rest(ktm_generator *generator, const part *self) {
  ktm_model *model = generator->model;
  const region watched[] = {REGION_OF(*generator),
                            REGION_OF(*model),
                            channels_of(model),
                            {model->parameters, model->parameters->bytes}};
  unsigned long checksum = 0;
  for (size_t i = 0; i < sizeof watched / sizeof *watched; i++) {
    const Bytef *const first = watched[i].start;
    for (const Bytef *byte = first; byte < first + watched[i].size; byte++)
      if (!holds(self, byte)) checksum = crc32_z(checksum, byte, 1);
  }
  return checksum;
}

static ktm_status make(ktm_generator *generator, const part *self, ktm_error *error) {
  const unsigned long before = checksum_of_the_rest(generator, self);
  KTM_TRY(self->make(generator, error));
  if (self->lower) KTM_TRY(ktm_measure_lower_multiplicities(generator, self->lower, error));
  if (checksum_of_the_rest(generator, self) == before) return KTM_OK;
  return ktm_fail(error, KTM_FAILED,
                  "the warm-up has results that its file would lack. Please report this, and leave "
                  "out warm-up");
}

static ktm_status keep(ktm_warm_up_store *store, const part *self, ktm_error *error) {
  ktm_buffer image = {0};
  for (const region *own = self->regions; own < self->regions + MOST_REGIONS && own->size; own++)
    ktm_buffer_append(&image, own->start, own->size);
  const ktm_status status =
      image.failed
          ? ktm_out_of_memory(error)
          : ktm_store_keep_part(store, self->name, (ktm_bytes){image.data, image.size}, error);
  ktm_buffer_free(&image);
  return status;
}

static ktm_status restore(ktm_generator *generator, const part *self, ktm_bytes image,
                          ktm_error *error) {
  size_t size = 0;
  for (const region *own = self->regions; own < self->regions + MOST_REGIONS; own++)
    size += own->size;
  if (size != image.size)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "warm-up: %s is damaged: a part has %zu bytes in place of %zu. Remove it, and "
                    "it will be made again",
                    generator->settings->sampling.warm_up, image.size, size);
  const char *next = image.data;
  for (const region *own = self->regions; own < self->regions + MOST_REGIONS && own->size; own++) {
    memcpy(own->start, next, own->size);
    next += own->size;
  }
  return generator->backend->methods->refresh(generator->backend, error);
}

static ktm_status fetch_or_make(ktm_generator *generator, ktm_warm_up_store *store, part *self,
                                ktm_error *error) {
  ktm_bytes image;
  KTM_TRY(ktm_store_fetch_part(store, self->name, &image, error));
  self->was_stored = image.data != NULL;
  if (self->was_stored) return restore(generator, self, image, error);
  if (!self->lower && store->file.part_count > 0)
    ktm_note(&generator->monitor,
             "warm-up: %s was made by another build, instruction set or back end, which rounds "
             "differently. This run needs its own",
             generator->settings->sampling.warm_up);
  KTM_TRY(make(generator, self, error));
  return keep(store, self, error);
}

/* Its function may have changed, and nothing would tell. What is learnt does not call it. */
static const char *scheme_of_a_user(const ktm_weighting *weighting) {
  for (int i = 0; i < ktm_weighting_count(weighting); i++)
    if (ktm_weighting_request(weighting, i)->user) return ktm_weighting_name(weighting, i);
  return NULL;
}

static void tell(const ktm_generator *generator, const ktm_warm_up_store *store, const part *learnt,
                 const part *measured) {
  const ktm_monitor *monitor = &generator->monitor;
  const char *path = generator->settings->sampling.warm_up;
  const char *own_scheme = scheme_of_a_user(generator->weighting);
  if (learnt->was_stored && measured->was_stored)
    ktm_note(monitor, "warm-up: reused from %s", path);
  else if (learnt->was_stored)
    ktm_note(
        monitor,
        "warm-up: the learnt part is reused from %s, and the rest was measured with seed %" PRIu64,
        path, generator->settings->sampling.seed);
  else if (!store->is_read_only)
    ktm_note(monitor, "warm-up: stored in %s", path);
  if (own_scheme)
    ktm_note(monitor,
             "warm-up: no file can tell whether the scheme %s has changed, so the measured part is "
             "not stored",
             own_scheme);
}

ktm_status ktm_warm_up_with_file(ktm_generator *generator, ktm_warm_up_phase *learn,
                                 ktm_warm_up_phase *measure, ktm_lower_multiplicities *lower,
                                 ktm_error *error) {
  ktm_maker maker;
  KTM_TRY(ktm_name_maker(generator->backend, generator->model, &maker, error));
  part learnt = learnt_part(generator, &maker, learn);
  part measured = measured_part(generator, &maker, measure, lower);
  ktm_warm_up_store store = {.settings = generator->settings, .monitor = &generator->monitor};
  ktm_status status = fetch_or_make(generator, &store, &learnt, error);
  if (status == KTM_OK)
    status = scheme_of_a_user(generator->weighting)
                 ? make(generator, &measured, error)
                 : fetch_or_make(generator, &store, &measured, error);
  if (status == KTM_OK) tell(generator, &store, &learnt, &measured);
  ktm_warm_up_store_close(&store);
  return status;
}
