"""Keywords, tables, astropy's objects and dicts."""

import inspect
import re

import astropy.units as u
import numpy as np
import pytest
from astropy.constants import G
from astropy.coordinates import SkyCoord
from astropy.table import Table
from astropy.time import Time, TimeDelta
from numpy.testing import assert_allclose, assert_array_equal
from support import cli

import machosim
from machosim import _keywords

SURVEY = {"efficiency": "e.csv", "exposure": 1e8}
EVEN = {"depth": 23, "magnitude": 20, "min_run": 2, "samples": 1e3, "te_points": 2, "seed": 1}
pytestmark = pytest.mark.filterwarnings("ignore:detections crowd")


@pytest.mark.parametrize(
    "name",
    ["run", "analytic", "catalog", "limits", "efficiency", "fit", "forecast", "run_campaign"],
)
def test_keywords_are_the_commands_options(name):
    command = "campaign run" if name == "run_campaign" else name
    listed = re.findall(r"^ +(?:-\w,)?--([a-z0-9-]+)", cli(f"{command} --help")[0], re.MULTILINE)
    options = {option.replace("-", "_") for option in listed} - {"help", "json"}
    options -= {"store"} if name == "run_campaign" else set()  # which takes it by position
    function = getattr(machosim, name)
    parameters = inspect.signature(function).parameters.values()
    assert {own.name for own in parameters if own.kind is own.KEYWORD_ONLY} == options
    typed = getattr(_keywords, f"{command.split()[0].capitalize()}Keywords")
    assert set(typed.__annotations__) == options
    assert all(f"\n{option} : " in function.__doc__ for option in options)


def test_help_gives_types_and_units():
    assert "core_radius : Number, in kpc\n    Core radius" in machosim.density.__doc__
    assert "efficiency" in inspect.signature(machosim.Likelihood).parameters


@pytest.mark.parametrize("histograms", [False, True])
def test_a_results_table_is_the_written_one(histograms):
    model = {"target": "lmc,smc", "lenses": "mw-thin-disk", "samples": 1e4, **SURVEY}
    results = machosim.run(**model, output="r.ecsv", histograms=histograms)
    table, written = results.to_table(histograms=histograms), Table.read("r.ecsv")
    assert "rate_mw_thin_disk" in table.colnames
    for name in table.colnames:
        assert_array_equal(table[name], np.ma.filled(written[name], np.nan))
        assert table[name].unit == written[name].unit
    assert results["smc"] is results[1]
    assert "lmc" in results
    with pytest.raises(KeyError, match="lmc"):
        results["m31"]


def test_every_result_has_a_display_in_which_text_stays_text():
    fields = {"name": ["<b>"], "glon": [280], "glat": [-33], "distance": [50]}
    assert "&lt;b&gt;" in machosim.analytic(fields=fields)._repr_html_()
    for result, column in (
        (machosim.limits(**SURVEY), "expected_events"),
        (machosim.fit({"t_E": [30, 50]}, **SURVEY), "halo_fraction"),
        (machosim.forecast(**SURVEY), "error"),
        (machosim.efficiency(cadence=1, **EVEN), "t_E"),
        (machosim.analytic()[0], "rate"),
    ):
        assert column in result._repr_html_()


def test_a_skycoords_proper_motion_is_used():
    place = {"ra": 80.9 * u.deg, "dec": -69.8 * u.deg, "distance": 50 * u.kpc}
    moving = SkyCoord(**place, pm_ra_cosdec=1.91 * u.mas / u.yr, pm_dec=0.229 * u.mas / u.yr)
    expected = machosim.analytic(**place, proper_motion=(1.91, 0.229))[0].rate.value
    for target in (moving, moving.galactic, moving.reshape(1)):
        assert machosim.analytic(target=target)[0].rate.value == pytest.approx(expected, rel=1e-7)
    receding = SkyCoord(**place, radial_velocity=260 * u.km / u.s)
    assert machosim.analytic(target=receding)[0].rate.value < 0.95 * expected
    with pytest.warns(machosim.MachosimWarning, match="gives way to --proper-motion"):
        other = machosim.analytic(target=moving, proper_motion=(1, 1))[0].rate.value
    assert other == pytest.approx(machosim.analytic(**place, proper_motion=(1, 1))[0].rate.value)
    both = machosim.analytic(target=SkyCoord([80, 81], [-69, -70], unit="deg"), distance=[40, 50])
    assert list(both.to_table()["distance"]) == [40, 50]


