#include "tests/support/drawn_flags.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

case_range cases_to_try(unsigned long usual_count) {
  char *range = getenv("KTM_PROPERTY_CASES");
  if (!range) return (case_range){0, usual_count};
  const unsigned long first = strtoul(range, &range, 10);
  return (case_range){first, *range ? strtoul(range + 1, NULL, 10) : first + 1};
}

gsl_rng *random_for_case(unsigned long index) {
  gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
  gsl_rng_set(random, index + 1);
  return random;
}

void add_flags(drawn_flags *flags, const char *format, ...) {
  const size_t used = strlen(flags->text);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(flags->text + used, sizeof flags->text - used, format, arguments);
  va_end(arguments);
}

bool one_in(drawn_flags *flags, unsigned long n) {
  return gsl_rng_uniform_int(flags->random, n) == 0;
}

double between(drawn_flags *flags, double low, double high) {
  double place = fmin(1, fmax(0, 1.2 * gsl_rng_uniform(flags->random) - 0.1));
  return low * pow(high / low, place);
}
