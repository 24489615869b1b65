#define KTM_VECTOR_BYTES 16
#include "tests/kernels/lanes_checks.h"

Test(lanes_double, functions_match_libm) {
  expect_functions_match_libm();
}
Test(lanes_double, philox_gives_the_known_answer) {
  expect_known_philox_answer();
}
