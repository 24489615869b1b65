/* Durham clustering of matrix-element partons into a tree (hep-ph/0109231, section 2.3, step 3).
 * A gluon may join anything. A quark may join its own antiquark while another pair remains. */
#ifndef KTM_KERNELS_EVENT_CLUSTER_H
#define KTM_KERNELS_EVENT_CLUSTER_H

#include "kernels/event/state.h"

/* `flavour` is the PDG code of a quark and 0 for a gluon, so it adds when two jets join. */
typedef struct {
  ktm_real energy, momentum;
  ktm_vec3 direction;
  ktm_real flavour, label;
} ktm_jet;

/* A jet at rest has no direction; it gets the null vector, and so finite distances. */
KTM_KERNEL ktm_jet jet_of(ktm_vec4 p, ktm_real flavour, ktm_real label) {
  ktm_real momentum = lane_max(lane_sqrt(norm2(p.p)), lane_of(KTM_C(1e-30)));
  ktm_jet jet = {p.e, momentum, scale3(1 / momentum, p.p), flavour, label};
  return jet;
}

KTM_KERNEL ktm_jet parton_jet(const ktm_state *state, int parton) {
  ktm_real id = state->id[parton];
  return jet_of(state->momentum[parton], lane_keep(id < KTM_C(KTM_GLUON), id),
                lane_of(KTM_C(parton)));
}

KTM_KERNEL ktm_jet select_jet(ktm_mask mask, ktm_jet a, ktm_jet b) {
  ktm_jet jet = {lane_select(mask, a.energy, b.energy), lane_select(mask, a.momentum, b.momentum),
                 select3(mask, a.direction, b.direction), lane_select(mask, a.flavour, b.flavour),
                 lane_select(mask, a.label, b.label)};
  return jet;
}

/* |na - nb|^2 is 2 (1 - cos), without the cancellation at small angles. */
KTM_KERNEL ktm_real jet_angle2(ktm_jet a, ktm_jet b) {
  return norm2(sub3(a.direction, b.direction));
}

/* Durham resolution of a pair, in GeV^2 (hep-ph/0109231, eq. 1.1). */
KTM_KERNEL ktm_real durham_kt2(ktm_jet a, ktm_jet b) {
  return square(lane_min(a.energy, b.energy)) * jet_angle2(a, b);
}

/* Over every pair, forbidden ones included: what the cut compares with Q1^2. */
KTM_KERNEL ktm_real smallest_kt2(const ktm_state *state, int partons) {
  ktm_jet jets[KTM_MAX_PARTONS];
  ktm_real smallest = lane_of(KTM_C(INFINITY));
  for (int j = 0; j < partons; j++) {
    ktm_jet jet = parton_jet(state, j);
    jets[j].energy = jet.energy;
    jets[j].direction = jet.direction;
    for (int i = 0; i < j; i++)
      smallest = lane_min(smallest, durham_kt2(jets[i], jet));
  }
  return smallest;
}

/* The cut. Two partons pass however light they are, or Q1 would decide which collisions exist. */
KTM_KERNEL ktm_mask is_resolved(const ktm_state *state, int partons, ktm_real merging_scale2) {
  KTM_ASSERT(partons >= 2 && partons <= KTM_MAX_PARTONS);
  return partons == 2 ? lane_true() : smallest_kt2(state, partons) > merging_scale2;
}

/* Two places in the list of jets, first < second. */
typedef struct {
  ktm_real kt2, first, second;
} ktm_jet_pair;

KTM_KERNEL ktm_jet_pair closest_allowed_pair(const ktm_jet *jets, int count,
                                             ktm_mask may_join_quarks) {
  const ktm_real never = lane_of(KTM_C(INFINITY));
  ktm_jet_pair best = {never, lane_of(0), lane_of(1)};
  /* No two flavours add up to a half. */
  ktm_real joinable_sum = lane_select(may_join_quarks, lane_of(0), lane_of(KTM_C(0.5)));
  for (int j = 1; j < count; j++) {
    ktm_real before = best.kt2;
    for (int i = 0; i < j; i++) {
      ktm_real a = jets[i].flavour, b = jets[j].flavour;
      ktm_real kt2 =
          lane_select((a * b == 0) | (a + b == joinable_sum), durham_kt2(jets[i], jets[j]), never);
      best.first = lane_select(kt2 < best.kt2, lane_of(KTM_C(i)), best.first);
      best.kt2 = lane_min(kt2, best.kt2);
    }
    best.second = lane_select(best.kt2 < before, lane_of(KTM_C(j)), best.second);
  }
  return best;
}

