/* The tags and text of a Les Houches file. Such files are often not well-formed XML (headers hold
 * raw cards), so an XML library would refuse them. Nothing is nested and no entity is defined. */
#ifndef KTM_HOST_IO_MARKUP_H
#define KTM_HOST_IO_MARKUP_H

#include "host/base/buffer.h"
#include "host/io/lines.h"

typedef enum { KTM_MARKUP_END, KTM_MARKUP_TEXT, KTM_MARKUP_TAG } ktm_markup_kind;

/* Valid until the next call. */
typedef struct {
  ktm_markup_kind kind;
  char *text;       /* within one line, and not blank; or a tag's name, "/name" if it closes */
  char *attributes; /* of a tag */
} ktm_markup_token;

/* Start with `lines` and, if a line has been taken already, `rest`. */
typedef struct {
  ktm_lines *lines;
  char *rest;
  bool in_tag;         /* `rest` follows a '<' */
  const char *skip_to; /* the end of the comment that is being passed */
  ktm_buffer long_tag, value;
} ktm_markup;

/* Passes over comments, CDATA and declarations. */
ktm_status ktm_markup_next(ktm_markup *markup, ktm_markup_token *token, ktm_error *error);

/* The unescaped value, or NULL. It is valid until the next attribute is found. */
const char *ktm_markup_attribute(ktm_markup *markup, const ktm_markup_token *tag, const char *name);

void ktm_markup_free(ktm_markup *markup);

#endif
