import os
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, cli, document, needs_data, refusal

DATA = Path(os.environ.get("MACHOSIM_DATA", ""))
SURVEY = "--efficiency e.csv --exposure 1e8"


def eros(words):
    survey = "--efficiency-time tE --efficiency-scale 0.9 --exposure 3.77e7"
    return document(f"{words} {survey} --efficiency", DATA / "eros2_lmc_efficiency.csv")


@needs_data
def test_eros_limit_is_within_5_percent_of_greens():
    found = document(
        f"limits --config {ROOT}/examples/eros.toml --efficiency", DATA / "eros2_lmc_efficiency.csv"
    )
    published = np.loadtxt(DATA / "eros2_limit_green2016.csv", delimiter=",")
    expected = np.exp(np.interp(np.log10(found["mass"]), published[:, 0], np.log(published[:, 1])))
    np.testing.assert_allclose(found["limit"], expected, rtol=0.05)


@needs_data
def test_eros_counts_and_tightest_limits():
    for mass, count in ((0.4, 35.4), (1, 24.2)):
        events = eros(f"run --halo standard --seed 1 --mass {mass}")["results"][0][
            "expected_events"
        ]
        assert events["analytic"] == pytest.approx(count, abs=0.05)
    for halo, tightest in (("standard", 0.0347), ("macho-b", 0.0203), ("macho-c", 0.0535)):
        limits = eros(f"limits --halo {halo} --mass-min 1e-3 --mass-max 1 --mass-points 7")
        # The reference figures are the tightest on this grid of half decades.
        assert min(limits["limit"]) == pytest.approx(tightest, abs=5e-5)


@needs_data
def test_published_tables_load_as_they_are():
    bulge = "run --target bulge --samples 1e6 --exposure 1e7 --efficiency"
    columns, logarithms = DATA / "ogle4_bulge_efficiency.dat", DATA / "ogle_efficiency_log10.csv"
    assert "--efficiency-column" in refusal(bulge, columns)
    assert "--efficiency-time" in refusal(bulge, logarithms)
    table = document(bulge, columns, "--efficiency-column", "BLG505")["inputs"]["efficiency_table"]
    assert (table["t_hat"][0], table["efficiency"][0]) == pytest.approx((2 * 10**-0.93, 0.0045))
    assert document(bulge, logarithms, "--efficiency-time", "log10_tE")["check"] == "passed"
    rate = document("run --mass-function", f"file:{DATA}/pbh_mass_function_gow2020.csv")["results"][
        0
    ]["rate"]
    assert rate["analytic"] / 1.651936911e-06 == pytest.approx(0.0702, abs=5e-5)


def test_a_limit_is_the_signal_over_the_expected_events():
    found = document(f"limits {SURVEY} --mass-min 0.01 --mass-max 1 --mass-points 3 --output l.txt")
    assert found["mass"] == [0.01, 0.1, 1]
    expected = document(f"analytic {SURVEY} --mass 0.1")["results"][0]["expected_events"]["value"]
    assert found["expected_events"][1] == pytest.approx(expected, rel=1e-10)
    assert found["limit"][1] == pytest.approx(-np.log(0.05) / expected, rel=1e-10)
    np.testing.assert_array_equal(np.loadtxt("l.txt").T, [found["mass"], found["limit"]])


def test_limits_warn_where_their_assumptions_fail():
    assert cli(f"limits {SURVEY}")[1] == ""
    assert "sources are points" in cli(f"limits {SURVEY} --mass-min 1e-8")[1]
    assert "--threshold 1" in cli(f"limits {SURVEY} --threshold 2")[1]
    blind = "limits --efficiency e.csv --efficiency-scale 1e-9 --exposure 1 --mass-min 1e-20"
    assert document(blind)["limit"][0] is None


def test_the_band_spans_a_specs_halos():
    Path("s.toml").write_text('v0 = [150, 200, 250]\ntarget = "all"')
    scan = f"limits {SURVEY} --mass-min 0.1 --mass-max 1 --mass-points 2"
    band = document(scan, "--ensemble", "s.toml")["ensemble"]
    assert band["halos"] == 3
    for part, v0 in (("low", 250), ("median", 200), ("high", 150)):
        assert band[part] == document(scan, "--v0", v0)["limit"]


def test_fit_recovers_a_catalogs_lenses():
    """About 10,000 events. Each margin is six standard errors, for a false alarm in 1e8."""
    lenses = "--mass-function lognormal:0.3,0.7 --halo-fraction 0.2 --efficiency e.csv"
    truth = document(f"catalog {lenses} --stars 5e10 --seed 1 --output c.fits")["results"][0]
    found = document(
        "fit c.fits --mass-function lognormal:9,0.7 --efficiency e.csv --exposure 5e10 --grid"
    )
    assert found["events"] == truth["detected"]
    for key, value in (("mass", 0.3), ("halo_fraction", 0.2)):
        assert (
            abs(found[key]["value"] - value)
            < 3 * (found[key]["high"] - found[key]["low"])
            < 0.1 * value
        )
    for key in ("optical_depth", "rate"):
        assert abs(found[key]["value"] - truth[key]) < 6 * found[key]["error"]
    assert 0 <= found["log_likelihood"] - np.max(found["grid"]["log_likelihood"]) < 0.01


def test_fit_takes_t_e_or_t_hat_and_never_guesses():
    def mass(text, *more):
        Path("v.txt").write_text(text)
        return document(f"fit v.txt {SURVEY}", *more)["mass"]

    assert (
        mass("t_E\n10\n25.5") == mass("t_hat;detected\n20;1\n51;yes\n3;0") == mass("t_E\n10\n25,5")
    )
    assert mass("t_E\n10\n25.5") == mass("20\n51", "--events-time", "that")
    assert "--events-time" in refusal(f"fit v.txt {SURVEY}")
    Path("v.txt").write_text("t_E\n10\n5000")
    assert "line 3: '5000'" in refusal(f"fit v.txt {SURVEY}")
    assert "target column" in refusal(f"fit v.txt {SURVEY} --target lmc,smc")
