"""What an observing log gives: its efficiency, and one event's light curve."""

from collections.abc import Sequence

import numpy as np
from astropy.table import Table
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from machosim._survey_results import Efficiency
from machosim.plot._style import axes_or_new, literal, space_ticks


def draw_efficiencies(
    every: Sequence[Efficiency], labels: Sequence[str] | None, ax: Axes | None
) -> Figure:
    """Each efficiency against t_E, with its standard errors."""
    figure, ax = axes_or_new(ax, 7, 4.5)
    for index, found in enumerate(every):
        label = labels[index] if labels else f"survey {index + 1}"
        ax.errorbar(found.t_E, found.efficiency, found.error, fmt=".-", label=label)
    ax.set(xscale="log", xlabel="$t_E$ [d]", ylabel="detection efficiency", ylim=(0, None))
    space_ticks(ax)
    if labels or len(every) > 1:
        ax.legend(fontsize="small")
    return figure


def draw_curve(visits: Table, ax: Axes | None) -> Figure:
    """One event's measurements about its peak, and the model that they were drawn from."""
    figure, axis = axes_or_new(ax, 8, 5)
    time, excess = np.array(visits["time"]), np.array(visits["magnification"]) - 1
    lit = np.flatnonzero(excess >= 0.02 * excess.max())
    margin = max(len(lit) // 4, 5)
    visits = visits[max(lit[0] - margin, 0) : lit[-1] + margin + 1]
    origin = np.floor(time[excess.argmax()])
    bands = np.array(visits["band"] if "band" in visits.colnames else [""] * len(visits))
    for index, band in enumerate(np.unique(bands)):
        own = visits[bands == band]
        days, baseline = np.array(own["time"]) - origin, np.array(own["baseline_flux"])
        flux, error, model = (own[key] / baseline for key in ("flux", "flux_error", "model_flux"))
        name = literal(f"{band} " if band else "")
        style = {"color": f"C{index}", "ms": 4, "lw": 0.6, "alpha": 0.6}
        axis.errorbar(days, flux, error, fmt=".", label=f"{name}measured", **style)  # type: ignore[arg-type]
        # The model is known only at the visits, so its line breaks between seasons.
        steps = np.diff(days, prepend=days[0])
        gaps = np.flatnonzero(steps > max(20 * np.median(steps), np.ptp(days) / 20))
        line = (np.insert(np.array(own), gaps, np.nan) for own in (days, model))
        axis.plot(*line, color=f"C{index}" if band else "k", lw=1.2, zorder=3, label=f"{name}model")
    axis.set(xlabel=f"JD $-$ {origin:.0f}", ylabel="flux over baseline")
    axis.set_title(f"Event {visits['event_id'][0]}")
    axis.legend()
    return figure
