/* The weights of another program's file: their names, and which of them is the nominal one. */
#ifndef KTM_HOST_IO_WEIGHT_NAMES_H
#define KTM_HOST_IO_WEIGHT_NAMES_H

#include "host/io/parser.h"

/* Names the next weight, in the file's order. NULL for one without a name. */
ktm_status ktm_parse_add_weight(ktm_parse *parse, const char *name, ktm_error *error);

/* Once the first event is parsed: finds the nominal weight, and gives the sample one distinct name
 * for each weight, the nominal one first. */
ktm_status ktm_parse_settle_weights(ktm_parse *parse, ktm_error *error);

#endif
