"""One pass of placing plastic hinges: where each goes, the curve that it follows, and whether all are content."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization import cells
from flexura._engine.discretization.discontinuities import Points, along_members
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.nonlinear.problem import Problem, SolverState
from flexura._engine.nonlinear.trial import contact
from flexura._engine.plasticity.equivalent import RotationTable, YieldedZones
from flexura._engine.plasticity.following import Moves, Trail, follow_peaks, gathered
from flexura._engine.plasticity.zones import SAME_X, Sites, Zones, excesses, find_zones
from flexura._laws.inelastic.hinge_rotation import Hinges, Locked
from flexura._sections.capacity import past_yield, plastic_limit, scale_of

_CANDIDATE = -0.55  # a peak with this excess gets a hinge, which stays locked until it is needed
_FEW_CELLS = 4  # to an element: a mesh with fewer is halved before its peaks are looked for
_LEAP = 0.02  # of a zone's length: a peak that is now further than this from its hinge has leapt
_GIVE = 0.02  # of the span: the length of member whose flexibility scales a hinge's unknown; it changes no result
_SAME_HINGE = 0.05  # of the span: an earlier rotation this near a peak belongs to it, even with no yielded length

# Of a free hinge's tangent flexibility, in a second try of second order. Tension can hold a mechanism, and the solve of
# such an element keeps too few digits for a joint between two free hinges, which then never comes to rest.
_FREEDOM_IN_A_MECHANISM = 1e-2

# When a hinge is content. All but the last are errors of its moment, over the section's scale.
_ROTATION_TOLERANCE = 1e-5  # times u: near the limit a small error of moment is a large one of rotation
_MOMENT_TOLERANCE = 3e-8
_PLATEAU_TOLERANCE = 1e-6  # more on a level stretch, whose values count as equal within that
_CONCRETE_TOLERANCE = 1e-6  # more in concrete, whose peak moment is found by a search
_PLACE_TOLERANCE = 2e-5  # of the span: its last move

NO_PAIRS = np.zeros((2, 0), dtype=int)


class LockedHinges(NamedTuple):
    """The rotations that earlier load steps left."""

    places: Points
    locked: Locked


@record
class Placement:
    """The hinges of one pass, one for each zone."""

    zones: Zones
    moves: Moves
    points: Points
    law: Hinges
    yielded: YieldedZones | None
    """None for ideal hinges, and where there are no zones."""
    turned: Array
    """The size of each hinge's rotation in this step. It is zero until the pass is solved."""

    def __len__(self) -> int:
        return len(self.zones)

    @property
    def active(self) -> Array:
        """The hinges that have turned."""
        return np.flatnonzero(self.turned > 0)

    @property
    def active_sites(self) -> Sites:
        active = self.active
        return Sites(self.zones.side[active], self.zones.member[active], self.moves.x[active])

    @property
    def trail(self) -> Trail | None:
        """None if no hinge has turned."""
        active = self.active
        if not len(active):
            return None
        moves = Moves._make(values[active] for values in self.moves._replace(turned=self.turned))
        return Trail(self.active_sites, self.points.before[active], moves)


def zones_for_hinges(state: SolverState, base: Mesh, last: Placement | None) -> Zones:
    """The zones of the present moments that are near the limit, and those in which a hinge of `last` has turned."""
    problem = state.problem
    interaction = problem.law.settings.axial_interaction
    mesh = base
    if len(base) < _FEW_CELLS * len(base.discretization):
        mesh = base.cut(*base.places(np.arange(len(base)), 0.5))
    if hinges_kink_the_moment(problem) and last is not None:
        mesh = mesh.cut(last.points.element[last.active], last.points.share[last.active])
    if base.discretization.compression_only:  # the moment is no one polynomial across the edge of contact
        mesh = mesh.cut(*problem.mesh.places(*cells.zeros(contact(problem.mesh, state.trial))))
    if problem.law.yielded_zone is not None:  # a yielded zone is integrated best in cells of its own
        beyond_yield = past_yield(mesh.sections, forces_on(state, mesh), interaction)
        mesh = mesh.cut(*mesh.places(*cells.zeros(beyond_yield)))
    values = excesses(mesh.sections, forces_on(state, mesh), interaction)
    return find_zones(mesh, values, _CANDIDATE, None if last is None else last.active_sites)


