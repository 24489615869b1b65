"""Programs written for a release work today: as source, and as binaries built for that release."""

import json
import math
import re
import shutil
import signal
from pathlib import Path

import inventory
import probe
import pytest
from release import HERE, RELEASES, Build, differences, each

import ktmerge

STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]


def for_each_example(pattern):
    """A text that several releases share is tested once."""
    paths = (
        path for r in reversed(RELEASES) for path in sorted(r.folder.glob(f"examples/{pattern}"))
    )
    distinct = {path.read_text(): path for path in paths}.values()
    return pytest.mark.parametrize("example", distinct, ids=lambda path: path.name)


def compiled(today, text, headers, *flags):
    options = [*flags, *STRICT, f"-I{headers}", text, "-xnone", today.library, "-lm"]
    today.run("c++" if "-xc++" in flags else "cc", *options, "-o", "program")
    return "./program"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_loader_finds_the_library_by_its_old_name(results, today):
    assert today.soname() == results["soname"]
    assert (today.folder / results["soname"]).samefile(today.library)


def test_cmake_takes_this_version_for_an_earlier_one(release, today):
    major, minor = release.name.split(".")[:2]
    for wanted, found in ((f"{major}.{minor}", True), (f"{major}.999", False)):
        Path("CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.20)\nproject(user NONE)\n"
            f"find_package(ktmerge {wanted} REQUIRED PATHS . NO_DEFAULT_PATH)\n"
        )
        Path("ktmerge-config.cmake").touch()
        shutil.copy(today.folder / "ktmerge-config-version.cmake", ".")
        assert (today.attempt("cmake", "-S.", f"-B{wanted}").returncode == 0) == found


def cross_section_of(**settings):
    summary = ktmerge.Generator(max_partons=4, **settings).take(10000).summary
    return f"{summary.cross_section_pb:.0f} +- {summary.error_pb:.0f} pb"


# Part of what an example prints, found in another way.
EXPECTED = {
    "own_scheme": lambda: cross_section_of(scheme="ckkw"),
    "pull_events": lambda: cross_section_of(y_ini=0.01),
    # The gluon, of 30 GeV, is at right angles to the antiquark.
    "weigh_points": lambda: f"parton 2 joins parton 1 at {30 * math.sqrt(2):.2f} GeV",
}


@for_each_example("*.c")
def test_a_c_example_prints_the_same_from_any_headers(example, today, tmp_path):
    release = next(r for r in RELEASES if r.folder in example.parents)
    theirs = release.unpack("source.tar.xz", tmp_path) / "include"
    printed = today.run(compiled(today, example, theirs, "-std=c11"))
    assert printed
    if example.stem in EXPECTED:
        assert EXPECTED[example.stem]() in printed
    for flags in (["-std=c11"], ["-xc++", "-std=c++11"]):
        assert today.run(compiled(today, example, today.source / "include", *flags)) == printed


def test_a_binary_of_the_release_stays_within_its_structs(source, files, results, today):
    printed = json.loads(today.run(compiled(today, HERE / "guarded_structs.c", source / "include")))
    quick = {"max_partons": 3, "normalisation_error": 0.05, "threads": 1}
    made = ktmerge.generate(100, weights="mur=2", **quick)
    of_run = [100, made.summary.cross_section_pb, (made.particles.px**2).sum(), made.weights.sum()]
    stored = ktmerge.read("shards/merged.lhe")
    merged_pb = results["contents"]["shards/merged.lhe"]["summary"][1]
    expected = {
        "run": of_run,
        "generator": of_run,
        "written": of_run,
        "stored": [6, merged_pb, (stored.particles.px**2).sum(), stored.weights.sum()],
        "merged_pb": merged_pb,
        "analysed_events": 6,
        "born_pb": ktmerge.xsec(max_partons=3, threads=1)[0].pb,
        "three_jets": ktmerge.rates(y_cut=0.01).rates[3][0],
        "thrust": 5 / 6,  # of three partons: the largest share of a beam's energy
        "amplitude": ktmerge.me([2, -2, 21], [[50, 30, 0, 40], [40, 0, 0, -40], [30, -30, 0, 0]]),
        "version": ktmerge.version(),
    }
    assert differences(printed, json.loads(json.dumps(expected, default=float)), 1e-9) == []


