import sys
from pathlib import Path

import pytest
from numpy.testing import assert_allclose
from support import BUILD, cli, refusal

import machosim
from machosim.plot import draw

SURVEY = "--efficiency e.csv --exposure 1e8"
PLOT = {
    "program": (sys.executable, "-m", "machosim.plot"),
    "env": {"PYTHONPATH": str(BUILD / "python")},
}


@pytest.mark.parametrize(
    ("words", "name", "label"),
    [
        ("run --samples 1e5 --target lmc,smc --output", "r.json", "residual"),
        ("run --samples 1e5 --histograms --output", "r.csv", "residual"),
        ("analytic --output", "a.json", "Gamma"),
        ("catalog --count 300 --efficiency e.csv --output", "c.fits", "magnification"),
        ("catalog --count 1 --output", "c.csv", "magnification"),
        (f"limits {SURVEY} --ensemble s.toml --output", "l.json", "halo fraction"),
        (f"limits {SURVEY} --ensemble s.toml --output", "l.ecsv", "halo fraction"),
        (f"limits {SURVEY} --output", "l.txt", "halo fraction"),
        (f"fit v.txt {SURVEY} --grid --output", "f.json", "halo fraction"),
        ("campaign run s.toml --store", "s.db", "jobs"),
    ],
)
def test_every_kind_of_file_is_drawn(words, name, label):
    Path("s.toml").write_text("samples = 1e4\nv0 = [150, 200, 250]")
    Path("v.txt").write_text("t_E\n30\n45\n80")
    cli(words, name)
    figure = draw(name)
    assert label in figure.axes[-1].get_ylabel()
    figure.savefig("p.png")


def test_residuals_are_in_standard_errors():
    result = machosim.run(samples=1e5, seed=1)[0]
    bins = result.histogram
    assert_allclose(
        draw(result).axes[1].lines[0].get_ydata(), (bins.rate - bins.analytic) / bins.error
    )


def test_the_program_writes_a_picture_and_refuses_what_it_cannot_draw():
    cli("analytic --output a.json")
    cli("a.json -o p.png", **PLOT)
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    assert "--overwrite" in refusal("a.json -o p.png", **PLOT)
    assert "not one of machosim's" in refusal("e.csv -o q.png", **PLOT)
    assert "cannot read none.json: No such file" in refusal("none.json -o q.png", **PLOT)
