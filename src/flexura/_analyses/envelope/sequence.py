"""The arrangements that act in turn where histories do not merge, as under a law that yields.

They are picked and ordered by their elastic moments. Those of the law would not do: every arrangement that makes a
section yield gives it the same moment, and rounding would choose among them.
"""

import numpy as np

from flexura._analyses.base import Scope
from flexura._analyses.envelope.arrangements import Arrangements
from flexura._analyses.envelope.batches import Gauges, solved
from flexura._core.arrays import Array
from flexura._engine.linear.interpolation import MAIN, Field
from flexura._engine.linear.solve import Solution, solve
from flexura._engine.nonlinear.options import NORMAL
from flexura._engine.nonlinear.problem import at_rest
from flexura._engine.nonlinear.rows import MOMENT
from flexura._laws.linear.elastic import Elastic
from flexura._laws.settings import LawSettings

_DECIMALS = 3  # of a N·m, so that rounding noise at a hinge governs nothing
_TIE_BREAK = 1e-3  # of the moments with no spring yielding: so much is added to tell apart those that make one yield


def governing_moments(scope: Scope, arrangements: Arrangements) -> list[int]:
    """The arrangements that sag or hog most at a probe, or at an end or the middle of a span.

    They come in the order of their largest moments, and then of ∫M² dx, so that it does not matter from which end
    a beam is drawn.
    """
    mesh = arrangements.mesh
    elastic = at_rest(mesh.discretization, Elastic(LawSettings()), NORMAL).cut(mesh.element, mesh.start)
    gauges = Gauges(mesh, steps=2)
    most = np.zeros((2, len(gauges.x)))  # sagging and hogging
    leaders = np.zeros(most.shape, dtype=int)
    largest = np.zeros(len(arrangements))
    squares = np.zeros(len(arrangements))
    for chosen, sound, state in solved(scope, elastic, arrangements):
        assert state.solution is not None
        moments = _moments(gauges, state.solution, sound)
        if mesh.discretization.structure.has_curves:
            unyielded = solve(state.small_steps_with_gaps_closed(), state.problem.action)
            moments += _TIE_BREAK * _moments(gauges, unyielded, sound)
        moments = moments.round(_DECIMALS)
        both = np.array([moments, -moments])
        leaders = np.where(both.max(axis=1) > most, chosen[sound][both.argmax(axis=1)], leaders)
        most = np.maximum(most, both.max(axis=1))
        largest[chosen[sound]] = np.abs(moments).max(axis=1)
        own = state.problem.mesh
        squares[chosen[sound]] = own.by_variant(own.weights * state.forces[MOMENT] ** 2)[sound]
    governing = np.unique(leaders[most > 0])
    return list(governing[np.lexsort((squares[governing], largest[governing]))].tolist())


def _moments(gauges: Gauges, solution: Solution, sound: Array) -> Array:
    """`(variants, gauges)`."""
    values, _ = gauges.read(Field(solution), sound)
    return np.asarray(values[..., MAIN.index("M")])
