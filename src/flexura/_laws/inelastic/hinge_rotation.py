"""How far a plastic hinge turns, and what earlier load steps left of it. The engine places the hinges."""

from typing import Self

import numpy as np

from flexura._core.arrays import Array, dot
from flexura._core.records import record
from flexura._laws.response import Response, StrainUnknowns
from flexura._sections.capacity import Limit

_FREE_HINGE = 1e7  # a free hinge's tangent flexibility over its `give`; it steers the iteration, not the answer
# The same over its rotation per moment. A hinge that turns far lies in soft surroundings, and must be softer still, or
# the iteration creeps. Rounding, 2e-11 of the moment, then turns it by a tenth of the solver's tolerance.
_FAR_TURNED = 1e5
_JUST_PAST = 1.001  # of the way to where a hinge locks
_TINY = 1e-300  # keeps a division finite


@record
class Hinges:
    """Points that turn one way once their moment reaches a limit, which may rise as they turn.

    A hinge turns about its plastic neutral axis, so under axial force it also shortens or lengthens.

    Neither the moment nor the rotation can serve as the unknown: one stands still while the other grows.
    The unknown is z = rotation + give·moment, which rises steadily through locking and turning alike.
    It is carried through Newton's method as a section's strains are.
    """

    sense: Array
    """+1 for a sagging hinge, and −1 for a hogging one."""
    limit: Limit
    """The plastic moment, as a tangent in N."""
    give: Array
    """A flexibility of the order of the member's, in rad/Nm."""
    rotations: Array
    """`(points, hinges)`: the curve of each hinge, as sizes of rotation that rise from zero."""
    shortfalls: Array
    """`(points, hinges)`: how far the moment is below the limit at those rotations. It falls to zero."""
    turned: Array
    """The size of the rotation so far in this load step."""
    freedom: float = 1.0
    """Scales the tangent flexibility of a free hinge."""

    @property
    def direction(self) -> Array:
        """`(2, hinges)`: the extension and the rotation per unit of turning, which is normal to the limit."""
        return np.asarray(np.array([-self.limit.slope, np.ones(len(self.sense))]) * self.sense)

    def state(self, section_strains: Array) -> tuple[Array, Array, Array]:
        """The sizes of the rotation and of the moment at the unknown z, and the derivative of one by the other."""
        z = self.sense * section_strains[1]
        moments = self.sense * self.limit.at_zero - self.shortfalls
        knots = self.rotations + self.give * moments
        passed = (z > knots).sum(axis=0)
        locked = passed == 0

        # The segment of the curve that z lies on. Past the last point it is flat.
        hinge = np.arange(len(z))
        start = (np.maximum(passed - 1, 0), hinge)
        end = (np.minimum(passed, len(knots) - 1), hinge)
        rise = moments[end] - moments[start]
        turn = self.rotations[end] - self.rotations[start]
        moment_by_z = rise / np.maximum(turn + self.give * rise, _TINY)

        moment = np.where(locked, z / self.give, moments[start] + moment_by_z * (z - knots[start]))
        rotation = np.where(locked, 0.0, z - self.give * moment)
        if_free = self.freedom * np.maximum(_FREE_HINGE * self.give, _FAR_TURNED * self._secant(rotation, moment))
        flexibility = np.minimum(1 / np.maximum(moment_by_z, _TINY) - self.give, if_free)
        return rotation, moment, np.where(locked, 0.0, flexibility)

    def _secant(self, rotation: Array, moment: Array) -> Array:
        """Rotation per moment. It is bounded, as a section at its squash load has no moment left."""
        least_moment = np.maximum(rotation / (_FREE_HINGE * self.give), _TINY)
        return np.asarray(rotation / np.maximum(np.abs(moment), least_moment))

    def inner_for(self, forces: Array) -> Array:
        """The unknowns `(2, hinges)` of hinges that have `turned` under these forces."""
        moment = np.minimum(dot(self.direction, forces), self.sense * self.limit.at_zero)
        return np.asarray(self.direction * (self.turned + self.give * moment))

    def energy_slope(self, forces: Array, section_strains: Array, change: Array) -> float:
        """How fast the structure's potential energy rises along a `change` of the unknowns, from these forces."""
        _, moment, _ = self.state(section_strains)
        return float((moment - dot(self.direction, forces)) @ (self.sense * change[1]))

    def share_until_one_locks(self, section_strains: Array, change: Array) -> float:
        """The share of a `change` of the unknowns after which a turning hinge has just locked, or infinity."""
        first_knot = self.rotations[0] + self.give * (self.sense * self.limit.at_zero - self.shortfalls[0])
        room = self.sense * section_strains[1] - first_knot
        fall = -self.sense * change[1]
        closes = (room > 0) & (fall > 0)
        return float(_JUST_PAST * (room[closes] / fall[closes]).min(initial=np.inf))

    def respond(self, forces: Array, section_strains: Array) -> Response:
        """The tangent at the unknowns `section_strains`."""
        rotation, moment, turning_flexibility = self.state(section_strains)
        direction = self.direction
        along_direction = direction * direction[:, None]
        flexibility = along_direction * turning_flexibility
        offset = direction * (rotation - turning_flexibility * moment)

        # The limit is a tangent. Its curve gives an axial flexibility that brings N to rest between passes.
        axial_flexibility = self.turned * self.limit.bend
        flexibility[0, 0] += axial_flexibility
        offset[0] -= axial_flexibility * self.limit.N

        resisted = np.array([np.zeros_like(moment), self.sense * moment])
        unknowns = StrainUnknowns(section_strains, resisted, along_direction * (turning_flexibility + self.give))
        return Response(flexibility, offset, unknowns, follows_forces=False)

    def unloading(self, forces: Array) -> Array:
        """A hinge locks as it unloads."""
        return np.zeros((2, 2, len(self.sense)))

    def recorded(self, forces: Array, section_strains: Array) -> Self:
        """The engine turns them into `Locked` ones at the end of a step."""
        return self


@record
class Locked:
    """The plastic rotations that earlier load steps left."""

    opening: Array
    """`(2, hinges)`: the extension and the rotation."""
    equivalent: Array
    """The part of the rotation that stands for a yielded zone."""
    length: Array
    """The length of that zone, in m."""

    def respond(self, forces: Array, section_strains: Array) -> Response:
        return Response(self.unloading(forces), self.opening)

    def unloading(self, forces: Array) -> Array:
        return np.zeros((2, 2, len(self.length)))

    def recorded(self, forces: Array, section_strains: Array) -> Self:
        return self
