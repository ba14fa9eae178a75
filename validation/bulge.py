#!/usr/bin/env python3
"""Optical depth and durations toward (l, b) = (1, -3.9), beside those of genulens."""

import argparse
import re
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

import machosim

STARS = "mw-bar,mw-thin-disk,mw-thick-disk"
# genulens gives a rate only for a range of magnitudes, and prints every event only without one.
FOR_TOTALS = "Isrange 14 21 AIrc 1 CALCTAU 1"
FOR_EVENTS = "VERBOSITY 3"
EDGES = np.logspace(-0.5, 3, 36)  # t_E in days


class Events(NamedTuple):
    """What both codes give."""

    optical_depth: float
    rate: float
    shares: Any  # of the events: below the first edge, then in each bin

    def share_below(self, days: float) -> float:
        """Linear in ln t_E between the edges."""
        return float(np.interp(np.log(days), np.log(EDGES), np.cumsum(self.shares)))

    def median(self) -> float:
        """In days."""
        return float(np.exp(np.interp(0.5, np.cumsum(self.shares), np.log(EDGES))))


def theirs(program: Path, remnants: int) -> Events:
    """Its events have weights."""

    def output(words: str) -> str:
        command = [str(program), *f"l 1 b -3.9 Nsimu 200000 REMNANT {remnants} {words}".split()]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    depth, rate = re.findall(r"tau= (\S+) , event_rate= (\S+)", output(FOR_TOTALS))[0]
    weights, days = np.loadtxt(output(FOR_EVENTS).splitlines(), usecols=(0, 4), unpack=True)
    shares = np.histogram(days, np.r_[0, EDGES], weights=weights)[0] / weights.sum()
    return Events(float(depth), float(rate), shares)


def ours() -> Events:
    """Sources are weighted by D^0.5, out to 16 kpc, as genulens's are when it has no magnitudes."""
    (result,) = machosim.run(
        halo="none",
        lenses=STARS,
        sources=STARS,
        source_slope=0.75,
        source_range=(0.001, 16),
        glon=1,
        glat=-3.9,
        that_min=2 * EDGES[0],
        that_max=2 * EDGES[-1],
        bins=len(EDGES) - 1,
        seed=1,
    )
    rates = np.r_[result.histogram.underflow.value, result.histogram.rate]
    return Events(result.optical_depth.value, result.rate.value, rates / result.rate.value)


def main() -> None:
    """Prints the totals, and draws the distributions."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("genulens", type=Path, help="its program")
    parser.add_argument("figure", type=Path, help="the picture to write")
    arguments = parser.parse_args()
    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axis = figure.subplots()
    print("| model | τ | Γ a year | median t_E | under 2 days | over 100 days |")
    print("|---" * 6 + "|")
    for name, events in {
        "machosim": ours(),
        "genulens": theirs(arguments.genulens, remnants=1),
        "genulens without remnants": theirs(arguments.genulens, remnants=0),
    }.items():
        print(
            f"| {name} | {events.optical_depth:.2e} | {events.rate:.2e} | {events.median():.1f} d |"
            f" {events.share_below(2):.1%} | {1 - events.share_below(100):.1%} |"
        )
        per_dex = events.shares[1:] / np.log10(EDGES[1] / EDGES[0])
        axis.stairs(per_dex, EDGES, label=name, baseline=None)
    axis.set(xscale="log", yscale="log", xlabel="$t_E$ [d]", ylabel="share of events per dex")
    axis.legend()
    figure.savefig(arguments.figure, dpi=90)


if __name__ == "__main__":
    main()
