"""Inference on an observing log, fields that mix surveys, and backgrounds that are uncertain.

A sampled comparison allows five standard errors, for a false alarm of 6e-7.
"""

import pickle
from pathlib import Path

import numpy as np
import pytest
from astropy.table import Table
from numpy.testing import assert_allclose
from scipy.optimize import brentq
from scipy.stats import norm, poisson
from support import cli, document, refusal

import machosim
from machosim.plot import draw

pytestmark = pytest.mark.filterwarnings("ignore::machosim.MachosimWarning")

WATCHED = "--depth 23 --magnitude 21 --min-chi2 100 --min-run 3 --threshold 2 --seed 1"
VISITS = f"--cadence 2 --season 200 --years 3 {WATCHED}"
LOG = f"{VISITS} --stars 1e9 --lenses mw-thin-disk"
POINTS = f"{LOG} --parallax off"
TABLE = "--efficiency eff.csv --exposure 3e9 --lenses mw-thin-disk"
STARS = "--efficiency e.csv --exposure 3e9 --lenses mw-thin-disk"
TRUTH = "--mass 0.3 --halo-fraction 0.03"
MASSES = "--mass-min 0.01 --mass-max 10 --mass-points 4"
KEYWORDS = {"cadence": 2, "season": 200, "years": 3, "depth": 23, "magnitude": 21, "stars": 1e9}
KEYWORDS |= {"min_chi2": 100, "min_run": 3, "threshold": 2, "lenses": "mw-thin-disk"}


def notes(found):
    return " ".join(found["notes"])


def test_a_log_agrees_with_the_route_through_its_efficiency():
    cli(f"catalog {POINTS} {TRUTH} -o ev.fits")
    cli(f"efficiency {VISITS} --te-min 0.01 --te-max 1e4 --te-points 80 --samples 4e5 -o eff.csv")
    direct, tabulated = (document(f"fit ev.fits {survey}") for survey in (POINTS, TABLE))
    for key in ("mass", "halo_fraction"):
        error = direct[key]["sampling_error"]
        assert 0 < error < (direct[key]["high"] - direct[key]["low"]) / 10
        # The table's own error is less, since it has four times the samples at each duration.
        assert abs(direct[key]["value"] - tabulated[key]["value"]) < 5 * np.sqrt(2) * error
    # Each count has an error of under 0.7%.
    direct, tabulated = (
        document(f"limits {survey} --events ev.fits {MASSES}") for survey in (POINTS, TABLE)
    )
    assert_allclose(direct["limit"][1:3], tabulated["limit"][1:3], rtol=0.035)
    direct, tabulated = (
        document(f"forecast {survey} {TRUTH} --q 0.9 --free q") for survey in (POINTS, TABLE)
    )
    assert abs(direct["expected_events"] - tabulated["expected_events"]) < (
        5 * np.sqrt(2) * direct["expected_events_error"]
    )
    for name, own in direct["parameters"].items():
        assert own["error"] == pytest.approx(tabulated["parameters"][name]["error"], rel=0.035)


def test_a_fit_finds_a_mass_at_which_the_sources_size_matters():
    survey = "--cadence 0.004 --years 0.01 --depth 24 --magnitude 20 --min-chi2 100 --min-run 3"
    survey += " --halo nfw --source-radius 10 --stars 3e8 --seed 1"
    cli(f"catalog {survey} --mass 1e-7 -o ev.fits")
    found = document(f"fit ev.fits {survey} --samples 3e4")
    assert found["events"] > 500
    for key, truth in (("mass", 1e-7), ("halo_fraction", 1)):
        own = found[key]
        error = np.hypot((own["high"] - own["low"]) / 2, own["sampling_error"])
        assert abs(own["value"] - truth) < 5 * error < 0.6 * truth


def test_a_free_number_is_fitted_and_one_that_moves_the_efficiency_is_noted():
    cli(f"catalog {LOG} {TRUTH} --core-radius 10 -o ev.fits")
    found = document(f"fit ev.fits {LOG} --vcirc 220 --free vcirc --samples 2e4")
    assert found["parameters"]["vcirc"]["low"] < found["parameters"]["vcirc"]["high"]
    assert "is held" not in notes(document(f"forecast {LOG} {TRUTH} --q 0.9 --free q"))
    small = "--cadence 0.004 --years 0.01 --depth 22 --magnitude 21 --min-chi2 300 --stars 1e7"
    small += " --halo nfw --mass 1e-7 --source-radius 10 --seed 1 --free source-radius"
    assert "is held" in notes(document(f"forecast {small}"))


