/* Records in a temporary file, as they lie in memory. */
#ifndef KTM_HOST_COMMANDS_HADRONIZE_RECORD_FILE_H
#define KTM_HOST_COMMANDS_HADRONIZE_RECORD_FILE_H

#include "host/event/event_record.h"

#include <stdio.h>

/* It lies in $TMPDIR and has no name, so closing it removes it. */
ktm_status ktm_record_file_open(FILE **file, ktm_error *error);
ktm_status ktm_record_file_write(FILE *file, const ktm_event_record *record, ktm_error *error);
/* Ends the writing, and goes back to the start. */
ktm_status ktm_record_file_rewind(FILE *file, ktm_error *error);
/* Replaces the record's events by the next record that was written, or by none at the end. */
ktm_status ktm_record_file_read(FILE *file, ktm_event_record *record, ktm_error *error);

#endif
