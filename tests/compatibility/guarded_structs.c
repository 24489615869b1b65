/* Passes the library each struct of release 0.1.0 that callers allocate. Each of them ends at a
 * page that may be neither read nor written, so a library that takes it for larger is stopped.
 * It runs among a release's files, and prints JSON. It must compile with every stored release. */
#include <ktmerge/ktmerge.h>

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define QUICK "max-partons: 3\nnormalisation-error: 0.05\nthreads: 1\n"
enum { EVENTS = 100, PARTONS = 3 };

static void *guarded(size_t bytes) {
  size_t page = (size_t)sysconf(_SC_PAGESIZE), room = (bytes + page - 1) / page * page;
  char *start = mmap(NULL, room + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED || mprotect(start + room, page, PROT_NONE) != 0) abort();
  return start + room - bytes;
}

#define GUARDED(type) ((type *)guarded(sizeof(type)))

static ktm_error *error;
static ktm_monitor *monitor;

static void must(ktm_status status) {
  if (status == KTM_OK) return;
  fprintf(stderr, "%s\n", error->message);
  exit(1);
}

#define SETTINGS(card) settings_of(card, sizeof(card) - 1)

static ktm_settings *settings_of(const char *card, size_t bytes) {
  ktm_settings *settings;
  must(ktm_settings_alloc(&settings, error));
  must(ktm_settings_read_text(settings, card, bytes, "card", error));
  return settings;
}

/* Walking the library's arrays tests the size of their elements. */
typedef struct {
  size_t events;
  double px_squared, weights;
} event_sums;

static ktm_status add_events(void *context, const ktm_event *events, size_t count,
                             ktm_error *unused) {
  (void)unused;
  event_sums *sums = context;
  sums->events += count;
  for (const ktm_event *event = events; event < events + count; event++) {
    for (int i = 0; i < event->particle_count; i++)
      sums->px_squared += event->particles[i].momentum.px * event->particles[i].momentum.px;
    for (int i = 0; i < event->weight_count; i++)
      sums->weights += event->weights[i];
  }
  return KTM_OK;
}

static void print_sums(const char *key, event_sums sums, const ktm_summary *summary) {
  printf("\"%s\": [%zu, %.17g, %.17g, %.17g],\n", key, sums.events, summary->cross_section.pb,
         sums.px_squared, sums.weights);
}

static int refuse_to_send(void *context, int to, const void *data, size_t bytes) {
  (void)context, (void)to, (void)data, (void)bytes;
  return 1;
}

static void run(void) {
  event_sums sums = {0};
  ktm_ranks *ranks = GUARDED(ktm_ranks);
  *ranks = (ktm_ranks){.size = 1, .local_size = 1, .send = refuse_to_send};
  ktm_run_options *options = GUARDED(ktm_run_options);
  *options = (ktm_run_options){add_events, &sums, ranks};
  ktm_run_result *result = GUARDED(ktm_run_result);
  must(ktm_run(SETTINGS(QUICK "weights: mur=2\nevents: 100"), options, monitor, result, error));
  print_sums("run", sums, &result->summary);
}

static ktm_event *guarded_copy(const ktm_event *event) {
  ktm_particle *particles = guarded((size_t)event->particle_count * sizeof *particles);
  for (int i = 0; i < event->particle_count; i++)
    particles[i] = event->particles[i];
  ktm_event *copy = GUARDED(ktm_event);
  *copy = *event;
  copy->particles = particles;
  return copy;
}

static void generate_and_write(const char *path) {
  ktm_generator *generator;
  must(ktm_generator_alloc(SETTINGS(QUICK "weights: mur=2"), monitor, &generator, error));
  ktm_sample_info *info = GUARDED(ktm_sample_info);
  *info = *ktm_generator_info(generator);
  ktm_booking *booking = GUARDED(ktm_booking);
  *booking = (ktm_booking){"/major", "major", (const double[]){0, 0.5, 1}, 3, 0};
  ktm_event_writer *writer;
  ktm_histograms *histograms;
  ktm_event_table *table;
#ifdef KTMERGE_YODA_H /* came with the options, whose earlier sizes stay valid */
  ktm_writer_options *options = GUARDED(ktm_writer_options);
  options->size = sizeof *options;
  must(ktm_event_writer_open_with(path, info, options, 0, &writer, error));
#else
  must(ktm_event_writer_open(path, info, 0, &writer, error));
#endif
  must(ktm_histograms_alloc(info, booking, 1, &histograms, error));
  must(ktm_event_table_alloc(&table, error));
  event_sums sums = {0};
  while (sums.events < EVENTS) {
    const ktm_event *event;
    size_t count;
    must(ktm_generator_next(generator, 1, &event, &count, error));
    event = guarded_copy(event);
    must(ktm_event_writer_write(writer, event, 1, error));
    must(ktm_histograms_fill(histograms, event, 1, error));
    must(ktm_event_table_append(table, event, 1, error));
    add_events(&sums, event, 1, NULL);
  }
  ktm_summary *summary = GUARDED(ktm_summary);
  ktm_generator_summary(generator, summary);
  must(ktm_event_writer_finish(writer, summary, error));
  must(ktm_histograms_write(histograms, "written.yoda", summary, 0, error));
  print_sums("generator", sums, summary);
}

