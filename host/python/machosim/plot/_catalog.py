"""A catalog's distributions, and a few of its light curves."""

import numpy as np
from astropy.table import Table
from matplotlib.figure import Figure

from machosim._functions import light_curve
from machosim.plot._style import LABELS, MOST_SERIES, literal, new_figure

_PANELS = {
    "t_hat": LABELS["that"],
    "D_L": "lens distance [kpc]",
    "v_perp": r"$v_\perp$ [km/s]",
    "theta_E": r"$\theta_E$ [mas]",
    "mass": LABELS["mass"],
}
_LINEAR = ("D_L", "v_perp")
_LIGHT_CURVES = 6


def draw_catalog(table: Table) -> Figure:
    """Five histograms, by line of sight, and the light curves of the first events."""
    figure = new_figure(12, 7)
    *panels, curves = figure.subplots(2, 3).flat
    names = list(dict.fromkeys(table["target"]))
    groups = (
        {name: table["target"] == name for name in names}
        if len(names) <= MOST_SERIES
        else {"all": ...}
    )
    if "detected" in table.colnames:
        groups["detected"] = np.array(table["detected"]).astype(str) == "True"
    labels = dict(_PANELS)
    if np.ptp(table["mass"]) == 0:
        del labels["mass"]
        labels["pi_E"] = r"parallax $\pi_E$"
    for axis, (column, label) in zip(panels, labels.items(), strict=True):
        values = np.array(table[column])
        space = np.linspace if column in _LINEAR else np.geomspace
        edges = space(values.min() * 0.99, values.max() * 1.01, 50)
        for name, chosen in groups.items():
            axis.hist(values[chosen], edges, histtype="step", label=literal(name))
        axis.set(xlabel=label, ylabel="events", xscale="linear" if column in _LINEAR else "log")
    panels[0].legend()

    events = table[:_LIGHT_CURVES]
    days = np.linspace(-1, 1, 801) * 1.5 * np.median(np.array(events["t_hat"]))
    has_disks = "rho" in table.colnames
    limb = table.meta.get("inputs", {}).get("limb_darkening", 0)
    for event in events:
        rho = event["rho"] if has_disks else 0
        label = f"$t_E$ = {event['t_E']:.3g} d, $u_0$ = {event['u_0']:.2f}"
        label += rf", $\rho$ = {rho:.2g}" if has_disks else ""
        curves.plot(days, light_curve(days, 0, event["u_0"], event["t_E"], rho, limb), label=label)
    curves.set(xlabel="$t - t_0$ [d]", ylabel="magnification")
    curves.legend(fontsize=7)
    figure.suptitle(f"{len(table):,} synthetic events")
    return figure
