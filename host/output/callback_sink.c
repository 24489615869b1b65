#include "host/output/callback_sink.h"

#include "host/base/error.h"

#include <stdlib.h>

typedef struct {
  ktm_sink sink;
  ktm_run_options options;
  ktm_buffer events;
} callback_sink;

static size_t node_count(const ktm_event *event) {
  return event->nodes && event->hard_count > 2 ? (size_t)event->hard_count - 2 : 0;
}

/* A part holds each event followed by its arrays. Every size is a multiple of 8 bytes. */
static ktm_status prepare(const ktm_sink *sink, const ktm_event *events, size_t count,
                          void **scratch, ktm_buffer *part, ktm_error *error) {
  (void)sink, (void)scratch;
  for (const ktm_event *e = events; e < events + count; e++) {
    ktm_buffer_append(part, e, sizeof *e);
    ktm_buffer_append(part, e->weights, (size_t)e->weight_count * sizeof *e->weights);
    ktm_buffer_append(part, e->particles, (size_t)e->particle_count * sizeof *e->particles);
    ktm_buffer_append(part, e->hard, (size_t)e->hard_count * sizeof *e->hard);
    ktm_buffer_append(part, e->nodes, node_count(e) * sizeof *e->nodes);
  }
  return part->failed ? ktm_out_of_memory(error) : KTM_OK;
}

static const void *take(const char **cursor, size_t bytes) {
  *cursor += bytes;
  return *cursor - bytes;
}

static ktm_status append(ktm_sink *sink, const void *part, size_t bytes, ktm_error *error) {
  callback_sink *self = (callback_sink *)sink;
  self->events.size = 0;
  for (const char *cursor = part; cursor < (const char *)part + bytes;) {
    ktm_event e = *(const ktm_event *)take(&cursor, sizeof e);
    e.weights = take(&cursor, (size_t)e.weight_count * sizeof *e.weights);
    e.particles = take(&cursor, (size_t)e.particle_count * sizeof *e.particles);
    e.hard = take(&cursor, (size_t)e.hard_count * sizeof *e.hard);
    if (e.nodes) e.nodes = take(&cursor, node_count(&e) * sizeof *e.nodes);
    ktm_buffer_append(&self->events, &e, sizeof e);
  }
  if (self->events.failed) return ktm_out_of_memory(error);
  ktm_error reason = {.message = "the event callback ended the run"};
  ktm_status status =
      self->options.take_events(self->options.context, (const ktm_event *)self->events.data,
                                self->events.size / sizeof(ktm_event), &reason);
  return status == KTM_OK ? KTM_OK : ktm_fail(error, status, "%s", reason.message);
}

static ktm_status save(ktm_sink *sink, ktm_buffer *state, ktm_error *error) {
  (void)sink, (void)state, (void)error;
  return KTM_OK;
}

static ktm_status finish(ktm_sink *sink, const ktm_summary *summary, const char *manifest,
                         ktm_error *error) {
  (void)sink, (void)summary, (void)manifest, (void)error;
  return KTM_OK;
}

static void free_sink(ktm_sink *sink) {
  ktm_buffer_free(&((callback_sink *)sink)->events);
  free(sink);
}

ktm_status ktm_callback_sink_alloc(const ktm_run_options *options, ktm_sink **sink,
                                   ktm_error *error) {
  static const ktm_sink_methods methods = {
      .prepare = prepare, .append = append, .save = save, .finish = finish, .free = free_sink};
  callback_sink *self = malloc(sizeof *self);
  if (!self) return ktm_out_of_memory(error);
  *self = (callback_sink){.sink = {&methods}, .options = *options};
  *sink = &self->sink;
  return KTM_OK;
}
