"""Stores what a release offers and writes, for the tests of every later one.

    python tests/compatibility/store_release.py BUILD [NAME]

BUILD is the release's CMake build folder, with HDF5; its source must still be in place. This Python
needs the release's extra `lep`. It makes releases/NAME, by default named after the version. Each
command line is stored with its result, so later changes here leave earlier releases as they are.
"""

import contextlib
import io
import json
import os
import resource
import shutil
import sys
import tarfile
import tempfile
from pathlib import Path

import inventory
from release import HERE, Build

QUICK = "--threads=1 --max-partons=3 --normalisation-error=0.05"
RUN = f"run {QUICK} --weights=mur=2"
ENDINGS = ("lhe", "lhe.gz", "lhe.zst", "hepmc", "hepmc.gz", "hepmc.zst", "h5")
SHARD_ENDINGS = ("lhe", "lhe.zst", "hepmc.gz", "h5")
# Shard 2 starts six events before the end of a batch of 4096, so a checkpoint follows those six.
KILLED = f"{RUN} --events=8180 --shard=2/2"

UNUSUAL_CARD = """\
# Far from the defaults, and spelled as people do.
energy: 0.24 TeV
Polarisation: [-0.8, 0.3]
isr: yes
beam_spread: 0.2%
massive-quarks: b,c
merging-scale: 12 GeV
max-partons: 4
scheme: ckkw
weights: [ckkw-cmw, mur=0.5]
enhance: 4=10
seed: 1_234
events: 0.8e1
normalisation-error: 10^-1.3
"""
POINTS = "2 50 30 0 40  -2 40 0 0 -40  21 30 -30 0 0\n5 45 27 0 36  -5 45 -27 0 -36\n"
# Made-up numbers in the place of DELPHI's table of thrust.
MEASUREMENT = """\
BEGIN YODA_SCATTER2D_V2 /REF/DELPHI_1996_S3430090/d11-x01-y01
Path: /REF/DELPHI_1996_S3430090/d11-x01-y01
Type: Scatter2D
---
0.05\t0.05\t0.05\t8\t0.2\t0.2
0.15\t0.05\t0.05\t1.5\t0.2\t0.2
END YODA_SCATTER2D_V2
"""
FIXED = "shower-cutoff StringZ:aLund StringZ:bLund StringPT:sigma StringPT:enhancedFraction"

# Their JSON keys are stored. They run among the stored files.
COMMANDS = (
    f"{RUN} --events=10 --output=none",
    f"run {QUICK} --events=2 --hadronize --output=none --histograms=run.yoda",
    "me inputs/points.txt",
    "xsec --max-partons=3 --rel-error=0.05 --threads=1",
    "rates --y-cut=0.01,0.001",
    f"compare {QUICK} --scheme=ckkw,ckkw-cmw --scan-y-ini=0.01,0.02 --events=500 --report=none",
    "analyse shards/1.lhe shards/2.lhe --histograms=analyse.yoda",
    "merge shards/1.lhe shards/2.lhe --output=none",
    f"bench {QUICK} --events=100 --isa=scalar --precision=double --backend=cpu",
    "info --self-test --backend=cpu --max-partons=2",
    "hadronize shards/1.lhe --output=none --processes=1",
    f"lep --data=inputs --events=50 --models=ktmerge --processes=1 -- {QUICK}",
    "tune --data=inputs --events=50 --points=4 --processes=1 "
    + " ".join(f"--range={name}=0.6,0.6" for name in FIXED.split())
    + f" -- {QUICK}",
)
# Only the stored files decide their results, so those are stored too.
EXACT_COMMANDS = (
    "me inputs/points.txt --polarisation=0.5,0",
    "merge split/a.0003.lhe.gz split/a.0001.lhe.gz split/a.0002.lhe.gz --output=joined.lhe",
    "merge shards/2.hepmc.gz shards/1.lhe shards/2.yoda shards/1.yoda -o a.lhe --histograms=a.yoda",
    "analyse formats/a.lhe.zst --histograms=partons.yoda",
    "analyse hadrons/a.hepmc.gz --histograms=hadrons.yoda",
)


def outputs(stem, endings):
    return " ".join(f"--output={stem}.{ending}" for ending in endings)


def write_files(build):
    for folder in ("inputs", "formats", "shards", "split", "hadrons"):
        os.mkdir(folder)
    Path("inputs/points.txt").write_text(POINTS)
    Path("inputs/DELPHI_1996_S3430090.yoda").write_text(MEASUREMENT)
    Path("inputs/unusual.yaml").write_text(UNUSUAL_CARD)
    every_format = f"{outputs('a', ENDINGS)} --histograms=a.yoda"
    build.ktmerge(f"run ../inputs/unusual.yaml {every_format}", cwd="formats")
    for i in (1, 2):
        line = f"{RUN} --events=6 --shard={i}/2 {outputs(i, SHARD_ENDINGS)} --histograms={i}.yoda"
        build.ktmerge(line, cwd="shards")
    merged = build.run(*build.command("merge 1.lhe 2.lhe -o merged.lhe --json"), cwd="shards")
    Path("shards/merged.json").write_text(merged)
    build.ktmerge(f"{RUN} --events=10 --events-per-file=4 --output=split/a.lhe.gz")
    hadrons = f"{outputs('a', ('hepmc.gz', 'lhe.zst', 'h5'))} --histograms=a.yoda"
    build.ktmerge(f"hadronize ../shards/1.lhe {hadrons} --processes=1", cwd="hadrons")


