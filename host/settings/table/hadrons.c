#include "host/settings/table.h"

#include "host/base/names.h"
#include "host/base/number.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

#define OF_HADRONS                                                                                 \
  .commands = KTM_FOR_EVENTS | KTM_FOR(HADRONIZE), .decides_events = true, .of_hadrons = true

/* The defaults of the strings are the Monash tune (Skands, Carrazza and Rojo, arXiv:1404.5630). */
static const ktm_setting rows[] = {
    {KTM_SETTING("hadronize", SWITCH, hadrons.on), .commands = KTM_FOR_EVENTS,
     .decides_events = true, .of_hadrons = true,
     .help =
         "Turn the partons into hadrons, and decay those. The other settings of hadrons need it."},
    {KTM_SETTING("hadronizer", CHOICE, hadrons.hadronizer), .initial = "lund",
     .choices = "lund|pythia", OF_HADRONS,
     .help = "Our strings and decays, or Pythia's, which need the Python companion."},
    {KTM_SETTING("pythia", LINES, hadrons.pythia_lines), OF_HADRONS,
     .help = "A setting for Pythia, such as 'StringZ:aLund = 0.3'. It implies that hadronizer. May "
             "be repeated."},
    {KTM_SETTING("lund-a", REAL, hadrons.strings.a), .initial = "0.68", .max = 2, OF_HADRONS,
     .help = "a of the Lund fragmentation function (Pythia's StringZ:aLund)."},
    {KTM_SETTING("lund-b", REAL, hadrons.strings.b), .initial = "0.98", .min = 0.2, .max = 2,
     OF_HADRONS,
     .help = "b of the Lund fragmentation function, in 1/GeV^2 (Pythia's StringZ:bLund)."},
    {KTM_SETTING("lund-a-diquark", REAL, hadrons.strings.a_diquark), .initial = "0.97", .max = 2,
     OF_HADRONS, .help = "What a diquark adds to lund-a (Pythia's StringZ:aExtraDiquark)."},
    {KTM_SETTING("symmetric-diquarks", SWITCH, hadrons.strings.symmetric_diquarks), OF_HADRONS,
     .help = "Give 1 - z the a of the new end, as left-right symmetry asks. Without it that is the "
             "old end's, as in the Monash tune."},
    {KTM_SETTING("bowler-c", REAL, hadrons.strings.bowler_c), .initial = "1.32", .max = 2,
     OF_HADRONS, .help = "Factor on Bowler's exponent for charm (Pythia's StringZ:rFactC)."},
    {KTM_SETTING("bowler-b", REAL, hadrons.strings.bowler_b), .initial = "0.855", .max = 2,
     OF_HADRONS, .help = "Factor on Bowler's exponent for bottom (Pythia's StringZ:rFactB)."},
    {KTM_SETTING("lund-sigma", REAL, hadrons.strings.sigma), .initial = "0.335", .max = 1,
     OF_HADRONS,
     .help = "Root mean square of the pT in a string break, in GeV (Pythia's StringPT:sigma)."},
    {KTM_SETTING("wide-pt-share", REAL, hadrons.strings.wide_share), .initial = "0.01", .max = 1,
     OF_HADRONS,
     .help = "Share of the breaks with twice that width (Pythia's StringPT:enhancedFraction)."},
    {KTM_SETTING("strange-suppression", REAL, hadrons.strings.strange), .initial = "0.217",
     .max = 1, OF_HADRONS,
     .help = "s quarks over u quarks in string breaks (Pythia's StringFlav:probStoUD)."},
    {KTM_SETTING("diquark-suppression", REAL, hadrons.strings.diquark), .initial = "0.081",
     .max = 1, OF_HADRONS,
     .help = "Diquarks over quarks in string breaks (Pythia's StringFlav:probQQtoQ)."},
    {KTM_SETTING("strange-diquark-suppression", REAL, hadrons.strings.strange_diquark),
     .initial = "0.915", .max = 1, OF_HADRONS,
     .help = "Further factor for an s quark in a diquark (Pythia's StringFlav:probSQtoQQ)."},
    {KTM_SETTING("spin-1-diquark-suppression", REAL, hadrons.strings.spin_1_diquark),
     .initial = "0.0275", .max = 1, OF_HADRONS,
     .help =
         "Factor for each spin state of a diquark with spin 1 (Pythia's StringFlav:probQQ1toQQ0)."},
    {KTM_SETTING("popcorn-rate", REAL, hadrons.strings.popcorn), .initial = "0.5", .max = 2,
     OF_HADRONS,
     .help = "Baryon pairs with a meson between them, over those without (Pythia's "
             "StringFlav:popcornRate)."},
    {KTM_SETTING("vector-ratio-ud", REAL, hadrons.strings.vector_ud), .initial = "0.5", .max = 3,
     OF_HADRONS,
     .help =
         "Vector over pseudoscalar mesons of u and d quarks (Pythia's StringFlav:mesonUDvector)."},
    {KTM_SETTING("vector-ratio-s", REAL, hadrons.strings.vector_s), .initial = "0.55", .max = 3,
     OF_HADRONS, .help = "The same for strange mesons (Pythia's StringFlav:mesonSvector)."},
    {KTM_SETTING("vector-ratio-c", REAL, hadrons.strings.vector_c), .initial = "0.88", .max = 3,
     OF_HADRONS, .help = "The same for charm mesons (Pythia's StringFlav:mesonCvector)."},
    {KTM_SETTING("vector-ratio-b", REAL, hadrons.strings.vector_b), .initial = "2.2", .max = 3,
     OF_HADRONS, .help = "The same for bottom mesons (Pythia's StringFlav:mesonBvector)."},
    {KTM_SETTING("eta-suppression", REAL, hadrons.strings.eta), .initial = "0.6", .max = 1,
     OF_HADRONS, .help = "Factor for the eta (Pythia's StringFlav:etaSup)."},
    {KTM_SETTING("eta-prime-suppression", REAL, hadrons.strings.eta_prime), .initial = "0.12",
     .max = 1, OF_HADRONS, .help = "Factor for the eta' (Pythia's StringFlav:etaPrimeSup)."},
    {KTM_SETTING("decuplet-suppression", REAL, hadrons.strings.decuplet), .initial = "1", .max = 1,
     OF_HADRONS, .help = "Factor for baryons with spin 3/2 (Pythia's StringFlav:decupletSup)."},
    {KTM_SETTING("max-ctau", REAL, hadrons.decays.max_ctau), .initial = "300", .max = 1e30,
     .placeholder = "MM", OF_HADRONS,
     .help = "Particles with a longer mean c tau, in mm, are stable."},
    {KTM_SETTING("decay-cylinder", PAIR, hadrons.decays.cylinder), .max = 1e30,
     .placeholder = "R,Z", OF_HADRONS,
     .help = "Radius and half length in mm, around the z axis. A particle that would decay outside "
             "is stable."},
    {KTM_SETTING("stable", TEXT, hadrons.decays.stable_text), .placeholder = "ID,...", OF_HADRONS,
     .help = "PDG codes of particles that do not decay, and nor do their antiparticles."},
    {KTM_SETTING("vertex-spread", TEXT, hadrons.vertex_spread_text), .initial = "0,0,0",
     .placeholder = "X,Y,Z", OF_HADRONS,
     .help = "Gaussian widths of the collision's position, in mm."},
    {KTM_SETTING("crossing-angle", REAL, hadrons.crossing_angle), .initial = "0", .min = -0.5,
     .max = 0.5, .placeholder = "RAD", OF_HADRONS,
     .help = "Full angle between the beams, in the x-z plane. It boosts each event along x."},
    {KTM_SETTING("record", CHOICE, hadrons.record), .initial = "full", .choices = "full|final",
     OF_HADRONS, .shares_warm_up = true,
     .help = "What HepMC3 and HDF5 files hold: the whole history, or the beams and the stable "
             "particles."},
};

