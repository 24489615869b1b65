#include "host/settings/table.h"

static const ktm_setting rows[] = {
    {KTM_SETTING("no-shower", SWITCH, shower.off), .commands = KTM_FOR_EVENTS,
     .decides_events = true, .help = "Stop after the amplitudes."},
    {KTM_SETTING("shower-cutoff", ENERGY, shower.cutoff), .initial = "1", .min = 0.4, .max = 100,
     .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "Least transverse momentum of a branching, by the Durham formula."},
    {KTM_SETTING("shower-start", CHOICE, shower.start), .initial = "auto",
     .choices = "auto|merging-scale", .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "Where showers start; auto follows the scheme. merging-scale is wrong on purpose: it "
             "shows the mistake of the paper's section 3.1."},
    {KTM_SETTING("quark-pair-start", CHOICE, shower.pairs), .initial = "auto",
     .choices = "auto|own-node|gluon-node", .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "Where the quarks of a hard g -> q qbar start: at their own node, below a gluon's "
             "shower (auto), or at the node that created the gluon. Not for the matched scheme."},
    {KTM_SETTING("colour-flow", CHOICE, shower.colour), .initial = "auto",
     .choices = "auto|large-nc|tree", .commands = KTM_FOR_EVENTS, .decides_events = true,
     .help = "Colours of the hard partons: by large-Nc weights, or from the clustering tree; auto "
             "follows the scheme."},
};

static ktm_status resolve(ktm_settings *settings, ktm_command command, ktm_error *error) {
  double merging_scale = settings->sampling.merging_scale, cutoff = settings->shower.cutoff;
  if (!(KTM_FOR_EVENTS >> command & 1) || merging_scale > cutoff) return KTM_OK;
  return ktm_fail(error, KTM_BAD_INPUT,
                  "the merging scale Q1 = %.4g GeV is too low: it must be above shower-cutoff "
                  "(%g GeV); raise y-ini or merging-scale",
                  merging_scale, cutoff);
}

const ktm_section ktm_shower_section = KTM_SECTION("Shower", rows, resolve);
