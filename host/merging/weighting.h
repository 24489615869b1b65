/* The weights of a run: the driving scheme, which the kernels evaluate, and the extra ones.
 * It is immutable once settled. */
#ifndef KTM_HOST_MERGING_WEIGHTING_H
#define KTM_HOST_MERGING_WEIGHTING_H

#include "host/merging/calibration.h"
#include "host/merging/shower_rules.h"
#include "host/settings/settings.h"
#include "kernels/event/hard_event.h"
#include "kernels/weights/tables.h"

typedef struct ktm_weighting ktm_weighting;

/* The settings are resolved, and outlive the weighting. */
ktm_status ktm_weighting_alloc(const ktm_settings *settings, const ktm_monitor *monitor,
                               ktm_weighting **weighting, ktm_error *error);
void ktm_weighting_free(ktm_weighting *weighting);

/* alpha_s alone, once for each parton beyond the Born ones, for tree-level cross sections. free()
 * the tables. */
ktm_status ktm_fixed_coupling_tables(double alpha_s, int born_partons, ktm_weight_tables **tables,
                                     ktm_error *error);

/* The driving scheme's. */
const ktm_weight_tables *ktm_weighting_tables(const ktm_weighting *weighting);
const ktm_shower_rules *ktm_weighting_shower_rules(const ktm_weighting *weighting);

/* Weight 0 is the driving scheme. */
int ktm_weighting_count(const ktm_weighting *weighting);
const char *ktm_weighting_name(const ktm_weighting *weighting, int weight);
const ktm_scheme_request *ktm_weighting_request(const ktm_weighting *weighting, int weight);

/* The warm-up passes events, from one thread at a time, whose weights add up to the cross section
 * of the driving tables in pb. Settling turns them into constant factors. */
void ktm_weighting_observe(ktm_weighting *weighting, const ktm_hard_event *events, size_t count);
ktm_status ktm_weighting_settle(ktm_weighting *weighting, ktm_error *error);
const ktm_calibration *ktm_weighting_calibration(const ktm_weighting *weighting, int weight);
/* Those of all weights: all that settling changes, so stored ones can take its place. */
ktm_calibration *ktm_weighting_calibrations(ktm_weighting *weighting);

/* Thread-safe. ratios[event * weight count + i] is weight i over the kernel's weight, with the
 * driving scheme's factors in the latter. Ratio 0 is 1 unless the driving scheme acts on the host.
 */
void ktm_weighting_ratios(const ktm_weighting *weighting, const ktm_hard_event *const *events,
                          size_t count, double *ratios);
bool ktm_weighting_acts_on_host(const ktm_weighting *weighting);

/* Whether any weight has constant factors. */
bool ktm_weighting_needs_warm_up(const ktm_weighting *weighting);

/* Every weight of an event, without the constant factors. */
void ktm_weighting_evaluate(const ktm_weighting *weighting, const ktm_hard_event *event,
                            double *weights);

#endif
