"""`limits --store` and `limits --campaign`, and stores of the sampler before."""

import shutil
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, cli, document, finish, mpirun, needs_mpi, refusal, start, wait_for

import machosim

SURVEY = "--cadence 1 --years 2 --depth 23 --magnitude 21 --min-chi2 100 --min-run 3"
SKY = f"limits {SURVEY} --fields healpix:2 --distance 50 --star-density 1e3 --threshold auto"
LIMITS = f"{SKY} --lenses mw-thin-disk --mass-points 4 --mass-max 1 --precision 0.01"
SPEC = """
seed = 3
target = ["lmc", "smc"]
mass = [1e-7, 1e-2, 1]
halo_fraction = 0.5
lenses = "mw-thin-disk"
cadence = 1
years = 2
depth = 23
magnitude = 21
min_chi2 = 100
min_run = 3
stars = 1e7
samples = 1e4
"""


def numbers(found):
    return [found[key] for key in ("expected_events", "expected_events_error", "stellar_events")]


def jobs_done(store="s.db"):
    try:
        with closing(sqlite3.connect(f"file:{store}?mode=ro", uri=True)) as database:
            return database.execute("SELECT count(*) FROM jobs WHERE done").fetchone()[0]
    except sqlite3.Error:
        return 0


def first_job(store):
    with closing(sqlite3.connect(store)) as database:
        return database.execute("SELECT * FROM jobs ORDER BY id").fetchone()


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_limit_resumes_to_the_same_bits(how):
    process = start(f"{LIMITS} --store s.db --threads 1")
    wait_for(lambda: jobs_done() > 4)
    process.send_signal(how)
    _, complaint = finish(process, 130 if how == signal.SIGINT else -how)
    assert how == signal.SIGKILL or "The work so far is saved" in complaint
    begun = jobs_done()
    resumed = document(f"{LIMITS} --store s.db")
    assert jobs_done() > begun
    assert numbers(resumed) == numbers(document(f"{LIMITS} --seed {resumed['seed']}"))

    before = Path("s.db").read_bytes()
    again = document(f"{LIMITS} --store s.db --observed 3 --confidence 0.9")
    assert numbers(again) == numbers(resumed)
    assert again["signal_limit"] != resumed["signal_limit"]
    assert Path("s.db").read_bytes() == before


@needs_mpi
@pytest.mark.parametrize(
    "words", [LIMITS, f"limits {SURVEY} --stars 1e8 --mass-points 3 --expected 9"]
)
def test_the_number_of_ranks_changes_no_bit_of_a_limit(words):
    alone = document(f"{words} --seed 2")
    shared = document(f"{words} --seed 2 --store s.db --threads 1", program=mpirun(3))
    assert numbers(shared) == numbers(alone)
    assert shared.get("expected_limit") == alone.get("expected_limit")


def test_a_store_serves_only_the_survey_that_made_it():
    Path("stars.csv").write_text("mag\n20\n")
    words = "limits --cadence 5 --depth 23 --magnitudes stars.csv --min-run 2 --stars 1e7"
    words += " --mass-points 2 --samples 1e3 --store s.db"
    cli(words, "--seed", 1)
    before = Path("s.db").read_bytes()
    assert 'now has q = "0.9"' in refusal(words, "--q", 0.9)
    assert "differs from the seed" in refusal(words, "--seed", 2)
    Path("stars.csv").write_text("mag\n21\n")
    assert "different stars.csv" in refusal(words)
    for other in ("campaign export s.db -o t.csv", "limits --campaign s.db"):
        assert "holds no campaign" in refusal(other)
    assert Path("s.db").read_bytes() == before
    assert document("campaign status s.db")["done"] == jobs_done()
    assert 'min-run = "2"' in cli("campaign show s.db")[0]
    shutil.copy(ROOT / "tests/fixtures/store-1.db", "s.db")
    assert "holds a campaign" in refusal(words)
    assert "nothing is sampled" in refusal("limits --efficiency e.csv --exposure 1 --store t.db")


