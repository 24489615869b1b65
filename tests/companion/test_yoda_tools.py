"""YODA's and Rivet's own programs on our files, and our reader on theirs."""

import gzip
import json
import re
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("matplotlib")

from ktmerge.companion import measurements, plot, yoda
from ktmerge.companion.yoda_file import Column, read_objects

ORACLE = Path(__file__).with_name("yoda_oracle.py")


def rows_of(table):
    """As the oracle gives them: the visible bins, with the edges of the continuous axes."""
    columns = [table.column(c) for c in (Column.VALUE, Column.ERROR_DOWN, Column.ERROR_UP)]
    edges = [e for a in range(table.axis_count) if not table.labels(a) for e in table.axis(a)[::2]]
    rows = np.column_stack(columns + edges)
    return rows[np.isfinite(rows[:, 3:]).all(axis=1)]


def expect_read_as_by_yoda(rivet, files):
    for file, line in zip(files, rivet("python", ORACLE, "dump", *files).splitlines(), strict=True):
        ours, theirs = {table.path: table for table in read_objects(file)}, json.loads(line)
        assert ours.keys() == theirs.keys(), file
        for path, rows in theirs.items():
            found = rows_of(ours[path])
            expected = np.array(rows, float).reshape(-1, found.shape[1])
            # YODA has no value for a bin without entries.
            if ours[path].column(Column.ENTRIES).any():
                expected[np.isnan(expected[:, 0]), 0] = 0
            np.testing.assert_allclose(found, expected, rtol=1e-9, err_msg=f"{file}: {path}")


@pytest.fixture(scope="module")
def rivet_data(rivet_folder):
    """For each type of table in Rivet's data folder, the smallest file that has one."""
    by_type = {}
    for file in sorted(
        (rivet_folder / "share/Rivet").glob("*.yoda.gz"), key=lambda f: f.stat().st_size
    ):
        for kind in re.findall(rb"\nEND (\S+)", gzip.decompress(file.read_bytes())):
            by_type.setdefault(kind, file)
    assert len(by_type) >= 12
    return sorted(set(by_type.values()))


def test_every_type_of_table_in_rivets_data_is_read(rivet, rivet_folder, rivet_data):
    others = sorted((rivet_folder / "share/Rivet").glob("*.yoda.gz"))[::100]
    expect_read_as_by_yoda(rivet, rivet_data + others)
    assert all(yoda.read_histograms(file) for file in rivet_data)


def test_rivets_lep_tables_are_found(rivet_folder, lep_data):
    new, missing = measurements.load(rivet_folder / "share/Rivet")
    assert not missing
    for a, b in zip(new, measurements.load(lep_data)[0], strict=True):
        np.testing.assert_allclose(a.points.value, b.points.value, rtol=1e-5, err_msg=a.table.path)
        np.testing.assert_allclose(a.points.x, b.points.x, rtol=1e-5, err_msg=a.table.path)
        np.testing.assert_allclose(a.tolerance(), b.tolerance(), rtol=1e-3, err_msg=a.table.path)


@pytest.mark.parametrize("version", [1, 2])
def test_what_yoda_writes_is_read_and_drawn(rivet, tmp_path, version):
    newest, file = tmp_path / "2.yoda", tmp_path / f"{version}.yoda"
    for each in {2, version}:
        rivet("python", ORACLE, "make", each, tmp_path / f"{each}.yoda")
    expect_read_as_by_yoda(rivet, [newest])
    # YODA 2.1 mixes up the bins when it reads back its own 2D histograms of version 1.
    expected, tables = {table.path: table for table in read_objects(newest)}, read_objects(file)
    assert len(tables) >= 8
    for table in tables:
        np.testing.assert_allclose(rows_of(table), rows_of(expected[table.path]), 1e-9)
    plot.main([str(file), "-o", str(tmp_path / "plots"), "--only=T/histo2/*", "--only=*counter"])
    drawn = sorted(picture.stem for picture in tmp_path.glob("plots/*.png"))
    assert drawn == ["t-counter", "t-histo2-1", "t-histo2-2"]


def test_yoda_reads_our_files_as_we_do(rivet, sample):
    expect_read_as_by_yoda(rivet, [sample / "partons.yoda", sample / "hadrons.yoda"])


