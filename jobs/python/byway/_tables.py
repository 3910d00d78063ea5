"""DataFrames and dicts of columns as the library's tables, and its results as DataFrames."""

import importlib
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from . import _core
from ._geometry import DEGREES, is_instance, name_of, shape_text
from ._ids import is_integer
from ._messages import Error, checking

AnyPath: TypeAlias = str | os.PathLike[str]

DataFrame: TypeAlias = Any
"""A pandas DataFrame, or a GeoDataFrame. Without pandas, a dict of NumPy arrays."""


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def as_path(value: Any) -> Path:
    """Absolute, so that it means the same later and elsewhere, and "-" is not standard input."""
    if not is_path(value) or "\0" in os.fsdecode(value):
        raise Error(f"expected a path, found {value!r}")
    return Path(os.path.expanduser(os.fsdecode(value))).absolute()


def is_table(value: object) -> bool:
    return isinstance(value, dict) or is_instance(value, "pandas", "DataFrame")


def is_layer(value: object) -> bool:
    return is_instance(value, "geopandas", "GeoSeries") or (
        is_instance(value, "geopandas", "GeoDataFrame") and hasattr(value, "geometry"))


def _cell(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)) or type(value).__name__ == "NAType":
        return ""
    return value.decode() if isinstance(value, bytes) else str(value)


def as_values(column: Any) -> "_core.Values":
    if isinstance(column, (list, tuple)):  # NumPy would make floats of large ids beside a None.
        return [_cell(value) for value in column] if {int, float}.isdisjoint(map(type, column)) else _numbers(column)
    array = np.asarray(column)
    if array.ndim != 1:
        raise Error(f"a column has one dimension, and this has {array.ndim}")
    if array.dtype.kind in "iu" and (array.dtype != np.uint64 or array.max(initial=0) < 2**63):
        return array.astype(np.int64, copy=False)
    if array.dtype == np.float64:
        return array
    return [_cell(value) for value in array]


def _numbers(column: Any) -> "_core.Values":
    if all(is_integer(value) and -2**63 <= value < 2**63 for value in column):
        return np.array(column, np.int64)
    if all(isinstance(value, float) for value in column):
        return np.array(column, np.float64)
    return [_cell(value) for value in column]


def columns_of(table: Any) -> list[tuple[Any, Any]]:
    """With the named levels of the index, and without a layer's geometry."""
    if isinstance(table, Mapping):
        return list(table.items())
    names = list(table.columns) if hasattr(table, "columns") else []
    columns = [(name, table.index.get_level_values(level)) for level, name in enumerate(table.index.names)
               if name is not None and name not in names]
    geometry = table.geometry.name if is_layer(table) else None
    return columns + [(name, table.iloc[:, at]) for at, name in enumerate(names) if name != geometry]


def crs_of(table: Any) -> str | None:
    return name_of(table.crs) if is_layer(table) else None


def make_table(columns: list[tuple[Any, Any]], geometry: list[str], axes: _core.Axes) -> _core.Table:
    has_header = any(isinstance(name, str) for name, _ in columns)
    with checking("the table"):
        return _core.Table([(str(name) if has_header else "", as_values(values)) for name, values in columns],
                           geometry, axes)


def shapes_of(table: Any, crs: str | None) -> list[str]:
    """In degrees, unless `crs` is None."""
    if not is_layer(table):
        return []
    shapes = table.geometry
    if crs not in (None, DEGREES):
        shapes = shapes.set_crs(crs, allow_override=True).to_crs(DEGREES)
    return [shape_text(shape, None) for shape in shapes]


def optional_module(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        return None


def object_array(values: list[Any]) -> Any:
    """Unlike `np.array`, it leaves tuples whole, and large integers exact beside a None."""
    if all(type(value) is int and -2**63 <= value < 2**63 for value in values):
        return np.array(values, np.int64)
    return np.fromiter(values, object, len(values))


def make_frame(columns: dict[str, Any], geometry: list[str], crs: str | None, index: Any = None) -> DataFrame:
    """`geometry` is in degrees if there is a `crs` to turn it into."""
    columns = {name: object_array(values) if isinstance(values, list) else values for name, values in columns.items()}
    pandas = optional_module("pandas")
    if pandas is None:
        return columns
    frame = pandas.DataFrame(columns, index=index)
    if not geometry:
        return frame
    import geopandas
    shapes = geopandas.GeoSeries.from_wkt([text or None for text in geometry], crs=crs and DEGREES)
    return geopandas.GeoDataFrame(frame, geometry=(shapes if crs in (None, DEGREES) else shapes.to_crs(crs)).values)
