"""Prints the events in one of Delphes's files as JSON: dump_delphes.py FILE [KEY...].

It runs in Delphes's environment.
"""

import json
import sys

import ROOT

READERS = {
    "cross_section": lambda event: event.Event[0].CrossSection,
    "weight": lambda event: event.Event[0].Weight,
    "weights": lambda event: [item.Weight for item in event.Weight],
    "final": lambda event: [[p.Px, p.Py, p.Pz, p.E] for p in event.Particle if p.Status == 1],
    "impact": lambda event: [[track.D0, track.ErrorD0] for track in event.Track],
    "flavours": lambda event: [jet.Flavor for jet in event.Jet],
}

ROOT.gSystem.Load("libDelphes")
with ROOT.TFile(sys.argv[1]) as file:
    keys = sys.argv[2:] or READERS
    events = [{key: READERS[key](event) for key in keys} for event in file.Get("Delphes")]
print(json.dumps(events))
