#include "host/shower/history.h"

#include "host/shower/geometry.h"
#include "kernels/weights/branching.h"

#include <stdlib.h>

/* Returns the length of the momentum. */
static double set_direction(ktm_segment *segment, ktm_vec3 momentum) {
  double length = lane_max(sqrt(norm2(momentum)), 1e-30);
  segment->direction = ktm_narrow(scale3(1 / length, momentum));
  return length;
}

static ktm_segment join(const ktm_history *history, int kept, int removed, ktm_branching kind) {
  const ktm_segment *a = &history->segment[kept], *b = &history->segment[removed];
  ktm_vec3 along_a = ktm_widen(a->direction), along_b = ktm_widen(b->direction);
  return (ktm_segment){.energy = a->energy + b->energy,
                       .parton = a->parton,
                       .flavour = (int8_t)(kind == KTM_Q_TO_QG ? a->flavour : 0),
                       .members = a->members | b->members,
                       .daughter = {(int8_t)kept, (int8_t)removed},
                       .angle2 = (float)lane_min(norm2(sub3(along_a, along_b)), KTM_WIDEST_ANGLE2),
                       .normal = ktm_narrow(cross3(along_b, along_a))};
}

static void build_tree(const ktm_hard_event *event, ktm_history *history) {
  ktm_vec3 flows[KTM_MAX_PARTONS + KTM_MAX_NODES];
  int latest[KTM_MAX_PARTONS] = {0}, partons = history->partons = event->partons;
  for (int i = 0; i < partons; i++) {
    const ktm_momentum *p = &event->momentum[i];
    flows[i] = vec3(p->px, p->py, p->pz);
    int flavour = event->id[i] == KTM_GLUON ? 0 : abs(event->id[i]);
    history->segment[i] = (ktm_segment){
        .parton = (int8_t)i, .flavour = (int8_t)flavour, .members = (uint8_t)(1U << i)};
    history->segment[i].energy = (float)set_direction(&history->segment[i], flows[i]);
    latest[i] = i;
  }
  unsigned unjoined = (1U << partons) - 1;
  for (int i = 0; i < partons - 2; i++) {
    const ktm_node *node = &event->node[i];
    KTM_ASSERT(node->kept != node->removed &&
               unjoined >> node->kept & unjoined >> node->removed & 1);
    int kept = latest[node->kept], removed = latest[node->removed];
    history->segment[partons + i] = join(history, kept, removed, (ktm_branching)node->kind);
    flows[partons + i] = add3(flows[kept], flows[removed]);
    set_direction(&history->segment[partons + i], flows[partons + i]);
    latest[node->kept] = partons + i;
    unjoined &= ~(1U << node->removed);
  }
  history->root[0] = latest[__builtin_ctz(unjoined)];
  history->root[1] = latest[__builtin_ctz(unjoined & (unjoined - 1))];
}

/* Each segment radiates down to the angle of its node, and its daughters go on from there
 * (Hamilton, Richardson and Tully, arXiv:0905.3072). */
static void start_truncated(ktm_history *history) {
  ktm_segment *segment = history->segment;
  segment[history->root[0]].start = segment[history->root[1]].start = KTM_WIDEST_ANGLE2;
  for (int i = 2 * history->partons - 3; i >= history->partons; i--) {
    ktm_segment *parent = &segment[i];
    ktm_segment *kept = &segment[parent->daughter[KTM_KEPT]];
    ktm_segment *removed = &segment[parent->daughter[KTM_REMOVED]];
    ktm_daughter_angles starts = daughter_angles(removed->flavour == 0, parent->start,
                                                 removed->energy / parent->energy, parent->angle2);
    parent->stop = parent->angle2;
    kept->start = (float)starts.kept;
    removed->start = (float)starts.emitted;
  }
}

/* The paper's scales are energy times angle. */
static float angle2_of_scale(const ktm_segment *segment, double scale) {
  return (float)lane_min(square(scale / segment->energy), KTM_WIDEST_ANGLE2);
}

