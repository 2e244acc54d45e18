"""Elements cut into cells of five stations, with all stations of all members in flat arrays.

A place is given by its element and its *share*: its distance from the element's start, over the element's length.
Two cells that meet each have a station there, so a quantity may jump at any edge.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from flexura._core.arrays import Array, absent, common_type, packed, ranks
from flexura._core.lazy import cached_property
from flexura._engine.discretization import mesh_kernels
from flexura._engine.discretization.cells import POINTS, order_of_places
from flexura._engine.discretization.elements import SAME_PLACE, Discretization
from flexura._engine.discretization.mesh_kernels import (
    ELEMENT,
    KEY,
    LENGTH,
    MEMBER,
    REACH,
    REMAINING,
    SHARE,
    VARIANT,
    WEIGHT,
    WIDTH,
    X,
)
from flexura._sections.table import SectionTable

BESIDE = 2 * SAME_PLACE  # the share by which to step off an edge, to read on one side of it

_NONE = np.zeros(0, dtype=int)
_ROUNDING = 1e-6  # of a cell, which must not add one more to a count

# Where the solution is no polynomial, even a linear law needs several cells.
_CELLS_WITH_TENDONS = 8  # to a span
_CELLS_ON_FOUNDATION = 8  # to an element, which is at most one elastic length
_CELLS_IN_HAUNCH = 4  # to an element


class Reader:
    """Interpolates station values `(..., n)` at a `place` from 0 to 1 in each `cell`.

    Onto another mesh, it does so for the listed `stations` of that, and copies the other cells from their `twins`.
    """

    def __init__(self, n: int, cell: Array, place: Array, twins: Array = _NONE, stations: Array = _NONE) -> None:
        self._n = n
        self._count = POINTS * len(twins) or len(cell)
        self._twins = twins
        self.stations = stations
        self.cell = cell
        self.place = place

    def __call__(self, values: Array) -> Array:
        rows = _as_rows(values, common_type(values), self._n)
        result = np.empty((len(rows), self._count), rows.dtype)
        if len(rows):
            mesh_kernels.interpolate(rows, self._twins, self.stations, self.cell, self.place, result)
        return result if values.ndim == 2 else result.reshape(*values.shape[:-1], self._count)


class Mesh:
    """Cells in order along the elements. It never changes."""

    def __init__(self, discretization: Discretization, element: Array, start: Array) -> None:
        """Each cell has an `element`, and the share of it at which it has its `start`."""
        self.discretization = discretization
        self.element = element
        self.start = start

        elements = discretization.elements
        count = len(element)
        first_cell = np.empty(len(elements.length) + 1, int)
        by_cell = np.empty((KEY + 1, count))
        by_station = np.empty((WEIGHT + 1, POINTS * count))
        numbers = np.empty((VARIANT + 1, POINTS * count), int)
        of_elements = (elements.start, elements.length, elements.member, discretization.variant)
        mesh_kernels.lay_out(element, start, *of_elements, first_cell, by_cell, by_station, numbers)

        self.first_cell: Array = first_cell  # of each element, and then one past the last of all

        # By cell.
        self._by_cell = by_cell
        self.width: Array = by_cell[WIDTH]  # as a share of its element
        self.length: Array = by_cell[LENGTH]  # in m

        # By station.
        self.elements: Array = numbers[ELEMENT]
        self.members: Array = numbers[MEMBER]
        self.variants: Array = numbers[VARIANT]
        self.shares: Array = by_station[SHARE]
        self.reach: Array = by_station[REACH]  # the distance from the start of the element
        self.remaining: Array = by_station[REMAINING]  # the distance to its end
        self.x: Array = by_station[X]  # the distance from the start of the member
        self.weights: Array = by_station[WEIGHT]  # the length that each stands for in an integral

    def __len__(self) -> int:
        return len(self.element)

    @cached_property
    def cell_counts(self) -> Array:
        """How many cells each variant has."""
        if self.discretization.variants == 1:
            return np.array([len(self.element)])
        return np.bincount(self.variants[::POINTS])

    # By station.

    @cached_property
    def stretches(self) -> Array:
        """A number that changes from one member to the next, and at each support along a beam."""
        stretches: Array = self.discretization.stretch[self.elements]
        return stretches

    @cached_property
    def sections(self) -> SectionTable:
        return self.discretization.sections_of_stations(self.first_cell, self.elements, self.shares)

    @cached_property
    def member_lengths(self) -> Array:
        """`(variants, members)`."""
        return self.by_member(self.weights)

    # Other meshes.

    def cut(self, element: Array, share: Array) -> "Mesh":
        """The mesh with edges at these places too. An edge that it has already stays where it is."""
        if not len(element):
            return self
        order = order_of_places(element, share)
        room = len(self.element) + len(order)
        new_element = np.empty(room, int)
        new_start = np.empty(room)
        own = (self.element, self.start, self.first_cell, self._by_cell)
        kept = np.empty((2, len(order)), int)
        count = mesh_kernels.cut(*own, element[order], share[order], kept, new_element, new_start)
        if count == len(self.element):
            return self
        return Mesh(self.discretization, new_element[:count], new_start[:count])

    def repeated(self, batch: Discretization) -> "Mesh":
        """The same cells in each variant of a batch."""
        offsets = len(self.discretization) * np.arange(batch.variants)[:, None]
        return Mesh(batch, (self.element + offsets).ravel(), np.tile(self.start, batch.variants))

    # Places.

    def places(self, cell: Array, place: Array | float) -> tuple[Array, Array]:
        """The element and the share of places that are given from 0 to 1 within cells."""
        return self.element[cell], self.start[cell] + place * self.width[cell]

    def even_places(self, counts: Array) -> tuple[Array, Array]:
        """The element and the share of the edges that cut each cell into so many equal parts."""
        cell, rank = ranks(counts)
        return self.places(cell, rank / counts[cell])

    def cell_at(self, element: Array, share: Array) -> Array:
        """The cell that starts at or runs through each place; at an element's end, its last."""
        return self.reader(element, share, share).cell

    def station_at(self, element: Array, share: Array, before: Array | bool = False) -> Array:
        """The station just after each of these edges; `before`, or at an element's end, the one just before."""
        element = np.ascontiguousarray(element)
        share = packed(share, element.shape)
        stations = np.empty(len(element), int)
        is_before = np.empty(len(element), bool)
        is_before[:] = before
        mesh_kernels.find_stations(self.start, self.first_cell, self._by_cell, element, share, is_before, stations)
        return stations

    # Interpolation.

    def reader(self, element: Array, share: Array, leaning: Array) -> Reader:
        """A function that interpolates station values `(..., n)` at places, each in the cell of its `leaning`."""
        assert element.shape == share.shape == leaning.shape  # as a kernel checks no bounds
        element = np.ascontiguousarray(element)
        share = np.ascontiguousarray(share, float)
        leaning = np.ascontiguousarray(leaning, float)
        cell = np.empty(len(element), int)
        place = np.empty(len(element))
        mesh_kernels.find(self.start, self.first_cell, self._by_cell, element, share, leaning, cell, place)
        return Reader(len(self.x), cell, place)

    def read_at(self, element: Array, share: Array, before: Array) -> Reader:
        """A `reader` just after each place, or just `before` it."""
        leaning = np.clip(share + np.where(before, -BESIDE, BESIDE), 0, 1)
        return self.reader(element, share, leaning)

    def onto(self, other: "Mesh") -> Callable[[Array], Array]:
        """A function that carries station values to the stations of another mesh of the same elements."""
        if other is self:
            return lambda values: values
        return self.reader_of(other)

    def reader_of(self, other: "Mesh") -> Reader:
        """A `reader` at the stations of another mesh of the same elements."""
        twins = np.empty(len(other.element), int)
        stations = np.empty(len(other.x), int)
        cell = np.empty(len(other.x), int)
        place = np.empty(len(other.x))
        own = (self.start, self.first_cell, self._by_cell)
        new = mesh_kernels.find_twins(*own, other.element, other.start, other.width, twins, stations, cell, place)
        return Reader(len(self.x), cell[:new], place[:new], twins, stations[:new])

    # Integration.

    def by_element(self, values: Array) -> Array:
        """The sums of station values `(..., n)` over each element."""
        return np.add.reduceat(values, POINTS * self.first_cell[:-1], axis=-1)

    def by_member(self, values: Array) -> Array:
        """The sums of station values `(n,)` over each member, `(variants, members)`."""
        return np.add.reduceat(values, self._first_stations.ravel()).reshape(self._first_stations.shape)

    def by_variant(self, values: Array) -> Array:
        """The sums of station values `(n,)` over each variant."""
        return np.add.reduceat(values, self._first_stations[:, 0])

    @cached_property
    def _first_stations(self) -> Array:
        """Of each member, `(variants, members)`."""
        discretization = self.discretization
        first: Array = POINTS * self.first_cell[discretization.first_element[:-1]]
        return first.reshape(discretization.variants, -1)

    def integral(self, values: Array, jumps: Array | None = None) -> tuple[Array, Array]:
        """The integral of station values `(..., n)` from each element's start to each station, and to its end.

        `jumps` are added at the first or last station of a cell: the first has passed its jump, the last not.
        """
        kind = common_type(values) if jumps is None else common_type(values, jumps)
        rows = _as_rows(values, kind, len(self.x))
        jumps = absent(2, kind) if jumps is None else _as_rows(jumps, kind, len(self.x)).reshape(rows.shape)
        before = np.empty((len(rows), len(self.element)), kind)
        running = np.empty(rows.shape, kind)
        at_ends = np.empty((len(rows), len(self.first_cell) - 1), kind)
        mesh_kernels.integral(rows, jumps, self.length, self.first_cell, before, running, at_ends)
        if values.ndim == 2:
            return running, at_ends
        return running.reshape(values.shape), at_ends.reshape(*values.shape[:-1], at_ends.shape[-1])


def _as_rows(values: Array, kind: np.dtype[Any], n: int) -> Array:
    """Values at `n` stations as a kernel takes them."""
    assert values.shape[-1] == n
    rows = np.ascontiguousarray(values, kind)
    return rows if rows.ndim == 2 else rows.reshape(-1, rows.shape[-1])


def first_mesh(discretization: Discretization, cells_per_span: int) -> Mesh:
    """Equal cells in each element, and at least so many to a span."""
    elements = discretization.elements
    if discretization.tendon_table is not None:
        cells_per_span = max(cells_per_span, _CELLS_WITH_TENDONS)
    if cells_per_span == 1 and not (discretization.has_foundation or discretization.haunched):
        return Mesh(discretization, np.arange(len(discretization)), np.zeros(len(discretization)))

    counts = np.maximum(np.ceil(cells_per_span * elements.length / elements.span - _ROUNDING), 1).astype(int)
    if discretization.haunched:
        counts = np.maximum(counts, _CELLS_IN_HAUNCH * discretization.is_haunch)
    if discretization.has_foundation:
        counts = np.maximum(counts, _CELLS_ON_FOUNDATION * (elements.foundation_modulus > 0))
    element, rank = ranks(counts)
    return Mesh(discretization, element, rank / counts[element])
