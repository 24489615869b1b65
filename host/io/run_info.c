#include "host/io/run_info.h"

#include <math.h>

ktm_status ktm_run_info_check_size(const ktm_run_info *run, ktm_error *error) {
  if (run && run->size == sizeof *run) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT, "set the run's size to sizeof(ktm_run_info)");
}

static bool has_beams(const ktm_run_info *run) {
  const ktm_beam_pair *beams = &run->beams;
  return beams->id[0] || beams->id[1] || beams->energy[0] != 0 || beams->energy[1] != 0;
}

static ktm_status check_list(const char *const *texts, size_t count, const char *what,
                             ktm_error *error) {
  for (size_t i = 0; i < count; i++)
    if (!texts || !texts[i] || strchr(texts[i], '\r'))
      return ktm_fail(error, KTM_BAD_INPUT,
                      "a text of the run's %s is NULL or has a carriage return", what);
  return KTM_OK;
}

static ktm_status check_texts(const ktm_run_info *run, ktm_error *error) {
  if (run->weight_names)
    KTM_TRY(check_list(run->weight_names, run->weight_count, "weights", error));
  if (run->hepmc_names) KTM_TRY(check_list(&run->hepmc_names, 1, "weights", error));
  KTM_TRY(check_list(run->tools, 3 * run->tool_count, "tools", error));
  KTM_TRY(check_list(run->attributes, 2 * run->attribute_count, "attributes", error));
  for (size_t i = 0; i < 3 * run->tool_count; i++)
    if (i % 3 < 2 && strchr(run->tools[i], '\n'))
      return ktm_fail(error, KTM_BAD_INPUT, "a tool's name or version has more than one line");
  for (size_t i = 0; i < run->attribute_count; i++) {
    const char *name = run->attributes[2 * i];
    const char *fault = ktm_attribute_fault(name, run->attributes[2 * i + 1]);
    for (int own = 0; own < KTM_METADATA_BLOCKS; own++)
      if (strcmp(name, ktm_metadata_names[own]) == 0) fault = "that name is ktmerge's own";
    if (fault)
      return ktm_fail(error, KTM_BAD_INPUT, "the run's attribute '%.60s': %s", name, fault);
  }
  return KTM_OK;
}

static ktm_status check_hepmc_names(const ktm_run_info *run, ktm_error *error) {
  const size_t weights = run->weight_names ? run->weight_count : 1;
  size_t names = *run->hepmc_names ? 1 : weights;
  for (const char *end = run->hepmc_names; (end = strchr(end, '\n')); end++)
    names++;
  if (names == weights && run->hepmc_nominal < weights) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "the run's hepmc_names are not those of its %zu weights; set them to NULL",
                  weights);
}

ktm_status ktm_run_info_check(const ktm_run_info *run, bool needs_beams, ktm_error *error) {
  KTM_TRY(ktm_run_info_check_size(run, error));
  KTM_TRY(check_texts(run, error));
  if (run->hepmc_names) KTM_TRY(check_hepmc_names(run, error));
  if (!isfinite(run->beams.energy[0] + run->beams.energy[1] + run->cross_section.pb +
                run->cross_section.error_pb + run->pb_per_weight))
    return ktm_fail(error, KTM_BAD_INPUT, "the run holds a number that is not finite");
  if (needs_beams && !run->info && !has_beams(run))
    return ktm_fail(error, KTM_BAD_INPUT, "Les Houches and HDF5 files need the run's beams");
  return KTM_OK;
}

static ktm_status describe_run(const ktm_run_info *run, ktm_sample *sample,
                               ktm_format_context *file, ktm_error *error) {
  const ktm_sample_info foreign = {
      .normalisation = run->cross_section, .weight_count = 1, .weight_names = {"Default"}};
  const ktm_writer_options options = {.weight_names = run->weight_names,
                                      .weight_count = run->weight_count,
                                      .beams = has_beams(run) ? &run->beams : NULL};
  KTM_TRY(ktm_sample_copy_with(run->info ? run->info : &foreign, &options, sample, error));
  file->exact = true;
  if (run->info) return KTM_OK;
  sample->metadata.size = 0;
  file->pb_per_weight = run->pb_per_weight;
  file->copies_hepmc = run->hepmc_names != NULL;
  file->hepmc_nominal = file->copies_hepmc ? run->hepmc_nominal : 0;
  file->hepmc_unweighted = file->copies_hepmc && run->hepmc_unweighted;
  return KTM_OK;
}

ktm_status ktm_describe_file(const ktm_event_sink_request *request, ktm_sample *sample,
                             ktm_format_context *file, ktm_error *error) {
  const ktm_collision *collision = request->collision;
  *file =
      (ktm_format_context){.sample = sample,
                           .has_hadrons = ktm_request_is_for_hadrons(request),
                           .boson = collision ? collision->boson : ktm_default_collision(0).boson};
  if (request->run) return describe_run(request->run, sample, file, error);
  ktm_writer_options options = request->options ? *request->options : (ktm_writer_options){0};
  if (collision) options.beams = &collision->beams;
  return ktm_sample_copy_with(request->info, &options, sample, error);
}
