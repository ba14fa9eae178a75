from pathlib import Path

import pytest

pytest.register_assert_rewrite("support")
from support import EFFICIENCY  # noqa: E402


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """Each test works in an empty folder that holds a made-up efficiency, e.csv."""
    monkeypatch.chdir(tmp_path)
    Path("e.csv").write_text(EFFICIENCY)
