#include "host/generate/setting_checks.h"

#include "host/analysis/jet_cuts.h"
#include "host/base/number.h"
#include "host/generate/steering.h"
#include "host/hadrons/particles.h"
#include "host/merging/normalisation.h"

/* How far a total may be from Born's, and how much of a cut sample may be missing. */
static const double total_tolerance = 0.1, missing_tolerance = 0.01;
/* Beyond this an error comes from so few points that it is uncertain itself. */
static const double rough_normalisation = 0.03;
/* This share of siblings makes errors too small by at most 5%. */
static const double harmless_reshowering = 0.1;
/* Below this many times its mass, amplitudes that lack it make too many pairs of a quark. */
static const double massless_reach = 3;

static const char *remedy_for_total(const ktm_scheme_request *request, double ratio) {
  const ktm_process_settings *process = &request->settings->process;
  const unsigned every_flavour = (2U << KTM_FLAVOURS) - 2;
  if (ratio > 1 && ktm_born_term_of(process).mass_factor < 1 - total_tolerance / 2)
    return "Massless amplitudes fail this close to a quark's threshold: use massive-quarks";
  if (ratio < 1 && !ktm_highest_partons(request))
    return "States with more partons are missing: raise max-partons or y-ini";
  if (ratio > 1 && process->flavours != every_flavour)
    return "It includes the other flavours' events with a chosen pair from a gluon: raise y-ini, "
           "or select from an inclusive run";
  return "Try another y-ini or scheme; rescale mends the total, but not the jet rates";
}

static void check_totals(const ktm_generator *generator, const ktm_lower_multiplicities *lower) {
  const ktm_sampling_settings *sampling = &generator->settings->sampling;
  const ktm_weighting *weighting = generator->weighting;
  const bool is_part = sampling->min_partons > generator->process->born_partons;
  const ktm_observed *lowest =
      is_part ? &lower->observed : &ktm_weighting_calibration(weighting, 0)->observed;
  double own_born;
  if (ktm_born_cross_section(generator->settings, lowest, &own_born, NULL) != KTM_OK) return;
  const double born = own_born * ktm_born_term_of(&generator->settings->process).mass_factor;
  for (int i = 0; i < ktm_weighting_count(weighting); i++) {
    const ktm_calibration *calibration = ktm_weighting_calibration(weighting, i);
    const double pb =
        calibration->has_factors
            ? own_born
            : ktm_sum_over_channels(&calibration->observed.weighted) + lower->by_weight[i];
    if (fabs(pb - born) <= total_tolerance * born) continue;
    ktm_warn(&generator->monitor,
             "with %s, y-ini %.3g and max-partons %d the merged cross section%s is %.0f%% of the "
             "Born one, %s pb for %s. %s",
             ktm_weighting_name(weighting, i), sampling->y_ini, sampling->max_partons,
             is_part || generator->selects ? ", of which this sample is a part," : "",
             100 * pb / born, ktm_number_rounded(pb, 3).text, ktm_number_rounded(born, 3).text,
             remedy_for_total(ktm_weighting_request(weighting, i), pb / born));
  }
}

static void check_coverage(const ktm_generator *generator) {
  const ktm_weighting *weighting = generator->weighting;
  for (int i = 1; i < ktm_weighting_count(weighting); i++) {
    const ktm_calibration *weight = ktm_weighting_calibration(weighting, i);
    const ktm_by_channel uncovered = ktm_channel_product(&weight->factors, &weight->uncovered);
    const ktm_by_channel all = ktm_calibrated_cross_sections(weight);
    const double share = ktm_sum_over_channels(&uncovered) / fabs(ktm_sum_over_channels(&all));
    if (share > 0)
      ktm_warn(&generator->monitor,
               "the driving scheme %s is zero where %s is not, so that weight lacks %.3g%% of its "
               "cross section; let %s drive",
               ktm_weighting_name(weighting, 0), ktm_weighting_name(weighting, i), 100 * share,
               ktm_weighting_name(weighting, i));
  }
}

