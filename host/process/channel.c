#include "host/process/channel.h"

/* Walker's tables, by filling the emptiest bin from the fullest (Marsaglia, Tsang and Wang,
 * J. Stat. Softw. 11 (2004) 3). GSL's discrete sampler has no public layout to copy to a device. */
void ktm_set_axis(ktm_channel *channel, int axis, const double shares[KTM_AXIS_BINS]) {
  KTM_ASSERT(axis >= 0 && axis < KTM_AXES);
  const int first = axis * KTM_AXIS_BINS;
  double total = 0, load[KTM_AXIS_BINS];
  for (int bin = 0; bin < KTM_AXIS_BINS; bin++)
    total += shares[bin];
  for (int bin = 0; bin < KTM_AXIS_BINS; bin++) {
    KTM_ASSERT(shares[bin] > 0);
    load[bin] = KTM_AXIS_BINS * shares[bin] / total;
    channel->jacobian[first + bin] = ktm_constant_of(1 / load[bin]);
    channel->own_share[first + bin] = ktm_constant_of(1);
    channel->alias[first + bin] = ktm_constant_of(bin);
  }
  /* The margin keeps rounding, which differs between processors, from breaking ties. */
  const double margin = 1e-9;
  for (int filled = 1; filled < KTM_AXIS_BINS; filled++) {
    int emptiest = 0, fullest = 0;
    for (int bin = 1; bin < KTM_AXIS_BINS; bin++) {
      if (load[bin] < load[emptiest] - margin) emptiest = bin;
      if (load[bin] > load[fullest] + margin) fullest = bin;
    }
    if (load[emptiest] >= 1 - margin) break;
    channel->own_share[first + emptiest] = ktm_constant_of(load[emptiest]);
    channel->alias[first + emptiest] = ktm_constant_of(fullest);
    load[fullest] -= 1 - load[emptiest];
    load[emptiest] = 1;
  }
}

void ktm_inherit_axes(ktm_channel *channel, const ktm_channel *simpler) {
  for (int axis = 0; axis < KTM_JOINT_AXIS; axis++) {
    double shares[KTM_AXIS_BINS];
    int flat = 1;
    for (int bin = 0; bin < KTM_AXIS_BINS; bin++) {
      shares[bin] = ktm_cell_share(simpler, axis * KTM_AXIS_BINS + bin);
      flat &= shares[bin] == shares[0];
    }
    if (!flat) ktm_set_axis(channel, axis, shares);
  }
}

void ktm_flatten_axes(ktm_channel *channel) {
  double flat[KTM_AXIS_BINS];
  for (int bin = 0; bin < KTM_AXIS_BINS; bin++)
    flat[bin] = 1;
  for (int axis = 0; axis < KTM_AXES; axis++)
    ktm_set_axis(channel, axis, flat);
}
