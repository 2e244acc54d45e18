"""A load step in which discrete cracks open one by one, as the load grows and the moments move.

The load is raised until a site passes the cracking stress. That load is narrowed down, the crack opens, and the
step goes on from there. `crack_sites` says where cracks may open, and `crack_leaps` opens many at once where their
order does not matter.
"""

from dataclasses import replace

import numpy as np

from flexura._core.records import record
from flexura._engine.discretization.loads import Action
from flexura._engine.discretization.mesh import Mesh, first_mesh
from flexura._engine.nonlinear.crack_leaps import Landing, Leap
from flexura._engine.nonlinear.crack_opening import (
    Spacings,
    axial_forces,
    cracked_by_tension,
    merged_where_close,
    new_cracks,
    refuse_axial_cracking,
    refuse_axial_opening,
    with_cracks,
)
from flexura._engine.nonlinear.crack_sites import CrackSites, find_sites
from flexura._engine.nonlinear.load_stepping import Progress, checked
from flexura._engine.nonlinear.newton import solve_step
from flexura._engine.nonlinear.problem import Problem, SolverState
from flexura._engine.nonlinear.stability import has_snapped

_CELLS = 4  # to a span at least: a cell shows only its highest peak, and would hide that at its other end
_OVERSTRESS = 2e-3  # of the cracking stress: a crack opens at no more than this above it
_SAME_LOAD = 1e-6  # of the step: a bracket this narrow is not narrowed further
_SMALLEST_STEP = 1e-7  # of the step, where it fails from the very start
_STRIDE_GROWTH = 1.5  # after a part of the step in which nothing happened
_MAX_TRIALS = 40  # to find the load at which one crack opens


@record
class _Step:
    """The way from one load to another, both on `mesh`."""

    before: Action
    after: Action
    mesh: Mesh

    def solve(self, problem: Problem, factor: float, guess: SolverState) -> SolverState:
        """The state at a share of the way, with the cracks that `problem` has."""
        action = self.before.towards(self.after, factor).carried(self.mesh.onto(problem.mesh))
        state = checked(solve_step(replace(problem, action=action, patient=True), guess, False))
        return replace(state, problem=replace(state.problem, patient=False))


def crack_progressively(problem: Problem, before: Action, start: SolverState) -> Progress:
    """Go from the load `before` to the problem's, stopping wherever a crack opens."""
    progress = _from_crack_to_crack(problem, before, start)
    refuse_axial_opening(progress.state)
    return progress


def _from_crack_to_crack(problem: Problem, before: Action, start: SolverState) -> Progress:
    step = _Step(before, problem.action, problem.mesh)
    least = first_mesh(problem.mesh.discretization, _CELLS)
    problem = problem.on(problem.mesh.cut(least.element, least.start))
    tolerance = problem.options.load_factor_tolerance
    openings: list[tuple[float, SolverState]] = []
    reached = Progress(0.0, start, None)
    spacings = Spacings(problem)
    last_sites: CrackSites | None = None  # those of `reached`, when the last crack opened
    pause = 0  # cracks to open one by one before the next leap
    aim = 1.0
    while True:
        trial = step.solve(problem, aim, reached.state)
        stride = aim - reached.factor
        if not trial.sound.all():
            if _is_bracketed(reached.factor, aim, tolerance):
                return replace(reached, failure=trial)
            aim = (reached.factor + aim) / 2  # cracks may open before this, and a stable state may be found nearer
            continue

        sites = find_sites(trial)
        if sites.greatest_ratio <= 1:
            reached = Progress(aim, trial, None)
            if aim == 1:
                return reached
            aim = min(aim + _STRIDE_GROWTH * stride, 1.0)
            continue

        # In second order each crack may be the one at which the structure snaps, so none is leapt over.
        if last_sites is not None and pause <= 0 and not problem.second_order and stride > 0:
            leap = Leap(step.solve, spacings, problem, reached, last_sites)
            landing = leap.towards(aim, sites)
            landed = None if landing is None else _catch_up(step, landing, spacings)
            if landing is not None and landed is not None:
                last_sites = landed
                problem = landed.state.problem
                reached = Progress(landing.factor, landed.state, None)
                aim = 1.0
                continue
            pause = 2 * leap.solves

        reached, factor, sites = _find_cracking_load(step, problem, reached, aim, sites)
        if reached.failure is not None:
            if _is_bracketed(reached.factor, factor, tolerance):
                return reached
            reached = replace(reached, failure=None)
            aim = (reached.factor + factor) / 2
            continue
        if problem.second_order:
            openings.append((reached.factor, reached.state))
            if has_snapped(openings):
                return replace(reached, failure=replace(reached.state, stable=False))
        problem = _open_crack(sites, spacings)
        last_sites = sites
        pause -= 1
        aim = min(max(aim, reached.factor * (1 + 2 * tolerance)), 1.0)