def test_pythons_likelihood_on_a_log_is_the_fits_smooth_and_travels():
    events = machosim.catalog(**KEYWORDS, mass=0.3, halo_fraction=0.03, seed=1)
    keywords = {**KEYWORDS, "samples": 2e4, "background_error": 0.2}
    fit = machosim.fit(events, **keywords, seed=2)
    like = machosim.Likelihood(events, **keywords, seed=2)
    best = {"mass": fit.mass.value, "halo_fraction": fit.halo_fraction.value}
    assert like(best) == pytest.approx(fit.log_likelihood, abs=1e-8)
    curve = [like(mass=mass, halo_fraction=0.03) for mass in np.geomspace(0.1, 1, 200)]
    # Noise from call to call would make each difference larger than the last.
    assert np.abs(np.diff(curve, 3)).max() < 0.1 * np.abs(np.diff(curve, 2)).max()
    unseeded = machosim.Likelihood(events, **keywords)
    assert pickle.loads(pickle.dumps(unseeded))(best) == unseeded(best)
    with pytest.warns(machosim.MachosimWarning, match="was sampled from"):
        assert np.isfinite(like(mass=1e9))


def test_events_that_the_log_could_not_have_seen():
    Path("odd.csv").write_text("t_E\n1e-5\n30\n60\n")
    Path("fine.csv").write_text("t_E\n30\n60\n")
    for command in ("fit", f"limits {MASSES} --events"):
        found = document(f"{command} odd.csv {LOG} --samples 2e3")
        assert "1 of the 3 events have a duration at which the log" in notes(found)
        assert "is a guess" not in notes(document(f"{command} fine.csv {LOG} --samples 2e3"))
    blind = f"{LOG.replace('chi2 100', 'chi2 1e14')} --samples 2e3"
    for command in ("fit fine.csv", "forecast"):
        assert "detects none" in refusal(f"{command} {blind}")


def test_a_quadrature_that_fails_is_no_prior():
    like = machosim.Likelihood(
        {"t_E": [30, 50]}, efficiency="e.csv", exposure=1e8, observer_velocity=(0, 0, 500)
    )
    assert like(v0=0.5) == -np.inf
    with pytest.raises(ValueError, match="100 times their speed"):
        like(v0=1.5)


@pytest.fixture
def mixed():
    Path("in").mkdir()
    Table({"MJD": 60000 + 2.0 * np.arange(300), "band": ["r"] * 300}).write("in/a.csv")
    Table({"MJD": 58000 + 5.0 * np.arange(200)}).write("in/b.csv")
    Path("in/fields.csv").write_text(
        "name,glon,glat,distance,exposure,efficiency,stars,log\n"
        "one,280.5,-32.9,50,,,1e8,a.csv\n"
        "two,302.8,-44.3,60,3e8,e.csv,,\n"
        "three,277,-35,50,,,2e8,b.csv\n"
    )
    return f"--fields in/fields.csv {WATCHED.replace('--threshold 2', '--threshold auto')}"


def test_fields_mix_logs_and_efficiencies(mixed):
    common = mixed.removeprefix("--fields in/fields.csv")
    alone = [
        f"--glon 280.5 --glat -32.9 --distance 50 --log in/a.csv --stars 1e8 {common}",
        "--glon 302.8 --glat -44.3 --distance 60 --efficiency e.csv --exposure 3e8",
        f"--glon 277 --glat -35 --distance 50 --log in/b.csv --stars 2e8 {common}",
    ]
    found = document(f"run {mixed} --samples 2e4")
    counts = [result["expected_events"] for result in found["results"]]
    for count, words in zip(counts, alone, strict=True):
        words += "" if "--seed" in words else " --seed 1"
        assert count == document(f"run {words} --samples 2e4")["results"][0]["expected_events"]
    total = found["total"]["expected_events"]
    assert total["value"] == pytest.approx(sum(count["value"] for count in counts))
    assert total["error"] == pytest.approx(np.hypot.reduce([count["error"] for count in counts]))
    assert cli(f"run {mixed} --samples 2e4")[0].splitlines()[-1].startswith("Total: ")
    limit = document(f"limits {mixed} --mass-min 1 --mass-max 1")
    error = np.hypot(total["error"], limit["expected_events_error"][0])
    assert abs(limit["expected_events"][0] - total["value"]) < 5 * error


