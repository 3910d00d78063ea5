"""A NetworkX graph as tables of edges and nodes."""

from typing import Any

import numpy as np

from . import _core
from ._geometry import DEGREES, is_shape, move_points, name_of, shape_text
from ._ids import Ids, key_text
from ._messages import Error, checking
from ._tables import make_table

# What a map's reader takes from a road, beside its shape. No other attribute may reach it unasked: one named "oneway"
# or "modes" would give answers other than NetworkX's.
_DETAILS = ("name", "bridge", "tunnel")


def _choose_weight(edges: list[Any]) -> str | None:
    names = {name for edge in edges for name in edge[-1]}
    found = next((name for name in ("weight", "length") if name in names), None)
    if found is None and names:
        raise Error(f"cannot tell which attribute holds the weights: the edges have {sorted(map(str, names))}; "
                    "name it with weight=, or pass unweighted=True")
    return found


def _weights(edges: list[Any], weight: Any) -> list[Any]:
    weights = [weight(u, v, data) if callable(weight) else data.get(weight) for u, v, *_, data in edges]
    lacking = [edge for edge, value in zip(edges, weights) if value is None]
    if lacking:
        raise Error(f"{len(lacking)} of {len(edges)} edges have no {'weight' if callable(weight) else repr(weight)}, "
                    f"such as {lacking[0][:-1]}, which has {sorted(map(str, lacking[0][-1]))}")
    return weights


def _points(graph: Any, crs: str | None) -> Any:
    """Rows of x and y, or None unless every node has them."""
    for x, y in (("x", "y"), ("lon", "lat")):
        if all(x in data and y in data for data in graph.nodes.values()):
            with checking(f"the nodes' {x} and {y}"):
                points = np.array([(data[x], data[y]) for data in graph.nodes.values()], float)
            return move_points(points, crs if x == "x" else None, DEGREES)
    return None


def builder_of(graph: Any, settings: dict[str, Any]) -> _core.Builder:
    """Rewrites `settings` to fit the tables."""
    for name in ("source_column", "target_column", "reverse_weight_column", "direction_column", "direction_values"):
        if settings[name] is not None:
            raise Error(f"{name} does not apply to a graph, whose edges have their ends and direction")
    if graph.number_of_edges() == 0:
        raise Error("the graph has no edges")
    ids = Ids.of(graph.nodes)
    texts = {node: ids.find_text(node) for node in graph}
    for node, text in texts.items():
        if text is None:
            raise Error(f"a file cannot keep the node {node!r}; relabel the nodes with numbers, strings or tuples")

    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    columns: dict[str, Any] = {"u": [texts[edge[0]] for edge in edges], "v": [texts[edge[1]] for edge in edges]}
    if graph.is_multigraph():
        columns["key"] = [key_text(edge[2]) for edge in edges]
    weight = None if settings["unweighted"] else settings["weight"] or _choose_weight(edges)
    weight_name = weight if weight in ("length", "travel_time") else "weight"
    if weight is not None:
        columns[weight_name] = _weights(edges, weight)
    asked = [condition.partition("=")[0] for condition in settings["keep"]]
    if settings["id_column"] not in (None, "none"):
        asked.append(settings["id_column"])
    for name in (*_DETAILS, *asked):
        if name not in columns and any(name in edge[-1] for edge in edges):
            columns[name] = [edge[-1].get(name) for edge in edges]
    settings.update(source_column="u", target_column="v", direction_column="none", unweighted=weight is None,
                    weight=None if weight is None else weight_name,
                    undirected=settings["undirected"] or not graph.is_directed())
    if settings["source"] is not None:
        settings["source"] = ids.text(settings["source"])

    crs = name_of(graph.graph.get("crs"))
    axes = _core.Axes.DEGREES if crs else _core.Axes.UNDECLARED
    points = None if settings["coords"] else _points(graph, crs)
    nodes: dict[str, Any] = {"id": list(texts.values())}
    geometry = []
    if points is not None:
        nodes.update(x=points[:, 0], y=points[:, 1])
        if crs or any(is_shape(edge[-1].get("geometry")) for edge in edges):
            corner = {node: f"{x!r} {y!r}" for node, (x, y) in zip(graph, points.tolist())}
            geometry = [shape_text(data.get("geometry"), crs) or f"LINESTRING ({corner[u]}, {corner[v]})"
                        for u, v, *_, data in edges]

    builder = _core.Builder(make_table(list(columns.items()), geometry, axes))
    if not settings["keep"] or points is not None:
        builder.nodes(make_table(list(nodes.items()), [], axes))
    builder.attribute("ids", ids.kind)
    if crs not in (None, DEGREES):
        builder.attribute("crs", str(crs))
    return builder
