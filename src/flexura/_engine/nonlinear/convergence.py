"""How far a trial is from the answer.

The error is the change of strains that is still to come in a member, over the strains of that member:
`integral |change| dx / integral |strains| dx`. A variant's error is that of its worst member.
"""

from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array, absent, any_, matvec, packed
from flexura._core.jit import ArrayKernel, Kernel, part
from flexura._core.loops import Index, Number, add_at, each, where
from flexura._engine.linear.structure import apply
from flexura._engine.nonlinear.linear_law import LinearLaw, section_forces, strains_on_tangent
from flexura._engine.nonlinear.monitor import Monitor
from flexura._engine.nonlinear.problem import Problem, SolverState
from flexura._engine.nonlinear.rows import CURVATURE, DEFLECTION, SHEAR, STRAIN
from flexura._engine.nonlinear.slack_sections import excused_change
from flexura._engine.nonlinear.trial import LinearSprings, Step, strain_size
from flexura._laws.capabilities import CarriesStrains

_ROUNDING = 2e-11  # of a force, after a solve
_LEAST_STRAIN = 1e-13  # a curvature, in 1/m, that rounding alone may give
_IDLE = 1e-3  # of the structure's mean strain, now or before the step: the least that an error is measured against
_RIGID_SETTLEMENT = 1e-6  # of a settlement: less bending than this is rounding

_MAX_BELOW_YIELD = 10  # iterations of the shortcut below yield; if it has not arrived by then, the search takes over
_LIMITS_COUNT_AFTER = 5  # iterations, in which a healthy trial may overshoot a section's limit

# Of the soil's resultant if it could pull too. A cambered beam with no load touches at points, which no cell follows.
_CONTACT_NOISE = 2e-7
_LEAST_CONTACT = 1e-4
_LEAST_SOIL_FORCE = 1e-6  # N

_WORK_OF_A_MEMBER = 0.1  # uncompiled, as `Kernel.sized` counts it


def strain_floor(start: SolverState) -> Array:
    """By variant, the least strain that errors are measured against. After unloading there may be none of their own."""
    if start.solution is None:
        return np.full(len(start.converged), _LEAST_STRAIN)
    mesh = start.solution.mesh
    sizes = strain_size(mesh, start.solution.strains) * mesh.weights
    return np.asarray(_LEAST_STRAIN + _IDLE * mesh.by_variant(sizes) / mesh.by_variant(mesh.weights))


def measure(step: Step, monitor: Monitor) -> tuple[Array, Array]:
    """The error of each variant, and its mean strain as a curvature. Both are NaN if the solve has no answer.

    Below yield, this also corrects the step's strains in place; see `_balanced_strains`.
    """
    trial = step.trial
    problem = trial.problem
    variants = monitor.variants
    if is_linear(problem):
        variants.below_yield[:] = False
        nothing = 0 * step.solution.displacements.reshape(monitor.count, -1).sum(axis=1)
        return nothing, nothing
    error, mean_strain = _strain_error(step, _balanced_strains(step, monitor), monitor)
    if problem.mesh.discretization.compression_only:
        error = np.maximum(error, _contact_error(step))
    error[variants.error_is_unknown] = 1.0
    if monitor.iteration > _LIMITS_COUNT_AFTER and trial.response.strain_unknowns is not None and monitor.can_break:
        variants.past_limit[:] = (variants.past_limit + 1) * any_exhausted(problem, trial.values)
    return error, mean_strain


def any_exhausted(problem: Problem, values: Array) -> Array:
    """By variant: whether a section is past what it can carry."""
    past_limit = problem.law.exhausted(problem.stations(values))
    if past_limit is None or not any_(past_limit):
        return np.zeros(problem.mesh.discretization.variants, dtype=bool)
    return np.bincount(problem.mesh.variants, past_limit) > 0


def is_linear(problem: Problem) -> bool:
    """Whether the first solve is the answer."""
    discretization = problem.mesh.discretization
    if discretization.shear_deformation and discretization.tendon_table is not None:
        return False  # the shear that the tendons carry is that of the trial
    may_lift = discretization.compression_only
    return problem.law.linear and not (problem.springs or problem.second_order or may_lift)


