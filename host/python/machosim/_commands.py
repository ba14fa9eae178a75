"""The commands, as functions."""

import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from machosim._call import call
from machosim._results import CampaignStatus, Results, status_from
from machosim._survey_results import (
    Efficiency,
    Fit,
    Forecast,
    Limits,
    efficiency_from,
    fit_from,
    forecast_from,
    limits_from,
)
from machosim._tables import read_table

if TYPE_CHECKING:
    from astropy.table import Table

PathLike = str | os.PathLike[str]


def run(**options: Any) -> Results:
    """Samples the optical depth, rate and durations, and checks each against its quadrature.

    `target` may be a name, a list of names or a SkyCoord. In place of a file, `efficiency`,
    `mass_function` and `fields` take a table with named columns. The first two also take
    a pair of arrays.
    """
    return Results(call("run", options))


def analytic(**options: Any) -> Results:
    """The quadratures alone. It takes the model options of `run`."""
    return Results(call("analytic", options))


def catalog(**options: Any) -> "Table":
    """Synthetic events, as an astropy table with units. Give `count`, or `stars` and `years`.

    With `output`, the file is kept too. `meta` holds the inputs, the seed and the cross-check.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(options.get("output") or Path(folder, "events.fits"))
        document = call("catalog", {**options, "output": path})
        table = read_table(path)
    # FITS holds only ASCII, so other letters of a field's name come back as %XX.
    printable = "".join(map(chr, range(32, 127)))
    names = {
        quote(line["name"], safe=printable): line["name"] for line in document["inputs"]["targets"]
    }
    for stored, name in names.items():
        if stored != name:
            table["target"][table["target"] == stored] = name
    table.meta = {key: value for key, value in document.items() if key != "output"}
    return table


def limits(**options: Any) -> Limits:
    """A survey's upper limit on the halo fraction by mass.

    Give `efficiency` and `exposure`, or an observing log with its `stars` and cuts.
    """
    return limits_from(call("limits", options))


def efficiency(**options: Any) -> Efficiency:
    """The share of events that an observing log detects, against t_E.

    Give `log` or `cadence`, the stars' `magnitude`, and a cut such as `min_chi2`.
    """
    return efficiency_from(call("efficiency", options))


def fit(events: Any, **options: Any) -> Fit:
    """The lens mass and halo fraction that best explain a survey's events.

    `events` is a file, a table with a `t_E` or `t_hat` column, or an array with `events_time`.
    """
    return fit_from(call("fit", {**options, "events": events}))


def forecast(**options: Any) -> Forecast:
    """The errors that a survey would reach on the mass, the halo fraction and what `free` names."""
    return forecast_from(call("forecast", options))


def run_campaign(spec: PathLike, store: PathLike | None = None, **options: Any) -> CampaignStatus:
    """Runs or resumes a TOML spec or a built-in campaign. Ctrl-C saves what is finished."""
    return status_from(call("campaign run", {**options, "spec": spec, "store": store}))


def campaign_status(store: PathLike) -> CampaignStatus:
    """How far a campaign has come. It works during a run."""
    return status_from(call("campaign status", {"store": store}))


def read_campaign(store: PathLike, *, histograms: bool = False) -> "Table":
    """A campaign's finished jobs: a row for each, or with `histograms` for each of their bins."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "campaign.ecsv")
        call("campaign export", {"store": store, "output": path, "histograms": histograms})
        return read_table(path)
