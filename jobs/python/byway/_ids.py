"""Python's ids as the text that labels keep, and back."""

import ast
import numbers
import re
from collections.abc import Collection
from typing import Any

import numpy as np

from ._messages import QueryError

# A table's reader would trim or respell these, and so might join two nodes.
_FRAGILE = re.compile(r"(?s)|\s.*|.*\s|[-+]?[\d.,]*[.,+][-+\d.,eE]*")


def _plain(value: Any) -> Any:
    """Values that Python takes for one key become one value."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    return value


def is_integer(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def _is_literal(value: object) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_literal, value))
    return type(value) in (int, str) or (isinstance(value, float) and np.isfinite(value))


class Ids:
    """`kind` is "int" or "str" if all ids are such. Otherwise it is "literal", and each is kept as its `repr`."""

    def __init__(self, kind: str) -> None:
        self.kind = kind

    @staticmethod
    def of(nodes: Collection[Any]) -> "Ids":
        if all(is_integer(node) and -2**63 < node < 2**63 for node in nodes):
            return Ids("int")
        return Ids("str" if all(isinstance(n, str) and not _FRAGILE.fullmatch(n) for n in nodes) else "literal")

    def find_text(self, value: object) -> str | None:
        """None for what cannot be an id."""
        value = _plain(value)
        if self.kind == "literal":
            return repr(value) if _is_literal(value) else None
        return str(value) if isinstance(value, str) or is_integer(value) else None

    def text(self, value: object) -> str:
        text = self.find_text(value)
        if text is None:
            raise QueryError(f"expected the id of a vertex, found {value!r}")
        return text

    def value(self, text: str) -> Any:
        """Text that is not of the kind, as a live network may have added, stays text."""
        try:
            return int(text) if self.kind == "int" else ast.literal_eval(text) if self.kind == "literal" else text
        except (SyntaxError, ValueError):
            return text


def key_text(key: object) -> str:
    return str(_plain(key))
