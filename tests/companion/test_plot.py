"""What `plot` draws, read back from its figures."""

import gzip
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("matplotlib")

from matplotlib.figure import Figure

from ktmerge import BadInput
from ktmerge.companion import figures, plot, yoda

DATA = Path(__file__).with_name("data")


@pytest.fixture
def drawn(tmp_path, monkeypatch):
    """Gives the axes of the one figure that the arguments make."""

    def run(*arguments):
        made = set()
        monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: made.add(figure))
        plot.main([*map(str, arguments), "-o", str(tmp_path / "plots"), "--force"])
        (figure,) = made
        return figure.axes

    return run


@pytest.fixture(scope="module")
def partons(ktmerge, tmp_path_factory):
    file = tmp_path_factory.mktemp("plot") / "run.yoda"
    quick = ["--max-partons=3", "--normalisation-error=0.02", "--threads=1", "-n", 3000]
    scales = ["--energy=91.2", "--y-ini=0.01", "--shower-cutoff=2.88"]
    ktmerge("run", *quick, *scales, "-o", "none", "--histograms", file)
    return file


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def estimate(path, values):
    rows = "".join(f"{value} -0.01 0.01\n" for value in ["nan", *values, "nan"])
    return (
        f"BEGIN YODA_ESTIMATE1D_V3 {path}\n---\nEdges(A1): {list(range(len(values) + 1))}\n"
        f'ErrorLabels: ["stat"]\n{rows}END YODA_ESTIMATE1D_V3\n'
    )


def test_a_single_file_has_titles_and_y_ini_and_no_ratio(drawn, partons):
    (top,) = drawn(partons, "--only=durham_y23")
    assert legend_of(top) == ["run (partons)", "$y_{ini}$ = 0.01"]
    assert top.get_xlabel() == "$y_{23}$" and top.get_ylabel().endswith("/dy_{23}$")
    assert top.get_xlim()[0] == pytest.approx((2.88 / 91.2) ** 2, rel=0.01)


def test_the_legend_names_levels_and_bands(drawn, sample):
    files = sample / "partons.yoda", sample / "hadrons.yoda"
    top, bottom = drawn(*files, "--label=a", "--label=b", "--only=major")
    bands = [f"{label}: envelope of weights (mur=2, mur=0.5)" for label in "ab"]
    assert legend_of(top) == ["a (partons)", bands[0], "b (hadrons)", bands[1]]
    assert bottom.get_ylabel() == "ratio to a"


def test_data_on_an_axis_of_texts_are_shown(drawn, partons):
    top, bottom = drawn(partons, "--only=durham_r3", "--data", DATA / "string-axis")
    np.testing.assert_allclose(top.containers[0][0].get_xydata(), [[0.01, 0.3], [0.1, 0.05]])
    assert legend_of(bottom) == ["data error", "with 5% added"]


def test_a_file_that_yodamerge_rewrote_is_drawn(drawn):
    (top,) = drawn(DATA / "rewritten.yoda")
    x, y = top.lines[0].get_xydata().T
    np.testing.assert_allclose([x[y > 0], y[y > 0]], [[0.6, 0.62], [50, 50]])


def test_rivets_histograms_get_its_data_and_labels_and_whole_ratios(drawn, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "mc.yoda").write_text(estimate("/ANA:MODE=1/d01", [40, 2, 0.1]))
    (tmp_path / "data/ANA.yoda").write_text(estimate("/REF/ANA/d01", [2, 2, 2]))
    (tmp_path / "data/ANA.plot").write_text(
        "BEGIN PLOT /ANA/*\nXLabel=any\nYLabel=$N$\nEND PLOT\n"
        "# BEGIN PLOT /ANA/d0[12]\nXLabel=$T$\n# END PLOT\nBEGIN PLOT /ANA/d03\nXLabel=no\nEND PLOT"
    )
    top, bottom = drawn(tmp_path / "mc.yoda", "--data", tmp_path / "data")
    assert (bottom.get_xlabel(), top.get_ylabel()) == ("$T$", "$N$")
    np.testing.assert_allclose(bottom.lines[0].get_ydata()[::2], [20, 1, 0.05])
    assert bottom.get_ylim()[0] < 0.05 and bottom.get_ylim()[1] > 20


def test_plot_writes_pictures_and_keeps_labels_as_text(partons, tmp_path):
    arguments = [str(partons)] * 2 + ["-o", str(tmp_path), "--only=durham_r3"]
    arguments += ["--label=$<b>\\x$", "--label=_b"]
    plot.main(arguments)
    assert (tmp_path / "durham_r3.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "durham_r3.pdf").read_bytes().startswith(b"%PDF")
    assert '<img src="durham_r3.png"' in (tmp_path / "index.html").read_text()
    with pytest.raises(BadInput, match="--force"):
        plot.main(arguments)
    with pytest.raises(BadInput, match=r"index\.html.*not YODA text"):
        plot.main([str(tmp_path / "index.html")])


def test_histograms_of_the_first_format_are_drawn_and_merged(drawn, ktmerge, tmp_path):
    shards = [tmp_path / f"format-1-shard-{number}.yoda" for number in (1, 2)]
    for shard in shards:
        shard.write_bytes(gzip.decompress((DATA / f"{shard.name}.gz").read_bytes()))
    top, bottom = drawn(*shards, "--only=durham_r3", "--weights=none")
    assert bottom.get_xlabel() == "$y_{cut}$" and legend_of(top)[0].endswith("(partons)")
    ktmerge("merge", *shards, "-o", tmp_path / "all.yoda")
    *parts, whole = (
        yoda.read_histograms(file)["/ktmerge/x_p"] for file in [*shards, tmp_path / "all.yoda"]
    )
    # The shards have equal numbers of events, all of one weight.
    mean = (parts[0].points.value + parts[1].points.value) / 2
    np.testing.assert_allclose(whole.points.value, mean, rtol=1e-9)
    assert list(whole.variations) == ["mur=2"] and whole.x_label == "$x_{p}$"


def test_a_histogram_and_a_panel_are_made_from_their_first_fields(tmp_path):
    x = np.arange(3.0)
    points = yoda.Points(x, x + 1, x + 0.5, x + 1, x / 10)
    histogram = yoda.Histogram("major", False, "Major", 91.2, 1, 0.1, points, {})
    name = figures.save([figures.Panel({"a": histogram}, None, "none")], tmp_path, "The title")
    assert name == "the-title" and (tmp_path / "the-title.png").stat().st_size > 0
