"""Prints the events in one of Delphes's files as JSON. It runs in Delphes's environment."""

import json
import sys

import ROOT

ROOT.gSystem.Load("libDelphes")
with ROOT.TFile(sys.argv[1]) as file:
    events = [
        {
            "cross_section": event.Event[0].CrossSection,
            "weight": event.Event[0].Weight,
            "weights": [item.Weight for item in event.Weight],
            "final": [[p.Px, p.Py, p.Pz, p.E] for p in event.Particle if p.Status == 1],
            "ids": [p.PID for p in event.Particle if p.Status == 1],
            "flavours": [jet.Flavor for jet in event.Jet],
        }
        for event in file.Get("Delphes")
    ]
print(json.dumps(events))