static void read_file(const char *key, const char *path) {
  ktm_event_reader *reader;
  must(ktm_event_reader_open(path, monitor, &reader, error));
  event_sums sums = {0};
  for (size_t count = 1; count > 0;) {
    const ktm_event *events;
    must(ktm_event_reader_next(reader, EVENTS, &events, &count, error));
    add_events(&sums, events, count, NULL);
  }
  ktm_summary *summary = GUARDED(ktm_summary);
  ktm_event_reader_summary(reader, summary);
  print_sums(key, sums, summary);
}

static void use_shards(void) {
  const char *shards[] = {"shards/1.lhe", "shards/2.hepmc.gz"};
  ktm_run_result *result = GUARDED(ktm_run_result);
  must(ktm_merge(SETTINGS("output: none"), shards, 2, monitor, result, error));
  printf("\"merged_pb\": %.17g,\n", result->summary.cross_section.pb);
  ktm_analysis_report *report = GUARDED(ktm_analysis_report);
  must(ktm_analyse_files(shards, 2, "analysed.yoda", 0, monitor, report, error));
  printf("\"analysed_events\": %d,\n", (int)report->summary.events);
}

static void use_point(void) {
  const int32_t ids[PARTONS] = {2, -2, 21};
  ktm_momentum *momenta = guarded(PARTONS * sizeof *momenta);
  momenta[0] = (ktm_momentum){50, 30, 0, 40};
  momenta[1] = (ktm_momentum){40, 0, 0, -40};
  momenta[2] = (ktm_momentum){30, -30, 0, 0};
  ktm_observables *observables = GUARDED(ktm_observables);
  must(ktm_observe(momenta, PARTONS, observables, error));
  must(ktm_cluster(PARTONS, 1, ids, momenta, GUARDED(ktm_node), error));
  ktm_amplitudes *amplitudes;
  ktm_weigher *weigher;
  double squared, weight;
  must(ktm_amplitudes_alloc(SETTINGS(QUICK), &amplitudes, error));
  must(ktm_amplitudes_evaluate(amplitudes, PARTONS, 1, ids, momenta, &squared, error));
  must(ktm_weigher_alloc(SETTINGS("energy: 120\nscheme: ckkw"), &weigher, error));
  must(ktm_weigher_evaluate(weigher, PARTONS, 1, ids, momenta, &weight, error));
  size_t jets;
  must(ktm_find_jets(momenta, PARTONS, KTM_DURHAM, 0.01, momenta, &jets, error));
  printf("\"thrust\": %.17g, \"amplitude\": %.17g,\n", observables->thrust, squared);
}

static void use_other_commands(void) {
  ktm_cross_sections *cross_sections = GUARDED(ktm_cross_sections);
  must(ktm_integrate(SETTINGS(QUICK), monitor, cross_sections, error));
  ktm_rates *rates;
  must(ktm_rates_alloc(SETTINGS("y-cut: 0.01"), &rates, error));
  printf("\"born_pb\": %.17g, \"three_jets\": %.17g,\n", cross_sections->rows[0].cross_section.pb,
         rates->rows[0].fraction[3]);
  ktm_settings *bench = SETTINGS("max-partons: 2\nevents: 10\nthreads: 1\nbackend: cpu\n"
                                 "isa: scalar\nprecision: double\nnormalisation-error: 0.1");
  must(ktm_time_stages(bench, monitor, GUARDED(ktm_stage_speeds), error));
  must(ktm_time_runs(bench, monitor, GUARDED(ktm_run_speeds), error));
  must(ktm_describe_machine(bench, GUARDED(ktm_machine), error));
  must(ktm_setting_describe(0, GUARDED(ktm_setting_info)) ? KTM_OK : KTM_FAILED);
  must(ktm_settings_set(bench, "energy", "x", error) == KTM_BAD_INPUT ? KTM_OK : KTM_FAILED);
}

int main(void) {
  error = GUARDED(ktm_error);
  monitor = GUARDED(ktm_monitor);
  puts("{");
  run();
  generate_and_write("written.hepmc");
  read_file("written", "written.hepmc");
  read_file("stored", "shards/merged.lhe");
  use_shards();
  use_point();
  use_other_commands();
  printf("\"version\": \"%s\"}\n", ktm_version());
  return 0;
}
