"""One load step, as every analysis takes it."""

from flexura._analyses.base import Scope
from flexura._core.arrays import Array
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import Action
from flexura._engine.linear.kinematics import Motions, free_motions, refuse_loose_load
from flexura._engine.nonlinear.diagnosis import diagnose
from flexura._engine.nonlinear.discrete_cracks import crack_progressively
from flexura._engine.nonlinear.load_stepping import Progress, advance
from flexura._engine.nonlinear.newton import solve_step
from flexura._engine.nonlinear.problem import Problem, SolverState
from flexura._engine.plasticity.hinges import solve_hinge_step


def attempt(
    problem: Problem, before: Action, start: SolverState, begun: Progress | None = None, stride: float = 1.0
) -> Progress:
    """Go from the load `before` toward the problem's, by the method that the law asks for.

    `begun` is a part of that way already made, and `stride` the share of it to try first.
    """
    if problem.law.opens_cracks:
        return crack_progressively(problem, before, start)
    if problem.law.forms_hinges:
        return advance(problem, before, start, solve_hinge_step, begun, stride)
    return advance(problem, before, start, solve_step, begun, stride)


def carry(scope: Scope, problem: Problem, before: Action, start: SolverState) -> SolverState:
    """Take one load step and commit its history. Raises an `AnalysisError` with the reason if it is not carried."""
    refuse_loose_load(motions_of(scope, problem.mesh.discretization), problem.action)
    progress = attempt(problem, before, start)
    if progress.failure is not None:
        error = diagnose(progress, problem, start)
        error._last_state = progress.state
        raise error
    return progress.state.recorded()


class VariantsFailed(Exception):
    """Some variants of a batch have no state to go on from. `sound` marks the others."""

    def __init__(self, sound: Array) -> None:
        super().__init__("some variants of a batch failed")
        self.sound = sound


def carry_batch(problem: Problem, before: Action, start: SolverState, leaves_stragglers: bool = False) -> SolverState:
    """As `carry`, for a batch of variants, with no smaller steps and no diagnosis.

    The state's `sound` tells which variants carry the load. A step from a state in which some do not raises
    `VariantsFailed`. See `solve_step` for `leaves_stragglers`.
    """
    if not start.sound.all():
        raise VariantsFailed(start.sound)
    return solve_step(problem, start, leaves_stragglers=leaves_stragglers).recorded()


def motions_of(scope: Scope, discretization: Discretization) -> Motions:
    """The rigid-body motions of a structure, which in second order may have more elements than the study's."""
    if len(discretization) == len(scope.discretization):
        return scope.motions
    return free_motions(discretization)
