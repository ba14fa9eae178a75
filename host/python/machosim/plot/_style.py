"""What every picture shares."""

import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

LABELS = {
    "that": r"$\hat t$ [d]",
    "optical_depth": r"optical depth $\tau$",
    "rate": r"rate $\Gamma$ [per star and year]",
    "mean_that": r"$\langle\hat t\rangle$ [d]",
    "mass": r"lens mass [$M_\odot$]",
    "halo_fraction": "halo fraction $f$",
}
# More lines of sight than this would repeat the colours.
MOST_SERIES = 10


def new_figure(width: float, height: float) -> Figure:
    """A figure of that size in inches, which needs no display."""
    return Figure(figsize=(width, height), layout="constrained")


def add_notes(figure: Figure, notes: Sequence[str]) -> Figure:
    """Writes a result's notes under its picture, which grows to make room."""
    width, height = figure.get_size_inches()
    lines = [line for note in notes for line in textwrap.wrap(f"Note: {note}", int(16 * width))]
    if lines:
        figure.set_size_inches(width, height + 0.15 * len(lines))
        figure.supxlabel(literal("\n".join(lines)), x=0.01, ha="left", fontsize=7.5, color="0.25")
    return figure


def space_ticks(axes: Axes) -> None:
    """On logarithmic axes of under two decades, matplotlib's own labels are too few or collide."""
    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        if high < 100 * low:
            axis.set_major_locator(MaxNLocator(4) if high < 6 * low else LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")


def literal(text: object) -> str:
    """A user's text, safe from matplotlib's reading of dollar signs."""
    return str(text).replace("$", r"\$")
