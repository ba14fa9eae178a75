import os
import signal
import threading
import time
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.table import QTable
from numpy.testing import assert_allclose
from support import document, refusal

import machosim


def test_run_gives_the_command_lines_numbers():
    results = machosim.run(halo="alcock95-c", target=["lmc", "smc"], samples=10**6, seed=2**64 - 1)
    printed = document("run --halo alcock95-c --target lmc,smc --samples 1e6 --seed", 2**64 - 1)
    assert len(results) == 2
    assert results[1].rate == machosim.Estimate(**printed["results"][1]["rate"])
    assert results[1].histogram.rate.tolist() == printed["results"][1]["histogram"]["rate"]


def test_bad_input_raises_the_command_lines_message():
    with pytest.raises(ValueError, match="too flat") as error:
        machosim.run(beta=0.2, q=0.7)
    assert refusal("run --beta 0.2 --q 0.7") == f"machosim: {error.value}\n"
    for options, message in (
        ({"bta": 0}, "Did you mean beta"),
        ({"v0": 3 * u.kg}, "--v0"),
        ({"mass": np.nan}, "--mass"),
    ):
        with pytest.raises(ValueError, match=message):
            machosim.analytic(**options)


def test_quantities_and_coordinates_are_converted():
    plain = machosim.analytic(glon=30, glat=10, distance=5, mass=0.5, source_velocity="100,0")[0]
    sky = SkyCoord(l=30 * u.deg, b=10 * u.deg, distance=5000 * u.pc, frame="galactic").icrs
    dressed = machosim.analytic(
        target=sky, mass=(0.5 * u.solMass).to("kg"), source_velocity=[1e5, 0] * u.m / u.s
    )
    assert_allclose(dressed[0].rate.value, plain.rate.value, rtol=1e-9)
    several = machosim.analytic(
        target=SkyCoord([10, 20], [5, 6], unit="deg", frame="galactic"), distance=8
    )
    assert [result.target.glon for result in several] == [10, 20]


def test_arrays_stand_for_files():
    times, values = np.loadtxt("e.csv", delimiter=",", skiprows=1).T
    expected = machosim.limits(efficiency=Path("e.csv"), exposure=1e7).limit
    table = QTable({"t_hat": 48 * times * u.h, "efficiency": 100 * values * u.percent})
    assert_allclose(machosim.limits(efficiency=table, exposure=1e7 * u.yr).limit, expected)
    assert_allclose(
        machosim.limits(efficiency=(times, values), efficiency_time="tE", exposure=1e7).limit,
        expected,
    )
    with pytest.raises(ValueError, match="--efficiency-time"):
        machosim.limits(efficiency=(times, values), exposure=1e7)
    assert_allclose(
        machosim.analytic(mass_function=([1, 9], [7, 7]))[0].rate.value,
        1.651936911e-06 / 2,
        rtol=1e-9,
    )


def test_a_catalog_has_units_and_can_be_fitted():
    fields = {"name": ["Magalhães"], "glon": [280.5], "glat": [-32.9], "distance": [50]}
    events = machosim.catalog(count=500, seed=1, efficiency="e.csv", fields=fields, output="c.ecsv")
    in_memory = machosim.catalog(count=500, seed=1, efficiency="e.csv", fields=fields)
    assert in_memory["t_E"].unit == u.d
    assert in_memory["t_E"].description
    assert list(in_memory["target"]) == list(events["target"])
    survey = {"efficiency": "e.csv", "exposure": 3e8, "fields": fields}
    assert machosim.fit(in_memory, **survey).mass == machosim.fit("c.ecsv", **survey).mass
    assert_allclose(
        machosim.light_curve(events["t_0"], events["t_0"], events["u_0"], events["t_E"]),
        events["A_max"],
    )


def test_functions_take_arrays_and_match_closed_forms():
    radius = np.array([[1.0], [8.5], [50.0]])
    gravity = 4.300917270e-6
    cored = 200**2 * (radius**2 + 75) / (4 * np.pi * gravity * (radius**2 + 25) ** 2)
    assert_allclose(machosim.density(radius * 1000 * u.pc), cored / 1e9, rtol=1e-8)
    assert_allclose(
        machosim.potential(0, radius), -2e4 * np.log((25 + radius**2) / 97.25), atol=1e-9
    )
    assert_allclose(
        machosim.rotation_curve(radius, disk="none"), 200 * radius / np.hypot(radius, 5)
    )
    at_rest = machosim.density(8.5, core_radius=0) / (np.pi * 200**2) ** 1.5
    assert_allclose(
        machosim.distribution_function([0, -2e4], 0, core_radius=0), at_rest * np.exp([0, -1])
    )
    assert_allclose(machosim.drate_dthat([0, 100], halo="nfw"), [0, 9.542795787e-09], rtol=1e-6)
    with pytest.raises(ValueError, match="Maxwellian"):
        machosim.potential(1, halo="nfw")


def test_notes_become_warnings():
    with pytest.warns(machosim.MachosimWarning, match="M31") as caught:
        machosim.analytic(target="m31")
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "work",
    [
        lambda: machosim.run(samples=1e14),
        lambda: machosim.run_campaign("alcock95-canonical", "s.db", samples=1e12),
        lambda: machosim.limits(
            efficiency="e.csv", exposure=1, ensemble="alcock95-maximal", mass_points=10000
        ),
    ],
)
def test_long_calls_release_the_gil_and_stop_on_ctrl_c(work):
    def interrupt():
        time.sleep(0.5)
        os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        work()
    signal.signal(signal.SIGINT, previous)


def test_a_population_is_a_dict_or_an_object_and_a_table_takes_arrays():
    def rate(lenses, **more):
        (part,) = machosim.analytic(halo="none", lenses=lenses, **more)[0].populations
        return part.rate.value

    keys = {"name": "mine", "profile": "cored", "scale_radius": 5, "local_density": 0.0079}
    sigma = 220 / np.sqrt(2)
    expected = machosim.analytic(halo="standard")[0].rate.value
    dressed = keys | {"scale_radius": 5000 * u.pc, "dispersion": [sigma] * 3 * u.km / u.s}
    radius = np.geomspace(1, 100, 3000)
    density = 0.0079 * (25 + 8.5**2) / (25 + radius**2) * u.solMass / u.pc**3
    table = {"name": "t", "profile": "table", "radius": radius, "density": density.to("g/cm3")}
    assert_allclose(
        [
            rate(dressed),
            rate([machosim.Population(**keys, dispersion=1)], set={"mine.dispersion": sigma}),
            rate(table | {"dispersion": sigma}),
            rate(table | {"dispersion": np.full(3000, sigma)}),
        ],
        expected,
        rtol=1e-6,
    )
    with pytest.raises(ValueError, match="needs the key 'dispersion'"):
        rate(keys)
