/* Checkpoints and manifests. Each input gets the right checksum, or nothing would come past it. */
#include "host/output/checkpoint.h"
#include "host/output/shared_events.h"
#include "host/settings/stored_cards.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* What is accepted must be safe to use, and must come back the same when it is written again. */
static void use_manifest(const ktm_manifest *manifest, const ktm_provenance *provenance) {
  ktm_run_result result;
  ktm_manifest_report(manifest, &result);
  ktm_buffer line = {0};
  ktm_manifest again;
  ktm_manifest_write(manifest, provenance, &line);
  if (ktm_manifest_read(line.data, "again", &again, NULL, NULL) != KTM_OK) abort();
  if (again.events.end != manifest->events.end || again.tally.events > result.events_wanted)
    abort();
  ktm_buffer_free(&line);
  ktm_provenance shared = {0};
  ktm_find_shared_events(provenance, &shared);
  ktm_provenance_free(&shared);
}

static void as_manifest(const uint8_t *data, size_t size) {
  ktm_buffer line = {0};
  ktm_buffer_append(&line, data, size);
  ktm_buffer_printf(&line, " %lx", crc32_z(0, data, size));
  ktm_manifest manifest;
  ktm_error error;
  ktm_provenance provenance = {0};
  if (ktm_manifest_read(line.data, "input", &manifest, &provenance, &error) == KTM_OK)
    use_manifest(&manifest, &provenance);
  ktm_provenance_free(&provenance);
  ktm_buffer_free(&line);
}

static void as_checkpoint(const uint8_t *data, size_t size) {
  const uint64_t checksum = crc32_z(0, data, size);
  char *bytes = malloc(size + sizeof checksum);
  if (!bytes) abort();
  memcpy(bytes, data, size);
  memcpy(bytes + size, &checksum, sizeof checksum);
  ktm_checkpoint checkpoint;
  ktm_error error;
  if (ktm_checkpoint_decode((ktm_bytes){bytes, size + sizeof checksum}, "input", &checkpoint,
                            &error) == KTM_OK) {
    use_manifest(&checkpoint.run, &checkpoint.provenance);
    ktm_compare_cards(checkpoint.identity, "seed: 1\n");
    for (int i = 0; i < checkpoint.state_count; i++)
      if ((const char *)checkpoint.states[i].data + checkpoint.states[i].size > bytes + size)
        abort();
  }
  ktm_provenance_free(&checkpoint.provenance);
  free(bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  as_manifest(data, size);
  as_checkpoint(data, size);
  return 0;
}
