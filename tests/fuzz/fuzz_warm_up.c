/* Warm-up files. Each input gets the right checksum, or nothing would come past it. */
#include "host/settings/stored_cards.h"
#include "host/warmup/store/file.h"
#include "host/warmup/store/physics_card.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* As for the file of another release. */
static void use_card(const char *card) {
  ktm_settings *settings;
  if (ktm_settings_of_card(card, "input", NULL, &settings, NULL) != KTM_OK) return;
  ktm_buffer again = {0};
  ktm_write_physics_card(settings, &again);
  ktm_compare_cards(card, again.data);
  ktm_buffer_free(&again);
  ktm_settings_free(settings);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const uint64_t checksum = crc32_z(0, data, size);
  char *bytes = malloc(size + sizeof checksum);
  if (!bytes) abort();
  memcpy(bytes, data, size);
  memcpy(bytes + size, &checksum, sizeof checksum);
  ktm_warm_up_file file;
  ktm_error error;
  ktm_warm_up_file_decode((ktm_bytes){bytes, size}, "input", &file, &error);
  if (ktm_warm_up_file_decode((ktm_bytes){bytes, size + sizeof checksum}, "input", &file, &error) ==
          KTM_OK &&
      file.format == KTM_WARM_UP_FORMAT) {
    use_card(file.card);
    /* This reads every byte of the parts. A text may have had more after its first NUL. */
    ktm_buffer again = {0};
    ktm_warm_up_file_encode(&file, &again);
    if (again.size > size + sizeof checksum) abort();
    ktm_buffer_free(&again);
  }
  free(bytes);
  return 0;
}
