/* The standard histograms, filled for every weight as events pass. */
#ifndef KTM_HOST_ANALYSIS_HISTOGRAM_SINK_H
#define KTM_HOST_ANALYSIS_HISTOGRAM_SINK_H

#include "host/analysis/histograms.h"
#include "host/event/provenance.h"
#include "host/event/sink.h"
#include "host/io/output.h"

/* KTM_BAD_INPUT, with the cause, unless histograms can be written under this name. */
ktm_status ktm_histogram_path_check(const char *path, ktm_replace replace, ktm_error *error);

/* Only `finish` touches the file; with a NULL path nothing does. `state` is what `save` gave, or
 * NULL. Events need only their particles and weights. */
ktm_status ktm_histogram_sink_alloc(const char *path, const ktm_sample_info *info,
                                    ktm_replace replace, const void *state, size_t state_bytes,
                                    ktm_sink **sink, ktm_error *error);

/* Prepares and appends in one step, on one thread. */
ktm_status ktm_histogram_sink_fill(ktm_sink *sink, const ktm_event *events, size_t count,
                                   ktm_error *error);

/* Adds a part that such a sink has prepared, or takes out one that was added. */
ktm_status ktm_histograms_add_part(ktm_histograms *set, const void *part, size_t bytes,
                                   ktm_error *error);
ktm_status ktm_histograms_remove_part(ktm_histograms *set, const void *part, size_t bytes,
                                      ktm_error *error);

/* Writes the histograms of a run or a shard. `stated` is the version of their events, unless the
 * manifest names several. */
ktm_status ktm_histograms_write_run(const ktm_histograms *set, const char *path,
                                    ktm_replace replace, const char *manifest,
                                    ktm_version_number stated, ktm_error *error);

#endif
