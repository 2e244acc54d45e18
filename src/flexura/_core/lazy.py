"""Quicker forms of three tools of the standard library, which the solver calls in every iteration.

`cached_property` is as Python 3.12 has it, without the lock that makes it slow in 3.11.
"""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

__all__ = ["cached_property", "changed", "copied"]

T = TypeVar("T")


def changed(instance: T, **changes: Any) -> T:
    """`dataclasses.replace` for a plain dataclass, which has no slots, `ClassVar`s or `__post_init__`."""
    own = instance.__dict__
    names = instance.__dataclass_fields__  # type: ignore[attr-defined]
    copy = object.__new__(type(instance))
    values = copy.__dict__
    values.update(own)
    if len(own) > len(names):
        for name in own.keys() - names:  # the cached properties
            del values[name]
    values.update(changes)
    assert len(values) == len(names), "no such field"
    return copy


def copied(instance: T) -> T:
    """`copy.copy` for an instance of a plain class."""
    copy = object.__new__(type(instance))
    copy.__dict__.update(instance.__dict__)
    return copy


if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:

    class cached_property:
        """A property that is worked out when it is first read, and then kept in the instance."""

        def __init__(self, function: Callable[[Any], Any]) -> None:
            self._function = function
            self._name = function.__name__
            self.__doc__ = function.__doc__

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            value = self._function(instance)
            instance.__dict__[self._name] = value
            return value
