"""Sources that are disks, against points."""

from collections.abc import Iterator
from functools import partial

from release import released_program
from sampling import CASE, speed
from timing import EXAMPLES, ONE_THREAD, SURVEY, Row, at_least, at_most, in_turns, machosim, timed

RADII = f"--mass 1e-9 --source-radius file:{EXAMPLES}/hsc-radii.csv"
LINES = (
    CASE,
    "--halo nfw --target m31",
    "--halo none --lenses m31-halo --target m31",
    "--halo none --lenses lmc-halo --sources lmc-disk",
)


def disks() -> Iterator[Row]:
    """Sampling, set-up included, and Subaru's limit."""
    ratios = []
    for line in LINES:
        sides = (partial(speed, f"{line} {more} {ONE_THREAD}", 1e8) for more in (RADII, ""))
        finite, points = in_turns(*sides, rounds=3)
        ratios.append(finite / points)
    yield at_least("samples a second with a distribution of radii, over points", min(ratios), 0.5)
    hsc, plain = in_turns(
        lambda: machosim(f"limits --config {EXAMPLES}/hsc.toml --threads 1").seconds,
        lambda: timed(released_program(), f"limits {SURVEY} --halo standard").seconds,
    )
    measure = (
        f"HSC's limit at 100 masses ({hsc:.2f} s), over the release's for points ({plain:.3f} s)"
    )
    yield at_most(measure, hsc / plain, 20)
