/* How many batches a worker asks for at once. It changes no event. */
#ifndef KTM_HOST_GENERATE_REQUEST_SPAN_H
#define KTM_HOST_GENERATE_REQUEST_SPAN_H

#include "host/generate/generator.h"

/* Enough to fill a device with each multiplicity that matters, as far as memory allows. */
size_t ktm_request_span(const ktm_generator *generator, const ktm_backend *backend);

#endif
