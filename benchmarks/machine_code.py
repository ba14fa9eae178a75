"""What can be read from the compiled tally kernel without a GPU."""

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


def longest_loop(listing: str) -> list[str]:
    """The instructions between the farthest-reaching backward branch and its target."""
    labels: dict[str, int] = {}
    instructions: list[str] = []
    loop: list[str] = []
    for line in listing.splitlines():
        if label := re.match(r"(\.L_x_\d+):", line):
            labels[label[1]] = len(instructions)
        elif instruction := re.search(r"/\*[0-9a-f]{4,}\*/\s+(.*?) ?;", line):
            instructions.append(instruction[1])
            branch = re.search(r"BRA.*(\.L_x_\d+)", instruction[1])
            if branch and branch[1] in labels:
                loop = max(loop, instructions[labels[branch[1]] :], key=len)
    return loop


def machine_code() -> Iterator[Row]:
    """The estimate assumes that every instruction of the loop issues, and that none stalls."""
    if not shutil.which("nvcc"):
        return
    for architecture, (device, multiprocessors, clock) in DEVICES.items():
        source = BUILD.parent / "kernels/cuda/sampling.cu"
        flags = (
            f"-std=c++20 -O3 --fmad=false -cubin -arch={architecture} -Xptxas=-v -o kernel.cubin"
        )
        log = subprocess.run(
            ["nvcc", *flags.split(), f"-I{BUILD.parent}", source],
            check=True,
            capture_output=True,
            text=True,
        ).stderr
        registers, spilled = (
            re.findall(rf"{KERNEL}.*?(\d+) {words}", log, re.S)[0]
            for words in ("registers", "bytes spill stores")
        )
        listing = subprocess.check_output(
            [disassembler(), "--print-code", "kernel.cubin"], text=True
        )
        (code,) = (
            part
            for part in listing.split(".section\t.text.")[1:]
            if re.search(KERNEL, part.split()[0])
        )
        loop = longest_loop(code)
        doubles = sum(bool(re.search(r"\bD(ADD|MUL|FMA|SETP)|F64", line)) for line in loop)
        yield Row(
            f"{architecture}: registers, bytes spilled, double-precision instructions",
            f"{registers}, {spilled}, {doubles}",
        )
        yield Row(
            f"{architecture}: instructions for each lens",
            str(len(loop)),
        )
        yield Row(
            f"{architecture}: ESTIMATE of samples a second on an {device}",
            f"{multiprocessors * 128 * clock / len(loop):.0e}",
        )
