"""Warnings where something plastic unloads along a path, whose points know nothing of one another."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from flexura._analyses.base import Scope
from flexura._analyses.load_step import carry
from flexura._analyses.path.events import SAME_HINGE, Place, is_one_hinge
from flexura._analyses.path.measures import yield_strain_ratios
from flexura._analyses.path.track import Track, crowded_factors
from flexura._core.errors import AnalysisError
from flexura._core.messages import Message
from flexura._engine.discretization.naming import place_name
from flexura._engine.nonlinear.options import NORMAL
from flexura._engine.nonlinear.problem import SolverState
from flexura._results.hinges import hinge_results

_TURNS_BACK = 0.02  # of the largest rotation: a hinge that loses more has turned back
_NOTICEABLE = 2e-3  # of the structure's strain: less that turns back is not worth a second pass
_MATTERS = 0.03  # of the deflection
_SLIGHT = 0.2  # of the largest deflection: the least that an error is measured against
_NO_DEFLECTION = 1e-6  # m
_RUNS_AWAY = 0.99  # of the last load factor: beyond it the deflection is too sensitive to compare
_INCREMENTS = 16
_COMPARE_EVERY = 4  # increments, as each comparison costs one more point of the path

_CAUSE = "yielded sections unload on the way, which a path does not remember"
_ADVICE = "use a static analysis with increments"


def hinge_unloading_warnings(track: Track) -> Iterator[str]:
    """A hinge that unloads should lock, which it cannot while each point is reached in one step."""
    discretization = track.discretization
    reach = SAME_HINGE * discretization.elements.span.max()
    rotations = [(factor, _hinge_rotations(state)) for factor, state in track.known_states()]
    for (_, before), (factor, after) in pairwise(rotations):
        largest = max((rotation for _, rotation in before + after), default=0.0)
        for place, rotation in before:
            left = sum(later for other, later in after if is_one_hinge(discretization, place, other, reach))
            if rotation - left > _TURNS_BACK * largest:
                yield Message(
                    "at {place}, a hinge turns back before a load factor of {factor:.4g}, where it should lock; "
                    + _ADVICE,
                    place=place_name(discretization, discretization.structure.numbers[place.member], place.x),
                    factor=factor,
                )
                return


def _hinge_rotations(state: SolverState) -> list[tuple[Place, float]]:
    """The place of each hinge, and the size of its whole rotation."""
    hinges = hinge_results(state) or ()
    return [(Place(hinge.member, hinge.x), abs(hinge.equivalent_rotation + hinge.free_rotation)) for hinge in hinges]


def section_unloading_warnings(scope: Scope, track: Track, end: float) -> Iterator[str]:
    """Where yielded sections turn back, the path is followed again with its history, and compared."""
    states = [state for _, state in track.known_states()]
    if sum(_strain_lost(earlier, later) for earlier, later in pairwise(states)) < _NOTICEABLE:
        return
    try:
        with_history = _follow_with_history(scope, track, crowded_factors(_RUNS_AWAY * end, _INCREMENTS))
        compared = with_history[::-_COMPARE_EVERY]
        errors = {factor: _deflection_error(track.at(factor), state) for factor, state in compared}
    except AnalysisError:
        yield f"{_CAUSE}, and with that history the structure may carry less; {_ADVICE}"
        return
    worst = max(errors, key=lambda factor: errors[factor])
    if errors[worst] > _MATTERS:
        yield Message(
            _CAUSE + ": at a load factor of {factor:.4g}, deflections are off by up to {percent:.0f} %; " + _ADVICE,
            factor=worst,
            percent=100 * errors[worst],
        )


def _strain_lost(earlier: SolverState, later: SolverState) -> float:
    """The strain that yielded sections lose from one state to the next, as a share of all strain."""
    mesh = earlier.problem.mesh
    before = yield_strain_ratios(earlier)
    if before.max() <= 1:
        return 0.0
    after = later.problem.mesh.onto(mesh)(yield_strain_ratios(later))
    lost = np.maximum(before - np.maximum(after, 1.0), 0.0)
    return float(lost @ mesh.weights / (before @ mesh.weights))


def _follow_with_history(scope: Scope, track: Track, factors: Sequence[float]) -> list[tuple[float, SolverState]]:
    """The state at each load factor, each being the start of the next.

    Cells with a history are never merged, so fine ones would grow in number with each state, and all for a warning.
    """
    state = replace(track.start, problem=replace(track.start.problem, options=NORMAL))
    found = []
    for reached, factor in pairwise([0.0, *factors]):
        problem, before = state.step(track.collapse_loading)
        action = before.towards(problem.action, (factor - reached) / (track.collapse_factor - reached))
        state = carry(scope, replace(problem, action=action), before, state)
        found.append((factor, state))
    return found


def _deflection_error(found: SolverState, true: SolverState) -> float:
    """Each element's error counts against its own deflection, as one span may hardly move while another fails."""
    assert found.solution is not None
    assert true.solution is not None
    mesh = true.solution.mesh
    w = true.solution.w
    error = found.solution.mesh.onto(mesh)(found.solution.w) - w
    reference = np.full(len(mesh.discretization), max(_SLIGHT * np.abs(w).max(), _NO_DEFLECTION))
    np.maximum.at(reference, mesh.elements, np.abs(w))
    return float((np.abs(error) / reference[mesh.elements]).max())
