"""The commands' documents as typed objects. Rates are per star and year, and durations in days."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from machosim._call import Document

Floats = NDArray[np.float64]


def _floats(values: Any) -> Floats:
    """JSON's null becomes NaN."""
    return np.array(values, dtype=np.float64)


@dataclass(frozen=True)
class Estimate:
    """A value, its standard error, and its quadrature (NaN where there is none)."""

    value: float
    error: float
    analytic: float = math.nan


@dataclass(frozen=True)
class Target:
    """A line of sight, in degrees and kpc, with any exposure (star-years) and motion (mas/yr)."""

    name: str
    glon: float
    glat: float
    distance: float
    exposure: float | None = None
    pmra: float | None = None
    pmdec: float | None = None


@dataclass(frozen=True, eq=False)
class Histogram:
    """The rate in each bin of t_hat. `analytic()` adds dGamma/dt_hat at each edge, per day.

    An observing log adds the rate in each bin that is detected.
    """

    edges: Floats
    rate: Floats
    error: Floats
    analytic: Floats
    underflow: Estimate
    overflow: Estimate
    drate_dthat: Floats | None = None
    detected: Floats | None = None
    detected_error: Floats | None = None


@dataclass(frozen=True)
class PopulationResult:
    """One population's part of a result. The Milky Way's own halo is named "halo"."""

    name: str
    dark: bool
    optical_depth: Estimate
    rate: Estimate
    mean_that: Estimate
    expected_events: Estimate | None
    histogram: Histogram = field(repr=False)


@dataclass(frozen=True)
class Result:
    """What was found along one line of sight. `check` is "passed" or "failed"."""

    target: Target
    samples: int
    seconds: float
    check: str
    optical_depth: Estimate
    rate: Estimate
    mean_that: Estimate
    expected_events: Estimate | None
    histogram: Histogram = field(repr=False)
    populations: tuple[PopulationResult, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)


def _estimates(entry: Document) -> Document:
    """What a result and each of its populations have alike."""

    def estimate(parts: Document) -> Estimate:
        return Estimate(*_floats([parts[key] for key in ("value", "error", "analytic")]).tolist())

    cells: Document = {
        key: estimate(value) if isinstance(value, dict) else _floats(value)
        for key, value in entry["histogram"].items()
    }
    keys = ("optical_depth", "rate", "mean_that", "expected_events")
    totals: Document = {key: estimate(entry[key]) if key in entry else None for key in keys}
    return totals | {"histogram": Histogram(**cells)}


def _result(entry: Document, notes: tuple[str, ...]) -> Result:
    return Result(
        target=Target(**entry["target"]),
        samples=entry["samples"],
        seconds=entry["seconds"],
        check=entry["check"],
        populations=tuple(
            PopulationResult(part["name"], part["dark"], **_estimates(part))
            for part in entry.get("populations", ())
        ),
        notes=notes,
        **_estimates(entry),
    )


class Results(Sequence[Result]):
    """One result for each line of sight, with the seed, the inputs and the whole JSON document."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.inputs: Document = document["inputs"]
        self.seed: int | None = document.get("seed")
        self.notes: tuple[str, ...] = tuple(document.get("notes", ()))
        self._results = [_result(entry, self.notes) for entry in document["results"]]

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Result]: ...
    def __getitem__(self, index: int | slice) -> Result | Sequence[Result]:
        return self._results[index]

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        return f"Results(seed={self.seed}, {self._results})"


@dataclass(frozen=True, eq=False)
class Band:
    """The tightest, median and loosest limit at each mass, over an ensemble of halos."""

    low: Floats
    median: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Limits:
    """The upper limit on the halo fraction at each mass; NaN where the survey sees nothing.

    `doubtful` marks the masses whose limit rests on lenses too light for the model.
    """

    mass: Floats
    expected_events: Floats
    limit: Floats
    ensemble: Band | None
    document: Document = field(repr=False)

    @property
    def expected_events_error(self) -> Floats:
        """Zero, unless the events were judged on an observing log."""
        return _floats(self.document.get("expected_events_error", np.zeros(len(self.mass))))

    @property
    def doubtful(self) -> NDArray[np.bool_]:
        """One flag for each mass."""
        return np.array(
            [bool(name) for name in self.document.get("caveat", [None] * len(self.mass))]
        )


def limits_from(document: Document) -> Limits:
    """From the document of `limits`."""
    band = document.get("ensemble")
    return Limits(
        mass=_floats(document["mass"]),
        expected_events=_floats(document["expected_events"]),
        limit=_floats(document["limit"]),
        ensemble=Band(*(_floats(band[part]) for part in ("low", "median", "high")))
        if band
        else None,
        document=document,
    )


@dataclass(frozen=True, eq=False)
class Efficiency:
    """The share of events that is detected at each t_E. It serves as `efficiency=` elsewhere."""

    t_E: Floats  # noqa: N815
    efficiency: Floats
    error: Floats
    document: Document = field(repr=False)

    def items(self) -> list[tuple[str, Floats]]:
        """Its columns."""
        return [("t_E", self.t_E), ("efficiency", self.efficiency), ("error", self.error)]


def efficiency_from(document: Document) -> Efficiency:
    """From the document of `efficiency`."""
    t_e, efficiency, error = (_floats(document[key]) for key in ("t_E", "efficiency", "error"))
    return Efficiency(t_e, efficiency, error, document)


@dataclass(frozen=True)
class Interval:
    """A maximum-likelihood value and its 68% profile interval. An open end is NaN."""

    value: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class LikelihoodGrid:
    """ln L, indexed [mass, halo fraction]."""

    mass: Floats
    halo_fraction: Floats
    log_likelihood: Floats


@dataclass(frozen=True)
class Fit:
    """The fitted mass and halo fraction, and the estimates that need no halo model."""

    mass: Interval
    halo_fraction: Interval
    optical_depth: Estimate
    rate: Estimate
    eta: float | None
    grid: LikelihoodGrid | None = field(repr=False)
    document: Document = field(repr=False)


def fit_from(document: Document) -> Fit:
    """From the document of `fit`."""

    def interval(key: str) -> Interval:
        return Interval(
            *_floats([document[key][part] for part in ("value", "low", "high")]).tolist()
        )

    grid = document.get("grid")
    return Fit(
        mass=interval("mass"),
        halo_fraction=interval("halo_fraction"),
        optical_depth=Estimate(**document["optical_depth"]),
        rate=Estimate(**document["rate"]),
        eta=document.get("eta"),
        grid=LikelihoodGrid(**{key: _floats(grid[key]) for key in grid}) if grid else None,
        document=document,
    )


@dataclass(frozen=True)
class CampaignStatus:
    """How many of a campaign's jobs are done, and how many of those failed their cross-check."""

    jobs: int
    done: int
    failed: int
    seed: int | None
    document: Document = field(repr=False)


def status_from(document: Document) -> CampaignStatus:
    """From the document of `campaign run` or `campaign status`."""
    jobs, done, failed = (document.get(key, 0) for key in ("jobs", "done", "failed"))
    return CampaignStatus(jobs, done, failed, document.get("seed"), document)
