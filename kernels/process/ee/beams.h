/* The energy of a collision: a Gaussian beam spread, then collinear initial-state radiation. */
#ifndef KTM_KERNELS_PROCESS_EE_BEAMS_H
#define KTM_KERNELS_PROCESS_EE_BEAMS_H

#include "kernels/math/random.h"
#include "kernels/process/ee/parameters.h"
#include "kernels/sampler/axis.h"

typedef struct {
  ktm_real beam_energy[2], fraction[2];
  ktm_real energy, weight, cell;
} ktm_beams;

/* D(x) x l^(1 - eta) with l = -ln x, which is finite at x = 1. D is the electron structure function
 * of Kuraev and Fadin with its terms of order eta^2, as given by Beenakker et al.
 * (hep-ph/9602351, appendix A). */
KTM_KERNEL ktm_real regular_structure_function(const ktm_radiation *radiation, ktm_real l) {
  const ktm_real eta = lane_constant(radiation->exponent);
  l = lane_max(l, lane_of(KTM_C(1e-30)));
  ktm_real x = lane_exp(-l), log_l = lane_log(l);
  ktm_real loss_per_l = lane_select(l < KTM_C(0.003), 1 - l * (KTM_C(0.5) - l / 6), (1 - x) / l);
  ktm_real log_loss_per_l = lane_log(loss_per_l);
  ktm_real soft = lane_constant(radiation->soft_norm) * eta * lane_exp((eta - 1) * log_loss_per_l);
  ktm_real second_order =
      -(1 + x) * (4 * (log_loss_per_l + log_l) + 3 * l) + 4 / loss_per_l - 5 - x;
  ktm_real hard = eta * (eta * second_order * KTM_C(0.125) - (1 + x) * KTM_C(0.5));
  return x * (soft + hard * lane_exp((1 - eta) * log_l));
}

/* The total loss l follows a table of the Born cross section, which maps the Z peak. The beam that
 * loses less takes the share r < 1/2, flat in r^eta. */
KTM_KERNEL void radiate_from_beams(const ktm_radiation *radiation, const ktm_channel *channel,
                                   ktm_real u_loss, ktm_real u_share, ktm_beams *beams) {
  KTM_ASSERT(radiation->exponent.value > 0 && radiation->exponent.value < 1);
  const ktm_real eta = lane_constant(radiation->exponent), tiny = lane_of(KTM_C(1e-30));
  ktm_axis_point point = sample_axis(channel, lane_of(KTM_INITIAL_STATE_AXIS), u_loss);
  ktm_real bin = choose_among(KTM_RETURN_BINS, &point.x);
  ktm_real low = lane_gather(radiation->edge, bin);
  ktm_real width = lane_gather(radiation->edge + 1, bin) - low;
  ktm_real loss = lane_exp(lane_constant(radiation->log_max_loss) +
                           lane_log(lane_max(low + width * point.x, tiny)) / (2 * eta));
  ktm_mask electron_loses_less = decide(lane_of(KTM_C(0.5)), &u_share);
  ktm_real share = KTM_C(0.5) * lane_exp(lane_log(lane_max(u_share, tiny)) / eta);
  beams->weight = lane_constant(radiation->volume) * point.jacobian * width *
                  lane_exp((eta - 1) * lane_log(1 - share));
  beams->cell = point.cell;
  share = lane_select(electron_loses_less, share, 1 - share);
  KTM_UNROLL
  for (int beam = 0; beam < 2; beam++) {
    ktm_real l = loss * (beam ? 1 - share : share);
    beams->weight *= regular_structure_function(radiation, l);
    /* Photons below 1e-7 of the beam energy would only clutter the event. */
    beams->fraction[beam] = lane_select(l < KTM_C(1e-7), lane_of(1), lane_exp(-l));
  }
}

KTM_KERNEL ktm_beams sample_beams(const ktm_ee_parameters *ee, const ktm_channel *channel,
                                  ktm_stream stream, ktm_word candidate, uint32_t draw) {
  const ktm_real energy = lane_constant(ee->energy), one = lane_of(1);
  ktm_beams beams = {{energy / 2, energy / 2}, {one, one}, energy, one, lane_of(0)};
  if (!ee->spread && !ee->isr) return beams;
  ktm_uniforms random = draw_uniforms(stream, candidate, draw);
  if (ee->spread) {
    /* Box and Muller. */
    ktm_real radius = lane_constant(ee->beam_spread) * lane_sqrt(-2 * lane_log(random.u[2]));
    ktm_real sine, cosine;
    lane_sincos_turns(random.u[3], &sine, &cosine);
    beams.beam_energy[0] *= 1 + radius * cosine;
    beams.beam_energy[1] *= 1 + radius * sine;
  }
  if (ee->isr) radiate_from_beams(&ee->radiation, channel, random.u[0], random.u[1], &beams);
  beams.energy = 2 * lane_sqrt(beams.beam_energy[0] * beams.fraction[0] * beams.beam_energy[1] *
                               beams.fraction[1]);
  return beams;
}

#endif
