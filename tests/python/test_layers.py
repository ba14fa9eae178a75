"""The folders of the source depend on one another as docs/architecture.md says."""

import re

from support import ROOT

CMAKE = (ROOT / "host/CMakeLists.txt").read_text()
LAYERS = re.search(r"^set\(folders ([^)]+)", CMAKE, re.M)[1].split()
# From the model to the inference, nothing knows of text.
MIDDLE = {"model", "analytic", "setup", "events", "simulation", "inference"}


def test_each_folder_uses_only_those_before_it():
    assert set(LAYERS) > MIDDLE
    for place, layer in enumerate(LAYERS):
        allowed = set(LAYERS[: place + 1]) - ({"io"} if layer in MIDDLE else set())
        for path in (ROOT / "host" / layer).rglob("*.*"):
            assert set(re.findall(r'#include "host/(\w+)/', path.read_text())) <= allowed, path


def test_only_the_halos_own_files_ask_for_its_kind():
    asks = re.compile(r"HaloKind|is_power_law|(get|get_if|holds_alternative)<\w+>\(&?\w+\.kind\)")
    for path in (ROOT / "host").rglob("*.[ch]*"):
        if "halo" not in str(path.relative_to(ROOT)):
            assert not asks.search(path.read_text()), path
