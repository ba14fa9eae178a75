"""The paper's two ensembles, against an independent computation on the same grid."""

import numpy as np
import pytest

import machosim


def ensemble(disk):
    status = machosim.run_campaign(f"alcock95-{disk}", "s.db", samples=1e4, seed=1)
    assert status.failed == 0
    table = machosim.read_campaign("s.db")
    return [table[table["target"] == name] for name in ("lmc", "smc", "bulge")]


def spread(values):
    return values.max() / values.min()


def test_canonical():
    lmc, smc, bulge = ensemble("canonical")
    rate, depth = lmc["rate_analytic"], lmc["optical_depth_analytic"]
    assert len(lmc) == 484
    assert (spread(rate), spread(depth)) == pytest.approx((18.0, 8.0), abs=0.05)
    durations = lmc["mean_that_analytic"]
    assert (durations.min(), durations.max()) == pytest.approx((95, 241), abs=0.5)
    ratio = rate / smc["rate_analytic"]
    for chosen, ends in ((lmc["q"] == 1, (0.718, 0.817)), (lmc["q"] < 1, (0.973, 1.215))):
        assert (ratio[chosen].min(), ratio[chosen].max()) == pytest.approx(ends, abs=5e-4)
    assert (np.mean(rate / depth**1.5), np.std(rate / depth**1.5)) == pytest.approx(
        (3784, 297), abs=1
    )
    cored = (depth / bulge["optical_depth_analytic"])[lmc["core_radius"] == 20]
    assert (cored.min(), cored.max()) == pytest.approx((9.9, 13.9), abs=0.05)


def test_maximal():
    lmc = ensemble("maximal")[0]
    assert len(lmc) == 818
    assert spread(lmc["rate_analytic"]) == pytest.approx(161, abs=0.5)


def test_a_better_known_rotation_curve_narrows_the_spread(tmp_path):
    spec = machosim._call.call("campaign show", {"spec": "alcock95-canonical"})["spec"]
    for old, new in (("[180, 250]", "[209, 231]"), ("[7, 8, 9]", "8"), ("step = 10", "step = 5")):
        spec = spec.replace(old, new)
    (tmp_path / "s.toml").write_text(spec)
    machosim.run_campaign("s.toml", "s.db", samples=1e3)
    table = machosim.read_campaign("s.db")
    assert spread(table["rate_analytic"][table["target"] == "lmc"]) == pytest.approx(
        2.14, abs=0.005
    )
