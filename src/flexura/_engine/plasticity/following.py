"""How plastic hinges follow the peaks of the moment from one pass to the next."""

from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._engine.discretization.discontinuities import Points
from flexura._engine.plasticity.zones import Sites, Zones

_FAR = 1e9  # m: added to a distance, to make a zone the last choice
_PACE_RECOVERY = 1.2  # by which a hinge's pace grows in each pass that does not turn it round
_MOST_STIFFENING = 2.5  # in one pass: a secant across a short move mostly sees what the other hinges have done
_SLOW_PACE = 0.5  # a hinge on a level stretch that has slowed below this stays: any place there is as good


class Moves(NamedTuple):
    """How the hinges follow their peaks."""

    x: Array
    gap: Array
    """From the last place to the peak, in m."""
    slope: Array
    """The mean slope of the excess along that gap, in 1/m."""
    stiffness: Array
    """By how much that slope falls as the hinge moves, in 1/m². It is zero until the hinge has overshot."""
    pace: Array
    """The share of that gap which this pass closes."""
    stays: Array
    """Whether it keeps its place on a level stretch. Its gap and pace are then those of its last move."""
    turned: Array
    """The rotation that each takes over from the last pass."""


class Trail(NamedTuple):
    """The hinges that have turned in the last pass."""

    sites: Sites
    before: Array
    """Whether each lay just before its place."""
    moves: Moves
    """Those that led there, with the rotations that the hinges then took."""


def follow_peaks(zones: Zones, aim: Array, last: Trail | None, pairs: Array) -> Moves:
    """A new hinge goes straight to its `aim`. One that has turned pushes the peak away, so it follows with care."""
    if last is None:
        return _at_rest(aim, np.zeros(len(zones)))
    before = _inherit(zones, aim, last)
    has_turned = before.turned > 0
    start = np.where(has_turned, np.clip(before.x, *zones.bounds), aim)
    stays = zones.is_level & (before.gap != 0) & (before.pace < _SLOW_PACE)
    gap = np.where(has_turned & ~stays, aim - before.x, 0.0)
    rise = _below_peaks(zones, zones.points(start))
    slope = np.divide(rise, gap, out=np.zeros(len(zones)), where=(gap != 0) & ~zones.is_level)

    stiffness, pace = _pace(before, gap, slope)
    pace[pairs] = 1.0
    x = np.where(has_turned, np.clip(before.x + pace * gap, *zones.bounds), aim)
    moves = np.where(stays, [before.gap, before.slope, before.stiffness, before.pace], [gap, slope, stiffness, pace])
    return Moves._make((x, *moves, stays, before.turned))


def _pace(before: Moves, gap: Array, slope: Array) -> tuple[Array, Array]:
    """The `stiffness` and the `pace` of each hinge. After an overshoot, a secant says where its slope is zero.

    The gap would not tell that, if the peak leaps from end to end. It serves only where there is no slope.
    """
    last_move = before.pace * before.gap
    overshot = gap * before.gap < 0
    pace = np.where(before.gap == 0, 1.0, np.minimum(_PACE_RECOVERY * before.pace, 1.0))
    pace[overshot] = last_move[overshot] / (before.gap - gap)[overshot]

    stiffness = before.stiffness / np.where(gap == 0, 1.0, _PACE_RECOVERY)
    has_secant = slope * before.slope < 0
    stiffness[has_secant] = (before.slope - slope)[has_secant] / last_move[has_secant]
    stiffness = np.where(before.stiffness > 0, np.minimum(stiffness, _MOST_STIFFENING * before.stiffness), stiffness)
    is_known = (slope != 0) & (stiffness > 0)
    pace[is_known] = np.minimum(slope[is_known] / (stiffness * gap)[is_known], 1.0)
    return stiffness, pace


def gathered(zones: Zones, aim: Array, last: Trail) -> Moves:
    """Each hinge at the centre of the last rotations in its zone, where it moves the ends of the member as they did."""
    heir = _heirs(zones, aim, last)
    turned = np.bincount(heir, last.moves.turned, len(zones))
    first_moment = np.bincount(heir, last.moves.turned * last.sites.x, len(zones))
    x = np.divide(first_moment, turned, out=aim.copy(), where=turned > 0)
    return _at_rest(np.clip(x, *zones.bounds), turned)


def _at_rest(x: Array, turned: Array) -> Moves:
    gap, slope, stiffness = np.zeros((3, len(x)))
    return Moves(x, gap, slope, stiffness, np.ones(len(x)), np.zeros(len(x), dtype=bool), turned)


def _heirs(zones: Zones, aim: Array, last: Trail) -> Array:
    """The zone that takes over each hinge."""
    distance = np.abs(aim[:, None] - last.sites.x) + _FAR * zones.border_on(last.sites.x, last.before)
    return np.asarray(np.where(zones.contain_sites(last.sites), distance, np.inf).argmin(axis=0))


def _inherit(zones: Zones, aim: Array, last: Trail) -> Moves:
    """For each zone, the whole rotation of the last hinges in it, and the move of the one that turned most."""
    heir = _heirs(zones, aim, last)
    largest_last = np.argsort(last.moves.turned)  # of several assignments to one zone, the last holds
    inherited = np.zeros((len(Moves._fields), len(zones)))
    inherited[:, heir[largest_last]] = np.array(last.moves)[:, largest_last]
    return Moves._make(inherited)._replace(turned=np.bincount(heir, last.moves.turned, len(zones)))


def _below_peaks(zones: Zones, points: Points) -> Array:
    """How far the excess at a point of each zone lies below its peak."""
    at_points = zones.mesh.read_at(points.element, points.share, points.before)(zones.values)
    return np.asarray(np.maximum(zones.height - at_points[zones.side, np.arange(len(zones))], 0.0))
