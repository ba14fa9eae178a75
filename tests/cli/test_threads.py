import os
from pathlib import Path

import pytest
from support import PROGRAM, cli, document, finish, start, wait_until_busy

RUN = "run --backend cpu --samples 1e4"
CORES = os.sched_getaffinity(0)


def threads(*more, **options):
    return document(RUN, *more, **options)["backend"]["threads"]


def test_the_default_follows_the_affinity_and_omp_num_threads():
    narrow = ("taskset", "-c", min(CORES), PROGRAM)
    assert threads(program=narrow, env={"OMP_NUM_THREADS": ""}) == 1
    assert threads(env={"OMP_NUM_THREADS": "1"}) == 1
    assert threads(env={"OMP_NUM_THREADS": "3,2"}) == 3
    assert threads("--threads", 2, env={"OMP_NUM_THREADS": "1"}) == 2
    assert "OMP_NUM_THREADS='many'" in cli(RUN, env={"OMP_NUM_THREADS": "many"})[1]


@pytest.mark.parametrize("words", ["run --samples 1e14", "campaign run s.toml --store s.db"])
def test_omp_proc_bind_pins_no_thread(words):
    Path("s.toml").write_text("samples = 1e14")
    process = start(f"{words} --backend cpu --threads 2", env={"OMP_PROC_BIND": "true"})
    wait_until_busy(process)
    tasks = Path(f"/proc/{process.pid}/task").iterdir()
    allowed = [os.sched_getaffinity(int(task.name)) for task in tasks]
    process.terminate()
    finish(process, 143)
    assert len(allowed) >= 2
    assert all(cores == CORES for cores in allowed)


def test_fields_in_parallel_give_the_same_fit():
    Path("v.csv").write_text("t_E,target\n20,lmc\n45,smc\n31,lmc\n")
    fit = "fit v.csv --target lmc,smc --efficiency e.csv --exposure 1e7 --threads"
    assert document(fit, 3) == document(fit, 1)


@pytest.mark.parametrize("words", ["analytic", "run --samples 1e3 --seed 1"])
def test_a_long_table_is_the_same_on_any_threads_and_reported_briefly(words):
    rows = "".join(f"{200 + i / 3},-30,50\n" for i in range(300))
    Path("fields.csv").write_text("glon,glat,distance\n" + rows)
    report = cli(f"{words} --fields fields.csv --threads 3 -o three.csv")[0]
    assert len(report.splitlines()) < 320
    whole = document(f"{words} --fields fields.csv --threads 1 -o one.csv")["results"]
    assert Path("one.csv").read_text() == Path("three.csv").read_text()
    assert len(Path("one.csv").read_text().splitlines()) == 301
    assert all("histogram" in result for result in whole)
