/* Warnings, after the last event, that the weights make a sample worth less than it seems. */
#ifndef KTM_HOST_GENERATE_WEIGHT_CHECKS_H
#define KTM_HOST_GENERATE_WEIGHT_CHECKS_H

#include "host/event/tally.h"
#include "ktmerge/generator.h"

void ktm_check_weights(const ktm_sample_info *info, const ktm_tally *warm_up, const ktm_tally *run,
                       const ktm_monitor *monitor);

#endif
