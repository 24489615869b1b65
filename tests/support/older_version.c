#include "tests/support/older_version.h"

#include "host/output/checkpoint.h"
#include "tests/support/files.h"

#include <criterion/criterion.h>
#include <string.h>

static const char *stated(const char *version) {
  return strcmp(version, "0.1.0+dev") == 0 ? "0.1.0" : version;
}

static void relabel_manifest(ktm_manifest *manifest, const char *version) {
  if (strcmp(version, "0.1.0") == 0) manifest->warm_up.errors = (ktm_warm_up_errors){0};
}

void relabel_checkpoint(const char *path, const char *version) {
  ktm_buffer content = {0}, identity = {0};
  ktm_checkpoint checkpoint;
  cr_assert_eq(ktm_checkpoint_read(path, &content, &checkpoint, NULL), KTM_OK);
  ktm_buffer_printf(&identity, "program: %s%s", stated(version), strchr(checkpoint.identity, '\n'));
  checkpoint.identity = identity.data;
  relabel_manifest(&checkpoint.run, version);
  relabel_manifest(&checkpoint.file, version);
  cr_assert_eq(ktm_checkpoint_write(path, &checkpoint, NULL), KTM_OK);
  ktm_provenance_free(&checkpoint.provenance);
  ktm_buffer_free(&identity);
  ktm_buffer_free(&content);
}

void relabel_file(const char *path, const char *version, uint64_t batch_events) {
  const bool is_yoda = strstr(path, ".yoda");
  const char *version_key = is_yoda ? "\n# version: " : "\nversion ";
  const char *ledger_key = is_yoda ? "# ledger: " : "<ktmerge_ledger>\n";
  char *text = read_file(path, NULL);
  const char *own = strstr(text, version_key) + strlen(version_key), *rest = strchr(own, '\n');
  const char *ledger = strstr(text, ledger_key) + strlen(ledger_key);
  ktm_manifest manifest;
  cr_assert_eq(ktm_manifest_read(ledger, path, &manifest, NULL, NULL), KTM_OK);
  relabel_manifest(&manifest, version);
  if (batch_events) manifest.batch_events = batch_events;
  ktm_buffer changed = {0};
  ktm_buffer_printf(&changed, "%.*s%s%.*s", (int)(own - text), text, stated(version),
                    (int)(ledger - rest), rest);
  ktm_manifest_write(&manifest, NULL, &changed);
  ktm_buffer_printf(&changed, "%s", strchr(ledger, '\n'));
  write_text_file(path, changed.data);
  ktm_buffer_free(&changed);
  free(text);
}
