"""Dataclasses for the arrays that the solver makes anew for every model and in every iteration."""

from dataclasses import dataclass
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, eq_default=False)
def record(cls: type[T]) -> type[T]:
    """A dataclass that is frozen for the type checker alone. One that is frozen at run time is slow to make.

    It is equal only to itself, as it holds arrays.
    """
    return dataclass(eq=False)(cls)