static void check_missing_events(const ktm_generator *generator,
                                 const ktm_lower_multiplicities *lower) {
  const int least = generator->settings->sampling.min_partons;
  if (least == generator->process->born_partons) return;
  double below[KTM_MAX_PARTONS + 1] = {0}, error = 0;
  for (int partons = generator->process->born_partons; partons < least; partons++) {
    below[partons + 1] = below[partons] + lower->passing[partons].pb;
    error = hypot(error, lower->passing[partons].error_pb);
  }
  const double whole = generator->info.normalisation.pb + below[least];
  int enough = least;
  while (below[enough] > missing_tolerance * whole)
    enough--;
  /* With no event seen, up to 2.3 are expected at 90% confidence. */
  const double unseen = 2.3 * lower->resolution[least - 1];
  if (enough < least)
    ktm_warn(&generator->monitor,
             "%.0f%% of the events that pass the jet cuts are missing, %s +- %s pb: they start "
             "with fewer partons than min-partons %d%s. Lower min-partons to %d",
             100 * below[least] / whole, ktm_number_rounded(below[least], 3).text,
             ktm_number_rounded(error, 2).text, least,
             generator->settings->shower.off ? "" : ", and the shower changes the number of jets",
             enough);
  else if (below[least] + unseen > 2 * missing_tolerance * whole)
    ktm_warn(&generator->monitor,
             "up to %.0f%% of the events that pass the jet cuts may be missing, because they start "
             "with fewer partons than min-partons %d. Compare with a run at min-partons %d",
             100 * (below[least] + unseen) / (whole + unseen), least, least - 1);
}

static void check_jet_cuts(const ktm_generator *generator) {
  const ktm_sampling_settings *sampling = &generator->settings->sampling;
  const ktm_analysis_settings *cuts = &generator->settings->analysis;
  if (cuts->min_jets > sampling->max_partons && cuts->jet_y_cut >= sampling->y_ini)
    ktm_warn(&generator->monitor,
             "min-jets %d is above max-partons %d, so no amplitude describes these jets, and %s. "
             "Raise max-partons",
             cuts->min_jets, sampling->max_partons,
             ktm_weighting_shower_rules(generator->weighting)->highest_partons
                 ? "their rate is only the shower's estimate"
                 : "the veto removes most of them");
  if (ktm_jet_cuts_active(cuts) && generator->settings->shower.off &&
      cuts->jet_y_cut < sampling->y_ini)
    ktm_warn(&generator->monitor,
             "without the shower there are no jets between jet-y-cut %.3g and y-ini %.3g, so the "
             "cuts count too few. Lower y-ini, or leave out no-shower",
             cuts->jet_y_cut, sampling->y_ini);
  const ktm_shower_settings *shower = &generator->settings->shower;
  const double resolution = generator->settings->process.energy * sqrt(cuts->jet_y_cut);
  if (ktm_jet_cuts_active(cuts) && !ktm_cuts_on_hadrons(generator->settings) && !shower->off &&
      resolution < shower->cutoff)
    ktm_warn(&generator->monitor,
             "jet-y-cut %.3g resolves %.2g GeV, but the shower ends at %.3g GeV, so the cuts count "
             "partons and not jets. Raise jet-y-cut, or use hadronize with jet-level hadrons",
             cuts->jet_y_cut, resolution, shower->cutoff);
}

static void check_reshowering(const ktm_generator *generator) {
  const double share = ktm_reshower_share(generator->settings);
  if (!ktm_model_is_steered(generator->model) || share == 0) return;
  if (share > harmless_reshowering)
    ktm_warn(&generator->monitor,
             "with reshower-share %.3g so many events have the matrix-element partons of another "
             "that the errors of histograms may be %.0f%% too small. Lower it",
             share, 100 * (1 - 1 / sqrt(1 + share)));
  else
    ktm_note(
        &generator->monitor,
        "the cuts steer the sampler: up to %.3g%% of the events have the matrix-element partons "
        "of another (reshower-share)",
        100 * share);
}

