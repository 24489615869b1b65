/* ktmerge bench: the speed of each stage, and of whole runs. */
#include "ktmerge/bench.h"

#include "cli.h"
#include "hardware.h"
#include "warnings.h"

#include <math.h>
#include <sys/resource.h>

static uint64_t peak_memory_bytes(void) {
  struct rusage usage;
  return getrusage(RUSAGE_SELF, &usage) == 0 ? (uint64_t)usage.ru_maxrss << 10 : 0;
}

static void json_stages(cli_json *json, const ktm_stage_speeds *stages) {
  cli_json_object(json, "stages");
  cli_json_text(json, "isa", stages->isa);
  cli_json_text(json, "precision", stages->precision);
  cli_json_array(json, "by_partons");
  for (int i = 0; i < stages->count; i++) {
    const ktm_multiplicity_speed *speed = &stages->by_partons[i];
    cli_json_object(json, NULL);
    cli_json_number(json, "partons", speed->partons);
    cli_json_number(json, "share_of_events", speed->share_of_events);
    cli_json_object(json, "items_per_second");
    for (ktm_stage stage = 0; stage < KTM_STAGES; stage++)
      cli_json_number(json, ktm_stage_name(stage), speed->items_per_second[stage]);
    cli_json_close(json);
    cli_json_number(json, "passed_cut", speed->passed_cut);
    cli_json_number(json, "passed_screen", speed->passed_screen);
    cli_json_number(json, "accepted", speed->accepted);
    cli_json_number(json, "events_per_second", speed->events_per_second);
    cli_json_number(json, "particles_per_event", speed->particles_per_event);
    cli_json_close(json);
  }
  cli_json_close(json);
  cli_json_close(json);
}

typedef struct {
  const char *key, *label;
  double value;
} hadron_stage;

enum { HADRON_STAGES = 7 };

static hadron_stage hadron_stage_at(const ktm_hadron_speeds *speeds, int index) {
  const hadron_stage all[HADRON_STAGES] = {
      {"strings", "strings", speeds->strings},
      {"decays", "decays", speeds->decays},
      {"strings_and_decays", "strings and decays", speeds->strings_and_decays},
      {"record", "record", speeds->record},
      {"analysis", "analysis", speeds->analysis},
      {"formatting", "formatting, HepMC3", speeds->formatting},
      {"compression", "compression, zstd", speeds->compression}};
  return all[index];
}

static void json_hadrons(cli_json *json, const ktm_hadron_speeds *speeds) {
  cli_json_object(json, "hadrons");
  cli_json_object(json, "events_per_second");
  for (int i = 0; i < HADRON_STAGES; i++)
    cli_json_number(json, hadron_stage_at(speeds, i).key, hadron_stage_at(speeds, i).value);
  cli_json_close(json);
  cli_json_number(json, "hadrons_per_event", speeds->hadrons_per_event);
  cli_json_number(json, "stable_per_event", speeds->stable_per_event);
  cli_json_close(json);
}

/* `hadrons` may be NULL. */
static void print_json(const ktm_machine *machine, const ktm_stage_speeds *stages,
                       const ktm_hadron_speeds *hadrons, const ktm_run_speeds *speeds) {
  cli_json json = cli_json_begin(stdout);
  cli_json_machine(&json, machine);
  json_stages(&json, stages);
  if (hadrons) json_hadrons(&json, hadrons);
  cli_json_array(&json, "runs");
  for (const ktm_run_speed *run = speeds->runs; run < speeds->runs + speeds->count; run++) {
    cli_json_object(&json, NULL);
    cli_json_text(&json, "backend", run->backend);
    cli_json_text(&json, "isa", run->isa);
    cli_json_text(&json, "precision", run->precision);
    cli_json_number(&json, "threads", run->threads);
    cli_json_count(&json, "events", run->events);
    cli_json_number(&json, "warm_up_seconds", run->warm_up_seconds);
    cli_json_number(&json, "events_per_second", run->events_per_second);
    cli_json_number(&json, "writer_share", run->writer_share);
    cli_json_close(&json);
  }
  cli_json_close(&json);
  cli_json_count(&json, "peak_memory_bytes", peak_memory_bytes());
  cli_end_with_warnings(&json);
}

