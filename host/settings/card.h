/* The format of cards. */
#ifndef KTM_HOST_SETTINGS_CARD_H
#define KTM_HOST_SETTINGS_CARD_H

/* Written cards state their version. A card without one is of the first. */
#define KTM_CARD_VERSION_KEY "card-version"
#define KTM_CARD_VERSION "1"

enum { KTM_LARGEST_CARD = 1 << 20, KTM_LONGEST_CARD_LINE = 8192 };

#endif
