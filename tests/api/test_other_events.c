/* --resume and merge trust their table of versions to say which make equal events. */
#include "host/output/versions.h"
#include "tests/support/files.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

Test(other_events, the_table_knows_of_what_the_fingerprints_found) {
  char *stored = read_file(KTM_SOURCE_DIR "/tests/compatibility/fingerprints.json", NULL), text[32];
  const char *entry = strstr(stored, "\"last_with_other_events\"");
  cr_assert(entry && sscanf(entry, "%*s \"%31[^\"]", text) == 1);
  const ktm_version_number version = ktm_version_from_text(text);
  cr_expect(ktm_version_is_known(version) && !ktm_same_events(KTM_THIS_VERSION, version),
            "version %s made other events: say so in host/output/versions.c", text);
  free(stored);
}
