"""The inputs of the studies, and their results with the user's own ids and names."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any

from . import _core
from ._dialect import Dialect
from ._geometry import is_instance
from ._messages import Error
from ._tables import DataFrame, columns_of, is_layer, is_path, is_table, make_frame, optional_module


def wants_geometry(geometry: bool | None) -> bool:
    if geometry is not None and not geometry:
        return False
    is_possible = optional_module("geopandas") is not None
    if geometry and not is_possible:
        raise Error("geometry=True needs GeoPandas")
    return is_possible


def _columns(dialect: Dialect, result: "_core.Result") -> dict[str, Any]:
    columns: dict[str, Any] = result[0]
    for name in columns.keys() & {"from", "to", "next"}:
        columns[name] = list(map(dialect.ids.value, columns[name]))
    for name in columns.keys() & {"name", "street"}:
        columns[name] = [text or None for text in columns[name]]
    for name in columns.keys() & {"way", "edge"}:
        if all(map(_is_number, columns[name])):
            columns[name] = list(map(int, columns[name]))
    return columns


def _is_number(text: str) -> bool:
    return text.isascii() and text.removeprefix("-").isdigit() and str(int(text)) == text


def link_frame(dialect: Dialect, result: "_core.Result") -> DataFrame:
    columns = _columns(dialect, result)
    if dialect.has_keys and "edge" in columns:
        keys = [edge[len(dialect.ids.text(u)) + len(dialect.ids.text(v)) + 2:]
                for u, v, edge in zip(columns["from"], columns["to"], columns["edge"])]
        columns["key"] = [int(key) if _is_number(key) else key for key in keys]
    return make_frame(columns, result[1], dialect.crs)


def _holds_python_closures(dialect: Dialect, frame: Any) -> bool:
    """Whether only Python can read the closures in a table of scenarios."""
    columns = dict(columns_of(frame))
    if "scenario" not in columns:
        return False
    if "closure" not in columns:
        return dialect.has_keys and {"u", "v", "key"} <= columns.keys()
    return dialect.ids.kind == "literal" or not all(
        cell is None or isinstance(cell, (str, int, float)) for cell in columns["closure"])


def _grouped(frame: Any) -> tuple[dict[Any, list[Any]], dict[Any, float] | None]:
    columns = dict(columns_of(frame))
    if unread := columns.keys() & {"slow_factor", "slow_delay", "file"}:
        raise Error(f"the column {unread.pop()!r} goes only with closures as text; use terms such as 'slow:2:arc:3:4'")
    scenarios: dict[Any, list[Any]] = {}
    closures = columns["closure"] if "closure" in columns else zip(columns["u"], columns["v"], columns["key"])
    for name, closure in zip(columns["scenario"], closures):
        scenarios.setdefault(name, []).extend(closure if isinstance(closure, list) else [closure])
    if "probability" not in columns:
        return scenarios, None
    chances: dict[Any, float] = {}
    for name, chance in zip(columns["scenario"], columns["probability"]):
        if chance == chance and chances.setdefault(name, chance) != chance:
            raise Error(f"scenario {name} has two probabilities")
    return scenarios, chances


def scenarios_of(dialect: Dialect, scenarios: Any, probabilities: Any
                 ) -> tuple["list[_core.Scenario] | _core.Input", dict[str, Any]]:
    """Also gives the user's names by their text."""
    is_frame = is_instance(scenarios, "pandas", "DataFrame")
    if is_path(scenarios) or is_frame:
        if probabilities is not None:
            raise Error("a table of scenarios has its probabilities in a column 'probability'")
        if not is_frame or not _holds_python_closures(dialect, scenarios):
            names = dict(columns_of(scenarios)).get("scenario", ()) if is_frame else ()
            return dialect.input(scenarios), {str(name): name for name in names}
        scenarios, probabilities = _grouped(scenarios)
    if is_layer(scenarios):
        named = [(name, scenarios.iloc[at:at + 1]) for at, name in enumerate(scenarios.index)]
    elif isinstance(scenarios, dict) or is_instance(scenarios, "pandas", "Series"):
        named = list(scenarios.items())
    else:  # In a list, as in `closed`, a tuple is an edge.
        named = [(at, [closed] if isinstance(closed, tuple) else closed) for at, closed in enumerate(scenarios)]
    if isinstance(probabilities, Mapping) or is_instance(probabilities, "pandas", "Series"):
        probabilities = [probabilities.get(name) for name, _ in named]
    chances = [None] * len(named) if probabilities is None else list(probabilities)
    if len(chances) != len(named):
        raise Error(f"there are {len(named)} scenarios and {len(chances)} probabilities")
    if len({str(name) for name, _ in named}) < len(named):
        raise Error("two scenarios have the same name")
    return ([_core.Scenario(str(name), dialect.disruption(dialect.closures(closed)), chance)
             for (name, closed), chance in zip(named, chances)], {str(name): name for name, _ in named})


def scenario_frame(result: "_core.Result", names: dict[str, Any]) -> DataFrame:
    columns: dict[str, Any] = result[0]
    columns["scenario"] = [names.get(text, text) for text in columns["scenario"]]
    return make_frame(columns, [], None)


class NamedPlaces:
    """A place is known by the column `name`, else by a layer's index, else by its id."""

    def __init__(self, dialect: Dialect, places: Any) -> None:
        self._dialect = dialect
        self._names: list[Any] | None = None
        self.index = places.index if is_layer(places) or is_instance(places, "pandas", "DataFrame") else None
        self.places: _core.Places | None = None
        columns = columns_of(places) if is_table(places) or is_layer(places) else []
        own = [cells for name, cells in columns if str(name).lower() == "name"]
        if own or is_layer(places):
            self._names = list(own[0] if own else places.index)
            others = [(name, cells) for name, cells in columns if str(name).lower() != "name"]
            self.places = dialect.table(places, [*others, ("name", [f"#{i}" for i in range(len(self._names))])])
        elif places is not None:
            self.places = dialect.places(places)

    def values(self, texts: Iterable[str]) -> list[Any]:
        if self._names is not None:
            return [self._names[int(text[1:])] if text else None for text in texts]
        return list(map(functools.cache(self._value), texts))

    def _value(self, text: str) -> Any:
        ids = self._dialect.ids
        is_id = self._dialect.oracle.has_vertex(text) and (ids.kind != "int" or _is_number(text))
        return ids.value(text) if is_id else text or None


def access_frame(dialect: Dialect, result: "_core.Result", facilities: NamedPlaces, places: NamedPlaces) -> DataFrame:
    columns = _columns(dialect, result)
    for name in ("facility_before", "facility_after"):
        columns[name] = facilities.values(columns[name])
    for name in columns.keys() & {"within_before", "within_after"}:
        columns[name] = columns[name].astype(bool)
    if "place" in columns:
        columns["place"] = places.values(columns["place"])
    is_aligned = places.index is not None and len(places.index) == len(columns["before"])
    return make_frame(columns, result[1], dialect.crs, places.index if is_aligned else None)
