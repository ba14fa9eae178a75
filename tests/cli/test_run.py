import csv
import json
import os
import platform
import pty
import re
import signal
from pathlib import Path

import pytest
from support import (
    BUILD,
    EMULATED,
    NO_GPU,
    PROGRAM,
    cli,
    document,
    files,
    finish,
    needs_emulation,
    refusal,
    start,
    timeless,
    wait_until_busy,
)


def test_json_has_the_documented_shape():
    found = document("run --target LMC,smc --samples 1e5 --seed 0 --bins 7 --backend cpu")
    assert (found["format"], found["format_version"], found["seed"]) == ("machosim.run", 1, 0)
    assert found["backend"]["name"] == "cpu"
    assert found["inputs"]["v0"] == 200
    result = found["results"][0]
    assert result["target"] == {"name": "lmc", "glon": 280.5, "glat": -32.9, "distance": 50}
    assert (result["samples"], result["partial"], result["check"]) == (100000, False, "passed")
    bins = result["histogram"]
    assert [len(bins[key]) for key in ("edges", "rate", "error", "analytic")] == [8, 7, 7, 7]
    total = sum(bins["rate"]) + bins["underflow"]["value"] + bins["overflow"]["value"]
    assert total == pytest.approx(result["rate"]["value"], rel=1e-13, abs=0)


def test_analytic_gives_the_density_at_each_edge():
    result = document("analytic --that-min 10 --that-max 1000 --bins 2")["results"][0]
    assert result["rate"]["value"] == pytest.approx(1.651936911e-06, rel=1e-9, abs=0)
    expected = [1.681478548e-10, 1.155230644e-08, 1.211571134e-11]
    assert result["histogram"]["drate_dthat"] == pytest.approx(expected, rel=1e-6, abs=0)


def test_a_result_depends_on_its_own_inputs_and_seed_alone():
    first = document("run --target smc,lmc --samples 3e5 --threads 1")
    assert first["seed"] < 2**53
    again = document("run --target lmc --samples 3e5 --threads 3 --seed", first["seed"])
    assert timeless(again)[0] == timeless(first)[1]
    assert document("run --samples 3e5")["results"][0]["rate"] != first["results"][1]["rate"]


def test_people_get_a_table_and_notes_go_to_stderr():
    out, err = cli("run --target all --samples 1e5 --disk maximal", env=NO_GPU)
    for words in (
        "optical depth",
        "quadrature",
        "t_hat [d]",
        "###",
        "cross-check passed",
        "no GPU",
    ):
        assert words in out
    for words in ("M31's own lenses", "bulge and disk stars", "without --vcirc"):
        assert words in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "a command is needed"),
        ("run --sample 1e4", "Did you mean samples?"),
        ("run lmc", "'lmc' was not expected"),
        ("run --beta", "--beta"),
        ("run --beta 0 --beta 0.1", "--beta"),
        ("analytic --seed 1", "--seed does not apply to `analytic`"),
        ("run --samples 1e4 --precision 0.1", "contradicts"),
        ("run --threads 0", "--threads"),
        ("run --backend cpu --device 0", "--device does not apply"),
        ("run --efficiency e.csv", "needs --exposure"),
        ("run --samples 1e15 --output x.doc", "End it in .json"),
        ("run --samples 1e15 --output no/such/x.json", "cannot be written"),
        ("run --config none.toml", "cannot read none.toml"),
    ],
)
def test_bad_input_exits_2_at_once(words, message):
    assert message in refusal(words)


def test_a_missing_gpu_exits_1():
    assert "--backend cuda needs a GPU, but" in refusal("run --backend cuda", status=1, env=NO_GPU)


def test_config_gives_way_to_the_command_line():
    Path("in").mkdir()
    Path("e.csv").rename("in/e.csv")
    Path("in/c.toml").write_text(
        'target = ["smc", "m31"]\ncore_radius = 3\nv0 = 180\nsamples = 1e4\n'
        'efficiency = "e.csv"\nexposure = 1e7\nobserver-velocity = [1, 2, 3]'
    )
    found = document("run --config in/c.toml --v0 190")
    assert (found["inputs"]["core_radius"], found["inputs"]["v0"]) == (3, 190)
    assert [result["samples"] for result in found["results"]] == [10000, 10000]
    assert "does not use 'samples'" in cli("analytic --config in/c.toml")[1]
    Path("bad.toml").write_text("v0 = 1\nbeat = 0")
    assert "bad.toml, line 2: 'beat' is no option" in refusal("run --config bad.toml")


def test_output_is_whole_and_never_replaces_by_accident():
    printed = document("run --samples 1e4 --target lmc,smc --seed 1 --output r.json")
    assert json.loads(Path("r.json").read_text()) == printed
    assert "--overwrite" in refusal("run --output r.json")
    out, err = cli("run --samples 1e4 --output r.json --overwrite", file_limit=500, status=1)
    assert "optical depth" in out
    assert "cannot write r.json" in err
    assert json.loads(Path("r.json").read_text()) == printed
    assert files() == ["r.json"]

    cli("run --samples 1e4 --target lmc,smc --seed 1 --output r.csv")
    rows = csv.DictReader(Path("r.csv").read_text().splitlines())
    assert [float(row["rate"]) for row in rows] == [r["rate"]["value"] for r in printed["results"]]
    cli("run --samples 1e4 --bins 5 --histograms --output h.csv")
    assert len(Path("h.csv").read_text().splitlines()) == 1 + 7


