"""Rivet finds the decayed hadrons of our events, and counts them as `lep` does."""

import numpy as np

import ktmerge
from ktmerge.companion import identified, measurements, yoda
from ktmerge.companion.samples import Job

SETTINGS = {"hadronize": True, "energy": 91.2, "max_partons": 4, "normalisation_error": 0.02}
ANALYSES = identified.PDG, identified.ALEPH, identified.DELPHI_B
# Pythia 8.317 has at most 16 of each in 500k events.
TOO_RARE = {"a0(980)+", "Upsilon", "f1(1285)", "f1(1420)", "f2'(1525)", "B**", "Lambda(1520)"}


def write_sample(path, data):
    """Some events as they come, and b events for their rare species. Returns the sums."""
    bookings = Job.of(None, data, path).spectra
    codes = [code for m in data if m.table.is_yield for code in m.table.spectrum.ids]
    with ktmerge.Generator(**SETTINGS, weighted=True) as generator:
        records = [generator.take_record(300)]
    with ktmerge.Generator(**SETTINGS, flavours="b") as generator:
        for record in generator.records(20_000, 5000):
            found, rows = np.unique(np.abs(record.particles.id), return_index=True)
            events = np.searchsorted(record.particles.offsets, rows[np.isin(found, codes)], "right")
            records.append(record[np.unique(events - 1)])
    with ktmerge.Writer(path, records[0].run) as writer:
        for record in records:
            writer.write(record)
    sums = zip(*(identified.sums_of(record, bookings) for record in records), strict=True)
    return {b.path: identified.density(b, sum(own)) for b, own in zip(bookings, sums, strict=True)}


def test_identified_particles_and_b_hadrons(shell_with):
    rivet = shell_with("rivet")
    data = measurements.load_identified(rivet.prefix / "share/Rivet")
    assert len(data) == 51 + 17 + 1
    ours = write_sample(rivet.folder / "a.hepmc", data)
    rivet.run(f"rivet -q -a {','.join(ANALYSES)} a.hepmc -o rivet.yoda")
    theirs = yoda.read_histograms(rivet.folder / "rivet.yoda")
    for m in data:
        expected = m.prediction(theirs[m.table.path]).value
        found = measurements.resampled(ours[m.table.path], m.points, "").value
        np.testing.assert_allclose(found, expected, rtol=1e-5, err_msg=m.table.path)
    tables = {path: h for path, h in theirs.items() if path.split("/")[1] in ANALYSES}
    empty = {path for path, h in tables.items() if not np.nansum(h.points.value) > 0}
    assert len(tables) == 51 + 51 + 2
    assert empty <= {m.table.path for m in data if m.table.observable in TOO_RARE}
