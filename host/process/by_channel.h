/* A number for each count of outgoing partons and of quark pairs. Channels that differ only in
 * their initial state share one, and most places stay unused. */
#ifndef KTM_HOST_PROCESS_BY_CHANNEL_H
#define KTM_HOST_PROCESS_BY_CHANNEL_H

#include "ktmerge/event.h"

typedef struct {
  double at[KTM_MAX_PARTONS + 1][KTM_MAX_PAIRS + 1];
} ktm_by_channel;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declared here
#define KTM_FOR_EACH_CHANNEL(partons, pairs)                                                       \
  for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++)                                     \
    for (int pairs = 0; pairs <= KTM_MAX_PAIRS; pairs++)
// NOLINTEND(bugprone-macro-parentheses)

static inline double ktm_sum_over_pairs(const ktm_by_channel *values, int partons) {
  double sum = 0;
  for (int pairs = 0; pairs <= KTM_MAX_PAIRS; pairs++)
    sum += values->at[partons][pairs];
  return sum;
}

static inline double ktm_sum_over_channels(const ktm_by_channel *values) {
  double sum = 0;
  for (int partons = 0; partons <= KTM_MAX_PARTONS; partons++)
    sum += ktm_sum_over_pairs(values, partons);
  return sum;
}

static inline ktm_by_channel ktm_channel_product(const ktm_by_channel *a, const ktm_by_channel *b) {
  ktm_by_channel product = {0};
  KTM_FOR_EACH_CHANNEL (n, pairs)
    product.at[n][pairs] = a->at[n][pairs] * b->at[n][pairs];
  return product;
}

#endif
