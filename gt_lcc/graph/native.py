"""graph-tool's own search and matching, which share no code with the solver that they check."""

import numpy as np

from gt_lcc.graph import compat
from gt_lcc.graph.network import Network, add_links, graph_of
from gt_lcc.kernels import lists
from gt_lcc.kernels.lists import FAR, INDEX, NONE, Lists, where


def search_from(network: Network, inputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each node's distance from the nearest input or FAR, and the node before it or NONE."""
    size = network.size
    # graph-tool searches from one source, and the caller's graph may not be given an extra one.
    useful = ~inputs[network.heads]
    rooted = graph_of(size + 1, network.tails[useful], network.heads[useful])
    first = where(inputs)
    add_links(rooted, np.full(len(first), size, INDEX), first)
    distance_map, previous_map = compat.shortest_distance(rooted, size)
    distance, previous = np.array(distance_map.a[:size]), previous_map.a[:size].astype(INDEX)
    reached = distance <= size
    return (
        np.where(reached, distance - 1, FAR).astype(INDEX),
        np.where(reached & ~inputs, np.asarray(previous), NONE).astype(INDEX),
    )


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