def test_times_and_spans_of_time():
    start = Time("2027-03-01")
    events = machosim.catalog(count=50, start=start, years=TimeDelta(10 * u.d))
    assert start.jd <= events["t_0"].min() < events["t_0"].max() <= start.jd + 10
    times = start + np.arange(40) * u.d
    expected = machosim.light_curve(np.arange(40), 0, 0.1, 0.01)
    assert_allclose(
        machosim.light_curve(times.tdb, start, 0.1, TimeDelta(0.01 * u.d)), expected, rtol=1e-6
    )
    by_date = machosim.efficiency(log={"JD": times.jd}, **EVEN).efficiency
    for log in (times, Table({"mjd": times})):
        assert_array_equal(machosim.efficiency(log=log, **EVEN).efficiency, by_date)


def test_a_density_may_be_in_gev_and_a_bare_one_is_noted():
    """1 GeV/cm^3 is 1.7827e-24 g/cm^3, and a solar mass per cubic parsec is 6.768e-23."""
    density = 0.3 * u.GeV / u.cm**3
    assert machosim.density(8.5, halo="nfw", local_density=density) == pytest.approx(
        0.007902, rel=1e-3
    )
    mine = {"name": "a", "profile": "nfw", "scale_radius": 21.5, "dispersion": 155}
    depths = [
        machosim.analytic(**model)[0].optical_depth.value
        for model in (
            {"halo": "nfw", "local_density": density},
            {"halo": "none", "lenses": {**mine, "local_density": density}},
        )
    ]
    assert depths[0] == pytest.approx(depths[1], rel=1e-5)
    with pytest.warns(machosim.MachosimWarning, match="GeV/cm\\^3 would be 0.0079"):
        machosim.analytic(halo="nfw", local_density=0.3)
    with pytest.warns(machosim.MachosimWarning, match="GeV"):
        machosim.density(8, halo="nfw", local_density=0.3)


@pytest.mark.parametrize("halo", ["nfw", "standard"])
def test_a_maxwellian_halos_circular_speed_is_that_of_its_mass(halo):
    for radius in (1e-3, 8.5, 200):
        r = np.geomspace(1e-6 * radius, radius, 20001)
        mass = np.trapezoid(4e9 * np.pi * r**3 * machosim.density(r, halo=halo), np.log(r))
        speed = np.sqrt(G * mass * u.solMass / (radius * u.kpc)).to_value("km/s")
        assert machosim.rotation_curve(radius, halo=halo) == pytest.approx(speed, rel=1e-6)


def test_a_spec_may_be_a_dict():
    efficiency = {"t_E": [1, 1000], "efficiency": [0.5, 0.5]}
    spec = {
        "seed": 2**64 - 1,
        "samples": 1e3,
        "efficiency": efficiency,
        "exposure": 1e7,
        "observer_velocity": (10, 240, 7),
        "lenses": "lmc-disk",
        "lmc-disk.scale_height": [200, 400] * u.pc,
        "core_radius": {"from": 2000 * u.pc, "to": 8, "points": 3},
        "keep": {"vcirc": [0, 1000] * u.km / u.s, "radii": ["R0", 20]},
        "grid": [{"q": np.array([0.8, 1])}, {"halo": "alcock95-c", "target": ["lmc", "smc"]}],
    }
    assert machosim.run_campaign(spec, "s.db").done == 24
    row = machosim.read_campaign("s.db")[2]
    model = {key: spec[key] for key in list(spec)[:6]}
    (alone,) = machosim.run(**model, q=0.8, core_radius=4, set={"lmc-disk.scale_height": 0.2})
    assert row["expected_events"] == alone.expected_events.value
    with pytest.raises(ValueError, match="different spec"):
        machosim.run_campaign({**spec, "efficiency": {**efficiency, "t_E": [2, 1000]}}, "s.db")
    curve = {"radius": [20], "speed": [machosim.rotation_curve(20, v0=150)], "error": [1]}
    ensemble = {"v0": range(100, 300, 50), "keep": {"curve": curve, "max_chi2": 4}}
    band = machosim.limits(**SURVEY, ensemble=ensemble).ensemble
    assert_array_equal(band.low, machosim.limits(**SURVEY, v0=150).limit)
