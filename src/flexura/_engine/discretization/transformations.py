"""How each end of an element is attached to its joint (docs/theory/member.md, "Assembly").

Each end has a matrix of its own, and the assembly asks nothing else about an element's position.
"""

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization.dofs import RZ, UX, UY
from flexura._engine.discretization.state_vector import AXIAL, MOMENT, ROTATION, SHEAR, U, W

_FACING = np.array([1.0, -1.0])[:, None]  # an element pulls its first joint forward, and its second one back


@record
class EndTransformations:
    """Matrices `(elements, 2, 3, 3)` for the start and the end of each element."""

    to_local: Array  # from the joint's (ux, uy, rz) to the end's (u, w, rotation)
    to_joint: Array  # from (N, M, V) to (Fx, Fy, Mz): on the joint at a start, on the element at an end

    def forces_on_joints(self, start: Array, end: Array) -> Array:
        """What each element does to its two joints, `(elements, 2, 3)`, from `(N, M, V)` at its ends."""
        forces = np.array([start, end]).transpose(1, 0, 2) * _FACING
        on_joints: Array = (self.to_joint @ forces[..., None])[..., 0]
        return on_joints


def end_transformations(cos: Array, sin: Array) -> EndTransformations:
    """For elements with these directions in the axes of the joint at each end, `(elements, 2)` or `(elements, 1)`.

    The forces follow from the displacements by virtual work: `to_joint = to_local.T @ CONJUGATE`.
    """
    to_local = np.zeros((len(cos), 2, 3, 3))
    to_local[..., U, UX] = cos
    to_local[..., U, UY] = sin
    to_local[..., W, UX] = sin
    to_local[..., W, UY] = -cos
    to_local[..., ROTATION, RZ] = -1.0
    to_joint = np.zeros(to_local.shape)
    to_joint[..., AXIAL] = to_local[..., U, :]
    to_joint[..., SHEAR] = to_local[..., W, :]
    to_joint[..., RZ, MOMENT] = 1.0
    return EndTransformations(to_local, to_joint)
