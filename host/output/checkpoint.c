#include "host/output/checkpoint.h"

#include "host/base/error.h"
#include "host/io/output.h"

#include <inttypes.h>
#include <string.h>

enum { VERSION = 1, MAX_BYTES = 1 << 26 };
static const char magic[KTM_WORD_BYTES] = "KTMCHECK";

static void put_manifest(ktm_buffer *out, const ktm_manifest *manifest,
                         const ktm_provenance *provenance) {
  ktm_buffer line = {0};
  ktm_manifest_write(manifest, provenance, &line);
  out->failed |= line.failed;
  ktm_put_field(out, line.data, line.size + 1);
  ktm_buffer_free(&line);
}

void ktm_checkpoint_encode(const ktm_checkpoint *checkpoint, ktm_buffer *out) {
  ktm_begin_fields(out, magic, VERSION);
  ktm_put_text_field(out, checkpoint->identity);
  put_manifest(out, &checkpoint->run, &checkpoint->provenance);
  put_manifest(out, &checkpoint->file, NULL);
  for (int i = 0; i < checkpoint->state_count; i++)
    ktm_put_field(out, checkpoint->states[i].data, checkpoint->states[i].size);
  ktm_end_fields(out);
}

static ktm_status damaged(const char *source, const char *cause, ktm_error *error) {
  return ktm_fail(error, KTM_BAD_INPUT, "the checkpoint %s is damaged: %s; --force starts again",
                  source, cause);
}

static ktm_status decode_fields(ktm_bytes rest, const char *source, ktm_checkpoint *checkpoint,
                                ktm_error *error) {
  const char *run, *file;
  bool sound = ktm_take_text_field(&rest, &checkpoint->identity) &&
               ktm_take_text_field(&rest, &run) && ktm_take_text_field(&rest, &file);
  for (checkpoint->state_count = 0; sound && rest.size > 0; checkpoint->state_count++)
    sound = checkpoint->state_count < KTM_MAX_SINKS &&
            ktm_take_field(&rest, &checkpoint->states[checkpoint->state_count]);
  if (!sound) return damaged(source, "its fields do not fit together", error);
  KTM_TRY(ktm_manifest_read(run, source, &checkpoint->run, &checkpoint->provenance, error));
  return ktm_manifest_read(file, source, &checkpoint->file, NULL, error);
}

ktm_status ktm_checkpoint_decode(ktm_bytes bytes, const char *source, ktm_checkpoint *checkpoint,
                                 ktm_error *error) {
  checkpoint->provenance = (ktm_provenance){0};
  static const char *const causes[] = {[KTM_FRAME_CUT_SHORT] = "it is cut short",
                                       [KTM_FRAME_FOREIGN] = "it does not start like a checkpoint",
                                       [KTM_FRAME_WRONG_CHECKSUM] = "its checksum is wrong"};
  uint64_t version;
  ktm_bytes fields;
  const ktm_frame_state state = ktm_open_frame(bytes, magic, &version, &fields);
  if (state != KTM_FRAME_SOUND) return damaged(source, causes[state], error);
  if (version != VERSION)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "the checkpoint %s has format version %" PRIu64 ", and this ktmerge reads %d",
                    source, version, VERSION);
  return decode_fields(fields, source, checkpoint, error);
}

ktm_status ktm_checkpoint_write(const char *path, const ktm_checkpoint *checkpoint,
                                ktm_error *error) {
  ktm_buffer out = {0};
  ktm_checkpoint_encode(checkpoint, &out);
  ktm_status status = out.failed
                          ? ktm_out_of_memory(error)
                          : ktm_output_whole(path, KTM_REPLACE_ALL, out.data, out.size, error);
  ktm_buffer_free(&out);
  return status;
}

ktm_status ktm_checkpoint_read(const char *path, ktm_buffer *content, ktm_checkpoint *checkpoint,
                               ktm_error *error) {
  checkpoint->provenance = (ktm_provenance){0};
  const int cause = ktm_read_file(path, MAX_BYTES, content);
  if (cause) return ktm_fail(error, KTM_BAD_INPUT, "cannot read %s: %s", path, strerror(cause));
  if (content->failed) return ktm_out_of_memory(error);
  if (content->size > MAX_BYTES) return damaged(path, "it is larger than 64 MiB", error);
  return ktm_checkpoint_decode((ktm_bytes){content->data, content->size}, path, checkpoint, error);
}
