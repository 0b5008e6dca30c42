"""The arrays that the kernels pass around, and how they index them."""

from collections.abc import Callable
from typing import cast

import numpy as np
from numpy.typing import NDArray

Nodes = NDArray[np.uint16]
# Indexed by node: 0 for a customer of the truck, 1 for one of the drone. The depot's is always 0.
Genes = NDArray[np.uint8]

# A signed index costs a test for whether it counts from the end. These casts spare it.
as_node = cast(Callable[[int], int], np.uint16)
as_index = cast(Callable[[int], int], np.uint32)