def test_mixed_fields_serve_every_other_command(mixed):
    cli(f"catalog {mixed} --count 30 -o few.fits --light-curves curves.fits")
    events = Table.read("few.fits", hdu=1, mask_invalid=False)
    assert list(np.isfinite(events["magnitude_r"])) == [True] * 30 + [False] * 60
    assert len(machosim.observed_curve("few.fits", 70)) == 200
    assert "dark events" not in notes(document(f"forecast {mixed} --samples 2e4"))
    assert document(f"fit few.fits {mixed} --samples 2e4")["events"] == events["detected"].sum()
    spec = {"fields": "in/fields.csv", "depth": 23, "magnitude": 21, "min_run": 3, "samples": 2e3}
    assert machosim.run_campaign(spec, "s.db").done == 3
    assert np.all(machosim.read_campaign("s.db")["expected_events"] > 0)


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("x,1,-30,50,,e.csv,1e8,a.csv", "both a log and an efficiency"),
        ("x,1,-30,50,1e8,,1e8,a.csv", "exposure column does not apply"),
        ("x,1,-30,50,,,1e8,none.csv", "no file beside it"),
        ("x,1,-30,50,,,,a.csv", "needs --stars"),
        ("x,1,-30,50,,e.csv,,", "needs --exposure"),
        ("x,1,-30,50,1e8,,,", "names no efficiency"),
    ],
)
def test_a_mixed_row_that_is_not_clear_is_refused(mixed, row, complaint):
    with Path("in/fields.csv").open("a") as file:
        file.write(row + "\n")
    assert complaint in refusal(f"limits {mixed}")


def test_analytic_has_a_total_for_several_lines_alone():
    found = document(f"analytic {STARS} --target lmc,smc")
    parts = [result["expected_events"]["value"] for result in found["results"]]
    assert found["total"]["expected_events"]["value"] == pytest.approx(sum(parts), rel=1e-14)
    assert "total" not in document(f"analytic {STARS}")


def limit_on_count(observed, backgrounds, weights, per_fraction=1):
    """For a flat prior, the integral of Poisson's term above a signal is his distribution."""

    def above(limit):
        return np.sum(
            weights / per_fraction * poisson.cdf(observed, limit * per_fraction + backgrounds)
        )

    return brentq(lambda limit: above(limit) / above(0) - 0.05, 0, 1e5, xtol=1e-14)


@pytest.mark.parametrize(("observed", "background"), [(0, 3), (5, 4), (60, 20), (5000, 5000)])
@pytest.mark.parametrize("error", [0.02, 0.2, 1])
def test_an_uncertain_background_in_a_count(observed, background, error):
    z = np.linspace(-9, 9, 20001)
    words = f"--observed {observed} --background {background} --background-error {error}"
    found = document(f"limits --efficiency e.csv --exposure 1e8 --mass-points 2 {words}")
    expected = limit_on_count(observed, background * np.exp(error * z), norm.pdf(z))
    assert found["signal_limit"] == pytest.approx(expected, rel=1e-4)


def test_an_uncertain_background_is_fitted():
    cli(f"catalog {STARS} --halo-fraction 1e-9 --stars 6e10 --seed 1 -o ev.fits")
    found = document(f"fit ev.fits {STARS.replace('3e9', '3e10')} --background-error 1")
    assert found["background_factor"] == pytest.approx(2, rel=5 / np.sqrt(found["events"]))
    assert "changes nothing" in notes(
        document("limits --efficiency e.csv --exposure 1e8 --background-error 0.2")
    )


