/* Made-up events for the tests of the formats, and ways to write and compare them. */
#ifndef KTM_TESTS_IO_SAMPLE_H
#define KTM_TESTS_IO_SAMPLE_H

#include "host/io/event_reader.h"
#include "host/io/event_sink.h"

enum { SAMPLE_EVENTS = 60, SAMPLE_PART = 20, SAMPLE_WEIGHTS = 3, SAMPLE_PARTICLES = 12 };

/* Showered or not, with 0 to 2 photons from the beams. Its texts need escaping everywhere. */
typedef struct {
  ktm_sample_info info;
  ktm_summary summary;
  ktm_event events[SAMPLE_EVENTS];
  ktm_particle particles[SAMPLE_EVENTS][SAMPLE_PARTICLES], hard[SAMPLE_EVENTS][KTM_MAX_PARTONS];
  double weights[SAMPLE_EVENTS][SAMPLE_WEIGHTS];
} sample;

#define SAMPLE_MANIFEST "shard 2 of 3"

/* Every format that this build has, ended by NULL. */
extern const char *const sample_names[];

const sample *the_sample(void);

/* `state` may be NULL. */
ktm_status try_sink(const char *path, ktm_replace replace, const ktm_buffer *state, ktm_sink **sink,
                    ktm_error *error);
ktm_sink *open_sink(const char *path, const ktm_buffer *state);
/* Events from `first` up to `end`, in parts of SAMPLE_PART. */
ktm_status try_append(ktm_sink *sink, int first, int end, ktm_error *error);
void append_events(ktm_sink *sink, int first, int end);
void finish_and_free(ktm_sink *sink);
void write_sample(const char *path);

/* Reads to the end or to a fault, and counts the events. */
ktm_status read_through(const char *path, size_t *events, ktm_error *error);

#define expect_ok(call) cr_assert_eq(call, KTM_OK, "%s", error.message)
#define expect_refusal(call, status, words)                                                        \
  do {                                                                                             \
    cr_assert_eq(call, status, "expected '%s'", words);                                            \
    cr_assert(strstr(error.message, words), "'%s' lacks '%s'", error.message, words);              \
  } while (0)

#endif
