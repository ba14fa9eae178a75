"""Speed and noise of the tallies."""

import random
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from timing import (
    BUILD,
    ONE_THREAD,
    SURVEY,
    Row,
    at_least,
    at_most,
    in_turns,
    machosim,
    part_rates,
    timed,
    two_at_once,
)

CASE = "--halo alcock95-c --target lmc"
TEXTBOOK = "0.2 0.78 10 210 8.5 280.5 -32.9 50 3e6"
# By instruction set: samples a second, and time to the same error, over the textbook code.
TARGETS = {"avx512": (20, 120), "avx2": (10, 60)}


def speed(words: str, samples: float = 5e7) -> float:
    """Samples a second."""
    return float(
        samples / machosim(f"run --samples {samples} {words}").json["results"][0]["seconds"]
    )


def against_textbook() -> Iterator[Row]:
    """The same case in benchmarks/textbook.cpp, for each vector instruction set and each GPU."""
    textbook = partial(timed, BUILD / "benchmarks/textbook", TEXTBOOK)
    ours = machosim(f"run {CASE} --samples 3e6").json["results"][0]["rate"]
    fewer_samples = (textbook().json["error"] / ours["error"]) ** 2
    yield Row("fewer samples than the textbook code for the same error", f"{fewer_samples:.3g}x")
    listing = machosim("list").json
    for name in listing["backends"][0]["instruction_sets"]:
        if name in ("sse4", "portable"):
            continue
        baseline, sampled, limit = in_turns(
            lambda: 3e6 / textbook().json["seconds"],
            partial(speed, f"{CASE} --threads 1 --instruction-set {name}", 1e8),
            partial(philox_speed, name),
        )
        faster, sooner = TARGETS.get(name, (7, 25))
        yield Row(
            f"{name}: million samples a second (textbook)",
            f"{sampled / 1e6:.0f} ({baseline / 1e6:.1f})",
        )
        yield at_least(
            f"{name}: samples a second over the textbook code", sampled / baseline, faster
        )
        yield at_least(
            f"{name}: sooner to the same error", fewer_samples * sampled / baseline, sooner
        )
        yield Row(f"{name}: share of bare Philox's speed", f"{sampled / limit:.0%}")
    for device in listing["devices"]:
        (sampled,) = in_turns(partial(speed, f"{CASE} --device {device['index']}", 2e10))
        yield Row(f"GPU {device['index']}, {device['name']}: samples a second", f"{sampled:.3g}")
    if not listing["devices"]:
        yield Row("GPU: samples a second", "not measured: no GPU")


def philox_speed(name: str) -> float:
    """Blocks a second."""
    return part_rates(f"philox/{name}")[f"philox/{name}"]


def harder_cases() -> Iterator[Row]:
    """Each against the plain case."""
    listing = machosim("list").json
    presets = [
        f"--halo {halo['name']} --target {target['name']}"
        for halo in listing["halos"]
        for target in listing["targets"]
    ]
    speeds = in_turns(
        *(partial(speed, f"{words} {ONE_THREAD}", 1e7) for words in presets), rounds=3
    )
    slowest = presets[speeds.index(min(speeds))]
    Path("masses.txt").write_text("0.01 0\n0.1 3\n1 1\n10 0\n")
    everything = f"{slowest} --observer-velocity solar --source-velocity -100,300 {SURVEY}"
    cases = {
        "the slowest preset and target": slowest,
        "with motion, a survey and a lognormal": f"{everything} --mass-function lognormal:1,1",
        "with motion, a survey and a power law": f"{everything} --mass-function powerlaw:2,1,9",
        "with motion, a survey and a mass table": f"{everything} --mass-function file:masses.txt",
    }
    plain, *others = in_turns(
        *(partial(speed, f"{words} {ONE_THREAD}") for words in (CASE, *cases.values()))
    )
    for name, figure in zip(cases, others, strict=True):
        yield at_least(f"{name}, over the plain case", figure / plain, 0.5)


def threads() -> Iterator[Row]:
    """And memory, which must not grow with the samples."""
    one, two, apart = in_turns(
        partial(speed, f"{CASE} {ONE_THREAD}", 5e7),
        partial(speed, f"{CASE} --backend cpu --threads 2", 1e8),
        lambda: sum(two_at_once(lambda _: speed(f"{CASE} {ONE_THREAD}", 5e7))),
        rounds=41,
    )
    yield at_least("two threads over one", two / one, 1.9)
    yield Row("two separate processes over one: the machine's own limit", f"{apart / one:.3g}x")
    few, many = (machosim(f"run --backend cpu --samples {n}").megabytes for n in (1e6, 1e9))
    yield at_most("memory at 1e9 samples over 1e6", many / few, 1.1)


def sobol() -> Iterator[Row]:
    """Over random halos from the paper's range, toward random targets."""
    pick = random.Random(1)
    errors = []
    for seed in range(41):
        beta = pick.uniform(-0.2, 0.2)
        q = pick.uniform(((1 + beta) / 2) ** 0.5, 1)
        halo = f"--beta {beta} --q {q} --core-radius {pick.uniform(2, 20)}"
        target = pick.choice(["lmc", "smc", "m31", "bulge"])
        words = f"run {halo} --target {target} --sequence sobol --samples {2**22} --seed {seed}"
        rate = machosim(words).json["results"][0]["rate"]
        errors.append(rate["error"] / rate["value"])
    yield at_most(
        "Sobol: median relative error on the rate at 2^22", statistics.median(errors), 5e-6, ""
    )
