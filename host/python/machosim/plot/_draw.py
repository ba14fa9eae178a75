"""Tells what some files or objects are, and draws them."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from astropy.table import Table, vstack
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from machosim._curves import observed_curve
from machosim._results import Result, Results
from machosim._survey_results import Efficiency, Fit, Forecast, Limits
from machosim.plot._campaign import draw_models
from machosim.plot._catalog import could_be_catalog, draw_catalogs
from machosim.plot._durations import Durations, draw_durations
from machosim.plot._files import as_result, load
from machosim.plot._inference import draw_fits, draw_forecasts, fit_notes
from machosim.plot._labels import model_labels
from machosim.plot._limits import draw_limits
from machosim.plot._observing import draw_curve, draw_efficiencies
from machosim.plot._sky import draw_map
from machosim.plot._style import add_notes, listed, unmark


def draw(
    source: Any,
    *more: Any,
    ax: Axes | None = None,
    labels: Sequence[str] | None = None,
    event: int | None = None,
    notes: bool = True,
    column: str | None = None,
) -> Figure:
    """Draws anything that machosim returns or writes, and returns the matplotlib figure.

    Several sources of one kind, or a list of them, are drawn over each other. Limits may be joined
    by published ones, as files in the format of the PBHbounds collection.

    Keywords
    --------
    ax : Axes
        Draw on these. A picture of several panels then gives its first, or a forecast its last.
    labels : list of str
        For the legend, one for each source. By default they say how the models differ.
    event : int
        Draw this event's light curve, from a table of them or a catalog that was made with a log.
    notes : bool
        Whether the results' notes are written under the picture.
    column : str
        Which of a sky map's columns to draw. By default it is the first.
    """
    given = [*source, *more] if isinstance(source, list | tuple) else [source, *more]
    sources = [load(Path(own)) if isinstance(own, str | os.PathLike) else own for own in given]
    sources = [as_result(own) if isinstance(own, Table) else own for own in sources]
    labels = [labels] if isinstance(labels, str) else labels
    if labels is not None and len(labels) != len(sources):
        raise ValueError(f"there are {len(labels)} labels for {len(sources)} things to draw.")
    kinds = {_kind_of(own) for own in sources}
    if len(kinds) != 1:
        raise ValueError(f"one picture shows one kind of result, and not {sorted(kinds)}.")
    if column is not None and kinds != {"map"}:
        raise ValueError("only a sky map has columns to pick from.")
    if kinds == {"map"}:
        if len(sources) > 1:
            raise ValueError("sky maps are drawn one at a time.")
        figure = draw_map(sources[0], column, ax)
    elif event is not None or kinds == {"light curves"}:
        if len(sources) > 1:
            raise ValueError("light curves are drawn one at a time.")
        figure = draw_curve(_visits_of(sources[0], event), ax)
    else:
        figure = _draw_kind(kinds.pop(), sources, labels and list(map(listed, labels)), ax)
    unmark(figure)
    if notes:
        add_notes(
            figure, ax, list(dict.fromkeys(note for own in sources for note in _notes_of(own)))
        )
    return figure


def _kind_of(source: Any) -> str:
    if isinstance(source, Result | Results):
        return "durations"
    if isinstance(source, Limits | Fit | Forecast | Efficiency):
        return type(source).__name__.lower()
    if not isinstance(source, Table):
        raise ValueError(f"cannot draw a {type(source).__name__}.")
    if source.meta.get("format") == "machosim.map":
        return "map"
    for column, kind in (
        ("model_flux", "light curves"),
        ("bin_rate", "durations"),
        ("rate_analytic", "models"),
    ):
        if column in source.colnames:
            return kind
    if could_be_catalog(source):
        return "catalog"
    raise ValueError("the table is not one of machosim's.")


def _draw_kind(
    kind: str, sources: list[Any], labels: Sequence[str] | None, ax: Axes | None
) -> Figure:
    if kind == "models":
        return draw_models(vstack(sources, metadata_conflicts="silent"), ax)
    if kind == "durations":
        if not labels and len(sources) > 1 and all(isinstance(own, Results) for own in sources):
            labels = model_labels([own.inputs for own in sources])
        return draw_durations([_durations_of(own) for own in sources], labels, ax)
    drawers: dict[str, Any] = {
        "limits": draw_limits,
        "fit": draw_fits,
        "forecast": draw_forecasts,
        "efficiency": draw_efficiencies,
        "catalog": draw_catalogs,
    }
    figure: Figure = drawers[kind](sources, labels, ax)
    return figure


def _durations_of(source: Any) -> list[Durations]:
    if isinstance(source, Result | Results):
        return [
            Durations.of_result(own) for own in ([source] if isinstance(source, Result) else source)
        ]
    return Durations.of_table(source)


def _notes_of(source: Any) -> list[str]:
    if isinstance(source, Result):
        return list(source.notes)
    own = (source.meta if isinstance(source, Table) else source.document).get("notes", ())
    return [*own, *(fit_notes(source) if isinstance(source, Fit) else ())]


def _visits_of(source: Any, event: int | None) -> Table:
    if not isinstance(source, Table):
        raise ValueError("only a catalog or a table of light curves has events to pick from.")
    if "model_flux" not in source.colnames:
        visits = observed_curve(source, event or 0)
    elif event is None:
        visits = source[source["event_id"] == source["event_id"][0]] if len(source) else source
    else:
        visits = source[source["event_id"] == event]
    if len(visits) == 0:
        raise ValueError(f"there are no visits of {'any event' if event is None else event}.")
    return visits
