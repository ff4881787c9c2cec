"""Names for the array types that the engine passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# NumPy's stubs lose the element type in most operations, so the names only tell the reader.
Floats = NDArray[Any]
Ints = NDArray[Any]
Flags = NDArray[np.bool_]