/* hep-ph/0109231, section 3.2. The kept parton of a node traces further back. */
static void start_at_creation(const ktm_hard_event *event, ktm_pair_treatment pairs,
                              ktm_history *history) {
  double created[KTM_MAX_PARTONS];
  for (int i = 0; i < event->partons; i++)
    created[i] = event->energy;
  for (int i = event->partons - 3; i >= 0; i--) {
    const ktm_node *node = &event->node[i];
    double scale = node->scale;
    if (node->kind == KTM_G_TO_QQ && pairs == KTM_PAIR_STARTS_AT_GLUON) {
      scale = created[node->kept];
    } else if (node->kind == KTM_G_TO_QQ) {
      ktm_segment *gluon = &history->segment[event->partons + i];
      gluon->start = angle2_of_scale(gluon, created[node->kept]);
      gluon->stop = angle2_of_scale(gluon, scale);
      created[node->kept] = scale;
    }
    created[node->removed] = scale;
  }
  for (int i = 0; i < event->partons; i++)
    history->segment[i].start = angle2_of_scale(&history->segment[i], created[i]);
}

static double veto_scale(const ktm_hard_event *event, const ktm_shower_rules *rules,
                         double merging_scale) {
  if (event->partons != rules->highest_partons) return merging_scale;
  double softest = event->energy;
  for (int i = 0; i < event->partons - 2; i++)
    softest = lane_min(softest, event->node[i].scale);
  return softest;
}

void ktm_history_of(const ktm_hard_event *event, const ktm_shower_rules *rules,
                    double merging_scale, ktm_history *history) {
  KTM_ASSERT(merging_scale > 0 && event->energy > 0);
  build_tree(event, history);
  history->ceiling = history->veto = (float)veto_scale(event, rules, merging_scale);
  if (rules->start == KTM_START_TRUNCATED) {
    start_truncated(history);
    for (int i = 0; i < event->partons - 2; i++)
      history->ceiling = (float)lane_max(history->ceiling, history->veto + event->node[i].scale);
  } else if (rules->start == KTM_START_AT_CREATION) {
    start_at_creation(event, rules->pairs, history);
  } else {
    for (int i = 0; i < event->partons; i++)
      history->segment[i].start = angle2_of_scale(&history->segment[i], history->veto);
  }
}

/* The tree is ordered in kT, so a later node may have put a gluon outside the angle. */
static unsigned partons_inside(const ktm_history *history, int segment, float angle2) {
  const ktm_segment *parent = &history->segment[segment];
  if (segment < history->partons) return parent->members;
  unsigned inside = partons_inside(history, parent->daughter[KTM_KEPT], angle2);
  int removed = (int)parent->daughter[KTM_REMOVED];
  if (parent->angle2 > angle2 && history->segment[removed].flavour == 0) return inside;
  return inside | partons_inside(history, removed, angle2);
}

int ktm_coherent_emitter(const ktm_history *history, const ktm_colours *colours, int segment,
                         float angle2, int side) {
  KTM_ASSERT(segment >= history->partons && segment < 2 * history->partons - 2);
  unsigned inside = partons_inside(history, segment, angle2);
  int emitter = 0;
  for (int i = 0; i < history->partons; i++) {
    if (!(inside >> i & 1) || !colours[i].tag[side]) continue;
    emitter = i;
    int neighbour = 0;
    while (colours[neighbour].tag[!side] != colours[i].tag[side])
      neighbour++;
    if (!(inside >> neighbour & 1)) break;
  }
  return emitter;
}

bool ktm_is_absorbed(const ktm_history *history, int segment, double energy, ktm_float3 direction) {
  bool absorbed = false;
  for (int i = 0; i < history->partons; i++) {
    const ktm_segment *other = &history->segment[i];
    double kt2 = square(energy) * norm2(sub3(ktm_widen(direction), ktm_widen(other->direction)));
    absorbed |= (i != history->segment[segment].parton) & (energy < other->energy) &
                (kt2 < square(history->veto));
  }
  return absorbed;
}
