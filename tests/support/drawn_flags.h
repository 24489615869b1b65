/* Seeded random settings for property tests. KTM_PROPERTY_CASES=FIRST,END tries other cases than
 * those of CI. */
#ifndef KTM_TESTS_SUPPORT_DRAWN_FLAGS_H
#define KTM_TESTS_SUPPORT_DRAWN_FLAGS_H

#include <gsl/gsl_rng.h>
#include <stdbool.h>

typedef struct {
  char text[1024];
  gsl_rng *random;
} drawn_flags;

typedef struct {
  unsigned long first, end;
} case_range;

case_range cases_to_try(unsigned long usual_count);
/* The caller frees it. */
gsl_rng *random_for_case(unsigned long index);

void add_flags(drawn_flags *flags, const char *format, ...) __attribute__((format(printf, 2, 3)));

bool one_in(drawn_flags *flags, unsigned long n);
/* Flat in the logarithm, with extra weight on the ends. */
double between(drawn_flags *flags, double low, double high);

#define PICK(flags, ...)                                                                           \
  ((const char *[]){__VA_ARGS__})[gsl_rng_uniform_int(                                             \
      (flags)->random, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))]

#endif
