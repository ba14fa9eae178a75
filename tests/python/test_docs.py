"""The manual's examples run, and its reference names every option."""

import os
import re
import sys
from pathlib import Path

import pytest
from support import BUILD, ROOT, cli


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.mark.parametrize(
    "page",
    ["README.md"]
    + [
        f"docs/{name}.md"
        for name in ("tutorial", "surveys", "tables", "populations", "finite-sources", "observing")
    ],
)
def test_examples_run(page):
    """Blocks marked `sh` and `python` are run. Those marked `text` are not."""
    plot = Path("machosim-plot")
    plot.write_text(f'#!/bin/sh\nexec {sys.executable} -m machosim.plot "$@"\n')
    plot.chmod(0o755)
    env = {
        "PATH": f"{BUILD}:{Path.cwd()}:{os.environ['PATH']}",
        "PYTHONPATH": str(BUILD / "python"),
    }
    assert blocks(page, "sh") or blocks(page, "python")
    cli("-ec", "\n".join(blocks(page, "sh")), program=("sh",), env=env)
    cli("-c", "\n".join(blocks(page, "python")), program=(sys.executable,), env=env)


def test_the_reference_names_every_option():
    reference = (ROOT / "docs/commands.md").read_text()
    for command in (
        "run",
        "catalog",
        "limits",
        "fit",
        "efficiency",
        "validate",
        "campaign run",
        "campaign export",
    ):
        for option in re.findall(r"--[a-z0-9-]+", cli(f"{command} --help")[0]):
            assert option in reference
