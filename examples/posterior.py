"""Samples the mass, the halo fraction and the flattening of a simulated survey, with emcee."""

from multiprocessing import Pool
from pathlib import Path

import emcee
import numpy as np

import machosim

EFFICIENCY = Path(__file__).with_name("made-up-efficiency.csv")
TRUTH = {"mass": 0.5, "halo_fraction": 0.3, "q": 0.85}
WALKERS, STEPS, BURN_IN = 16, 300, 100


def main() -> None:
    """The priors are flat over each number's valid range, outside which ln L is -inf."""
    lines = ["lmc", "smc"]
    events = machosim.catalog(
        mass=TRUTH["mass"], halo_fraction=TRUTH["halo_fraction"], q=TRUTH["q"],
        efficiency=EFFICIENCY, target=lines, stars=2e8, years=10, seed=1,
    )  # fmt: skip
    likelihood = machosim.Likelihood(events, efficiency=EFFICIENCY, target=lines, exposure=2e9)
    start = np.random.default_rng(1).normal([0.4, 0.4, 0.9], 0.01, (WALKERS, len(TRUTH)))
    with Pool() as pool:
        sampler = emcee.EnsembleSampler(
            WALKERS, len(TRUTH), likelihood, parameter_names=list(TRUTH), pool=pool
        )
        sampler.run_mcmc(start, STEPS)
    for name, chain in zip(TRUTH, sampler.get_chain(discard=BURN_IN, flat=True).T, strict=True):
        print(f"{name}: {chain.mean():.3f} +/- {chain.std():.3f} (truth {TRUTH[name]})")


if __name__ == "__main__":
    main()
