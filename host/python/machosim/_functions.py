"""The model's formulas, over arrays. Arguments broadcast, and keywords choose the halo."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from machosim import _core
from machosim._keywords import HaloKeywords, ModelKeywords
from machosim._numbers import Floats
from machosim._options import translate
from machosim._signatures import takes
from machosim._units import in_unit
from machosim._warnings import warn

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _options_of(halo: HaloKeywords) -> dict[str, bytes]:
    values = translate(halo).values
    if note := _core.halo_note(values):
        warn(note.encode())
    return values


@takes(HaloKeywords, "analytic")
def density(radius: ArrayLike, z: ArrayLike = 0.0, **halo: Unpack[HaloKeywords]) -> Floats:
    """The halo's density in solar masses per cubic parsec, at cylindrical (R, z) in kpc."""
    return _core.density(_options_of(halo), in_unit(radius, "kpc"), in_unit(z, "kpc"))


@takes(HaloKeywords, "analytic")
def potential(radius: ArrayLike, z: ArrayLike = 0.0, **halo: Unpack[HaloKeywords]) -> Floats:
    """A power-law halo's Psi, less its value at the Sun, in km^2/s^2. It falls outward."""
    return _core.potential(_options_of(halo), in_unit(radius, "kpc"), in_unit(z, "kpc"))


@takes(HaloKeywords, "analytic")
def rotation_curve(radius: ArrayLike, **halo: Unpack[HaloKeywords]) -> Floats:
    """The circular speed in the plane, in km/s, at radii in kpc.

    For a power-law halo it is of halo and disk together, and `disk="none"` gives the halo's alone.
    The `standard` and `nfw` halos have no disk, so theirs is that of their own mass. Their `vcirc`
    sets only the lenses' random speeds.
    """
    return _core.rotation_curve(_options_of(halo), in_unit(radius, "kpc"))


@takes(HaloKeywords, "analytic")
def distribution_function(
    energy: ArrayLike, angular_momentum: ArrayLike, **halo: Unpack[HaloKeywords]
) -> Floats:
    """F(E, L_z) of a power-law halo, in solar masses per cubic parsec and (km/s)^3.

    `energy` is `potential` - v^2/2, as in a catalog, and L_z is in kpc km/s.
    """
    return _core.distribution_function(
        _options_of(halo), in_unit(energy, "km2/s2"), in_unit(angular_momentum, "kpc km/s")
    )


@takes(ModelKeywords, "analytic")
def drate_dthat(that: ArrayLike, **options: Unpack[ModelKeywords]) -> Floats:
    """dGamma/dt_hat per star, year and day, at durations in days, along one line of sight."""
    given = translate(options)
    return _core.drate_dthat(given.values, given.files, in_unit(that, "d"), warn)


def light_curve(
    t: ArrayLike | Any,
    t_0: ArrayLike | Any,
    u_0: ArrayLike,
    t_E: ArrayLike,
    rho: ArrayLike = 0.0,
    limb_darkening: ArrayLike = 0.0,
) -> Floats:
    """The magnification A(t), where `rho` is the source's radius over theta_E.

    Times are in days. `t` and `t_0` may be astropy Times, which count as their Julian dates.
    """
    if hasattr(t, "scale") and getattr(t_0, "scale", None):
        t = getattr(t, t_0.scale)  # type: ignore[union-attr]
    phase = (in_unit(t, "d") - in_unit(t_0, "d")) / in_unit(t_E, "d")
    u = np.hypot(in_unit(u_0, ""), phase)
    return _core.magnification(u, in_unit(rho, ""), in_unit(limb_darkening, ""))
