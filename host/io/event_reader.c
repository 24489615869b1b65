#include "host/io/event_reader.h"

#include "host/base/error.h"
#include "host/event/event_views.h"
#include "host/io/hdf5/entry.h"
#include "host/io/run_info.h"
#include "host/io/weight_names.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

/* A batch of ktm_event ends at either. */
enum { BATCH_EVENTS = 4096, BATCH_BYTES = 4 << 20 };

static const char hdf5_magic[] = "\211HDF";

struct ktm_event_reader {
  const ktm_parser *parser;
  ktm_parse parse;
  int weight_count;      /* that events are given */
  ktm_event_record *own; /* for one event: the first, or one on its way to a view */
  bool holds_event;      /* the first, in `own` */
  bool warned_of_graph;
  ktm_error fault; /* reported once the events before it are out */
  bool has_summary;
  ktm_summary summary;
  uint64_t delivered;
  ktm_event_views views;
  char path[];
};

static bool is_regular_file(const char *path) {
  struct stat status;
  return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool is_hdf5(const char *path) {
  char magic[4] = {0};
  FILE *file = is_regular_file(path) ? fopen(path, "rbe") : NULL;
  if (!file) return false;
  bool found = fread(magic, sizeof magic, 1, file) == 1 && memcmp(magic, hdf5_magic, 4) == 0;
  fclose(file);
  return found;
}

static ktm_status choose_parser(ktm_parse *parse, const ktm_parser **parser, ktm_error *error) {
  *parser = is_hdf5(parse->path) ? ktm_hdf5_parser_for(parse->path) : NULL;
  if (*parser) return KTM_OK;
  KTM_TRY(ktm_lines_open(parse->path, &parse->monitor, &parse->lines, error));
  parse->path = ktm_lines_name(parse->lines);
  const char *start = "";
  while (!*start || *start == '#') {
    KTM_TRY(ktm_lines_next(parse->lines, &parse->first_line, error));
    if (!parse->first_line) return ktm_fail(error, KTM_BAD_INPUT, "%s is empty", parse->path);
    start = ktm_skip_blanks(parse->first_line);
  }
  *parser = *start == '<' ? &ktm_lhe_parser : &ktm_hepmc_parser;
  if (*start == '<' || strncmp(start, "HepMC::", 7) == 0) return KTM_OK;
  if (strcmp(start, hdf5_magic) == 0)
    return ktm_fail(error, KTM_BAD_INPUT, "%s: HDF5 cannot be read from a pipe or compressed",
                    parse->path);
  return ktm_fail(error, KTM_BAD_INPUT, "%s is not a Les Houches, HepMC or HDF5 event file",
                  parse->path);
}

bool ktm_is_event_file(const char *path) {
  if (!is_regular_file(path)) return false;
  ktm_parse parse = {.path = path};
  const ktm_parser *parser;
  bool known = choose_parser(&parse, &parser, NULL) == KTM_OK;
  ktm_lines_free(parse.lines);
  return known;
}

/* Whatever went wrong in the last, unfinished line went wrong because the file is cut off. */
static ktm_status explain_fault(ktm_event_reader *reader, const ktm_error *cause) {
  ktm_parse *parse = &reader->parse;
  const char *events = parse->events_read == 1 ? "event" : "events";
  if (cause->status == KTM_BAD_INPUT && parse->lines)
    parse->cut_off |= ktm_lines_cut_off(parse->lines) || ktm_lines_unterminated(parse->lines);
  if (parse->cut_off)
    return ktm_fail(&reader->fault, KTM_BAD_INPUT, "%s is cut off after %" PRIu64 " whole %s",
                    parse->path, parse->events_read, events);
  return ktm_fail(&reader->fault, cause->status, "%s (after %" PRIu64 " whole %s)", cause->message,
                  parse->events_read, events);
}

static ktm_status report_fault(const ktm_event_reader *reader, ktm_error *error) {
  if (error && reader->fault.status != KTM_OK) *error = reader->fault;
  return reader->fault.status;
}

static ktm_status read_summary(ktm_event_reader *reader, ktm_error *error) {
  const ktm_buffer *block = &reader->parse.metadata[KTM_METADATA_SUMMARY];
  ktm_error cause;
  if (block->size == 0) return KTM_OK;
  if (ktm_summary_parse(block->data, &reader->summary, &cause) != KTM_OK)
    return ktm_fail(error, cause.status, "%s: %s", reader->parse.path, cause.message);
  reader->has_summary = true;
  return KTM_OK;
}

static bool has_final_state(const ktm_event_record *record) {
  const ktm_rows particles = record->open[KTM_PARTICLE_ROWS];
  for (size_t i = particles.count; i-- > 0;)
    if (record->at.status[particles.first + i] == KTM_STATUS_FINAL) return true;
  return false;
}

static void count_foreign_event(ktm_parse *parse) {
  const double weight = ktm_parse_weights(parse)[parse->nominal];
  ktm_foreign_add_event(&parse->cross_section, weight, parse->trials);
  if (weight == 0 || parse->warned_of_emptiness || has_final_state(parse->record)) return;
  parse->warned_of_emptiness = true;
  ktm_parse_warn(parse,
                 "event %" PRIu64
                 " has a weight but no final particle, of status 1; all such count as empty events",
                 parse->events_read);
}

/* The nominal weight goes first, then the others in the file's order. */
static ktm_status commit_event(ktm_parse *parse, ktm_error *error) {
  const double *read = ktm_parse_weights(parse);
  const size_t count = (size_t)parse->sample.weights.count, nominal = (size_t)parse->nominal;
  double *weights;
  KTM_TRY(ktm_record_add_weights(parse->record, count, &weights, error));
  for (size_t i = 0; i < count; i++)
    weights[i == nominal ? 0 : i + (i < nominal)] = read[i];
  ktm_record_commit(parse->record);
  return KTM_OK;
}

typedef enum { SKIP, ANY_GRAPH, RIGHT_GRAPH } event_need;

static ktm_status try_event(ktm_event_reader *reader, event_need need, ktm_error *error) {
  ktm_parse *parse = &reader->parse;
  if (!ktm_record_begin(parse->record)) return ktm_out_of_memory(error);
  parse->record->at.number[parse->record->at.count] = (int64_t)parse->events_read;
  parse->trials = 1;
  parse->weights.size = 0;
  parse->graph_fault.status = KTM_OK;
  const ktm_status status = reader->parser->event(parse, need == SKIP, error);
  if (parse->sample.weights.count == 0) KTM_TRY(ktm_parse_settle_weights(parse, error));
  if (status != KTM_OK || parse->ended || need == SKIP) return status;
  if (need == ANY_GRAPH || parse->graph_fault.status == KTM_OK) return commit_event(parse, error);
  *error = parse->graph_fault;
  return error->status;
}

/* Whether there was another event, which the record then has. */
static bool parse_event(ktm_event_reader *reader, event_need need, ktm_event_record *record) {
  ktm_parse *parse = &reader->parse;
  if (parse->ended || reader->fault.status != KTM_OK) return false;
  parse->record = record;
  ktm_error cause;
  if (try_event(reader, need, &cause) != KTM_OK) {
    explain_fault(reader, &cause);
  } else if (parse->ended) {
    read_summary(reader, &reader->fault);
    if (need != SKIP)
      ktm_foreign_warn_of_doubts(&parse->cross_section, parse->path, &parse->monitor);
  } else {
    parse->events_read++;
    if (need != SKIP && !ktm_parse_is_ours(parse)) count_foreign_event(parse);
  }
  return !parse->ended && reader->fault.status == KTM_OK;
}

/* The first event was parsed before anyone asked for it. */
static bool give_held_event(ktm_event_reader *reader, event_need need, ktm_event_record *record) {
  ktm_parse *parse = &reader->parse;
  reader->holds_event = false;
  if (need == RIGHT_GRAPH && parse->graph_fault.status != KTM_OK) {
    parse->events_read = 0;
    explain_fault(reader, &parse->graph_fault);
    return false;
  }
  return record == reader->own ||
         ktm_event_record_append(record, &reader->own->view, 0, 1, &reader->fault) == KTM_OK;
}

static bool next_event(ktm_event_reader *reader, event_need need, ktm_event_record *record) {
  ktm_parse *parse = &reader->parse;
  if (!(reader->holds_event ? give_held_event : parse_event)(reader, need, record)) return false;
  reader->delivered++;
  if (parse->graph_fault.status != KTM_OK && !reader->warned_of_graph) {
    reader->warned_of_graph = true;
    ktm_warn(&parse->monitor, "%s; of all such events only the final state is read",
             parse->graph_fault.message);
  }
  return true;
}

static ktm_status start(ktm_event_reader *reader, ktm_error *error) {
  ktm_parse *parse = &reader->parse;
  ktm_sample_info *info = &parse->sample.info;
  *info = (ktm_sample_info){.version = "", .card = "", .backend = ""};
  KTM_TRY(ktm_event_record_alloc(&reader->own, error));
  KTM_TRY(choose_parser(parse, &reader->parser, error));
  parse->state = calloc(1, reader->parser->state_bytes);
  if (!parse->state) return ktm_out_of_memory(error);
  ktm_error cause;
  if (reader->parser->header(parse, &cause) != KTM_OK) {
    explain_fault(reader, &cause);
    if (!parse->cut_off) reader->fault = cause;
    return report_fault(reader, error);
  }
  /* Some files tell their weights, their beams and their cross section only in the events. */
  reader->holds_event = parse_event(reader, ANY_GRAPH, reader->own);
  if (!ktm_parse_is_ours(parse)) info->normalisation = parse->cross_section.stated;
  reader->weight_count = parse->sample.weights.count;
  return reader->fault.status == KTM_FAILED ? report_fault(reader, error) : KTM_OK;
}

ktm_status ktm_event_reader_open_all(const char *path, const ktm_monitor *monitor,
                                     ktm_event_reader **reader, ktm_error *error) {
  ktm_event_reader *made = calloc(1, sizeof *made + strlen(path) + 1);
  if (!made) return ktm_out_of_memory(error);
  made->parse.path = memcpy(made->path, path, strlen(path) + 1);
  if (monitor) made->parse.monitor = *monitor;
  ktm_status status = start(made, error);
  if (status != KTM_OK) ktm_event_reader_free(made);
  *reader = status == KTM_OK ? made : NULL;
  return status;
}

static void warn_of_what_the_info_lacks(const ktm_parse *parse) {
  const int32_t *id = parse->sample.beams.id;
  const ktm_beam_pair usual = ktm_default_collision(0).beams;
  if (parse->sample.weights.count > KTM_MAX_WEIGHTS)
    ktm_parse_warn(
        parse, "only the first %d of its %d weights are read; ktm_event_reader_open_all gives all",
        KTM_MAX_WEIGHTS, parse->sample.weights.count);
  if ((id[0] || id[1]) && (id[0] != usual.id[0] || id[1] != usual.id[1]))
    ktm_parse_warn(parse,
                   "its beams are %d along +z and %d, not an electron and a positron; "
                   "ktm_event_reader_beams gives them, and ktm_event_writer_open_with keeps them",
                   id[0], id[1]);
}

ktm_status ktm_event_reader_open(const char *path, const ktm_monitor *monitor,
                                 ktm_event_reader **reader, ktm_error *error) {
  KTM_TRY(ktm_event_reader_open_all(path, monitor, reader, error));
  ktm_parse *parse = &(*reader)->parse;
  (*reader)->weight_count = parse->sample.info.weight_count;
  warn_of_what_the_info_lacks(parse);
  parse->monitor = (ktm_monitor){0};
  return KTM_OK;
}

void ktm_event_reader_free(ktm_event_reader *reader) {
  if (!reader) return;
  ktm_parse *parse = &reader->parse;
  if (parse->state && reader->parser->free_state) reader->parser->free_state(parse->state);
  free(parse->state);
  ktm_lines_free(parse->lines);
  for (int i = 0; i < KTM_METADATA_BLOCKS; i++)
    ktm_buffer_free(&parse->metadata[i]);
  ktm_sample_free(&parse->sample);
  ktm_name_list_free(&parse->names);
  ktm_buffer_free(&parse->weights);
  ktm_name_list_free(&parse->tools);
  ktm_name_list_free(&parse->attributes);
  ktm_buffer_free(&parse->hepmc_names);
  ktm_event_record_free(reader->own);
  ktm_views_free(&reader->views);
  free(reader);
}

ktm_status ktm_event_reader_next(ktm_event_reader *reader, size_t limit, const ktm_event **events,
                                 size_t *count, ktm_error *error) {
  ktm_event_views *views = &reader->views;
  *events = NULL;
  *count = 0;
  ktm_views_clear(views);
  if (limit == 0) return ktm_fail(error, KTM_BAD_INPUT, "ask for at least one event");
  while (views->count < limit && views->count < BATCH_EVENTS && views->arrays.size < BATCH_BYTES) {
    if (!reader->holds_event) ktm_event_record_clear(reader->own);
    if (!next_event(reader, ANY_GRAPH, reader->own)) break;
    ktm_views_add(views, reader->own, 0, (size_t)reader->weight_count, reader->delivered - 1);
  }
  if (views->count == 0) return report_fault(reader, error);
  *events = ktm_views_seal(views);
  if (!*events) return ktm_out_of_memory(error);
  *count = views->count;
  return KTM_OK;
}

static ktm_status fill(ktm_event_reader *reader, event_need need, size_t limit,
                       ktm_event_record *record, size_t *count, ktm_error *error) {
  const size_t weights = (size_t)reader->parse.sample.weights.count;
  *count = 0;
  if (limit == 0) return ktm_fail(error, KTM_BAD_INPUT, "ask for at least one event");
  if (record->at.count > 0 && record->at.weight_count != weights)
    return ktm_fail(error, KTM_BAD_INPUT, "%s has %zu weights, and the events in the record %zu",
                    reader->parse.path, weights, record->at.weight_count);
  while (*count < limit && next_event(reader, need, record))
    ++*count;
  return *count > 0 ? KTM_OK : report_fault(reader, error);
}

ktm_status ktm_event_reader_fill(ktm_event_reader *reader, size_t limit, ktm_event_record *record,
                                 size_t *count, ktm_error *error) {
  return fill(reader, RIGHT_GRAPH, limit, record, count, error);
}

ktm_status ktm_event_reader_fill_leniently(ktm_event_reader *reader, size_t limit,
                                           ktm_event_record *record, size_t *count,
                                           ktm_error *error) {
  return fill(reader, ANY_GRAPH, limit, record, count, error);
}

ktm_status ktm_event_reader_skip_events(ktm_event_reader *reader, ktm_error *error) {
  reader->holds_event = false;
  while (parse_event(reader, SKIP, reader->own)) {
  }
  reader->delivered = reader->parse.events_read;
  return report_fault(reader, error);
}

ktm_status ktm_event_reader_run_info(const ktm_event_reader *reader, ktm_run_info *run,
                                     ktm_error *error) {
  const ktm_parse *parse = &reader->parse;
  const ktm_sample *sample = &parse->sample;
  const bool ours = ktm_parse_is_ours(parse);
  KTM_TRY(ktm_run_info_check_size(run, error));
  *run = (ktm_run_info){.size = sizeof *run,
                        .weight_names = (const char *const *)sample->weights.item,
                        .weight_count = (size_t)sample->weights.count,
                        .beams = sample->beams,
                        .cross_section = ktm_foreign_total(&parse->cross_section),
                        .pb_per_weight = parse->ended ? ktm_event_reader_pb_per_weight(reader) : 1,
                        .info = ours ? &sample->info : NULL,
                        .tools = (const char *const *)parse->tools.item,
                        .tool_count = (size_t)parse->tools.count / 3,
                        .attributes = (const char *const *)parse->attributes.item,
                        .attribute_count = (size_t)parse->attributes.count / 2,
                        .hepmc_names = ours ? NULL : parse->hepmc_names.data,
                        .hepmc_nominal = (size_t)parse->nominal,
                        .hepmc_unweighted = parse->hepmc_unweighted};
  if (ours) run->cross_section = sample->info.normalisation;
  return KTM_OK;
}

const ktm_sample_info *ktm_event_reader_info(const ktm_event_reader *reader) {
  return &reader->parse.sample.info;
}

void ktm_event_reader_summary(const ktm_event_reader *reader, ktm_summary *summary) {
  *summary = reader->has_summary
                 ? reader->summary
                 : (ktm_summary){.events = reader->delivered,
                                 .cross_section = ktm_foreign_total(&reader->parse.cross_section)};
}

const char *const *ktm_event_reader_weight_names(const ktm_event_reader *reader, size_t *count) {
  *count = (size_t)reader->weight_count;
  return (const char *const *)reader->parse.sample.weights.item;
}

const ktm_beam_pair *ktm_event_reader_beams(const ktm_event_reader *reader) {
  return &reader->parse.sample.beams;
}

double ktm_event_reader_pb_per_weight(const ktm_event_reader *reader) {
  return ktm_foreign_pb_per_weight(&reader->parse.cross_section);
}

bool ktm_event_reader_is_lhe(const ktm_event_reader *reader) {
  return reader->parser == &ktm_lhe_parser;
}

const char *ktm_event_reader_manifest(const ktm_event_reader *reader) {
  const ktm_buffer *manifest = &reader->parse.metadata[KTM_METADATA_MANIFEST];
  return manifest->size > 0 ? manifest->data : "";
}