def test_a_limit_is_integrated_over_a_free_number():
    """A Maxwellian halo's count is in proportion to its density."""
    words = "limits --halo nfw --efficiency e.csv --exposure 1e8 --mass-points 2 --observed 3"
    counts = document(f"{words} --local-density 0.01")["expected_events"]
    found = document(f"{words} --free local-density=0.002:0.012")
    assert found["inputs"]["free"] == {"local_density": [0.002, 0.012]}
    factors = 0.2 + (np.arange(4000) + 0.5) / 4000
    expected = [limit_on_count(3, 0, 1, count * factors) for count in counts]
    assert_allclose(found["limit"], expected, rtol=1e-5)
    several = {
        "local_density": (0.002, 0.012),
        "vcirc": (219.99, 220.01),
        "distance": (49.99, 50.01),
    }
    keywords = {"halo": "nfw", "efficiency": "e.csv", "exposure": 1e8, "mass_points": 2}
    assert_allclose(
        machosim.limits(**keywords, observed=3, free=several).limit, expected, rtol=0.01
    )


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("--free q", "NAME=LOW:HIGH"),
        ("--free q=1:0.8", "LOW below HIGH"),
        ("--free q=0.1:0.75", "no valid model"),
        ("--free banana=1:2", "no number of this model"),
        ("--expected 0", "1 to 1e"),
        ("--expected 10 --background 3", "contradicts"),
        ("--background-error 3", "0 to 2"),
    ],
)
def test_bad_requests_for_a_limit(words, complaint):
    assert complaint in refusal(f"limits {STARS} {words}")


def test_with_no_stars_the_limit_to_expect_is_that_of_no_events():
    found = document(f"limits --efficiency e.csv --exposure 1e8 {MASSES} --expected 5")
    for part in ("low", "median", "high"):
        assert_allclose(found["expected_limit"][part], found["limit"], rtol=1e-5)


def test_the_limit_to_expect_is_that_of_surveys_from_the_kernels():
    """Of 150 surveys, the count below a quantile of 4,000 others is binomial."""
    keywords = {"efficiency": "e.csv", "exposure": 1e9, "lenses": "mw-thin-disk"}
    limits = {**keywords, "mass_min": 0.3, "mass_max": 0.3, "background_error": 0.3}
    band = machosim.limits(**limits, expected=4000, seed=1).expected_limit
    factors = np.exp(0.3 * np.random.default_rng(1).normal(size=150))
    own = np.concatenate(
        [
            machosim.limits(
                **limits,
                events=machosim.catalog(
                    **keywords, halo_fraction=1e-15, stars=1e9 * factor, seed=seed
                ),
            ).limit
            for seed, factor in enumerate(factors)
        ]
    )
    for share, limit in ((0.16, band.low), (0.5, band.median), (0.84, band.high)):
        assert abs(np.mean(own < limit) - share) < 5 * np.sqrt(share * (1 - share) / 145)


@pytest.mark.parametrize("kind", ["json", "ecsv", "csv"])
def test_the_limit_to_expect_is_drawn_as_a_band(kind):
    words = f"limits {LOG} {MASSES} --samples 1e4 --expected 50 --background-error 0.2"
    band = document(f"{words} -o l.{kind}")["expected_limit"]
    assert np.all(np.less(band["low"], band["median"]) & np.less(band["median"], band["high"]))
    ax = draw(f"l.{kind}").axes[0]
    assert_allclose(ax.lines[0].get_ydata(), band["median"])
    assert "68%" in ax.collections[0].get_label()
    assert document(words, "--threads", 1)["expected_limit"] == band


@pytest.mark.parametrize("radius", ["3", "file:radii.csv"])
def test_in_mixed_fields_a_radius_is_for_the_stars_that_have_none(mixed, radius):
    Path("stars.csv").write_text("mag,radius\n20,1\n")
    Path("radii.csv").write_text("radius\n3\n")
    watched = "--depth 23 --magnitudes stars.csv --min-run 3 --samples 2e3 --seed 1 --mass 1e-6"
    found = document(f"run --fields in/fields.csv {watched} --source-radius {radius}")
    logged = f"--glon 280.5 --glat -32.9 --distance 50 --log in/a.csv --stars 1e8 {watched}"
    tabled = "--glon 302.8 --glat -44.3 --distance 60 --mass 1e-6 --source-radius 3"
    alone = [document(f"run {logged}"), document(f"analytic {tabled}")]
    for own, single in zip(found["results"], alone, strict=False):
        assert own["rate"]["analytic"] == single["results"][0]["rate"]["analytic"]
    assert str(found["inputs"]["source_radius"]).startswith(radius)
