"""Python values as the text that the command line would be given. The C++ library checks it."""

import csv
import io
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from machosim import _core

# By an option's placeholder in the help.
_UNITS = {
    "KPC": "kpc",
    "KM/S": "km/s",
    "VX,VY,VZ": "km/s",
    "VL,VB": "km/s",
    "PMRA,PMDEC": "mas/yr",
    "DEG": "deg",
    "ANGLE": "deg",
    "MSUN": "solMass",
    "MSUN/PC3": "solMass/pc3",
    "DISK": "solMass/pc2",
    "DAYS": "d",
    "STAR_YEARS": "yr",
    "T": "yr",
    "JD": "d",
}
# The headings of columns that come as bare arrays.
_TABLES = {"efficiency": ("time", "efficiency"), "mass-function": ("m", "psi"), "events": ("time",)}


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


def translate(keywords: Mapping[str, Any]) -> Options:
    """The options that some keyword arguments stand for. None is the same as leaving one out."""
    given = {key.replace("_", "-"): value for key, value in keywords.items() if value is not None}
    if hasattr(given.get("target"), "galactic"):
        given.update(_from_coordinates(given.pop("target"), given.pop("distance", None)))
    options = Options()
    for name, value in given.items():
        if name in (*_TABLES, "fields") and not isinstance(value, str | os.PathLike):
            text = f"<{name}>"
            options.files[text] = _as_csv(name, value).encode()
            text = f"file:{text}" if name == "mass-function" else text
        elif value is False and _core.placeholder(name) == "":
            continue
        else:
            text = _as_text(name, value)
        options.values[name] = os.fsencode(text)
    return options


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


def _columns_of(name: str, table: Any) -> dict[str, Any]:
    names = getattr(table, "colnames", None) or getattr(getattr(table, "dtype", 0), "names", None)
    if names is not None:
        return {column: table[column] for column in names}
    if hasattr(table, "items"):
        return dict(table.items())
    headings = _TABLES.get(name, ())
    if len(headings) == 1:
        return {headings[0]: table}
    if isinstance(table, np.ndarray) and table.ndim == 2:
        table = table.T  # rows, as numpy.loadtxt gives them
    if not headings or not hasattr(table, "__len__") or len(table) != len(headings):
        raise ValueError(f"--{name} needs a file, a table with named columns, or a pair of arrays.")
    return dict(zip(headings, table, strict=True))


def _cells_of(heading: str, column: Any) -> list[Any]:
    """Masked cells are left empty, so that the reader refuses them."""
    unit = getattr(column, "unit", None)
    values = np.ma.atleast_1d(np.ma.array(np.asarray(column), mask=np.ma.getmask(column)))
    for wanted in ("yr" if heading.lower() == "exposure" else "d", "kpc", "deg", "solMass", ""):
        if unit is not None and unit.is_equivalent(wanted):
            return list((values * unit.to(wanted)).tolist())
    return list((values.astype(str) if values.dtype.kind == "S" else values).tolist())


def _as_csv(name: str, table: Any) -> str:
    columns = {
        str(key): _cells_of(str(key), cells) for key, cells in _columns_of(name, table).items()
    }
    if len({len(cells) for cells in columns.values()}) > 1:
        raise ValueError(f"--{name} has columns of different lengths.")
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    return text.getvalue()
