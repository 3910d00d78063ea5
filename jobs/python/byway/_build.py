"""Builds labels from a file, a table or a graph."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from . import _core, _graphs
from ._geometry import DEGREES, is_instance
from ._labels import Labels
from ._messages import Error, Progress, checking, running, tell
from ._tables import AnyPath, as_path, columns_of, crs_of, is_path, is_table, make_table, shapes_of

_SWITCHES = ("compact", "unweighted", "undirected", "fold", "no_routing")


def _table_of(table: Any) -> _core.Table:
    crs = crs_of(table)
    return make_table(columns_of(table), shapes_of(table, crs), _core.Axes.DEGREES if crs else _core.Axes.UNDECLARED)


def _conditions(keep: Any) -> list[str]:
    if isinstance(keep, Mapping):
        return [f"{name}={','.join(map(str, values)) if isinstance(values, (list, tuple, set)) else values}"
                for name, values in keep.items()]
    return [keep] if isinstance(keep, str) else [str(condition) for condition in keep or ()]


def _builder_of(graph: Any, settings: dict[str, Any]) -> _core.Builder:
    if is_instance(graph, "networkx", "Graph"):
        return _graphs.builder_of(graph, settings)
    if settings["source"] is not None:
        settings["source"] = str(settings["source"])
    if is_path(graph):
        return _core.Builder(as_path(graph))
    if not is_table(graph):
        raise Error(f"expected a path, a DataFrame or a NetworkX graph, found a {type(graph).__name__}")
    builder = _core.Builder(_table_of(graph))
    if (crs := crs_of(graph)) not in (None, DEGREES):
        builder.attribute("crs", str(crs))
    return builder


def build(graph: Any, path: AnyPath, *, weight: str | Callable[[Any, Any, Any], float] | None = None,
          undirected: bool = False, unweighted: bool = False, coords: Any = None, decimals: int | None = None,
          source_column: str | None = None, target_column: str | None = None, id_column: str | None = None,
          reverse_weight_column: str | None = None, direction_column: str | None = None,
          direction_values: str | None = None, keep: str | Sequence[str] | Mapping[str, Any] | None = None,
          format: str | None = None, layer: str | None = None, speeds: AnyPath | None = None, fold: bool = False,
          format_version: int | None = None, scheme: str | None = None, epsilon: float | None = None,
          source: Any = None, compact: bool = False, no_routing: bool = False, max_separator: int | None = None,
          threads: int | None = None, progress: Progress = None) -> Labels:
    """Builds the labels of a road network, writes them to `path`, and opens them.

    `graph` is a file in any format of `byway build`; a DataFrame, GeoDataFrame or dict of columns with a row for each
    edge; or a NetworkX or OSMnx graph. The other arguments are the options of `byway build`. Beyond those:

    weight: for a graph, an edge attribute, or a function of (u, v, attributes). The default is "weight", else "length".
    coords: beside a table of edges, it may be a table of nodes.
    keep: also a dict, such as {"highway": ["primary", "secondary"]}.
    progress: whether to show a line on standard error, or a function of the task and the share that is done.

    What was dropped, rounded or assumed is in the result's `notes`.
    """
    settings = {name: value for name, value in locals().items() if name not in ("graph", "path", "threads", "progress")}
    with checking("the network"):
        settings["keep"] = _conditions(keep)
        builder = _builder_of(graph, settings)
    for condition in settings.pop("keep"):
        builder.keep(condition)
    if is_table(coords):
        builder.nodes(_table_of(settings.pop("coords")))
    for name, value in settings.items():
        with checking(name):
            if name in _SWITCHES:
                if value:
                    getattr(builder, name)()
            elif value is not None:
                getattr(builder, name)(as_path(value) if name in ("coords", "speeds") else value)
    with running(threads, progress) as run:
        notes = builder.write(as_path(path), run)
    labels = Labels(path)
    labels.notes = tell(notes)
    return labels
