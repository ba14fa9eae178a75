"""The limit from a made-up survey that saw nothing, and how much it depends on the halo."""

from pathlib import Path

import machosim
from machosim.plot import draw

halos = {
    "beta": [-0.2, 0, 0.2],
    "q": [0.8, 1],
    "core_radius": [2, 5, 10],
    "v0": {"from": 100, "to": 400, "step": 10},
    "keep": {"vcirc": [200, 240], "radii": ["R0", "2 R0"]},
}
limits = machosim.limits(
    efficiency=Path(__file__).with_name("made-up-efficiency.csv"), exposure=3e7, ensemble=halos
)
print(limits.to_table()[::10])
draw(limits).savefig("limit_band.png")
