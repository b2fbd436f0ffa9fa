"""Checks on arguments that belong to a graph: the graph itself, vertex sets, property maps."""

from collections.abc import Iterable
from typing import Any

import graph_tool as gt
import numpy as np

CONVERTERS = {"networkx": "from_networkx", "igraph": "from_igraph", "scipy": "from_scipy",
              "numpy": "from_scipy"}  # fmt: skip


def require_graph(g: Any) -> None:
    """Raise TypeError unless g is a graph-tool graph. Name the converter where there is one."""
    if isinstance(g, gt.Graph):
        return
    message = f"g must be a graph-tool Graph, not {type(g).__name__}"
    for kind in type(g).__mro__:
        if converter := CONVERTERS.get(kind.__module__.partition(".")[0]):
            raise TypeError(f"{message}: convert it with gt_lcc.{converter}(g)")
    if isinstance(g, str) or hasattr(g, "__fspath__"):
        message += ": read a file with gt_lcc.read_network(path)"
    raise TypeError(message)


def _shares_storage(g: gt.Graph, other: gt.Graph | None) -> bool:
    """Whether the two are the same graph, or views of the same graph."""
    return other is not None and g.base is other.base


def require_map(g: gt.Graph, values: Any, argument: str, key: str = "v") -> None:
    """Raise unless values is a numeric vertex ("v") or edge ("e") property map of g."""
    kind = {"v": "vertex", "e": "edge"}[key]
    if not isinstance(values, gt.PropertyMap) or values.key_type() != key:
        raise TypeError(f"{argument} must be a {kind} property map, not {type(values).__name__}")
    if not _shares_storage(g, values.get_graph()):
        raise ValueError(f"{argument} is a property map of another graph")
    if values.value_type() in ("string", "python::object") or "vector" in values.value_type():
        raise TypeError(f"{argument} must hold numbers, not {values.value_type()}")


def map_values(g: gt.Graph, values: Any, argument: str, key: str = "v") -> np.ndarray:
    """A numeric property map's values, by vertex or edge index, filtered entries included."""
    require_map(g, values, argument, key)
    if values.is_writable():
        return np.asarray(values.a)
    return np.arange(g.num_vertices(ignore_filter=True) if key == "v" else g.edge_index_range)


def visible_vertices(g: gt.Graph) -> np.ndarray:
    """A mask over the index range: the vertices that the view shows."""
    visible = np.zeros(g.num_vertices(ignore_filter=True), bool)
    visible[g.get_vertices()] = True
    return visible


def vertex_indices(g: gt.Graph, vertices: Any, argument: str) -> np.ndarray:
    """The sorted, distinct indices of a set of vertices.

    The set may be indices, Vertex objects, names from g.vp.name, a boolean property map or a
    Placement.
    """
    if isinstance(vertices, gt.PropertyMap):
        marks = map_values(g, vertices, argument)
        if vertices.value_type() != "bool":
            raise TypeError(f"{argument} must be a boolean map, not {vertices.value_type()}")
        return np.flatnonzero((marks != 0) & visible_vertices(g))
    if isinstance(getattr(vertices, "inputs", None), np.ndarray):
        vertices = vertices.inputs
    if isinstance(vertices, str | bytes) or not isinstance(vertices, Iterable):
        raise TypeError(f"{argument} must be a collection of vertices, not {vertices!r}")
    if not (isinstance(vertices, np.ndarray) and vertices.dtype.kind in "iu"):
        vertices = _listed_indices(g, list(vertices), argument)
    if vertices.ndim != 1:
        raise ValueError(f"{argument} must be a flat list of vertices, not shape {vertices.shape}")
    visible = visible_vertices(g)
    outside = (vertices < 0) | (vertices >= len(visible))
    if outside.any():
        raise ValueError(
            f"{argument} has vertex {vertices[outside][0]}, which is out of range: "
            f"the graph has {len(visible)} vertices"
        )
    indices = np.unique(vertices.astype(np.int64))
    if not visible[indices].all():
        hidden = indices[~visible[indices]][0]
        raise ValueError(f"{argument} has vertex {hidden}, which the graph's filter hides")
    return indices


def _listed_indices(g: gt.Graph, items: list[Any], argument: str) -> np.ndarray:
    kinds = set(map(type, items))
    if items and all(issubclass(kind, str) for kind in kinds):
        return _named_indices(g, items, argument)
    for kind in kinds:
        if issubclass(kind, bool) or not issubclass(kind, int | np.integer | gt.VertexBase):
            raise TypeError(
                f"{argument} must hold vertex indices, Vertex objects or only names, "
                f"not {kind.__name__}"
            )
    try:
        return np.fromiter(map(int, items), np.int64, len(items))
    except OverflowError:
        raise ValueError(f"{argument} has a vertex that is out of range") from None


def _named_indices(g: gt.Graph, names: list[str], argument: str) -> np.ndarray:
    import pandas as pd

    from gt_lcc.graph.names import node_names

    known = pd.Series(g.get_vertices(), index=node_names(g))
    known = known[known.index.isin(names)]
    if known.index.has_duplicates:
        repeated = known.index[known.index.duplicated()][0]
        raise ValueError(f"{argument} has the name {repeated!r}, which several nodes share")
    missing = pd.Index(names).difference(known.index)
    if len(missing):
        raise ValueError(f"{argument} has the name {missing[0]!r}, which no node has")
    return known.to_numpy(np.int64)