def test_ctrl_c_prints_a_partial_result_and_writes_nothing():
    process = start("run --samples 1e14 --json --output r.json")
    wait_until_busy(process)
    process.send_signal(signal.SIGINT)
    result = json.loads(finish(process, 130)[0])["results"][0]
    assert (result["partial"], result["check"]) == (True, "passed")
    assert 0 < result["samples"] < 1e14
    assert files() == []


def test_only_a_terminal_gets_a_progress_bar():
    ours, theirs = pty.openpty()
    process = start("run --samples 1e13", stderr=theirs)
    assert b" left" in os.read(ours, 200)
    process.terminate()
    finish(process, 143)
    assert cli("run --samples 2e8")[1] == ""


def test_list_names_everything():
    out = cli("list")[0]
    for name in ("alcock95-d", "nfw", "bulge", "alcock95-maximal", "portable", "cuda"):
        assert name in out


def test_validate_passes_and_says_what_it_skipped():
    checks = document("validate", env=NO_GPU)["checks"]
    assert {(check["backend"], check["status"]) for check in checks} == {
        ("host", "passed"),
        ("cpu", "passed"),
        ("cuda", "skipped"),
    }
    assert checks[-1]["reason"]


@pytest.mark.skipif(platform.machine() != "x86_64", reason="not an x86-64 build")
@pytest.mark.parametrize(
    ("cpu", "expected"), [("qemu64", "portable"), ("Nehalem", "sse4"), ("Haswell", "avx2")]
)
def test_one_binary_runs_on_old_processors(cpu, expected):
    words = (
        "run --halo alcock95-c --samples 2e4 --seed 1 --backend cpu --mass-function lognormal:1,1"
    )
    old = document(words, program=("qemu-x86_64", "-cpu", cpu, PROGRAM))
    assert old["backend"]["instruction_set"] == expected
    for key in ("optical_depth", "rate"):
        native = document(words)["results"][0][key]["value"]
        assert old["results"][0][key]["value"] == pytest.approx(native, rel=1e-5, abs=0)


def test_wide_code_shares_no_symbol_with_the_baseline():
    objects = list(BUILD.glob("kernels/CMakeFiles/*/cpu/batch.cpp.o"))
    assert objects
    for path in objects:
        symbols = cli("-C --defined-only --extern-only", path, program=("nm",))[0].splitlines()
        assert [line for line in symbols if "kKernels" not in line and "DW.ref" not in line] == []


@needs_emulation
def test_auto_takes_a_gpu_and_gets_the_cpus_numbers():
    words = "run --halo alcock95-c --samples 1e5 --seed 3"
    gpu = document(words, program=(EMULATED,))
    assert gpu["backend"]["name"] == "cuda"
    assert timeless(gpu) == timeless(document(words, "--instruction-set", "portable"))


@needs_emulation
@pytest.mark.parametrize(
    ("fault", "message"),
    [("memory:0", "out of memory"), ("launch:1", "could not launch"), ("lost:1", "launch failure")],
)
def test_a_failing_gpu_gives_no_result(fault, message):
    env = {"MACHOSIM_EMULATED_FAULT": fault}
    words = "run --samples 1e4 --target lmc,smc --output r.json"
    assert message in refusal(words, status=1, program=(EMULATED,), env=env)
    assert files() == []


@needs_emulation
def test_a_wrong_result_is_printed_and_exits_3():
    env = {"MACHOSIM_EMULATED_FAULT": "wrong:0"}
    result = document("run --samples 1e5", status=3, program=(EMULATED,), env=env)["results"][0]
    assert result["check"] == "failed"
    assert "the optical depth differs" in result["disagreements"][0]


def test_each_command_takes_every_option_in_its_help():
    """The value is one that no option allows, so that no command starts work."""
    commands = ["run", "analytic", "catalog", "limits", "fit x", "validate", "list"]
    commands += [f"campaign {word} x" for word in ("run", "status", "export", "show")]
    for command in commands:
        listed = re.findall(r"^ +(?:-\w,)?(--[a-z0-9-]+)( \S)?", cli(command, "--help")[0], re.M)
        assert ("--json", "") in listed
        for option, takes_value in listed:
            if option == "--help" or (command == "validate" and not takes_value):
                continue
            process = start(command, option, *(["?"] if takes_value else []))
            complaint = process.communicate()[1]
            assert f"does not apply to `{command.removesuffix(' x')}`" not in complaint
            assert "is no option" not in complaint
            assert "was not expected" not in complaint


def test_bench_times_every_job_and_holds_it_to_the_cpus_bits():
    found = document("bench --threads 1", env=NO_GPU)
    assert len(found["backends"]) == 1
    assert all(job["per_second"][0] > 0 and False not in job["same_bits"] for job in found["jobs"])


@needs_emulation
def test_bench_fails_a_device_that_gives_other_bits():
    wrong = {"MACHOSIM_EMULATED_FAULT": "wrong:2"}
    out, _ = cli("bench --threads 1", program=(EMULATED,), env=wrong, status=3)
    assert re.search(r"Emulated GPU.*a halo's rate[^\n]* same\n.*DIFFERENT", out, re.DOTALL)
