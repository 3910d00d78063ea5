"""Opened labels, and the questions that they answer."""

import copy
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _studies
from ._dialect import Closures, Dialect
from ._geometry import DEGREES, move_points
from ._live import Live
from ._messages import Error, Progress, checking, running, tell
from ._tables import AnyPath, DataFrame, as_path, is_path, object_array, optional_module


@dataclass(frozen=True, eq=False)
class Route:
    """A shortest route. It is false if there is none; its length is then `inf`, and the rest is empty."""

    length: float
    vertices: list[Any] = field(default_factory=list)
    """The ids of those that it passes, in order."""
    coordinates: NDArray[np.float64] = field(default_factory=lambda: np.empty((0, 2)), repr=False)
    """Its line as rows of x and y, if the labels have coordinates."""

    def __bool__(self) -> bool:
        return self.length != np.inf

    @property
    def geometry(self) -> Any:
        """Its line as a Shapely LineString."""
        shapes = optional_module("shapely.geometry")
        if shapes is None:
            raise Error("a route's geometry needs Shapely; its `coordinates` do not")
        return shapes.LineString(self.coordinates.tolist() * (2 if len(self.coordinates) == 1 else 1))


class Labels:
    """The labels of a network, from `byway.build` or `byway.open`. Threads may share them, and they pickle by path.

    A *place* is a vertex's id, a Shapely or `byway.Point`, or "@lat,lon". *Places* are a sequence or array of those, a
    GeoSeries, a table, or a file.

    `closed` is any of these, or a list of them:

    - a vertex's id, or a term such as "road:3:4", "way:4711" or "slow:2.5:arc:3:4";
    - in a list, an edge (u, v) or (u, v, key). It closes in that direction, or in both if the network is undirected;
    - a Shapely geometry, a GeoSeries, or a (Geo)DataFrame of ids or shapes;
    - a file that `--closed` takes.

    Distances are in the unit of the weights, and `inf` where there is no route. Long calls use all cores unless
    `threads` says otherwise, and stop on Ctrl-C. `progress` is as in `byway.build`.
    """

    def __init__(self, path: AnyPath | Sequence[AnyPath], preload: bool = False) -> None:
        with checking("the path"):
            parts: Any = path
            self._paths = [as_path(part) for part in ([path] if is_path(path) else parts)]
        self._preload = bool(preload)
        is_whole = len(self._paths) == 1
        self._oracle = _core.Oracle(self._paths[0], self._preload) if is_whole else _core.Oracle.from_parts(self._paths)
        self._dialect = Dialect(self._oracle)
        self._steps: list[tuple[dict[str, Any], Closures]] = []
        self._adopt(_core.Analyst(self._oracle), {})
        self.notes: list[str] = []
        """After `byway.build`: what was dropped, rounded or assumed."""

    def _adopt(self, analyst: _core.Analyst, rules: dict[str, Any]) -> None:
        self._analyst = analyst
        self._rules = rules
        # A file's name must not pass for an unknown id, and be skipped.
        is_plain = self._dialect.ids.kind != "literal" and not rules.get("skip_unknown")
        self._quick = analyst.quick_distance if is_plain else _never_quick

    @property
    def path(self) -> Path:
        """The label file, or the first of the parts."""
        return self._paths[0]

    @property
    def scheme(self) -> str:
        """Such as "cells"."""
        return self._oracle.scheme()

    @property
    def digest(self) -> str:
        """Tells one build from another."""
        return self._oracle.digest()

    @property
    def decimals(self) -> int:
        """The decimal places that the weights were rounded to."""
        return self._oracle.decimals()

    @property
    def crs(self) -> str | None:
        """The system of geometries that go in without one, and of those that come out. None in a bare plane."""
        return self._dialect.crs

    @property
    def vertices(self) -> NDArray[Any]:
        """The ids of all vertices."""
        ids: NDArray[Any] = object_array(list(map(self._dialect.ids.value, self._oracle.vertices())))
        return ids

    def __len__(self) -> int:
        return self._oracle.vertex_count()

    def __contains__(self, vertex: object) -> bool:
        return self._dialect.has_vertex(vertex)

    def __repr__(self) -> str:
        closed = ", with closures" if any(closures for _, closures in self._steps) else ""
        return f"<byway.Labels {str(self.path)!r}: {len(self)} vertices, {self.scheme}{closed}>"

    def __copy__(self) -> "Labels":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopen, (self._paths, self._preload, self.digest, self._steps)

    def closing(self, closed: Any = None, *, spare: str | Sequence[str] | None = None,
                depth_closes: float | None = None, depth_slows: AnyPath | None = None, reach: float | None = None,
                close_by: str | None = None, closed_layer: str | None = None, skip_unknown: bool | None = None,
                use_ids: bool | None = None, snap_radius: float | None = None, snap_open: bool | None = None,
                snap_scraps: bool | None = None, skip_off_map: bool | None = None) -> "Labels":
        """These labels with `closed` closed too. It is prepared once, so use this for many questions on one flood.

        The keywords are the program's options of those names. They hold for `closed`, and for all that is asked of the
        result: `labels.closing(spare="bridges").study(floods, pairs)`.
        """
        rules = {name: value for name, value in locals().items()
                 if name not in ("self", "closed") and value is not None}
        if spare is not None and not isinstance(spare, str):
            with checking("spare"):
                rules["spare"] = ",".join(spare)
        if depth_slows is not None:
            rules["depth_slows"] = as_path(depth_slows)
        return self._step(rules, self._dialect.closures(closed))

    def _step(self, rules: dict[str, Any], closures: Closures) -> "Labels":
        analyst, all_rules = self._analyst, self._rules | rules
        if rules:
            reading = _core.Rules()
            for name, value in all_rules.items():
                with checking(name):
                    setattr(reading, name, value)
            analyst = analyst.reading(reading)
        if closures:
            with running(None, None) as run:
                analyst = analyst.closing(self._dialect.disruption(closures), run)
        labels = copy.copy(self)
        labels._adopt(analyst, all_rules)
        labels._steps = [*self._steps, (rules, closures)]
        labels._tell()
        return labels

    def _under(self, closed: Any) -> "Labels":
        return self if closed is None else self.closing(closed)

    def _tell(self) -> None:
        tell(self._analyst.take_notes())

    def _ask(self, question: str, source: Any, target: Any, closed: Any) -> Any:
        closures = self._dialect.closures(closed)
        labels, terms = (self, closures.terms) if closures.are_terms() else (self._step({}, closures), [])
        with checking("the query"):
            answer = getattr(labels._analyst, question)(self._dialect.place(source), self._dialect.place(target), terms)
        self._tell()
        return answer

    def distance(self, source: Any, target: Any, closed: Any = None) -> float:
        """The length of the shortest route from one place to another, or `inf`."""
        distance = self._quick(source, target, closed)
        return float(self._ask("distance", source, target, closed)) if distance is None else distance

    def reaches(self, source: Any, target: Any, closed: Any = None) -> bool:
        """Whether there is a route. Labels of the connectivity scheme answer only this."""
        return bool(self._ask("reaches", source, target, closed))

    def route(self, source: Any, target: Any, closed: Any = None) -> Route:
        """The shortest route from one place to another."""
        found = self._ask("route", source, target, closed)
        if found is None:
            return Route(np.inf)
        length, vertices, line = found
        return Route(length, list(map(self._dialect.ids.value, vertices)),
                     move_points(line.reshape(-1, 2), DEGREES, self.crs))

    def distances(self, sources: Any, targets: Any, closed: Any = None, *, each: Iterable[Any] | None = None,
                  threads: int | None = None, progress: Progress = None) -> NDArray[np.float64]:
        """The distance from each source to the target beside it. A single source or target serves all pairs.

        `closed` holds for all pairs. `each` has further closures for each pair: an id, a term, an edge, or a list.
        """
        labels = self._under(closed)
        with checking("the pairs"):
            own = [] if each is None else [self._dialect.terms(closures) for closures in each]
            ends = self._dialect.places(sources), self._dialect.places(targets)
        with running(threads, progress) as run:
            result = labels._analyst.distances(*ends, own, run)
        if each is not None and len(own) != len(result):
            raise Error(f"there are {len(result)} pairs, and closures for each of {len(own)}")
        self._tell()
        return result

    def matrix(self, sources: Any, targets: Any = None, closed: Any = None, *, threads: int | None = None,
               progress: Progress = None) -> NDArray[np.float64]:
        """A row for each source, with its distance to each target. By default, the targets are the sources."""
        labels = self._under(closed)
        with checking("the places"):
            rows = self._dialect.places(sources)
            columns = rows if targets is None else self._dialect.places(targets)
        with running(threads, progress) as run:
            result = labels._analyst.matrix(rows, columns, run)
        self._tell()
        return result

    def critical(self, pairs: Any = None, closed: Any = None, *, by: str = "road", rank_by: str = "cut-off",
                 demand_column: str | None = None, geometry: bool | None = None, threads: int | None = None,
                 progress: Progress = None) -> DataFrame:
        """Ranks links by what closing each alone costs, in the columns of `byway critical`.

        pairs: a table or a file with an origin, a destination and perhaps a demand; or a list of such tuples. Without
            them, each link gets the distance between its own ends, `before` and `after`.
        by: "road", "edge" or "stretch".
        rank_by: "cut-off" or "added-cost".
        geometry: whether the result is a GeoDataFrame. By default it is if the labels have coordinates, and GeoPandas
            is installed. For a large network, that takes most of the time.
        """
        labels = self._under(closed)
        trips = None if pairs is None else self._dialect.pairs(pairs)
        with checking("critical"):
            arguments = trips, _text(demand_column), _text(by), _text(rank_by), _studies.wants_geometry(geometry)
        with running(threads, progress) as run:
            result = labels._analyst.critical(*arguments, run)
        self._tell()
        return _studies.link_frame(self._dialect, result)

    def study(self, scenarios: Any, pairs: Any = None, closed: Any = None, *, sources: Any = None, targets: Any = None,
              probabilities: Mapping[Any, float] | Sequence[float] | None = None, demand_column: str | None = None,
              threads: int | None = None, progress: Progress = None) -> DataFrame:
        """What each scenario costs a set of trips, in the columns of `byway study`.

        scenarios: a dict from names to closures, or a list of closures, with `probabilities` if they have any; a table
            with the columns `scenario`, `closure` or a geometry, and perhaps `probability`; or a file or a folder.
        pairs: as in `critical`. Or else there is a trip from each of the `sources` to each of the `targets`.
        closed: what is closed both before and in every scenario.
        """
        labels = self._under(closed)
        trips = None if pairs is None else self._dialect.pairs(pairs)
        with checking("study"):
            events, names = _studies.scenarios_of(self._dialect, scenarios, probabilities)
            starts, ends = (None if places is None else self._dialect.places(places) for places in (sources, targets))
            column = _text(demand_column)
        with running(threads, progress) as run:
            result = labels._analyst.study(events, trips, column, starts, ends, run)
        self._tell()
        return _studies.scenario_frame(result, names)

    def access(self, facilities: Any, places: Any = None, closed: Any = None, *, from_facility: bool = False,
               within: float | None = None, roads: bool = False, population_column: str | None = None,
               geometry: bool | None = None, threads: int | None = None, progress: Progress = None) -> DataFrame:
        """Each place's nearest facility, with nothing closed and with the closures, in the columns of `byway access`.

        places: by default, every vertex. For a DataFrame, the result has its index, unless places were skipped.
        from_facility: measures from the facility to the place, as a fire engine drives.
        within: a distance. With `roads`, the rows are the parts of the roads within it, and not places.
        geometry: as in `critical`.
        """
        labels = self._under(closed)
        with checking("access"):
            sites = _studies.NamedPlaces(self._dialect, facilities)
            homes = _studies.NamedPlaces(self._dialect, places)
            arguments = (_text(population_column), bool(from_facility), None if within is None else float(within),
                         bool(roads), _studies.wants_geometry(geometry))
        if sites.places is None:
            raise Error("access needs facilities")
        with running(threads, progress) as run:
            result = labels._analyst.access(sites.places, homes.places, *arguments, run)
        self._tell()
        return _studies.access_frame(self._dialect, result, sites, homes)

    def live(self, rebuild_after: int = 0) -> Live:
        """A copy of the network that follows updates. `rebuild_after` is as in `byway live`."""
        if self._steps:
            raise Error("a live network starts from labels as they were opened, and not from those of `closing`")
        return Live(self._dialect, rebuild_after)


def _never_quick(source: Any, target: Any, closed: Any, /) -> float | None:
    return None


def _text(value: str | None) -> str:
    if not isinstance(value, (str, type(None))):
        raise TypeError(f"expected text, found {value!r}")
    return value or ""


def _reopen(paths: list[Path], preload: bool, digest: str, steps: list[tuple[dict[str, Any], Closures]]) -> Labels:
    labels = Labels(paths, preload)
    if labels.digest != digest:
        raise Error(f"{paths[0]} has been replaced by other labels since these were opened")
    for rules, closures in steps:
        labels = labels._step(rules, closures)
    return labels


def open(path: AnyPath | Sequence[AnyPath], *, preload: bool = False) -> Labels:
    """Opens a label file, or joins a list of exported parts.

    The file is mapped, and checked as queries need it. With `preload`, all of it is read and checked now.
    """
    return Labels(path, preload)
