/* Total cross sections that a weight can be tied to. */
#ifndef KTM_HOST_MERGING_NORMALISATION_H
#define KTM_HOST_MERGING_NORMALISATION_H

#include "host/merging/schemes/scheme.h"

/* In pb. The closed formula where it holds; otherwise what the warm-up measured. */
ktm_status ktm_born_cross_section(const ktm_settings *settings, const ktm_observed *observed,
                                  double *pb, ktm_error *error);

/* Multiplies the factors as the setting `rescale` asks. */
ktm_status ktm_rescale(const ktm_scheme_request *request, const ktm_observed *observed,
                       ktm_by_channel *factors, ktm_error *error);

#endif
