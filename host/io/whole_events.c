#include "host/io/whole_events.h"

#include "host/base/buffer.h"
#include "host/base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

enum { STEP_BYTES = 1 << 20, MAX_FRAME_BYTES = 1 << 30, GZIP_ONLY = 16 + MAX_WBITS };

/* Both get a line without its end. `particles` is what the current event still lacks. */
typedef bool ends_event(const char *line, size_t length, long *particles);

static bool ends_lhe_event(const char *line, size_t length, long *particles) {
  static const char tag[] = "</event>";
  *particles = 0;
  return length == strlen(tag) && memcmp(line, tag, length) == 0;
}

/* The line "E number vertices particles [@ x y z t]" opens an event, and ours end with their last
 * particle. */
static bool ends_hepmc_event(const char *line, size_t length, long *particles) {
  const char *space = line[0] == 'E' ? line : NULL, *end = line + length;
  for (int word = 0; space && word < 3; word++)
    space = memchr(space + 1, ' ', (size_t)(end - space - 1));
  if (space && space + 1 < end && space[1] > ' ') *particles = strtol(space + 1, NULL, 10);
  return line[0] == 'P' && *particles > 0 && --*particles == 0;
}

/* After a power cut, blocks that never reached the disk read as zeros. */
static ktm_cut last_cut_in_lines(const char *text, size_t bytes, ends_event *ends, uint64_t limit) {
  ktm_cut cut = {0};
  long particles = 0;
  for (const char *line = text, *end; bytes > 0 && cut.events < limit; line = end + 1) {
    end = memchr(line, '\n', bytes - (size_t)(line - text));
    if (!end || memchr(line, '\0', (size_t)(end - line))) break;
    if (ends(line, (size_t)(end - line), &particles))
      cut = (ktm_cut){cut.events + 1, (uint64_t)(end + 1 - text)};
  }
  return cut;
}

/* Both unpack the first frame, and give its packed size; or 0 if it is not whole and sound. */
typedef size_t unpack_frame(const char *data, size_t bytes, ktm_buffer *text);

static size_t unpack_gzip(const char *data, size_t bytes, ktm_buffer *text) {
  z_stream stream = {.next_in = (Bytef *)data, .avail_in = bytes < UINT_MAX ? bytes : UINT_MAX};
  int result = inflateInit2(&stream, GZIP_ONLY);
  while (result == Z_OK && text->size < MAX_FRAME_BYTES &&
         (stream.next_out = ktm_buffer_reserve(text, STEP_BYTES))) {
    stream.avail_out = STEP_BYTES;
    result = inflate(&stream, Z_NO_FLUSH);
    text->size += STEP_BYTES - stream.avail_out;
  }
  text->failed |= result == Z_MEM_ERROR;
  const size_t used = result == Z_STREAM_END ? stream.total_in : 0;
  inflateEnd(&stream);
  return used;
}

static size_t unpack_zstd(const char *data, size_t bytes, ktm_buffer *text) {
  const size_t used = ZSTD_findFrameCompressedSize(data, bytes);
  const unsigned long long size = ZSTD_getFrameContentSize(data, bytes);
  if (ZSTD_isError(used) || size > MAX_FRAME_BYTES || !ktm_buffer_reserve(text, size + 1)) return 0;
  text->size = size;
  return ZSTD_decompress(text->data, size, data, used) == size ? used : 0;
}

static ktm_status last_cut_in_frames(const char *data, size_t bytes, unpack_frame *unpack,
                                     ends_event *ends, uint64_t limit, ktm_cut *cut,
                                     ktm_error *error) {
  ktm_buffer text = {0};
  for (size_t used; (used = unpack(data + cut->size, bytes - cut->size, &text)); text.size = 0) {
    const ktm_cut inner = last_cut_in_lines(text.data, text.size, ends, limit - cut->events);
    if (inner.events == 0 || inner.size != text.size) break;
    *cut = (ktm_cut){cut->events + inner.events, cut->size + used};
  }
  const bool failed = text.failed;
  ktm_buffer_free(&text);
  return failed ? ktm_out_of_memory(error) : KTM_OK;
}

static ktm_status last_cut(const char *data, size_t bytes, const char *extension, uint64_t limit,
                           ktm_cut *cut, ktm_error *error) {
  ends_event *ends = strcasestr(extension, ".lhe") ? ends_lhe_event : ends_hepmc_event;
  if (strcasestr(extension, ".gz"))
    return last_cut_in_frames(data, bytes, unpack_gzip, ends, limit, cut, error);
  if (strcasestr(extension, ".zst"))
    return last_cut_in_frames(data, bytes, unpack_zstd, ends, limit, cut, error);
  *cut = last_cut_in_lines(data, bytes, ends, limit);
  return KTM_OK;
}

static ktm_status search_open_file(int fd, const char *name, const char *extension, uint64_t start,
                                   uint64_t limit, ktm_cut *cut, ktm_error *error) {
  struct stat file;
  if (fd < 0 || fstat(fd, &file) != 0)
    return ktm_fail(error, KTM_BAD_INPUT, "cannot read %s: %s", name, strerror(errno));
  const size_t size = (size_t)file.st_size;
  if (size <= start) return KTM_OK;
  char *data = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);
  if (data == MAP_FAILED)
    return ktm_fail(error, KTM_FAILED, "cannot read %s: %s", name, strerror(errno));
  const ktm_status status = last_cut(data + start, size - start, extension, limit, cut, error);
  munmap(data, size);
  return status;
}

ktm_status ktm_last_cut_in_text(const char *name, const char *extension, uint64_t start,
                                uint64_t limit, ktm_cut *cut, ktm_error *error) {
  *cut = (ktm_cut){0};
  const int fd = open(name, O_RDONLY | O_CLOEXEC);
  const ktm_status status = search_open_file(fd, name, extension, start, limit, cut, error);
  if (fd >= 0) close(fd);
  cut->size += start;
  return status;
}
