"""Labels that follow updates."""

import threading
from typing import Any

from . import _core
from ._dialect import Dialect
from ._messages import Error, Progress, QueryError, checking, running, tell
from ._tables import AnyPath, as_path


class Live:
    """A network that changes, from `Labels.live`. The label file stays as it is. Threads take turns.

    A link is a term such as "road:3:4", or a tuple (u, v): one direction, or both if the network is undirected. An
    update that raises an error changes nothing. A weight may have as many decimal places as `Labels.decimals`.
    """

    def __init__(self, dialect: Dialect, rebuild_after: int) -> None:
        self._dialect = dialect
        self._lock = threading.RLock()
        self._added: set[str] = set()
        with checking("rebuild_after"):
            self._oracle = _core.LiveOracle(dialect.oracle, rebuild_after)

    def __reduce__(self) -> Any:
        raise Error("a live network cannot be pickled; save it, and open the file")

    def _term(self, item: Any) -> str:
        text = self._dialect.ids.find_text(item)
        return f"node:{text}" if text in self._added else self._dialect.term(item)

    def add_vertex(self, vertex: Any) -> None:
        """Adds a vertex without roads, or a removed one again."""
        text = self._dialect.ids.text(vertex)
        with self._lock, checking("vertex"):
            self._oracle.add(f"node:{text}", None)
            self._added.add(text)

    def add(self, link: Any, weight: float) -> None:
        """Adds a link beside any that join its ends already."""
        with self._lock, checking("weight"):
            self._oracle.add(self._term(link), weight)

    def set(self, link: Any, weight: float) -> None:
        """Gives a weight to every arc of the link. A one-way road stays one-way."""
        with self._lock, checking("weight"):
            self._oracle.set(self._term(link), weight)

    def remove(self, item: Any) -> None:
        """Removes a link, or a vertex with its roads."""
        with self._lock, checking("item"):
            self._oracle.remove(self._term(item))

    def distance(self, source: Any, target: Any, closed: list[Any] | None = None) -> float:
        """The distance now, or `inf`. `closed` has ids, terms and edges, and holds for this query only."""
        if not isinstance(closed, (list, type(None))):
            raise QueryError(f"closed is a list of ids, terms and edges, not {closed!r}")
        with self._lock, checking("the query"):
            terms = [self._term(item) for item in closed or ()]
            distance = self._oracle.distance(self._dialect.word(source), self._dialect.word(target), terms)
            tell(self._oracle.take_notes())
        return distance

    def save(self, path: AnyPath, *, threads: int | None = None, progress: Progress = None) -> None:
        """Builds an ordinary label file of the network as it is now."""
        with self._lock, running(threads, progress) as run:
            self._oracle.save(as_path(path), run)
            tell(self._oracle.take_notes())
