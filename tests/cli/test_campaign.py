import contextlib
import csv
import json
import os
import random
import shutil
import signal
import sqlite3
import time
from pathlib import Path

import pytest
from astropy.table import Table
from support import (
    EMULATED,
    ROOT,
    cli,
    document,
    files,
    finish,
    mpirun,
    needs_emulation,
    needs_mpi,
    refusal,
    start,
    wait_for,
)

SMALL = 'seed = 5\nsamples = 1e4\nbins = 6\nmass = [1, 0.1]\ntarget = ["lmc", "smc"]\n'
MIXED = """
efficiency = "e.csv"
exposure = 1e7
[[grid]]
samples = 4e6
v0 = {from = 150, to = 250, step = 5}
[[grid]]
samples = 4e8
halo = "nfw"
[[grid]]
precision = 1e-4
sequence = ["philox", "sobol"]
"""
RUN = "campaign run s.toml --store s.db"


def export(store="s.db", *more):
    cli(f"campaign export {store} --output t.csv --overwrite", *more)
    return Path("t.csv").read_text()


def rows(store="s.db"):
    return list(csv.DictReader(export(store).splitlines()))


def saved_samples():
    with (
        contextlib.suppress(sqlite3.Error),
        contextlib.closing(sqlite3.connect("file:s.db?mode=ro", uri=True)) as store,
    ):
        return store.execute("SELECT total(samples) FROM jobs").fetchone()[0]
    return 0


def alter(statement):
    with contextlib.closing(sqlite3.connect("s.db", isolation_level=None)) as store:
        store.execute(statement)


def unbroken(seed):
    cli("campaign run s.toml --store whole.db --seed", seed)
    return export("whole.db", "--histograms")


def test_a_row_is_what_run_gives():
    Path("s.toml").write_text(SMALL)
    assert document("campaign run s.toml --dry-run")["jobs"] == 4
    assert files() == ["s.toml"]
    cli(RUN)
    table = rows()
    inputs = (
        "target glon glat distance beta q core_radius v0 solar_radius mass vcirc_sun vcirc_50kpc"
    )
    assert list(table[0])[:15] == [*inputs.split(), "samples", "check", "optical_depth"]
    assert [(row["mass"], row["target"]) for row in table] == [
        ("1", "lmc"),
        ("1", "smc"),
        ("0.1", "lmc"),
        ("0.1", "smc"),
    ]
    alone = document("run --seed 5 --samples 1e4 --mass 0.1 --target smc")["results"][0]
    for key in ("optical_depth", "rate", "mean_that"):
        assert [float(table[3][key + end]) for end in ("", "_error", "_analytic")] == list(
            alone[key].values()
        )
    for kind in ("ecsv", "fits"):
        cli(f"campaign export s.db --histograms --output h.{kind}")
        bins = Table.read(f"h.{kind}", **({"hdu": 1} if kind == "fits" else {}))
        assert len(bins) == 4 * 8
        assert bins["bin_rate"][-8:].sum() == pytest.approx(
            alone["rate"]["value"], rel=1e-12, abs=0
        )
    assert "verification OK" in cli("-q h.fits", program=("fitsverify",))[0]


def test_kills_at_random_moments_change_no_bit():
    Path("s.toml").write_text(MIXED)
    moments = random.Random(1)
    kills = 0
    for attempt in range(12):
        process = start(RUN, "--threads", 1 + attempt % 3)
        time.sleep(moments.uniform(0, 1.5))
        process.kill()
        kills += process.wait() == -signal.SIGKILL
    assert kills > 0
    seed = document(RUN)["seed"]
    assert export("s.db", "--histograms") == unbroken(seed)


def test_a_running_store_can_be_read_but_not_shared_and_sigterm_saves():
    Path("s.toml").write_text("samples = [1e4, 1e14]")
    process = start(RUN, "--json")
    wait_for(lambda: saved_samples() > 1e4)
    status = document("campaign status s.db")
    assert (status["jobs"], status["done"]) == (2, 1)
    assert len(rows()) == 1
    assert "another run" in refusal(RUN)
    before = saved_samples()
    process.terminate()
    assert json.loads(finish(process, 143)[0])["partial"]
    assert saved_samples() >= before
    assert files() == ["s.db", "s.toml", "t.csv"]


