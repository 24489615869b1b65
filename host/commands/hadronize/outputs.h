/* The event files and the histograms of hadronize. Unless they are finished, they leave nothing. */
#ifndef KTM_HOST_COMMANDS_HADRONIZE_OUTPUTS_H
#define KTM_HOST_COMMANDS_HADRONIZE_OUTPUTS_H

#include "host/commands/hadronize/source.h"
#include "host/event/event_views.h"
#include "host/output/destinations.h"
#include "ktmerge/histograms.h"

/* Zero-initialise each of these three, and free it whatever the status. */
typedef struct {
  ktm_destinations destinations;
  ktm_replace replace;
  ktm_sink *sinks[KTM_MAX_SINKS];
  int sink_count;
  ktm_histograms *histograms;
  uint64_t events, particles;
} ktm_hadron_outputs;

/* Consecutive events, ready to be appended. */
typedef struct {
  uint64_t events, particles;
  ktm_buffer parts[KTM_MAX_SINKS];
  ktm_event_views views;
  const ktm_event *unfilled; /* NULL, or else they are not in the sums */
  ktm_buffer sums;
} ktm_hadron_parts;

/* One for each thread. */
typedef struct {
  void *of_sink[KTM_MAX_SINKS];
} ktm_output_scratch;

/* Before any work. `input` must not be one of them. */
ktm_status ktm_hadron_outputs_plan(const ktm_settings *resolved, const char *input,
                                   ktm_hadron_outputs *outputs, ktm_error *error);
/* `card` is added to the source's. */
ktm_status ktm_hadron_outputs_open(ktm_hadron_outputs *outputs, const ktm_parton_source *source,
                                   const char *card, ktm_error *error);

/* These three are for any thread. */
void ktm_hadron_parts_begin(ktm_hadron_parts *parts);
ktm_status ktm_hadron_parts_add(const ktm_hadron_outputs *outputs, const ktm_event_record *record,
                                ktm_output_scratch *scratch, ktm_hadron_parts *parts,
                                ktm_error *error);
ktm_status ktm_hadron_parts_end(const ktm_hadron_outputs *outputs, ktm_hadron_parts *parts,
                                ktm_error *error);

ktm_status ktm_hadron_outputs_append(ktm_hadron_outputs *outputs, const ktm_hadron_parts *parts,
                                     ktm_error *error);
/* With all of the source's events, the files get its ledger, so that `merge` takes them. */
ktm_status ktm_hadron_outputs_finish(ktm_hadron_outputs *outputs, const ktm_parton_source *source,
                                     bool is_whole, ktm_summary *summary, ktm_error *error);

void ktm_hadron_parts_free(ktm_hadron_parts *parts);
void ktm_output_scratch_free(const ktm_hadron_outputs *outputs, ktm_output_scratch *scratch);
void ktm_hadron_outputs_free(ktm_hadron_outputs *outputs);

#endif
