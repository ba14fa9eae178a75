"""A campaign's rates, against the numbers that it varies."""

import numpy as np
from astropy.table import Table
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from machosim.plot._style import (
    LABELS,
    MOST_SERIES,
    axes_or_new,
    label_of,
    literal,
    new_figure,
    space_ticks,
)

_MOST_AXES = 6
_DERIVED = ("target", "vcirc_sun", "vcirc_50kpc", "seed")


def _axes_of(table: Table) -> list[str]:
    """The input columns that vary along one line of sight."""
    inputs = table.colnames[: table.colnames.index("samples")]
    line = table[table["target"] == table["target"][0]]
    derived = (*_DERIVED, "v0") if "vcirc" in inputs else _DERIVED  # vcirc sets v0
    halos = (
        [line[line["halo"] == name] for name in set(line["halo"])] if "halo" in inputs else [line]
    )

    def varies(name: str) -> bool:
        """A preset's own numbers change with it, and are no axes."""
        parts = [line] if name == "halo" else halos
        return any(
            len({own for own in part[name].tolist() if own == own} - {None}) > 1 for part in parts
        )

    return [name for name in inputs if name not in derived and varies(name)]


def _draw_against(ax: Axes, table: Table, name: str, axes: list[str]) -> None:
    """The colour tells lines of sight apart, or else the values of another axis."""
    has_lines = len(set(table["target"])) > 1
    other = "target" if has_lines else next((own for own in axes if own != name), "target")
    keys = sorted(set(table[other].tolist()), key=lambda key: (key is None, key))
    size = 3 if len(table) > 100 else 6
    if len(keys) <= MOST_SERIES:
        for key in keys:
            rows = table[[value == key for value in table[other].tolist()]]
            rows.sort(name)
            is_curve = len(set(rows[name].tolist())) == len(rows)
            label = f"{key:.3g}" if isinstance(key, float) else literal(key)
            ax.plot(rows[name], rows["rate"], "o-" if is_curve else "o", ms=size, lw=1, label=label)
        title = None if other == "target" else label_of(other)
        beside = (1, 1) if len(keys) > 4 else None
        ax.legend(
            title=title,
            fontsize="small",
            loc="upper left" if beside else "best",
            bbox_to_anchor=beside,
        )
    elif table[other].dtype.kind in "fi":
        norm = "log" if _is_logarithmic(table, other) else None
        dots = ax.scatter(table[name], table["rate"], size**2, table[other], norm=norm)
        ax.figure.colorbar(dots, ax=ax, label=label_of(other))
    else:
        ax.plot(table[name], table["rate"], "o", ms=size)
    ax.set(xlabel=label_of(name), ylabel=LABELS["rate"], yscale="log")
    if _is_logarithmic(table, name):
        ax.set_xscale("log")
    space_ticks(ax)


def _is_logarithmic(table: Table, name: str) -> bool:
    values = table[name]
    return bool(values.dtype.kind == "f" and 0 < 20 * np.nanmin(values) < np.nanmax(values))


def _draw_rates(ax: Axes, table: Table, column: str) -> None:
    names = list(dict.fromkeys(table["target"]))
    groups = (
        {name: table[table["target"] == name] for name in names}
        if len(names) <= MOST_SERIES
        else {"all": table}
    )
    for name, rows in groups.items():
        ax.loglog(
            rows[column], rows["rate"], ".", ms=3 if len(table) > 100 else 8, label=literal(name)
        )
    ax.set(xlabel=LABELS[column], ylabel=LABELS["rate"])
    ax.legend(markerscale=2, fontsize="small")
    space_ticks(ax)


def draw_models(table: Table, ax: Axes | None) -> Figure:
    """The rate against each axis, the optical depth and the mean duration, and each job's residual.

    The user's axes get the first of those panels.
    """
    axes = _axes_of(table)[:_MOST_AXES]
    if ax:
        if axes:
            _draw_against(ax, table, axes[0], axes)
        else:
            _draw_rates(ax, table, "optical_depth")
        return axes_or_new(ax, 0, 0)[0]
    sampled = table[table["rate_error"] > 0]
    count = len(axes) + 2 + (len(sampled) > 0)
    columns = 2 if count in (2, 4) else 3
    rows = -(-count // columns)
    figure = new_figure(4.4 * columns, 3.8 * rows)
    panels = [figure.add_subplot(rows, columns, i + 1) for i in range(count)]
    for panel, name in zip(panels, axes, strict=False):
        _draw_against(panel, table, name, axes)
    for panel, column in zip(panels[len(axes) :], ("optical_depth", "mean_that"), strict=False):
        _draw_rates(panel, table, column)
    if len(sampled) > 0:
        pulls = np.array((sampled["rate"] - sampled["rate_analytic"]) / sampled["rate_error"])
        panels[-1].hist(np.clip(pulls, -6, 6), bins=np.linspace(-6, 6, 49).tolist(), color="0.5")
        panels[-1].set_title("jobs on one line share random numbers", fontsize="medium")
        panels[-1].set(xlabel=r"(rate $-$ quadrature) / error", ylabel="jobs")
    return figure
