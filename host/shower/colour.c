#include "host/shower/colour.h"

#include "kernels/math/constant.h"

enum { FIRST_TAG = 501 };

static int side_of_quark(int id) {
  return id > 0 ? KTM_COLOUR_SIDE : KTM_ANTICOLOUR_SIDE;
}

int32_t ktm_colour_by_chain(const ktm_hard_event *event, ktm_colours *colours) {
  int32_t tag = FIRST_TAG - 1;
  for (int i = 0; i < event->partons; i++) {
    int id = (int)event->id[i];
    colours[i].tag[KTM_ANTICOLOUR_SIDE] = id < 0 || id == KTM_GLUON ? tag : 0;
    colours[i].tag[KTM_COLOUR_SIDE] = id > 0 ? ++tag : 0;
  }
  return tag;
}

int32_t ktm_colour_by_tree(const ktm_hard_event *event, uint32_t coins, ktm_colours *colours) {
  /* The nodes overwrite this for all but the two partons that the tree ends at. */
  int32_t tag = FIRST_TAG;
  for (int i = 0; i < event->partons; i++) {
    colours[i] = (ktm_colours){{0, 0}};
    colours[i].tag[side_of_quark(event->id[i])] = tag;
  }
  for (int i = event->partons - 3; i >= 0; i--) {
    const ktm_node *node = &event->node[i];
    ktm_colours *kept = &colours[node->kept];
    if (node->kind == KTM_G_TO_QQ)
      colours[node->removed] = ktm_split_gluon(kept, side_of_quark(event->id[node->kept]));
    else
      colours[node->removed] =
          ktm_insert_gluon(kept, ktm_radiating_side(*kept, coins >> i & 1), ++tag);
  }
  return tag;
}
