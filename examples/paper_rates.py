"""The four halos of Alcock et al. 1995's Figure 7, toward the LMC."""

import machosim
from machosim.plot import draw

results = [
    machosim.run(halo=f"alcock95-{letter}", glon=280, glat=-33, distance=50, samples=1e6, seed=1)
    for letter in "abcd"
]
for (result,), letter in zip(results, "abcd", strict=True):
    rate = result.rate
    print(f"{letter}: {rate.value:.3g} +/- {rate.error:.1g} events per star and year")
draw(results).savefig("paper_rates.png")
