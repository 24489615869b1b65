#include "host/process/channel.h"

/* Walker's tables, by filling the emptiest bin from the fullest (Marsaglia, Tsang and Wang,
 * J. Stat. Softw. 11 (2004) 3). GSL's discrete sampler has no public layout to copy to a device. */
void ktm_set_axis(ktm_channel *channel, int axis, const double shares[KTM_AXIS_BINS]) {
  const int first = axis * KTM_AXIS_BINS;
  double total = 0, load[KTM_AXIS_BINS];
  for (int bin = 0; bin < KTM_AXIS_BINS; bin++)
    total += shares[bin];
  for (int bin = 0; bin < KTM_AXIS_BINS; bin++) {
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

static void share_flavours(const ktm_process_parameters *process, ktm_channel *channel) {
  /* Radiative return makes the mix of flavours that of the Z pole, in part. */
  const double s[2] = {square(process->energy.value), process->electroweak.z_mass2.value};
  double share[KTM_FLAVOURS + 1] = {0}, total = 0;
  for (int f = 1; f <= KTM_FLAVOURS; f++) {
    for (int i = 0; i < (process->isr && s[1] < s[0] ? 2 : 1); i++) {
      ktm_born born = born_strengths(&process->electroweak, s[i], f);
      ktm_born down = born_strengths(&process->electroweak, s[i], 1);
      share[f] += (born.forward + born.backward) / (down.forward + down.backward);
    }
    /* An unwanted quark at the boson needs a wanted pair from a gluon. */
    if (process->wanted[f].value == 0) share[f] *= (channel->pairs - 1) / (double)KTM_FLAVOURS;
    total += share[f];
  }
  for (int f = 1; f <= KTM_FLAVOURS; f++)
    channel->flavour_share[f] = ktm_constant_of(share[f] / total);
}

void ktm_start_channel(const ktm_process_parameters *process, int partons, int pairs,
                       ktm_channel *channel) {
  channel->partons = partons;
  channel->pairs = pairs;
  share_flavours(process, channel);
  double flat[KTM_AXIS_BINS];
  for (int bin = 0; bin < KTM_AXIS_BINS; bin++)
    flat[bin] = 1;
  for (int axis = 0; axis < KTM_AXES; axis++)
    ktm_set_axis(channel, axis, flat);
}