/* Only the scheme `matched` makes up for a mass that the amplitudes lack. */
static void check_heavy_pairs(const ktm_generator *generator) {
  const ktm_settings *settings = generator->settings;
  const ktm_process_settings *process = &settings->process;
  const bool has_light_quarks = process->flavours & ((1U << KTM_CHARM) - 1);
  if (has_light_quarks || settings->sampling.max_partons < 4 ||
      generator->model->tables->form == KTM_WEIGHT_MATCHED)
    return;
  for (int flavour = KTM_CHARM; flavour <= KTM_BOTTOM; flavour++)
    if (process->flavours >> flavour & 1 && ktm_amplitude_mass(process, flavour) == 0 &&
        settings->sampling.merging_scale < massless_reach * ktm_quark_mass(process, flavour))
      ktm_warn(&generator->monitor,
               "%s knows no mass of the %c quark, so at a merging scale of %.3g GeV gluons split "
               "into it too often. Use massive-quarks, or the scheme matched",
               ktm_weighting_name(generator->weighting, 0), flavour == KTM_CHARM ? 'c' : 'b',
               settings->sampling.merging_scale);
}

static void check_shower_start(const ktm_generator *generator) {
  const ktm_shower_settings *shower = &generator->settings->shower;
  const ktm_shower_rules *rules = ktm_weighting_shower_rules(generator->weighting);
  if (!shower->off &&
      (shower->start != KTM_START_OF_SCHEME || rules->start == KTM_START_AT_MERGING_SCALE))
    ktm_warn(&generator->monitor,
             "showers that start at the merging scale lack most of the soft gluons below it. They "
             "only serve to show that mistake");
}

static void check_hadrons(const ktm_generator *generator) {
  const ktm_settings *settings = generator->settings;
  if (!settings->hadrons.on) return;
  if (settings->shower.off)
    ktm_warn(&generator->monitor,
             "without the shower the strings lack all gluons below the merging scale, so events "
             "have too few hadrons, and too hard ones. Leave out no-shower");
  if (settings->hadrons.jet_level == KTM_JETS_OF_HADRONS && !ktm_cuts_on_hadrons(settings))
    ktm_note(&generator->monitor, "jet-level has no effect, since there are no cuts on jets");
}

ktm_status ktm_check_hadron_thresholds(const ktm_settings *settings, ktm_error *error) {
  const ktm_process_settings *process = &settings->process;
  for (int flavour = KTM_CHARM; flavour <= KTM_BOTTOM; flavour++) {
    const double lightest_pair =
        fmax(ktm_energies_of(process).lowest, 2 * ktm_quark_mass(process, flavour));
    const double lightest_meson = ktm_species_table[ktm_species_of(110 * flavour + 1)].mass;
    const char *name = flavour == KTM_CHARM ? "charm" : "bottom";
    if (process->flavours >> flavour & 1 && lightest_pair < lightest_meson)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "hadronize: this run has pairs of %s quarks from %.3g GeV on, but their "
                      "lightest meson has %.4g GeV. Raise %s-mass or min-energy",
                      name, lightest_pair, lightest_meson, name);
  }
  return KTM_OK;
}

static void check_normalisation(const ktm_generator *generator) {
  const ktm_cross_section normalisation = generator->info.normalisation;
  const double error = normalisation.error_pb / normalisation.pb;
  if (error > 0.005 && generator->settings->sampling.normalisation_error == 0)
    (error > rough_normalisation ? ktm_warn : ktm_note)(
        &generator->monitor,
        "event weights are normalised to within %.2g%%; normalisation-error asks for more",
        100 * error);
}

void ktm_check_settings(const ktm_generator *generator, const ktm_lower_multiplicities *lower) {
  check_normalisation(generator);
  check_coverage(generator);
  check_jet_cuts(generator);
  check_reshowering(generator);
  check_heavy_pairs(generator);
  check_shower_start(generator);
  check_hadrons(generator);
  if (lower->refusal.status != KTM_OK) {
    ktm_warn(&generator->monitor,
             "this sample is part of one that could not be made, so it is not known what "
             "min-partons leaves out: %s",
             lower->refusal.message);
    return;
  }
  check_totals(generator, lower);
  check_missing_events(generator, lower);
}
