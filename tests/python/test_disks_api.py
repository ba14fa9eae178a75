"""Sources that are disks, from Python."""

import astropy.units as u
import numpy as np
import pytest
import VBMicrolensing
from numpy.testing import assert_allclose

import machosim

RADII = np.array([0.01, 0.3, 0.9, 0.999, 1, 1.001, 1.2, 3, 30])


@pytest.mark.parametrize("rho", [1e-4, 1e-2, 0.5, 3, 20, 100])
@pytest.mark.parametrize("limb", [0, 0.6])
def test_light_curves_against_vbmicrolensing(rho, limb):
    """Its tables are good to about 1e-3, and its annuli must be forced."""
    peer = VBMicrolensing.VBMicrolensing()
    peer.Tol = peer.RelTol = 1e-6
    peer.a1 = limb
    expected = [peer.ESPLMagDark(radii * rho, rho) for radii in RADII]
    assert_allclose(machosim.light_curve(RADII * rho, 0, 0, 1, rho, limb), expected, rtol=1.5e-3)


@pytest.mark.parametrize("rho", [1e-4, 1, 100])
def test_light_curves_at_the_centre_and_on_the_edge(rho):
    centre, edge = machosim.light_curve([0, rho], 0, 0, 1, rho=rho)
    assert_allclose(centre, np.sqrt(rho**2 + 4) / rho, rtol=1e-10)
    assert_allclose(edge, 2 / np.pi * (1 / rho + (1 + rho**-2) * np.arctan(rho)), rtol=1e-10)


def test_light_curves_refuse_impossible_disks():
    with pytest.raises(ValueError, match="rho -1"):
        machosim.light_curve(0, 0, 1, 1, rho=-1)
    with pytest.raises(ValueError, match="limb_darkening 2"):
        machosim.light_curve(0, 0, 1, 1, rho=1, limb_darkening=2)


def test_radii_in_every_form():
    def rate(radii):
        return machosim.analytic(mass=1e-8, source_radius=radii)[0].rate.value

    for same in (695700 * u.km, [1], np.ones(3), {"radius": [1, 1]}, ([0.9999, 1.0001], [1, 1])):
        assert_allclose(rate(same), rate(1), rtol=1e-5)
    assert_allclose(rate([1, 3] * u.R_sun), (rate(1) + rate(3)) / 2, rtol=1e-5)
