/* Histograms of jets and event shapes, for every weight of a sample. See docs/analysis.md. */
#ifndef KTMERGE_HISTOGRAMS_H
#define KTMERGE_HISTOGRAMS_H

#include "ktmerge/event_record.h"
#include "ktmerge/generator.h"

typedef struct ktm_histograms ktm_histograms;

/* One histogram. */
typedef struct {
  const char *path;       /* in the YODA file: "/", then letters, digits and "/_-." */
  const char *observable; /* a name from docs/analysis.md */
  const double *x;        /* rising: the bin edges; for a jet rate, the values of y_cut */
  int x_count;
  int charged; /* of the charged hadrons and leptons alone */
} ktm_booking;

/* The standard set when `bookings` is NULL. The bookings, and the info's card and weight names, are
 * copied. */
KTM_API ktm_status ktm_histograms_alloc(const ktm_sample_info *info, const ktm_booking *bookings,
                                        size_t booking_count, ktm_histograms **histograms,
                                        ktm_error *error);
/* The same for any number of weights. The info's own names and count are not read. */
KTM_API ktm_status ktm_histograms_alloc_named(const ktm_sample_info *info,
                                              const char *const *weight_names, size_t weight_count,
                                              const ktm_booking *bookings, size_t booking_count,
                                              ktm_histograms **histograms, ktm_error *error);
KTM_API void ktm_histograms_free(ktm_histograms *histograms);

KTM_API ktm_status ktm_histograms_fill(ktm_histograms *histograms, const ktm_event *events,
                                       size_t count, ktm_error *error);
/* With the particles of status 1. If the beams cross at an angle, in the frame of the collision. */
KTM_API ktm_status ktm_histograms_fill_record(ktm_histograms *histograms,
                                              const ktm_event_record *record, ktm_error *error);

/* All that has been filled, as numbers in a private order. The sums of equally booked histograms
 * add element by element, so threads and processes can share the work. */
KTM_API double *ktm_histograms_sums(ktm_histograms *histograms, size_t *count);

/* Before any work: KTM_BAD_INPUT, with the cause, if the file could not be written. */
KTM_API ktm_status ktm_histograms_check(const char *path, int overwrite, ktm_error *error);

/* Writes YODA. The summary gives the cross sections, and may be NULL. `overwrite` allows replacing
 * a file. */
KTM_API ktm_status ktm_histograms_write(const ktm_histograms *histograms, const char *path,
                                        const ktm_summary *summary, int overwrite,
                                        ktm_error *error);
/* The same for any number of weights: `by_weight` has a cross section for each, the first included.
 * If it is NULL, weights beyond the summary's get the first one's times the ratio of their sums. */
KTM_API ktm_status ktm_histograms_write_all(const ktm_histograms *histograms, const char *path,
                                            const ktm_summary *summary,
                                            const ktm_cross_section *by_weight, int overwrite,
                                            ktm_error *error);

#endif
