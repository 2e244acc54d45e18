"""The slope of the energy along a Newton step, whose zero the line search seeks. See docs/theory/newton.md."""

import numpy as np

from flexura._core.arrays import Array, absent, any_, packed
from flexura._core.jit import ArrayKernel
from flexura._core.loops import add_at, each
from flexura._engine.nonlinear.linear_law import LinearLaw, linear_law, section_forces, strains_on_tangent, unbalance
from flexura._engine.nonlinear.problem import HINGES
from flexura._engine.nonlinear.rows import CURVATURE, SECTION_STRAINS, SHEAR, STRAIN
from flexura._engine.nonlinear.trial import Trial


def energy_slope(trial: Trial, direction: Array, spring_direction: Array) -> Array:
    """By variant, but for the constant work of what is imposed."""
    return _slope(trial, trial.values, direction, spring_direction, with_unknowns=True)


def constant_of_slope(start: Trial, direction: Array, spring_direction: Array) -> Array | float:
    """What `energy_slope` leaves out. The linearised laws have their least energy at the full step, which fixes it."""
    if not (start.response.follows_forces or start.springs):
        return 0.0
    return _slope(start, start.values + direction, direction, spring_direction, with_unknowns=False)


def _slope(trial: Trial, values: Array, direction: Array, spring_direction: Array, with_unknowns: bool) -> Array:
    """At these `values`, under the laws as they were made linear at the trial."""
    mesh = trial.problem.mesh
    has_gains = trial.problem.strands is not None
    slope = np.zeros(mesh.discretization.variants)
    law = _law_for_energy(trial) if with_unknowns else trial.law._replace(resisted=absent(2))
    _add_work(law, values, direction, has_gains, mesh.weights, mesh.variants, slope)
    if trial.shearing is not None and trial.response.follows_forces:
        slope += mesh.by_variant(mesh.weights * trial.shearing.strain(values[SHEAR]) * direction[SHEAR])
    for springs in trial.springs:
        at = springs.stations
        law = linear_law(springs.response)
        if not with_unknowns:
            law = law._replace(resisted=absent(2))
        own_direction = packed(direction[:, at])
        own_direction[SECTION_STRAINS] = spring_direction[:, springs.columns]
        with_gains = has_gains and springs.name != HINGES  # as `Problem.spring_forces` has it
        _add_work(law, packed(values[:, at]), own_direction, with_gains, np.ones(len(at)), mesh.variants[at], slope)
    return slope


def _law_for_energy(trial: Trial) -> LinearLaw:
    """Where tension stiffening makes strains follow the forces, those of a steel member are still its own unknowns.

    Its tangent's strains would not do. Those of a yielded section have no bound, and hide that the energy rises.
    """
    law = trial.law
    if not law.follows_forces or not len(law.resisted):
        return law
    is_steel = trial.problem.sections.is_steel
    if not any_(is_steel):
        return law
    return law._replace(
        flexibility=np.where(is_steel, 0.0, law.flexibility),
        offset=np.where(is_steel, trial.values[SECTION_STRAINS], law.offset),
    )


@ArrayKernel
def _add_work(
    law: LinearLaw, values: Array, direction: Array, with_gains: bool, weights: Array, variants: Array, slope: Array
) -> None:
    """Strains that follow the forces work on the change of forces; strain unknowns, against the unbalance."""
    for i in each(len(weights)):
        N, M = section_forces(values, i, with_gains)
        if law.follows_forces:
            strain, curvature = strains_on_tangent(law, i, N, M, values[SHEAR, i])
            step_of_N, step_of_M = section_forces(direction, i, with_gains)
            add_at(slope, variants[i], weights[i] * (strain * step_of_N + curvature * step_of_M))
        if len(law.resisted):
            lacking_N, lacking_M = unbalance(law, i, N, M)
            work = lacking_N * direction[STRAIN, i] + lacking_M * direction[CURVATURE, i]
            if len(law.share):
                work = work * law.share[i]
            add_at(slope, variants[i], -weights[i] * work)
