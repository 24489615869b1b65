/* The numbers, texts and lists within a line of a YODA file. */
#ifndef KTM_HOST_ANALYSIS_YODA_WORDS_H
#define KTM_HOST_ANALYSIS_YODA_WORDS_H

#include "host/base/buffer.h"

/* What follows `opening`, or NULL if the text does not start with it. */
const char *ktm_text_after(const char *text, const char *opening);

/* As ktm_take_real, but it also takes nan and inf, and "---" as NaN. */
bool ktm_yoda_take_number(const char **cursor, double *value);
/* NaN unless the whole text is one number. */
double ktm_yoda_number_in(const char *text);

/* Appends a YAML scalar, without its quotes and with a NUL after it. */
void ktm_yoda_add_scalar(ktm_buffer *texts, const char *scalar);
/* The same for each item of `[a, "b"]`. False if the text is no such list. */
bool ktm_yoda_add_items(ktm_buffer *texts, const char *list);

#endif
