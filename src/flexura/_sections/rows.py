"""Named rows of an array.

The numbers of many sections lie in a few contiguous arrays, so that picking stations is one copy for each array and
a compiled loop can read them. A class names the rows of its array with `Row`, in the order in which they are written.
"""

from typing import ClassVar, Self

import numpy as np

from flexura._core.arrays import Array
from flexura._core.columns import Number
from flexura._core.records import record


class Row:
    """An attribute that reads one row of `values`. `blank` is what the row holds where nothing is given."""

    def __init__(self, blank: float = 0.0) -> None:
        self.blank = blank

    def __set_name__(self, owner: type["NamedRows"], name: str) -> None:
        self.name = name
        self.index = len(owner.ROWS)
        owner.ROWS = {**owner.ROWS, name: self}
        owner.BLANKS = (*owner.BLANKS, self.blank)

    def __get__(self, rows: "NamedRows", owner: type) -> Array:
        row = rows.row(self.index)
        rows.__dict__[self.name] = row  # where Python finds it the next time, without this call
        return row


@record
class NamedRows:
    """An array whose first axis is the named rows, and whose last axis is the `n` sections."""

    ROWS: ClassVar[dict[str, Row]] = {}
    BLANKS: ClassVar[tuple[float, ...]] = ()

    values: Array

    @classmethod
    def index(cls, name: str) -> int:
        """Where a row lies in `values`."""
        return cls.ROWS[name].index

    @classmethod
    def entry(cls, **given: Number | None) -> list[Number]:
        """One value for each row, in their order. What is left out, or None, is blank."""
        values: list[Number] = list(cls.BLANKS)
        for name, value in given.items():
            if value is not None:
                values[cls.ROWS[name].index] = value
        return values

    def row(self, index: int) -> Array:
        row: Array = self.values[index]
        return row

    @property
    def unnamed(self) -> Array:
        """The rows that follow the named ones, if there are any."""
        return self.values[len(self.ROWS) :]

    def with_rows_up_to(self, count: int) -> Self:
        """With rows of zeros added, so that there are at least `count` in all."""
        missing = count - len(self.values)
        if missing <= 0:
            return self
        return type(self)(np.concatenate([self.values, np.zeros((missing, *self.values.shape[1:]))]))

    def __len__(self) -> int:
        return int(self.values.shape[1])

    def take(self, index: Array) -> Self:
        """Those of the sections with these indices."""
        return type(self)(self.values.take(index, axis=-1))

    def with_values(self, **rows: Number) -> Self:
        """A copy with other values in the named rows. They may be complex, as a modulus in Laplace's domain is."""
        values = self.values.astype(np.result_type(self.values, *rows.values()))
        for name, row in rows.items():
            values[self.ROWS[name].index] = row
        return type(self)(values)

    def towards(self, other: Self, share: Array, names: tuple[str, ...]) -> Self:
        """A copy whose named rows have gone a `share` of the way to those of `other`."""
        rows = [self.ROWS[name].index for name in names]
        values = self.values.copy()
        values[rows] += share * (other.values[rows] - values[rows])
        return type(self)(values)
