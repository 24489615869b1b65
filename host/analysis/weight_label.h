/* A weight's name as it stands in brackets at the end of a YODA path. */
#ifndef KTM_HOST_ANALYSIS_WEIGHT_LABEL_H
#define KTM_HOST_ANALYSIS_WEIGHT_LABEL_H

/* The label of weight `index`, which differs from all `earlier` ones; free() it. The first weight's
 * is empty. NULL when memory runs out. */
char *ktm_weight_label(const char *name, char *const *earlier, int index);

#endif
