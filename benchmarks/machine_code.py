"""What can be read from the compiled kernels without a GPU."""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from timing import BUILD, Row

TOOLS = BUILD / "disassembler"
KERNEL = r"tally_kernelILb0E\w*?VariantE0E"  # Philox, and the plain variant
# Multiprocessors and boost clock of an A100 and an H100 SXM. Each issues 128 instructions a cycle.
DEVICES = {"sm_80": ("A100", 108, 1.41e9), "sm_90": ("H100", 132, 1.98e9)}


def disassembler() -> Path:
    """The toolkit's own, or else the one from PyPI."""
    if found := shutil.which("nvdisasm"):
        return Path(found)
    if not TOOLS.exists():
        install = [sys.executable, "-m", "pip", "install", "--quiet", "--target", str(TOOLS)]
        subprocess.run([*install, "nvidia-cuda-nvdisasm"], check=True, capture_output=True)
    return next(TOOLS.rglob("bin/nvdisasm"))


def loops_in(listing: str) -> list[list[str]]:
    """For each backward branch, the instructions from its target to it."""
    labels: dict[str, int] = {}
    instructions: list[str] = []
    loops: list[list[str]] = []
    for line in listing.splitlines():
        if label := re.match(r"(\.L_x_\d+):", line):
            labels[label[1]] = len(instructions)
        elif instruction := re.search(r"/\*[0-9a-f]{4,}\*/\s+(.*?) ?;", line):
            instructions.append(instruction[1])
            branch = re.search(r"BRA.*(\.L_x_\d+)", instruction[1])
            if branch and branch[1] in labels:
                loops.append(instructions[labels[branch[1]] :])
    return loops


def compiled(file: str, kernel: str, architecture: str) -> tuple[Row, list[list[str]]]:
    """A kernel's resources, and its loops."""
    flags = f"-std=c++20 -O3 --fmad=false -cubin -arch={architecture} -Xptxas=-v -o kernel.cubin"
    log = subprocess.run(
        ["nvcc", *flags.split(), f"-I{BUILD.parent}", BUILD.parent / "kernels/cuda" / file],
        check=True,
        capture_output=True,
        text=True,
    ).stderr
    registers, spilled = (
        re.findall(rf"{kernel}.*?(\d+) {words}", log, re.S)[0]
        for words in ("registers", "bytes spill stores")
    )
    listing = subprocess.check_output([disassembler(), "--print-code", "kernel.cubin"], text=True)
    (code,) = (
        part for part in listing.split(".section\t.text.")[1:] if re.search(kernel, part.split()[0])
    )
    loops = loops_in(code)
    doubles = sum(
        bool(re.search(r"\bD(ADD|MUL|FMA|SETP)|F64", line)) for line in max(loops, key=len)
    )
    measure = f"{architecture}, {file}: registers, bytes spilled, double-precision instructions"
    return Row(measure, f"{registers}, {spilled}, {doubles}"), loops


def visit_instructions(loops: list[list[str]]) -> int:
    """The two innermost loops over blocks of visits: the one that votes, and the one that sums."""

    def shortest(*patterns: str) -> int:
        return min(
            len(loop) for loop in loops if all(re.search(p, "\n".join(loop)) for p in patterns)
        )

    return shortest("VOTE", "MUFU") + shortest("LDG", "MUFU.RSQ", "MUFU.RCP")


def machine_code() -> Iterator[Row]:
    """The estimates assume that every instruction of a loop issues, and that none stalls."""
    if not shutil.which("nvcc"):
        return
    for architecture, (device, multiprocessors, clock) in DEVICES.items():
        tally, tally_loops = compiled("sampling.cu", KERNEL, architecture)
        judge, judge_loops = compiled("judge.cu", "judge_kernel", architecture)
        for resources, item, count in (
            (tally, "lens", len(max(tally_loops, key=len))),
            (judge, "visit", visit_instructions(judge_loops)),
        ):
            yield resources
            yield Row(f"{architecture}: instructions for each {item}", str(count))
            yield Row(
                f"{architecture}: ESTIMATE of how many a second on an {device}",
                f"{multiprocessors * 128 * clock / count:.0e}",
            )
