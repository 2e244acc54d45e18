"""Where the next discrete crack may open.

A peak of tension that has no crack yet is a site. The other sites lie at the crack spacing from the open cracks.
No rule here asks which way a member runs: a level peak cracks at its middle, and equal sites crack together.
"""

from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array, ranks
from flexura._core.lazy import cached_property
from flexura._core.records import record
from flexura._engine.discretization import cells
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.discontinuities import Points, along_members
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.nonlinear.problem import CRACKS, Problem, SolverState
from flexura._engine.plasticity.zones import SAME_X, points_at
from flexura._laws.cracking.crack_rotation import Cracks
from flexura._laws.cracking.discrete import Discrete, DiscreteSettings, cracking_ratios

_STRETCHED = 1e-3  # of the cracking stress: a face with less is not in tension
_WORTH_WATCHING = 0.1  # of the cracking stress: a lower peak is no site
_VALLEY = 0.9  # of a peak of the moment: a dip below that sets it apart from the cracks beyond
CLEARANCE = 0.5  # of its spacing: no crack opens so near to another
_AT_A_CRACK = 1e-7  # m
_EQUAL_STRESS = 1e-8  # of the cracking stress: far more than rounding, and far less than any load gives
_ONE_PEAK = 0.005  # m: equal peaks that lie closer than the least spacing are one
_APART = 1.0  # m: what lies between two faces that are laid end to end, besides the largest spacing


@record
class CrackSites:
    """The places where a crack could open next in a `state`."""

    state: SolverState
    places: Points
    sense: Array
    """1 where the bottom would crack, and -1 for the top."""
    ratios: Array
    """The stress at each over the cracking stress."""
    spacing: Array
    """That of the crack from which a site is spaced, and NaN for a peak."""
    is_contested: Array
    """Whether cracks may come at the site from two sides: it lies between two, or is a peak in a stretch with some."""

    spacings_away: Array
    """How many spacings each lies from its crack, and 0 for a peak."""

    @property
    def greatest_ratio(self) -> float:
        return float(self.ratios.max(initial=0.0))

    @property
    def next_to_crack(self) -> Array:
        """The numbers of the most stressed sites. Under a level moment, the cracks spread from those that are open."""
        equals = (self.ratios > self.greatest_ratio - _EQUAL_STRESS).nonzero()[0]
        return np.asarray(equals[self.spacings_away[equals] == self.spacings_away[equals].min()])

    def ratios_in(self, other: SolverState) -> Array:
        """The same sites' ratios in another state."""
        return ratios_at(other, self.places, self.sense)


def discrete_settings(problem: Problem) -> DiscreteSettings:
    """The settings of a law that opens cracks."""
    assert isinstance(problem.law, Discrete)
    return problem.law.settings


def open_cracks(problem: Problem) -> tuple[Points, Cracks] | None:
    """The places and the law of the cracks that have opened, if any has."""
    springs = problem.springs.get(CRACKS)
    if springs is None:
        return None
    assert isinstance(springs.law, Cracks)
    return springs.places, springs.law


def find_sites(state: SolverState) -> CrackSites:
    """The sites, stretch by stretch: first those of the bottom face, then those of the top."""
    mesh = state.problem.mesh
    by_face = cracking_ratios(discrete_settings(state.problem), state.stations)
    faces = _Faces.of(state, by_face)
    candidates = _Candidates(*map(np.concatenate, zip(_uncracked_peaks(faces), _spaced_sites(faces), strict=True)))
    order = np.argsort(candidates.stretch, kind="stable")
    cell = faces.first_cell[candidates.stretch[order]]
    is_clear = _is_clear(faces.cracks, faces.origin[cell] + candidates.x[order])
    order = order[is_clear]
    cell = cell[is_clear]

    member = mesh.members[POINTS * (cell % len(mesh))]
    places = points_at(mesh, member, candidates.x[order], candidates.before[order])
    discretization = mesh.discretization
    in_concrete = discretization.catalogue.has_concrete[discretization.elements.sections[places.element, 0]]
    places = places.take(in_concrete)
    order = order[in_concrete]
    sense = np.where(cell[in_concrete] < len(mesh), 1.0, -1.0)
    ratios = _read(mesh, by_face, places, sense)
    spacing = candidates.spacing[order]
    return CrackSites(
        state, places, sense, ratios, spacing, candidates.is_contested[order], candidates.spacings_away[order]
    )


def ratios_at(state: SolverState, places: Points, sense: Array) -> Array:
    """The stress over the cracking stress at some places, each in the face that its `sense` stretches."""
    by_face = cracking_ratios(discrete_settings(state.problem), state.stations)
    return _read(state.problem.mesh, by_face, places, sense)


