/* What a format must provide to be written. event_sink.c adds compression and the safe file. */
#ifndef KTM_HOST_IO_FORMAT_H
#define KTM_HOST_IO_FORMAT_H

#include "host/event/event_record.h"
#include "host/io/decimal.h"
#include "host/io/metadata.h"
#include "ktmerge/event_record_io.h"

/* What all events of a file are written with. */
typedef struct {
  const ktm_sample *sample;
  int32_t boson; /* as in ktm_collision */
  bool exact;    /* text keeps every bit of a number, not 12 digits */
  bool has_hadrons;
  /* From a ktm_run_info. */
  double pb_per_weight; /* 0 leaves the weights as they are */
  size_t hepmc_nominal;
  bool copies_hepmc, hepmc_unweighted;
} ktm_format_context;

/* Files of other programs' events do not hold what ours say about themselves. */
static inline bool ktm_sample_is_ours(const ktm_sample *sample) {
  return sample->metadata.size > 0;
}

typedef struct {
  /* `run` may be NULL. */
  void (*header)(const ktm_format_context *file, const ktm_run_info *run, ktm_buffer *out);
  /* The end of the header, if that states the number of events, which is -1 if unknown. It is
   * written again when the file is closed, so its length is always the same. May be NULL. */
  void (*event_count)(const ktm_sample *sample, int64_t events, ktm_buffer *out);
  /* Any thread. The bytes of an event do not depend on its neighbours. */
  void (*record)(const ktm_format_context *file, const ktm_event_record *record, ktm_rows events,
                 ktm_buffer *out);
  /* The same for a format that holds only the beams and the final state of a ktm_event. If it is
   * NULL, such events go through a record. */
  void (*events)(const ktm_format_context *file, const ktm_event *events, size_t count,
                 ktm_buffer *out);
  void (*trailer)(const ktm_sample *sample, const char *summary, const char *manifest,
                  ktm_buffer *out);
} ktm_format;

extern const ktm_format ktm_lhe_format, ktm_hepmc_format;

static inline ktm_real_writer *ktm_real_writer_for(const ktm_format_context *file) {
  return file->exact ? ktm_put_exact_real : ktm_put_real;
}

#endif
