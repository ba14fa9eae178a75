#!/usr/bin/env python3
"""Redraws Figures 1 to 7 of Alcock et al. 1995 from Monte Carlo campaigns."""

import argparse
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

import machosim

Ensemble = dict[str, Table]  # by target; the tables list the same models in the same order
DISKS = ("canonical", "maximal")
NAMES = {"lmc": "LMC", "smc": "SMC", "m31": "M31"}
RATE = r"$\Gamma$ [$10^{-6}$ per year]"
DEPTH = r"$\tau$ [$10^{-7}$]"
CURVES = """
halo = ["alcock95-a", "alcock95-b", "alcock95-c", "alcock95-d"]
glon = 280
glat = -33
distance = 50
that_min = 5
that_max = 2000
bins = 150
samples = 1e8
"""


def panels(rows: int, columns: int, **sharing: Any) -> tuple[Figure, Any]:
    """A figure, and its axes in reading order, lettered as in the paper."""
    figure = Figure(figsize=(3.9 * columns, 3.3 * rows), layout="constrained")
    axes = figure.subplots(rows, columns, **sharing).flatten()
    for letter, axis in zip("abcdef", axes, strict=False):
        axis.set_title(f"({letter})", loc="left")
    return figure, axes


def scatter(axis: Any, x: Any, y: Any, groups: list[tuple[Any, str, str]]) -> None:
    """Open symbols, one kind for each (rows, marker, label)."""
    for rows, marker, label in groups:
        axis.plot(x[rows], y[rows], marker, ms=4, mfc="none", mew=0.7, label=label)


def figure_1(ensembles: dict[str, Ensemble]) -> Figure:
    """Histograms of the mean duration."""
    figure, axes = panels(2, 3)
    for axis, (disk, target) in zip(axes, ((d, t) for d in DISKS for t in NAMES), strict=True):
        axis.hist(np.array(ensembles[disk][target]["mean_that"]), bins=30, color="0.45")
        axis.set(
            title=f"{NAMES[target]}, {disk} disk",
            xlabel=r"$\langle\hat t\rangle$ [d]",
            ylabel="models",
        )
    return figure


def figure_2(ensembles: dict[str, Ensemble]) -> Figure:
    """Rate against optical depth, with the line that the paper's text fits."""
    figure, axes = panels(2, 3)
    for axis, (disk, target) in zip(axes, ((d, t) for d in DISKS for t in NAMES), strict=True):
        depth, rate = (np.array(ensembles[disk][target][key]) for key in ("optical_depth", "rate"))
        ends = np.array([depth.min(), depth.max()])
        axis.loglog(depth * 1e7, rate * 1e6, ".", ms=3)
        axis.plot(
            ends * 1e7,
            np.mean(rate / depth**1.5) * ends**1.5 * 1e6,
            "k",
            lw=0.7,
            label=r"$\propto\tau^{3/2}$",
        )
        axis.set(title=f"{NAMES[target]}, {disk} disk", xlabel=DEPTH, ylabel=RATE)
        for scale in (axis.xaxis, axis.yaxis):
            scale.set_major_locator(LogLocator(subs=(1, 2, 5)))
            scale.set_major_formatter("{x:g}")
            scale.set_minor_formatter("")
    axes[0].legend()
    return figure


def figure_3(ensembles: dict[str, Ensemble]) -> Figure:
    """Optical depth against the squared circular speed at 50 kpc."""
    figure, axes = panels(2, 2)
    for axis, (disk, target) in zip(
        axes, ((d, t) for d in DISKS for t in ("lmc", "smc")), strict=True
    ):
        models = ensembles[disk][target]
        axis.plot(models["vcirc_50kpc"] ** 2 / 1e4, models["optical_depth"] * 1e7, ".", ms=3)
        axis.set(title=f"{NAMES[target]}, {disk} disk", ylabel=DEPTH)
        axis.set_xlabel(r"$v_c^2$(50 kpc) [$10^4$ km$^2$/s$^2$]")
    return figure


def figure_4(models: Ensemble) -> Figure:
    """Ratios of rates against ratios of durations: the flattening."""
    figure, axes = panels(1, 3)
    round_halo = models["lmc"]["q"] == 1
    for axis, (top, bottom) in zip(
        axes, (("lmc", "smc"), ("m31", "lmc"), ("m31", "smc")), strict=True
    ):
        durations, rates = (models[top][key] / models[bottom][key] for key in ("mean_that", "rate"))
        scatter(
            axis,
            durations,
            rates,
            [(round_halo, "o", "spherical"), (~round_halo, "s", "flattened")],
        )
        pair = f"{NAMES[top]} / {NAMES[bottom]}"
        axis.set(xlabel=rf"$\langle\hat t\rangle$, {pair}", ylabel=rf"$\Gamma$, {pair}")
    axes[0].legend()
    return figure