def test_that_binary_notices_a_struct_that_has_grown(today, tmp_path):
    headers = RELEASES[0].unpack("source.tar.xz", tmp_path) / "include"
    RELEASES[0].unpack("files.tar.xz", tmp_path)
    header = headers / "ktmerge/analyse.h"
    header.write_text(header.read_text().replace("  int incomplete_files;\n", ""))
    result = today.attempt(compiled(today, HERE / "guarded_structs.c", headers))
    assert result.returncode == -signal.SIGSEGV


def test_the_python_package_of_the_release_runs_on_this_library(source, files, results, today):
    theirs = Build(today.folder, package=source / "python")
    stored = {name: sums for name, sums in results["contents"].items() if ".h5" not in name}
    assert differences(theirs.probe("contents", *stored), stored, 1e-13) == []
    script = """if True:
        import json, ktmerge, probe
        events = ktmerge.generate(200, max_partons=3, normalisation_error=0.05, weights="mur=2")
        others = [ktmerge.xsec(max_partons=3)[1].pb, ktmerge.rates(y_cut=0.01).rates[3][0]]
        print(json.dumps([ktmerge.__file__, ktmerge.version(), probe.sums_of(events), others]))"""
    place, *values = json.loads(theirs.run("python", "-Bc", script, cwd=HERE))
    assert source in Path(place).parents
    assert values == json.loads(today.run("python", "-Bc", script, cwd=HERE))[1:]


def test_the_companion_of_the_release_hadronizes_on_this_library(
    source, files, today, skip_unless_possible
):
    skip_unless_possible("lep")
    command = "python -m ktmerge.companion hadronize shards/1.lhe -o a.hepmc --processes=1"
    Build(today.folder, package=source / "python").run(*command.split())
    hadrons, partons = ktmerge.read("a.hepmc"), ktmerge.read("shards/1.lhe")
    assert hadrons.weights.tolist() == partons.weights.tolist()
    assert 211 in hadrons.particles.id
    assert hadrons.particles.e.sum() == pytest.approx(partons.particles.e.sum())


@for_each_example("*.py")
def test_a_python_example_draws_its_plot(example, today):
    for package in ("awkward", "vector", "matplotlib"):
        pytest.importorskip(package)
    today.run("python", example)
    assert [path.read_bytes()[:4] for path in Path().glob("*.png")] == [b"\x89PNG"]


@pytest.mark.parametrize(
    ("release", "card"),
    each(lambda r: r.json("results.json")["cards"]),
    indirect=["release"],
    ids=str,
)
def test_an_example_card_means_the_same(release, card, results, today):
    theirs = results["cards"][card]
    shutil.copy(release.folder / "examples/cards" / card, ".")
    ours = today.ktmerge(f"run {card} {theirs['flags']} --output=a.lhe")
    assert differences(inventory.settings_in(Path("a.lhe")), theirs["settings"], 0) == []
    assert len(ktmerge.read("a.lhe")) == 50
    pb, error = theirs["cross_section"]
    assert abs(ours["cross_section_pb"] - pb) < 5 * math.hypot(error, ours["error_pb"])


@for_each_example("cluster/*")
def test_a_cluster_script_makes_the_shards_of_a_run(example, today):
    """No scheduler runs here: the test supplies what it would."""
    Path("card.yaml").write_text("events: 100\nmax-partons: 3\nnormalisation-error: 0.1\n")
    for shard in ("1", "2"):
        if example.suffix == ".sh":
            given = {"SHARDS": "2", "SLURM_ARRAY_TASK_ID": shard, "SLURM_CPUS_PER_TASK": "1"}
            today.run("bash", example, "card.yaml", env=today.environment | given)
        else:
            given = {"card": "card.yaml", "request_cpus": "1", "shards": "2", "shard": shard}
            line = re.search("^arguments = (.*)", example.read_text(), re.M)[1]
            today.run(*today.command(re.sub(r"\$\((\w+)\)", r"{\1}", line).format(**given)))
    shards = " ".join(map(str, Path().glob("shard-*")))
    today.ktmerge(f"merge {shards} -o all.lhe --histograms=all.yoda")
    whole = probe.sums_of(ktmerge.generate(card="card.yaml"))
    assert differences(probe.sums_of(ktmerge.read("all.lhe")), whole, 1e-10) == []
