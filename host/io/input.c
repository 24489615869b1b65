#include "host/io/input.h"

#include "host/base/error.h"
#include "host/io/compress.h"
#include "host/io/pipe_wait.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

enum { BLOCK_BYTES = 1 << 16, MAGIC_BYTES = 6, GZIP_ONLY = 16 + MAX_WBITS };

struct ktm_input {
  int fd;
  const ktm_monitor *monitor;
  ktm_compression compression;
  z_stream gzip;
  ZSTD_DCtx *zstd;
  bool at_end, in_frame, cut_off;
  const char *damage;
  size_t used, size; /* of `block` */
  unsigned char block[BLOCK_BYTES];
  char name[];
};

static ktm_status read_more(ktm_input *input, ktm_error *error) {
  if (input->used == input->size) input->used = input->size = 0;
  ssize_t got;
  do {
    if (!ktm_await_bytes(input->fd, input->monitor))
      return ktm_fail(error, KTM_STOPPED, "stopped while waiting for %s", input->name);
    got = read(input->fd, input->block + input->size, BLOCK_BYTES - input->size);
  } while (got < 0 && (errno == EINTR || errno == EAGAIN));
  if (got < 0)
    return ktm_fail(error, KTM_BAD_INPUT, "cannot read %s: %s", input->name, strerror(errno));
  input->size += (size_t)got;
  input->at_end = got == 0;
  return KTM_OK;
}

static bool starts_with(const ktm_input *input, const char *magic) {
  return input->size >= strlen(magic) && memcmp(input->block, magic, strlen(magic)) == 0;
}

static ktm_status start(ktm_input *input, ktm_error *error) {
  if (input->fd < 0)
    return ktm_fail(error, KTM_BAD_INPUT, "cannot read %s: %s", input->name, strerror(errno));
  while (input->size < MAGIC_BYTES && !input->at_end)
    KTM_TRY(read_more(input, error));
  if (starts_with(input, "\x1F\x8B")) {
    input->compression = KTM_GZIP;
    if (inflateInit2(&input->gzip, GZIP_ONLY) != Z_OK) return ktm_out_of_memory(error);
  } else if (starts_with(input, "\x28\xB5\x2F\xFD") || starts_with(input, "\x50\x2A\x4D\x18")) {
    input->compression = KTM_ZSTD;
    input->zstd = ZSTD_createDCtx();
    if (!input->zstd) return ktm_out_of_memory(error);
  } else if (starts_with(input, "\3757zXZ") || starts_with(input, "BZh") ||
             starts_with(input, "PK\3\4")) {
    return ktm_fail(error, KTM_BAD_INPUT,
                    "%s is packed with xz, bzip2 or zip; unpack it into a pipe and read '-', or "
                    "use gzip or zstd",
                    input->name);
  }
  return KTM_OK;
}

ktm_status ktm_input_open(const char *path, const ktm_monitor *monitor, ktm_input **input,
                          ktm_error *error) {
  bool is_stdin = strcmp(path, "-") == 0;
  const char *name = is_stdin ? "stdin" : path;
  ktm_input *made = calloc(1, sizeof *made + strlen(name) + 1);
  if (!made) return ktm_out_of_memory(error);
  memcpy(made->name, name, strlen(name) + 1);
  made->monitor = monitor;
  /* A blocking open would wait for a FIFO's writer, whatever the monitor says. Without one to ask,
   * it is what lets a signal end that wait. */
  const int waiting = monitor && monitor->should_stop ? O_NONBLOCK : 0;
  made->fd = is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3)
                      : open(path, O_RDONLY | O_CLOEXEC | waiting);
  ktm_status status = start(made, error);
  if (status != KTM_OK) ktm_input_free(made);
  *input = status == KTM_OK ? made : NULL;
  return status;
}

void ktm_input_free(ktm_input *input) {
  if (!input) return;
  if (input->fd >= 0) close(input->fd);
  if (input->compression == KTM_GZIP) inflateEnd(&input->gzip);
  ZSTD_freeDCtx(input->zstd);
  free(input);
}

const char *ktm_input_name(const ktm_input *input) {
  return input->name;
}
bool ktm_input_cut_off(const ktm_input *input) {
  return input->cut_off;
}

static size_t decode_gzip(ktm_input *input, void *data, size_t room) {
  z_stream *stream = &input->gzip;
  if (!input->in_frame) inflateReset(stream);
  stream->next_in = input->block + input->used;
  stream->avail_in = (unsigned)(input->size - input->used);
  stream->next_out = data;
  stream->avail_out = (unsigned)room;
  int result = inflate(stream, Z_NO_FLUSH);
  if (result != Z_OK && result != Z_STREAM_END && result != Z_BUF_ERROR)
    input->damage = stream->msg ? stream->msg : zError(result);
  input->in_frame = result != Z_STREAM_END;
  input->used = input->size - stream->avail_in;
  return room - stream->avail_out;
}

static size_t decode_zstd(ktm_input *input, void *data, size_t room) {
  ZSTD_inBuffer in = {input->block, input->size, input->used};
  ZSTD_outBuffer out = {data, room, 0};
  size_t result = ZSTD_decompressStream(input->zstd, &out, &in);
  if (ZSTD_isError(result)) input->damage = ZSTD_getErrorName(result);
  input->in_frame = result != 0;
  input->used = in.pos;
  return out.pos;
}

static size_t decode(ktm_input *input, void *data, size_t room) {
  size_t left = input->size - input->used;
  if (left == 0 && !input->in_frame) return 0;
  if (room > BLOCK_BYTES) room = BLOCK_BYTES;
  if (input->compression == KTM_GZIP) return decode_gzip(input, data, room);
  if (input->compression == KTM_ZSTD) return decode_zstd(input, data, room);
  size_t bytes = left < room ? left : room;
  memcpy(data, input->block + input->used, bytes);
  input->used += bytes;
  return bytes;
}

ktm_status ktm_input_read(ktm_input *input, void *data, size_t room, size_t *bytes,
                          ktm_error *error) {
  *bytes = 0;
  while (!input->damage) {
    *bytes = decode(input, data, room);
    if (*bytes > 0) return KTM_OK;
    if (input->used < input->size || input->damage) continue;
    if (input->at_end) {
      input->cut_off = input->in_frame;
      return input->cut_off ? ktm_fail(error, KTM_BAD_INPUT, "%s is cut off", input->name) : KTM_OK;
    }
    KTM_TRY(read_more(input, error));
  }
  return ktm_fail(error, KTM_BAD_INPUT, "%s: the compressed data are damaged (%s)", input->name,
                  input->damage);
}