def outermost_of_level_stretches(state: SolverState) -> Array:
    """The numbers of the first and the last crack of each stretch whose greatest stress is level.

    There the first crack could as well have opened elsewhere, and these two are the ones that might then be missing.
    """
    faces = _Faces.of(state, cracking_ratios(discrete_settings(state.problem), state.stations))
    highest = np.maximum.reduceat(faces.ratios.max(axis=1), faces.first_cell)
    is_level = faces.ratios.min(axis=1) > highest[faces.stretch] - _EQUAL_STRESS
    level_length = np.bincount(faces.stretch, is_level * (faces.x[:, -1] - faces.x[:, 0]))
    first, counts = faces.cracks_within
    by_chance = (level_length > _ONE_PEAK) & (highest > _WORTH_WATCHING) & (counts > 0)
    return np.asarray(faces.cracks.number[np.append(first[by_chance], (first + counts - 1)[by_chance])])


def _read(mesh: Mesh, by_face: Array, places: Points, sense: Array) -> Array:
    bottom, top = mesh.read_at(places.element, places.share, places.before)(by_face)
    return np.asarray(np.where(sense > 0, bottom, top))


class _OpenCracks(NamedTuple):
    """In their order along the line of `_Faces`."""

    along: Array
    x: Array
    spacing: Array
    number: Array
    """Among the problem's cracks."""


class _Candidates(NamedTuple):
    """Sites, before those that are too near a crack are left out."""

    stretch: Array
    x: Array
    before: Array
    spacing: Array
    is_contested: Array
    spacings_away: Array


@record
class _Faces:
    """The bottoms of all members and then their tops, laid along one line, so that all are searched at once.

    Each cell of the mesh is there twice. A *stretch* is a run of a member's cells in which one face is in tension;
    any other cell is a stretch by itself.
    """

    x: Array
    """`(cells, stations)`, from the start of the member."""
    origin: Array
    """By cell: where on the line that start lies."""
    M: Array
    """`(cells, stations)`, positive where it stretches the face."""
    ratios: Array
    """`(cells, stations)`: the stress over the cracking stress."""
    stretch: Array
    """Of each cell."""
    first_cell: Array
    """Of each stretch."""
    cracks: _OpenCracks

    @classmethod
    def of(cls, state: SolverState, by_face: Array) -> "_Faces":
        mesh = state.problem.mesh
        origins, cracks = _laid_in_line(state.problem)
        origin = origins[:, mesh.members[::POINTS]].ravel()
        ratios = by_face.reshape(-1, POINTS)
        goes_on = (ratios[:-1, -1] > _STRETCHED) & (ratios[1:, 0] > _STRETCHED) & (origin[1:] == origin[:-1])
        starts = np.concatenate([[True], ~goes_on])
        _, M = state.stations.forces
        return cls(
            x=np.concatenate([mesh.x, mesh.x]).reshape(-1, POINTS),
            origin=origin,
            M=np.concatenate([M, -M]).reshape(-1, POINTS),
            ratios=ratios,
            stretch=starts.cumsum() - 1,
            first_cell=starts.nonzero()[0],
            cracks=cracks,
        )

    @cached_property
    def ends(self) -> Array:
        """x of the start and of the end of each stretch, `(2, stretches)`."""
        last_cell = np.append(self.first_cell[1:], len(self.x)) - 1
        return np.array([self.x[self.first_cell, 0], self.x[last_cell, -1]])

    @cached_property
    def cracks_within(self) -> tuple[Array, Array]:
        """The first crack of each stretch, and how many it has."""
        start, end = self.ends + self.origin[self.first_cell]
        first = self.cracks.along.searchsorted(start - SAME_X)
        return first, self.cracks.along.searchsorted(end + SAME_X, side="right") - first


def _laid_in_line(problem: Problem) -> tuple[Array, _OpenCracks]:
    """Where on the line the bottom and the top of each member start, `(2, members)`, and the cracks along it."""
    opened = open_cracks(problem)
    largest_spacing = 0.0 if opened is None else opened[1].rotation.spacing.max()
    lengths = problem.mesh.member_lengths.ravel() + largest_spacing + _APART
    lengths = np.concatenate([lengths, lengths])
    origins = (lengths.cumsum() - lengths).reshape(2, -1)
    if opened is None:
        nothing = np.zeros(0)
        return origins, _OpenCracks(nothing, nothing, nothing, number=np.zeros(0, dtype=int))
    places, cracks = opened
    member, x = along_members(problem.mesh.discretization, places)
    along = origins[(cracks.sense < 0).astype(int), member] + x
    order = along.argsort()
    return origins, _OpenCracks(along[order], x[order], cracks.rotation.spacing[order], order)


