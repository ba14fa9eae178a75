"""Tells what a file or an object is, and draws it."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
from astropy.table import Table
from matplotlib.figure import Figure

from machosim._commands import read_campaign
from machosim._results import Fit, Limits, Result, Results, fit_from, limits_from
from machosim._tables import read_table
from machosim.plot._catalog import draw_catalog
from machosim.plot._rates import Durations, draw_durations, draw_models
from machosim.plot._survey import draw_fit, draw_limits


def draw(source: Any) -> Figure:
    """Draws anything that machosim returns or writes, and returns the matplotlib figure."""
    if isinstance(source, str | os.PathLike):
        source = _load(Path(source))
    if isinstance(source, Result | Results):
        results = [source] if isinstance(source, Result) else source
        return draw_durations([Durations.of_result(result) for result in results])
    if isinstance(source, Limits):
        return draw_limits(source)
    if isinstance(source, Fit):
        return draw_fit(source)
    if isinstance(source, Table):
        return _draw_table(source)
    raise ValueError(f"cannot draw a {type(source).__name__}.")


def _draw_table(table: Table) -> Figure:
    if len(table) == 0:
        raise ValueError("the table has no rows to draw.")
    if "theta_E" in table.colnames:
        return draw_catalog(table)
    if "bin_rate" in table.colnames:
        return draw_durations(Durations.of_table(table))
    if "rate_analytic" in table.colnames:
        return draw_models(table)
    if "limit" not in table.colnames:
        raise ValueError("the table is not one of machosim's.")
    columns = {name: np.ma.filled(table[name].astype(float), np.nan) for name in table.colnames}
    band = {name[len("limit_") :]: columns[name] for name in columns if name.startswith("limit_")}
    return draw_limits(
        limits_from({"expected_events": [], **columns, "ensemble": band, **table.meta})
    )


def _load(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            start = file.read(16)
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}.") from None
    if start.startswith(b"SQLite format 3"):
        return read_campaign(path)
    if start.startswith(b"# M_PBH"):
        return Table(np.loadtxt(path, ndmin=2), names=("mass", "limit"))
    try:
        if path.suffix.lower() in (".fits", ".ecsv", ".csv"):
            return read_table(path)
        document = json.loads(path.read_bytes())
        readers = {"run": Results, "analytic": Results, "limits": limits_from, "fit": fit_from}
        return readers[document["format"].removeprefix("machosim.")](document)
    except (KeyError, TypeError, ValueError):
        raise ValueError(
            f"{path} is not a result, catalog, limit, fit or campaign store."
        ) from None
