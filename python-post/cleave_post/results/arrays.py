"""The types that the whole package uses for arrays, tables and paths."""
import os
from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]
Indices = npt.NDArray[np.intp]
Table = dict[str, npt.NDArray[Any]]
PathLike = str | os.PathLike[str]


def largest(values: Array) -> float:
    """Returns the largest finite magnitude, or 0 if there is none."""
    return float(np.max(np.abs(values[np.isfinite(values)]), initial=0))