def expect_merged_alike(ktmerge, rivet, folder, files, with_errors):
    ktmerge("merge", *files, "-o", "ours.yoda", cwd=folder)
    rivet("yodamerge", "-o", "theirs.yoda", *files, cwd=folder)
    ours, theirs = (
        {o.path: o for o in read_objects(folder / f"{n}.yoda")} for n in ("ours", "theirs")
    )
    assert ours.keys() == theirs.keys() and "/_XSEC[mur=2]" in ours
    for path, table in ours.items():
        a, b = rows_of(table), rows_of(theirs[path])
        if path.startswith(("/_XSEC", "/ktmerge/cross_section_pb")):
            # They agree to first order in the errors.
            assert abs(a[0, 0] - b[0, 0]) < 0.05 * a[0, 1], path
            if re.search(with_errors, path):
                assert b[0, 1] == pytest.approx(a[0, 1], rel=0.1), path
        else:
            # YODA writes seven digits, and a width is the difference of two such edges.
            np.testing.assert_allclose(b, a, rtol=1e-5, atol=1e-12, err_msg=path)
    drawn = [yoda.read_histograms(folder / f"{name}.yoda") for name in ("ours", "theirs")]
    a, b = (found["/ktmerge/durham_r3"].variations["mur=2"] for found in drawn)
    np.testing.assert_allclose([b.x, b.value, b.error], [a.x, a.value, a.error], 1e-5, 1e-9)


@pytest.mark.parametrize(
    "flags, shards, with_errors",
    [
        ("--events=24000", "1/3 2/3 3/3", "/"),
        ("--events=80000 --weighted", "1/2 3/4 7/8 8/8", "/"),
        ("--events=24000 --enhance=softest=2 --rescale=born", "1/4 2/4 2/2", "/"),
        # One or two events say nothing of the spread of a further weight.
        ("--events=7", "1/2 3/4 4/4", "/_XSEC$"),
    ],
)
def test_yodamerge_gives_the_result_of_merge(ktmerge, rivet, tmp_path, flags, shards, with_errors):
    run = ["run", *flags.split(), "--max-partons=3", "--weights=mur=2", "--threads=1", "-o", "none"]
    files = [f"{index}.yoda" for index in range(len(shards.split()))]
    for shard, file in zip(shards.split(), files, strict=True):
        more = ["--normalisation-error=0.02", f"--shard={shard}", f"--histograms={file}"]
        ktmerge(*run, *more, cwd=tmp_path)
    expect_merged_alike(ktmerge, rivet, tmp_path, files, with_errors)


def test_yodamerge_gives_the_result_of_merge_for_hadrons(ktmerge, rivet, sample, tmp_path):
    ktmerge(
        "hadronize",
        sample / "partons.hepmc",
        "--seed=9",
        "-o",
        "none",
        "--histograms=b.yoda",
        cwd=tmp_path,
    )
    expect_merged_alike(
        ktmerge, rivet, tmp_path, [sample / "hadrons.yoda", "b.yoda"], with_errors="/_XSEC"
    )
    # What YODA has rewritten can be merged further.
    again = ktmerge("merge", "theirs.yoda", "--json", cwd=tmp_path)
    assert json.loads(again.stdout)["events"] == 5000


def test_rivet_takes_any_name_of_a_weight(ktmerge, rivet, tmp_path):
    names = ["MUR=2.0 PDF=[1]", "MUR=2.0 PDF=(1)", "BEGIN LEGEND #: 5%", "0"]
    declared = "".join(f'<weight id="{name}"/>\n' for name in names)
    values = "".join(f'<wgt id="{name}">{i + 2}</wgt>\n' for i, name in enumerate(names))
    (tmp_path / "in.lhe").write_text(
        f'<LesHouchesEvents version="3.0">\n<header>\n'
        f"<initrwgt>\n{declared}</initrwgt>\n</header>\n"
        "<init>\n11 -11 50 50 0 0 0 0 3 1\n1 0.1 1 1\n</init>\n<event>\n2 1 1 100 0 0\n"
        "1 1 0 0 501 0 50 0 0 50 0 0 9\n-1 1 0 0 0 501 -50 0 0 50 0 0 9\n"
        f"<rwgt>\n{values}</rwgt>\n</event>\n</LesHouchesEvents>\n"
    )
    ktmerge("analyse", "in.lhe", "--histograms=h.yoda", cwd=tmp_path)
    script = (
        "import json, rivet, yoda\n"
        "found = yoda.read('h.yoda', patterns='EVTCOUNT')\n"
        "print(json.dumps({rivet.AOPath(p).varid('0'): o.sumW() for p, o in found.items()}))"
    )
    sums = json.loads(rivet("python", "-c", script, cwd=tmp_path))
    assert sorted(sums.values()) == [1, 2, 3, 4, 5] and sums["0"] == 1


def test_rivet_mkhtml_draws_our_axes(rivet, sample, tmp_path):
    (tmp_path / "h.yoda").write_bytes((sample / "partons.yoda").read_bytes())
    plot.main([str(tmp_path / "h.yoda"), "--for-rivet"])
    rivet("rivet-mkhtml", "h.yoda", "-m", "durham_r3$", "-o", "out", "--offline", cwd=tmp_path)
    script = (tmp_path / "out/ktmerge/durham_r3.py").read_text()
    assert "$y_{cut}$" in script and "$R_{3}$" in script and "ax_xScale = 'log'" in script
    assert (tmp_path / "out/ktmerge/durham_r3.png").stat().st_size > 0
