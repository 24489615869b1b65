/* From the names in the settings `scheme` and `weights` to schemes. A name is a scheme, variations
 * of the driving scheme, or both, joined by colons: ckkw, mur=2, ckkw-cmw:mur=2:nodal=0.5. */
#ifndef KTM_HOST_MERGING_SCHEMES_CHOICE_H
#define KTM_HOST_MERGING_SCHEMES_CHOICE_H

#include "host/merging/schemes/scheme.h"

typedef struct {
  int count;
  ktm_scheme_request request[KTM_MAX_WEIGHTS]; /* the driving scheme first, each name once */
} ktm_scheme_list;

ktm_status ktm_read_schemes(const ktm_settings *settings, ktm_scheme_list *list, ktm_error *error);

/* Whether one can be an extra weight on the events of the other. */
bool ktm_share_shower(const ktm_scheme_request *a, const ktm_scheme_request *b);

/* Checks the names. If the user chose no scheme, it picks one that can carry the weights. Unless
 * there are to be `several_passes`, it refuses weights that need another shower. */
ktm_status ktm_resolve_schemes(ktm_settings *settings, bool several_passes, ktm_error *error);

#endif