def figure_5(models: Ensemble) -> Figure:
    """The M31 to LMC ratio of rates: the slope of the rotation curve."""
    figure, axes = panels(1, 3, sharex=True, sharey=True)
    lmc = models["lmc"]
    shapes = {"all halos": lmc["q"] > 0, "spherical": lmc["q"] == 1, "flattened": lmc["q"] < 1}
    for axis, (title, shape) in zip(axes, shapes.items(), strict=True):
        markers = {-0.2: "*", 0: "o", 0.2: "^"}
        groups = [
            (shape & (lmc["beta"] == beta), marker, rf"$\beta$ = {beta}")
            for beta, marker in markers.items()
        ]
        scatter(axis, lmc["rate"] * 1e6, models["m31"]["rate"] / lmc["rate"], groups)
        axis.set(title=title, xlabel=f"LMC {RATE}")
    axes[0].set_ylabel(r"$\Gamma$, M31 / LMC")
    axes[0].legend()
    return figure


def figure_6(models: Ensemble) -> Figure:
    """The LMC to bulge ratio of optical depths: the core radius."""
    figure, axes = panels(2, 3, sharey=True)
    bulge = models["bulge"]
    shapes = {"E0": bulge["q"] == 1, "E6": bulge["q"] < 1}
    for axis, (shape, beta) in zip(
        axes, ((s, b) for s in shapes for b in (-0.2, 0, 0.2)), strict=True
    ):
        chosen = shapes[shape] & (bulge["beta"] == beta)
        markers = {2: "^", 5: "s", 10: "*"}
        groups = [
            (chosen & (bulge["core_radius"] == rc), marker, f"$R_c$ = {rc} kpc")
            for rc, marker in markers.items()
        ]
        scatter(
            axis,
            bulge["optical_depth"] * 1e7,
            models["lmc"]["optical_depth"] / bulge["optical_depth"],
            groups,
        )
        axis.set(
            title=rf"{shape}, $\beta$ = {beta}",
            xlabel=f"bulge {DEPTH}",
            ylabel=r"$\tau$, LMC / bulge",
        )
    axes[0].legend()
    return figure


def figure_7(bins: Table) -> Figure:
    """Distributions of durations toward the LMC, each with unit area."""
    figure = Figure(figsize=(7.5, 4.6), layout="constrained")
    axis = figure.subplots()
    for letter in "abcd":
        rows = bins[bins["halo"] == f"alcock95-{letter}"][1:-1]
        low, high = np.array(rows["that_low"]), np.array(rows["that_high"])
        centres, scale = np.sqrt(low * high), 1 / ((high - low) * rows["rate"][0])
        label = rf"({letter}) $\Gamma$ = {rows['rate'][0]:.3g}/yr, "
        label += rf"$\langle\hat t\rangle$ = {rows['mean_that'][0]:.0f} d"
        axis.plot(centres, rows["bin_rate_analytic"] * scale, "k", lw=0.6)
        axis.plot(centres, rows["bin_rate"] * scale, ".", ms=5, label=label)
    axis.set(
        xlim=(0, 800),
        ylim=(0, None),
        xlabel=r"$\hat t$ [d]",
        ylabel=r"$(d\Gamma/d\hat t)/\Gamma$ [per day]",
    )
    axis.legend(title="Monte Carlo (points) and quadrature (lines)")
    return figure


def simulate(spec: Path | str, store: Path, **options: Any) -> Path:
    """Runs a campaign, all of whose jobs must agree with their quadratures."""
    if machosim.run_campaign(spec, store, seed=1, **options).failed:
        raise RuntimeError(f"jobs of {spec} failed their cross-check")
    return store


def main() -> None:
    """Runs three campaigns and draws."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where figure-1.png and the rest go")
    parser.add_argument("--samples", default="1e6", help="for each model and target")
    arguments = parser.parse_args()
    ensembles = {}
    with tempfile.TemporaryDirectory() as scratch:
        for disk in DISKS:
            table = machosim.read_campaign(
                simulate(f"alcock95-{disk}", Path(scratch, disk), samples=arguments.samples)
            )
            ensembles[disk] = {name: table[table["target"] == name] for name in (*NAMES, "bulge")}
        spec = Path(scratch, "curves.toml")
        spec.write_text(CURVES)
        bins = machosim.read_campaign(simulate(spec, Path(scratch, "curves")), histograms=True)
    figures = [draw(ensembles) for draw in (figure_1, figure_2, figure_3)]
    figures += [draw(ensembles["canonical"]) for draw in (figure_4, figure_5, figure_6)]
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for number, figure in enumerate([*figures, figure_7(bins)], 1):
        figure.savefig(arguments.folder / f"figure-{number}.png", dpi=90)


if __name__ == "__main__":
    main()
