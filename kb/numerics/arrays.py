"""The type of the arrays that all computations pass."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
