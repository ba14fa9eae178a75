"""The model's formulas, over arrays. Arguments broadcast, and keywords choose the halo."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from machosim import _core
from machosim._call import warn
from machosim._options import in_unit, translate
from machosim._results import Floats


def density(radius: ArrayLike, z: ArrayLike = 0.0, **halo: Any) -> Floats:
    """The halo's density in solar masses per cubic parsec, at cylindrical (R, z) in kpc."""
    return _core.density(translate(halo).values, in_unit(radius, "kpc"), in_unit(z, "kpc"))


def potential(radius: ArrayLike, z: ArrayLike = 0.0, **halo: Any) -> Floats:
    """A power-law halo's Psi, less its value at the Sun, in km^2/s^2. It falls outward."""
    return _core.potential(translate(halo).values, in_unit(radius, "kpc"), in_unit(z, "kpc"))


def rotation_curve(radius: ArrayLike, **halo: Any) -> Floats:
    """The circular speed of halo and disk together, in km/s. `disk="none"` gives the halo's."""
    return _core.rotation_curve(translate(halo).values, in_unit(radius, "kpc"))


def distribution_function(energy: ArrayLike, angular_momentum: ArrayLike, **halo: Any) -> Floats:
    """F(E, L_z) of a power-law halo, in solar masses per cubic parsec and (km/s)^3.

    `energy` is `potential` - v^2/2, as in a catalog, and L_z is in kpc km/s.
    """
    return _core.distribution_function(
        translate(halo).values, in_unit(energy, "km2/s2"), in_unit(angular_momentum, "kpc km/s")
    )


def drate_dthat(that: ArrayLike, **options: Any) -> Floats:
    """dGamma/dt_hat per star, year and day, at durations in days, along one line of sight."""
    given = translate(options)
    return _core.drate_dthat(given.values, given.files, in_unit(that, "d"), warn)


def light_curve(
    t: ArrayLike,
    t_0: ArrayLike,
    u_0: ArrayLike,
    t_E: ArrayLike,
    rho: ArrayLike = 0.0,
    limb_darkening: ArrayLike = 0.0,
) -> Floats:
    """The magnification A(t). Times are in days, and `rho` is the source's radius over theta_E."""
    phase = (in_unit(t, "d") - in_unit(t_0, "d")) / in_unit(t_E, "d")
    u = np.hypot(in_unit(u_0, ""), phase)
    return _core.magnification(u, in_unit(rho, ""), in_unit(limb_darkening, ""))
