"""Words for a result's model, from its inputs."""

import json
import math
from pathlib import PurePath

from machosim import _core
from machosim._call import Document
from machosim.plot._style import LABELS, literal


def halo_label(inputs: Document) -> str:
    """A preset's name if the halo is that preset, and otherwise its own numbers."""
    name = inputs.get("halo")
    if name is None:
        return ""
    others = [literal(own["name"]) for own in inputs.get("lenses", ()) if own["dark"]]
    if name == "none":
        return " + ".join(others)
    preset = json.loads(_core.describe_halo({"halo": name.encode()}))
    own = {**inputs, "vcirc": inputs.get("vcirc_sun")} if "v0" not in inputs else inputs
    preset["vcirc"] = preset["vcirc_sun"] if "v0" not in preset else None
    changed = [
        key
        for key in LABELS
        if preset.get(key) is not None and not math.isclose(own[key], preset[key], rel_tol=1e-9)
    ]
    if changed:
        family = {"standard": "cored halo", "nfw": "NFW halo"}.get(name, "power-law halo")
        # With no preset's name to imply them, all of a power-law halo's numbers are needed.
        shown = [
            key
            for key in LABELS
            if preset.get(key) is not None and (key != "solar_radius" or key in changed)
        ]
        name = f"{family}: " + ", ".join(_setting(key, own[key]) for key in shown)
    return " + ".join([name, *others])


def _setting(key: str, value: float) -> str:
    return f"{LABELS[key].split(' [')[0]} = {value:.3g}"


def mass_function_label(inputs: Document) -> str:
    """Empty for lenses of one mass."""
    kind, _, rest = inputs.get("mass_function", "").partition(":")
    numbers = rest.split(",")
    if kind.lower() == "lognormal":
        return rf"lognormal, $\sigma$ = {float(numbers[1]):g}"
    if kind.lower() == "powerlaw":
        span = float(numbers[2]) / float(numbers[1])
        return rf"power law, $\alpha$ = {float(numbers[0]):g}, over a factor of {span:.3g}"
    return literal(f"masses from {PurePath(rest).name}" if rest else kind)


def mass_axis_label(all_inputs: list[Document]) -> str:
    """A scan keeps a mass function's shape, so its mass is exp<ln m>."""
    shapes = {mass_function_label(inputs) for inputs in all_inputs}
    if shapes <= {""}:
        return LABELS["mass"]
    label = r"central lens mass $\exp\langle\ln m\rangle$ [$M_\odot$]"
    return f"{label} ({shapes.pop()})" if len(shapes) == 1 else label


def model_labels(all_inputs: list[Document]) -> list[str]:
    """For a legend: each result's halo, and whatever else tells it from the others."""
    described = [
        [
            halo_label(inputs),
            mass_function_label(inputs),
            rf"{inputs['mass']:g} $M_\odot$" if "mass" in inputs else "",
            f"$f$ = {inputs['halo_fraction']:g}" if "halo_fraction" in inputs else "",
            literal(", ".join(line["name"] for line in inputs.get("targets", ())[:3])),
            "finite sources" if "source_radius" in inputs else "",
            "with stars" if any(not own["dark"] for own in inputs.get("lenses", ())) else "",
            f"{100 * inputs['confidence']:g}%" if "confidence" in inputs else "",
        ]
        for inputs in all_inputs
    ]
    differs = [
        i == 0 or len(set(words)) > 1 for i, words in enumerate(zip(*described, strict=True))
    ]
    labels = [
        ", ".join(word for word, shown in zip(words, differs, strict=True) if word and shown)
        for words in described
    ]
    return [
        f"{label} ({i + 1})" if labels.count(label) > 1 else label for i, label in enumerate(labels)
    ]
