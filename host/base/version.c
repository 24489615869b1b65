#include "ktmerge/status.h"

const char *ktm_version(void) {
  return KTM_VERSION;
}
