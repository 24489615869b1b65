"""Times Pythia on q qbar: pythia_events.py partons|hadrons ENERGY EVENTS. Prints one JSON line."""

import json
import sys
import time

import pythia8mc

SETTINGS = [
    "Beams:idA = 11",
    "Beams:idB = -11",
    "PDF:lepton = off",
    "WeakSingleBoson:ffbar2gmZ = on",
    "23:onMode = off",
    "23:onIfAny = 1 2 3 4 5",
    "Check:event = off",
    "Print:quiet = on",
]
LEVELS = {
    "partons": ["HadronLevel:all = off", "TimeShower:QEDshowerByQ = off"],
    "hadrons": ["ParticleDecays:limitTau0 = on", "ParticleDecays:tau0Max = 300"],
}
COUNTED_EVENTS = 1000


def main() -> None:
    level, energy, events = sys.argv[1], sys.argv[2], int(sys.argv[3])
    start = time.process_time()
    pythia = pythia8mc.Pythia("", False)
    lines = [*SETTINGS, *LEVELS[level], f"Beams:eCM = {energy}"]
    accepted = [pythia.readString(line) for line in lines]
    if not all(accepted) or not pythia.init():
        sys.exit("Pythia did not start")
    warm_up = time.process_time() - start

    # Counted apart, so that the timed loop holds nothing but next().
    partons = [pythia.event.nFinal() for _ in range(COUNTED_EVENTS) if pythia.next()]
    start = time.process_time()
    made = sum(pythia.next() for _ in range(events))
    rate = made / (time.process_time() - start)
    print(json.dumps({"rate": rate, "warm_up": warm_up, "partons": sum(partons) / len(partons)}))


if __name__ == "__main__":
    main()
