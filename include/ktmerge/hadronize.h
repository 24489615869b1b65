/* Strings and decays for any program's colour-connected partons. See docs/hadronize.md.
 * The settings are those of KTM_COMMAND_HADRONIZE. */
#ifndef KTMERGE_HADRONIZE_H
#define KTMERGE_HADRONIZE_H

#include "ktmerge/event_record.h"
#include "ktmerge/settings.h"
#include "ktmerge/summary.h"

/* For one thread at a time. */
typedef struct ktm_hadronizer ktm_hadronizer;

KTM_API ktm_status ktm_hadronizer_alloc(const ktm_settings *settings, ktm_hadronizer **hadronizer,
                                        ktm_error *error);
KTM_API void ktm_hadronizer_free(ktm_hadronizer *hadronizer);

/* Adds every event of `partons` to another record, with strings and hadrons made from its particles
 * of status 1. The hadrons depend on the settings, on those particles, and on how many events this
 * hadronizer has had before. A failure leaves it and the record as they were. Its message counts
 * those events from 1. */
KTM_API ktm_status ktm_hadronizer_apply(ktm_hadronizer *hadronizer, const ktm_event_record *partons,
                                        ktm_event_record *hadrons, ktm_error *error);

/* What a file of the hadrons adds to the card of its ktm_sample_info. It lasts as long as the
 * hadronizer. */
KTM_API const char *ktm_hadronizer_card(const ktm_hadronizer *hadronizer);

/* What `ktmerge hadronize` does, on many threads. "-" is stdin. Unless they are given, the seed and
 * the tune are those of the file. After KTM_STOPPED the outputs are valid, and hold summary->events
 * events, if there are any. Any other failure leaves no file. */
KTM_API ktm_status ktm_hadronize_file(const ktm_settings *settings, const char *path,
                                      const ktm_monitor *monitor, ktm_summary *summary,
                                      ktm_error *error);

#endif
