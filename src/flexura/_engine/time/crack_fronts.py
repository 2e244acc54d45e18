"""Just where the cracks at a face without bars end.

The greatest tension so far has kinks, which the fixed cells round off. That moves the end of a cracked stretch by a
millimetre or two, and at such a face each millimetre turns far. So there the record has edges of its own.
"""

from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._core.lazy import changed
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.nonlinear.problem import Problem, SolverState
from flexura._laws.base import RAMP
from flexura._laws.viscoelastic.history import CrackedHistory
from flexura._laws.viscoelastic.onset import cracking_of


class CrackFronts(NamedTuple):
    element: Array
    share: Array
    ratios: Array  # (2, n): the greatest stress ratios, on the fixed cells with these edges

    def sharpen(self, problem: Problem) -> Problem:
        """From a problem on the fixed cells to one with this record."""
        finer = problem.on(problem.mesh.cut(self.element, self.share))
        return changed(finer, history=changed(CrackedHistory.of(finer.history), ratios=self.ratios))

    def sharpen_state(self, state: SolverState) -> SolverState:
        problem = self.sharpen(state.problem)
        return changed(state, problem=problem, trial=state.problem.mesh.onto(problem.mesh)(state.trial))


def crack_fronts(solved: SolverState, fixed: Mesh, is_bare: Array) -> CrackFronts | None:
    """Those of a solved step, if there are any. `is_bare` is `(2, elements)`, for the bottom and the top."""
    mesh = solved.problem.mesh
    ratios = cracking_of(solved.stations).worst
    stage = np.digitize(ratios[:, POINTS // 2 :: POINTS], RAMP)  # whole, cracking or cracked
    is_front = ((stage[:, 1:] != stage[:, :-1]) & is_bare[:, mesh.element[1:]]).any(axis=0)
    cell = np.flatnonzero(is_front & (mesh.element[1:] == mesh.element[:-1])) + 1
    if not len(cell):
        return None
    element = mesh.element[cell]
    share = mesh.start[cell]
    return CrackFronts(element, share, mesh.onto(fixed.cut(element, share))(ratios))
