"""A load step, taken in smaller steps where one will not do, and the load factor at which it stops."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from flexura._core.arrays import Array
from flexura._core.errors import AnalysisError, CapacityError
from flexura._core.messages import Message, joined
from flexura._engine.discretization.discontinuities import along_members
from flexura._engine.discretization.loads import Action
from flexura._engine.discretization.naming import member_name, place_name
from flexura._engine.links.limits import error_of_moving, moving_in_words
from flexura._engine.nonlinear.limit_forecast import LimitForecast
from flexura._engine.nonlinear.newton import solve_step
from flexura._engine.nonlinear.problem import Problem, SolverState
from flexura._engine.nonlinear.record import Iteration, log
from flexura._engine.nonlinear.stability import has_keeled_over, is_stable
from flexura._engine.plasticity.limit_analysis import Collapse, collapse
from flexura._laws.capabilities import CarriesStrains
from flexura._sections.table import SectionTable

AT_THE_LIMIT = 0.998  # the utilisation from which a section counts as failing: twice the promised accuracy short of 1

_NEAR_THE_LIMIT = 0.9  # a utilisation below this is not worth a second look
_BRACKETS_AHEAD = 2.5  # how far past the last load that second look is taken, in widths of the bracket
_LEAST_BRACKET = 1e-7  # of the load factor, for a structure that carries next to nothing
_COLLAPSES = 1 + 1e-6  # a collapse factor of just 1, but for the linear programme's tolerance
_MAX_HINGES_NAMED = 6

_LONGEST_CIRCLE = 4  # iterations
_SAME_ERROR = 1e-4  # errors that differ by less than this share are those of one trial
_SWING = 30  # times that: how far the errors within a circle must lie apart

# Takes a problem, a state to start from, and whether the step is fresh; see `solve_step`.
Solver = Callable[[Problem, SolverState, bool], SolverState]


@dataclass(frozen=True)
class Progress:
    """How far a step got: its last sound state, and the attempt that failed just beyond."""

    factor: float
    state: SolverState
    failure: SolverState | None


def advance(
    problem: Problem,
    before: Action,
    start: SolverState,
    solver: Solver = solve_step,
    begun: Progress | None = None,
    stride: float = 1.0,
) -> Progress:
    """Go from the load `before`, which `start` carries, toward the problem's. No history is committed on the way.

    A `stride` of the step is tried first. A failure halves it, and two successes in a row double it. In second order
    it is also kept short of the limit that the states so far forecast.
    `begun` is a part of the way already made. Raises `CapacityError` for a load that is past plastic collapse.
    """
    reached = 0.0 if begun is None else begun.factor
    state = start if begun is None else begun.state
    forecast = LimitForecast(reached, state, problem.options.load_factor_tolerance)
    last_succeeded = False
    failures: list[tuple[float, SolverState]] = []  # those that tell of a limit, each with its factor
    while True:
        stride = min(stride, forecast.longest_stride)
        factor = min(reached + stride, 1.0)
        found = _try_factor(problem, before, factor, state, solver, fresh=state is start)
        if found.exhausted.any() or not found.stable:
            failures.append((factor, found))
        if found.sound.all():
            state = found
            if found.problem.patient:
                state = replace(found, problem=replace(found.problem, patient=False))
            if factor == 1:
                return Progress(1.0, state, None)
            reached = factor
            forecast.add(factor, state)
            stride *= 2 if last_succeeded else 0.5
            last_succeeded = True
        elif not problem.patient and collapses_plastically(problem):
            # Limit analysis tells whether there is an answer. If there is, it is worth many iterations.
            _refuse_collapse(problem, before)
            problem = replace(problem, patient=True)
            stride = 1.0 if problem.law.forms_hinges else (1 - reached) / 2
        elif factor - reached > max(problem.options.load_factor_tolerance * reached, _LEAST_BRACKET):
            stride = (factor - reached) / 2
            last_succeeded = False
        elif not forecast.is_at_the_summit and _deserves_a_second_try(problem, state, found):
            problem = replace(problem, patient=True)
        else:
            return Progress(reached, state, _most_telling(found, failures, reached))


def _most_telling(last: SolverState, failures: list[tuple[float, SolverState]], reached: float) -> SolverState:
    """Right at a limit the iteration may not settle. The last failure that did converge then tells the reason.

    That needs a failure just beyond the load that was `reached`, in which something gave way as well.
    """
    beyond = [(factor, state) for factor, state in failures if factor > reached]
    converged = [state for _, state in beyond if state.converged.all()]
    is_near = any(AT_THE_LIMIT * factor < reached for factor, _ in beyond)
    return converged[-1] if converged and is_near and not last.converged.all() else last


def _try_factor(
    problem: Problem, before: Action, factor: float, state: SolverState, solver: Solver, fresh: bool
) -> SolverState:
    log.debug("load factor %.6g of the step", factor)
    partial = replace(problem, law=problem.law.part_way(factor), action=before.towards(problem.action, factor))
    if not fresh and isinstance(problem.law, CarriesStrains):  # keep the stations that were found so far
        partial = partial.on(state.problem.mesh)
    found = solver(partial, state, fresh)
    if _may_have_snapped_back(found):
        law = copy(partial.law)
        law.is_steadied = True
        found = solver(replace(partial, law=law), state, fresh)
    return checked(found)


def _may_have_snapped_back(failure: SolverState) -> bool:
    """The safeguard `snap_back_retry`: whether to solve again with a steadied tangent.

    Trigger: a law whose tangent can turn back has used up all its iterations.
    Reason: Newton's method goes round in circles at a crack that snaps open (`snap_back.py`).
    """
    problem = failure.problem
    if not problem.options.safeguards.snap_back_retry:
        return False
    is_spent = len(failure.iterations) == problem.options.max_iterations and not failure.converged.all()
    return is_spent and problem.law.may_snap_back and not problem.law.is_steadied


def _deserves_a_second_try(problem: Problem, last: SolverState, failure: SolverState) -> bool:
    """The safeguard `second_try`: whether to go on, with five times the patience.

    Trigger: the load factor is bracketed, yet the failure did not converge and no concrete is at its limit.
    Nor has the path gone flat under compression, which shows a limit point, or the iteration gone round in a circle.
    Reason: the iteration may have been given up too soon, which must not be taken for a limit of the structure.
    """
    if problem.patient or not problem.options.safeguards.second_try:
        return False
    if not problem.law.forms_hinges and _goes_in_circles(failure.iterations):  # patient hinges get another tangent
        return False
    return not (failure.converged.all() or concrete_is_at_its_limit(last))


def _goes_in_circles(iterations: tuple[Iteration, ...]) -> bool:
    """Whether the last full steps repeat those just before them, so that more of them would lead nowhere.

    An error that merely stays the same is no circle: such an iteration may be creeping toward the answer.
    """
    last = iterations[-_LONGEST_CIRCLE - 2 :]
    if len(last) < _LONGEST_CIRCLE + 2:
        return False
    if any(one.events or (one.share is not None and (one.share != 1).any()) for one in last[:-1]):
        return False
    errors = np.array([one.error.max() for one in last])
    rounding = _SAME_ERROR * errors.max()
    repeats = any(np.abs(errors[lag:] - errors[:-lag]).max() < rounding for lag in range(2, _LONGEST_CIRCLE + 1))
    return bool(repeats and np.ptp(errors) > _SWING * rounding)


def checked(state: SolverState) -> SolverState:
    """The state with its stability known. An equilibrium on the deflected structure counts only if it is stable.

    Nor does one count that has keeled over.
    """
    if has_keeled_over(state):
        return replace(state, exhausted=np.ones_like(state.exhausted))
    if not (state.problem.second_order and state.sound.all()):
        return state
    stable = is_stable(_with_tangent_links(state))
    if not stable:
        log.debug("  the equilibrium is not stable")
    return replace(state, stable=stable)


def _with_tangent_links(state: SolverState) -> SolverState:
    """The same forces and shape, on a structure whose links are as stiff as they are under more load."""
    solution = state.solution
    if state.links is None or solution is None:
        return state
    tangent = state.links.tangent(solution.linear_structure)
    return replace(state, solution=replace(solution, linear_structure=tangent, known_shape=solution.shape))


def utilisation(state: SolverState) -> Array:
    """How near each section is to its limit; zero under a law that has none.

    Near the squash load the bending strength falls steeply, so a hair more load is looked at too.
    """
    law = state.problem.law
    stations = state.stations
    if not isinstance(law, CarriesStrains):
        return np.zeros(len(stations.sections))
    used = law.utilisation(stations)
    if _NEAR_THE_LIMIT < used.max() <= AT_THE_LIMIT:
        more = _BRACKETS_AHEAD * state.problem.options.load_factor_tolerance * state.forces
        return law.utilisation(stations.under(stations.forces + more))
    return used


def concrete_is_at_its_limit(state: SolverState) -> bool:
    return bool((utilisation(state) * state.problem.sections.has_concrete).max() > AT_THE_LIMIT)


def collapses_plastically(problem: Problem) -> bool:
    """Whether the collapse load of limit analysis is the very load at which this problem runs out of equilibrium."""
    discretization = problem.mesh.discretization
    if discretization.has_foundation or problem.second_order:
        return False
    if problem.law.forms_hinges:
        return True
    return isinstance(problem.law, CarriesStrains) and bool(never_fails(discretization.catalogue).all())


def never_fails(sections: SectionTable) -> Array:
    """The sections that are elastic or ideally plastic, with no last strain."""
    is_ideal = (sections.parts.hardening == 0) & np.isinf(sections.parts.eps_u)
    return np.asarray(~sections.has_concrete & is_ideal.all(axis=0))


def _refuse_collapse(problem: Problem, before: Action) -> None:
    growth = problem.action.plus(before, -1.0)
    limit = collapse(problem.mesh, before, growth, problem.law.settings.axial_interaction)
    if limit is not None and limit.factor < _COLLAPSES:
        raise collapse_error(limit)


def collapse_error(limit: Collapse) -> AnalysisError:
    """It names the hinges, and is placed at the one that turns most."""
    discretization = limit.mechanism.mesh.discretization
    hinges = limit.hinges
    if not len(hinges):
        return error_of_moving(limit.links, limit.factor)
    member, x = along_members(discretization, hinges)
    names = [place_name(discretization, member[hinge], round(x[hinge], 2)) for hinge in np.lexsort((x, member))]
    places = list(dict.fromkeys(names))
    named = joined("; ", places[:_MAX_HINGES_NAMED])
    if len(places) > _MAX_HINGES_NAMED:
        named += Message("; and {count} more", count=len(places) - _MAX_HINGES_NAMED)
    _, rotation = hinges.opening
    largest = int(np.abs(rotation).argmax())
    message = Message("plastic hinges ({named}) make the structure collapse", named=named)
    if limit.links:
        message = f"{moving_in_words(limit.links)}, and " + message
    return CapacityError(message, limit.factor, member_name(discretization, member[largest]), float(x[largest]))
