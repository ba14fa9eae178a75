"""Histograms of durations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from astropy.table import Table
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from machosim._numbers import Floats
from machosim._results import Histogram, Result
from machosim.plot._style import LABELS, MOST_SERIES, axes_or_new, literal, new_figure, space_ticks

_PART_STYLES = ("--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3)), (0, (1, 3)))


@dataclass(frozen=True, eq=False)
class Durations:
    """One histogram, without its underflow and overflow, and its populations' quadratures."""

    name: str
    edges: Floats
    rate: Floats
    error: Floats
    analytic: Floats
    parts: tuple[tuple[str, Floats], ...] = ()
    detected: Floats | None = None

    @classmethod
    def of_result(cls, result: Result) -> "Durations":
        """From `run` or `analytic`."""
        bins: Histogram = result.histogram
        parts = tuple((own.name, own.histogram.analytic) for own in result.populations)
        columns = (bins.edges, bins.rate, bins.error, bins.analytic)
        return cls(literal(result.target.name), *columns, parts * (len(parts) > 1), bins.detected)

    @classmethod
    def of_table(cls, table: Table) -> list["Durations"]:
        """From a table written with --histograms, where each job starts with its underflow."""
        starts = np.flatnonzero(table["that_low"] == 0)
        jobs = [table[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
        return [
            cls(
                literal(job["target"][0]),
                np.array(job["that_low"][1:]),
                np.array(job["bin_rate"][1:-1]),
                np.array(job["bin_rate_error"][1:-1]),
                np.array(job["bin_rate_analytic"][1:-1]),
            )
            for job in jobs
        ]


def draw_durations(
    groups: Sequence[Sequence[Durations]], labels: Sequence[str] | None, ax: Axes | None
) -> Figure:
    """Each histogram over its quadrature. A figure of its own has the residuals below."""
    histograms = [
        replace(bins, name=labels[i] + (f": {bins.name}" if len(group) > 1 else ""))
        if labels
        else bins
        for i, group in enumerate(groups)
        for bins in group
    ]
    sampled = any(bins.error.any() for bins in histograms)
    below = None
    if sampled and not ax:
        figure = new_figure(7.5, 6)
        top, below = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    else:
        figure, top = axes_or_new(ax, 7.5, 5)
    first = sum(line.get_gid() == "durations" for line in top.lines)
    for index, bins in enumerate(histograms[:MOST_SERIES], first):
        _draw_histogram(top, below, bins, f"C{index}", len(histograms) == 1 and not ax)
    title = "Monte Carlo (points) and quadrature (lines)" if sampled else "Quadrature"
    if len(histograms) > MOST_SERIES:
        title += f", the first {MOST_SERIES} of {len(histograms)}"
    ylabel = r"$d\Gamma/d\ln\hat t$ [per star and year]"
    top.set(xscale="log", yscale="log", title=title, ylabel=ylabel)
    low, high = top.get_ylim()
    top.set_ylim(max(low, 1e-7 * high), high)  # a minor population's tail would squash the rest
    top.legend(fontsize="small")
    (below or top).set_xlabel(LABELS["that"])
    space_ticks(top)
    if below:
        below.axhspan(-1, 1, color="0.9", zorder=0)
        below.set_ylabel(r"residual [$\sigma$]")
    return figure


def _draw_histogram(
    top: Axes, below: Axes | None, bins: Durations, colour: str, is_alone: bool
) -> None:
    centres = np.sqrt(bins.edges[:-1] * bins.edges[1:])
    widths = np.diff(np.log(bins.edges))
    top.plot(
        centres, bins.analytic / widths, color=colour, lw=1.2, label=bins.name, gid="durations"
    )
    for i, (name, rates) in enumerate(bins.parts):
        label = literal(name) if is_alone else f"{bins.name}: {literal(name)}"
        own, style = f"C{i + 1}" if is_alone else colour, _PART_STYLES[i % len(_PART_STYLES)]
        top.plot(centres, rates / widths, color=own, ls=style, lw=1, label=label)
    if bins.detected is not None:
        label = "detected" if is_alone else f"{bins.name}: detected"
        top.stairs(
            bins.detected / widths, bins.edges, color=colour, fill=True, alpha=0.2, label=label
        )
    if not bins.error.any():
        return
    # A bin that is all error would only be a bar down to the axis. Its residual still shows.
    measured = np.where(bins.rate > bins.error, bins.rate, np.nan)
    top.errorbar(centres, measured / widths, bins.error / widths, fmt=".", color=colour, ms=4)
    if below:
        below.plot(centres, (bins.rate - bins.analytic) / bins.error, ".", color=colour, ms=4)
