"""From a made-up survey's visits to its efficiency, and on to its error on the flattening q."""

import machosim
from machosim.plot import draw

YEARS, STARS = 10, 1e8
efficiency = machosim.efficiency(
    cadence=3, season=240, years=YEARS, depth=24, magnitude=21.5, min_chi2=200, min_run=3,
    samples=2e4, seed=1,
)  # fmt: skip
forecast = machosim.forecast(
    efficiency=efficiency, exposure=STARS * YEARS, target=["lmc", "smc"],
    mass=0.5, halo_fraction=0.2, q=0.85, free="q",
)  # fmt: skip
print(forecast.to_table())
draw(forecast).savefig("forecast_from_log.png")
