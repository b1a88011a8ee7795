"""The four kinds of source that all others are reduced to. `src/feed.rs` reads their fields."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias


@dataclass(frozen=True)
class BuiltIn:
    spec: str
    seed: int | None


@dataclass(frozen=True)
class File:
    path: str


@dataclass(frozen=True)
class Numpy:
    name: str
    bit_generator: Any
    is_narrow: bool


@dataclass(frozen=True)
class Parts:
    """Bytes, which `part(0)`, `part(1)` and so on give until one is empty."""

    name: str
    part: Callable[[int], bytes]
    element: str | None = None
    """The type of an array's numbers, such as "i64". Without one, the bytes are read as a file's would be."""
    is_stored: bool = False
    """Whether a part can be asked for again."""
    is_endless: bool = False


Feed: TypeAlias = BuiltIn | File | Numpy | Parts
