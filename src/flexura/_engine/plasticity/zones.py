"""Where moments come near the plastic limit: the peaks, and the zone that belongs to each.

A quantity here has two rows, its *sides*: 0 for sagging and 1 for hogging.
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization import cells
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.discontinuities import Points, turning
from flexura._engine.discretization.dofs import RZ
from flexura._engine.discretization.elements import SAME_PLACE
from flexura._engine.discretization.mesh import Mesh
from flexura._laws.base import alike
from flexura._sections.capacity import past_yield, plastic_limit, scale_of
from flexura._sections.table import SectionTable

SENSES = np.array([1.0, -1.0])  # the sign of the moment on each side
SAME_X = 1e-9  # m

_CUTS_IN = 5e-4  # of the section's scale: half the promised accuracy, and more than a tangent by differences is off
_NO_LIMIT = -9.0  # the excess of a section that has no strength: far below that of any other
_FLAT = 1e-7  # a quantity that changes by less over a cell neither rises nor falls
_PLATEAU = 10 * _FLAT  # values this near a peak share it
_JUMP = 1e-5  # a larger step between two cells parts their zones, as at a change of section
_LEVEL_STRETCH = 0.01  # of the span: a longer plateau is a stretch of constant moment, and no mere peak
_SHORTEST_CUT = 1e-6  # of an element: a turning point nearer to a cell's end is that end


def excesses(sections: SectionTable, forces: Array, interaction: bool) -> Array:
    """How far the moment lies beyond the plastic limit, over `scale_of` the section: `(2, n)`, about -1 if unloaded."""
    N, M = forces
    scale = scale_of(sections)
    # Along a member most stations have the section and the axial force of the one before, and share its limit.
    first, run = alike(sections, np.round(interaction * N * sections.depth / scale, 9))
    both_sides = np.tile(first, 2)
    limit = plastic_limit(sections.take(both_sides), N[both_sides], SENSES.repeat(len(first)), interaction)
    at_zero = limit.at_zero.reshape(2, -1)[:, run]
    slope = limit.slope.reshape(2, -1)[:, run]
    return np.where(sections.has_strength, SENSES[:, None] * (M - at_zero - slope * N) / scale, _NO_LIMIT)


def is_short_of_limit(sections: SectionTable, forces: Array, sense: Array, interaction: bool) -> Array:
    """Whether hinges of this `sense` would turn short of the true limit, as at a tangent where it is not convex."""
    sagging, hogging = excesses(sections, forces, interaction)
    return np.asarray(np.where(sense > 0, sagging, hogging) < -_CUTS_IN)


class Sites(NamedTuple):
    """Places on members, each with the side of its moment."""

    side: Array
    member: Array
    x: Array


@record
class Zones:
    """Runs of cells, each of which climbs to one peak of a quantity and falls from it."""

    mesh: Mesh
    """Cut so that the quantity only rises or only falls in a cell."""
    values: Array
    """`(2, n)`: the quantity at the stations."""
    of_cell: Array
    """`(2, cells)`: the zone of each cell on each side, or -1."""
    side: Array
    peak: Array
    """The station of each zone's peak."""
    is_level: Array
    """Whether a stretch of some length shares the peak's value."""
    bounds: Array
    """`(2, zones)`: x of the ends of the zone."""
    plateau: Array
    """`(2, zones)`: x of the ends of the stretch that shares the peak's value."""

    def __len__(self) -> int:
        return len(self.peak)

    @cached_property
    def sense(self) -> Array:
        return np.asarray(SENSES[self.side])

    @property
    def member(self) -> Array:
        return np.asarray(self.mesh.members[self.peak])

    @property
    def x(self) -> Array:
        """Of the peak."""
        return np.asarray(self.mesh.x[self.peak])

    @property
    def height(self) -> Array:
        """The quantity at the peak."""
        return np.asarray(self.values[self.side, self.peak])

    def contain(self, member: Array, x: Array) -> Array:
        """`(zones, places)`: which places lie in which zone, its ends included."""
        start, end = self.bounds[:, :, None]
        return np.asarray((self.member[:, None] == member) & (start - SAME_X <= x) & (x <= end + SAME_X))

    def contain_sites(self, sites: Sites) -> Array:
        """The same, for a zone of the site's own side."""
        return np.asarray((self.side[:, None] == sites.side) & self.contain(sites.member, sites.x))

    def border_on(self, x: Array, before: Array) -> Array:
        """`(zones, places)`: which places lie at a zone's end but on the far side of it, as at a change of section."""
        start, end = self.bounds[:, :, None]
        return np.asarray(np.abs(x - np.where(before, start, end)) < SAME_X)

    def with_peaks_at_both_ends(self, index: Array) -> "Zones":
        """These zones get their peak at the nearer end. Copies with no cells follow, with theirs at the other."""
        source = np.append(np.arange(len(self)), index)
        grown = replace(self, side=self.side[source], peak=self.peak[source], bounds=self.bounds[:, source])
        nearer = np.abs(self.bounds - self.x).argmin(axis=0)[index]
        x = np.append(self.x, self.bounds[1 - nearer, index])
        x[index] = self.bounds[nearer, index]
        moved = np.isin(source, index)
        return replace(
            grown,
            peak=np.where(moved, grown.points(x).stations(self.mesh), grown.peak),
            is_level=self.is_level[source] & ~moved,
            plateau=np.where(moved, x, self.plateau[:, source]),
        )

    def points(self, x: Array) -> Points:
        """One point in each zone. At an end of the zone it lies on the inner side."""
        discretization = self.mesh.discretization
        start, end = self.bounds
        element, _ = discretization.locate(self.member, x)
        at_end = (x >= end - 2 * SAME_PLACE * discretization.elements.length[element]) & (x > start)
        return points_at(self.mesh, self.member, x, at_end)


