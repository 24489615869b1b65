/* Distributions of a sample with cuts on jets, against the slice of an inclusive run. */
#ifndef KTM_TESTS_SUPPORT_SLICES_H
#define KTM_TESTS_SUPPORT_SLICES_H

#include "ktmerge/generator.h"

enum { SLICE_OBSERVABLES = 7, SLICE_BINS = 10 };

/* Sums over the events that pass. */
typedef struct {
  double pb[SLICE_OBSERVABLES][SLICE_BINS], pb2[SLICE_OBSERVABLES][SLICE_BINS];
  ktm_cross_section total; /* with the error of the normalisation */
  double passed;
  double siblings; /* events that have the hard partons of the one before or after */
  double heavy_pb; /* in events above the unit weight */
} slice;

/* Pulls so many events, applies the cuts of the flags to them, and fills with the last of their
 * weights. Frees the generator. */
slice slice_of(ktm_generator *generator, const char *cuts, int events);

/* A chi-square of the shape of each distribution. */
void expect_like_shapes(const slice *a, const slice *b);

/* Both samples have the `common` flags, and one the cuts and `options` too, which it returns. */
slice expect_cut_sample_like_slice(const char *common, const char *cuts, const char *options,
                                   int inclusive_events, int cut_events);

#endif
