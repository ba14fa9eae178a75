"""Sources that are disks. Each sampled run has a false-alarm chance of 1e-6."""

import csv
import os
from pathlib import Path

import numpy as np
import pytest
from astropy.table import Table
from numpy.testing import assert_allclose
from support import ROOT, cli, document, needs_data, refusal

HSC = f"limits --config {ROOT}/examples/hsc.toml"
DECADES = "--mass-min 1e-11 --mass-max 1e-5 --mass-points 7"
DATA = Path(os.environ.get("MACHOSIM_DATA", ""))


def reference(name):
    return list(csv.DictReader((ROOT / "tests/reference" / name).read_text().splitlines()[1:]))


def result(words, *more):
    return document(words, *more)["results"][0]


@pytest.mark.parametrize("row", reference("finite_sources.csv"), ids=lambda row: row["population"])
def test_reference_values(row):
    words = "--halo none --lenses {population} --glon {glon} --glat {glat} --distance {distance}"
    words = (words + " --mass {mass} --source-radius {source_radius} --seed 1").format(**row)
    found = result(f"run --samples 1e6 {words}")
    for key in ("optical_depth", "rate", "mean_that"):
        assert_allclose(found[key]["analytic"], float(row[key]), rtol=2e-5)
    cli(f"catalog --count 2e4 --output c.fits {words}")
    distances = Table.read("c.fits", hdu=1)["D_L"]
    error = distances.std() / np.sqrt(len(distances))
    assert abs(distances.mean() - float(row["mean_lens_distance"])) < 5 * error  # 6e-7 a row


def test_hsc_with_the_triangle_of_radii():
    expected = [float(row["events_triangle"]) for row in reference("hsc.csv")]
    assert_allclose(document(f"{HSC} {DECADES}")["expected_events"], expected, rtol=1e-3)


@needs_data
def test_hsc_with_the_published_radii():
    words = f"{HSC} {DECADES} --source-radius file:{DATA}/m31_source_radii_smyth2020.csv"
    Path("above.csv").write_text("t_above [min],efficiency\n2,0.5\n420,0.5\n")
    crossing, above = document(words), document(f"{words} --efficiency above.csv")
    for found, column in ((crossing, "events_tcross"), (above, "events_tabove")):
        expected = [float(row[column]) for row in reference("hsc.csv")]
        assert_allclose(found["expected_events"], expected, rtol=1e-3)
    mass, limit = np.log(np.loadtxt(DATA / "hsc_limit_croon2020.txt").T)
    published = np.exp(np.interp(np.log(crossing["mass"]), mass, limit))
    assert_allclose(crossing["limit"], published, rtol=0.03)


def test_a_scan_of_a_mass_function_is_each_of_its_models():
    line = "--halo nfw --efficiency e.csv --exposure 1e8 --source-radius 300"
    masses = "--mass-function lognormal:1,1 --mass-min 1e-5 --mass-max 1e-3 --mass-points 2"
    scan = document(f"limits {line} {masses}")
    for mass, count in zip(scan["mass"], scan["expected_events"], strict=True):
        single = result(f"analytic {line} --mass-function lognormal:{mass},1")
        assert_allclose(count, single["expected_events"]["value"], rtol=1e-5)


def test_a_list_of_stars_is_the_mean_over_them():
    Path("r.csv").write_text("name,radius [km],Teff\na,695700,5800\nb,2087100,5000\n")
    line = "analytic --halo alcock95-c --mass 1e-8 --that-min 1e-3 --that-max 0.1 --bins 10"
    both = result(f"{line} --source-radius file:r.csv")["histogram"]["rate"]
    each = [result(f"{line} --source-radius {radius}")["histogram"]["rate"] for radius in (1, 3)]
    assert_allclose(both, np.mean(each, axis=0), rtol=1e-5)


def test_only_the_size_over_the_root_of_the_mass_matters():
    light = result("analytic --mass 1e-10 --source-radius 1")
    heavy = result("analytic --mass 1e-6 --source-radius 100")
    for key, factor in (("optical_depth", 1), ("rate", 100), ("mean_that", 0.01)):
        assert_allclose(light[key]["value"], factor * heavy[key]["value"], rtol=1e-9)


@pytest.mark.parametrize("mass", [1e-12, 1e-9, 1e-6, 1])
def test_sampling_stays_efficient(mass):
    radii = ROOT / "examples/hsc-radii.csv"
    words = (
        f"run --target m31 --lenses m31-halo --source-radius file:{radii} --samples 3e6 --seed 1"
    )
    for part in result(words, "--mass", mass)["populations"]:
        assert part["rate"]["error"] < 1e-3 * part["rate"]["value"]


