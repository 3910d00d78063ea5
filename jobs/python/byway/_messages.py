"""What Byway tells its user: errors, notes on the input, and progress."""

import contextlib
import logging
import re
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from . import _core

Progress: TypeAlias = bool | Callable[[str, float], object] | None


class Error(Exception):
    """Bad input, a damaged file or a failed write. The text names the cause."""

    __module__ = "byway"


class QueryError(Error):
    """An unknown id, or a closure that cannot be honoured. The labels can still be used."""

    __module__ = "byway"


class InputWarning(UserWarning):
    """The input was accepted, but may not mean what was intended."""

    __module__ = "byway"


_SWITCHES = {"undirected", "unweighted", "compact", "fold", "skip_unknown", "use_ids", "from_facility", "snap_open",
             "snap_scraps", "skip_off_map"}
_FLAG = re.compile(r"(?<![\w/'-])--([a-z]+(?:-[a-z]+)*)(?: (none|cells|road|1|'[^']*')(?!\w))?")


def _as_keywords(message: str) -> str:
    """The library's messages name the program's flags."""
    def keyword(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        if flag[2]:
            return f"{name}={flag[2] if flag[2] == '1' else repr(flag[2].strip(chr(39)))}"
        return f"{name}=True" if name in _SWITCHES else f"{name}="
    return _FLAG.sub(keyword, message)


def error_of(message: str, is_query: bool) -> Error:
    return (QueryError if is_query else Error)(_as_keywords(message))


@contextlib.contextmanager
def checking(what: str) -> Iterator[None]:
    """Turns Python's complaints about an argument into Byway's."""
    try:
        yield
    except (TypeError, ValueError, OverflowError) as cause:
        is_binding = "incompatible" in str(cause) and "Invoked with" in str(cause)
        raise Error(f"{what}: {'a value has the wrong type or size' if is_binding else cause}") from cause


def tell(notes: Iterable[str]) -> list[str]:
    """Logs the notes. Those that mean that input had no effect, or a doubtful one, are also warnings."""
    told = [_as_keywords(note) for note in notes]
    for note in told:
        logging.getLogger("byway").info("%s", note)
        if note.startswith("warning") or re.search("closes (nothing|0 roads)", note):
            frame, level = sys._getframe(), 1
            while frame.f_back and frame.f_globals["__name__"].partition(".")[0] in ("byway", "contextlib"):
                frame, level = frame.f_back, level + 1
            warnings.warn(note.removeprefix("warning: "), InputWarning, stacklevel=level)
    return told


class _ProgressLine:
    """One line on standard error, which is rewritten, and cleared at the end."""

    def __init__(self, delay: float) -> None:
        self.start = time.monotonic()
        self.due = self.start + delay
        self.width = 0

    def __call__(self, task: str, share: float) -> None:
        now = time.monotonic()
        if now >= self.due:
            self.due = now + 0.25
            self.show(f"byway: {task}{f' {share:.0%}' if share else ''}, {now - self.start:.0f} s")

    def show(self, text: str) -> None:
        if text or self.width:
            print("\r" + text.ljust(self.width), end="" if text else "\r", file=sys.stderr, flush=True)
        self.width = len(text)


@contextlib.contextmanager
def running(threads: int | None, progress: Progress) -> Iterator[_core.Run]:
    is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    line = _ProgressLine(0 if progress else 2)
    report = progress if callable(progress) else line if progress or (progress is None and is_watched) else None
    with checking("threads"):
        run = _core.Run(0 if threads is None else threads, report)
    try:
        yield run
    finally:
        line.show("")
