"""Progress: a line on stderr, or calls to the user's function."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

SECONDS_UNTIL_LONG = 1.0
SECONDS_BETWEEN_LINES = 0.2


@dataclass(frozen=True)
class Progress:
    """How far a run has come."""

    values: int
    bytes: int
    planned: int | None
    """The most values that the run will read, if that is known."""
    seconds: float


class Line:
    """Rewrites itself, and is blank again at the end."""

    def __init__(self, activity: str, after_seconds: float) -> None:
        self.activity = activity
        self.due = after_seconds
        self.width = 0

    def show(self, now: Progress) -> None:
        if now.seconds < self.due:
            return
        self.due = now.seconds + SECONDS_BETWEEN_LINES
        share = f" {now.values / now.planned:.0%}," if now.planned else ""
        amount = f" {now.values:,} values ({now.bytes / 2**20:,.0f} MiB) in" if now.values else ""
        self.write(f"{self.activity}:{share}{amount} {now.seconds:.0f} s")

    def write(self, text: str) -> None:
        print(f"\r{text:<{self.width}}", end="" if text else "\r", file=sys.stderr, flush=True)
        self.width = len(text)

    def clear(self) -> None:
        if self.width:
            self.write("")


def _has_audience() -> bool:
    is_notebook = "ipykernel" in sys.modules
    return is_notebook or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty())


@contextlib.contextmanager
def watching(
    progress: bool | Callable[[Progress], object] | None, activity: str
) -> Iterator[Callable[[int, int, int | None], None]]:
    """Gives the function that the native module calls."""
    started = time.monotonic()
    line = Line(activity, after_seconds=0 if progress else SECONDS_UNTIL_LONG)
    is_shown = _has_audience() if progress is None else progress

    def watch(values: int, size: int, planned: int | None) -> None:
        now = Progress(values, size, planned, time.monotonic() - started)
        if callable(progress):
            progress(now)
        elif is_shown:
            line.show(now)

    try:
        yield watch
    finally:
        line.clear()