/* One spelling, so that equal samples have equal headers. */
static ktm_status respell(ktm_settings *settings, const double *numbers, int count,
                          const char **field, ktm_error *error) {
  ktm_buffer text = {0};
  for (int i = 0; i < count; i++) {
    if (i) ktm_buffer_printf(&text, ",");
    ktm_buffer_printf(&text, "%s", ktm_number_to_text(numbers[i]).text);
  }
  const char *kept = text.failed ? NULL : ktm_settings_keep(settings, count ? text.data : "");
  ktm_buffer_free(&text);
  if (!kept) return ktm_out_of_memory(error);
  *field = kept;
  return KTM_OK;
}

static ktm_status resolve_vertex_spread(ktm_settings *settings, ktm_error *error) {
  static const double widest = 1e4;
  const char **text = &settings->hadrons.vertex_spread_text;
  double *widths = settings->hadrons.vertex_spread;
  if (ktm_same_name(*text, "none") || ktm_same_name(*text, "0")) *text = "0,0,0";
  bool is_valid = ktm_numbers_from_text(*text, widths, 3) == 3;
  for (int i = 0; i < 3; i++)
    is_valid &= widths[i] >= 0 && widths[i] <= widest;
  if (is_valid) return respell(settings, widths, 3, text, error);
  return ktm_fail(
      error, KTM_BAD_INPUT,
      "vertex-spread: '%.80s' is not three widths from 0 to %g mm, such as 0.006,2.4e-5,0.4", *text,
      widest);
}

