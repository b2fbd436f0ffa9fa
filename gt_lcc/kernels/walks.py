"""Follow a successor array."""

import numpy as np

from gt_lcc.kernels.jit import kernel
from gt_lcc.kernels.lists import NONE, Lists


@kernel
def follow_all(following: np.ndarray, starts: np.ndarray, seen: np.ndarray, out: Lists) -> int:
    """List the walk from each start that no earlier walk has met. Return their number."""
    total, filled = 0, 0
    for v in starts:
        if seen[v]:
            continue
        while v != NONE and not seen[v]:
            seen[v] = True
            out.item[filled] = v
            filled += 1
            v = following[v]
        total += 1
        out.start[total] = filled
    return total
