/* Our settings in Pythia's words. */
#ifndef KTM_HOST_HADRONS_PYTHIA_LINES_H
#define KTM_HOST_HADRONS_PYTHIA_LINES_H

#include "host/settings/settings.h"

/* Appends C strings, end to end. The user's own come last, and so win. */
void ktm_pythia_lines(const ktm_settings *resolved, ktm_buffer *lines);

#endif
