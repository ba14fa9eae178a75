"""Every example runs. HSC's and Roman's are tested beside their features."""

import re
import sys
from pathlib import Path

import pytest
from astropy.table import Table
from support import BUILD, ROOT, cli, document

EXAMPLES = ROOT / "examples"


def script(name):
    env = {"PYTHONPATH": str(BUILD / "python")}
    return cli("", EXAMPLES / f"{name}.py", program=(sys.executable,), env=env)[0]


def test_the_papers_rates():
    rates = [float(line.split()[1]) for line in script("paper_rates").splitlines()]
    assert rates == pytest.approx([1.64e-6, 2.92e-6, 1.24e-6, 9.37e-8], rel=0.01)


@pytest.mark.parametrize(
    ("name", "word"), [("limit_band", "limit"), ("forecast_from_log", "error")]
)
def test_scripts_print_a_table_and_draw_it(name, word):
    assert word in script(name)
    assert Path(f"{name}.png").read_bytes().startswith(b"\x89PNG")


def test_emcee_finds_the_truth():
    """The events are seeded. Five standard deviations give a false alarm of 2e-6."""
    lines = script("posterior").splitlines()
    assert len(lines) == 3
    for line in lines:
        mean, spread, truth = map(float, re.findall(r"\d\.\d+", line))
        assert abs(mean - truth) < 5 * spread < 0.4


def test_specs_and_configs():
    cli("catalog -o bulge.fits --config", EXAMPLES / "bulge.toml")
    assert len(set(Table.read("bulge.fits", hdu=1)["population"])) == 3
    assert document("campaign run --store c.db", EXAMPLES / "campaign.toml")["done"] == 21
    assert (
        len(document("limits --efficiency e.csv --config", EXAMPLES / "eros.toml")["limit"]) == 60
    )


def test_the_list_is_whole():
    listed = (EXAMPLES / "README.md").read_text()
    assert all(
        path.name in listed for path in EXAMPLES.iterdir() if path.suffix in (".py", ".toml")
    )
