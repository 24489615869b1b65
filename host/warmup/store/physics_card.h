/* The settings that a stored warm-up belongs to. */
#ifndef KTM_HOST_WARMUP_STORE_PHYSICS_CARD_H
#define KTM_HOST_WARMUP_STORE_PHYSICS_CARD_H

#include "host/settings/settings.h"

/* Every key that decides the events, but for the seed and those that the warm-up cannot see. */
void ktm_write_physics_card(const ktm_settings *settings, ktm_buffer *card);

#endif
