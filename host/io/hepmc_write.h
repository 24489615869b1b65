/* The events of HepMC3's text format; hepmc_header.c has the rest. */
#ifndef KTM_HOST_IO_HEPMC_WRITE_H
#define KTM_HOST_IO_HEPMC_WRITE_H

#include "host/io/format.h"

void ktm_hepmc_write_record(const ktm_format_context *file, const ktm_event_record *record,
                            ktm_rows events, ktm_buffer *out);
/* It needs room for twice the text. */
char *ktm_hepmc_put_escaped(char *out, const char *text);

#endif
