"""The safeguard `element_division`: one linear solve on shorter elements, where the tangent has made them too long.

Trigger: in second order or on a foundation, an element has become very flexible in more than one of its cells.
Reason: a kink raises forces that grow along the element, and kink it further at the next flexible place. Elements are
sized for their elastic stiffness. With several hinges or a long yielded stretch in one, that growth takes all the
digits of its transfer matrix. More joints stop it, and change neither the stations nor the equations.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from flexura._core.arrays import Array, any_
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.discontinuities import KINK
from flexura._engine.discretization.loads import Action
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.state_vector import MOMENT
from flexura._engine.discretization.subdivision import divided, moved, rebased
from flexura._engine.linear.solve import Solution
from flexura._engine.linear.structure import LinearStructure
from flexura._engine.links.solve import solve_with_links
from flexura._engine.links.state import LinkHistories, LinkState

# The sum of `_feedback` that an element may have. If it is spread evenly, forces grow by e^10 and keep twelve digits.
_MAX_FEEDBACK = 100.0


def solve_divided(
    structure: LinearStructure, action: Action, histories: LinkHistories, may_move_far: bool = False
) -> tuple[Solution, LinkState | None]:
    """As `solve_with_links`, with more joints where they are needed. The solution is that of the given elements."""
    mesh = structure.mesh
    first_cells = _first_cells_of_parts(structure)
    if not first_cells:
        return solve_with_links(structure, action, histories, may_move_far)
    parts = _divided_at(mesh, first_cells)
    in_parts = replace(structure, mesh=parts, points=moved(structure.points, mesh, parts))
    solution, links = solve_with_links(in_parts, rebased(action, mesh, parts), histories, may_move_far)
    if links is not None:
        structure, action = links.imposed_on(structure, action)
    whole = replace(
        solution,
        linear_structure=structure,
        action=action,
        displacements=solution.displacements[: len(action.nodal)],
        starts=solution.starts[parts.element[mesh.first_cell[:-1]]],
        ends=solution.ends[parts.element[mesh.first_cell[1:] - 1]],
        known_shape=solution.shape,
    )
    return whole, links


def _first_cells_of_parts(structure: LinearStructure) -> tuple[int, ...]:
    """The cells before which a joint is needed. A batch gets none: a variant that fails is solved again by itself."""
    mesh = structure.mesh
    if not structure.forces_follow_displacements or mesh.discretization.variants > 1:
        return ()
    feedback = _feedback(structure)
    if not feedback.sum() > _MAX_FEEDBACK:
        return ()
    feedback = np.minimum(feedback, _MAX_FEEDBACK)  # one hinge alone has nothing to kink further
    is_too_long = np.add.reduceat(feedback, mesh.first_cell[:-1]) > 2 * _MAX_FEEDBACK
    if not any_(is_too_long):
        return ()
    part = (np.cumsum(feedback) - feedback) // _MAX_FEEDBACK
    starts_a_part = np.diff(part, prepend=0.0) > 0
    return tuple(np.flatnonzero(starts_a_part & is_too_long[mesh.element] & (mesh.start > 0)).tolist())


def _feedback(structure: LinearStructure) -> Array:
    """By cell: the moment that its kink under a unit moment raises along the element, `F (|N| L + k L³)`."""
    mesh = structure.mesh
    flexibility = structure.flexibility[KINK, MOMENT] * mesh.weights
    if len(structure.points):
        flexibility = flexibility + structure.at_points(structure.points.flexibility[KINK, MOMENT])
    elements = mesh.discretization.elements
    length = elements.length[mesh.elements]
    restraint = elements.foundation_modulus[mesh.elements] * length**3
    if structure.geometry is not None:
        restraint = restraint + np.abs(structure.geometry.N) * length
    return np.asarray(np.abs(flexibility * restraint).reshape(-1, POINTS).sum(axis=1))


@lru_cache(maxsize=1)  # most iterations have the mesh and the joints of the one before
def _divided_at(mesh: Mesh, first_cells: tuple[int, ...]) -> Mesh:
    starts = np.zeros(len(mesh), dtype=bool)
    starts[list(first_cells)] = True
    return divided(mesh, starts)
