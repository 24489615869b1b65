/* The frame of YODA text: objects between BEGIN and END, each with annotations and then data. The
 * annotations are YAML that ends with "---", or in the oldest format KEY=VALUE. */
#include "host/analysis/yoda_table.h"
#include "host/analysis/yoda_words.h"
#include "host/base/error.h"
#include "host/io/decimal.h"

#include <stdlib.h>

typedef struct {
  ktm_lines *lines;
  const char *line; /* the current one, without its indent and never empty; NULL at the end */
  ktm_yoda_file *file;
  ktm_error *error;
} parser;

#define refuse(p, ...) ktm_lines_fail((p)->lines, (p)->error, __VA_ARGS__)

static ktm_status advance(parser *p) {
  do {
    char *line;
    KTM_TRY(ktm_lines_next(p->lines, &line, p->error));
    p->line = line ? ktm_skip_blanks(line) : NULL;
  } while (p->line && !*p->line);
  return KTM_OK;
}

/* What follows "BEGIN YODA_" or "END YODA_", which the oldest format has in a comment; or NULL. */
static const char *after_mark(const char *line, const char *mark) {
  line += strspn(line, "# \t");
  return ktm_take_word(&line, mark) ? ktm_text_after(ktm_skip_blanks(line), "YODA_") : NULL;
}

/* Lines that go on with a long value have no key, and are skipped. */
static void add_annotation(ktm_yoda_object *object, const char *line) {
  size_t length = strcspn(line, ":=");
  if (!line[length]) return;
  ktm_buffer_append(&object->texts, line, length);
  ktm_buffer_append(&object->texts, "", 1);
  ktm_yoda_add_scalar(&object->texts, ktm_skip_blanks(line + length + 1));
}

static ktm_status read_body(parser *p, ktm_yoda_table *table, bool has_yaml) {
  ktm_yoda_object *object = table->object;
  for (bool in_yaml = has_yaml; !object->texts.failed;) {
    KTM_TRY(advance(p));
    if (!p->line || after_mark(p->line, "BEGIN"))
      return refuse(p, "%s is cut off", ktm_yoda_path(object));
    if (after_mark(p->line, "END"))
      return in_yaml ? refuse(p, "%s has no '---' before its data", ktm_yoda_path(object))
                     : ktm_yoda_table_end(table, p->error);
    if (*p->line == '#') continue;
    if (in_yaml && strcmp(p->line, "---") == 0)
      in_yaml = false;
    else if (in_yaml || (!has_yaml && strchr(p->line, '=')))
      add_annotation(object, p->line);
    else
      KTM_TRY(ktm_yoda_table_add(table, p->line, p->error));
  }
  return ktm_out_of_memory(p->error);
}

static ktm_status read_object(parser *p, const char *type) {
  ktm_yoda_object *object = ktm_buffer_reserve(&p->file->objects, sizeof *object);
  if (!object) return ktm_out_of_memory(p->error);
  *object = (ktm_yoda_object){0};
  p->file->objects.size += sizeof *object;
  const char *path = type + strcspn(type, " \t"), *version = strstr(type, "_V");
  ktm_yoda_add_scalar(&object->texts, ktm_skip_blanks(path));
  ktm_yoda_table table = {.object = object, .lines = p->lines};
  ktm_status status = ktm_yoda_table_begin(&table, type, p->error);
  if (status == KTM_OK) status = read_body(p, &table, version && version < path);
  ktm_yoda_table_free(&table);
  return status;
}

static ktm_status read_objects(parser *p) {
  for (;;) {
    KTM_TRY(advance(p));
    if (!p->line) return p->file->comments.failed ? ktm_out_of_memory(p->error) : KTM_OK;
    const char *type = after_mark(p->line, "BEGIN");
    if (type)
      KTM_TRY(read_object(p, type));
    else if (*p->line == '#')
      ktm_buffer_append(&p->file->comments, p->line, strlen(p->line) + 1);
    else
      return refuse(p, "this is not YODA text: expected 'BEGIN YODA_'");
  }
}

ktm_status ktm_yoda_file_read(const char *path, ktm_yoda_file **file, ktm_error *error) {
  *file = NULL;
  parser p = {.error = error};
  KTM_TRY(ktm_lines_open(path, NULL, &p.lines, error));
  p.file = calloc(1, sizeof *p.file);
  ktm_status status = p.file ? read_objects(&p) : ktm_out_of_memory(error);
  ktm_lines_free(p.lines);
  if (status == KTM_OK)
    *file = p.file;
  else
    ktm_yoda_file_free(p.file);
  return status;
}
