/* The standard histograms, filled for every weight as events pass. */
#ifndef KTM_HOST_ANALYSIS_HISTOGRAM_SINK_H
#define KTM_HOST_ANALYSIS_HISTOGRAM_SINK_H

#include "host/analysis/histograms.h"
#include "host/event/sink.h"
#include "host/io/output.h"

/* KTM_BAD_INPUT, with the cause, unless histograms can be written under this name. */
ktm_status ktm_histogram_path_check(const char *path, ktm_replace replace, ktm_error *error);

/* Only `finish` touches the file; with a NULL path nothing does. `state` is what `save` gave, or
 * NULL. Events need only their particles and weights. */
ktm_status ktm_histogram_sink_alloc(const char *path, const ktm_sample_info *info,
                                    ktm_replace replace, const void *state, size_t state_bytes,
                                    ktm_sink **sink, ktm_error *error);

#endif