/* The jet at a place that lies in [from, to). */
KTM_KERNEL ktm_jet jet_at(const ktm_jet *jets, int from, int to, ktm_real place) {
  ktm_jet jet = jets[from];
  for (int i = from + 1; i < to; i++)
    jet = select_jet(place == KTM_C(i), jets[i], jet);
  return jet;
}

KTM_KERNEL ktm_lane_node node_of(ktm_jet a, ktm_jet b, ktm_real kt2) {
  ktm_mask quark_a = a.flavour != 0, quark_b = b.flavour != 0, emission = quark_a ^ quark_b;
  ktm_mask keep_a = (emission & quark_a) | (lane_not(emission) & (a.energy >= b.energy));
  ktm_lane_node node;
  node.scale2 = kt2;
  node.kind =
      lane_select(emission, lane_of(KTM_C(KTM_Q_TO_QG)),
                  lane_select(quark_a, lane_of(KTM_C(KTM_G_TO_QQ)), lane_of(KTM_C(KTM_G_TO_GG))));
  node.kept = lane_select(keep_a, a.label, b.label);
  node.removed = lane_select(keep_a, b.label, a.label);
  node.kept_energy = lane_select(keep_a, a.energy, b.energy);
  node.removed_energy = lane_select(keep_a, b.energy, a.energy);
  node.angle2 = jet_angle2(a, b);
  node.flavour = lane_abs(lane_select(quark_a, a.flavour, b.flavour));
  return node;
}

KTM_KERNEL ktm_jet joined_jet(ktm_jet a, ktm_jet b, ktm_real label) {
  ktm_vec3 p = add3(scale3(a.momentum, a.direction), scale3(b.momentum, b.direction));
  return jet_of(vec4(a.energy + b.energy, p), a.flavour + b.flavour, label);
}

/* Clusters down to two jets, and never leaves fewer than `kept_quarks` quarks and antiquarks. */
KTM_KERNEL void cluster_keeping(const ktm_state *state, int partons, int kept_quarks,
                                ktm_tree *tree) {
  KTM_ASSERT(partons >= 2 && partons <= KTM_MAX_PARTONS && (kept_quarks == 0 || kept_quarks == 2));
  if (partons < 3) return;
  ktm_jet jets[KTM_MAX_PARTONS];
  ktm_real quarks = lane_of(0);
  for (int i = 0; i < partons; i++) {
    jets[i] = parton_jet(state, i);
    quarks += lane_keep(jets[i].flavour != 0, lane_of(1));
  }
  for (int count = partons; count > 2; count--) {
    ktm_jet_pair pair = closest_allowed_pair(jets, count, quarks > KTM_C(kept_quarks));
    ktm_jet a = jet_at(jets, 0, count - 1, pair.first), b = jet_at(jets, 1, count, pair.second);
    ktm_lane_node node = node_of(a, b, pair.kt2);
    tree->node[partons - count] = node;
    if (count == 3) break;
    quarks -= lane_keep(node.kind == KTM_C(KTM_G_TO_QQ), lane_of(2));
    /* The others close ranks, and the sum comes last. */
    for (int i = 0; i < count - 2; i++)
      jets[i] = select_jet(pair.first > KTM_C(i), jets[i],
                           select_jet(pair.second > KTM_C(i + 1), jets[i + 1], jets[i + 2]));
    jets[count - 2] = joined_jet(a, b, node.kept);
  }
}

/* The partons may come in any order, and their ids may differ from lane to lane. */
KTM_KERNEL void cluster(const ktm_state *state, int partons, ktm_tree *tree) {
  cluster_keeping(state, partons, 2, tree);
}

/* Of the quark pair that the clustering ends at. The last node always lies on its line. */
KTM_KERNEL ktm_real root_flavour(const ktm_state *state, const ktm_tree *tree, int partons) {
  return partons > 2 ? tree->node[partons - 3].flavour : lane_abs(state->id[0]);
}

#endif
