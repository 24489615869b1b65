"""What the CUDA compiler makes of each kernel. It needs nvcc, and no GPU."""

import re
import shutil
import sysconfig
import tempfile
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from timed import BenchError, run, say

ROOT = Path(__file__).resolve().parents[1]
ARCHITECTURES = ("sm_80", "sm_90")
MOST_REGISTERS = 128
# Of one multiprocessor of either architecture (CUDA C++ Programming Guide, compute capabilities).
REGISTERS, WARPS, BLOCKS, REGISTER_UNIT = 65536, 64, 32, 256
# As host/backend/cuda/launch.c launches them. The others have blocks of one warp.
WARPS_A_BLOCK = {
    "ee_screen_double": 8,
    "ee_screen_single": 8,
    "ee_accept_in_teams": 16,
    "gather": 8,
}

ENTRY = re.compile(r"Compiling entry function 'ktm_cuda_(\w+)'")
CODE = re.compile(r"^\.text\.ktm_cuda_(\w+):$", re.M)
OPCODE = re.compile(r"/\*[0-9a-f]{4,}\*/\s+(?:@\S+\s+)?([A-Z][\w.]*)")
DOUBLE_ARITHMETIC = re.compile(r"D(ADD|MUL|FMA|SETP|MNMX)|MUFU\.\w+64H|FRND\.F64")


@dataclass(frozen=True)
class Kernel:
    name: str
    architecture: str
    stack: int
    spills: int
    registers: int
    opcodes: list[str] | None

    @property
    def occupancy(self) -> float:
        each = WARPS_A_BLOCK.get(self.name, 1)
        warp_registers = -(-32 * self.registers // REGISTER_UNIT) * REGISTER_UNIT
        warps = min(WARPS, 4 * (REGISTERS // 4 // warp_registers))
        return min(BLOCKS, warps // each) * each / WARPS

    @property
    def doubles(self) -> int:
        return sum(bool(DOUBLE_ARITHMETIC.match(opcode)) for opcode in self.opcodes or [])

    @property
    def within_budget(self) -> bool:
        stray_doubles = self.doubles if self.name.endswith("single") else 0
        return self.registers <= MOST_REGISTERS and not self.spills and not stray_doubles

    def cells(self) -> list[str]:
        code = (len(self.opcodes), self.doubles) if self.opcodes else ("not checked",) * 2
        resources = (self.registers, self.spills, self.stack, f"{self.occupancy:.0%}")
        return [str(figure) for figure in (*resources, *code)]


def find_disassembler(nvcc: Path) -> str | None:
    """Some toolkits lack it; the package nvidia-cuda-nvdisasm has it too."""
    from_pip = Path(sysconfig.get_path("purelib")).glob("nvidia/*/bin/nvdisasm")
    places = [nvcc.with_name("nvdisasm"), *from_pip]
    return next((str(place) for place in places if place.exists()), shutil.which("nvdisasm"))


def sections(heading: re.Pattern[str], text: str) -> dict[str, str]:
    parts = heading.split(text)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def total(text: str, unit: str) -> int:
    """Over a kernel and the functions that it calls."""
    numbers = re.findall(rf"(\d+) {unit}", text)
    if not numbers:
        raise BenchError(f"ptxas did not report {unit}")
    return sum(map(int, numbers))


def disassemble(disassembler: str, cubin: Path) -> dict[str, list[str]]:
    text = run([disassembler, "--print-code", cubin]).output
    return {name: OPCODE.findall(code) for name, code in sections(CODE, text).items()}


def inspect(nvcc: Path, source: Path, folder: Path) -> list[Kernel]:
    """Takes the build's way: one translation to PTX, then ptxas for each architecture."""
    ptx, cubin = folder / "kernel.ptx", folder / "kernel.cubin"
    run([nvcc, "-arch=compute_75", "-ptx", f"-I{ROOT}", f"-I{ROOT}/include", source, "-o", ptx])
    disassembler = find_disassembler(nvcc)
    kernels = []
    for architecture in ARCHITECTURES:
        command = [nvcc, f"-arch={architecture}", "-cubin", "-Xptxas=-v", ptx, "-o", cubin]
        found = sections(ENTRY, run(["sh", "-c", '"$@" 2>&1', "sh", *command]).output)
        if not found:
            raise BenchError(f"ptxas reported no kernel of {source.name}")
        code = disassemble(disassembler, cubin) if disassembler else None
        for name, text in found.items():
            stack, spills = total(text, "bytes stack frame"), total(text, "bytes spill stores")
            registers = total(text, "registers")
            opcodes = None if code is None else code[name]
            kernels.append(Kernel(name, architecture, stack, spills, registers, opcodes))
    return kernels


def inspect_all() -> list[Kernel]:
    """None without nvcc."""
    nvcc = shutil.which("nvcc")
    if not nvcc:
        return []
    kernels = []
    with tempfile.TemporaryDirectory() as folder:
        for source in sorted((ROOT / "kernels/cuda").glob("*.cu")):
            say(f"compiling {source.name}")
            kernels += inspect(Path(nvcc).resolve(), source, Path(folder))
    return sorted(kernels, key=lambda kernel: kernel.name)


def table(kernels: list[Kernel]) -> list[str]:
    """A row for each kernel. Figures that differ between the architectures stand side by side."""
    lines = [
        "| Kernel | Registers | Spills, B | Local memory, B | Occupancy | Instructions "
        "| Double arithmetic |",
        "|---|--:|--:|--:|--:|--:|--:|",
    ]
    for name, builds in groupby(kernels, key=lambda kernel: kernel.name):
        columns = zip(*(build.cells() for build in builds), strict=True)
        cells = (", ".join(dict.fromkeys(column)) for column in columns)
        lines.append(f"| `{name}` | {' | '.join(cells)} |")
    return lines
