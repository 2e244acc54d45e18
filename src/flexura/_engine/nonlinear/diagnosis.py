"""Why a load step stopped. A reason is named only with its evidence."""

from dataclasses import replace

import numpy as np

from flexura._core.errors import AnalysisError, CapacityError, ConvergenceError, InstabilityError
from flexura._core.messages import Message
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.loads import no_action
from flexura._engine.discretization.naming import member_name, place_name
from flexura._engine.linear.structure import LinearStructure
from flexura._engine.links.failure import giving_way, in_words
from flexura._engine.links.solve import solve_with_links
from flexura._engine.links.state import LinkState
from flexura._engine.nonlinear.load_stepping import (
    AT_THE_LIMIT,
    Progress,
    collapses_plastically,
    concrete_is_at_its_limit,
    never_fails,
    utilisation,
)
from flexura._engine.nonlinear.problem import HINGES, SMALL_SLOPE, Problem, SolverState
from flexura._engine.nonlinear.rows import FORCES, ROWS
from flexura._engine.nonlinear.stability import has_keeled_over, has_toppled, is_compressed, largest_slope
from flexura._engine.plasticity.hinges import solve_hinge_step
from flexura._engine.plasticity.limit_analysis import Collapse, collapse
from flexura._laws.capabilities import CarriesStrains
from flexura._laws.secant.uniform import Uniform
from flexura._validation import fault

BEYOND_COLLAPSE = "tension on the deflected shape carries it past the first-order collapse load, to an uncertain end"

_SAME_LOAD = 2e-3  # two load factors this close are one: twice the promised accuracy
_WELL_SHORT = 0.02  # of the forces: near a limit point they change by the root of the load's bracket, which is less
_BOUNDLESS = 1e3  # rad: no soil and no elastic member lets a hinge turn so far
_NO_MOVEMENT = 1e-3  # of a mechanism's largest deflection


def diagnose(progress: Progress, problem: Problem, start: SolverState) -> AnalysisError:
    """The error that says why a step from `start` stopped."""
    failure = progress.failure
    assert failure is not None
    if problem.mesh.discretization.structure.is_linear:
        return _diagnose_members(progress, problem, start)

    links = _between_elastic_members(failure.problem)
    if links is not None and links.gives_way:
        return giving_way(links, progress.factor)
    links = failure.links
    if links is not None and links.gives_way and failure.converged.all():
        if not problem.second_order:  # together with sections that have yielded
            return giving_way(links, progress.factor)
        error: AnalysisError = InstabilityError("the structure loses its stability", progress.factor)
        if collapses_plastically(_in_first_order(problem)) and _is_at_collapse(failure):
            error = _diagnose_members(progress, problem, start)  # as if the last solve had not converged
    else:
        error = _diagnose_members(progress, problem, start)

    links = links or progress.state.links
    if links is None or not isinstance(error, InstabilityError):
        return error
    words = in_words(links.those(links.is_open), links.those(links.at_strength))
    return InstabilityError(f"{words}, and " + error.message, progress.factor) if words else error


def _between_elastic_members(problem: Problem) -> LinkState | None:
    """The links under the problem's load in first order. Whether they give way does not depend on any stiffness."""
    mesh = problem.mesh
    flexibility = problem.sections.flexibility
    all_touching = problem.foundation_modulus(np.zeros((ROWS, POINTS * len(mesh))))
    elastic = LinearStructure(mesh, flexibility, 0 * flexibility[0], problem.points, foundation_modulus=all_touching)
    _, links = solve_with_links(elastic, problem.action, problem.link_histories)
    return links


