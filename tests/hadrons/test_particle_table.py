import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_table_is_what_its_script_prints():
    script = [sys.executable, ROOT / "bench/particle_table.py"]
    printed = subprocess.run(script, capture_output=True, text=True, check=True).stdout
    assert printed == (ROOT / "host/hadrons/particles.def").read_text()
