"""A support that has lifted off holds nothing up, and one that has yielded little. A span may run on over it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from flexura._engine.discretization.dofs import UY
from flexura._engine.linear.solve import Solution
from flexura._model.structure import Structure
from flexura._model.supports import Restraints, Support, rigid_restraints

_NO_REACTION = 1e-6  # of the largest shear force
_AT_STRENGTH = 1 - 1e-6  # of the last force of a curve
_TOKEN_STIFFNESS = 1.0  # N/m


def as_it_rests(solution: Solution) -> Structure:
    """The structure to take chords from: a support that bears nothing counts as a soft spring, which is in doubt.

    A spring with a curve counts with its secant.
    """
    discretization = solution.mesh.discretization
    structure = discretization.structure
    if structure.is_linear:
        return structure
    least = _NO_REACTION * np.abs(solution.shear).max()
    supports = dict(structure.supports)
    for node, support in structure.supports.items():
        force = abs(float(solution.reactions[discretization.dofs.of_node(node)[UY]]))
        if not support.tension and force < least:
            supports[node] = _on_a_soft_spring(support)
        elif isinstance(support.ky, tuple):
            supports[node] = support.model_copy(update={"ky": _secant(support.ky, force)})
    return replace(structure, supports=supports)


def _secant(curve: Sequence[tuple[float, float]], force: float) -> float:
    """In N/m. At the last point of its curve a spring may have gone any distance."""
    movements, forces = np.array([(0.0, 0.0), *curve]).T
    if force > _AT_STRENGTH * forces[-1]:
        return _TOKEN_STIFFNESS
    force = max(force, forces[1])
    return float(force / np.interp(force, forces, movements))


def _on_a_soft_spring(support: Support) -> Support:
    held = rigid_restraints(support)._replace(y=False)
    holds = tuple(name for name, is_held in zip(Restraints._fields, held, strict=True) if is_held)
    return support.model_copy(update={"type": "free", "holds": holds, "ky": _TOKEN_STIFFNESS})
