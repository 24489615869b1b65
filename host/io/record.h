/* What every one of our event files says about itself, as text that each format embeds its own way.
 * The sample and the summary are lines of "key value"; numbers keep every bit. */
#ifndef KTM_HOST_IO_RECORD_H
#define KTM_HOST_IO_RECORD_H

#include "host/base/buffer.h"
#include "ktmerge/generator.h"

typedef enum {
  KTM_RECORD_CARD,
  KTM_RECORD_SAMPLE,
  KTM_RECORD_SUMMARY,
  KTM_RECORD_LEDGER,
  KTM_RECORDS
} ktm_record;

extern const char *const ktm_record_names[KTM_RECORDS];

/* A ktm_sample_info that owns its texts. Zero-initialise it. */
typedef struct {
  ktm_sample_info info;
  ktm_buffer record; /* all of `info` but the card */
  ktm_buffer texts;
} ktm_sample;

ktm_status ktm_sample_copy(const ktm_sample_info *info, ktm_sample *sample, ktm_error *error);
ktm_status ktm_sample_parse(const char *record, const char *card, ktm_sample *sample,
                            ktm_error *error);
void ktm_sample_free(ktm_sample *sample);

void ktm_summary_write_record(const ktm_summary *summary, ktm_buffer *record);
ktm_status ktm_summary_parse(const char *record, ktm_summary *summary, ktm_error *error);

#endif