def _balanced_strains(step: Step, monitor: Monitor) -> Array:
    """The strains `(2, n)` that resist the step's forces, in the variants that are still `below_yield`; or none.

    While no section of a variant yields, each is put to these strains. That saves most iterations, and the
    correction is the error that is left. Otherwise the error is the step itself.
    """
    problem = step.trial.problem
    below_yield = monitor.variants.below_yield
    answer = None
    hopeful = step.trial.response.strain_unknowns is not None and monitor.iteration < _MAX_BELOW_YIELD
    if hopeful and any_(below_yield) and isinstance(problem.law, CarriesStrains):
        answer = problem.law.balanced(problem.stations(step.values), problem.mesh.variants, below_yield)
    if answer is None:
        below_yield[:] = False
        return absent(2)
    strains, below_yield[:] = answer
    return packed(strains)


class _Stations(NamedTuple):
    """What the measure needs of the mesh and its sections, by station."""

    members: Array
    variants: Array
    weights: Array
    depth: Array
    elastic_flexibility: Array


class _Strains(NamedTuple):
    """What the measure compares."""

    at_trial: Array  # the values of the trial
    at_step: Array  # those of the full step
    solved: Array  # (2, n): the strains of the linear solve
    balanced: Array  # as `_balanced_strains` gives them
    below_yield: Array  # by variant
    lags: bool  # whether N, the slope or GAs were those of the trial, so that the step counts even below yield
    with_gains: bool


# The rows of the integrals over each member.
_LENGTH, _SIZE, _CHANGE = range(3)


def _strain_error(step: Step, balanced: Array, monitor: Monitor) -> tuple[Array, Array]:
    """By variant: the error of the worst member, and the mean strain."""
    trial = step.trial
    problem = trial.problem
    mesh = problem.mesh
    sections = problem.sections
    stations = _Stations(
        mesh.members, mesh.variants, mesh.weights, packed(sections.depth), packed(sections.flexibility)
    )
    lags = problem.second_order or trial.shearing is not None
    solved = packed(step.solution.strains)
    with_gains = problem.strands is not None
    strains = _Strains(trial.values, step.values, solved, balanced, monitor.variants.below_yield, lags, with_gains)

    integrals = np.zeros((3, mesh.members[-1] + 1))
    for springs in trial.springs:
        members = mesh.members[springs.stations]
        openings, changes = _spring_openings(step, springs)
        np.add.at(integrals[_SIZE], members, openings)
        np.add.at(integrals[_CHANGE], members, changes)
    _integrate_strains(stations, strains, trial.law, integrals)
    excused = excused_change(step, monitor)
    if excused is not None:
        integrals[_CHANGE] -= np.bincount(mesh.members, excused * mesh.weights)

    floor = monitor.strain_floor
    if mesh.discretization.has_foundation:
        floor = floor + _settlement_floor(step)
    error = np.zeros(monitor.count)
    mean_strain = np.zeros(monitor.count)
    _worst_members.sized(_WORK_OF_A_MEMBER * integrals.shape[1])(integrals, floor, error, mean_strain)
    return error, mean_strain


@ArrayKernel
def _integrate_strains(stations: _Stations, strains: _Strains, law: LinearLaw, integrals: Array) -> None:
    """Add up, over each member, the size of its strains and of their change that is still to come."""
    for i in each(len(stations.weights)):
        depth = stations.depth[i]
        change = _change_of_unknowns(stations, strains, i)
        if len(law.resisted):  # a section that has become a hinge is so flexible that the rounding of its forces shows
            strain, curvature = apply(law.flexibility, i, law.resisted[0, i], law.resisted[1, i])
            change = np.maximum(change - _ROUNDING * _size(strain, curvature, depth), 0.0)
        if law.follows_forces:
            N, M = section_forces(strains.at_trial, i, strains.with_gains)
            strain, curvature = strains_on_tangent(law, i, N, M, strains.at_trial[SHEAR, i])
            change = change + _size(strains.solved[0, i] - strain, strains.solved[1, i] - curvature, depth)

        # Strains may cancel, as under restrained shrinkage, so those that the forces stand for count as well.
        N, M = section_forces(strains.at_step, i, False)
        strain, curvature = apply(stations.elastic_flexibility, i, N, M)
        size = _size(strains.solved[0, i], strains.solved[1, i], depth) + _size(strain, curvature, depth)

        member = stations.members[i]
        weight = stations.weights[i]
        add_at(integrals[_LENGTH], member, weight)
        add_at(integrals[_SIZE], member, weight * size)
        add_at(integrals[_CHANGE], member, weight * change)


