"""What an observing log gives: its efficiency, and one event's light curve."""

import numpy as np
from astropy.table import Table
from matplotlib.figure import Figure

from machosim._survey_results import Efficiency
from machosim.plot._style import literal, new_figure


def draw_efficiency(found: Efficiency) -> Figure:
    """The efficiency against t_E, with its standard errors."""
    figure = new_figure(7, 4.5)
    axis = figure.subplots()
    axis.errorbar(found.t_E, found.efficiency, found.error, fmt="k.-")
    axis.set(xscale="log", xlabel="$t_E$ [d]", ylabel="detection efficiency", ylim=(0, None))
    return figure


def draw_curve(visits: Table) -> Figure:
    """One event's measurements about its peak, and the model that they were drawn from."""
    figure = new_figure(8, 5)
    axis = figure.subplots()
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
        axis.plot(
            days, model, color=f"C{index}" if band else "k", lw=1.2, zorder=3, label=f"{name}model"
        )
    axis.set(xlabel=f"JD $-$ {origin:.0f}", ylabel="flux over baseline")
    axis.set_title(f"Event {visits['event_id'][0]}")
    axis.legend()
    return figure
