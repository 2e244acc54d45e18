"""What Newton's method knows of each variant of a batch: how it is getting on, and whether it has finished."""

from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array, any_, packed
from flexura._core.jit import Kernel, part
from flexura._core.lazy import cached_property
from flexura._engine.nonlinear.problem import Problem
from flexura._engine.nonlinear.record import Iteration

# Errors below which the strains are good enough to refine the mesh by.
_NEAR = 1e-2
_NEAR_WHILE_YIELDING = 0.1  # sooner, as a plastic hinge needs several rounds of refinement

_FEW = 0.25  # of a batch: so many stragglers are sooner solved again by themselves than with the rest in tow

_NOTHING_OWED = 1e-6  # of a step

_GAIN = 0.8  # an iteration gains if its error is below this share of the least so far
_GAINS_COUNT_AFTER = 3  # iterations, in which a healthy error of first order may still grow

# A variant is given up after so many iterations in a row. A smaller load step is then the quicker way.
_MAX_PAST_LIMIT = 6  # with a section past its limit, which would only be chased down its falling branch
_MAX_STALLED = 8  # with no gain, in second order: past a limit point there is nothing to converge to
_PATIENCE = 5  # times as many of both, where no smaller step can follow
_MAX_RUNAWAY = 12  # with a mean curvature above...
_RUNAWAY_CURVATURE = 10.0  # ...this, in 1/m, which no structure has

# 1/m. A mechanism that comes to rest at such a mean curvature is held only by a trace of stiffness, such as that of
# a foundation which has lifted off. That is no equilibrium.
_HELD_BY_A_TRACE = 1e3


_GOES_ON, _NO_ANSWER, _RUNS_AWAY, _PAST_LIMIT, _STALLS = range(5)
_REASONS = {
    _NO_ANSWER: "the linear solve has no answer",
    _RUNS_AWAY: "the strains run away",
    _PAST_LIMIT: "a section stays past its limit",
    _STALLS: "the error stays",
}

_WORK_OF_A_VARIANT = 0.2  # uncompiled, as `Kernel.sized` counts it


class Variants(NamedTuple):
    """The flags and counters of one load step. Each array has an entry for each variant, and is changed in place."""

    # True at the start.
    running: Array
    below_yield: Array  # each section has just one state that resists its forces
    # A trial that is in equilibrium with another load, or comes from another mesh, has no energy to compare with.
    needs_full_step: Array

    # False at the start.
    converged: Array
    within_tolerance: Array  # it has converged, unless its mesh is too coarse
    wants_mesh_check: Array
    mesh_checked: Array  # a check has left its mesh as it was
    refined: Array  # in this iteration
    # A step with the stiffness of unloading, or from strains that are not compatible, does not measure the error.
    error_is_unknown: Array

    # Iterations in a row...
    stalled: Array  # with no gain
    past_limit: Array  # with a section past its limit
    runaway: Array  # with absurd strains

    owed: Array  # the share of a needed full step which is still to be taken
    least_error: Array


def _at_the_start(count: int) -> Variants:
    flags = (*np.ones((3, count), dtype=bool), *np.zeros((6, count), dtype=bool))
    counters = np.zeros((3, count), dtype=np.int64)
    owed, least_error = np.ones((2, count))
    least_error[:] = np.inf
    return Variants._make((*flags, *counters, owed, least_error))


class _Rules(NamedTuple):
    """What is the same for all variants in an iteration."""

    iteration: int
    second_order: bool
    patience: int
    tolerance: float
    follows_forces: bool
    yields: bool


class Monitor:
    """Follows the variants through one load step."""

    def __init__(self, problem: Problem, strain_floor: Array, leaves_stragglers: bool = False) -> None:
        self._problem = problem
        self._leaves_stragglers = leaves_stragglers
        self.count = problem.mesh.discretization.variants
        self.work = _WORK_OF_A_VARIANT * self.count
        self.variants = _at_the_start(self.count)
        self.strain_floor = strain_floor  # 1/m, by variant: an error is measured against no less
        self.record: list[Iteration] = []
        self.iteration = -1  # the number of the present one, from 0
        self.any_running = True
        self.any_wants_mesh_check = False
        self.any_refined = False

    @cached_property
    def can_break(self) -> bool:
        """Whether a material has a last strain."""
        catalogue, columns = self._problem.sections.origin
        parts = catalogue.parts
        last_strain = np.minimum(parts.eps_cu, parts.eps_u).min(axis=0)
        return any_(last_strain[columns] < np.inf)

    @property
    def finished(self) -> bool:
        if not self.any_running or self.iteration + 1 == self._problem.options.max_iterations:
            return True
        return self._leaves_stragglers and self._only_stragglers_run()

    def _only_stragglers_run(self) -> bool:
        """Whether few variants run on, and all of those yield, so that they have many iterations to go."""
        running = self.variants.running
        return int(np.count_nonzero(running)) <= _FEW * self.count and not any_(running & self.variants.below_yield)

    @property
    def all_running(self) -> bool:
        return int(np.count_nonzero(self.variants.running)) == self.count

    @property
    def all_below_yield(self) -> bool:
        return int(np.count_nonzero(self.variants.below_yield)) == self.count

    def begin_iteration(self, cells: int) -> None:
        self.iteration += 1
        self.record.append(Iteration(cells, error=self.variants.least_error))

    def note(self, event: str) -> None:
        """Put an event of this iteration on record."""
        self.record[-1].events.append(event)

    def judge(self, error: Array, mean_strain: Array, follows_forces: bool) -> None:
        """Take in this iteration's error. Give up the hopeless variants, and find those whose mesh is to be checked."""
        problem = self._problem
        patience = _PATIENCE if problem.patient else 1
        tolerance = problem.options.strain_tolerance
        rules = _Rules(self.iteration, problem.second_order, patience, tolerance, follows_forces, problem.law.yields)
        judge = _judge.sized(self.work)
        self.any_running, self.any_wants_mesh_check, reason = judge(self.variants, rules, error, mean_strain)
        self.any_refined = False
        self.record[-1].error = error
        if reason != _GOES_ON:
            self.note(_REASONS[reason])

    def judge_mesh(self, refined: Array) -> None:
        """Take in which variants got more cells. One within the tolerance that got none has converged."""
        self.any_running, self.any_refined = _judge_mesh.sized(self.work)(self.variants, refined)
        if self.any_refined:
            self.note("refined")

    def unsearched(self, farthest: Array) -> Array | None:
        """The variants that take as much of the step as they may, which is the share `farthest`, with no search.

        None if every running variant takes the full step.
        """
        safeguards = self._problem.options.safeguards
        unsearched = np.empty(self.count, dtype=bool)
        plan = _plan_step.sized(self.work)
        needs_search = plan(self.variants, packed(farthest), safeguards.line_search, safeguards.write_off, unsearched)
        return unsearched if needs_search else None


