"""A load step under the hinge laws: hinges are placed at the peaks of the moment, solved, and placed again.

Between steps, the problem's springs `HINGES` are the locked rotations of all steps so far. Within a step those
become imposed openings, and `HINGES` are the hinges that may turn. See docs/theory/limit-analysis.md.
"""

from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array
from flexura._engine.discretization.discontinuities import NO_POINTS, Points
from flexura._engine.nonlinear.newton import solve_step
from flexura._engine.nonlinear.problem import HINGES, NonlinearSprings, Problem, SolverState
from flexura._engine.plasticity.cutting_planes import NO_PLANES, CuttingPlanes
from flexura._engine.plasticity.placement import (
    NO_PAIRS,
    LockedHinges,
    Placement,
    forces_on,
    hinges_kink_the_moment,
    is_content,
    leaping_zones,
    place_hinges,
    with_present_moments,
    zones_for_hinges,
)
from flexura._engine.plasticity.true_curvature import with_true_curvature
from flexura._engine.plasticity.zones import yielded_lengths
from flexura._laws.inelastic.hinge_rotation import Hinges, Locked

_MAX_PASSES = 50  # in which the hinges follow their peaks
_MAX_CUTTING_PASSES = 80  # after those. Each takes about three quarters off the excess of a peak
_FREE_PASSES = 20  # after so many, the passes are taken to go round in a circle, and the remedies for that start
_SLACK = 1e-5  # of a moment, after those passes: on a foundation, a peak between stations is known no better
_CUTTING_SLACK = (
    1e-6  # the same in the first passes with cutting planes, whose hinges are then within 0.05 % of the span
)
_JOINED_SLACK = 1e-3  # the same once two hinges have become one, with no further pass: the promised accuracy
_FROZEN_EXCESS = 1e-4  # the most by which a moment may pass its limit away from the peaks of frozen zones
_RUNAWAY = 3.0  # rad: a hinge that turns so far belongs to a mechanism, ...
_WILD_PASSES = 3  # ... unless these first passes have it in the wrong place
_NO_ROTATION = 1e-13  # rad


def solve_hinge_step(problem: Problem, start: SolverState, fresh: bool) -> SolverState:
    """As `solve_step`, for one structure. The result's hinges are those of earlier steps and of this one, locked.

    Hinges always start locked, so every step is `fresh`.
    """
    earlier = locked_hinges(problem) or LockedHinges(NO_POINTS, Locked(np.zeros((2, 0)), np.zeros(0), np.zeros(0)))
    imposed = replace(earlier.places, opening=earlier.locked.opening)
    elastic = replace(problem, points=problem.points.joined(imposed)).without_springs(HINGES)
    # Short of collapse there is an answer, though beside very soft members its hinges may turn far.
    has_an_answer = problem.patient and not problem.second_order

    state = solve_step(elastic, start)
    last: Placement | None = None
    frozen = False  # whether the zones are kept as they are
    for passes in range(_MAX_PASSES):
        if not state.sound.all():
            return state
        if passes > _WILD_PASSES and _runs_away(last) and not has_an_answer:
            return _given_up(state)
        circling = passes > _FREE_PASSES

        pairs = NO_PAIRS
        if last is not None and frozen:
            zones = with_present_moments(last.zones, state)
        else:
            zones = zones_for_hinges(state, elastic.mesh, last)
            if last is not None and circling:
                leaping = leaping_zones(zones, last)
                pairs = np.array([leaping, len(zones) + np.arange(len(leaping))])
                zones = zones.with_peaks_at_both_ends(leaping)
        placement = place_hinges(state, zones, earlier, last, pairs)

        if last is not None and is_content(placement, _SLACK if circling else 0.0):
            if pairs.size and placement.yielded is not None:
                return _finish_with_pairs_joined(state, problem, elastic, earlier, last, placement)
            if not frozen or zones.values.max() < _FROZEN_EXCESS:
                return _finish(state, problem, earlier, last, placement)
            frozen = False
        elif last is not None and circling and not frozen:
            # A yielded zone with two peaks may split, turn, merge and split again for ever. It is then kept split.
            frozen = placement.yielded is not None and len(placement) > len(last) and not pairs.size
        state, last = _solve_with(placement, elastic, state)
    return _solve_by_cutting_planes(state, problem, elastic, earlier)


def _solve_by_cutting_planes(
    state: SolverState, problem: Problem, elastic: Problem, earlier: LockedHinges
) -> SolverState:
    """The slow and sure way. Only the rotations that stand for yielded zones still follow their peaks."""
    planes = NO_PLANES
    last: Placement | None = None
    for passes in range(_MAX_CUTTING_PASSES):
        if not state.sound.all():
            return state
        slack = _SLACK if passes > _FREE_PASSES else _CUTTING_SLACK
        mesh = elastic.mesh
        if hinges_kink_the_moment(problem):
            mesh = mesh.cut(planes.points.element, planes.points.share)
        placement = place_hinges(state, zones_for_hinges(state, mesh, last), earlier, last)
        if last is not None and is_content(placement, slack):
            cut_in = planes.cut_in(state)
            if not cut_in.any():
                return _finish(state, problem, earlier, last, placement, planes)
            planes = planes.take(~cut_in)

        planes = planes.still_needed().with_peaks(placement, slack)
        points = placement.points.joined(planes.points)
        state, turned = _turn(points, planes.behind(placement.law), elastic, state)
        of_zones, of_planes = np.split(turned, [len(placement)])
        last = replace(placement, turned=np.where(of_zones > _NO_ROTATION, of_zones, 0.0))
        planes = planes.after_pass(of_planes)
    return _given_up(state)