def test_a_full_disk_loses_nothing():
    Path("s.toml").write_text("samples = 1e4\nv0 = {from = 150, to = 250, step = 1}")
    assert "cannot use the store" in refusal(RUN, status=1, file_limit=100_000)
    seed = document(RUN)["seed"]
    assert export("s.db", "--histograms") == unbroken(seed)


def test_raising_the_samples_adds_to_what_is_there():
    Path("s.toml").write_text(SMALL.replace("mass = [1, 0.1]", 'mass_function = "file:m.txt"'))
    Path("m.txt").write_text("1 1\n2 1")
    cli("campaign run s.toml --store whole.db --samples 3e6")
    cli(RUN)
    Path("m.txt").write_text("1 1\n3 1")
    assert "different m.txt" in refusal(RUN)
    Path("m.txt").unlink()
    cli(RUN, "--samples", "3e6")
    assert export() == export("whole.db")
    assert "can only be added" in refusal(RUN, "--samples", "1e6")


def test_a_store_that_does_not_fit_is_refused_untouched():
    def refused(message, *more):
        before = Path("s.db").read_bytes()
        assert message in refusal(RUN, *more)
        assert Path("s.db").read_bytes() == before

    Path("s.toml").write_text(SMALL)
    for junk in ("x", "some notes\n" * 500):
        Path("s.db").write_text(junk)
        refused("not a campaign store")
    Path("s.db").write_text("")
    alter("CREATE TABLE other (x)")
    refused("not a campaign store")

    Path("s.db").write_text("")
    cli(RUN)
    refused("differs from the seed", "--seed", 6)
    Path("s.toml").write_text(SMALL + "q = 0.9")
    refused("different spec")
    Path("s.toml").write_text(SMALL)
    alter("UPDATE meta SET value = '0' WHERE key = 'sampler_version'")
    refused("exported, but not extended")
    assert len(rows()) == 4
    alter("PRAGMA user_version = 99")
    refused("newer machosim")


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE jobs SET result = x'a169686973746f6772616d01' WHERE id = 2",
        "UPDATE jobs SET id = 9223372036854775807 WHERE id = 3",
        "UPDATE meta SET value = '[' WHERE key = 'jobs'",
        "UPDATE meta SET value = replace(value, '\"width\":3', '\"width\":999999999999')",
        "UPDATE meta SET value = replace(value, '\"kpc\"', '\"kpc}\\n\"')",
        "DROP TABLE meta; CREATE VIEW meta (key, value) AS WITH RECURSIVE"
        " ever(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM ever) SELECT n, n FROM ever",
    ],
)
def test_a_damaged_store_is_called_so(damage):
    shutil.copy(ROOT / "tests/fixtures/store-1.db", "s.db")
    for statement in damage.split(";"):
        alter(statement)
    assert "s.db is damaged" in refusal("campaign export s.db --histograms --output t.fits")
    assert files() == ["s.db"]


def test_a_tally_that_does_not_fit_its_job_is_not_added_to():
    Path("s.toml").write_text(SMALL)
    cli(RUN)
    alter("UPDATE jobs SET done = 0, tally = x'0101010101010101010101' WHERE id = 1")
    assert "damaged" in refusal(RUN, status=1)


def test_a_bad_spec_makes_no_store():
    Path("s.toml").write_text("beta = [0, 0.9]\nq = 0.8")
    assert "s.toml, line 2: --q 0.8 is too flat" in refusal(RUN)
    assert files() == ["s.toml"]


def test_a_built_in_campaign_is_an_ordinary_spec():
    Path("s.toml").write_text(cli("campaign show alcock95-canonical")[0])
    assert document("campaign run s.toml --dry-run")["jobs"] == 1936


def test_a_store_of_format_1_exports_as_it_did():
    shutil.copy(ROOT / "tests/fixtures/store-1.db", "s.db")
    assert document("campaign status s.db")["done"] == 4
    assert export("s.db", "--histograms") == (ROOT / "tests/fixtures/store-1.csv").read_text()


@needs_mpi
def test_the_number_of_ranks_changes_no_bit():
    Path("s.toml").write_text(MIXED)
    expected = unbroken(8)
    for ranks in (1, 3):
        assert (
            len(
                document(f"campaign run s.toml --store {ranks}.db --seed 8", program=mpirun(ranks))[
                    "ranks"
                ]
            )
            == ranks
        )
        assert export(f"{ranks}.db", "--histograms") == expected


