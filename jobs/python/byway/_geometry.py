"""Points and shapes, between the user's coordinate system and that of the labels."""

import functools
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._messages import Error

DEGREES = "EPSG:4326"


@dataclass(frozen=True)
class Point:
    """A place by its longitude `x` and latitude `y`, or in the network's own system, for use without Shapely."""

    x: float
    y: float


def is_instance(value: object, module: str, *names: str) -> bool:
    """Imports nothing: a value cannot be of a class that has not been loaded."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, name) for name in names))


def is_shape(value: object) -> bool:
    return is_instance(value, "shapely.geometry.base", "BaseGeometry")


def is_point(value: Any) -> bool:
    return isinstance(value, Point) or (is_shape(value) and value.geom_type == "Point" and not value.is_empty)


def name_of(crs: Any) -> str | None:
    if not crs:
        return None
    if str(crs).upper() == DEGREES:
        return DEGREES
    import pyproj
    try:
        return str(pyproj.CRS.from_user_input(crs).to_string())
    except pyproj.exceptions.CRSError as cause:
        raise Error(f"the coordinate system is not known: {cause}") from cause


@functools.cache
def _transformer(source: str, target: str) -> Any:
    import pyproj
    try:
        return pyproj.Transformer.from_crs(source, target, always_xy=True)
    except pyproj.exceptions.ProjError as cause:
        raise Error(f"cannot turn coordinates from {source} into {target}: {cause}") from cause


def move_points(points: NDArray[np.float64], source: str | None, target: str | None) -> NDArray[np.float64]:
    """Takes and gives rows of x and y."""
    if source is None or target is None or source == target:
        return points
    return np.column_stack(_transformer(source, target).transform(points[:, 0], points[:, 1]))


def shape_text(shape: Any, crs: str | None) -> str:
    """As well-known text; in degrees if its system is known."""
    if shape is None:
        return ""
    if not is_shape(shape):
        raise Error(f"expected a Shapely geometry, found {shape!r}")
    if crs not in (None, DEGREES) and not shape.is_empty:
        import shapely.ops
        shape = shapely.ops.transform(_transformer(crs, DEGREES).transform, shape)
    return "" if shape.is_empty else str(shape.wkt)
