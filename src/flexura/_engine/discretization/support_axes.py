"""The axes of inclined supports (docs/theory/member.md, "Supports and joints").

The two translations of a node on such a support run along the support's own axes, so that each is either restrained
or free. Whatever goes by dof in the engine is in those axes. A `Loading` and the results are in global ones.
"""

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization.dofs import UX, UY, DofMap
from flexura._model.structure import Structure


@record
class SupportAxes:
    """One entry for each node with turned axes, in each variant."""

    x: Array  # its dof along the support's x
    y: Array
    cos: Array  # of the angle from global x to the support's
    sin: Array

    def __len__(self) -> int:
        return len(self.x)

    def to_own(self, by_dof: Array) -> Array:
        """Forces or movements `(..., dofs)`, from global axes to those of the supports."""
        return self._turned(by_dof, -self.sin) if len(self) else by_dof

    def to_global(self, by_dof: Array) -> Array:
        """The other way."""
        return self._turned(by_dof, self.sin) if len(self) else by_dof

    def _turned(self, by_dof: Array, sin: Array) -> Array:
        turned = by_dof.copy()
        turned[..., self.x] = self.cos * by_dof[..., self.x] - sin * by_dof[..., self.y]
        turned[..., self.y] = sin * by_dof[..., self.x] + self.cos * by_dof[..., self.y]
        return turned

    def at_ends(self, dofs: DofMap) -> tuple[Array, Array]:
        """The cosine and the sine of the axes at both ends of each element, each `(elements, 2)`."""
        cos = np.ones(dofs.count)
        sin = np.zeros(dofs.count)
        cos[self.x] = self.cos
        sin[self.x] = self.sin
        return cos[dofs.joints], sin[dofs.joints]


_GLOBAL = SupportAxes(np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0), np.zeros(0))


def support_axes(structure: Structure, dofs: DofMap) -> SupportAxes:
    """The variants of a batch all have the angles of this one structure."""
    turned = structure.turned_axes
    if not turned:
        return _GLOBAL
    nodes = dofs.of_nodes[:, [dofs.node_names.index(node) for node in turned]]
    cos, sin = np.tile(np.array(list(turned.values())).T, dofs.variants)
    return SupportAxes(nodes[..., UX].ravel(), nodes[..., UY].ravel(), cos, sin)
