"""The user's places and closures in the library's terms. What they mean depends on what the labels were built from."""

import os
import re
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._geometry import DEGREES, Point, is_instance, is_point, is_shape, move_points, shape_text
from ._ids import Ids, key_text
from ._messages import Error, QueryError, checking
from ._tables import as_path, columns_of, crs_of, is_layer, is_path, is_table, make_table, shapes_of

_TERM = re.compile(r"(?i)@|(node|road|arc|edge|way|slow|delay):")
_FILE_NAME = re.compile(r"/|\.[A-Za-z]\w*$")


@dataclass
class Closures:
    """Plain data, so that it pickles."""

    terms: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    shapes: list[str] = field(default_factory=list)
    tables: list[tuple[list[tuple[Any, Any]], list[str]]] = field(default_factory=list)

    def are_terms(self) -> bool:
        return not (self.files or self.shapes or self.tables)

    def __bool__(self) -> bool:
        return bool(self.terms) or not self.are_terms()


class Dialect:
    def __init__(self, oracle: _core.Oracle) -> None:
        self.oracle = oracle
        self.ids = Ids(oracle.attribute("ids") or ("int" if oracle.has_integer_ids() else "str"))
        self.axes = oracle.axes()
        self.crs = (oracle.attribute("crs") or DEGREES) if self.axes == _core.Axes.DEGREES else None
        self.is_undirected = oracle.is_undirected()
        self.has_keys = oracle.has_keys()

    def has_vertex(self, value: object) -> bool:
        text = self.ids.find_text(value)
        return text is not None and self.oracle.has_vertex(text)

    def _crs_of(self, value: Any) -> str | None:
        return self.crs and (crs_of(value) or self.crs)

    def _point(self, point: Any) -> tuple[float, float]:
        with checking("a point"):
            x, y = move_points(np.array([(point.x, point.y)], float), self.crs, DEGREES)[0].tolist()
        return x, y

    def word(self, place: Any) -> str:
        """As on a query line."""
        if is_point(place):
            if self.crs is None:
                raise QueryError("a point here needs labels with coordinates in degrees; name the vertex by its id")
            return "@{1!r},{0!r}".format(*self._point(place))
        if isinstance(place, str) and place.startswith("@") and not self.has_vertex(place):
            return place
        text = self.ids.find_text(place)
        if text is None:
            hint = "; give a point as Point(lon, lat), or as '@lat,lon'" if isinstance(place, (tuple, list)) else ""
            raise QueryError(f"expected an id or a point, found {place!r}{hint}")
        return text

    def place(self, place: Any) -> "_core.Place":
        return _core.Coordinate(*self._point(place)) if is_point(place) else self.word(place)

    def is_one_place(self, value: Any) -> bool:
        if isinstance(value, (str, tuple)):
            return self.has_vertex(value) or (isinstance(value, str) and not _is_file(value))
        return is_point(value) or not (isinstance(value, Iterable) or is_path(value))

    def table(self, table: Any, columns: list[tuple[Any, Any]] | None = None) -> _core.Table:
        return make_table(columns or columns_of(table), shapes_of(table, self._crs_of(table)), self.axes)

    def input(self, value: Any) -> "_core.Input":
        return as_path(value) if is_path(value) else self.table(value)

    def places(self, places: Any) -> "_core.Places":
        if self.is_one_place(places):
            return [self.place(places)]
        if is_path(places) or is_table(places) or is_layer(places):
            return self.input(places)
        if isinstance(places, Set) and not isinstance(places, Mapping):
            raise Error("a set of places has no order; make a list of it")
        if hasattr(places, "dtype") and not is_instance(places, "pandas", "MultiIndex"):
            array = np.asarray(places)
            if array.ndim != 1:
                raise Error(f"expected ids in one dimension, found the shape {array.shape}")
            if array.dtype.kind in "iu" and array.dtype != np.uint64:
                return np.ascontiguousarray(array, np.int64)
        places = list(places)
        if all(type(place) is int and -2**63 <= place < 2**63 for place in places):
            return np.array(places, np.int64)
        return [self.place(place) for place in places]

    def pairs(self, pairs: Any) -> "_core.Input":
        if is_path(pairs) or (is_table(pairs) and self.ids.kind != "literal"):
            return self.input(pairs)
        if is_table(pairs):
            columns = [(name, [self.word(cell) if isinstance(cell, (str, tuple)) and self.has_vertex(cell) else cell
                               for cell in cells]) for name, cells in columns_of(pairs)]
            return make_table(columns, [], self.axes)
        with checking("pairs"):
            rows = [tuple(row) if not isinstance(row, str) else (row,) for row in pairs]
        if len({len(row) for row in rows}) > 1 or any(len(row) not in (2, 3) for row in rows):
            raise Error("pairs are all (origin, destination), or all (origin, destination, demand)")
        columns = []
        for name, cells in zip(("origin", "destination", "demand"), zip(*rows)):
            if all(map(is_point, cells)):
                columns += zip((f"{name}_x", f"{name}_y"), map(list, zip(*map(self._point, cells))))
            else:
                columns.append((name, list(cells if name == "demand" else map(self.word, cells))))
        return make_table(columns, [], self.axes)

    def edge_term(self, edge: tuple[Any, ...]) -> str:
        """What `remove_edge` would take from the graph that the labels were built from."""
        if edge and isinstance(edge[-1], Mapping):
            edge = edge[:-1]
        if len(edge) not in (2, 3):
            raise QueryError(f"expected (u, v) or (u, v, key), found {edge!r}")
        ends = [self.ids.text(end) for end in edge[:2]]
        if len(edge) == 2:
            return f"{'road' if self.is_undirected else 'arc'}:{ends[0]}:{ends[1]}"
        if not self.has_keys:
            raise QueryError(f"these labels were built without keys, so {edge!r} names no edge; leave out the key")
        return ":".join(["edge", *(sorted(ends) if self.is_undirected else ends), key_text(edge[2])])

    def term(self, item: Any) -> str:
        if isinstance(item, str) and _TERM.match(item) and not (self.ids.kind == "literal" and self.has_vertex(item)):
            return item
        if isinstance(item, tuple) and not self.has_vertex(item):
            return self.edge_term(item)
        if isinstance(item, str) and self.ids.kind == "int":
            return item
        text = self.ids.find_text(item)
        if text is None:
            raise QueryError(f"expected an id, a term, an edge, a file or a geometry, found {item!r}")
        return f"node:{text}"

    def terms(self, items: Any) -> list[str]:
        """For one query: None, one item, or a list."""
        is_list = isinstance(items, Iterable) and not isinstance(items, (str, bytes, tuple, dict))
        return [self.term(item) for item in items] if is_list else [] if items is None else [self.term(items)]

    def closures(self, closed: Any) -> Closures:
        found = Closures()
        if isinstance(closed, tuple) and not self.has_vertex(closed):
            self._refuse_doubtful(closed)
            closed = list(closed)
        if closed is not None:
            self._gather(closed, found)
        return found

    def _refuse_doubtful(self, items: Any) -> None:
        if len(items) in (2, 3) and all(map(self.has_vertex, items[:2])):
            raise QueryError(f"{items!r} may be an edge or several vertices; close [{tuple(items)!r}] for the edge, "
                             f"or {list(items)!r} for the vertices")

    def _gather(self, item: Any, found: Closures) -> None:
        if isinstance(item, os.PathLike) or (
                isinstance(item, str) and not _TERM.match(item) and not self.has_vertex(item) and _is_file(item)):
            found.files.append(as_path(item))
        elif isinstance(item, Point):
            found.shapes.append("POINT ({!r} {!r})".format(*self._point(item)))
        elif is_shape(item):
            found.shapes.append(shape_text(item, self.crs))
        elif is_instance(item, "geopandas", "GeoSeries"):
            found.shapes += shapes_of(item, self._crs_of(item))
        elif is_instance(item, "pandas", "DataFrame"):
            self._gather_frame(item, found)
        elif isinstance(item, np.ndarray) and item.ndim == 2:
            found.terms += (self.edge_term(tuple(row)) for row in item.tolist())
        elif isinstance(item, Iterable) and not isinstance(item, (str, bytes, tuple, dict)):
            with checking("closed"):
                parts = list(item)
            for part in parts:
                if isinstance(part, list):
                    self._refuse_doubtful(part)
                self._gather(part, found)
        else:
            found.terms.append(self.term(item))

    def _gather_frame(self, frame: Any, found: Closures) -> None:
        columns = columns_of(frame)
        named = dict(columns)
        if self.has_keys and {"u", "v", "key"} <= named.keys():
            found.terms += map(self.edge_term, zip(named["u"], named["v"], named["key"]))
        elif len(frame) > 0:
            found.tables.append(([(name, np.array(cells)) for name, cells in columns],
                                 shapes_of(frame, self._crs_of(frame))))

    def disruption(self, closures: Closures) -> _core.Disruption:
        tables = closures.tables + ([([], closures.shapes)] if closures.shapes else [])
        with checking("closed"):
            return _core.Disruption(closures.terms, [*closures.files, *(make_table(*t, self.axes) for t in tables)])


def _is_file(text: str) -> bool:
    return not text.startswith("@") and not text.isdigit() and (bool(_FILE_NAME.search(text)) or os.path.isfile(text))
