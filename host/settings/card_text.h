/* From a card as an editor saved it to text that a YAML parser takes. */
#ifndef KTM_HOST_SETTINGS_CARD_TEXT_H
#define KTM_HOST_SETTINGS_CARD_TEXT_H

#include "host/base/buffer.h"
#include "ktmerge/status.h"

/* Makes UTF-8 with the same lines. On a refusal `line` (from 1) is the one at fault. */
ktm_status ktm_clean_card_text(const char *text, size_t bytes, ktm_buffer *clean, size_t *line,
                               ktm_error *error);

/* The line, from 1, that a byte is on. */
size_t ktm_line_at(const ktm_buffer *text, size_t offset);

#endif
