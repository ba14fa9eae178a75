"""A survey's likelihood, for samplers."""

from __future__ import annotations

import uuid
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from machosim import _core
from machosim._keywords import LikelihoodKeywords
from machosim._options import number_for, translate
from machosim._signatures import takes
from machosim._warnings import warn

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A pool sends the likelihood again with every batch of work, so each process keeps the last few.
_MOST_KEPT = 4
_unpickled: dict[uuid.UUID, _core.Likelihood] = {}


class Likelihood:
    """ln L of a survey's events, as a function of any numbers of the model.

    It takes the events, the survey and the model as `fit` does. A pickle holds every file that was
    read, so it works in another process or on another machine.

    >>> like = Likelihood("events.csv", efficiency="efficiency.csv", exposure=3e7)
    >>> like(mass=0.3, halo_fraction=0.1, q=0.9)
    """

    @takes(LikelihoodKeywords, "Likelihood")
    def __init__(self, events: Any, **options: Unpack[LikelihoodKeywords]) -> None:
        """`events` is a file, or a table with a `t_E` or `t_hat` column."""
        given = translate({**options, "events": events})
        self._core = _core.Likelihood(given.values, given.files, warn)
        self._identity = uuid.uuid4()

    def __call__(self, numbers: Mapping[str, Any] | None = None, /, **more: Any) -> float:
        """ln L, or -inf outside the valid range. The halo fraction may be any number from 0 up.

        The names are `mass`, `halo_fraction` and those that `free` takes, as keywords or in a dict.
        A number that is left out keeps the value that it was built with. For point sources, a
        change of the mass or the halo fraction alone needs no new quadrature.
        """
        given = {**numbers, **more} if numbers else more
        return self._core(
            {name.replace("-", "_"): number_for(name, value) for name, value in given.items()}
        )

    def __repr__(self) -> str:
        return f"<Likelihood of {self._core.events} events>"

    def __getstate__(self) -> tuple[Any, ...]:
        return (self._identity, *self._core.inputs())

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._identity, values, files = state
        if self._identity not in _unpickled:
            if len(_unpickled) == _MOST_KEPT:
                del _unpickled[next(iter(_unpickled))]
            _unpickled[self._identity] = _core.Likelihood(values, files, lambda _: None)
        self._core = _unpickled[self._identity]
