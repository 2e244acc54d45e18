"""Deflections from the true plastic curvature, in place of the equivalent rotations (Dorosz and König, eq. 31)."""

from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array, matvec
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.discontinuities import Points
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.state_vector import DISPLACEMENTS, FORCES
from flexura._engine.linear.solve import solve
from flexura._engine.linear.structure import LinearStructure
from flexura._engine.nonlinear.problem import SolverState
from flexura._engine.plasticity.equivalent import GAUSS_WEIGHTS, YieldedZones
from flexura._engine.plasticity.placement import LockedHinges, Placement
from flexura._laws.inelastic.hinge import HingeHistory

# A yielding cell is cut into strips, each as wide as the weight of its Gauss point and of constant curvature.
_STRIP_EDGES = np.minimum(np.append(0.0, np.cumsum(GAUSS_WEIGHTS)), 1.0)
_GRID_LINES = 1000  # to a span: the strips of later load steps end on them
_YIELDS_FURTHER = 1e-4  # of the largest equivalent rotation: a zone that turns less is only being loaded again


def with_true_curvature(state: SolverState, placement: Placement, hinges: LockedHinges, points: Points) -> SolverState:
    """The same forces, with the deflections of the plastic curvature. `points` are all that open, but the hinges."""
    yielded = placement.yielded
    if yielded is not None:
        has_strips = HingeHistory.of(state.problem.history).plastic is not None
        state = state.cut(*_strip_edges(yielded, on_a_grid=has_strips))
    problem = state.problem
    history = HingeHistory.of(problem.history)
    plastic = np.zeros(POINTS * len(problem.mesh)) if history.plastic is None else history.plastic
    if yielded is not None:
        # A zone that is only loaded again has its curvature already, on other cells.
        yields_further = placement.law.turned > _YIELDS_FURTHER * np.abs(hinges.locked.equivalent).max(initial=0.0)
        plastic = _greater(plastic, _curvature_on(problem.mesh, yielded, yields_further))
    state = replace(state, problem=replace(problem, history=replace(history, plastic=plastic)))

    extension, rotation = hinges.locked.opening
    free_openings = np.array([extension, rotation - hinges.locked.equivalent])
    return _with_deflections_of(state, plastic, points.joined(replace(hinges.places, opening=free_openings)))


def _strip_edges(yielded: YieldedZones, on_a_grid: bool) -> tuple[Array, Array]:
    """Element and share. Without a grid, each load step would cut the strips of the last into as many again."""
    mesh = yielded.zones.mesh
    cell = yielded.yielding.cell
    element, share = mesh.places(cell.repeat(len(_STRIP_EDGES)), np.tile(_STRIP_EDGES, len(cell)))
    if on_a_grid:
        elements = mesh.discretization.elements
        divisions = np.ceil(_GRID_LINES * elements.length / elements.span)[element]
        share = np.round(share * divisions) / divisions
    return element, share


def _curvature_on(mesh: Mesh, yielded: YieldedZones, wanted: Array) -> Array:
    """The plastic curvature of the `wanted` zones, with its sign, at the stations of a finer mesh.

    Each cell gets the mean of the strips that it covers, so no rotation is lost.
    """
    coarse = yielded.zones.mesh
    zone, cell, _ = yielded.yielding
    by_strip = np.zeros((len(coarse), len(GAUSS_WEIGHTS)))
    np.add.at(by_strip, cell, (yielded.zones.sense * wanted)[zone, None] * yielded.plastic_curvature())

    parent = coarse.cell_at(*mesh.places(np.arange(len(mesh)), 0.5))
    start = ((mesh.start - coarse.start[parent]) / coarse.width[parent])[:, None]
    end = start + (mesh.width / coarse.width[parent])[:, None]
    overlaps = np.maximum(np.minimum(end, _STRIP_EDGES[1:]) - np.maximum(start, _STRIP_EDGES[:-1]), 0.0)
    return np.asarray(np.average(by_strip[parent], axis=1, weights=overlaps).repeat(POINTS))


def _greater(old: Array, new: Array) -> Array:
    """Plastic curvature changes only where the new one goes beyond the old in its own sense."""
    return np.where(new * (new - old) > 0, new, old)


def _with_deflections_of(state: SolverState, plastic: Array, points: Points) -> SolverState:
    """Solves the elastic structure with this curvature and these openings laid on it, and keeps its shape alone."""
    assert state.solution is not None
    problem = state.problem
    flexibility = problem.law.first(state.stations).flexibility
    by_tendons = matvec(flexibility, state.stations.forces - state.forces)
    structure = LinearStructure(
        problem.mesh,
        flexibility=flexibility,
        offset=by_tendons + np.array([np.zeros_like(plastic), plastic]),
        points=points,
        foundation_modulus=state.foundation_modulus,
        shearing=state.small_shearing(),
    )
    action = problem.action
    if state.links is not None:
        structure, action = state.links.imposed_on(structure, action)
    deflected = solve(structure, action)
    starts = np.hstack([deflected.starts[:, DISPLACEMENTS], state.solution.starts[:, FORCES]])
    solution = replace(deflected, starts=starts, ends=state.solution.ends, forces=state.forces, shear=state.shear)
    return replace(state, solution=replace(solution, tendon_gains=state.solution.tendon_gains))
