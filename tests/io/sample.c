#include "tests/io/sample.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

const char *const sample_names[] = {"a.lhe",   "a.lhe.gz",   "a.lhe.zst",
                                    "a.hepmc", "a.hepmc.gz", "a.hepmc.zst",
#ifdef KTM_HAVE_HDF5
                                    "a.h5",
#endif
                                    NULL};

static void make_partons(ktm_particle *partons, int count, unsigned short seed[3]) {
  for (int i = 0; i < count; i++) {
    bool first = i == 0, last = i == count - 1;
    double mass = first || last ? 4.8 : 0, size = 40 * exp(-12 * erand48(seed));
    ktm_momentum p = {0, size * (erand48(seed) - 0.5), size * (erand48(seed) - 0.5),
                      size * (erand48(seed) - 0.5)};
    p.e = sqrt(mass * mass + p.px * p.px + p.py * p.py + p.pz * p.pz);
    partons[i] = (ktm_particle){p, mass, first ? 5 : (last ? -5 : 21), last ? 0 : 998 + i,
                                first ? 0 : 997 + i};
  }
}

static void make_event(sample *s, int n, unsigned short seed[3]) {
  int hard = 2 + n % 5, count = hard + n % 4;
  make_partons(s->hard[n], hard, seed);
  make_partons(s->particles[n], count, seed);
  if (count == hard) memcpy(s->particles[n], s->hard[n], (size_t)hard * sizeof(ktm_particle));
  for (int i = 0; i < n % 3; i++) {
    double energy = 10 * exp(-30 * erand48(seed));
    s->particles[n][count++] = (ktm_particle){{energy, 0, 0, i ? -energy : energy}, .id = 22};
  }
  for (int i = 0; i < SAMPLE_WEIGHTS; i++)
    s->weights[n][i] = 4e4 * (erand48(seed) - 0.1 * i);
  s->events[n] = (ktm_event){.number = (uint64_t)n,
                             .weights = s->weights[n],
                             .particles = s->particles[n],
                             .hard = s->hard[n],
                             .weight_count = SAMPLE_WEIGHTS,
                             .particle_count = count,
                             .hard_count = hard,
                             .beam_energy = {45 + erand48(seed), 45 + erand48(seed)},
                             .scale = 90 * erand48(seed),
                             .alpha_s = 0.2 * erand48(seed)};
}

const sample *the_sample(void) {
  static sample s = {
      .info = {.version = "1.2.3",
               .card = "seed: 7\nenhance: \"</header> & <event> \\| \\\\ 'q' \xC3\xA9\"\n",
               .backend = "cpu",
               .beam_energy = 45.5938,
               .alpha = 1 / 128.802,
               .normalisation = {4e4 / 3, 10.0 / 3},
               .unit_weight = 4e4 / 7,
               .weight_count = SAMPLE_WEIGHTS,
               .weight_names = {"ckkw", "<a & \"b\">", "c\\|d 'e'"}},
      .summary = {.events = SAMPLE_EVENTS,
                  .cross_section = {4e4 / 3.1, 1.0 / 3},
                  .multiplicity_count = 1,
                  .weight_count = 1,
                  .by_partons = {{.partons = 3, .candidates = (1ULL << 60) + 1}},
                  .by_weight = {{.effective_events = 1e-300 / 3}}}};
  unsigned short seed[3] = {1, 2, 3};
  if (!s.events[0].weights)
    for (int n = 0; n < SAMPLE_EVENTS; n++)
      make_event(&s, n, seed);
  return &s;
}

ktm_status try_sink(const char *path, ktm_replace replace, const ktm_buffer *state, ktm_sink **sink,
                    ktm_error *error) {
  ktm_event_sink_request request = {.path = path,
                                    .info = &the_sample()->info,
                                    .replace = replace,
                                    .state = state ? state->data : NULL,
                                    .state_bytes = state ? state->size : 0};
  return ktm_event_sink_open(&request, sink, error);
}

ktm_sink *open_sink(const char *path, const ktm_buffer *state) {
  ktm_sink *sink;
  ktm_error error;
  expect_ok(try_sink(path, KTM_REPLACE_NOTHING, state, &sink, &error));
  return sink;
}

ktm_status try_append(ktm_sink *sink, int first, int end, ktm_error *error) {
  void *scratch = NULL;
  ktm_buffer part = {0};
  ktm_status status = KTM_OK;
  for (; first < end && status == KTM_OK; first += SAMPLE_PART) {
    part.size = 0;
    status = sink->methods->prepare(sink, the_sample()->events + first, SAMPLE_PART, &scratch,
                                    &part, error);
    if (status == KTM_OK) status = sink->methods->append(sink, part.data, part.size, error);
  }
  if (scratch) sink->methods->free_scratch(scratch);
  ktm_buffer_free(&part);
  return status;
}

void append_events(ktm_sink *sink, int first, int end) {
  ktm_error error;
  expect_ok(try_append(sink, first, end, &error));
}

void finish_and_free(ktm_sink *sink) {
  ktm_error error;
  expect_ok(sink->methods->finish(sink, &the_sample()->summary, SAMPLE_MANIFEST, &error));
  sink->methods->free(sink);
}

void write_sample(const char *path) {
  ktm_sink *sink = open_sink(path, NULL);
  append_events(sink, 0, SAMPLE_EVENTS);
  finish_and_free(sink);
}

ktm_status read_through(const char *path, size_t *events, ktm_error *error) {
  ktm_event_reader *reader = NULL;
  ktm_status status = ktm_event_reader_open(path, NULL, &reader, error);
  *events = 0;
  for (size_t count = 1; status == KTM_OK && count > 0; *events += count) {
    const ktm_event *batch;
    status = ktm_event_reader_next(reader, 7, &batch, &count, error);
  }
  ktm_event_reader_free(reader);
  return status;
}