def hinges_kink_the_moment(problem: Problem) -> bool:
    """Whether the moment is no one polynomial across a hinge that has turned, as axial force or soil acts on it."""
    return problem.second_order or problem.mesh.discretization.has_foundation


def forces_on(state: SolverState, mesh: Mesh) -> Array:
    """`(N, M)` at the stations of another mesh."""
    return state.problem.mesh.onto(mesh)(state.forces)


def with_present_moments(zones: Zones, state: SolverState) -> Zones:
    """The same zones, ends and peaks, with the excesses of this state."""
    interaction = state.problem.law.settings.axial_interaction
    return replace(zones, values=excesses(zones.mesh.sections, forces_on(state, zones.mesh), interaction))


def leaping_zones(zones: Zones, last: Placement) -> Array:
    """The zones that need a hinge at each end. Their moment is all but level, so its peak leaps from end to end."""
    sites = last.active_sites
    is_inside = zones.contain_sites(sites)
    is_at_end = np.abs(zones.bounds[:, :, None] - sites.x) < SAME_X
    has_one_at_each_end = (is_inside & is_at_end).any(axis=2).all(axis=0)

    start, end = zones.bounds
    is_far_from_peak = np.abs(zones.x[:, None] - sites.x) > _LEAP * (end - start)[:, None] + SAME_X
    peaks_at_an_end = np.abs(zones.bounds - zones.x).min(axis=0) < SAME_X
    has_leapt = peaks_at_an_end & (is_inside & is_far_from_peak).any(axis=1)
    return np.flatnonzero(np.where(zones.is_level, has_one_at_each_end, has_leapt))


def place_hinges(
    state: SolverState,
    zones: Zones,
    earlier: LockedHinges,
    last: Placement | None,
    pairs: Array = NO_PAIRS,
    moving: bool = True,
) -> Placement:
    """A hinge for each zone, on its way to the peak, or if not `moving` at the centre of the zone's last rotations.

    `pairs` `(2, k)` are the zones that stand for the two ends of one. Their hinges go there at once.
    """
    member_law = state.problem.law
    sections = zones.mesh.sections.take(zones.peak)
    N, _ = forces_on(state, zones.mesh)[:, zones.peak]
    limit = plastic_limit(sections, N, zones.sense, member_law.settings.axial_interaction)

    yielded = None
    on_plateau = zones.plateau.mean(axis=0)
    if member_law.yielded_zone is not None and len(zones):
        yielded = YieldedZones(zones, sections, limit)
        on_plateau = np.clip(yielded.centroids(), *zones.plateau)
    aim = np.where(zones.is_level, on_plateau, zones.x)
    trail = None if last is None else last.trail
    moves = follow_peaks(zones, aim, trail, pairs) if moving or trail is None else gathered(zones, aim, trail)
    points = zones.points(moves.x)

    table = RotationTable(np.zeros((1, len(zones))), np.zeros((1, len(zones))))
    if yielded is not None:
        table = _without_tilt(yielded, moves, pairs).rotation_table(by_work=member_law.yielded_zone == "work")
        table = _shared(_left_to_turn(table, zones, earlier), pairs, moves.turned)
    _, _, EI = sections.gross
    give = _GIVE * zones.mesh.discretization.elements.span[points.element] / EI
    freedom = _FREEDOM_IN_A_MECHANISM if state.problem.second_order and state.problem.patient else 1.0
    law = Hinges(zones.sense, limit, give, table.rotations, table.shortfalls, moves.turned, freedom)
    return Placement(zones, moves, points, law, yielded, np.zeros(len(zones)))


