"""Names for the array types that the solver passes around. A point (x, y) is the complex x + iy."""

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Points = NDArray[np.complex128]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]
