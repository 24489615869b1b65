/* Keeping a user's text as text inside a file format. */
#ifndef KTM_HOST_BASE_ESCAPE_H
#define KTM_HOST_BASE_ESCAPE_H

#include "host/base/buffer.h"

/* For XML and HTML, between tags and in an attribute. Bytes that XML cannot hold (controls, broken
 * UTF-8) become U+FFFD. */
void ktm_escape_xml(ktm_buffer *out, const char *text);
void ktm_escape_xml_attribute(ktm_buffer *out, const char *text);
/* In place. Unknown entities stay as they are. */
void ktm_unescape_xml(char *text);

/* In double quotes, valid as JSON and as YAML, on one line. Broken UTF-8 becomes U+FFFD. */
void ktm_escape_quoted(ktm_buffer *out, const char *text);

#endif