@part
def _change_of_unknowns(stations: _Stations, strains: _Strains, i: Index) -> Number:
    """How far the strain unknowns may still be from the answer. Below yield, they are corrected on the way."""
    at_step = strains.at_step
    strain = at_step[STRAIN, i]
    curvature = at_step[CURVATURE, i]
    depth = stations.depth[i]
    change = _size(strain - strains.at_trial[STRAIN, i], curvature - strains.at_trial[CURVATURE, i], depth)
    if not len(strains.balanced):
        return change
    is_corrected = strains.below_yield[stations.variants[i]]
    correction = _size(strains.balanced[0, i] - strain, strains.balanced[1, i] - curvature, depth)
    if strains.lags:
        correction = correction + change
    at_step[STRAIN, i] = where(is_corrected, strains.balanced[0, i], strain)
    at_step[CURVATURE, i] = where(is_corrected, strains.balanced[1, i], curvature)
    return where(is_corrected, correction, change)


@part
def _size(strain: Number, curvature: Number, depth: Number) -> Number:
    """Strain and curvature as one curvature."""
    return abs(curvature) + abs(strain) / depth


@Kernel
def _worst_members(integrals: Array, floor: Array, error: Array, mean_strain: Array) -> None:
    """By variant, the largest error of a member and the mean strain."""
    per_variant = integrals.shape[1] // len(error)
    for v in range(len(error)):
        members = range(v * per_variant, (v + 1) * per_variant)
        length = 0.0
        size = 0.0
        for member in members:
            length += integrals[_LENGTH, member]
            size += integrals[_SIZE, member]
        mean_strain[v] = size / length
        least = _IDLE * mean_strain[v] + floor[v]
        for member in members:
            scale = integrals[_SIZE, member] + least * integrals[_LENGTH, member]
            error[v] = np.maximum(error[v], integrals[_CHANGE, member] / scale)


def _settlement_floor(step: Step) -> Array:
    """By variant, a curvature that is nothing beside the settlement. A beam may sink evenly, and not bend."""
    mesh = step.solution.mesh
    as_curvature = np.abs(step.values[DEFLECTION]) / mesh.discretization.elements.span[mesh.elements] ** 2
    mean = np.bincount(mesh.variants, as_curvature * mesh.weights) / mesh.member_lengths.sum(axis=1)
    return np.asarray(_RIGID_SETTLEMENT * mean)


def _spring_openings(step: Step, springs: LinearSprings) -> tuple[Array, Array]:
    """How far each of these nonlinear springs has opened, and how much of that is this step's.

    The safeguard `hinge_rounding` leaves out of that change what the rounding of the forces explains.
    Trigger: a spring with unknowns of its own, such as a plastic hinge.
    Reason: a free hinge is so flexible that the rounding of its moment turns it.
    """
    trial = step.trial
    at_step = trial.problem.spring_forces(springs.name, step.values)[:, springs.stations]
    opening = springs.response.strains(at_step)
    unknowns = springs.response.strain_unknowns
    if unknowns is None:
        at_trial = trial.problem.spring_forces(springs.name, trial.values)[:, springs.stations]
        change = opening - springs.response.strains(at_trial)
    else:
        rounding = _ROUNDING if trial.problem.options.safeguards.hinge_rounding else 0.0
        noise = rounding * np.abs(matvec(unknowns.flexibility, unknowns.resisted))
        moved = (step.spring_strains - trial.spring_strains)[:, springs.columns]
        change = np.maximum(np.abs(moved) - noise, 0.0)
    return np.abs(opening).sum(axis=0), np.abs(change).sum(axis=0)


def _contact_error(step: Step) -> Array:
    """By variant: the soil pressure that the solve had wrong, over the true one."""
    mesh = step.solution.mesh
    elements = mesh.discretization.elements
    modulus = elements.foundation_modulus[mesh.elements]
    w = step.values[DEFLECTION]
    pressure = modulus * np.where(elements.compression_only[mesh.elements], np.maximum(w, 0), w)
    assumed = step.solution.linear_structure.foundation_modulus * w

    def resultant(pressure: Array) -> Array:
        return np.bincount(mesh.variants, np.abs(pressure) * mesh.weights)

    bonded = resultant(modulus * w)
    wrong = resultant(pressure - assumed) - _CONTACT_NOISE * bonded
    return np.asarray(wrong / (resultant(pressure) + _LEAST_CONTACT * bonded + _LEAST_SOIL_FORCE))
