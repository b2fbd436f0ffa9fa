"""graph-tool's own search and matching, which check the solver's results."""

import numpy as np

from gt_lcc.graph import compat
from gt_lcc.graph.network import Network, graph_of
from gt_lcc.kernels import lists
from gt_lcc.kernels.lists import FAR, INDEX, NONE, Lists, where
from gt_lcc.kernels.reach import distances


def search_from(
    network: Network, successors: Lists, inputs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each node's distance from the nearest input or FAR, and the node before it or NONE.

    graph-tool searches from one source, so it gets a copy with the inputs merged into one.
    Copying all links would cost more than most solves. So the copy has one link into each node:
    a link of the graph itself, and one that a compiled search found on a shortest chain.
    """
    size, first = network.size, where(inputs)
    depth = distances(successors, first)
    on_chain = where(depth[network.heads] == depth[network.tails] + 1)
    tail = np.full(size, NONE, INDEX)
    tail[network.heads[on_chain]] = network.tails[on_chain]
    heads = where(tail != NONE)
    rooted = graph_of(size + 1, np.where(inputs[tail[heads]], size, tail[heads]), heads)
    distance_map = compat.shortest_distance(rooted, size)
    distance = np.minimum(np.asarray(distance_map.a[:size]), FAR).astype(INDEX)
    distance[first] = 0
    return distance, tail


def chain_starts(previous: np.ndarray) -> np.ndarray:
    """Where each node's chain of previous nodes starts, by pointer doubling."""
    start = np.where(previous == NONE, np.arange(len(previous), dtype=INDEX), previous)
    while not np.array_equal(further := start[start], start):
        start = further
    return start


def match_with_graph_tool(predecessors: Lists, wanted: np.ndarray) -> np.ndarray:
    """The tail of each wanted node in a maximum matching, or NONE."""
    size, heads = len(wanted), lists.owners(predecessors)
    kept = wanted[heads]
    if not kept.any():
        return np.full(size, NONE, INDEX)
    bipartite = graph_of(2 * size, predecessors.item[kept], heads[kept] + size, directed=False)
    partners = compat.maximum_matching(bipartite)
    tail = np.array(partners.a[size:])
    return np.where((tail >= 0) & (tail < size), tail, NONE).astype(INDEX)