def _diagnose_members(progress: Progress, problem: Problem, start: SolverState) -> AnalysisError:
    """Where no spring, lift-off or slack bar gives way: a section that fails, a collapse or a loss of stability."""
    failure = progress.failure
    assert failure is not None
    factor = progress.factor
    if problem.second_order:
        if has_keeled_over(failure):
            return CapacityError("yielding lets the structure turn by more than 1 rad while tension holds it", factor)
        if not _strength_ends_it(progress.state, failure):
            return _loss_of_stability(progress.state, failure, factor, start)
        if collapses_plastically(_in_first_order(problem)):
            remark = f" ({BEYOND_COLLAPSE})" if _collapse_factor(failure) < 1 - _SAME_LOAD else ""
            return CapacityError(f"plastic hinges make the structure collapse{remark}", factor)
    if problem.law.forms_hinges and problem.mesh.discretization.compression_only and _lifts_off(failure):
        return CapacityError("plastic hinges let the structure collapse away from its foundation", factor)
    if problem.law.forms_hinges and problem.mesh.discretization.has_foundation and _runs_away(progress, problem, start):
        return CapacityError("plastic hinges make the structure collapse in a way that no foundation resists", factor)
    if has_keeled_over(failure):
        return CapacityError("yielding lets the structure turn by more than 1 rad on its foundation", factor)
    if _converged_past_a_limit(failure):
        return _section_fails(failure, _worst_exhausted_station(failure), factor)
    if isinstance(problem.law, Uniform):
        cause = "leaves no equilibrium under this load, as the stiffness of a stretch jumps with its moments"
        raise fault(f"{cause}; leave the key out", "uniform_stiffness")

    state = progress.state
    if state is start:  # not even the least load is carried, so judge that by the elastic forces
        state = _with_elastic_forces(failure.problem, start)
    used = utilisation(state)
    is_hinge = never_fails(state.problem.sections) & (used > AT_THE_LIMIT)
    if is_hinge.any() and not _is_at_collapse(failure):  # a plastic hinge is no limit until there is a mechanism
        used = np.where(is_hinge, 0.0, used)
    if used.max() > AT_THE_LIMIT and not collapses_plastically(problem):
        return _section_fails(state, int(used.argmax()), factor)
    return ConvergenceError("the solver found neither equilibrium nor a section at its limit, and gave up", factor)


def _converged_past_a_limit(failure: SolverState) -> bool:
    return bool(failure.converged.all() and failure.exhausted.any())


def _worst_exhausted_station(failure: SolverState) -> int:
    """Of those that are past their limit, the one with the largest moment."""
    past_limit = failure.problem.law.exhausted(failure.stations)
    assert past_limit is not None
    _, M = failure.stations.forces
    return int(np.where(past_limit, np.abs(M), -1.0).argmax())


def _section_fails(state: SolverState, station: int, factor: float) -> CapacityError:
    mesh = state.problem.mesh
    member = int(mesh.members[station])
    x = float(mesh.x[station])
    message = Message("the section at {place} fails", place=place_name(mesh.discretization, member, x))
    return CapacityError(message, factor, member_name(mesh.discretization, member), x)


def _loss_of_stability(last: SolverState, failure: SolverState, factor: float, start: SolverState) -> AnalysisError:
    """Either an unstable equilibrium was found, or a compressed structure passed its limit point.

    An elastic frame has a limit point too, where its sway draws more and more compression into a column.
    """
    # If not even the least load is carried, the elastic forces tell what it does.
    loaded = _with_elastic_forces(failure.problem, start) if last is start else last
    if failure.stable and not (is_compressed(loaded.forces) or is_compressed(failure.forces)):
        return ConvergenceError("the solver found no equilibrium of second order, and gave up", factor)
    swayed_far = last.solution is not None and largest_slope(last.solution) > SMALL_SLOPE
    if swayed_far and has_toppled(failure):
        how = "sways far beyond small displacements, may well fail sooner, and loses its stability"
    elif last.problem.law.yielded(last.stations).any():
        how = "yields, and then loses its stability"
    else:
        how = "loses its stability before any section fails"
    return InstabilityError(f"the structure {how}", factor)


