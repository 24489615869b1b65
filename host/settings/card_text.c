#include "host/settings/card_text.h"

#include "host/base/error.h"

ktm_status ktm_clean_card_text(const char *text, size_t bytes, ktm_buffer *clean, size_t *line,
                               ktm_error *error) {
  *line = 1;
  ktm_buffer_append(clean, text, bytes);
  return clean->failed ? ktm_out_of_memory(error) : KTM_OK;
}
