/* The whole API of libktmerge: docs/api.md. */
#ifndef KTMERGE_KTMERGE_H
#define KTMERGE_KTMERGE_H

#include "ktmerge/amplitudes.h"
#include "ktmerge/analyse.h"
#include "ktmerge/bench.h"
#include "ktmerge/compare.h"
#include "ktmerge/cross_sections.h"
#include "ktmerge/event.h"
#include "ktmerge/event_file.h"
#include "ktmerge/event_record.h"
#include "ktmerge/event_record_io.h"
#include "ktmerge/event_table.h"
#include "ktmerge/generator.h"
#include "ktmerge/hadronize.h"
#include "ktmerge/histograms.h"
#include "ktmerge/machine.h"
#include "ktmerge/observables.h"
#include "ktmerge/rates.h"
#include "ktmerge/run.h"
#include "ktmerge/schemes.h"
#include "ktmerge/settings.h"
#include "ktmerge/status.h"
#include "ktmerge/summary.h"
#include "ktmerge/version.h"
#include "ktmerge/yoda.h"

#endif
