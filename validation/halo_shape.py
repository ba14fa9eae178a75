#!/usr/bin/env python3
"""How much triaxiality, tilt and rotation blur the LMC to SMC ratio as a test of flattening."""

import argparse
import itertools
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from astropy.table import Table
from matplotlib.figure import Figure

import machosim

HALO = """
[[population]]
name = "dark"
profile = "cored"
scale_radius = 5
local_density = 0.0079
dispersion = 155.563
"""
SHARED_KEYS = """
halo = "none"
lenses = "halo.toml"
observer_velocity = "solar"
samples = 1048576
sequence = "sobol"
target = ["lmc", "smc"]
"""
FLATTENINGS = (1, 0.8, 0.6, 0.4)


class Family(NamedTuple):
    """Halos that depart in some way from an upright oblate one at rest."""

    name: str
    plane_ratio: float = 1
    yaws: tuple[int, ...] = (0,)
    tilts: tuple[int, ...] = (0,)
    rotations: tuple[int, ...] = (0,)

    def grid(self, flattening: float) -> str:
        """Its part of a campaign's spec."""
        return f"""
[[grid]]
dark.axis_ratios = [[{self.plane_ratio}, {flattening}]]
dark.yaw = {list(self.yaws)}
dark.tilt = {list(self.tilts)}
dark.rotation = {list(self.rotations)}
"""

    def jobs(self) -> int:
        """In one grid."""
        return 2 * len(self.yaws) * len(self.tilts) * len(self.rotations)


YAWS = tuple(range(0, 360, 30))
TILTS = (0, 12, 25)
ROTATIONS = (-50, 0, 50)
FAMILIES = (
    Family("oblate"),
    Family("rotating", rotations=ROTATIONS),
    Family("triaxial", plane_ratio=0.8, yaws=YAWS),
    Family("tilted", yaws=YAWS, tilts=TILTS),
    Family("all three", 0.8, YAWS, TILTS, ROTATIONS),
)
Ratios = dict[tuple[Family, float], Any]


def simulate(folder: Path) -> Table:
    """One campaign, all of whose jobs must agree with their quadratures."""
    grids = (family.grid(q) for family, q in itertools.product(FAMILIES, FLATTENINGS))
    (folder / "halo.toml").write_text(HALO)
    (folder / "spec.toml").write_text(SHARED_KEYS + "".join(grids))
    if machosim.run_campaign(folder / "spec.toml", folder / "store.db", seed=1).failed:
        raise RuntimeError("jobs failed their cross-check")
    return machosim.read_campaign(folder / "store.db")


def rate_ratios(table: Table) -> Ratios:
    """The rows come grid by grid."""
    ratios, start = {}, 0
    for family, q in itertools.product(FAMILIES, FLATTENINGS):
        rows = table[start : start + family.jobs()]
        start += len(rows)
        lmc, smc = (rows["rate"][rows["target"] == name] for name in ("lmc", "smc"))
        ratios[family, q] = lmc.value / smc.value
    return ratios


def draw(ratios: Ratios) -> Figure:
    """A column of points for each family and flattening."""
    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axis = figure.subplots()
    for place, family in enumerate(FAMILIES):
        points = [(q + 0.022 * (place - 2), y) for q in FLATTENINGS for y in ratios[family, q]]
        axis.plot(*zip(*points, strict=True), "_", ms=9, label=family.name)
    axis.set(
        xticks=FLATTENINGS,
        xlabel="flattening q of the density",
        ylabel=r"$\Gamma_{\rm LMC}\,/\,\Gamma_{\rm SMC}$",
    )
    axis.legend()
    return figure


def main() -> None:
    """Prints each family's range of ratios, and draws them."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", type=Path, help="the picture to write")
    path = parser.parse_args().figure
    with tempfile.TemporaryDirectory() as scratch:
        ratios = rate_ratios(simulate(Path(scratch)))
    print("| halo |", *(f"q = {q} |" for q in FLATTENINGS))
    print("|---" * (1 + len(FLATTENINGS)) + "|")
    for family in FAMILIES:
        ends = (sorted({f"{f(ratios[family, q]):.2f}" for f in (min, max)}) for q in FLATTENINGS)
        print(f"| {family.name} |", *(" to ".join(pair) + " |" for pair in ends))
    draw(ratios).savefig(path, dpi=90)


if __name__ == "__main__":
    main()