@pytest.mark.parametrize("kind", ["tcross", "tabove"])
@pytest.mark.parametrize("sources", ["", "--source-radius 3 --limb-darkening 0.5"])
def test_a_catalogs_own_times_give_the_expected_count(kind, sources):
    Path("w.txt").write_text("-2 1\n-1.3 1\n")
    words = f"--mass 1e-7 --threshold 2 {sources} --efficiency w.txt --efficiency-time log10_{kind}"
    found = result(f"catalog {words} --exposure 1 --count 2e4 --seed 1 --output c.fits")
    events = Table.read("c.fits", hdu=1)
    threshold = events["u_T"] if sources else 2
    times = events["t_above"] if kind == "tabove" else threshold * events["t_hat"]
    assert np.array_equal(events["detected"], (times > 0.01) & (times < 10**-1.3))
    share = found["expected_events"] / found["rate"]
    error = np.sqrt(share * (1 - share) / len(events))
    assert abs(events["detected"].mean() - share) < 5 * error  # 6e-7


def test_a_catalogs_columns_agree():
    cli("catalog --mass 1e-8 --source-radius 2 --count 1000 --seed 1 --output c.ecsv")
    events = Table.read("c.ecsv")
    radius = (
        (events["R_S"] * events["D_L"] / events["D_S"] / events["R_E"]).data
        * 695700
        / 1.495978707e8
    )
    assert_allclose(events["rho"], radius, rtol=1e-6)
    assert_allclose(
        events["t_above"], events["t_hat"] * np.sqrt(events["u_T"] ** 2 - events["u_0"] ** 2)
    )
    assert (events["R_S"] == 2).all()
    assert (events["A_max"] > 3 / np.sqrt(5) - 1e-6).all()


def test_a_fit_recovers_the_mass():
    Path("w.csv").write_text("t_E [min],efficiency\n0.1,0.5\n1e4,0.5\n")
    survey = "--halo nfw --source-radius 1 --efficiency w.csv"
    cli(f"catalog {survey} --mass 1e-9 --stars 3e5 --seed 1 --output c.fits")
    mass = document(f"fit c.fits {survey} --exposure 3e5")["mass"]
    assert abs(np.log(mass["value"] / 1e-9)) < 2.5 * np.log(mass["high"] / mass["low"])  # 6e-7
    assert mass["high"] < 1.3 * mass["low"]


def test_a_model_with_no_events_gives_zero_no_limit_and_a_note():
    definition = cli("list --population lmc-disk")[0]
    Path("p.toml").write_text(definition.replace('mass_function = "kroupa"', ""))
    words = "--halo none --lenses p.toml --source-radius 100"
    for command in ("analytic", "run --samples 1e4"):
        found = document(f"{command} {words} --mass 1e-9")
        assert found["results"][0]["rate"]["value"] == 0
        assert "there are no events" in found["notes"][-1]
    limits = document(f"limits {words} --efficiency e.csv --exposure 1e8 --mass-min 1e-9")
    assert limits["limit"][0] is None
    assert limits["limit"][-1] > 0
    assert "no limit" in limits["notes"][-1]


def test_a_campaign_scans_radii_and_keeps_their_files():
    Path("r.txt").write_text("1\n")
    Path("s.toml").write_text('samples = 1e5\nmass = 1e-12\nsource_radius = [1, "file:r.txt", 2]')
    cli("campaign run s.toml --store s.db --seed 1")
    Path("r.txt").unlink()
    cli("campaign run s.toml --store s.db --samples 2e5")
    cli("campaign export s.db --output s.ecsv")
    table = Table.read("s.ecsv")
    assert table["rate"][0] == table["rate"][1]
    assert_allclose(table["rate_analytic"][0] / table["rate_analytic"][2], 8, rtol=1e-3)
    assert "diffraction" in table.meta["notes"][0]


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("analytic --source-radius -1", "0 to 10000 solar radii"),
        ("analytic --source-radius r.csv", "file:PATH"),
        ("analytic --limb-darkening 0.5", "--source-radius"),
        ("analytic --source-radius 1 --limb-darkening 2", "0 to 1"),
        ("analytic --source-radius 1 --threshold 100", "0.001 to 30"),
        ("analytic --source-radius file:counts.csv", "make of N"),
        ("analytic --source-radius file:logs.csv", "per logarithm"),
        ("analytic --source-radius file:negative.csv", "line 3"),
        ("analytic --source-radius file:angles.csv", "mas"),
        ("fit cross.csv --efficiency e.csv --exposure 1", "t_E or t_hat"),
        ("fit e.csv --efficiency cross.csv --exposure 1", "t_E or t_hat"),
        ("analytic --efficiency cross.csv --efficiency-time tabove --exposure 1", "contradicts"),
    ],
)
def test_bad_input(words, complaint):
    Path("counts.csv").write_text("radius,N\n1,5\n2,7\n")
    Path("logs.csv").write_text("log10_radius,pdf\n0,5\n1,7\n")
    Path("negative.csv").write_text("radius\n1\n-2\n")
    Path("angles.csv").write_text("radius [mas]\n1\n2\n")
    Path("cross.csv").write_text("t_cross,efficiency\n1,0.5\n20,0.5\n")
    assert complaint in refusal(words)