/* Three digits, with k, M or G. */
static void print_amount(double amount) {
  static const char *const prefixes[] = {"", "k", "M", "G"};
  int prefix = 0;
  for (; prefix < 3 && amount >= 999.5; prefix++)
    amount /= 1000;
  char text[32] = "-";
  if (isfinite(amount)) snprintf(text, sizeof text, "%.3g%s", amount, prefixes[prefix]);
  printf("%10s", text);
}

/* One member of each multiplicity, given as that of the first. */
static void print_row(const ktm_stage_speeds *stages, const char *name, const double *first,
                      double factor) {
  printf("  %-22s", name);
  for (int i = 0; i < stages->count; i++)
    print_amount(factor * *(const double *)((const char *)first + i * sizeof *stages->by_partons));
  putchar('\n');
}

static void print_stages(const ktm_stage_speeds *stages) {
  const ktm_multiplicity_speed *first = stages->by_partons;
  printf("\nOne thread, %s, %s precision\n%-24s", stages->isa, stages->precision, "Partons");
  for (int i = 0; i < stages->count; i++)
    printf("%10d", stages->by_partons[i].partons);
  printf("\nItems a second\n");
  for (ktm_stage stage = 0; stage < KTM_STAGES; stage++)
    print_row(stages, ktm_stage_name(stage), &first->items_per_second[stage], 1);
  printf("Per cent kept by\n");
  print_row(stages, "the cut", &first->passed_cut, 100);
  print_row(stages, "the screen", &first->passed_screen, 100);
  print_row(stages, "the amplitude", &first->accepted, 100);
  printf("Finished events\n");
  print_row(stages, "a second", &first->events_per_second, 1);
  print_row(stages, "per cent of the run", &first->share_of_events, 100);
  print_row(stages, "particles in each", &first->particles_per_event, 1);
  fflush(stdout);
}

static void print_hadrons(const ktm_hadron_speeds *speeds) {
  printf("\nHadrons: %.1f in an event, of which %.1f are stable\nEvents a second\n",
         speeds->hadrons_per_event, speeds->stable_per_event);
  for (int i = 0; i < HADRON_STAGES; i++) {
    printf("  %-22s", hadron_stage_at(speeds, i).label);
    print_amount(hadron_stage_at(speeds, i).value);
    putchar('\n');
  }
  fflush(stdout);
}

static void print_runs(const ktm_run_speeds *speeds) {
  printf("\nWhole runs, without output\n%-9s %-9s %-9s %7s %10s%10s %10s\n", "back end", "lanes",
         "precision", "threads", "warm-up, s", "events/s", "in writer");
  for (const ktm_run_speed *run = speeds->runs; run < speeds->runs + speeds->count; run++) {
    printf("%-9s %-9s %-9s %7d %10.2f", run->backend, run->isa, run->precision, run->threads,
           run->warm_up_seconds);
    print_amount(run->events_per_second);
    printf(" %9.3f%%\n", 100 * run->writer_share);
  }
  printf("\nPeak memory: %.0f MB\n", 1e-6 * (double)peak_memory_bytes());
}

ktm_status cli_bench(const cli_call *call, ktm_error *error) {
  ktm_machine machine;
  ktm_stage_speeds stages;
  ktm_run_speeds runs;
  CLI_TRY(ktm_describe_machine(call->settings, &machine, error));
  if (!call->json) cli_print_machine(&machine);
  CLI_TRY(ktm_time_stages(call->settings, call->monitor, &stages, error));
  if (!call->json) print_stages(&stages);
  ktm_hadron_speeds hadrons = {.size = sizeof hadrons};
  const bool has_hadrons = ktm_settings_number(call->resolved, "hadronize") == 1;
  if (has_hadrons) CLI_TRY(ktm_time_hadrons(call->settings, call->monitor, &hadrons, error));
  if (has_hadrons && !call->json) print_hadrons(&hadrons);
  CLI_TRY(ktm_time_runs(call->settings, call->monitor, &runs, error));
  if (call->json)
    print_json(&machine, &stages, has_hadrons ? &hadrons : NULL, &runs);
  else
    print_runs(&runs);
  return KTM_OK;
}
