"""The other generators: their installation, their slow set-up, and one measurement of each.

They are timed in CPU time, without their start-up, so a busy machine does not count against them.
"""

import itertools
import json
import os
import shutil
import sys
from functools import cached_property
from pathlib import Path

from timed import BenchError, Figures, Timed, run, say

HERE = Path(__file__).resolve().parent
PACKAGES = ["sherpa-mc==3.0.3b2", "pythia8mc==8.317.2", "pyamplicol==1.0.1"]
WHEEL_PYTHONS = ["3.12", "3.13"]
SHERPA_EVENTS = 5000
PYTHIA_EVENTS = 10_000
SHERPA_CUT_EVENTS = 20_000
# By the number of partons. Of the sets that were tried, this one is Sherpa's best for four jets.
SHERPA_ENHANCEMENT = {3: 3, 4: 12, 5: 3}


def _python_with_wheels() -> str:
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")) / "versions"
    candidates = [sys.executable]
    for version in WHEEL_PYTHONS:
        candidates += [f"python{version}", *map(str, pyenv.glob(f"{version}.*/bin/python"))]
    for python in candidates:
        try:
            found = run([python, "-c", "import sys; print(*sys.version_info[:2], sep='.')"])
        except BenchError:
            continue
        if found.output.strip() in WHEEL_PYTHONS:
            return python
    raise BenchError(f"Sherpa's wheels need Python {' or '.join(WHEEL_PYTHONS)} on the PATH")


class Peers:
    def __init__(self, cache: Path, sherpa_results: Path) -> None:
        self.cache = cache
        self.sherpa_results = sherpa_results
        self._seeds = itertools.count(1)

    @cached_property
    def _programs(self) -> Path:
        programs = self.cache / "peers" / "bin"
        if not (programs / "pip").exists():
            say(f"installing {', '.join(PACKAGES)} in {programs.parent}")
            run([_python_with_wheels(), "-m", "venv", programs.parent])
        run([programs / "python", "-m", "pip", "install", "--only-binary", ":all:", *PACKAGES])
        return programs

    def _remember_set_up(self, name: str, set_up: Timed) -> None:
        (self.cache / f"{name}.json").write_text(json.dumps({"warm_up": set_up.cpu}))

    def _set_up_time(self, name: str) -> Figures:
        """Empty if the set-up was done elsewhere."""
        path = self.cache / f"{name}.json"
        return dict(json.loads(path.read_text())) if path.exists() else {}

    def pythia(self, level: str, energy: float) -> Figures:
        script = HERE / "pythia_events.py"
        job = run([self._programs / "python", script, level, energy, PYTHIA_EVENTS])
        return dict(json.loads(job.output.splitlines()[-1]))

    def pyamplicol(self, partons: int) -> Figures:
        """Its own profiler times the compiled evaluator, with no Python in the loop."""
        program, name = self._programs / "pyamplicol", f"pyamplicol-{partons - 2}-gluons"
        if not (self.cache / name).exists():
            say(f"pyAmpliCol generates its code for {partons} partons, once: minutes")
            process = "e- e+ > d d~" + " g" * (partons - 2)
            flags = "--model built-in-sm --color-accuracy full --execution-mode compiled"
            generate = [program, "generate", process, name, *flags.split()]
            self._remember_set_up(name, run(generate, self.cache))
        flags = "--json --batch-size 256 --target-runtime 0.5 --warmup-runs 1"
        job = run([program, "profile", name, *flags.split()], self.cache)
        seconds = json.loads(job.output)["evaluator_total_time_per_point"]
        return {"rate": 1 / (seconds * min(1, job.cpu / job.wall)), **self._set_up_time(name)}

    @cached_property
    def _site(self) -> Path:
        return next(self._programs.parent.glob("lib/python*/site-packages"))

    def _with_sherpa(self, command: list[object]) -> Timed:
        libraries = {"LD_LIBRARY_PATH": str(self._site / "lib64" / "SHERPA-MC")}
        return run(command, self.cache / "sherpa", libraries)

    def _sherpa(self, events: int) -> Timed:
        job = self._with_sherpa([self._site / "bin" / "Sherpa", "-e", events])
        if f"Event {events} (" not in job.output:
            raise BenchError(f"Sherpa did not make {events} events:\n{job.output[-1000:]}")
        return job

    def _integrate_sherpa(self) -> None:
        folder = self.cache / "sherpa"
        done = folder / "integrated"
        if done.exists():
            return
        folder.mkdir(exist_ok=True)
        shutil.copyfile(HERE / "sherpa.yaml", folder / "Sherpa.yaml")
        if self.sherpa_results.exists():
            shutil.copyfile(self.sherpa_results, folder / "Results.zip")
            self._sherpa(1)  # writes its list of processes
        else:
            say("Sherpa integrates, once: about a quarter of an hour")
            self._remember_set_up("sherpa", self._sherpa(1))
        done.touch()

    def sherpa(self) -> Figures:
        self._integrate_sherpa()
        start_up = self._sherpa(1).cpu
        rate = SHERPA_EVENTS / (self._sherpa(1 + SHERPA_EVENTS).cpu - start_up)
        return {"rate": rate, "start_up": start_up, **self._set_up_time("sherpa")}

    def sherpa_cut(self, jets: int, y_cut: float, is_enhanced: bool) -> Figures:
        """Each call has a seed of its own, so the range over rounds holds the counting error."""
        self._integrate_sherpa()
        factors = SHERPA_ENHANCEMENT.items() if is_enhanced else ()
        lines = "".join(f"      2->{n}: {{Enhance_Factor: {factor}}}\n" for n, factor in factors)
        card = (HERE / "sherpa.yaml").read_text().replace("      CKKW:", f"{lines}      CKKW:")
        (self.cache / "sherpa" / "cut.yaml").write_text(f"{card}RANDOM_SEED: {next(self._seeds)}\n")
        script = [self._programs / "python", HERE / "sherpa_events.py"]
        job = self._with_sherpa([*script, "cut.yaml", SHERPA_CUT_EVENTS, jets, y_cut])
        result = next(line for line in job.output.splitlines() if line.startswith('{"seconds"'))
        figures = dict(json.loads(result))
        return {"rate": figures["effective"] / figures["seconds"], **figures}
