/* Hadrons in the event record. The full history goes on from the final partons:
 *
 *   partons of a string -> the string;  string -> hadrons;  hadron -> its daughters
 *
 * The final record has the beams and the stable particles. Those that are made at the collision
 * come from the beams' vertex, and the others from vertices that nothing enters. */
#ifndef KTM_HOST_HADRONS_RECORD_H
#define KTM_HOST_HADRONS_RECORD_H

#include "host/event/event_record.h"
#include "host/hadrons/hadronizer.h"

/* To the event that the record is building (see ktm_record_reopen), whose particles of status 1
 * were the ktm_parton_state, in their order. The caller commits it. */
ktm_status ktm_record_add_hadrons(ktm_event_record *record, const ktm_hadronized *made,
                                  ktm_record_choice choice, ktm_error *error);

#endif
