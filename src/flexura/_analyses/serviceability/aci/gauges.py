"""The places at which the spans are read, which are the same under every load."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.linear.interpolation import QUANTITIES, Field
from flexura._results.spans.chords import Chords, chords_of, measured_chords, span_ends
from flexura._results.spans.deflections import first_cells
from flexura._results.spans.lifted import as_it_rests

_CELLS = 16  # to an element: the peak of a moment or a deflection is then missed by less than 0.05 %
_SAME_PLACE = 1e-7  # of a span


class SpanPlaces(NamedTuple):
    """The gauges of one span, which in a frame may run over several members.

    In a span of concrete they leave out what cannot crack, such as rigid ends.
    """

    gauges: Array
    start: int
    middle: Array  # those nearest to midspan: one on each side, where the section may change
    end: int
    is_cantilever: bool
    is_column: bool


class Gauges:
    """The stations of a fine mesh. Each array has one value for each gauge."""

    def __init__(self, mesh: Mesh) -> None:
        elements = np.arange(len(mesh.discretization))
        self.mesh = mesh.cut(elements.repeat(_CELLS), np.tile(np.arange(_CELLS) / _CELLS, len(elements)))
        self.sections = self.mesh.sections
        self.member = self.mesh.members
        self.x = self.mesh.x
        self.before = np.arange(len(self.x)) % POINTS == POINTS - 1
        self.firsts = POINTS * first_cells(self.mesh)  # of each row of the spans
        self.row = self.firsts.searchsorted(np.arange(len(self.x)), side="right") - 1
        self._measured_chords = measured_chords(mesh.discretization.structure)
        self.chords = chords_of(mesh.discretization.structure)
        self.span = self.chords.span[self.row]
        _, start, end = np.array(span_ends(mesh.discretization.structure)).T
        self._share_of_row = (self.x - start[self.row]) / (end - start)[self.row]

    def in_row(self, row: int) -> Array:
        return np.flatnonzero(self.row == row)

    def forces(self, field: Field) -> Array:
        """N and M, `(2, gauges)`."""
        values = field.at(self.member, self.x, self.before)
        return values[[QUANTITIES.index("N"), QUANTITIES.index("M")]]

    def chords_under(self, field: Field) -> list[Chords]:
        """Those of the spans, which run on over a support that has lifted off, and those of the bays."""
        if self.mesh.discretization.structure.is_linear:
            return self._measured_chords
        return measured_chords(as_it_rests(field.solution))

    def sags(self, field: Field, possible: list[Chords]) -> Array:
        """The deflection from each of the possible chords, `(chords, gauges)`."""
        w = field.at(self.member, self.x, self.before)[QUANTITIES.index("w")]
        return np.array([w - self._along(chords.ends(field)) for chords in possible])

    def lengths(self, possible: list[Chords]) -> Array:
        """Of those chords, `(chords, gauges)`."""
        return np.array([chords.length[self.row] for chords in possible])

    @cached_property
    def spans(self) -> list[SpanPlaces]:
        along = self._along(self.chords.shares)
        places = []
        for span in range(self.chords.span.max() + 1):
            own = np.flatnonzero(self.span == span)
            if (has_concrete := self.sections.has_concrete[own]).any():
                own = own[has_concrete]
            row = self.row[own[0]]
            start = own[along[own].argmin()]
            end = own[along[own].argmax()]
            off_middle = np.abs(along[own] - (along[start] + along[end]) / 2)
            middle = own[off_middle <= off_middle.min() + _SAME_PLACE]
            is_column = bool(self.chords.is_column[row])
            places.append(SpanPlaces(own, int(start), middle, int(end), _has_root(self.chords, row), is_column))
        return places

    @cached_property
    def orientation(self) -> Array:
        """1 where a positive moment sags the span, and −1 in a member that is drawn upside down."""
        normal = self.chords.normal[:, self.row]
        first = normal[:, [span.start for span in self.spans]]
        reference = np.where(first[1] > 0, -first, first)[:, self.span]
        return np.where((normal * reference).sum(axis=0) < 0, -1, 1)

    def _along(self, at_ends: Array) -> Array:
        """Values at the start and the end of each row, taken as straight between."""
        first, last = at_ends[:, self.row]
        return np.asarray(first + (last - first) * self._share_of_row)


def _has_root(chords: Chords, row: int) -> bool:
    """An overhang is measured from one place."""
    return bool(chords.member[0, row] == chords.member[1, row] and chords.x[0, row] == chords.x[1, row])
