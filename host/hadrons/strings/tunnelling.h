/* The flavours of a string break: quarks, diquarks, and the popcorn model with at most one meson
 * between a baryon and its antibaryon (Andersson, Gustafson and Sjostrand, Physica Scripta 32
 * (1985) 574; hep-ph/0603175, section 12.1). */
#ifndef KTM_HOST_HADRONS_STRINGS_TUNNELLING_H
#define KTM_HOST_HADRONS_STRINGS_TUNNELLING_H

#include "host/settings/table/hadrons.h"

/* The end of a string. The two quarks of a diquark tunnel one after the other: first the curtain,
 * which is in both baryons. A diquark with a curtain gives its other quark to a meson next, and one
 * without goes into a baryon. */
typedef struct {
  int32_t id;
  int curtain; /* a flavour, or 0 */
} ktm_end_flavours;

/* `a` and `b` make the hadron, and `a` is a quark. The chance is before any suppression of that
 * hadron. */
typedef struct {
  int32_t a, b;
  ktm_end_flavours next;
  double chance;
} ktm_break;

enum { KTM_MOST_BREAKS = 32 };

typedef struct {
  int count;
  ktm_break item[KTM_MOST_BREAKS];
} ktm_breaks;

ktm_breaks ktm_breaks_at(const ktm_string_settings *settings, ktm_end_flavours end);

/* The curtain, or 0, of a diquark that a string or a decay begins with. */
int ktm_leading_curtain(const ktm_string_settings *settings, int32_t id, double uniform);

#endif
