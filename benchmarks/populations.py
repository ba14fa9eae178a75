"""Each built-in population on its own target, against the power-law halo."""

from collections.abc import Iterator
from functools import partial

from sampling import CASE, speed
from timing import ONE_THREAD, Row, at_least, at_most, in_turns, machosim

# The target, and the population that its sources follow when they are spread.
LINES = {
    "m31-halo": ("m31", "m31-halo --source-range 740,800"),
    "lmc-halo": ("lmc", "lmc-disk"),
    "lmc-disk": ("lmc", "lmc-disk"),
    "mw-einasto": ("lmc", "lmc-disk"),
    "mw-contracted": ("lmc", "lmc-disk"),
    "mw-thin-disk": ("bulge", "mw-bar"),
    "mw-thick-disk": ("bulge", "mw-bar"),
    "mw-bar": ("bulge", "mw-bar"),
}
ONE_DISTANCE = {
    name: f"--halo none --lenses {name} --target {line[0]}" for name, line in LINES.items()
}
SPREAD = {name: f"{ONE_DISTANCE[name]} --sources {line[1]}" for name, line in LINES.items()}


def samples_needed(words: str) -> float:
    """For a relative error of 1e-3 on the rate."""
    rate = machosim(f"run {words} --samples 1e6").json["results"][0]["rate"]
    return float(1e6 * (rate["error"] / rate["value"] / 1e-3) ** 2)


def analytic_seconds(words: str) -> float:
    """Start-up included."""
    return machosim(f"analytic {words}").seconds


def populations() -> Iterator[Row]:
    """The worst population for each measure."""
    moving = partial(analytic_seconds, f"{CASE} --observer-velocity solar")
    for kind, cases, least_speed, most_time in (
        ("one distance", ONE_DISTANCE, 0.5, 2),
        ("spread sources", SPREAD, 0.25, 20),
    ):
        plain, *speeds = in_turns(
            *(partial(speed, f"{words} {ONE_THREAD}", 3e7) for words in (CASE, *cases.values())),
            rounds=3,
        )
        slowest, name = min(zip(speeds, cases, strict=True))
        yield at_least(f"{kind}: samples a second, {name}", slowest / plain, least_speed)
        most, name = max((samples_needed(words), name) for name, words in cases.items())
        yield at_most(f"{kind}: million samples for 1e-3, {name}", most / 1e6, 3, "")
        plain, *times = in_turns(
            moving, *(partial(analytic_seconds, words) for words in cases.values()), rounds=3
        )
        longest, name = max(zip(times, cases, strict=True))
        measure = f"{kind}: `analytic`, {name}, over the moving halo's {1000 * plain:.0f} ms"
        yield at_most(measure, longest / plain, most_time)
    plain, *times = in_turns(
        moving,
        partial(analytic_seconds, f"{CASE} --sources lmc-disk"),
        partial(analytic_seconds, "--halo alcock95-c --target bulge --sources mw-bar"),
        rounds=3,
    )
    yield at_most("spread sources: `analytic`, the power-law halo", max(times) / plain, 100)
