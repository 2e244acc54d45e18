"""More stations where the widest crack of a span may lie between two.

Under the state's own forces a width is as smooth as the moment. Under the cracking force of a restraint it kinks, and
it jumps at the edge of a stretch that only the restraint cracks. No polynomial through the stations shows such a peak.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flexura._analyses.serviceability.crack_control import OpenCracks
from flexura._core.arrays import Array
from flexura._engine.discretization.cells import POINTS
from flexura._engine.nonlinear.problem import SolverState
from flexura._results.spans.deflections import first_cells

_ROUNDS = 2
_PIECES = 8  # into which a round cuts a cell
_NEAR = 0.7  # of the widest crack of the span so far: where the restraint gives less, it will not govern
_WORTH_A_LOOK = 1.003  # times that crack


class CrackedState(NamedTuple):
    state: SolverState
    cracks: OpenCracks


def with_widest_cracks(state: SolverState, cracks_of: Callable[[SolverState], OpenCracks]) -> CrackedState:
    """The state, on more cells if it needs them, and its cracks."""
    cracks = cracks_of(state)
    for _ in range(_ROUNDS):
        in_doubt = _cells_in_doubt(state, cracks)
        if not in_doubt.any():
            break
        state = state.cut(*state.problem.mesh.even_places(np.where(in_doubt, _PIECES, 1)))
        cracks = cracks_of(state)
    return CrackedState(state, cracks)


def _cells_in_doubt(state: SolverState, cracks: OpenCracks) -> Array:
    """Whether a cell is under the cracking force, and its width could pass the widest by rising as much again."""
    mesh = state.problem.mesh
    widths = cracks.crack.width.reshape(-1, POINTS)
    is_raised = (cracks.forces != state.stations.forces).any(axis=0).reshape(-1, POINTS)
    widest = widths.max(axis=1)
    firsts = first_cells(mesh)
    widest_of_span = np.maximum.reduceat(widest, firsts).repeat(np.diff(firsts, append=len(mesh)))
    at_most = widest + np.abs(np.diff(widths, axis=1)).max(axis=1)
    is_near_the_widest = (is_raised & (widths > _NEAR * widest_of_span[:, None])).any(axis=1)
    return np.asarray(is_near_the_widest & (at_most > _WORTH_A_LOOK * widest_of_span))
