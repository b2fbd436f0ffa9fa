"""What a graph's nodes are called."""

import graph_tool as gt
import numpy as np


def node_names(g: gt.Graph) -> np.ndarray:
    """The names of the visible vertices, in order: g.vp.name as text, else their indices."""
    if "name" not in g.vp:
        return g.get_vertices().astype(str).astype(object)
    return np.array(list(map(str, g.vp["name"])), dtype=object)


def describe_nodes(g: gt.Graph, indices: np.ndarray, most: int = 5) -> str:
    """A few of the nodes, for a message: "the 2 nodes 'a', 'b'"."""
    shown = [repr(str(g.vp["name"][g.vertex(v)])) if "name" in g.vp else str(v)
             for v in indices[:most]]  # fmt: skip
    if len(indices) == 1:
        return f"node {shown[0]}"
    return f"the {len(indices)} nodes {', '.join(shown)}{', …' if len(indices) > most else ''}"
