/* Generators and integrals for a test, from flags. A failure fails the test. */
#ifndef KTM_TESTS_SUPPORT_SAMPLE_H
#define KTM_TESTS_SUPPORT_SAMPLE_H

#include "ktmerge/cross_sections.h"
#include "ktmerge/generator.h"

/* On one thread of the CPU. The flags are a printf format. */
ktm_generator *open_generator(const char *flags, ...) __attribute__((format(printf, 1, 2)));
ktm_cross_sections tree_cross_sections(const char *flags, ...)
    __attribute__((format(printf, 1, 2)));

const ktm_event *next_event(ktm_generator *generator);

/* The integral of `observable` over the sample, from this many events. It is normalised by the
 * events' own weights, so its error includes that of the normalisation. Frees the generator. */
ktm_cross_section integrate_events(ktm_generator *generator, int events,
                                   double (*observable)(const ktm_event *event));

/* Fails the test unless they agree within four combined errors. */
void expect_compatible(ktm_cross_section a, ktm_cross_section b, const char *what);

#endif
