"""The arrays and estimates that results are made of."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def floats(values: Any) -> Floats:
    """JSON's null becomes NaN."""
    return np.array(values, dtype=np.float64)


@dataclass(frozen=True)
class Estimate:
    """A value, its standard error, and its quadrature (NaN where there is none)."""

    value: float
    error: float
    analytic: float = math.nan
