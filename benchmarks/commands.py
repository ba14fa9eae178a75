"""Speed and memory of the other commands."""

import os
import statistics
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from timing import (
    BUILD,
    ONE_THREAD,
    SURVEY,
    Row,
    Timed,
    at_least,
    at_most,
    in_turns,
    machosim,
    one_core,
    part_rates,
    timed,
    two_at_once,
)


def quadratures() -> Iterator[Row]:
    """Whole commands, start-up included."""
    analytic, curve = in_turns(
        lambda: machosim("analytic").seconds,
        lambda: machosim(f"limits {SURVEY} --mass-points 100").seconds,
    )
    yield at_most("`analytic`", 1000 * analytic, 50, " ms")
    yield at_most("a limit curve of 100 masses", curve, 0.2, " s")
    band = machosim(f"limits {SURVEY} --mass-points 100 --ensemble alcock95-canonical")
    yield at_most("its band over the canonical ensemble", band.seconds, 30, " s")


def write_catalog(count: float, kind: str = "fits", model: str = "--halo alcock95-c") -> Timed:
    """Flushed to the disk. The thread that waits for the disk has to share the one core."""
    words = f"catalog {model} --count {count} --output events.{kind} {ONE_THREAD}"
    with one_core():
        run = machosim(words)
    Path(f"events.{kind}").unlink()
    return run


def plain_write(size: int) -> float:
    """Seconds for the disk alone to take so many bytes."""
    start = time.perf_counter()
    with Path("plain").open("wb") as file:
        for _ in range(size >> 20):
            file.write(bytes(1 << 20))
        os.fsync(file.fileno())
    seconds = time.perf_counter() - start
    Path("plain").unlink()
    return seconds


def catalogs() -> Iterator[Row]:
    """A row of this catalog takes 235 bytes."""
    seconds, disk = in_turns(lambda: write_catalog(2e6).seconds, partial(plain_write, 470_000_000))
    yield at_least("million events a second to FITS", 2 / seconds, 1, "")
    yield Row("the same bytes written plainly, in million events a second", f"{2 / disk:.3g}")
    small, large = (write_catalog(count).megabytes for count in (2e6, 2e7))
    yield at_most(f"memory at 2e7 events ({large:.0f} MB) over 2e6", large / small, 1.1)


def campaign(spec: str, words: str = "", store: str = "benchmark.db") -> Timed:
    """In a fresh store."""
    run = machosim(f"campaign run {spec} --store {store} --seed 1 --backend cpu {words}")
    Path(store).unlink()
    return run


def grid(jobs: int, samples: float) -> str:
    """Writes a spec, and returns its name."""
    name = f"grid-{jobs}.toml"
    Path(name).write_text(
        f"samples = {samples}\nhalo = 'nfw'\nvcirc = {{from = 150, to = 250, points = {jobs}}}"
    )
    return name


def workers() -> Iterator[Row]:
    """Forty jobs of 1e7 samples."""
    whole, half = grid(40, 1e7), grid(20, 1e7)
    one, two, apart = in_turns(
        lambda: campaign(whole, "--threads 1").seconds,
        lambda: campaign(whole, "--threads 2").seconds,
        lambda: statistics.harmonic_mean(
            two_at_once(lambda side: campaign(half, "--threads 1", f"{side}.db").seconds)
        ),
        rounds=21,
    )
    yield at_least("a campaign on two workers over one", one / two, 1.8)
    yield Row("two separate campaigns over one: the machine's own limit", f"{one / apart:.3g}x")


def campaigns() -> Iterator[Row]:
    """The longest runs are made once."""
    ensemble = campaign("alcock95-canonical", "--samples 1e7").seconds
    single = machosim("run --backend cpu --samples 1936e7").seconds
    yield at_most(
        f"1,936 jobs of 1e7 ({ensemble:.0f} s) over one job as large", ensemble / single, 1.5
    )
    few, many, few_again = (campaign(grid(jobs, 1e3)) for jobs in (10_000, 100_000, 10_000))
    each = f"time per job at 100,000 jobs ({many.seconds / 100:.1f} ms) over 10,000"
    yield at_most(each, many.seconds / (few.seconds + few_again.seconds) / 5, 1.2)
    yield at_most(
        f"memory at 100,000 jobs ({many.megabytes:.0f} MB) over 10,000",
        many.megabytes / few.megabytes,
        1.2,
    )


def writer() -> Iterator[Row]:
    """What rank 0 spends on each task."""
    if machosim("list").json["mpi"]:
        local = "--allow-run-as-root --mca btl self,vader --mca oob_tcp_if_include lo"
        message = timed("mpirun", f"{local} -n 2 {BUILD}/benchmarks/messages").output
        yield Row("one message, over shared memory", f"{float(message):.0f} us")
    for name, rate in part_rates("writer").items():
        yield Row(f"the writer's time for one {name.split('/')[1]}", f"{1e6 / rate:.0f} us")
