#include "host/merging/schemes/scheme.h"

extern const ktm_scheme ktm_scheme_ckkw, ktm_scheme_highest, ktm_scheme_start_at_q1, ktm_scheme_cmw,
    ktm_scheme_leading_log, ktm_scheme_uncapped, ktm_scheme_no_sudakov, ktm_scheme_fixed_coupling,
    ktm_scheme_apacic, ktm_scheme_apacic_nll, ktm_scheme_apacic_reject,
    ktm_scheme_apacic_nll_reject, ktm_scheme_matched;

/* Where the default cannot carry the weights that the user asks for, the first that can drives. */
static const ktm_scheme *const schemes[] = {
    &ktm_scheme_ckkw,       &ktm_scheme_highest,        &ktm_scheme_start_at_q1,
    &ktm_scheme_cmw,        &ktm_scheme_leading_log,    &ktm_scheme_uncapped,
    &ktm_scheme_no_sudakov, &ktm_scheme_fixed_coupling, &ktm_scheme_apacic,
    &ktm_scheme_apacic_nll, &ktm_scheme_apacic_reject,  &ktm_scheme_apacic_nll_reject,
    &ktm_scheme_matched,
};

const ktm_scheme *ktm_scheme_at(int index) {
  return index < (int)(sizeof schemes / sizeof(const ktm_scheme *)) ? schemes[index] : NULL;
}
