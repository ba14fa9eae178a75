"""Notes and failed checks, as Python's warnings."""

import warnings


class MachosimWarning(UserWarning):
    """What the command line would print as a note."""


class CrossCheckWarning(RuntimeWarning):
    """A result disagrees with its quadrature, where the command line would exit with 3."""


def warn(note: bytes) -> None:
    """Passes on a note, as coming from the user's own line."""
    warnings.warn(note.decode(errors="replace"), MachosimWarning, stacklevel=4)