@needs_mpi
def test_a_lost_rank_loses_nothing():
    Path("s.toml").write_text("seed = 2\nsamples = 1e9\nbins = 4")
    process = start(RUN, "--backend", "cpu", "--threads", 1, program=mpirun(3))
    wait_for(lambda: saved_samples() > 0)
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    os.kill(int(children[-1]), signal.SIGKILL)
    process.communicate()
    assert process.returncode != 0
    cli(RUN, "--backend", "cpu", program=mpirun(2))
    alone = document("run --seed 2 --samples 1e9 --backend cpu")["results"][0]
    assert float(rows()[0]["rate"]) == alone["rate"]["value"]


@needs_mpi
def test_bad_input_ends_every_rank_with_one_message():
    Path("s.toml").write_text("bta = 0")
    assert cli(RUN, program=mpirun(3), status=2)[1].count("no key of a spec") == 1


def devices_used():
    """For each process, those on which it made a context."""
    lines = Path("log").read_text().splitlines()
    assert all(word.split(":")[1] != "0" for line in lines for word in line.split())
    return sorted(sorted(int(word.split(":")[0]) for word in line.split()) for line in lines)


@needs_emulation
def test_one_process_uses_every_gpu():
    Path("s.toml").write_text(SMALL + "v0 = {from = 150, to = 250, step = 10}")
    cli(
        RUN,
        "--threads",
        1,
        program=(EMULATED,),
        env={"MACHOSIM_EMULATED_DEVICES": "3", "MACHOSIM_EMULATED_LOG": "log"},
    )
    assert devices_used() == [[0, 1, 2]]
    cli("campaign run s.toml --store cpu.db --instruction-set portable")
    assert export() == export("cpu.db")
    assert "may round differently" in refusal(RUN, "--backend", "cpu")


@needs_emulation
@needs_mpi
def test_ranks_share_out_the_gpus_and_one_long_job():
    Path("s.toml").write_text("samples = 2.4e7")
    cli(
        RUN,
        "--threads",
        1,
        program=mpirun(2, EMULATED),
        env={"MACHOSIM_EMULATED_DEVICES": "4", "MACHOSIM_EMULATED_LOG": "log"},
    )
    assert devices_used() == [[0, 2], [1, 3]]


@needs_emulation
def test_failed_jobs_are_marked_and_the_rest_go_on():
    Path("s.toml").write_text(SMALL)
    status = document(
        RUN, program=(EMULATED,), env={"MACHOSIM_EMULATED_FAULT": "wrong:3"}, status=3
    )
    assert (status["done"], status["failed"]) == (4, 1)
    assert sorted(row["check"] for row in rows()) == ["failed", "passed", "passed", "passed"]


@needs_emulation
def test_a_lost_gpu_exits_1_and_the_same_command_goes_on():
    Path("s.toml").write_text(SMALL)
    assert "work is saved" in refusal(
        RUN, program=(EMULATED,), env={"MACHOSIM_EMULATED_FAULT": "lost:2"}, status=1
    )
    assert document(RUN, program=(EMULATED,))["done"] == 4


def test_a_store_that_the_first_release_left_half_done_ends_as_it_would_have():
    shutil.copy(ROOT / "tests/fixtures/store-1-half-done.db", "s.db")
    assert 0 < document("campaign status s.db")["done"] < 4
    Path("s.toml").write_text(cli("campaign show s.db")[0])
    cli(RUN, "--backend", "cpu")
    expected = (ROOT / "tests/fixtures/store-1-half-done.csv").read_text()
    found = export("s.db", "--histograms")
    assert found.splitlines()[:8] == expected.splitlines()[:8]  # the job that was finished
    for ours, theirs in zip(
        *(csv.DictReader(text.splitlines()) for text in (found, expected)), strict=True
    ):
        # The quadratures now use another rule. Everything else keeps every bit.
        for name in [name for name in theirs if name.endswith("_analytic")]:
            assert float(ours.pop(name)) == pytest.approx(float(theirs.pop(name)), rel=1e-9, abs=0)
        assert ours == theirs
