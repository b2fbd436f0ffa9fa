"""Every difference between graph-tool 2 and 3 that the solver meets."""

import importlib
import importlib.util
from functools import cache
from types import ModuleType
from typing import Any

import graph_tool as gt


@cache
def _structure() -> ModuleType:
    renamed = importlib.util.find_spec("graph_tool.structure") is not None
    return importlib.import_module("graph_tool.structure" if renamed else "graph_tool.topology")


def shortest_distance(g: gt.Graph, source: int) -> Any:
    """The distance map of one breadth-first search."""
    return _structure().shortest_distance(g, source=g.vertex(source))


def maximum_matching(g: gt.Graph) -> Any:
    """The partner of each vertex of an undirected graph, or the largest int64."""
    module = _structure()
    # Not bipartite=True: in version 2 that takes cubic time.
    if hasattr(module, "maximum_cardinality_matching"):
        return module.maximum_cardinality_matching(g)
    return module.max_cardinality_matching(g)
