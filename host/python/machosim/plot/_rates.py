"""Histograms of durations, and scatter plots over a campaign's models."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from astropy.table import Table
from matplotlib.figure import Figure

from machosim._results import Floats, Result
from machosim.plot._style import LABELS, MOST_SERIES, literal, new_figure, space_ticks


@dataclass(frozen=True, eq=False)
class Durations:
    """One histogram, without its underflow and overflow."""

    name: str
    edges: Floats
    rate: Floats
    error: Floats
    analytic: Floats

    @classmethod
    def of_result(cls, result: Result) -> "Durations":
        """From `run` or `analytic`."""
        bins = result.histogram
        return cls(result.target.name, bins.edges, bins.rate, bins.error, bins.analytic)

    @classmethod
    def of_table(cls, table: Table) -> list["Durations"]:
        """From a table written with --histograms, where each job starts with its underflow."""
        starts = np.flatnonzero(table["that_low"] == 0)
        jobs = [table[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
        columns = ("bin_rate", "bin_rate_error", "bin_rate_analytic")
        return [
            cls(
                job["target"][0],
                np.array(job["that_low"][1:]),
                *(np.array(job[c][1:-1]) for c in columns),
            )
            for job in jobs
        ]


def draw_durations(histograms: Sequence[Durations]) -> Figure:
    """Each histogram over its quadrature, with the residuals in standard errors below."""
    figure = new_figure(7.5, 6)
    sampled = any(bins.error.any() for bins in histograms)
    axes = figure.subplots(
        1 + sampled, sharex=True, squeeze=False, height_ratios=[3, 1][: 1 + sampled]
    )
    top, bottom = axes[0, 0], axes[-1, 0]
    for index, bins in enumerate(histograms[:MOST_SERIES]):
        centres = np.sqrt(bins.edges[:-1] * bins.edges[1:])
        widths = np.diff(np.log(bins.edges))
        top.plot(centres, bins.analytic / widths, color=f"C{index}", lw=1, label=literal(bins.name))
        if sampled:
            top.errorbar(centres, bins.rate / widths, bins.error / widths, fmt=f".C{index}", ms=4)
            bottom.plot(centres, (bins.rate - bins.analytic) / bins.error, f".C{index}", ms=4)
    title = "Monte Carlo (points) and quadrature (lines)" if sampled else "Quadrature"
    if len(histograms) > MOST_SERIES:
        title += f", the first {MOST_SERIES} of {len(histograms)}"
    top.set(
        xscale="log", yscale="log", title=title, ylabel=r"$d\Gamma/d\ln\hat t$ [per star and year]"
    )
    top.legend()
    bottom.set_xlabel(LABELS["that"])
    if sampled:
        bottom.axhspan(-1, 1, color="0.9", zorder=0)
        bottom.set_ylabel(r"residual [$\sigma$]")
    return figure


def draw_models(table: Table) -> Figure:
    """Rate against optical depth and against mean duration, and how each job met its quadrature."""
    figure = new_figure(13, 4.2)
    by_depth, by_duration, residuals = figure.subplots(1, 3)
    names = list(dict.fromkeys(table["target"]))
    groups = (
        {name: table[table["target"] == name] for name in names}
        if len(names) <= MOST_SERIES
        else {"all": table}
    )
    for name, rows in groups.items():
        for axis, column in ((by_depth, "optical_depth"), (by_duration, "mean_that")):
            axis.loglog(
                rows[column],
                rows["rate"],
                ".",
                ms=3 if len(table) > 100 else 8,
                label=literal(name),
            )
            axis.set(xlabel=LABELS[column], ylabel=LABELS["rate"])
    by_depth.legend(markerscale=2)
    space_ticks(by_depth)
    space_ticks(by_duration)
    table = table[table["rate_error"] > 0]
    pulls = np.array((table["rate"] - table["rate_analytic"]) / table["rate_error"])
    residuals.hist(np.clip(pulls, -6, 6), bins=np.linspace(-6, 6, 49).tolist(), color="0.5")
    residuals.set_title("jobs on one line of sight share random numbers", fontsize="medium")
    residuals.set(xlabel=r"(rate $-$ quadrature) / error", ylabel="jobs")
    return figure
