/* A release adds a row to `versions`, and one to `corrections` for each change of a distribution or
 * of its normalisation. docs/large-samples.md lists the same. */
#include "host/output/versions.h"

#include "host/base/error.h"
#include "host/merging/schemes/choice.h"
#include "host/process/process.h"
#include "host/settings/enhancement.h"
#include "host/settings/stored_cards.h"
#include "host/settings/tunes.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define V KTM_VERSION_NUMBER

static const struct {
  ktm_version_number version;
  ktm_version_number events_since; /* the first version that made the same events of one card */
} versions[] = {{V(0, 1, 0), V(0, 1, 0)},
                {KTM_FIRST_VERSION_DEV, KTM_FIRST_VERSION_DEV},
                {V(0, 2, 0), KTM_FIRST_VERSION_DEV},
                {V(0, 3, 0), KTM_FIRST_VERSION_DEV},
                {V(0, 4, 0), V(0, 4, 0)}};

/* Whether any weight has a scheme whose name starts so. With a user's scheme that is not registered
 * here the list cannot be read, and any may be in it. */
static bool has_scheme(const ktm_settings *settings, const char *start) {
  ktm_scheme_list list;
  if (ktm_read_schemes(settings, &list, NULL) != KTM_OK) return true;
  for (int i = 0; i < list.count; i++) {
    const char *name = list.request[i].scheme->name;
    if (name && strncmp(name, start, strlen(start)) == 0) return true;
  }
  return false;
}

static bool is_chosen(const ktm_process_settings *process, int flavour) {
  return process->flavours >> flavour & 1;
}

static double mass_beyond_amplitudes(const ktm_process_settings *process, int flavour) {
  return ktm_quark_mass(process, flavour) - ktm_amplitude_mass(process, flavour);
}

static bool has_massless_heavy_pairs(const ktm_settings *settings) {
  const ktm_process_settings *process = &settings->process;
  return settings->sampling.max_partons >= 4 && has_scheme(settings, "matched") &&
         mass_beyond_amplitudes(process, KTM_CHARM) + mass_beyond_amplitudes(process, KTM_BOTTOM) >
             0;
}

/* Among three partons, one of energy E is best resolved when the others share the rest equally. It
 * then has kT^2 = 2 E^2 Q / (Q - E). More partons are the concern of the row above. */
static bool resolves_quarks_below_their_mass(const ktm_settings *settings) {
  const ktm_process_settings *process = &settings->process;
  if (settings->sampling.max_partons != 3 || !has_scheme(settings, "matched")) return false;
  for (int flavour = KTM_CHARM; flavour <= KTM_BOTTOM; flavour++) {
    const double mass = mass_beyond_amplitudes(process, flavour);
    const double q = fmax(ktm_energies_of(process).lowest, 2 * mass);
    if (is_chosen(process, flavour) &&
        mass * sqrt(2 * q / (q - mass)) > settings->sampling.merging_scale)
      return true;
  }
  return false;
}

static bool has_systems_below_merging_scale(const ktm_settings *settings) {
  const ktm_process_settings *process = &settings->process;
  for (int flavour = 1; flavour <= KTM_FLAVOURS && settings->sampling.min_partons == 2; flavour++)
    if (is_chosen(process, flavour) &&
        fmax(ktm_energies_of(process).lowest, 2 * ktm_quark_mass(process, flavour)) <
            settings->sampling.merging_scale)
      return true;
  return false;
}

static bool has_uncapped_min_energy(const ktm_settings *settings) {
  const ktm_process_settings *process = &settings->process;
  return process->isr &&
         process->min_energy == fmax(process->energy / 10, fmin(10, process->energy / 2));
}

static bool is_enhanced(const ktm_settings *settings) {
  const ktm_sampling_settings *sampling = &settings->sampling;
  ktm_enhancement rules;
  if (ktm_parse_enhancement(sampling->enhance, &rules, NULL) != KTM_OK) return true;
  for (int partons = sampling->min_partons; partons < sampling->max_partons; partons++)
    if (rules.by_partons[partons] != rules.by_partons[partons + 1]) return true;
  return sampling->max_partons > 2 && (rules.hardest_power != 0 || rules.softest_power != 0);
}

