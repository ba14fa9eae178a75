"""Campaigns under launchers. srun is stood in for by the variables that it sets."""

import contextlib
import json
import os
import shutil
import sqlite3
from pathlib import Path

import pytest
from support import (
    NO_GPU,
    cli,
    document,
    finish,
    mpirun,
    needs_mpi,
    refusal,
    start,
    wait_for,
)

RUN = "campaign run s.toml --threads 1 --store"
# As on a cluster whose locks are local to a node: the writer's lock is always granted.
LOCAL_LOCKS = """
#define _GNU_SOURCE
#include <dlfcn.h>
int fcntl(int file, int command, void* argument) {
  int (*real)(int, int, void*) = dlsym(RTLD_NEXT, "fcntl");
  return command == 37 /* F_OFD_SETLK */ ? 0 : real(file, command, argument);
}
"""


@pytest.fixture(autouse=True)
def _spec(_own_folder):
    Path("s.toml").write_text("samples = 1e4")


def task(number, variable="SLURM_STEP_NUM_TASKS"):
    return {variable: "4", "SLURM_PROCID": str(number)}


def test_a_campaign_says_why_it_has_no_gpu_before_any_work():
    reason = document("run --samples 1e3", env=NO_GPU)["backend"]["why_no_gpu"]
    assert reason in cli("campaign run s.toml --dry-run", env=NO_GPU)[1]
    assert document(RUN, "first.db", env=NO_GPU)["why_no_gpu"] == reason
    assert cli(RUN, "chosen.db", "--backend", "cpu")[1] == ""
    Path("s.toml").write_text("samples = 1e15")
    process = start(RUN, "s.db", env=NO_GPU)
    note = process.stderr.readline()
    process.terminate()
    process.communicate()
    assert reason in note
    assert "cannot go on with a GPU" in note


@pytest.mark.parametrize("variable", ["SLURM_STEP_NUM_TASKS", "PMI_SIZE"])
def test_unjoined_tasks_with_a_store_each_are_told_and_work(variable):
    tasks = [start(RUN, f"{n}.db", "--json", env=task(n, variable)) for n in range(2)]
    for out, err in map(finish, tasks):
        assert json.loads(out)["done"] == 1
        assert "4 tasks were launched" in err
        assert "--mpi" in err


def test_one_of_the_unjoined_tasks_writes_a_store_whose_locks_are_local():
    Path("locks.c").write_text(LOCAL_LOCKS)
    cli("-shared -fPIC locks.c -o locks.so", program=("cc",))
    Path("s.toml").write_text("samples = 1e15")
    preload = {"LD_PRELOAD": str(Path("locks.so").resolve())}
    tasks = [start(RUN, "s.db", env=task(n) | preload) for n in range(4)]
    wait_for(lambda: sum(process.poll() is None for process in tasks) <= 1)
    (writer,) = [process for process in tasks if process.poll() is None]
    for process in tasks:
        if process is not writer:
            assert "Give each task its own store" in finish(process, 2)[1]
    writer.terminate()
    finish(writer, 143)
    assert not Path(".s.db.claim").exists()


def test_a_reader_leaves_another_nodes_commit_alone():
    cli(RUN, "live.db")
    with contextlib.closing(sqlite3.connect("live.db")) as writer:
        writer.execute("PRAGMA cache_size = 1")  # so that changed pages reach the file
        writer.execute("UPDATE jobs SET result = zeroblob(1000000)")
        for ending in ("", "-journal"):  # a copy has the commit without its lock
            shutil.copy(f"live.db{ending}", f"s.db{ending}")
    Path(".s.db.claim").write_text("machosim-claim node7 other-kernel 4242 99 0badcafe\n")
    assert "middle of a commit" in refusal("campaign status s.db", status=1)
    assert Path("s.db-journal").exists()
    Path(".s.db.claim").unlink()
    assert document("campaign status s.db")["done"] == 1


@needs_mpi
@pytest.mark.skipif(os.cpu_count() < 2, reason="one core is all there is")
def test_a_rank_that_is_bound_to_one_core_says_so_once():
    words = "campaign run s.toml --backend cpu --store"
    bound = cli(words, "a.db", program=mpirun(2, binding="core:overload-allowed"))[1]
    assert bound.count("--bind-to none") == 1
    assert "note" not in cli(words, "b.db", program=mpirun(2))[1]


def test_a_store_given_as_a_spec_is_called_a_store():
    cli(RUN, "grid.db")
    for words in ("campaign run grid.db", "run --config grid.db"):
        assert "--store grid.db" in refusal(words)
        assert "CSV" not in refusal(words)


def test_an_empty_spec_or_config_gets_a_note():
    Path("s.toml").write_text("# nothing yet\n")
    assert "every default" in cli("campaign run s.toml --dry-run")[1]
    assert "sets nothing" in cli("analytic --config s.toml")[1]
