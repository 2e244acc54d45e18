"""The forces in a crack where shrinkage, temperature or settlement is restrained.

A law that smears cracks lets all of a member give way at once, and for good. In truth cracks form one at a time, each
under the cracking force, and each relieves the restraint only until the next is due. So a crack that has relieved
a restraint is judged under the cracking force at least.
"""

from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array, matvec
from flexura._core.records import record
from flexura._engine.discretization.loads import IMPOSED_STRAINS, Action, no_action
from flexura._engine.linear.solve import solve
from flexura._engine.linear.structure import LinearStructure
from flexura._engine.links.solve import solve_with_links
from flexura._engine.nonlinear.problem import SolverState
from flexura._laws.cracking.distribution import worst_ratios
from flexura._laws.stations import Stations
from flexura._sections.cracking.tension_zone import rising
from flexura._sections.states import face_stresses

# The relieved tension over fctm. The rule fades in, or a trace of restraint would make the width of a beam jump.
_RELIEF = (0.0, 0.2)
_NO_STRESS = 1.0  # Pa


@record
class Restraint:
    """`(N, M)` that the imposed deformations of a state cause."""

    uncracked: Array  # if nothing had cracked
    present: Array


def restraint_of(state: SolverState) -> Restraint | None:
    """None if no deformation is imposed."""
    law = state.problem.law
    stations = state.stations
    action = state.problem.action
    if not (action.imposed_strains.any() or action.settlements.any() or law.shrinkage(stations.sections).any()):
        return None
    uncracked = law.first(stations)
    secant = law.unloading(stations)
    cracked_shrinkage = law.respond(stations).strains(stations.forces) - matvec(secant, stations.forces)
    return Restraint(
        uncracked=restraint_forces(state, uncracked.flexibility, uncracked.offset),
        present=restraint_forces(state, secant, cracked_shrinkage),
    )


def restraint_forces(state: SolverState, flexibility: Array, shrinkage_strains: Array) -> Array:
    """`(N, M)` of the imposed deformations alone, in a linear structure of this flexibility."""
    problem = state.problem
    unloaded = no_action(problem.mesh)
    along = unloaded.along.copy()
    along[IMPOSED_STRAINS] = problem.action.imposed_strains
    imposed = replace(unloaded, along=along, settlements=problem.action.settlements)
    points = replace(problem.points, opening=0 * problem.points.opening, slip=0 * problem.points.slip)
    structure = LinearStructure(
        problem.mesh,
        flexibility,
        shrinkage_strains,
        points,
        foundation_modulus=state.foundation_modulus,
        shearing=state.small_shearing(),
    )
    if state.links is None:
        return solve(structure, imposed).forces
    return _added_to_loads(state, structure, imposed)


def _added_to_loads(state: SolverState, structure: LinearStructure, imposed: Action) -> Array:
    """What the imposed deformations add to the forces of the loads, which decide what lifts off, is slack or yields."""
    problem = state.problem
    by_tendons = matvec(structure.flexibility, state.stations.forces - state.forces)

    def forces(offset: Array, action: Action) -> Array:
        solution, _ = solve_with_links(replace(structure, offset=offset), action, problem.link_histories)
        return solution.forces

    with_restraint = forces(by_tendons + structure.offset, problem.action)
    return np.asarray(with_restraint - forces(by_tendons, problem.action.plus(imposed, -1.0)))


def passing_stress(state: SolverState, characteristic: SolverState, sustained: SolverState) -> Array:
    """What the characteristic load adds to the sustained one at the faces `(2, n)` of a later state, uncracked."""

    def stresses(earlier: SolverState) -> Array:
        onto_later_mesh = earlier.problem.mesh.onto(state.problem.mesh)
        return onto_later_mesh(face_stresses(earlier.stations.sections, earlier.stations.forces))

    return np.asarray(np.maximum(stresses(characteristic) - stresses(sustained), 0.0))


def cracked_by_restraint(state: SolverState, restraint: Restraint, passing: Array | float) -> Array:
    """The faces `(2, n)` that a restraint cracks though the law takes them for whole.

    The law overlooks the tension that bars put into concrete that shrinks, and the stress that is `passing`: that of
    a load which came before the shrinkage and will come again. Each counts up to the tension of the restraint itself,
    so that members which are free to move crack as EN 1992-1-1 7.1(2) has it.
    """
    law = state.problem.law
    stations = state.stations
    sections = stations.sections
    strain, curvature = law.first(stations).offset
    parts = sections.parts
    shrinkage = law.shrinkage(sections) * sections.at_concrete_faces(parts.shrinkage_share)
    from_bars = sections.at_concrete_faces(parts.E) * (strain + curvature * sections.concrete_faces + shrinkage)
    fctm = sections.at_concrete_faces(parts.fctm)
    restrained = np.maximum(face_stresses(sections, restraint.present), 0.0)
    stress = face_stresses(sections, stations.forces) + np.clip(from_bars, 0.0, restrained)
    return np.asarray(stress + passing * rising(restrained / fctm, _RELIEF) > fctm)


def forces_at_cracking(stations: Stations, restraint: Restraint, cracked: Array, unforeseen: Array) -> Array:
    """The forces with so much more restraint that a `cracked` face is about to crack again.

    The law has not relieved the cracks that are `unforeseen`, so all of their restraint counts.
    """
    sections = stations.sections
    strengths = sections.at_concrete_faces(sections.parts.fctm)
    fctm = np.where(np.isfinite(strengths), strengths, 0.0)
    stress = face_stresses(sections, stations.forces)
    unrelieved = face_stresses(sections, restraint.uncracked)
    present = np.maximum(face_stresses(sections, restraint.present), 0.0)
    relieved = np.maximum(unrelieved - present * ~unforeseen, 0.0)

    # Where a restraint has gone past fctm, the last crack formed under that greater stress.
    past_fctm = np.maximum(worst_ratios(stations) - 1, 0.0) * fctm
    restraint_share = present / np.maximum(np.maximum(stress, present), _NO_STRESS)
    at_cracking = np.maximum(np.minimum(fctm + restraint_share * past_fctm, stress + relieved), fctm)

    # How many times the uncracked restraint must be added for the first face to get there.
    room = np.maximum(at_cracking - stress, 0.0) / np.maximum(unrelieved, _NO_STRESS)
    factor = np.where(unrelieved > 0, room, np.inf).min(axis=0)
    weight = (cracked * rising(relieved / strengths, _RELIEF)).max(axis=0)
    return np.asarray(stations.forces + weight * np.where(weight > 0, factor, 0.0) * restraint.uncracked)
