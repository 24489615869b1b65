/* What every one of our event files says about itself, as text that each format embeds its own way.
 * The sample and the summary are lines of "key value"; numbers keep every bit. */
#ifndef KTM_HOST_IO_METADATA_H
#define KTM_HOST_IO_METADATA_H

#include "host/base/buffer.h"
#include "host/io/name_list.h"
#include "ktmerge/event_file.h"

typedef enum {
  KTM_METADATA_CARD,
  KTM_METADATA_SAMPLE,
  KTM_METADATA_SUMMARY,
  KTM_METADATA_MANIFEST,
  KTM_METADATA_BLOCKS
} ktm_metadata_block;

extern const char *const ktm_metadata_names[KTM_METADATA_BLOCKS];

/* Their names must fit one block, and their values one line. */
enum { KTM_MAX_FILE_WEIGHTS = 20000 };

/* A ktm_sample_info that owns its texts, and what that has no room for. Zero-initialise it. */
typedef struct {
  ktm_sample_info info;
  ktm_name_list weights; /* all; the info has the first KTM_MAX_WEIGHTS */
  ktm_beam_pair beams;
  ktm_buffer metadata; /* all of that but the card */
  ktm_buffer texts;
} ktm_sample;

/* Each also sets its part of the info. The list passes to the sample. */
void ktm_sample_take_names(ktm_sample *sample, ktm_name_list weights);
void ktm_sample_set_beams(ktm_sample *sample, ktm_beam_pair beams);

ktm_status ktm_sample_copy(const ktm_sample_info *info, ktm_sample *sample, ktm_error *error);
/* `options` may be NULL. */
ktm_status ktm_sample_copy_with(const ktm_sample_info *info, const ktm_writer_options *options,
                                ktm_sample *sample, ktm_error *error);
ktm_status ktm_sample_parse(const char *metadata, const char *card, ktm_sample *sample,
                            ktm_error *error);
void ktm_sample_free(ktm_sample *sample);

/* Whether its card has the line "hadronize: true". */
bool ktm_sample_has_hadrons(const ktm_sample_info *info);

/* If the manifest, which may be NULL, names several versions, the metadata does too, for people. */
void ktm_summary_write_metadata(const ktm_summary *summary, const char *manifest,
                                ktm_buffer *metadata);
ktm_status ktm_summary_parse(const char *metadata, ktm_summary *summary, ktm_error *error);

#endif
