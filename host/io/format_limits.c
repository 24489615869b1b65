#include "host/io/format_limits.h"

#include "host/io/hepmc_attributes.h"
#include "host/io/les_houches.h"

typedef enum { NUMBERS, POSITIONS, STATUSES, MOTHERS, VERTICES, ATTRIBUTES, OVERLAPS } loss;

static bool holds_graph(const ktm_format_limits *limits) {
  return limits->holds == KTM_HOLDS_GRAPH;
}

static void warn_once(ktm_format_limits *limits, loss kind, int64_t event, const char *detail) {
  static const char *const texts[] = {
      [NUMBERS] = "it holds no event numbers, so they count from 0 when it is read",
      [POSITIONS] = "it holds no positions, only lifetimes, so the vertices' positions are lost",
      [STATUSES] = "status codes that the Les Houches accord lacks become 3",
      [MOTHERS] = "it holds mothers as a range, so those that are not adjacent are lost",
      [VERTICES] = "it holds no vertices, so their statuses are lost, and those that lack incoming "
                   "or outgoing particles",
      [ATTRIBUTES] = "it holds no attributes, so they are lost, such as ",
      [OVERLAPS] = "a particle ends in one vertex only, so ranges of mothers that overlap are "
                   "joined"};
  if (limits->warned & 1U << kind) return;
  limits->warned |= 1U << kind;
  ktm_warn(&limits->monitor, "%s: %s%.100s (first in event %lld)%s", limits->path, texts[kind],
           detail, (long long)event, holds_graph(limits) ? "" : "; a .hepmc file keeps them");
}

void ktm_limits_check_run(ktm_format_limits *limits, const ktm_run_info *run, bool holds_tools) {
  if (!holds_graph(limits) && run->attribute_count > 0)
    ktm_warn(&limits->monitor,
             "%s: the run's attributes are lost, such as %.100s; a .hepmc file keeps them",
             limits->path, run->attributes[0]);
  if (!holds_tools && !holds_graph(limits) && run->tool_count > 0)
    ktm_warn(&limits->monitor, "%s: the run's tools are lost, such as %.100s; text files keep them",
             limits->path, run->tools[0]);
}

typedef struct {
  int32_t incoming;
  bool has_outgoing;
} vertex_use;

static void check_attributes(ktm_format_limits *limits, const ktm_columns *at, size_t event) {
  ktm_rows bytes = ktm_rows_of(at->attribute_offsets, event);
  ktm_event_attributes stated = {0};
  for (ktm_attribute attribute; ktm_next_attribute(at, &bytes, &attribute);) {
    const bool is_column =
        attribute.owner == 0
            ? ktm_take_event_attribute(&attribute, &stated)
            : attribute.owner > 0 &&
                  ktm_take_particle_attribute(&attribute, &(ktm_particle_attributes){0});
    if (!is_column && !holds_graph(limits))
      warn_once(limits, ATTRIBUTES, at->number[event], attribute.name);
  }
  limits->events_state_cross_section |= stated.has_cross_section && holds_graph(limits);
}

static void check_graph(ktm_format_limits *limits, const ktm_columns *at, size_t event,
                        const vertex_use *use) {
  const ktm_rows particles = ktm_rows_of(at->particle_offsets, event);
  for (size_t row = particles.first; row < particles.first + particles.count; row++)
    if (at->first_mother[row] &&
        use[at->vertex[row]].incoming > at->last_mother[row] - at->first_mother[row] + 1)
      warn_once(limits, OVERLAPS, at->number[event], "");
}

static bool check_les_houches(ktm_format_limits *limits, const ktm_columns *at, size_t event,
                              const vertex_use *use) {
  const ktm_rows particles = ktm_rows_of(at->particle_offsets, event);
  const ktm_rows vertices = ktm_rows_of(at->vertex_offsets, event);
  const int64_t number = at->number[event];
  if (number != (int64_t)limits->events) warn_once(limits, NUMBERS, number, "");
  for (size_t i = 0; i < vertices.count; i++)
    if (at->vertex_status[vertices.first + i] || !use[i + 1].incoming || !use[i + 1].has_outgoing)
      warn_once(limits, VERTICES, number, "");
  static const ktm_sample any_sample;
  const ktm_format_context file = {.sample = &any_sample};
  /* This overwrites `use`. */
  const ktm_lhe_row *rows =
      ktm_lhe_rows_of(&file, at, event, &limits->scratch, &(ktm_lhe_event){0});
  for (size_t i = 0, row = particles.first; rows && i < particles.count; i++, row++) {
    if (at->x[row] != 0 || at->y[row] != 0 || at->z[row] != 0 || at->t[row] != 0)
      warn_once(limits, POSITIONS, number, "");
    if (rows[i].status != at->status[row] && at->status[row] != KTM_STATUS_BEAM)
      warn_once(limits, STATUSES, number, "");
    if (rows[i].mothers[0] != at->first_mother[row] || rows[i].mothers[1] != at->last_mother[row])
      warn_once(limits, MOTHERS, number, "");
  }
  return rows != NULL;
}

static bool check_event(ktm_format_limits *limits, const ktm_columns *at, size_t event) {
  const ktm_rows particles = ktm_rows_of(at->particle_offsets, event);
  const size_t bytes = (ktm_rows_of(at->vertex_offsets, event).count + 1) * sizeof(vertex_use);
  vertex_use *use = ktm_buffer_reserve(&limits->scratch, bytes);
  if (!use) return false;
  memset(use, 0, bytes);
  for (size_t row = particles.first; row < particles.first + particles.count; row++) {
    use[at->end_vertex[row]].incoming++;
    use[at->vertex[row]].has_outgoing = true;
  }
  check_attributes(limits, at, event);
  if (!holds_graph(limits)) return check_les_houches(limits, at, event, use);
  check_graph(limits, at, event, use);
  return true;
}

ktm_status ktm_limits_check_record(ktm_format_limits *limits, const ktm_event_record *record,
                                   ktm_error *error) {
  const ktm_columns *at = &record->at;
  for (size_t event = 0; !holds_graph(limits) && event < at->count; event++)
    if (ktm_rows_of(at->particle_offsets, event).count == 0)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "cannot write event %lld to %s: only HepMC holds an event without particles",
                      (long long)at->number[event], limits->path);
  if (limits->holds == KTM_HOLDS_FINAL_STATE) return KTM_OK;
  for (size_t event = 0; event < at->count; event++, limits->events++)
    if (!check_event(limits, at, event)) return ktm_out_of_memory(error);
  return KTM_OK;
}
