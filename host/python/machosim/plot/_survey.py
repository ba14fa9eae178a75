"""Limits, and likelihood contours."""

import numpy as np
from matplotlib.figure import Figure

from machosim._survey_results import Fit, Limits
from machosim.plot._style import LABELS, new_figure, space_ticks

# The fall in ln L that encloses 68%, 95% and 99.7% in two dimensions.
_CONTOURS = ((1.15, "68%", "-"), (3.09, "95%", "--"), (5.91, "99.7%", ":"))


def draw_limits(limits: Limits) -> Figure:
    """The limit against mass, over the ensemble's band if there is one."""
    if np.isnan(limits.limit).all():
        raise ValueError("the survey sees nothing at these masses, so there is no limit to draw.")
    figure = new_figure(7, 5)
    axis = figure.subplots()
    inputs = limits.document.get("inputs", {})
    tightest = np.nanmin(limits.limit)
    ceiling = max(2.0, 10 * tightest)
    if band := limits.ensemble:
        high = np.nan_to_num(band.high, nan=ceiling)
        axis.fill_between(
            limits.mass, band.low, high, alpha=0.25, lw=0, label="range over the ensemble"
        )
        axis.plot(limits.mass, band.median, "C0--", lw=1, label="its median")
        tightest = min(tightest, np.nanmin(band.low))
    marker = "o" if len(limits.mass) == 1 else ""
    sound = np.where(limits.doubtful, np.nan, limits.limit)
    axis.plot(limits.mass, sound, "k", marker=marker, label=inputs.get("halo", "limit"))
    if limits.doubtful.any():
        joined = np.convolve(limits.doubtful, [1, 1, 1])[1:-1] > 0  # to meet the solid line
        doubtful = np.where(joined, limits.limit, np.nan)
        label = "too strong: the lenses are too light for the model"
        axis.plot(limits.mass, doubtful, "C3:", marker=marker, label=label)
    axis.axhline(1, color="0.6", lw=0.8)
    level = f"{100 * inputs['confidence']:g}% upper" if "confidence" in inputs else "Upper"
    axis.set(xscale="log", yscale="log", ylim=(tightest / 2, ceiling), title=f"{level} limit")
    axis.set(xlabel=LABELS["mass"], ylabel=LABELS["halo_fraction"])
    axis.legend()
    return figure


def draw_fit(fit: Fit) -> Figure:
    """The best fit with its profile intervals, and the contours if the fit has its grid."""
    figure = new_figure(6.5, 5)
    axis = figure.subplots()
    if grid := fit.grid:
        fall = fit.document["log_likelihood"] - grid.log_likelihood.T
        for level, share, style in _CONTOURS:
            axis.contour(
                grid.mass, grid.halo_fraction, fall, [level], colors="C0", linestyles=style
            )
            axis.plot([], [], f"C0{style}", label=f"{share} region")
    mass, fraction = fit.mass, fit.halo_fraction
    axis.plot([mass.low, mass.high], [fraction.value] * 2, "k", label="68% profile intervals")
    axis.plot([mass.value] * 2, [fraction.low, fraction.high], "k")
    axis.plot(mass.value, fraction.value, "ko")
    title = f"{fit.document['events']:,} events" + (
        "" if grid else " (fit with --grid for contours)"
    )
    axis.set(
        xscale="log",
        yscale="log",
        title=title,
        xlabel=LABELS["mass"],
        ylabel=LABELS["halo_fraction"],
    )
    space_ticks(axis)
    axis.legend(loc="lower right")  # the contours rise to the right
    return figure
