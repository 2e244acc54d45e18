"""Ideal hinges that stay where they are put, for a step whose hinges do not come to rest by following their peaks.

Each holds one tangent of the plastic limit at one place, which the true moments obey as well. So one is added wherever
a peak passes the limit, and none that turns is taken away. The complementary energy then rises from pass to pass, and
the passes cannot go round in a circle. This is Kelley's method of cutting planes.
"""

from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization.discontinuities import NO_POINTS, Points
from flexura._engine.nonlinear.problem import SolverState
from flexura._engine.plasticity.placement import Placement
from flexura._engine.plasticity.zones import is_short_of_limit
from flexura._laws.inelastic.hinge_rotation import Hinges
from flexura._sections.capacity import Limit

_MAX_IDLE = 4  # passes without turning, after which a hinge is dropped
_NEVER = 1e3  # times the strength: a moment that no pass reaches


@record
class CuttingPlanes:
    """Ideal hinges, each with the limit `M = at_zero + slope * N`. The arrays are those of `Hinges`."""

    points: Points
    sense: Array
    at_zero: Array
    slope: Array
    give: Array
    turned: Array
    idle: Array
    """The passes since each has last turned."""

    def __len__(self) -> int:
        return len(self.points)

    def take(self, index: Array) -> "CuttingPlanes":
        arrays = (self.sense, self.at_zero, self.slope, self.give, self.turned, self.idle)
        return CuttingPlanes(self.points.take(index), *(values[index] for values in arrays))

    def with_peaks(self, placement: Placement, slack: float) -> "CuttingPlanes":
        """With one more at each peak that passes its limit by more than `slack`."""
        zones = placement.zones
        law = placement.law
        passes = zones.height > slack
        nothing = np.zeros(np.count_nonzero(passes))
        return CuttingPlanes(
            self.points.joined(zones.points(zones.x).take(passes)),
            np.append(self.sense, law.sense[passes]),
            np.append(self.at_zero, law.limit.at_zero[passes]),
            np.append(self.slope, law.limit.slope[passes]),
            np.append(self.give, law.give[passes]),
            np.append(self.turned, nothing),
            np.append(self.idle, nothing),
        )

    def after_pass(self, turned: Array) -> "CuttingPlanes":
        return replace(self, turned=turned, idle=np.where(turned > 0, 0, self.idle + 1))

    def still_needed(self) -> "CuttingPlanes":
        return self.take(self.idle < _MAX_IDLE)

    def cut_in(self, state: SolverState) -> Array:
        """Those that turn short of the true limit. A tangent does that where the limit of concrete is not convex."""
        mesh = state.problem.mesh
        stations = self.points.stations(mesh)
        if not len(stations):
            return np.zeros(0, dtype=bool)
        interaction = state.problem.law.settings.axial_interaction
        is_short = is_short_of_limit(mesh.sections.take(stations), state.forces[:, stations], self.sense, interaction)
        return np.asarray((self.turned > 0) & is_short)

    def behind(self, law: Hinges) -> Hinges:
        """The law of those hinges and then of these. Those stop at the end of their curves, as these do the rest."""
        limit = law.limit
        nothing = np.zeros(len(self))
        rotations = np.vstack([law.rotations, law.rotations[-1]])
        shortfalls = np.vstack([law.shortfalls, -_NEVER * (np.abs(limit.at_zero) + 1.0)])
        ideal = np.zeros((len(rotations), len(self)))
        return Hinges(
            np.append(law.sense, self.sense),
            Limit(
                np.append(limit.at_zero, self.at_zero),
                np.append(limit.slope, self.slope),
                np.append(limit.bend, nothing),
                np.append(limit.N, nothing),
            ),
            np.append(law.give, self.give),
            np.hstack([rotations, ideal]),
            np.hstack([shortfalls, ideal]),
            np.append(np.minimum(law.turned, law.rotations[-1]), self.turned),
            law.freedom,
        )


NO_PLANES = CuttingPlanes(NO_POINTS, *np.zeros((6, 0)))
