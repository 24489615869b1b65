/* Walker's alias method (ACM Trans. Math. Softw. 3 (1977) 253), with GSL's tables. A draw takes a
 * uniform column and a uniform word, and keeps the column if the word is below its threshold. */
#ifndef KTM_HOST_HADRONS_ALIAS_H
#define KTM_HOST_HADRONS_ALIAS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint32_t threshold, alias;
} ktm_alias_column;

/* The weights need no normalisation, and one of 0 is never drawn. False if memory is out. */
bool ktm_tabulate_aliases(const double *weights, size_t count, ktm_alias_column *columns);

#endif
