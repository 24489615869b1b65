#include "host/model/channel.h"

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

static void copy_adapted_axis(ktm_channel *to, int to_axis, const ktm_channel *from,
                              int from_axis) {
  double shares[KTM_AXIS_BINS];
  int flat = 1;
  for (int bin = 0; bin < KTM_AXIS_BINS; bin++) {
    shares[bin] = ktm_cell_share(from, from_axis * KTM_AXIS_BINS + bin);
    flat &= shares[bin] == shares[0];
  }
  if (!flat) ktm_set_axis(to, to_axis, shares);
}

void ktm_inherit_axes(ktm_channel *channel, const ktm_channel *simpler) {
  const int shift = channel->partons - simpler->partons;
  for (int step = 0; step < channel->partons - 2; step++) {
    const int source = step < shift ? 0 : step - shift;
    for (int axis = 0; axis < KTM_STEP_AXES; axis++)
      copy_adapted_axis(channel, step * KTM_STEP_AXES + axis, simpler,
                        source * KTM_STEP_AXES + axis);
  }
  copy_adapted_axis(channel, KTM_RETURN_AXIS, simpler, KTM_RETURN_AXIS);
}

static void share_flavours(const ktm_process *process, ktm_channel *channel) {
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

/* A step must split when no emission is left, and cannot without a gluon or a pair to make. */
static double first_split_share(const ktm_channel *channel, int step, int splittings) {
  const int splittings_left = channel->pairs - 1 - splittings;
  const int steps_left = channel->partons - 2 - step, gluons = step - 2 * splittings;
  if (splittings_left <= 0 || gluons <= 0) return 0;
  return splittings_left >= steps_left ? 1 : (double)splittings_left / steps_left;
}

void ktm_start_channel(const ktm_process *process, int partons, int pairs, ktm_channel *channel) {
  channel->partons = partons;
  channel->pairs = pairs;
  share_flavours(process, channel);
  for (int i = 0; i < KTM_SPLIT_CHOICES; i++)
    channel->split_share[i] =
        ktm_constant_of(first_split_share(channel, i / KTM_MAX_PAIRS, i % KTM_MAX_PAIRS));
  double flat[KTM_AXIS_BINS];
  for (int bin = 0; bin < KTM_AXIS_BINS; bin++)
    flat[bin] = 1;
  for (int axis = 0; axis < KTM_AXES; axis++)
    ktm_set_axis(channel, axis, flat);
}