static bool normalises_to_born_below_threshold(const ktm_settings *settings) {
  const ktm_process_settings *process = &settings->process;
  const bool measures_born = process->isr || process->beam_spread > 0 || process->massive_quarks;
  const bool uses_born = settings->weighting.rescale != KTM_RESCALE_NONE ||
                         has_scheme(settings, "apacic-nll") ||
                         (settings->sampling.min_partons == 2 && has_scheme(settings, "apacic"));
  return uses_born && !measures_born && is_chosen(process, KTM_BOTTOM) &&
         2 * process->bottom_mass >= process->energy;
}

static bool has_tune_lep(const ktm_settings *settings) {
  return settings->general.tune == KTM_TUNE_LEP;
}

static const struct {
  ktm_version_number version; /* the first with the correction */
  bool (*applies)(const ktm_settings *of_the_older_run);
  const char *text;
  const char *changed_defaults[2]; /* the keys, if the correction is that of their defaults */
} corrections[] = {
    {KTM_FIRST_VERSION_DEV,
     has_massless_heavy_pairs,
     "The matched scheme made too many slow c and b pairs from gluons.",
     {NULL}},
    {KTM_FIRST_VERSION_DEV,
     resolves_quarks_below_their_mass,
     "The matched scheme kept heavy quarks with less energy than their mass.",
     {NULL}},
    {KTM_FIRST_VERSION_DEV,
     has_systems_below_merging_scale,
     "Collisions with a hadronic mass below the merging scale were left out.",
     {NULL}},
    {KTM_FIRST_VERSION_DEV,
     has_uncapped_min_energy,
     "The default min-energy was higher, and could cut off the return to the Z.",
     {"min-energy"}},
    {KTM_FIRST_VERSION_DEV,
     is_enhanced,
     "The weights of enhanced runs shared a factor that was off by up to several per cent.",
     {NULL}},
    {KTM_FIRST_VERSION_DEV,
     normalises_to_born_below_threshold,
     "The Born cross section of rescale and apacic counted b quarks below their threshold.",
     {NULL}},
    {V(0, 3, 0),
     has_tune_lep,
     "The tune lep had another alpha-s and shower-cutoff; a run that is given the old values goes "
     "on.",
     {"alpha-s", "shower-cutoff"}}};

/* 0 if the version is not known. */
static ktm_version_number events_since(ktm_version_number version) {
  for (size_t i = 0; i < sizeof versions / sizeof *versions; i++)
    if (versions[i].version == version) return versions[i].events_since;
  return 0;
}

bool ktm_version_is_known(ktm_version_number version) {
  return events_since(version) != 0;
}

bool ktm_same_events(ktm_version_number a, ktm_version_number b) {
  return a == b || (ktm_version_is_known(a) && events_since(a) == events_since(b));
}

static bool has_other_value(const char *card, const ktm_settings *settings, const char *key) {
  ktm_buffer line = {0};
  ktm_settings_write_key(settings, key, &line);
  const bool differs = card && line.size > 0 && !ktm_card_has_lines(card, line.data);
  ktm_buffer_free(&line);
  return differs;
}

ktm_physics_changes ktm_physics_changes_between(ktm_version_number older, ktm_version_number newer,
                                                const ktm_settings *settings,
                                                const char *newer_card) {
  ktm_physics_changes changes = {.text = ""};
  for (size_t i = 0; i < sizeof corrections / sizeof *corrections; i++) {
    const char *const *keys = corrections[i].changed_defaults;
    if (corrections[i].version <= older || corrections[i].version > newer) continue;
    if (!corrections[i].applies(settings)) continue;
    const int known = changes.changed_default_count;
    for (int k = 0; k < 2 && keys[k]; k++)
      if (has_other_value(newer_card, settings, keys[k])) {
        KTM_ASSERT(changes.changed_default_count < KTM_MAX_CHANGED_DEFAULTS);
        changes.changed_defaults[changes.changed_default_count++] = keys[k];
      }
    if (keys[0] && changes.changed_default_count == known) continue;
    const size_t used = strlen(changes.text);
    snprintf(changes.text + used, sizeof changes.text - used, "%s%s", used ? " " : "",
             corrections[i].text);
  }
  return changes;
}