@Kernel
def _judge(variants: Variants, rules: _Rules, error: Array, mean_strain: Array) -> tuple[bool, bool, int]:
    """Whether any variant runs on, whether any wants its mesh checked, and a reason for which one was given up."""
    any_running = False
    any_wants_mesh_check = False
    reason = _GOES_ON
    for v in range(len(error)):
        _count(variants, rules, v, error[v], mean_strain[v])
        hopeless = _reason_to_give_up(variants, rules, v, error[v], mean_strain[v])
        if variants.running[v] and hopeless != _GOES_ON:
            variants.running[v] = False
            reason = hopeless
        near = _NEAR if variants.below_yield[v] or rules.follows_forces else _NEAR_WHILE_YIELDING
        is_due = error[v] < near and not variants.mesh_checked[v]
        variants.within_tolerance[v] = variants.running[v] and error[v] < rules.tolerance
        variants.wants_mesh_check[v] = variants.within_tolerance[v] or (variants.running[v] and is_due)
        variants.refined[v] = False
        variants.error_is_unknown[v] = False
        any_running |= variants.running[v]
        any_wants_mesh_check |= variants.wants_mesh_check[v]
    return any_running, any_wants_mesh_check, reason


@part
def _count(variants: Variants, rules: _Rules, v: int, error: float, mean_strain: float) -> None:
    if rules.second_order or rules.iteration > _GAINS_COUNT_AFTER:
        if error < _GAIN * variants.least_error[v]:
            variants.least_error[v] = error
            variants.stalled[v] = 0
        else:
            variants.stalled[v] += 1
    variants.runaway[v] = variants.runaway[v] + 1 if mean_strain > _RUNAWAY_CURVATURE else 0


@part
def _reason_to_give_up(variants: Variants, rules: _Rules, v: int, error: float, mean_strain: float) -> int:
    if not np.isfinite(mean_strain):
        return _NO_ANSWER
    if variants.runaway[v] > _MAX_RUNAWAY:
        return _RUNS_AWAY
    if rules.yields and error < rules.tolerance and mean_strain > _HELD_BY_A_TRACE:
        return _RUNS_AWAY
    if variants.past_limit[v] > _MAX_PAST_LIMIT * rules.patience:
        return _PAST_LIMIT
    if rules.second_order and variants.stalled[v] > _MAX_STALLED * rules.patience:
        return _STALLS
    return _GOES_ON


@Kernel
def _judge_mesh(variants: Variants, refined: Array) -> tuple[bool, bool]:
    """Whether any variant runs on, and whether any was refined."""
    any_running = False
    any_refined = False
    for v in range(len(refined)):
        variants.refined[v] = refined[v]
        if refined[v]:
            variants.mesh_checked[v] = False
            variants.least_error[v] = np.inf
        elif variants.wants_mesh_check[v]:
            variants.mesh_checked[v] = True
        if variants.within_tolerance[v] and not refined[v]:
            variants.converged[v] = True
            variants.running[v] = False
        any_running |= variants.running[v]
        any_refined |= refined[v]
    return any_running, any_refined


@Kernel
def _plan_step(variants: Variants, farthest: Array, searches: bool, writes_off: bool, unsearched: Array) -> bool:
    """Mark the `unsearched` variants. Gives whether any running one needs more than simply the full step."""
    needs_search = False
    for v in range(len(farthest)):
        held_back = variants.running[v] and farthest[v] < 1
        never_searched = variants.refined[v] or variants.below_yield[v]
        unsearched[v] = variants.needs_full_step[v] or never_searched or not searches
        still_owes = _still_owes(variants, v, unsearched[v] and held_back, farthest[v], writes_off)
        variants.needs_full_step[v] = never_searched or still_owes
        needs_search |= held_back or (variants.running[v] and not unsearched[v])
    return needs_search


@part
def _still_owes(variants: Variants, v: int, held_back: bool, share: float, writes_off: bool) -> bool:
    """Whether a variant still owes a full step, of which it may have been `held_back` to a share.

    The safeguard `write_off`. Trigger: all but a millionth of that step has been taken, part by part.
    Reason: until then no step is searched, and a section that holds each step back could swing for ever.
    """
    variants.owed[v] = variants.owed[v] * (1 - share) if held_back else 1.0
    return held_back and (variants.owed[v] > _NOTHING_OWED or not writes_off)
