"""Dataclasses for the arrays that the solver makes anew for every model and in every iteration."""

from dataclasses import dataclass, fields
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, eq_default=False)
def record(cls: type[T]) -> type[T]:
    """A dataclass that is frozen for the type checker alone. One that is frozen at run time is slow to make.

    It is equal only to itself, as it holds arrays. Each method that `dataclass` need not write shortens the import.
    """
    cls.__repr__ = _with_fields  # type: ignore[method-assign]
    return dataclass(eq=False, repr=False)(cls)


def _with_fields(instance: Any) -> str:
    values = [f"{field.name}={getattr(instance, field.name)!r}" for field in fields(instance)]
    return f"{type(instance).__name__}({', '.join(values)})"