def kill_run(build, folder, line, kept_bytes):
    """A limit on the size of files ends the run in its second batch, and leaves what SIGKILL does.

    The files are then cut shorter, as by a kill earlier in that batch.
    """

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    os.mkdir(folder)
    build.attempt(
        *build.command(f"{line} --checkpoint-seconds=0"), cwd=folder, preexec_fn=limit_files
    )
    names = [word.partition("=")[2] for word in line.split() if word.startswith("--output=")]
    for name in names:
        Path(folder, f"{name}.partial").touch()  # after a failure, 0.1.0 removes an empty one
    for path in Path(folder).glob("*.partial"):
        os.truncate(path, min(path.stat().st_size, kept_bytes))
    with copy_of(folder) as copy:
        saved = build.ktmerge(f"{line} --resume", cwd=copy)["events_resumed"]
        assert saved, "the checkpoint holds no event: has the size of a batch changed?"
        return {"command": line, "saved": build.probe("contents", f"-{saved}", *names, cwd=copy)}


@contextlib.contextmanager
def copy_of(folder):
    with tempfile.TemporaryDirectory() as scratch:
        yield shutil.copytree(folder, Path(scratch, "copy"))


def run_card(build, card):
    flags = "--events=50 --max-partons=4 --normalisation-error=0.02 --threads=1"
    with copy_of(card.parent) as copy:
        result = build.ktmerge(f"run {card.name} {flags} --output=a.lhe", cwd=copy)
        settings = inventory.settings_in(copy / "a.lhe")
    return {
        "flags": flags,
        "settings": {key: settings[key] for key in inventory.keys_in(card) if key in settings},
        "cross_section": [result["cross_section_pb"], result["error_pb"]],
    }


def make_results(build):
    """Fills the working folder with files, and gives what the release says of them."""
    write_files(build)
    event_files = sorted(str(p) for e in ENDINGS for p in Path().glob(f"*/*.{e}"))
    texts = f"--histograms=a.yoda {outputs('a', ('lhe', 'lhe.gz', 'hepmc.zst'))}"
    results = {
        "soname": build.soname(),
        "contents": build.probe("contents", *event_files),
        "finished": f"{RUN} --events=6 --shard=1/2 --output=1.lhe",
        "killed": {
            "killed": kill_run(build, "killed", f"{KILLED} {texts}", 8000),
            "killed-hdf5": kill_run(build, "killed-hdf5", f"{KILLED} --output=a.h5", 12288),
        },
        "cards": {
            card.name: run_card(build, card)
            for card in sorted((build.source / "examples/cards").iterdir())
        },
    }
    with copy_of(".") as copy:
        results["commands"] = {line: build.ktmerge(line, cwd=copy) for line in EXACT_COMMANDS}
        shutil.copy(copy / "a.yoda", "shards/merged.yoda")
    return results


def pack(path, root, files):
    """With no date or owner, so that equal files give an equal archive."""
    with tarfile.open(path, "w:xz", preset=9) as archive:
        for file in sorted(files, key=lambda file: (file.suffix, file)):
            member = tarfile.TarInfo(str(file.relative_to(root)))
            member.size = file.stat().st_size
            archive.addfile(member, io.BytesIO(file.read_bytes()))


def store(build, folder):
    def write_lines(name, lines):
        (folder / name).write_text("".join(f"{line}\n" for line in lines))

    def write_json(name, value):
        write_lines(name, [json.dumps(value, indent=1)])

    source = build.source
    shutil.copytree(source / "examples", folder / "examples")
    public = [*source.glob("include/**/*.h"), *source.glob("python/**/*.py")]
    pack(folder / "source.tar.xz", source, public)
    commands = inventory.commands_of(build)
    write_lines("flags.txt", (flag for c in commands for flag in inventory.flags_of(build, c)))
    write_lines("schemes.txt", inventory.schemes_of(build))
    write_lines("python-names.txt", build.probe("names"))
    write_json("card-keys.json", build.probe("cards"))
    write_json("results.json", make_results(build))
    pack(folder / "files.tar.xz", Path(), Path().glob("*/*"))
    write_json("json-keys.json", {c: inventory.json_types(build.ktmerge(c)) for c in COMMANDS})


def main(build_folder, name=None):
    build = Build(build_folder)
    folder = HERE / "releases" / (name or build.run("ktmerge", "--version").split()[1])
    if folder.exists():
        sys.exit(f"{folder} exists, and what a release stored never changes")
    with tempfile.TemporaryDirectory() as stored, tempfile.TemporaryDirectory() as files:
        os.chdir(files)
        store(build, Path(stored))
        shutil.copytree(stored, folder)
    folder.chmod(0o755)


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) in (2, 3) else sys.exit(__doc__)