@pytest.mark.filterwarnings("ignore")
def test_a_campaign_becomes_a_limit():
    Path("s.toml").write_text(SPEC)
    cli("campaign run s.toml --store s.db")
    rows = machosim.read_campaign("s.db")
    found = machosim.limits(campaign="s.db", observed=2).document
    assert found["mass"] == [1e-7, 1e-2, 1]
    dark = 2 * rows["expected_events_halo"].reshape(2, 3).sum(axis=0)
    assert found["expected_events"] == pytest.approx(list(dark))
    assert found["stellar_events"] == pytest.approx(rows["expected_events_mw_thin_disk"][::3].sum())
    assert found["caveat"][:2] == ["point sources", None]

    words = f"limits {SURVEY} --target lmc,smc --stars 1e7 --lenses mw-thin-disk --observed 2"
    direct = document(f"{words} --mass-min 1e-2 --mass-max 1 --mass-points 2 --seed 1")
    errors = np.hypot(direct["expected_events_error"], found["expected_events_error"][1:])
    assert np.all(np.abs(direct["expected_events"] - dark[1:]) < 5 * errors)
    assert found["signal_limit"] == pytest.approx(direct["signal_limit"], rel=0.01)
    assert "tightest limit" in cli("limits --campaign s.db -o limit.txt")[0]


def test_a_campaign_on_efficiencies_gives_the_limit_of_the_quadratures():
    Path("s.toml").write_text(
        'mass = [0.1, 10]\nefficiency = "e.csv"\nexposure = 1e7\nsamples = 1e3'
    )
    cli("campaign run s.toml --store s.db")
    words = "limits --efficiency e.csv --exposure 1e7 --mass-min 0.1 --mass-max 10 --mass-points 2"
    direct = document(words)
    Path("e.csv").unlink()
    assert document("limits --campaign s.db")["limit"] == pytest.approx(direct["limit"], rel=1e-12)


@pytest.mark.parametrize(
    ("spec", "more", "complaint"),
    [
        ("mass = [1, 2]\nq = [0.9, 1]", "", "varies q"),
        ("[[grid]]\nmass = 1\n[[grid]]\nmass = 2\nv0 = 100", "", "varies v0"),
        ("q = 0.9", "", "needs a `mass`"),
        ("[[grid]]\nmass = [1, 2]\n[[grid]]\nmass = 1", "", "two jobs at 1 solar masses"),
        ("mass = [1, 2]", "--expected 10", "--expected does not apply beside --campaign"),
    ],
)
def test_a_campaign_that_is_no_survey_is_refused(spec, more, complaint):
    Path("s.toml").write_text(f'efficiency = "e.csv"\nexposure = 1e7\nsamples = 1e3\n{spec}')
    cli("campaign run s.toml --store s.db")
    assert complaint in refusal(f"limits --campaign s.db {more}")


def test_a_store_of_the_first_sampler_keeps_its_rows_and_finishes_with_the_second():
    """Commit 257602c made it, and was stopped in its second job."""
    shutil.copy(ROOT / "tests/fixtures/store-1-log-half-done.db", "s.db")
    Path("s.toml").write_text(cli("campaign show s.db")[0])
    assert "has finished only 1 of its 3" in refusal("limits --campaign s.db")
    cli("campaign export s.db -o before.csv")
    finished = first_job("s.db")
    assert "started with version 1 of the sampler" in cli("campaign run s.toml --store s.db")[1]
    assert "sampled anew with version 2" in cli("campaign export s.db -o after.csv")[1]
    cli("campaign run s.toml --store fresh.db")
    cli("campaign export fresh.db -o fresh.csv")
    before, after, fresh = (
        np.genfromtxt(f"{name}.csv", delimiter=",", names=True, ndmin=1)["expected_events"]
        for name in ("before", "after", "fresh")
    )
    assert after[0] == before[0]
    assert first_job("s.db") == finished != first_job("fresh.db")
    assert list(after[1:]) == list(fresh[1:])
