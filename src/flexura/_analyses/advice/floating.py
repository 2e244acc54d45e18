"""A structure that only a foundation without tension holds, and that no load presses onto it."""

from collections.abc import Iterator

import numpy as np

from flexura._analyses.advice.findings import Finding, peaking_with
from flexura._core.arrays import Array
from flexura._engine.linear.solve import Solution
from flexura._engine.nonlinear.problem import SolverState
from flexura._model.supports import restrains

_NO_PRESSURE = 1e-4  # of what the soil would take if it could pull too
_NO_LIFT = 1e-7  # m


def floating(state: SolverState) -> Iterator[Finding]:
    """It is in equilibrium at any tilt at which it touches."""
    mesh = state.problem.mesh
    if state.solution is None or not mesh.discretization.compression_only:
        return
    w = state.solution.w
    text = (
        "the structure lifts off its foundation and no load presses it down, so it may lie at any tilt and its "
        "shape is not determined; give it its weight"
    )
    yield Finding(mesh, peaking_with(-w, 2.0 * (_floats(state.solution)[mesh.variants] & (w < -_NO_LIFT))), text)


def has_no_sure_contact(solution: Solution) -> Array:
    """By variant: whether rounding decides where it touches, as it floats, or neither sinks nor lifts."""
    mesh = solution.mesh
    may_lift = mesh.discretization.elements.compression_only[mesh.elements]
    moves = np.bincount(mesh.variants, may_lift & (np.abs(solution.w) > _NO_LIFT)) > 0
    return np.asarray(_floats(solution) | ~moves)


def _floats(solution: Solution) -> Array:
    """By variant."""
    mesh = solution.mesh
    discretization = mesh.discretization
    if any(restrains(support).y for support in discretization.structure.supports.values()):
        return np.zeros(discretization.variants, dtype=bool)
    elements = discretization.elements
    bonded = elements.foundation_modulus[mesh.elements] * np.abs(solution.w) * mesh.weights
    is_lifted = elements.compression_only[mesh.elements] & (solution.w < 0)
    carried = np.bincount(mesh.variants, bonded * ~is_lifted)
    return np.asarray(carried < _NO_PRESSURE * np.bincount(mesh.variants, bonded))