def points_at(mesh: Mesh, member: Array, x: Array, before: Array) -> Points:
    """Rigid points at places along members. One that lies just `before` a joint ends the element before it."""
    discretization = mesh.discretization
    element, share = discretization.locate(member, x)
    steps_back = before & (share == 0) & (element > discretization.first_element[member])
    return replace(turning(element - steps_back, np.where(steps_back, 1.0, share)), before=before)


def find_zones(mesh: Mesh, values: Array, floor: float, wanted: Sites | None = None) -> Zones:
    """The zones of a quantity `(2, n)` whose peak is above `floor`, and those that hold a `wanted` site."""
    finer = _cut_at_turning_points(mesh, values)
    zones = _all_zones(finer, mesh.onto(finer)(values))
    keep = zones.height > floor
    if wanted is not None:
        keep |= zones.contain_sites(wanted).any(axis=1)
    number = np.where(keep, np.cumsum(keep) - 1, -1)
    return replace(
        zones,
        of_cell=number[zones.of_cell],
        side=zones.side[keep],
        peak=zones.peak[keep],
        is_level=zones.is_level[keep],
        bounds=zones.bounds[:, keep],
        plateau=zones.plateau[:, keep],
    )


def _cut_at_turning_points(mesh: Mesh, values: Array) -> Mesh:
    polynomials = values.reshape(-1, POINTS) @ cells.COEFFICIENTS
    slopes = cells.derivative(polynomials) @ cells.powers(cells.PLACES).T
    cell, place = cells.zeros(slopes.reshape(2, -1))
    inside = np.minimum(place, 1 - place) * mesh.width[cell] > _SHORTEST_CUT
    return mesh.cut(*mesh.places(cell[inside], place[inside]))


def _all_zones(mesh: Mesh, values: Array) -> Zones:
    """The cells of both sides are laid in one row, sagging first. As they are monotonic, only their ends count."""
    count = len(mesh)
    at_ends = values.reshape(2 * count, POINTS)[:, [0, -1]]
    x = np.tile(mesh.x.reshape(count, POINTS)[:, [0, -1]], (2, 1))
    starts_a_zone = _zone_starts(mesh, at_ends)
    first = np.flatnonzero(starts_a_zone)
    zone = np.cumsum(starts_a_zone) - 1

    highest_end = np.lexsort((-at_ends.ravel(), zone.repeat(2)))[2 * first]
    cell, end = np.divmod(highest_end, 2)
    peak = POINTS * (cell % count) + (POINTS - 1) * end

    on_plateau = at_ends >= at_ends[cell, end][zone, None] - _PLATEAU
    plateau_start = np.minimum.reduceat(np.where(on_plateau, x, np.inf).min(axis=1), first)
    plateau_end = np.maximum.reduceat(np.where(on_plateau, x, -np.inf).max(axis=1), first)
    span = mesh.discretization.elements.span[mesh.elements[peak]]
    return Zones(
        mesh=mesh,
        values=values,
        of_cell=zone.reshape(2, count),
        side=first // count,
        peak=peak,
        is_level=plateau_end - plateau_start > _LEVEL_STRETCH * span,
        bounds=np.array([x[first, 0], np.maximum.reduceat(x[:, 1], first)]),
        plateau=np.array([plateau_start, plateau_end]),
    )


def _zone_starts(mesh: Mesh, at_ends: Array) -> Array:
    """Which cells of that row start a zone: those after a break, a jump or a valley."""
    at_start, at_end = at_ends.T
    starts = np.tile(_breaks(mesh), 2)
    starts[1:] |= np.abs(at_start[1:] - at_end[:-1]) > _JUMP

    change = at_end - at_start
    trend = np.sign(change) * (np.abs(change) > _FLAT)
    # A flat cell goes on with the trend before it.
    last_with_a_trend = np.maximum.accumulate(np.where((trend != 0) | starts, np.arange(len(trend)), 0))
    starts[1:] |= (trend[1:] > 0) & (trend[last_with_a_trend[:-1]] < 0)
    return starts


def _breaks(mesh: Mesh) -> Array:
    """Which cells start a member, or follow a real hinge or a support that takes a moment."""
    discretization = mesh.discretization
    start_rotation, end_rotation = discretization.dofs.at_ends[mesh.element, :, RZ].T
    takes_moment = discretization.supported[start_rotation]
    is_hinged = start_rotation != np.roll(end_rotation, 1)
    starts_a_member = np.diff(mesh.members[::POINTS], prepend=-1) != 0
    return np.asarray(starts_a_member | ((mesh.start == 0) & (takes_moment | is_hinged)))


def yielded_lengths(zones: Zones, forces: Array, interaction: bool) -> Array:
    """The length of each zone over which steel is past first yield, in m, from the forces on the zones' mesh."""
    mesh = zones.mesh
    beyond_yield = past_yield(mesh.sections, forces, interaction)
    finer = mesh.cut(*mesh.places(*cells.zeros(beyond_yield)))
    has_yielded = mesh.onto(finer)(beyond_yield)[:, POINTS // 2 :: POINTS] > 0
    zone = zones.of_cell[:, mesh.cell_at(*finer.places(np.arange(len(finer)), 0.5))]
    in_a_zone = zone >= 0
    return np.bincount(zone[in_a_zone], (has_yielded * finer.length)[in_a_zone], len(zones))
