"""Eimer's method: in the Laplace domain a creeping structure is an elastic one, whose modulus depends on `s`.

Every quantity here is `s` times its transform, so a load that is held stays as it is, and 1 − exp(−rate·t) becomes
rate/(s + rate). A concrete then has the modulus

    E(s) = Ecm / (1 + Σ φ·rate/(s + rate))

The structures of all values of `s`, for many times, are solved as one batch of complex numbers.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import Action
from flexura._engine.discretization.mesh import first_mesh
from flexura._engine.linear.solve import Solution, solve
from flexura._engine.linear.structure import LinearStructure, Shearing
from flexura._engine.linear.unbonded import Ducts
from flexura._engine.nonlinear.options import SolverOptions
from flexura._engine.nonlinear.problem import SolverState, at_rest
from flexura._engine.nonlinear.rows import FORCES, GAINS, SHEAR
from flexura._engine.nonlinear.shear import carried_by_tendons
from flexura._engine.prestress.stressing import grouted, with_tendons
from flexura._engine.time.bromwich import contour_for
from flexura._engine.time.parts import unequal_expansion
from flexura._engine.time.talbot import CONTOUR_POINTS, contour
from flexura._engine.time.timeline import (
    Causes,
    GradualSettlement,
    TimePoint,
    concretes,
    gradual_settlements,
    settles_gradually,
    stress_levels,
    sudden_loading,
)
from flexura._laws.base import Law
from flexura._laws.viscoelastic.planes import uncracked_part_stresses, uncracked_strains, with_bars_from
from flexura._laws.viscoelastic.uncracked import without_bars
from flexura._materials.creep_table import CreepTable
from flexura._sections.by_part import PartStresses
from flexura._sections.table import SectionTable

_CELLS_IN_A_BATCH = 20_000  # bounds the memory
_TENDON_ROUNDS = 4  # each leaves of the error no more than the tendons' share of the stiffness, times that of shear


@record
class _Transform:
    """The solved structures of several values of `s`, one after the other along the last axis."""

    solution: Solution
    parts: PartStresses


def by_laplace(
    discretization: Discretization,
    law: Law,
    factors: Mapping[str, float] | None,
    times: Sequence[float],
    causes: Causes,
    options: SolverOptions,
) -> Iterator[TimePoint]:
    """The structure at each of the `times` since its loading. With no `factors`, all load cases act."""
    if not causes.loads:
        factors = {}
    elif factors is None:
        factors = dict.fromkeys(discretization.structure.cases, 1.0)
    discretization = _with_bonded_tendons(discretization, law, factors, causes, options)
    gradual = gradual_settlements(discretization, factors, start=0.0)
    loading = sudden_loading(discretization, factors)
    fine = first_mesh(discretization, options.laplace_cells)
    start = at_rest(discretization, law, options).cut(fine.element, fine.start).cut(*loading.edges())
    strands = start.problem.strands if causes.tendons else None
    start = replace(start, problem=replace(start.problem, action=loading.on(start.problem.mesh), strands=strands))
    expansion = unequal_expansion(loading, start.problem.mesh, start.problem.action)

    every = concretes(discretization.structure, start.problem.sections)
    tables = [ageing.creep_model.table for _, ageing in every if ageing.creep_model.table is not None]
    if tables:
        yield from (_solve_series(start, gradual, expansion, time, tables, causes) for time in times)
        return
    times_in_a_batch = max(1, _CELLS_IN_A_BATCH // (CONTOUR_POINTS * len(start.problem.mesh)))
    for first in range(0, len(times), times_in_a_batch):
        yield from _solve_batch(start, gradual, expansion, times[first : first + times_in_a_batch], causes)


def _with_bonded_tendons(
    discretization: Discretization, law: Law, factors: Mapping[str, float], causes: Causes, options: SolverOptions
) -> Discretization:
    if discretization.tendon_table is None:
        return discretization
    if not causes.tendons:
        return with_tendons(discretization, modulus=0.0, locked_force=0.0)
    # A gradual settlement has not begun when the tendons are grouted.
    structure = discretization.structure
    at_once = replace(structure, loads=tuple(load for load in structure.loads if not settles_gradually(load)))
    bonded = grouted(replace(discretization, structure=at_once), law, factors, options)
    return replace(bonded, structure=structure)


def _solve_batch(
    start: SolverState,
    gradual: Sequence[GradualSettlement],
    expansion: Array | None,
    times: Sequence[float],
    causes: Causes,
) -> Iterator[TimePoint]:
    contours = [contour(time) for time in times]
    s = np.concatenate([one.s for one in contours])
    transform = _solve_transformed(start, gradual, expansion, s, causes)
    elastic = _elastic(start)
    first = 0
    for one in contours:
        weights = np.zeros(len(s), dtype=complex)
        weights[first : first + len(one.s)] = one.weights
        first += len(one.s)
        yield _time_point(_weighted(transform, weights), start, elastic)


def _solve_series(
    start: SolverState,
    gradual: Sequence[GradualSettlement],
    expansion: Array | None,
    time: float,
    tables: Sequence[CreepTable],
    causes: Causes,
) -> TimePoint:
    """With creep from tables, one time takes so many values of `s` that they may fill several batches."""
    s, weights = contour_for(time, tables)
    values_in_a_batch = max(1, _CELLS_IN_A_BATCH // len(start.problem.mesh))
    sums: dict[str, Array] = {}
    for first in range(0, len(s), values_in_a_batch):
        batch = slice(first, first + values_in_a_batch)
        transform = _solve_transformed(start, gradual, expansion, s[batch], causes)
        for name, values in _weighted(transform, weights[batch]).items():
            sums[name] = sums.get(name, 0.0) + values
    return _time_point(sums, start, _elastic(start))


def _elastic(start: SolverState) -> LinearStructure:
    return replace(start.small_steps(), points=start.problem.points)


def _solve_transformed(
    start: SolverState, gradual: Sequence[GradualSettlement], expansion: Array | None, s: Array, causes: Causes
) -> _Transform:
    problem = start.problem
    sections = without_bars(problem.sections) if problem.law.ignores_bars else problem.sections
    creep, shrinkage = _transformed_concretes(problem.mesh.discretization, sections, s)
    modulus = (sections.parts.E / (1 + causes.creep * creep)).swapaxes(0, 1).reshape(len(sections.parts), -1)
    stress_free = np.zeros((2, *modulus.shape), dtype=complex)
    stress_free[0] -= causes.shrinkage * shrinkage.swapaxes(0, 1).reshape(modulus.shape)
    if expansion is not None:
        sections = with_bars_from(sections, expansion)
        stress_free += np.tile(expansion, len(s))

    growing = np.zeros((len(s), len(problem.action.settlements)), dtype=complex)
    for settlement in gradual:
        growing[:, settlement.dof] += settlement.final * settlement.rate / (s + settlement.rate)
    settlements = problem.action.settlements + problem.mesh.discretization.axes.to_own(growing)
    action = replace(problem.action.repeated(len(s)), settlements=settlements.ravel())

    batch = start.repeated(len(s))
    all_sections = sections.take(np.tile(np.arange(len(sections)), len(s))).with_values(E=modulus)
    structure = LinearStructure(
        batch.problem.mesh,
        all_sections.flexibility,
        uncracked_strains(all_sections, np.zeros((2, len(all_sections))), stress_free),
        batch.problem.points,
        foundation_modulus=batch.foundation_modulus,
        tendons=None if problem.strands is None else problem.strands.springs(),
    )
    if problem.mesh.discretization.shear_deformation:
        solution = _solve_with_shear(structure, action, all_sections)
    else:
        solution = solve(structure, action)
    levels = stress_levels(problem.mesh.discretization.structure)
    return _Transform(solution, uncracked_part_stresses(all_sections, solution.strains, stress_free, levels))


def _solve_with_shear(structure: LinearStructure, action: Action, sections: SectionTable) -> Solution:
    """Sloping tendons carry a part of the shear, and their forces follow the strains: each solve corrects them."""
    flexibility = sections.shear_flexibility
    if structure.mesh.discretization.tendon_table is None:
        return solve(replace(structure, shearing=Shearing.elastic(flexibility)), action)
    layers = sections.layers
    strains = structure.offset
    for _ in range(_TENDON_ROUNDS):
        layer_forces = layers.locked_force + layers.E * layers.area * layers.strains(strains)
        shearing = Shearing(flexibility, -flexibility * carried_by_tendons(structure.mesh, layer_forces))
        solution = solve(replace(structure, shearing=shearing), action)
        strains = solution.strains
    return solution


def _transformed_concretes(discretization: Discretization, sections: SectionTable, s: Array) -> tuple[Array, Array]:
    """The creep coefficient and the shrinkage in the Laplace domain, `(values, parts, n)`."""
    creep = np.zeros((len(s), *sections.parts.E.shape), dtype=complex)
    shrinkage = np.zeros_like(creep)
    for (part, station), ageing in concretes(discretization.structure, sections):
        creep[:, part, station] = ageing.creep_model.transformed(s, ageing.notional_size)
        shrinkage[:, part, station] = ageing.shrinkage_model.transformed(s)[:, None]
    return creep, shrinkage


def _weighted(transform: _Transform, weights: Array) -> dict[str, Array]:
    """Each array of the transform, summed over the values of `s` with these weights."""
    solution = transform.solution
    arrays = {
        "settlements": solution.action.settlements,
        "displacements": solution.displacements,
        "starts": solution.starts.T,
        "ends": solution.ends.T,
        "forces": solution.forces,
        "shear": solution.shear,
        "strains": solution.strains,
        "shear_strain": solution.shear_strain,
        "tendon_gains": solution.tendon_gains,
        "part_forces": transform.parts.N,
        "part_stresses": transform.parts.stresses,
    }
    sums = {}
    for name, values in arrays.items():
        if values is not None:
            by_value_of_s = values.reshape(*values.shape[:-1], len(weights), -1)
            sums[name] = (weights @ by_value_of_s).real
    return sums


def _time_point(sums: Mapping[str, Array], start: SolverState, elastic: LinearStructure) -> TimePoint:
    """The structure at one time, from the sums over all its values of `s`."""
    solution = Solution(
        linear_structure=elastic,
        action=replace(start.problem.action, settlements=sums["settlements"]),
        displacements=sums["displacements"],
        starts=sums["starts"].T,
        ends=sums["ends"].T,
        forces=sums["forces"],
        shear=sums["shear"],
        strains=sums["strains"],
        shear_strain=sums.get("shear_strain"),
        tendon_gains=sums.get("tendon_gains"),
    )
    trial = start.trial.copy()
    trial[FORCES] = solution.forces
    trial[SHEAR] = solution.shear
    if solution.tendon_gains is not None:
        trial[GAINS] = Ducts(solution.mesh).section_forces(solution.tendon_gains)
    state = replace(start, trial=trial, solution=solution)
    parts = PartStresses(sums["part_forces"], sums["part_stresses"])
    return TimePoint(state, parts, state.tendon_forces)
