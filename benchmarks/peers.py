"""Other public codes. They are installed for the benchmark alone, in build/peers."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from commands import write_catalog
from timing import BUILD, Row, at_least, in_turns, machosim, timed

PEERS = BUILD / "peers"
# LensCalcPy does not declare what it imports.
PACKAGES = "genulens LensCalcPy astropy fastcore matplotlib numba pandas pathos scipy seaborn tqdm"

# The Milky Way's NFW halo toward the LMC, with point sources. Durations are in hours.
LENSCALCPY = """
import time, numpy
from LensCalcPy.pbh import Pbh
lenses = Pbh(mass=1, f_dm=1, l=280.5, b=-32.9, ds=50)
lenses.differential_rate_mw(1000.0, finite=False)
start = time.perf_counter()
for hours in numpy.geomspace(5, 5000, 50) * 24:
    lenses.differential_rate_mw(hours, finite=False)
print(time.perf_counter() - start)
"""


def install() -> None:
    """Once."""
    if not (PEERS / "bin/genulens").exists():
        subprocess.run([sys.executable, "-m", "venv", PEERS], check=True)
        subprocess.run([PEERS / "bin/pip", "install", "--quiet", *PACKAGES.split()], check=True)


def genulens_speed() -> float:
    """Events a second."""
    run = timed(PEERS / "bin/genulens", "l 1 b -3.9 VERBOSITY 3")
    return sum(not line.startswith("#") for line in run.output.splitlines()) / run.seconds


def peers() -> Iterator[Row]:
    """Whole programs, except that LensCalcPy's imports and compilation are left out."""
    install()
    theirs, fits, text = in_turns(
        genulens_speed,
        lambda: 1e6 / write_catalog(1e6).seconds,
        lambda: 1e6 / write_catalog(1e6, "csv").seconds,
        rounds=3,
    )
    note = f"genulens ({theirs:,.0f} a second, with stellar lenses and sources: more physics)"
    yield at_least(f"events a second to FITS, over {note}", fits / theirs, 10)
    yield Row("the same, to CSV", f"{text / theirs:.3g}x")

    Path("curve.py").write_text(LENSCALCPY)
    theirs, ours = in_turns(
        lambda: float(timed(PEERS / "bin/python", "curve.py").output),
        lambda: machosim("analytic --halo nfw --that-min 5 --that-max 5000 --bins 49").seconds,
        rounds=3,
    )
    yield at_least(f"a 50-point NFW curve, over LensCalcPy ({theirs:.1f} s)", theirs / ours, 100)
