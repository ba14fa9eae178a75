"""What every kind of result has: a table of itself, and from that a display in a notebook."""

from __future__ import annotations

import html
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from astropy.table import Table

_UNITS = {
    **dict.fromkeys(("glon", "glat"), "deg"),
    **dict.fromkeys(("mean_that", "that_low", "that_high", "t_E"), "d"),
    **dict.fromkeys(("rate", "bin_rate"), "1/yr"),
    "distance": "kpc",
    "mass": "solMass",
}


def make_table(
    columns: Mapping[str, Any] | Sequence[Mapping[str, Any]], meta: Mapping[str, Any]
) -> Table:
    """From columns or from rows, with units by their names and six digits shown."""
    from astropy.table import Table

    table = Table(
        columns, meta={key: meta[key] for key in ("inputs", "seed", "notes") if key in meta}
    )
    for name, column in table.columns.items():
        column.unit = _UNITS.get(
            "rate"
            if name.startswith("rate_")
            else name.removesuffix("_error").removesuffix("_analytic")
        )
        if column.dtype.kind == "f":
            column.format = ".2g" if name.endswith("error") else ".6g"
    return table


class Tabular(ABC):
    """A result that a notebook shows as its table, with its notes below."""

    @abstractmethod
    def to_table(self) -> Table:
        """As an astropy table, with units. Its `meta` has the inputs and the notes."""

    def _repr_html_(self) -> str:
        table = self.to_table()
        notes = (
            f"<p><em>Note:</em> {html.escape(note)}</p>" for note in table.meta.get("notes", ())
        )
        rows = table.pformat(html=True, max_width=-1, max_lines=40, show_dtype=False)
        return "\n".join([f"<p><b>machosim.{type(self).__name__}</b></p>", *rows, *notes])