def _uncracked_peaks(faces: _Faces) -> _Candidates:
    """In each stretch, the highest of the peaks that valleys part from its cracks. A level one is at its middle."""
    coefficients = faces.ratios @ cells.COEFFICIENTS
    upper_bound = (coefficients @ cells.hull(POINTS).T).max(axis=1)
    cell = ((upper_bound > _WORTH_WATCHING) & _lies_beyond_a_valley(faces)).nonzero()[0]
    heights, places = cells.peaks(coefficients[cell]) if len(cell) else np.zeros((2, 0))

    highest = np.full(len(faces.first_cell), _WORTH_WATCHING)
    np.maximum.at(highest, faces.stretch[cell], heights)
    summit = highest[faces.stretch[cell]] - _EQUAL_STRESS
    is_highest = heights > summit
    cell = cell[is_highest]
    place = places[is_highest]
    is_level = faces.ratios[cell].min(axis=1) > summit[is_highest]
    left = faces.x[cell, 0]
    right = faces.x[cell, -1]
    start = np.where(is_level, left, left + place * (right - left))
    end = np.where(is_level, right, start)

    is_first = np.ones(len(cell), dtype=bool)
    is_first[1:] = (np.diff(faces.stretch[cell]) > 0) | (start[1:] - end[:-1] > _ONE_PEAK)
    stretch = faces.stretch[cell[is_first]]
    start = start[is_first]
    end = end[np.roll(is_first, -1)]
    _, cracks = faces.cracks_within
    rivals = np.bincount(stretch)[stretch] - 1
    return _Candidates(
        stretch,
        (start + end) / 2,
        before=(place[is_first] == 1) & (end - start < SAME_X),
        spacing=np.full(len(stretch), np.nan),
        is_contested=cracks[stretch] + rivals > 0,
        spacings_away=np.zeros(len(stretch), dtype=int),
    )


def _lies_beyond_a_valley(faces: _Faces) -> Array:
    """Whether the moment dips between each cell's peak and the nearest crack of its stretch, on both sides."""
    cracks = faces.cracks.along
    along = (faces.x + faces.origin[:, None]).ravel()
    at_a_crack = cracks.searchsorted(along - _AT_A_CRACK) < cracks.searchsorted(along + _AT_A_CRACK)
    M = faces.M.ravel()
    stretch = faces.stretch.repeat(POINTS)
    to_the_left = _lowest_since_a_crack(M, at_a_crack, stretch)
    to_the_right = _lowest_since_a_crack(M[::-1], at_a_crack[::-1], stretch[-1] - stretch[::-1])[::-1]
    peak = POINTS * np.arange(len(faces.M)) + faces.M.argmax(axis=1)
    return np.asarray(np.maximum(to_the_left, to_the_right)[peak] < _VALLEY * M[peak])


def _lowest_since_a_crack(M: Array, at_a_crack: Array, stretch: Array) -> Array:
    """The least moment from the last crack up to each station, and minus infinity before a stretch's first crack."""
    drop = at_a_crack.cumsum() * (M.max() - M.min() + 1.0)  # puts each run below all before it: the minimum restarts
    stretch_of_last_crack = np.maximum.accumulate(np.where(at_a_crack, stretch, -1))
    return np.where(stretch_of_last_crack == stretch, np.minimum.accumulate(M - drop) + drop, -np.inf)


def _spaced_sites(faces: _Faces) -> _Candidates:
    """Places at whole spacings to both sides of each crack, to the end of the stretch, or just past a gap's middle."""
    first, counts = faces.cracks_within
    stretch, rank = ranks(counts)
    crack = first[stretch] + rank
    x = faces.cracks.x[crack]
    spacing = faces.cracks.spacing[crack]
    start, end = faces.ends[:, stretch]

    gaps = np.diff(x)[rank[1:] > 0]
    gap_on_the_left = rank > 0
    gap_on_the_right = rank < counts[stretch] - 1
    reach_left = x - start
    reach_left[gap_on_the_left] = (gaps + spacing[gap_on_the_left]) / 2
    reach_right = end - x
    reach_right[gap_on_the_right] = (gaps + spacing[gap_on_the_right]) / 2

    steps = np.concatenate([-spacing, spacing])
    fitting = np.floor(np.concatenate([reach_left, reach_right]) / np.abs(steps) + SAME_X)
    row, rank = ranks(np.maximum(fitting, 0).astype(int))
    origin = np.where(row < len(x), row, row - len(x))
    sites = x[origin] + (rank + 1) * steps[row]
    return _Candidates(
        stretch[origin],
        sites,
        before=_is_at_a_drop(faces, faces.origin[faces.first_cell[stretch[origin]]] + sites),
        spacing=spacing[origin],
        is_contested=np.concatenate([gap_on_the_left, gap_on_the_right])[row],
        spacings_away=rank + 1,
    )


def _is_at_a_drop(faces: _Faces, along: Array) -> Array:
    """Whether the stress jumps down at each of these places on the line. The more stressed side of a jump cracks."""
    drops = faces.ratios[:-1, -1] > faces.ratios[1:, 0] + _EQUAL_STRESS
    at_drops = (faces.origin + faces.x[:, -1])[:-1][drops]
    return np.asarray(at_drops.searchsorted(along - SAME_X) < at_drops.searchsorted(along + SAME_X))


def _is_clear(cracks: _OpenCracks, along: Array) -> Array:
    """Whether each of these places on the line is far enough from every crack."""
    clearance = CLEARANCE * cracks.spacing + SAME_X
    barred_up_to = np.concatenate([[-np.inf], np.maximum.accumulate(cracks.along + clearance)])
    barred_from = np.concatenate([np.minimum.accumulate((cracks.along - clearance)[::-1])[::-1], [np.inf]])
    next_crack = cracks.along.searchsorted(along)
    return np.asarray((along > barred_up_to[next_crack]) & (along < barred_from[next_crack]))