def _is_bracketed(carried: float, failed: float, tolerance: float) -> bool:
    """Whether a share of the step that was carried and one that was not are as good as the same."""
    return failed - carried <= max(tolerance * carried, _SMALLEST_STEP)


def _find_cracking_load(
    step: _Step, problem: Problem, low: Progress, high: float, sites: CrackSites
) -> tuple[Progress, float, CrackSites]:
    """Narrows the load between `low` and `high`, where some of `sites` is past cracking, to that of the next crack.

    Returns the progress up to there, the share of the step that was tried last, and the sites of that state.
    If a solve fails, the progress has that failure, and ends at the last share that was carried.
    """
    for trials in range(_MAX_TRIALS):
        if sites.greatest_ratio < 1 + _OVERSTRESS or high - low.factor < _SAME_LOAD:
            break
        share = _share_to_cracking(sites, low.state)
        if share <= 0:  # a site was past cracking from the start, though it may not have been a site then
            at_low = find_sites(step.solve(problem, low.factor, low.state))
            if at_low.greatest_ratio >= 1:
                return Progress(low.factor, at_low.state, None), low.factor, at_low
            share = 0.5
        if trials > 1 and trials % 2:  # near a critical load the stress is far from linear, and halving is surer
            share = 0.5

        factor = low.factor + share * (high - low.factor)
        trial = step.solve(problem, factor, sites.state)
        if not trial.sound.all():
            return replace(low, failure=trial), factor, sites
        at_trial = find_sites(trial)
        if at_trial.greatest_ratio >= 1:
            high = factor
            sites = at_trial
        else:
            low = Progress(factor, trial, None)
    return Progress(high, sites.state, None), high, sites


def _share_to_cracking(sites: CrackSites, low: SolverState) -> float:
    """The share of the way from `low` to the sites' state at which the first of them cracks, if stresses are linear."""
    target = 1 + _OVERSTRESS / 2
    cracking = sites.ratios > target
    before = sites.ratios_in(low)[cracking]
    rise = np.maximum(sites.ratios[cracking] - before, 1e-12)
    return float(((target - before) / rise).min())


def _open_crack(sites: CrackSites, spacings: Spacings) -> Problem:
    """The sites' problem with a crack at the most stressed of them, or at each of several that are equal."""
    problem = sites.state.problem
    chosen = sites.next_to_crack
    places = sites.places.take(chosen)
    sense = sites.sense[chosen]
    if len(chosen) > 1:
        places, sense = merged_where_close(problem, places, sense, spacings.at(places, sense))
    N = axial_forces(sites.state, places)
    cracks = new_cracks(problem, places, sense, spacings.at(places, sense), N)
    refuse_axial_cracking(problem, places, cracked_by_tension(cracks, N))
    return with_cracks(problem, places, cracks)


def _catch_up(step: _Step, landing: Landing, spacings: Spacings) -> CrackSites | None:
    """The sites at a landing, once the few cracks that the leap left in doubt are open. None if a solve fails."""
    problem = landing.problem
    state = landing.guess
    while True:
        state = step.solve(problem, landing.factor, state)
        if not state.sound.all():
            return None
        sites = find_sites(state)
        if sites.greatest_ratio <= 1:
            return sites
        problem = _open_crack(sites, spacings)
