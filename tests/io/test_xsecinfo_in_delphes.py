"""DelphesLHEF takes the cross section from <xsecinfo>, however the file came about."""

import json

import pytest

RUN = "ktmerge run -q --max-partons 3 --normalisation-error 0.05 --json"
# It only stores the events.
CARD = """set ExecutionPath { TreeWriter }
module TreeWriter TreeWriter {
  add Branch Delphes/allParticles Particle GenParticle
}
"""
CROSS_SECTIONS = """import sys, ROOT
ROOT.gSystem.Load("libDelphes")
for name in sys.argv[1:]:
    with ROOT.TFile(name + ".root") as file:
        print(*(event.Event[0].CrossSection for event in file.Get("Delphes")))
"""


def test_split_merged_and_resumed_files(shell_with):
    delphes = shell_with("delphes")
    (delphes.folder / "card.tcl").write_text(CARD)
    delphes.run(f"{RUN} --events 20 --events-per-file 13 -o split.lhe")
    merged = json.loads(delphes.run("ktmerge merge split.*.lhe -o merged.lhe.gz --json").stdout)
    # This shard starts four events before the end of a batch.
    shard = f"{RUN} --events 4114 --shard 187/187 --checkpoint-seconds 0 -o resumed.lhe"
    delphes.run(f"ulimit -f 10; {shard}", status=1)
    resumed = json.loads(delphes.run(f"{shard} --resume").stdout)
    assert resumed["events_resumed"] == 4
    names = "split.0002.lhe merged.lhe.gz resumed.lhe"
    delphes.run(f"for f in {names}; do gzip -dcf $f | DelphesLHEF card.tcl $f.root; done")
    lines = delphes.run(f"python -c '{CROSS_SECTIONS}' {names}").stdout.splitlines()
    for line, count, run in zip(lines, (7, 20, 22), (merged, merged, resumed), strict=True):
        found = [float(word) for word in line.split()]
        assert found == pytest.approx([run["normalisation_pb"]] * count, rel=1e-6)
