"""Exact distances on road networks under closures.

    labels = byway.build(graph, "roads.h5", weight="length")
    labels.distance(1, 9, closed=[17, (3, 4), flood_polygon])

`build` makes labels and `open` opens them; `Labels` has the questions. python.md in Byway's documentation is the guide.
"""

from ._build import build
from ._core import VERSION as __version__
from ._geometry import Point
from ._labels import Labels, Route, open
from ._live import Live
from ._messages import Error, InputWarning, QueryError

__all__ = ["Error", "InputWarning", "Labels", "Live", "Point", "QueryError", "Route", "__version__", "build", "open"]
