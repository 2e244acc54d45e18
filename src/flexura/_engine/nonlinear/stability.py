"""Whether an equilibrium on the deflected structure is stable, and elements short enough to find one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array, any_, ranks
from flexura._core.lazy import changed
from flexura._engine.discretization.cells import POINTS, WEIGHTS
from flexura._engine.discretization.discontinuities import turning
from flexura._engine.discretization.subdivision import divided, moved, rebased
from flexura._engine.eigen.eigenproblem import Eigenproblem
from flexura._engine.eigen.wittrick_williams import roots_below
from flexura._engine.linear.solve import Solution
from flexura._engine.linear.structure import LinearStructure
from flexura._engine.nonlinear.problem import SolverState
from flexura._engine.nonlinear.rows import AXIAL

_NO_FORCE = 1e-6  # N: less compression is rounding noise
_SHORTEST_ELEMENT = 1 / 24  # of the span. A plastic hinge is as flexible as one likes, so the division must stop
_PEAKED = 5.0  # one flexibility over another in the same cell, from which the quartic through them may go negative
_MIDDLE = POINTS // 2  # the station at the middle of a cell
_AT_THE_END = 1 - 1e-12  # a share of an element that is 1 but for rounding

_TOPPLED = 1.0  # rad: a slope at which a theory of small displacements has lost all meaning
_SAME_LOAD = 1e-3  # the accuracy that is promised of a load factor

_MAX_WAVES = 3  # the most of L sqrt(|N| / EI) in one element: under pi, so that it cannot buckle by itself
_MAX_PARTS = 2000  # of one element, as in a slender tie
_LEAST_SHEAR_STIFFNESS = 0.01  # of GAs: what compression is taken to leave at least, in sizing the elements


def is_stable(state: SolverState) -> bool:
    """Whether the tangent stiffness, with the axial forces, resists every small motion."""
    solution = state.solution
    assert solution is not None
    if not is_compressed(solution.forces):
        return True
    if has_toppled(state):
        return False
    countable = _countable(solution.linear_structure)
    tangent = Eigenproblem(countable, axial=solution.forces[AXIAL], options=state.problem.options)
    if tangent.shear_limit == 0:
        return False
    tangent = tangent.short_against(0.0, _SHORTEST_ELEMENT)
    try:
        return roots_below(tangent, 0.0) == 0
    except np.linalg.LinAlgError:  # even so short an element holds more waves than can be summed
        return False


def is_compressed(forces: Array) -> bool:
    """Whether any station is in compression."""
    return bool(forces[AXIAL].min() < -_NO_FORCE)


def largest_slope(solution: Solution) -> float:
    return float(np.abs(solution.slope).max())


def has_toppled(state: SolverState) -> bool:
    """Whether compression has swayed a structure that cracks or yields beyond all bounds.

    Past its critical load a frame can find new equilibria with sways of many storeys, which shift its axial forces.
    They are stable on paper only. Linear laws are let be, so that their closed forms hold up to the critical load.
    """
    solution = state.solution
    if solution is None or state.problem.law.linear:
        return False
    return largest_slope(solution) >= _TOPPLED and _compression_drives(solution)


def has_keeled_over(state: SolverState) -> bool:
    """Whether yielding has turned a structure beyond all bounds, while only soil or tension holds it.

    On paper those go on to carry more, with rotations that have no end.
    """
    problem = state.problem
    solution = state.solution
    if solution is None or not problem.law.yields:
        return False
    is_held = not is_compressed(solution.forces) if problem.second_order else problem.mesh.discretization.has_foundation
    if not (is_held and state.converged.all()) or largest_slope(solution) < _TOPPLED:
        return False
    elastic = state.in_first_order(problem.action)
    by_cell = (np.abs(solution.slope) - np.abs(elastic.slope)).reshape(-1, POINTS)
    return bool(by_cell[:, [0, -1]].max() >= _TOPPLED)  # inside the cell of a hinge, the slope overshoots


def has_snapped(history: Sequence[tuple[float, SolverState]]) -> bool:
    """Whether cracks, each opening the next, have let compression double the sway under an all but constant load.

    That is a limit point, though a further equilibrium may lie beyond. `history` has load factors and their states.
    """
    factor, state = history[-1]
    earlier = next(one for at, one in history if at >= factor * (1 - _SAME_LOAD))
    if not state.problem.second_order or state.solution is None or earlier.solution is None:
        return False
    has_doubled = largest_slope(state.solution) > 2 * largest_slope(earlier.solution)
    return has_doubled and _compression_drives(state.solution)


def _compression_drives(solution: Solution) -> bool:
    """Whether compression has at least doubled the displacements: its work is then half that of bending."""
    N, M = solution.forces
    _, curvature = solution.strains
    weights = solution.mesh.weights
    work_of_compression = -(N * solution.slope**2) @ weights
    work_of_bending = (M * curvature) @ weights
    if solution.shear_strain is not None:
        work_of_bending += (solution.shear * solution.shear_strain) @ weights
    return bool(work_of_compression > work_of_bending / 2)


def _countable(tangent: LinearStructure) -> LinearStructure:
    """The tangent structure as the count of Wittrick and Williams needs it: symmetric, with plastic hinges as points.

    Cut finer, the quartic through a sharp peak of flexibility would swing below zero, and its cell buckle by itself.
    So a peak at the end of a cell becomes a spring, and a cell that is peaked even then gets its mean flexibility.
    In steel that peak takes in the next station too, or the mean would spread a hinge over a length that buckles.
    """
    mesh = tangent.mesh
    by_cell = _symmetric(tangent.flexibility).reshape(2, 2, -1, POINTS)
    bending = by_cell[1, 1]
    points = tangent.points
    if len(points):
        points = replace(points, flexibility=_symmetric(points.flexibility))
    peaked = bending.max(axis=1) > _PEAKED * bending.min(axis=1)
    if not any_(peaked):
        return changed(tangent, flexibility=by_cell.reshape(2, 2, -1), points=points, geometry=None, by_shear=None)

    is_steel = mesh.sections.is_steel[::POINTS]
    for place, end, beside in ((0, 0, 1), (1, -1, -2)):
        is_hinge = is_steel & (bending[:, end] > bending[:, beside]) & (bending[:, beside] > bending[:, _MIDDLE])
        foot = np.where(is_hinge, _MIDDLE, beside)  # the station at which the peak begins
        cell = np.flatnonzero(bending[:, end] > _PEAKED * bending[np.arange(len(foot)), foot])
        at_foot = by_cell[:, :, cell, foot[cell]]
        excess = np.zeros_like(at_foot)
        for station in (end, beside):
            excess += (by_cell[:, :, cell, station] - at_foot) * WEIGHTS[station] * mesh.length[cell]
            by_cell[:, :, cell, station] = at_foot
        element, share = mesh.places(cell, place)
        hinges = turning(element, np.where(share > _AT_THE_END, 1.0, share))
        points = points.joined(replace(hinges, before=np.full(len(cell), place == 1), flexibility=excess))
    peaked = bending.max(axis=1) > _PEAKED * bending.min(axis=1)
    levelled = np.where(peaked[:, None], (by_cell @ WEIGHTS)[..., None], by_cell)
    return replace(tangent, flexibility=levelled.reshape(2, 2, -1), points=points, geometry=None, by_shear=None)


def _symmetric(flexibility: Array) -> Array:
    """With the same determinant. A crack that turns more under less compression is no cause of buckling."""
    (axial, upper), (lower, bending) = flexibility
    mixed = np.sign(upper) * np.sqrt(np.maximum(upper * lower, 0.0))
    return np.array([[axial, mixed], [mixed, bending]])


def short_against_axial(state: SolverState, N: Array) -> SolverState:
    """The state on elements and cells that are short against the waves of these axial forces."""
    mesh = state.problem.mesh
    cells = state.problem.options.second_order_cells
    _, _, EI = state.problem.sections.gross
    shearing = state.small_shearing()
    if shearing is not None:  # shear shortens the waves of a compression, and N is taken for one
        EI = EI * np.maximum(shearing.stiffness_left(-np.abs(N)), _LEAST_SHEAR_STIFFNESS)
    waves = mesh.by_element(np.sqrt(np.abs(N) / EI) * mesh.weights)
    parts = np.clip(np.ceil(waves / _MAX_WAVES), 1, _MAX_PARTS).astype(int)
    element, rank = ranks(cells * parts)
    share = rank / (cells * parts[element])
    state = state.cut(element, share)
    if (parts == 1).all():
        return state
    starts_a_part = rank % cells == 0
    return _divided_at(state, element[starts_a_part], share[starts_a_part])


def _divided_at(state: SolverState, element: Array, share: Array) -> SolverState:
    """The state with a new element starting at each of these edges of cells."""
    problem = state.problem
    source = problem.mesh
    starts = np.zeros(len(source), dtype=bool)
    starts[source.station_at(element, share) // POINTS] = True
    mesh = divided(source, starts)
    springs = {name: replace(one, places=moved(one.places, source, mesh)) for name, one in problem.springs.items()}
    problem = replace(
        problem,
        mesh=mesh,
        action=rebased(problem.action, source, mesh),
        points=moved(problem.points, source, mesh),
        springs=springs,
    )
    return replace(state, problem=problem, solution=None)
