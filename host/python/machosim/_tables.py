"""machosim's own table files, as astropy tables."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from astropy.table import Table


def read_table(path: Path) -> "Table":
    """Reads FITS, ECSV or CSV. FITS gets the same `meta` as ECSV, from its second extension."""
    # astropy takes a second to import, which `run` should not cost.
    from astropy.io import fits
    from astropy.table import Table

    if path.suffix.lower() != ".fits":
        return Table.read(path, format="ascii" + path.suffix.lower(), encoding="utf-8")
    table = Table.read(path, hdu=1, mask_invalid=False, character_as_bytes=False)
    for column in table.columns.values():
        column.description = table.meta.get(f"TCOMM{table.index_column(column.name) + 1}")
        table[column.name] = column.astype(column.dtype.newbyteorder("="))
    table.meta = json.loads(fits.getdata(path, "METADATA").tobytes())
    return table
