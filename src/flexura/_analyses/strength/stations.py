"""The places at which the sections are checked, and what they know of their spans and supports."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from flexura._analyses.strength.combinations import DesignForces
from flexura._analyses.strength.effects import MOMENT
from flexura._core.arrays import Array
from flexura._engine.discretization.elements import Discretization
from flexura._model.loads import Couple, LineLoad, PointLoad
from flexura._model.structure import Structure
from flexura._model.supports import restrains
from flexura._results.spans.chords import chords_of, span_ends
from flexura._results.spans.runs import IN_LINE, Framework

BESIDE = 1e-6  # m: a station is read this far to its own side of a place where something may jump
SAME_PLACE = 10 * BESIDE
_STEPS = 32  # to a span, at the least
_PEAK_SEARCH = np.linspace(0, 1, 257)  # of a span: a parabola's peak between these is missed by 0.002 % at most
_LEVEL = math.sin(math.radians(30))  # a member that is less steep bears on what is below it


class End(NamedTuple):
    """One end of a span of a beam, or of a member of a frame."""

    node: str
    x: float
    width: float  # of the support
    is_monolithic: bool
    is_direct: bool  # whether the member bears on its support, rather than hangs from it or from another member


class Span(NamedTuple):
    """A span of a beam, or a member of a frame."""

    member: int
    start: End
    end: End
    load_edges: tuple[float, ...]  # where a load acts, starts or stops within it

    def faces(self, monolithic_only: bool = False) -> tuple[float, float]:
        """The faces of its supports. They never pass one another."""
        ends = (self.start, self.end)
        first, last = (end.width / 2 if end.is_monolithic or not monolithic_only else 0.0 for end in ends)
        room = self.end.x - self.start.x - 2 * SAME_PLACE
        share = room / max(first + last, room)
        return self.start.x + share * first, self.end.x - share * last


class Onward(NamedTuple):
    """A member in line with another. Its place x lies at `origin + direction * x` along that other."""

    member: int
    origin: float
    direction: float  # -1 if it is drawn the other way, so that its bottom is the other's top


class Layout:
    """The spans of a structure, and how they go on into one another."""

    def __init__(self, structure: Structure, monolithic: bool, direct_supports: bool) -> None:
        self.structure = structure
        self.lines = list(structure.members.values())
        self.chords = chords_of(structure)
        self.frame = None if structure.is_beam else Framework(structure, IN_LINE)
        self._monolithic = monolithic
        self._direct_supports = direct_supports
        edges = _load_edges(structure)
        self.spans = [
            Span(member, self._end(member, start), self._end(member, end), _within(edges[member], start, end))
            for member, start, end in span_ends(structure)
        ]

    def _end(self, member: int, x: float) -> End:
        line = self.lines[member]
        node = line.nodes[line.stops.index(x)]
        support = self.structure.supports.get(node)
        is_held = support is not None and restrains(support).y
        is_level = abs(line.direction[1]) < _LEVEL
        is_direct = self._direct_supports and is_level and (is_held or self._has_column_below(node))
        rigid = line.rigid[x > 0]
        if rigid:  # a joint, whose face is where the rigid end stops
            return End(node, x, 2 * rigid, True, is_direct)
        if support is None or not is_held:
            return End(node, x, 0.0, True, is_direct)
        return End(node, x, support.width, self._monolithic or restrains(support).rotation, is_direct)

    def _has_column_below(self, node: str) -> bool:
        if self.frame is None:
            return False
        level = self.structure.nodes[node][1]
        columns = (member for member in self.frame.meeting[node] if self.chords.is_column[member])
        return any(self.structure.nodes[self.frame.far_node(member, node)][1] < level for member in columns)

    @cached_property
    def faces(self) -> Array:
        """`(2, spans)`: between these the shear is checked."""
        return np.array([span.faces() for span in self.spans]).T

    @cached_property
    def moment_faces(self) -> Array:
        """`(2, spans)`: between these the moment is checked."""
        return np.array([span.faces(monolithic_only=True) for span in self.spans]).T

    @cached_property
    def members(self) -> Array:
        return np.array([span.member for span in self.spans])

    def between_hinges(self, x: Array) -> tuple[Array, Array]:
        """The hinges of a beam before and after each place, or an infinite x. No bar passes a hinge."""
        hinges = sorted(self.lines[0].hinges) if self.structure.is_beam else []
        bounds = np.array([-np.inf, *hinges, np.inf])
        after = bounds.searchsorted(x)
        return bounds[after - 1], bounds[after]

    def follow(self, row: Array, start: Array, distance: Array) -> tuple[Array, Array, Array]:
        """The row and the x at a distance from each place, and -1 where the bottom has become the top.

        A span of a frame goes on through its nodes. A hinge, or the face of a support, stops the way short.
        """
        row = row.copy()
        before, after = self.between_hinges(start)
        x = np.clip(start + distance, before + BESIDE, after - BESIDE)
        sign = np.ones(len(x))
        if self.frame is not None and self.frame.links:
            is_past = (x < 0) | (x > self.moment_faces[1, row])
            for place in np.flatnonzero(is_past).tolist():
                row[place], x[place], sign[place] = self._follow_one(int(row[place]), float(x[place]))
        first, last = self.moment_faces[:, row]
        return row, np.clip(x, first + BESIDE, last - BESIDE), sign

    def _follow_one(self, member: int, x: float) -> tuple[int, float, float]:
        found = (member, x, 1.0)
        if not 0 <= x <= self.lines[member].length:
            for onward in self.onward(member, by_end=x > 0):
                own_x = onward.direction * (x - onward.origin)
                found = (onward.member, own_x, onward.direction)
                if 0 <= own_x <= self.lines[onward.member].length:
                    break
        return found

    def onward(self, member: int, by_end: bool) -> Iterator[Onward]:
        """The members of a frame in which the span of this one goes on, past its end or its start, up to a hinge."""
        frame = self.frame
        outward = 1.0 if by_end else -1.0
        reached = self.lines[member].length * by_end
        while frame is not None:
            node = self.lines[member].nodes[by_end]
            following = frame.links.get((member, node))
            if following is None or self.chords.span[following] != self.chords.span[member]:
                return
            if frame.is_hinged(member, node) or frame.is_hinged(following, node):
                return
            member = following
            by_end = self.lines[member].nodes[0] == node
            far_end = reached + outward * self.lines[member].length
            yield Onward(member, reached, outward) if by_end else Onward(member, far_end, -outward)
            reached = far_end


def _within(places: set[float], start: float, end: float) -> tuple[float, ...]:
    return tuple(x for x in places if start + SAME_PLACE < x < end - SAME_PLACE)


def _load_edges(structure: Structure) -> list[set[float]]:
    """By member, where a load acts, starts or stops. A node of a beam may carry one too."""
    edges = [set(line.stops) for line in structure.members.values()]
    for load in structure.loads:
        if isinstance(load, PointLoad | Couple):
            edges[structure.numbers[load.member]].add(load.x)
        elif isinstance(load, LineLoad):
            edges[structure.numbers[load.member]].update(x for x in (load.from_, load.to) if x is not None)
    return edges


@dataclass(frozen=True)
class Stations:
    """Places in order along the spans, and then the probes."""

    row: Array
    member: Array
    x: Array
    reading: Array  # x, a little toward the side that the station stands for
    probe: Array  # its number, or -1

    def __len__(self) -> int:
        return len(self.x)

    @property
    def is_probe(self) -> Array:
        return np.asarray(self.probe >= 0)

    def take(self, index: Array) -> "Stations":
        return Stations(*(getattr(self, field.name)[index] for field in fields(self)))


def stations_of(
    layout: Layout, forces: DesignForces, discretization: Discretization, further: Sequence[tuple[int, float]] = ()
) -> Stations:
    """Both sides of each place where anything changes, the peaks of the moment, and even steps between them.

    `further` places are given by row and x.
    """
    breaks = [line.breaks() for line in layout.lines]
    for member, x in zip(discretization.elements.member.tolist(), discretization.elements.start.tolist(), strict=True):
        breaks[member].append(x)
    peaks = _peaks_of_moment(layout, forces)
    for row, x in further:
        peaks[row].append(x)
    columns: list[tuple[int, int, float, float, int]] = []
    for row, span in enumerate(layout.spans):
        inner = {*span.faces(), *span.load_edges, *breaks[span.member], *peaks[row]}
        columns += [(row, span.member, x, reading, -1) for x, reading in _along(span, inner)]
    for number, probe in enumerate(layout.structure.probes.values()):
        member = layout.structure.numbers[probe.member]
        reading = min(max(probe.x, 0.0) + BESIDE, layout.lines[member].length - BESIDE)
        row = next(row for row, span in enumerate(layout.spans) if span.member == member and reading < span.end.x)
        columns.append((row, member, probe.x, reading, number))
    return Stations(*map(np.array, zip(*columns, strict=True)))


def _along(span: Span, inner: set[float]) -> list[tuple[float, float]]:
    """The x of each station of a span, and where it is read."""
    edges = [span.start.x]
    for x in sorted(_within(inner, span.start.x, span.end.x)):
        if x - edges[-1] > SAME_PLACE:
            edges.append(x)
    places = []
    for start, end in pairwise([*edges, span.end.x]):
        steps = math.ceil(_STEPS * (end - start) / (span.end.x - span.start.x))
        between = (start + (end - start) * step / steps for step in range(1, steps))
        places += [(start, start + BESIDE), *((x, x) for x in between), (end, end - BESIDE)]
    return places


def _peaks_of_moment(layout: Layout, forces: DesignForces) -> list[list[float]]:
    """By span, where the greatest sagging and the greatest hogging moment lie."""
    first, last = layout.faces[:, :, None]
    x = first + (last - first) * _PEAK_SEARCH
    reading = np.clip(x, first + BESIDE, last - BESIDE)
    M = forces.effects.at(layout.members.repeat(len(_PEAK_SEARCH)), reading.ravel())[:, MOMENT]
    highest = [forces.greatest(sense * M).reshape(x.shape).argmax(axis=1) for sense in (1, -1)]
    peaks: list[list[float]] = np.take_along_axis(x, np.array(highest).T, axis=1).tolist()
    return peaks
