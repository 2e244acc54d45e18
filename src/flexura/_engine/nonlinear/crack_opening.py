"""Discrete cracks as the problem's springs `CRACKS`: new ones, and the open ones under other settings."""

import numpy as np

from flexura._core.arrays import Array, any_
from flexura._engine.discretization.discontinuities import Points, along_members, turning
from flexura._engine.discretization.naming import place_name
from flexura._engine.nonlinear.crack_sites import CLEARANCE, discrete_settings, open_cracks
from flexura._engine.nonlinear.problem import CRACKS, NonlinearSprings, Problem, SolverState
from flexura._engine.plasticity.zones import SAME_X, points_at
from flexura._laws.cracking.crack_rotation import CrackRotation, Cracks, crack_spacing
from flexura._laws.cracking.discrete import at_first_loading
from flexura._sections.table import SectionTable
from flexura._validation import fault

_AXIAL_CRACKING = 0.8  # of fctm: under more axial stress a crack would lengthen the member, which it cannot


class Spacings:
    """The spacings of a problem's cracks. They are worked out once for each element whose section does not change."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._by_face: Array | None = None

    def where_even(self, places: Points, sense: Array) -> Array:
        """The spacing at each place, and NaN where it changes along the element."""
        if self._by_face is None:
            self._by_face = self._tabulate()
        return np.asarray(self._by_face[(sense < 0).astype(int), places.element])

    def at(self, places: Points, sense: Array) -> Array:
        spacing = self.where_even(places, sense)
        return self._work_out(places, sense) if any_(np.isnan(spacing)) else spacing

    def _tabulate(self) -> Array:
        """`(2, elements)`: at the bottom and at the top."""
        discretization = self._problem.mesh.discretization
        is_even = discretization.catalogue.has_concrete[discretization.elements.sections[:, 0]]
        if isinstance(discrete_settings(self._problem).crack_spacing, str):  # a rule, which reads the section
            is_even = is_even & ~discretization.is_haunch & (discretization.tendon_table is None)
        element = np.tile(is_even.nonzero()[0], 2)
        sense = np.repeat([1.0, -1.0], len(element) // 2)
        by_face = np.full((2, len(discretization)), np.nan)
        if len(element):
            middles = turning(element, np.full(len(element), 0.5))
            by_face[:, is_even] = self._work_out(middles, sense).reshape(2, -1)
        return by_face

    def _work_out(self, places: Points, sense: Array) -> Array:
        settings = discrete_settings(self._problem)
        return crack_spacing(settings, at_first_loading(settings, _sections_at(self._problem, places)), sense)


def axial_forces(state: SolverState, places: Points) -> Array:
    """N on the sections at these places, with the prestress."""
    N, _ = state.problem.mesh.read_at(places.element, places.share, places.before)(state.stations.forces)
    return np.asarray(N)


def merged_where_close(problem: Problem, places: Points, sense: Array, spacing: Array) -> tuple[Points, Array]:
    """The places and senses of cracks that open together. Those too near each other become one, midway."""
    member, x = along_members(problem.mesh.discretization, places)
    order = np.lexsort((x, member, sense))
    member = member[order]
    x = x[order]
    sense = sense[order]
    clearance = CLEARANCE * spacing[order] + SAME_X
    is_first = np.ones(len(x), dtype=bool)
    is_first[1:] = (np.diff(sense) != 0) | (np.diff(member) != 0)
    is_first[1:] |= np.diff(x) > np.maximum(clearance[1:], clearance[:-1])
    middles = (x[is_first] + x[np.roll(is_first, -1)]) / 2
    return points_at(problem.mesh, member[is_first], middles, places.before[order][is_first]), sense[is_first]


def unloaded_cracks(problem: Problem, places: Points, sense: Array, spacing: Array) -> Cracks:
    """Cracks that have yet to be loaded. They turn only while their sections are past cracking."""
    rotation = CrackRotation(discrete_settings(problem), _sections_at(problem, places), sense, spacing)
    nothing = np.zeros(len(places))
    return Cracks(rotation, np.zeros((2, len(places))), r0=nothing, r1=nothing)


def new_cracks(problem: Problem, places: Points, sense: Array, spacing: Array, N: Array) -> Cracks:
    """Cracks that have just opened under the axial forces `N`."""
    rotation = CrackRotation(discrete_settings(problem), _sections_at(problem, places), sense, spacing)
    at_cracking = np.array([N, sense * np.maximum(rotation.cracking_moment(N), 0)])
    return Cracks(rotation, at_cracking, *rotation.line(at_cracking))


def cracked_by_tension(cracks: Cracks, N: Array) -> Array:
    """Which of these cracks the axial forces `N` open, rather than bending."""
    sections = cracks.sections
    EA, _, _ = sections.transformed
    return np.asarray(_AXIAL_CRACKING * sections.fctm < N / EA * sections.E)


def refuse_axial_cracking(problem: Problem, places: Points, by_tension: Array) -> None:
    if any_(by_tension):
        discretization = problem.mesh.discretization
        member, x = along_members(discretization, places.take(by_tension))
        cause = "axial tension cracks the section at " + place_name(discretization, member[0], x[0])
        raise fault("takes cracks of bending alone, but " + cause + "; use ec2 or nonlinear", "law")


def refuse_axial_opening(state: SolverState) -> None:
    """Raise if axial tension takes a section past cracking where bending has left a crack."""
    opened = open_cracks(state.problem)
    if opened is None:
        return
    places, cracks = opened
    forces = state.stations.forces[:, places.stations(state.problem.mesh)]
    N, _ = forces
    by_tension = cracked_by_tension(cracks, N)
    if any_(by_tension):
        refuse_axial_cracking(state.problem, places, by_tension & cracks.rotation.may_turn(forces))


def with_cracks(problem: Problem, places: Points, new: Cracks, cut: bool = True) -> Problem:
    """The problem with more cracks, after the open ones. Unless they do already, cells are `cut` to end at them."""
    opened = open_cracks(problem)
    if opened is None:
        return problem.with_springs(CRACKS, _as_springs(places, new), cut)
    old_places, old = opened
    places = old_places.joined(places)
    sense = np.append(old.sense, new.sense)
    spacing = np.append(old.rotation.spacing, new.rotation.spacing)
    cracks = Cracks(
        CrackRotation(discrete_settings(problem), _sections_at(problem, places), sense, spacing),
        worst=np.hstack([old.worst, new.worst]),
        r0=np.append(old.r0, new.r0),
        r1=np.append(old.r1, new.r1),
    )
    return problem.with_springs(CRACKS, _as_springs(places, cracks), cut)


def recalibrated(problem: Problem) -> Problem:
    """The problem with its cracks under its own law, whose settings may have changed since they opened."""
    opened = open_cracks(problem)
    if opened is None:
        return problem
    places, cracks = opened
    rotation = CrackRotation(
        discrete_settings(problem), _sections_at(problem, places), cracks.sense, cracks.rotation.spacing
    )
    return problem.with_springs(CRACKS, _as_springs(places, cracks.under(rotation)), cut=False)


def _sections_at(problem: Problem, places: Points) -> SectionTable:
    return problem.law.prepared(problem.mesh.discretization.sections_at(places.element, places.share))


def _as_springs(places: Points, cracks: Cracks) -> NonlinearSprings:
    return NonlinearSprings(places, cracks, np.zeros((2, len(places))))
