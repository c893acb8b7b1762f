"""The weak components, in the kernels' order and several times faster than SciPy finds them."""

from typing import Any

import numpy as np

from centrality_lab.kernels.layout import LANES, Rows
from centrality_lab.runtime.jit import kernel


@kernel
def join_components(rows: Rows, symmetric: bool, parent: Any) -> None:
    """Turn `parent`, which starts as 0 … n − 1, into the first place of each one's component.

    This is Rem's union–find, in which no place's parent comes after it.
    """
    for block in range(len(rows.offsets) - 1):
        for at in range(rows.offsets[block], rows.offsets[block + 1]):
            a, b = np.uint64(LANES * block + at % LANES), np.uint64(rows.indices[at])
            if b >= (a if symmetric else np.uint64(len(parent))) or a >= len(parent):
                continue
            while parent[a] != parent[b]:
                if parent[a] < parent[b]:
                    a, b = b, a
                above, parent[a] = np.uint64(parent[a]), parent[b]
                a = above
    for place in range(len(parent)):
        parent[place] = parent[parent[place]]
