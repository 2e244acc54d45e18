"""What a law remembers of earlier loads, station by station.

Each law declares a frozen dataclass derived from `History`. Every array in it has the stations on its last axis.
That is all the engine needs to know: with `map_stations` it interpolates a history onto a finer mesh, repeats it
for a batch, or picks some stations from it. A field is None until a load has put something on record.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from typing import Any, Self, TypeVar

import numpy as np

from flexura._core.arrays import Array

_Data = TypeVar("_Data")


@dataclass(frozen=True, eq=False)
class History:
    """The history of a law that remembers nothing, and the base of all others."""

    @classmethod
    def of(cls, history: "History") -> Self:
        """The history as this type, for a law to read its fields. An empty history reads as a blank one."""
        history = resolved(history)
        if isinstance(history, cls):
            return history
        if type(history) is History:
            return cls()
        raise TypeError(f"a {type(history).__name__} cannot be read as a {cls.__name__}")


class DeferredHistory(History):
    """A history that is worked out when it is first read. That of an analysis' last step seldom is.

    `commit` is a function of no arguments, such as `partial(law.commit, stations)`.
    """

    def __init__(self, commit: Callable[[], History]) -> None:
        self._held: Callable[[], History] | History = commit

    def resolved(self) -> History:
        """The history that `commit` gives."""
        if callable(self._held):
            with np.errstate(all="ignore"):
                self._held = self._held()
        return self._held


def resolved(history: History) -> History:
    """The history, worked out if it was deferred."""
    return history.resolved() if isinstance(history, DeferredHistory) else history


def map_stations(function: Callable[[Array], Array], data: _Data) -> _Data:
    """A copy of a history with `function` applied to each array, in nested dataclasses too.

    Other values, such as None and plain numbers, are passed on as they are.
    """
    own: Any = data.resolved() if isinstance(data, DeferredHistory) else data
    kind: type = type(own)
    mapped: Any = own
    if isinstance(own, np.ndarray):
        mapped = function(own)
    elif names := _field_names(kind):
        values = {}
        for name in names:
            value = getattr(own, name)
            if value is not None:
                value = function(value) if isinstance(value, np.ndarray) else map_stations(function, value)
            values[name] = value
        mapped = kind(**values)
    result: _Data = mapped
    return result


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind)) if is_dataclass(kind) else ()


def greatest(now: Array, before: Array | None) -> Array:
    """The greater of a present value and the one on record, if there is one."""
    return now if before is None else np.asarray(np.maximum(now, before))
