"""What every picture shares."""

from matplotlib.figure import Figure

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


def literal(text: object) -> str:
    """A user's text, safe from matplotlib's reading of dollar signs."""
    return str(text).replace("$", r"\$")
