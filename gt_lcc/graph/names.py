"""What a graph's nodes are called."""

import graph_tool as gt
import numpy as np


def node_names(g: gt.Graph) -> np.ndarray:
    """The names of the visible vertices, in order: g.vp.name as text, else their indices."""
    if "name" not in g.vp:
        return g.get_vertices().astype(str).astype(object)
    return np.array(list(map(str, g.vp["name"])), dtype=object)
