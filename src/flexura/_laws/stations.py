"""What a law is asked about: many sections at once, each with its trial forces and its history."""

from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from flexura._core.arrays import Array
from flexura._core.jit import compiled_form_of, part
from flexura._core.lazy import cached_property
from flexura._core.loops import Index, Number
from flexura._core.records import record
from flexura._laws.history import History
from flexura._sections.table import SectionTable

# How far `Stations.inward` moves a value toward the middle of its cell: well above rounding, and too little to matter.
_NUDGE = 0.001


@part
def nudged(value: Number, at_middle: Number) -> Number:
    """`Stations.inward` for a kernel, from a value and that at the `middle_of` its cell."""
    return (1 - _NUDGE) * value + _NUDGE * at_middle  # in this form, a value may be infinite


def middle_of(i: Index, per_cell: int) -> Index:
    """The station in the middle of the cell that station `i` lies in."""
    return _middle_of(np.arange(i.stop) if isinstance(i, slice) else i, per_cell)


@compiled_form_of(middle_of)
def _middle_of(i: Index, per_cell: int) -> Index:
    return i - i % per_cell + per_cell // 2


class Places(Protocol):
    """Where the stations lie. A mesh works that out when it is asked, which few laws do."""

    @property
    def stretches(self) -> Array:
        """A number that is the same within a member of a frame, or within a span of a beam."""

    @property
    def x(self) -> Array:
        """The distance along the member, in m."""


@record
class Run:
    """Stations in order along their members, with the same number in each cell."""

    places: Places
    shear: Array
    """The trial shear force V = dM/dx, in N."""
    per_cell: int
    """How many stations a cell has. The first and the last lie on its ends."""


@record
class Stations:
    """Sections under trial forces. Every array has the `n` stations on its last axis."""

    sections: SectionTable
    """As the law has prepared them."""
    history: History
    """What the law has on record from earlier load steps."""
    forces: Array
    """`(2, n)`: N (tension positive) and M (sagging positive), with the prestress of bonded tendons."""
    section_strains: Array
    """`(2, n)`: the trial strain at the axis and curvature. Only a law that `CarriesStrains` reads them."""
    run: Run | None = None
    """None for sections that belong to no member, as in a section analysis."""
    stiffening: Array | float = 0.0
    """The share of the elastic stiffness that a law which `CarriesStrains` is to add to its tangent."""

    @cached_property
    def kept(self) -> dict[str, Any]:
        """What a law has worked out for these stations, and would rather not work out again."""
        return {}

    @property
    def per_cell(self) -> int:
        """How many stations a cell has. A section that belongs to no member is a cell by itself."""
        return 1 if self.run is None else self.run.per_cell

    def inward(self, values: Array) -> Array:
        """The values, moved slightly toward the value in the middle of their cell.

        Cells end where a law has a kink, so a station on a cell's end lies on two branches of the law.
        The moved value tells which branch is that of its own cell.
        """
        if self.run is None:
            return values
        by_cell = values.reshape(*values.shape[:-1], -1, self.run.per_cell)
        middle = self.run.per_cell // 2
        moved: Array = nudged(by_cell, by_cell[..., middle : middle + 1])
        return moved.reshape(values.shape)

    def throughout(self, test: Array) -> Array:
        """True at the stations of those cells in which `test` holds at every station."""
        if self.run is None:
            return test
        in_whole_cell = test.reshape(-1, self.run.per_cell).all(axis=1)
        return np.asarray(in_whole_cell.repeat(self.run.per_cell))

    def under(self, forces: Array) -> "Stations":
        """The same stations under other forces."""
        return replace(self, forces=forces)
