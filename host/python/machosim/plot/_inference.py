"""Likelihood contours, and a forecast's error ellipses."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from machosim._survey_results import Fit, Forecast
from machosim.plot._labels import mass_axis_label, model_labels
from machosim.plot._style import LABELS, axes_or_new, label_of, new_figure, space_ticks

# The fall in ln L that encloses 68%, 95% and 99.7% in two dimensions.
_CONTOURS = ((1.15, "68%", "-"), (3.09, "95%", "--"), (5.91, "99.7%", ":"))


def fit_notes(fit: Fit) -> list[str]:
    """What its picture needs said, beside the fit's own notes."""
    notes = []
    if fit.grid and not _is_on_grid(fit):
        notes.append(
            f"the best mass, {fit.mass.value:.3g}, lies outside the grid, so it has no contours. "
            "Leave out --mass-min and --mass-max, or widen them."
        )
    elif fit.grid and fit.parameters:
        notes.append(f"the contours keep {', '.join(fit.parameters)} at the best fit.")
    return notes


def _is_on_grid(fit: Fit) -> bool:
    return fit.grid is not None and bool(fit.grid.mass[0] <= fit.mass.value <= fit.grid.mass[-1])


def draw_fits(fits: Sequence[Fit], labels: Sequence[str] | None, ax: Axes | None) -> Figure:
    """Each best fit with its profile intervals, and its contours if it has a grid."""
    figure, ax = axes_or_new(ax, 6.5, 5)
    all_inputs = [fit.document["inputs"] for fit in fits]
    for index, (fit, label) in enumerate(
        zip(fits, labels or model_labels(all_inputs), strict=True)
    ):
        colour = f"C{index}"
        mass, fraction = fit.mass, fit.halo_fraction
        if limit := fit.upper_limit:
            words = f"{label}: {100 * limit['confidence']:g}% upper limit"
            place = (limit["mass"], limit["halo_fraction"])
            ax.errorbar(*place, place[1] / 3, uplims=True, fmt="_", color=colour, label=words)
            ax.update_datalim([np.divide(place, 10), np.multiply(place, 10)])
        if not fraction.value > 0:
            continue
        if fit.grid and _is_on_grid(fit):
            fall = fit.log_likelihood - fit.grid.log_likelihood.T
            for level, share, style in _CONTOURS:
                grid = (fit.grid.mass, fit.grid.halo_fraction, fall, [level])
                ax.contour(*grid, colors=colour, linestyles=style)
                if index == 0:
                    ax.plot([], [], style, color=colour, label=f"{share} region")
        ax.plot([mass.low, mass.high], [fraction.value] * 2, color=colour)
        ax.plot([mass.value] * 2, [fraction.low or np.nan, fraction.high], color=colour)
        ax.plot(mass.value, fraction.value, "o", color=colour, label=label)
    count = f"{fits[0].document['events']:,} events: b" if len(fits) == 1 else "B"
    ax.set(xscale="log", yscale="log", title=f"{count}est fit and 68% profile intervals")
    ax.autoscale_view()
    ax.set(xlabel=mass_axis_label(all_inputs), ylabel=LABELS["halo_fraction"])
    space_ticks(ax)
    ax.legend(loc="lower right", fontsize="small")  # the contours rise to the right
    return figure


def draw_forecasts(
    forecasts: Sequence[Forecast], labels: Sequence[str] | None, ax: Axes | None
) -> Figure:
    """The 68% and 95% regions of each pair of numbers. The user's axes get the last pair."""
    names = [
        name
        for name in forecasts[0].parameters
        if all(name in own.parameters and name not in own.unmeasured for own in forecasts)
    ]
    if len(names) < 2:
        raise ValueError(
            "the forecast measures fewer than two numbers, so it has no region to draw."
        )
    if ax or len(names) == 2:
        figure, ax = axes_or_new(ax, 5.5, 4.5)
        panels = {(names[-2], names[-1]): ax}
    else:
        size = len(names) - 1
        figure = new_figure(2.6 * size + 1, 2.6 * size + 0.5)
        panels = {
            (names[x], names[y]): figure.add_subplot(size, size, (y - 1) * size + x + 1)
            for x, y in combinations(range(len(names)), 2)
        }
    labels = labels or model_labels([own.document["inputs"] for own in forecasts])
    for pair, panel in panels.items():
        for index, forecast in enumerate(forecasts):
            _draw_ellipses(panel, forecast, pair, f"C{index}", labels[index])
        panel.set(xlabel=label_of(pair[0]), ylabel=label_of(pair[1]))
        panel.locator_params(nbins=4)
    first = next(iter(panels.values()))
    handles, words = first.get_legend_handles_labels()
    title = "forecast: 68% and 95% regions"
    if len(panels) == 1:
        first.legend(handles, words, title=title, fontsize="small")
    else:
        figure.legend(handles, words, title=title, fontsize="small", loc="outside upper center")
    return figure


def _draw_ellipses(
    ax: Axes, forecast: Forecast, pair: tuple[str, str], colour: str, label: str
) -> None:
    x, y = (forecast.parameters[name] for name in pair)
    phase = np.arccos(forecast.correlation[tuple(list(forecast.parameters).index(n) for n in pair)])
    angle = np.linspace(0, 2 * np.pi, 201)
    for fall, _, style in _CONTOURS[:2]:
        reach = np.sqrt(2 * fall)
        across = x.value + reach * x.error * np.cos(angle)
        up = y.value + reach * y.error * np.cos(angle + phase)
        ax.plot(across, up, style, color=colour, label=label if style == "-" else None)
    ax.plot(x.value, y.value, "+", color=colour)
