"""Python values as the text that the command line would be given. The C++ library checks it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machosim import _core
from machosim._ecsv import BARE_COLUMNS, as_ecsv
from machosim._populations import list_populations, toml_value

# By an option's placeholder in the help.
_UNITS = {
    "KPC": "kpc",
    "KM/S": "km/s",
    "VX,VY,VZ": "km/s",
    "VL,VB": "km/s",
    "PMRA,PMDEC": "mas/yr",
    "MIN,MAX": "kpc",
    "DEG": "deg",
    "ANGLE": "deg",
    "MSUN": "solMass",
    "RSUN": "solRad",
    "MAG": "mag",
    "MSUN/PC3": "solMass/pc3",
    "DISK": "solMass/pc2",
    "DAYS": "d",
    "STAR_YEARS": "yr",
    "T": "yr",
    "JD": "d",
}


@dataclass
class Options:
    """Option texts, and the in-memory tables that some of them name."""

    values: dict[str, bytes] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)


def in_unit(value: Any, unit: str) -> NDArray[np.float64]:
    """Numbers in `unit`. A quantity is converted; anything else is taken to be in it already."""
    if getattr(value, "unit", None) is not None:
        value = getattr(value, "quantity", value).to_value(unit)
    return np.asarray(value, dtype=np.float64)


def number_for(name: str, value: Any) -> float:
    """One number of an option or of a population's NAME.KEY, in its own unit."""
    if isinstance(value, float | int):
        return value
    option, *keys = name.replace("-", "_").split(".")
    if keys and not keys[0].isdigit():
        return float(toml_value(keys[0], value))
    return float(in_unit(value, _UNITS.get(_core.placeholder(option.replace("_", "-")), "")))


def translate(keywords: Mapping[str, Any]) -> Options:
    """The options that some keyword arguments stand for. None is the same as leaving one out."""
    given = {key.replace("_", "-"): value for key, value in keywords.items() if value is not None}
    if hasattr(given.get("target"), "galactic"):
        given.update(_from_coordinates(given.pop("target"), given.pop("distance", None)))
    options = Options()
    for name, value in given.items():
        if name == "source-radius" and isinstance(value, os.PathLike):
            text = f"file:{os.fsdecode(value)}"
        elif name in BARE_COLUMNS and _is_table(name, value):
            text = f"<{name}>"
            options.files[text] = as_ecsv(name, value).encode()
            text = f"file:{text}" if name in ("mass-function", "source-radius") else text
        elif name in ("lenses", "sources"):
            text = list_populations(name, value, options.files)
        elif name == "set":
            text = _as_overrides(value)
        elif value is False and _core.placeholder(name) == "":
            continue
        else:
            text = _as_text(name, value)
        options.values[name] = os.fsencode(text)
    return options


def _is_table(name: str, value: Any) -> bool:
    is_number = np.isscalar(value) or getattr(value, "ndim", None) == 0
    return not (isinstance(value, str | os.PathLike) or (name == "source-radius" and is_number))


def _as_overrides(given: Any) -> str:
    """From {"mw-bar.yaw": 25}, or from one or more texts such as "mw-bar.yaw=25"."""
    if not isinstance(given, Mapping):
        return given if isinstance(given, str) else "\n".join(given)
    return "\n".join(
        f"{name}={value if isinstance(value, str) else toml_value(name.split('.')[-1], value)}"
        for name, value in given.items()
    )


def _as_text(name: str, value: Any) -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, int | np.integer):
        return str(value)  # a seed may have more bits than a float
    if hasattr(value, "jd"):
        return repr(float(value.jd))
    if isinstance(value, list | tuple) or np.ndim(value) > 0:
        return ",".join(_as_text(name, part) for part in value)
    try:
        return repr(float(in_unit(value, _UNITS.get(_core.placeholder(name), ""))))
    except (TypeError, ValueError) as error:
        raise ValueError(f"--{name} {value} cannot be used: {error}.") from None


def _from_coordinates(target: Any, distance: Any) -> dict[str, Any]:
    galactic = target.galactic
    if galactic.distance.unit.is_equivalent("kpc"):
        if distance is not None:
            raise ValueError("--distance contradicts the target's own distance. Give one of them.")
        distance = galactic.distance
    if distance is None:
        raise ValueError("--target needs a distance, in the SkyCoord or as --distance.")
    place = {"glon": galactic.l, "glat": galactic.b, "distance": distance}
    if target.isscalar:
        return place
    place["distance"] = np.broadcast_to(in_unit(distance, "kpc"), target.shape)
    return {"fields": place}