def _finish_with_pairs_joined(
    state: SolverState, problem: Problem, elastic: Problem, earlier: LockedHinges, solved: Placement, present: Placement
) -> SolverState:
    """A yielded zone has one rotation. Two at its ends have shown where, and one there gives the same forces."""

    def placed_after(state: SolverState, last: Placement) -> Placement:
        return place_hinges(state, zones_for_hinges(state, elastic.mesh, last), earlier, last, moving=False)

    joined_state, joined = _solve_with(placed_after(state, solved), elastic, state)
    if joined_state.sound.all() and is_content(again := placed_after(joined_state, joined), _JOINED_SLACK):
        return _finish(joined_state, problem, earlier, joined, again)
    return _finish(state, problem, earlier, solved, present)


def _given_up(state: SolverState) -> SolverState:
    return replace(state, converged=np.zeros_like(state.converged))


def locked_hinges(problem: Problem) -> LockedHinges | None:
    """The rotations that finished steps have left. None if there has been no step with hinges."""
    springs = problem.springs.get(HINGES)
    if springs is None or not isinstance(springs.law, Locked):
        return None
    return LockedHinges(springs.places, springs.law)


def _runs_away(last: Placement | None) -> bool:
    return last is not None and bool(last.turned.max(initial=0.0) > _RUNAWAY)


def _solve_with(placement: Placement, elastic: Problem, state: SolverState) -> tuple[SolverState, Placement]:
    """The state with these hinges free to turn, and the placement with the rotations that they took."""
    state, turned = _turn(placement.points, placement.law, elastic, state)
    return state, replace(placement, turned=turned)


def _turn(points: Points, law: Hinges, elastic: Problem, state: SolverState) -> tuple[SolverState, Array]:
    """The state with hinges at these points, and the size of their rotations."""
    if not len(points):
        return state, np.zeros(0)
    forces = state.problem.mesh.read_at(points.element, points.share, points.before)(state.forces)
    hinges = NonlinearSprings(points, law, law.inner_for(forces))
    state = solve_step(elastic.with_springs(HINGES, hinges), state, False)
    turned, _, _ = law.state(state.problem.springs[HINGES].section_strains)
    return state, turned


def _finish(
    state: SolverState,
    problem: Problem,
    earlier: LockedHinges,
    solved: Placement,
    present: Placement,
    planes: CuttingPlanes = NO_PLANES,
) -> SolverState:
    """The state of the `solved` hinges with their rotations locked. `present` has the zones of its moments."""
    hinges = _lock_planes(state, _lock(state, earlier, solved), planes)
    springs = NonlinearSprings(hinges.places, hinges.locked, np.zeros_like(hinges.locked.opening))
    finished = replace(state.problem, points=problem.points).with_springs(HINGES, springs, cut=False)
    if problem.law.yielded_zone is None or problem.law.settings.deflection != "curvature":
        return replace(state, problem=finished)

    points = problem.points
    for name, others in state.problem.springs.items():
        if name != HINGES:
            points = points.joined(replace(others.places, opening=state.spring_openings(name)))
    return with_true_curvature(replace(state, problem=finished), present, hinges, points)


def _lock(state: SolverState, earlier: LockedHinges, solved: Placement) -> LockedHinges:
    """The earlier rotations, and after them those of this step."""
    turning = solved.turned > _NO_ROTATION
    if not turning.any():
        return earlier
    interaction = state.problem.law.settings.axial_interaction
    lengths = yielded_lengths(solved.zones, forces_on(state, solved.zones.mesh), interaction)
    equivalent = solved.law.sense * np.minimum(solved.turned, solved.law.rotations[-1])  # the rest is free rotation
    locked = Locked(
        np.hstack([earlier.locked.opening, state.spring_openings(HINGES)[:, np.flatnonzero(turning)]]),
        np.append(earlier.locked.equivalent, equivalent[turning]),
        np.append(earlier.locked.length, lengths[turning]),
    )
    return LockedHinges(earlier.places.joined(solved.points.take(turning)), locked)


def _lock_planes(state: SolverState, hinges: LockedHinges, planes: CuttingPlanes) -> LockedHinges:
    """Those rotations, and after them the free ones of the cutting planes, which are the last of the state's hinges."""
    turning = planes.turned > _NO_ROTATION
    if not turning.any():
        return hinges
    openings = state.spring_openings(HINGES)[:, -len(planes) :]
    nothing = np.zeros(np.count_nonzero(turning))
    locked = Locked(
        np.hstack([hinges.locked.opening, openings[:, turning]]),
        np.append(hinges.locked.equivalent, nothing),
        np.append(hinges.locked.length, nothing),
    )
    return LockedHinges(hinges.places.joined(planes.points.take(turning)), locked)