def _without_tilt(yielded: YieldedZones, moves: Moves, pairs: Array) -> YieldedZones:
    """The zones as they will be once each hinge that stops short of its peak has levelled the moment there.

    Where a zone is all but level, the least tilt changes its yielded length, and its rotation would swing with that.
    """
    tilt = np.where((moves.pace < 1) & ~moves.stays, moves.slope, 0.0)
    zones = yielded.zones
    first, second = pairs[:, (moves.turned[pairs] > 0).all(axis=0)]
    tilt[first] = (zones.height[second] - zones.height[first]) / (zones.x[second] - zones.x[first])
    if not tilt.any():
        return yielded
    zone = zones.of_cell.repeat(cells.POINTS, axis=1)
    last_x = moves.x - np.where(moves.pace < 1, moves.pace * moves.gap, 0.0)
    rise = np.where(zone >= 0, tilt[zone] * (zones.mesh.x - last_x[zone]), 0.0)
    return replace(yielded, zones=replace(zones, values=zones.values - rise))


def _left_to_turn(table: RotationTable, zones: Zones, earlier: LockedHinges) -> RotationTable:
    """The table, counted from the equivalent rotation that earlier steps left in each zone.

    A rotation of the other sense is first undone, at the moment of first yield.
    """
    discretization = zones.mesh.discretization
    member, x = along_members(discretization, earlier.places)
    reach = np.maximum(earlier.locked.length, _SAME_HINGE * discretization.elements.span[earlier.places.element])
    is_near_peak = np.abs(x - np.clip(x, *zones.plateau[:, :, None])) < reach
    belongs = zones.contain(member, x) & is_near_peak & ~zones.border_on(x, earlier.places.before)
    return _counted_from(table, zones.sense * (belongs @ earlier.locked.equivalent))


def _shared(table: RotationTable, pairs: Array, turned: Array) -> RotationTable:
    """The two hinges of a pair share the table of the first. Each takes half of what their sum has yet to turn."""
    if not pairs.size:
        return table
    first, second = pairs
    source = np.arange(len(turned))
    source[second] = first
    ahead = np.zeros(len(turned))
    ahead[pairs] = turned[pairs[::-1]] - turned[pairs]
    rotations, shortfalls = _counted_from(RotationTable(table.rotations[:, source], table.shortfalls[:, source]), ahead)
    rotations[:, pairs] /= 2
    return RotationTable(rotations, shortfalls)


def _counted_from(table: RotationTable, so_far: Array) -> RotationTable:
    first_shortfall = _shortfall_at(table, so_far)
    rotations = np.vstack([np.zeros(len(so_far)), np.maximum(table.rotations - so_far, 0.0)])
    shortfalls = np.vstack([first_shortfall, np.minimum(table.shortfalls, first_shortfall)])
    return RotationTable(rotations, shortfalls)


def _shortfall_at(table: RotationTable, rotation: Array) -> Array:
    """How far below the plastic moment each hinge is when it has turned so far."""
    hinges = zip(rotation, table.rotations.T, table.shortfalls.T, strict=True)
    return np.array([np.interp(turned, rotations, shortfalls) for turned, rotations, shortfalls in hinges])


def is_content(placement: Placement, slack: float) -> bool:
    """Whether the hinges, as they would be placed now, agree with the present moments.

    No peak may lie above its hinge's curve, that of a turning hinge must lie on it, and no hinge may still move.
    `slack` is added to the tolerance of the moments. With any, each place on a level stretch is as good as another.
    """
    if not len(placement):
        return True
    law = placement.law
    zones = placement.zones
    sections = zones.mesh.sections
    is_turning = law.turned > 0
    on_curve = _shortfall_at(RotationTable(law.rotations, law.shortfalls), law.turned)
    shortfall = np.where(is_turning, on_curve, law.shortfalls[0]) / scale_of(sections)[zones.peak]
    error = zones.height + shortfall

    tolerance = _ROTATION_TOLERANCE * np.sqrt(shortfall) + _MOMENT_TOLERANCE + slack
    tolerance += _PLATEAU_TOLERANCE * zones.is_level + _CONCRETE_TOLERANCE * sections.has_concrete[zones.peak]
    agrees = np.where(is_turning, np.abs(error), error) < tolerance

    span = zones.mesh.discretization.elements.span[placement.points.element]
    is_still = np.abs(placement.moves.gap * placement.moves.pace) < _PLACE_TOLERANCE * span
    is_still |= placement.moves.stays | (zones.is_level & (slack > 0))
    return bool((agrees & is_still).all())
