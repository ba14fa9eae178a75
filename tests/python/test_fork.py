"""multiprocessing's workers inherit a process that has already run threads."""

import os
import sys

from support import BUILD, cli

SCRIPT = """
import multiprocessing
import machosim

def work(seed):
    machosim.catalog(count=20000, seed=seed, threads=2)
    machosim.limits(efficiency="e.csv", exposure=1e7, target="lmc,smc", threads=2)
    return machosim.run(samples=10**6, seed=seed, threads=2)[0].rate.value

expected = work(1)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map_async(work, [1, 1]).get(timeout=120) == [expected] * 2)
"""


def test_forked_workers_give_the_parents_numbers():
    env = {"PYTHONPATH": os.fspath(BUILD / "python"), "CUDA_VISIBLE_DEVICES": ""}
    assert cli("-c", SCRIPT, program=(sys.executable,), env=env)[0] == "True\n"
