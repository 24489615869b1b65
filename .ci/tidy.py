"""Runs clang-tidy once on each C file of a build: tidy.py BUILD JOBS.

Lane code is compiled for every instruction set. Its text is the same, so one vector copy will do.
"""

import json
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

# Paths explored in a function. The default, 225000, takes several times as long.
ANALYSER_BUDGET = ["-Xclang", "-analyzer-config", "-Xclang", "max-nodes=30000"]


def one_command_a_file(build: Path) -> dict[str, dict[str, str]]:
    entries = json.loads((build / "compile_commands.json").read_text())
    entries.sort(key=lambda entry: "KTM_ISA_SUFFIX=baseline" in entry["command"])
    return {entry["file"]: entry for entry in entries if entry["file"].endswith(".c")}


def is_clean(database: str, file: str) -> bool:
    arguments = [f"--extra-arg={argument}" for argument in ANALYSER_BUDGET]
    command = ["clang-tidy", "--quiet", "-p", database, *arguments, file]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main() -> int:
    commands = one_command_a_file(Path(sys.argv[1]))
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(int(sys.argv[2])) as pool:
        Path(database, "compile_commands.json").write_text(json.dumps(list(commands.values())))
        clean = list(pool.map(lambda file: is_clean(database, file), commands))
    print(f"clang-tidy: {sum(clean)} of {len(clean)} files are clean")
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