static ktm_status resolve_stable(ktm_settings *settings, ktm_error *error) {
  ktm_decay_settings *decays = &settings->hadrons.decays;
  const char *text = decays->stable_text;
  double codes[KTM_MAX_STABLE_IDS];
  const int count = !*text || ktm_same_name(text, "none")
                        ? 0
                        : ktm_numbers_from_text(text, codes, KTM_MAX_STABLE_IDS);
  bool is_valid = count >= 0;
  for (int i = 0; i < count; i++) {
    codes[i] = fabs(codes[i]);
    is_valid &= codes[i] >= 1 && codes[i] <= INT32_MAX && codes[i] == floor(codes[i]);
  }
  if (!is_valid)
    return ktm_fail(error, KTM_BAD_INPUT,
                    "stable: '%.80s' is not a list of up to %d PDG codes, such as 310,3122", text,
                    KTM_MAX_STABLE_IDS);
  gsl_sort(codes, 1, (size_t)count);
  int kept = 0;
  for (int i = 0; i < count; i++)
    if (kept == 0 || codes[i] != codes[kept - 1]) codes[kept++] = codes[i];
  for (int i = 0; i < kept; i++)
    decays->stable[i] = (int32_t)codes[i];
  decays->stable_count = kept;
  return respell(settings, codes, kept, &decays->stable_text, error);
}

/* Whoever turns hadronize off by name wants the partons of a card for hadrons. A card of partons
 * has none of these keys. */
static ktm_status refuse_without_hadrons(const ktm_settings *settings, ktm_error *error) {
  if (ktm_settings_given(settings, "hadronize")) return KTM_OK;
  const ktm_setting *row;
  for (int i = 0; (row = ktm_setting_at(i)); i++) {
    const bool holds_for_partons = row->offset == offsetof(ktm_settings, hadrons.jet_level) &&
                                   settings->hadrons.jet_level == KTM_JETS_OF_PARTONS;
    if (row->of_hadrons && settings->given[i] && !holds_for_partons)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "%s acts on hadrons, and this run makes partons: add --hadronize", row->key);
  }
  return KTM_OK;
}

static ktm_status resolve(ktm_settings *settings, ktm_command command, ktm_error *error) {
  (void)command;
  ktm_hadron_settings *hadrons = &settings->hadrons;
  if (hadrons->pythia_lines.count > 0) {
    KTM_TRY(ktm_settings_suggest(settings, "hadronizer", "pythia", error));
    if (hadrons->hadronizer != KTM_HADRONIZER_PYTHIA)
      return ktm_fail(error, KTM_BAD_INPUT,
                      "pythia: the hadronizer lund takes no settings of Pythia");
  }
  const double *cylinder = hadrons->decays.cylinder;
  if ((cylinder[0] == 0) != (cylinder[1] == 0))
    return ktm_fail(error, KTM_BAD_INPUT,
                    "decay-cylinder: both the radius and the half length must be above 0");
  KTM_TRY(resolve_stable(settings, error));
  KTM_TRY(resolve_vertex_spread(settings, error));
  return hadrons->on ? KTM_OK : refuse_without_hadrons(settings, error);
}

const ktm_section ktm_hadron_section = KTM_SECTION("Hadrons", rows, resolve);
