/* Where a generator that has warmed up makes its events. No worker may exist yet. */
#ifndef KTM_HOST_GENERATE_BACKEND_CHOICE_H
#define KTM_HOST_GENERATE_BACKEND_CHOICE_H

#include "ktmerge/generator.h"

/* For so many events on this machine, from processes of so many threads each. These three are those
 * of host/backend/choice.h. */
ktm_status ktm_generator_choose_backend(ktm_generator *generator, double events, int threads,
                                        int processes, ktm_error *error);
ktm_status ktm_generator_follow_backend(ktm_generator *generator, const char *name,
                                        const char *reason, ktm_error *error);
ktm_status ktm_generator_confirm_backend(ktm_generator *generator, ktm_error *error);

#endif
