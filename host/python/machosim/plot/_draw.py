"""Tells what a file or an object is, and draws it."""

import json
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table
from matplotlib.figure import Figure

from machosim._commands import read_campaign
from machosim._curves import observed_curve
from machosim._results import Result, Results
from machosim._survey_results import Efficiency, Fit, Limits, efficiency_from, fit_from, limits_from
from machosim._tables import read_table
from machosim.plot._catalog import draw_catalog
from machosim.plot._observing import draw_curve, draw_efficiency
from machosim.plot._rates import Durations, draw_durations, draw_models
from machosim.plot._style import add_notes
from machosim.plot._survey import draw_fit, draw_limits


def draw(source: Any, event: int | None = None) -> Figure:
    """Draws anything that machosim returns or writes, and returns the matplotlib figure.

    `event` picks one light curve, from a table of them or from a catalog made with a log.
    """
    if isinstance(source, str | os.PathLike):
        source = _load(Path(source))
    if event is not None or (isinstance(source, Table) and "model_flux" in source.colnames):
        return add_notes(draw_curve(_visits_of(source, event)), source.meta.get("notes", ()))
    if isinstance(source, Efficiency):
        return add_notes(draw_efficiency(source), source.document.get("notes", ()))
    if isinstance(source, Result | Results):
        results = [source] if isinstance(source, Result) else source
        figure = draw_durations([Durations.of_result(result) for result in results])
        return add_notes(figure, source.notes)
    if isinstance(source, Limits | Fit):
        figure = draw_limits(source) if isinstance(source, Limits) else draw_fit(source)
        return add_notes(figure, source.document.get("notes", ()))
    if isinstance(source, Table):
        return add_notes(_draw_table(source), source.meta.get("notes", ()))
    raise ValueError(f"cannot draw a {type(source).__name__}.")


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


def _draw_table(table: Table) -> Figure:
    if len(table) == 0:
        raise ValueError("the table has no rows to draw.")
    if "theta_E" in table.colnames:
        return draw_catalog(table)
    if "bin_rate" in table.colnames:
        return draw_durations(Durations.of_table(table))
    if "rate_analytic" in table.colnames:
        return draw_models(table)
    if table.colnames == ["t_E", "efficiency", "error"]:
        return draw_efficiency(efficiency_from(dict(table.columns)))
    if "limit" not in table.colnames:
        raise ValueError("the table is not one of machosim's.")
    columns = {
        name: np.ma.filled(table[name].astype(float), np.nan)
        for name in table.colnames
        if name != "doubtful"
    }
    band = {name[len("limit_") :]: columns[name] for name in columns if name.startswith("limit_")}
    document = {"expected_events": [], **columns, "ensemble": band, **table.meta}
    if "doubtful" in table.colnames:
        document["caveat"] = np.array(table["doubtful"]).astype(str) == "True"
    return draw_limits(limits_from(document))


def _read_bounds(path: Path) -> Table:
    """A PBHbounds file, with what its header says of its validity."""
    text = path.read_text(encoding="utf-8", errors="replace")
    notes = re.findall(r"^# Note: (.*)", text, re.MULTILINE)
    rows = np.array([line.split() for line in text.splitlines() if line and line[0] != "#"], float)
    table = Table(rows.reshape(-1, 2), names=("mass", "limit"), meta={"notes": notes})
    if found := re.search(r"^# Doubtful up to M_PBH = (\S+):", text, re.MULTILINE):
        table["doubtful"] = table["mass"] <= float(found[1])
    return table


def _load(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            start = file.read(16)
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}.") from None
    if start.startswith(b"SQLite format 3"):
        return read_campaign(path)
    if start.startswith(b"# M_PBH"):
        return _read_bounds(path)
    try:
        if path.suffix.lower() in (".fits", ".ecsv", ".csv"):
            return read_table(path)
        document = json.loads(path.read_bytes())
        readers = {
            "run": Results,
            "analytic": Results,
            "limits": limits_from,
            "fit": fit_from,
            "efficiency": efficiency_from,
        }
        return readers[document["format"].removeprefix("machosim.")](document)
    except (KeyError, TypeError, ValueError):
        raise ValueError(
            f"{path} is not a result, catalog, limit, fit or campaign store."
        ) from None
