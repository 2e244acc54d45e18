"""Newton's method on one load step, for every variant of a batch at once.

Each iteration is one linear solve, so its forces are in equilibrium and its strains are compatible.
What is left to satisfy is the law. The steps of an iteration:

1. linearise the laws at the trial (`trial.py`),
2. solve the linear structure, which gives the full step (`trial.py`),
3. measure the error (`convergence.py`), and judge each variant by it (`monitor.py`); while nothing yields, this
   also puts each section to the strains of its new forces,
4. refine the mesh, once the strains are good enough to tell where (`adaptivity.py`),
5. choose how much of the step to take (`line_search.py`),
6. recover the sections that have gone astray (`safeguards.py`).

Steps 1 and 5 go together, as the trial that is chosen comes linearised. `iterate_on_mesh` is the loop without
step 4, and hands back to `solve_step` when that step is due.
"""

from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.nonlinear import safeguards
from flexura._engine.nonlinear.adaptivity import new_edges
from flexura._engine.nonlinear.convergence import any_exhausted, measure, strain_floor
from flexura._engine.nonlinear.line_search import search
from flexura._engine.nonlinear.monitor import Monitor
from flexura._engine.nonlinear.problem import Problem, SolverState
from flexura._engine.nonlinear.record import log_iterations
from flexura._engine.nonlinear.remeshing import transferred_with_history
from flexura._engine.nonlinear.trial import Step, Trial, full_step, linearise


def solve_step(
    problem: Problem, start: SolverState, fresh: bool = True, leaves_stragglers: bool = False
) -> SolverState:
    """Solve a load step, from the forces and strains of `start`.

    A `fresh` step may unload, so it starts from the stiffness of unloading rather than from the tangent.
    One that `leaves_stragglers` ends as soon as just a few yielding variants run on. Those have not converged.
    """
    monitor = Monitor(problem, strain_floor(start), leaves_stragglers)
    trial = _first_trial(problem, start, fresh, monitor)  # 1. linearise
    while True:
        step = iterate_on_mesh(problem, trial, monitor)
        edges, finer = _check_mesh(problem, step, monitor)  # 4. refine
        if monitor.finished:
            return _final_state(step, monitor)
        if monitor.any_refined:
            problem, trial = _step_onto_finer_mesh(problem, finer, edges, step, monitor)  # 5 and 1
        else:
            trial = _next_trial(problem, step, monitor)  # 5 and 1
        trial = safeguards.restart_sections(problem, trial, monitor)  # 6. recover


def iterate_on_mesh(problem: Problem, trial: Trial, monitor: Monitor) -> Step:
    """Iterate until a variant wants its mesh checked, or all have finished. Gives the last full step, not yet taken.

    The problem's mesh stays as it is. Each trial only adds the edges of its own cracked zones and contact.
    """
    while True:
        monitor.begin_iteration(len(trial.problem.mesh))
        step = full_step(trial)  # 2. solve
        step = safeguards.stiffen_hinge_cells(step, monitor)  # and again, if in second order that had no answer
        step = safeguards.steer_by_secant(step, monitor)
        error, mean_strain = measure(step, monitor)  # 3. measure
        monitor.judge(error, mean_strain, step.trial.response.follows_forces)
        if monitor.any_wants_mesh_check or monitor.finished:
            return step
        trial = _next_trial(problem, step, monitor)  # 5. choose the step, and 1. linearise there
        trial = safeguards.restart_sections(problem, trial, monitor)  # 6. recover


def _first_trial(problem: Problem, start: SolverState, fresh: bool, monitor: Monitor) -> Trial:
    of_each_set = [springs.section_strains for springs in problem.springs.values()]
    spring_strains = np.hstack(of_each_set) if of_each_set else np.zeros((2, 0))
    values, incompatible = transferred_with_history(start.problem, problem.mesh, start.trial)
    monitor.variants.error_is_unknown[:] = incompatible | fresh
    return linearise(problem, problem.mesh, values, spring_strains, fresh)


def _check_mesh(problem: Problem, step: Step, monitor: Monitor) -> tuple[tuple[Array, Array], Mesh]:
    """The new edges that the variants need, as element and share, and the problem's mesh with them."""
    edges = new_edges(step, monitor.variants.wants_mesh_check)
    finer = problem.mesh.cut(*edges)
    has_new_cells = finer.cell_counts > problem.mesh.cell_counts
    monitor.judge_mesh(has_new_cells)
    return edges, finer


def _choose_step(problem: Problem, step: Step, monitor: Monitor) -> Trial | None:
    """The trial at a part of the step, or `None` if every running variant takes all of it without a search."""
    if monitor.all_below_yield:
        return None
    longest = safeguards.longest_step(step, monitor)
    farthest = monitor.variants.running * safeguards.crushing_limit(step, monitor, longest)
    unsearched = monitor.unsearched(farthest)
    if unsearched is None:
        return None
    trial, monitor.record[-1].share = search(problem, step, farthest, unsearched, monitor.iteration)
    return trial


def _after_full_step(step: Step, monitor: Monitor) -> Array:
    """The values at the end of the step. Variants that have finished stay where they are."""
    if monitor.all_running:
        return step.values
    return np.where(monitor.variants.running[step.trial.problem.mesh.variants], step.values, step.trial.values)


def _next_trial(problem: Problem, step: Step, monitor: Monitor) -> Trial:
    chosen = safeguards.leave_saddle(problem, step, monitor) or _choose_step(problem, step, monitor)
    if chosen is not None:
        return chosen
    return linearise(problem, step.trial.problem.mesh, _after_full_step(step, monitor), step.spring_strains)


def _step_onto_finer_mesh(
    problem: Problem, finer: Mesh, edges: tuple[Array, Array], step: Step, monitor: Monitor
) -> tuple[Problem, Trial]:
    """Take the step on the old mesh, and transfer where it ends. Gives the problem and the trial on the finer one."""
    searched = _choose_step(problem, step, monitor)
    if searched is None:
        source = step.trial.problem
        values = _after_full_step(step, monitor)
        spring_strains = step.spring_strains
    else:
        source = searched.problem
        values = searched.values
        spring_strains = searched.spring_strains
    with_own_edges = finer if source.mesh is problem.mesh else source.mesh.cut(*edges)
    values, incompatible = transferred_with_history(source, with_own_edges, values)
    monitor.variants.error_is_unknown[:] = incompatible & monitor.variants.refined
    problem = problem.on(finer)
    return problem, linearise(problem, with_own_edges, values, spring_strains)


def _final_state(step: Step, monitor: Monitor) -> SolverState:
    problem = step.trial.problem
    for (name, springs), linear in zip(problem.springs.items(), step.trial.springs, strict=True):
        solved = replace(springs, section_strains=step.spring_strains[:, linear.columns])
        problem = problem.with_springs(name, solved, cut=False)
    log_iterations(monitor.record, monitor.variants.converged)
    exhausted = any_exhausted(problem, step.values)
    if step.links is not None:
        exhausted = exhausted | step.links.gives_way
    return SolverState(
        problem,
        step.values,
        step.solution,
        monitor.variants.converged,
        exhausted,
        iterations=tuple(monitor.record),
        links=step.links,
    )