def _strength_ends_it(last: SolverState, failure: SolverState) -> bool:
    """Whether a step of second order ended with a section at its limit, or at the load of plastic collapse."""
    problem = _in_first_order(failure.problem)
    if collapses_plastically(problem):
        return _is_at_collapse(failure)
    if not isinstance(problem.law, CarriesStrains):
        return _converged_past_a_limit(failure) and not _snaps_to_its_limit(last)
    sections = last.problem.sections
    steel_breaks = _converged_past_a_limit(failure) and not sections.has_concrete.any()
    if steel_breaks or concrete_is_at_its_limit(last):
        return True
    has_plastic_hinge = (utilisation(last) * (sections.parts.hardening == 0).all(axis=0)).max() > AT_THE_LIMIT
    return bool(has_plastic_hinge and not problem.mesh.discretization.has_foundation and _is_at_collapse(failure))


def _snaps_to_its_limit(last: SolverState) -> bool:
    """Whether a compressed structure is well short of a limit that a hair more load passes. It has then snapped."""
    law = last.problem.law
    if law.opens_cracks or not is_compressed(last.forces):  # a new crack makes the forces jump
        return False
    stations = last.stations
    past_limit = law.exhausted(stations.under(stations.forces + _WELL_SHORT * last.forces))
    return past_limit is not None and not past_limit.any()


def _in_first_order(problem: Problem) -> Problem:
    return replace(problem, initial_slopes=None)


def _collapse(state: SolverState) -> Collapse | None:
    """The limit analysis under the state's load, in first order and with no foundation."""
    problem = state.problem
    return collapse(problem.mesh, no_action(problem.mesh), problem.action, problem.law.settings.axial_interaction)


def _collapse_factor(state: SolverState) -> float:
    limit = _collapse(state)
    return np.inf if limit is None else limit.factor


def _is_at_collapse(state: SolverState) -> bool:
    return _collapse_factor(state) < 1 + _SAME_LOAD


def _lifts_off(state: SolverState) -> bool:
    """Whether the load is that of a mechanism which no foundation resists."""
    limit = _collapse(state)
    if limit is None or limit.factor > 1 + _SAME_LOAD:
        return False
    mesh = limit.mechanism.mesh
    elements = mesh.discretization.elements
    w = limit.mechanism.w
    against_soil = np.where(elements.compression_only[mesh.elements], w, np.abs(w))
    on_soil = elements.foundation_modulus[mesh.elements] > 0
    return bool((against_soil * on_soil).max() <= _NO_MOVEMENT * np.abs(w).max())


def _runs_away(progress: Progress, problem: Problem, start: SolverState) -> bool:
    """Whether a hair more load makes a mechanism. Limit analysis cannot tell, as it leaves the foundation out."""
    before = start.problem.action.carried(start.problem.mesh.onto(problem.mesh))
    more = before.towards(problem.action, progress.factor * (1 + _SAME_LOAD))
    beyond = solve_hinge_step(replace(problem, action=more), progress.state, True)
    if HINGES not in beyond.problem.springs:
        return False
    _, rotations = beyond.spring_openings(HINGES)
    return bool((np.abs(rotations) > _BOUNDLESS).any())


def _with_elastic_forces(problem: Problem, start: SolverState) -> SolverState:
    """The start, with the forces that the problem's load gives under the stiffness of unloading."""
    trial = start.problem.mesh.onto(problem.mesh)(start.trial).copy()
    response = problem.response(problem.stations(trial), first=True)
    linear_structure = LinearStructure(
        problem.mesh,
        response.flexibility,
        response.offset,
        problem.points,
        foundation_modulus=problem.foundation_modulus(trial),
        shearing=problem.shearing(problem.stations(trial), response),
    )
    solution, _ = solve_with_links(linear_structure, problem.action, problem.link_histories)
    trial[FORCES] = solution.forces
    return replace(start, problem=problem, trial=trial)
