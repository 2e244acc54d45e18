"""The tendons of a structure as numbers, known at five places in each element."""

import cmath
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization import cells
from flexura._engine.discretization.friction import Course
from flexura._engine.discretization.heights import as_profile
from flexura._engine.discretization.heights import offsets as offsets
from flexura._model.loads import Couple, PointLoad, SpreadLoad
from flexura._model.structure import BEAM, Structure
from flexura._model.tendons import Tendon
from flexura._sections.constants import curve_rows, of_steel
from flexura._sections.layers import Layers
from flexura._sections.table import TINY, SectionTable

# The rows of `TendonTable.values`.
LEVEL = 0  # the eccentricity
AREA = 1  # zero where the tendon does not pass
MODULUS = 2  # zero while it is not bonded
LOCKED = 3  # its force at zero strain of the concrete
AFTER_FRICTION = 4  # its force after friction
ANCHORED = 5  # and after draw-in as well
IN_BARS = 6  # any rows from here on: the force at zero strain that creep and shrinkage have left in each layer of bars

_CONSTANT_ROWS = [AREA, MODULUS]  # within an element
_ELEMENTS_IN_HAUNCH = 4  # along a haunch, the locked force is far from one polynomial


def _course(structure: Structure, tendon: Tendon) -> Course:
    corners = {}
    for (before, _), (after, x) in pairwise(offsets(structure, tendon)):
        heading_before = complex(*structure.members[before].direction)
        heading_after = complex(*structure.members[after].direction)
        corners[x] = cmath.phase(heading_before / heading_after)
    return Course(as_profile(structure, tendon), corners)


def tendon_breaks(structure: Structure) -> dict[str, list[float]]:
    """By member, where elements must end for tendons to be smooth within them."""
    breaks: dict[str, list[float]] = {}
    for tendon in structure.tendons:
        places = _course(structure, tendon).breaks()
        for name, start in offsets(structure, tendon):
            breaks.setdefault(name, []).extend((places - start).tolist())
    for name, own in breaks.items():
        for zone in structure.members[name].zones:
            if zone.section_end:
                own += np.linspace(zone.from_, zone.to, _ELEMENTS_IN_HAUNCH + 1)[1:-1].tolist()
        own += _load_edges(structure, name)  # the locked force follows the moments at grouting, and so do the losses
    return breaks


def _load_edges(structure: Structure, member: str) -> Iterator[float]:
    """Where a load on this member starts, ends or acts."""
    for load in structure.loads:
        if isinstance(load, PointLoad | Couple | SpreadLoad) and (load.member or BEAM) == member:
            edges = (load.from_, load.to) if isinstance(load, SpreadLoad) else (load.x,)
            yield from (x for x in edges if x is not None)


@record
class TendonTable:
    """It keeps the elements that it was made for, so that it still serves when they are divided or repeated."""

    tendons: tuple[Tendon, ...]
    member: Array  # of each element
    start: Array
    length: Array
    values: Array  # (rows, tendons, elements, 5 stations)
    anchored_at: Array | None = None  # (unbonded tendons, 1): how far the members had stretched along each by then

    def at(self, member: Array, x: Array, middle: Array) -> Array:
        """`(rows, tendons, places)` at places of members, each in the element that holds its `middle`."""
        members = self.member[-1] + 1
        spacing = 2 * (self.start + self.length).max()  # lays the members out on one line, to search along
        starts = self.member * spacing + self.start
        element = np.searchsorted(starts, member % members * spacing + middle, side="right") - 1
        basis = cells.powers((x - self.start[element]) / self.length[element]) @ cells.COEFFICIENTS.T
        values: Array = np.einsum("rtnk,nk->rtn", self.values[:, :, element], basis)
        values[_CONSTANT_ROWS] = self.values[_CONSTANT_ROWS][:, :, element, 0]
        return values

    def added_to(self, sections: SectionTable, values: Array) -> SectionTable:
        """The sections with each tendon as a further layer of steel. `values` are from `at`."""
        points = max(len(tendon.material.stress_strain) for tendon in self.tendons)
        entries = [Layers.entry(**of_steel(t.material)) + curve_rows(t.material, points) for t in self.tendons]
        steels = Layers(np.array(entries).T[:, :, None])
        # To a section, an unbonded tendon is a force that does not change: as if it had yielded, and could not break.
        slides = np.array([[not tendon.bonded] for tendon in self.tendons])
        stress = np.where(values[LOCKED] > 0, values[LOCKED] / np.maximum(values[AREA], TINY), np.inf)
        sections = sections.add_tendons(
            y=values[LEVEL],
            area=values[AREA],
            E=values[MODULUS],
            fy=np.where(slides, stress, steels.fy),
            hardening=steels.hardening * ~slides,
            eps_u=np.where(slides, np.inf, steels.eps_u),
            fu=np.where(slides, np.inf, steels.fu),
            curve_points=steels.curve_points * (values[MODULUS] > 0),
            curves=list(steels.unnamed),
            locked_force=values[LOCKED],
        )
        in_bars = values[IN_BARS:, 0]
        if not len(in_bars):
            return sections
        locked_force = sections.layers.locked_force.copy()
        locked_force[: len(in_bars)] = in_bars
        return sections.with_layers(locked_force=locked_force)

    def with_rows(self, modulus: Array, locked: Array) -> "TendonTable":
        """The table with other moduli and locked forces."""
        values = self.values.copy()
        values[MODULUS] = modulus
        values[LOCKED] = locked
        return replace(self, values=values)

    def with_forces_in_bars(self, locked: Array) -> "TendonTable":
        """The table with these forces at zero strain in the layers of bars, `(layers, elements, 5)`."""
        rows = locked[:, None].repeat(len(self.tendons), axis=1)
        return replace(self, values=np.concatenate([self.values[:IN_BARS], rows]))


def tabulate_tendons(structure: Structure, member: Array, start: Array, length: Array) -> TendonTable:
    """With each tendon bonded to concrete at zero strain, as a pretensioned one is."""
    values = np.zeros((IN_BARS, len(structure.tendons), len(member), cells.POINTS))
    for index, tendon in enumerate(structure.tendons):
        course = _course(structure, tendon)
        rows = values[:, index]
        rows[MODULUS] = tendon.material.E if tendon.bonded else 0.0
        for name, offset in offsets(structure, tendon):
            middle = offset + start + length / 2
            passes = (member == structure.numbers[name]) & (middle > course.knots[0]) & (middle < course.knots[-1])
            x = offset + start[passes, None] + length[passes, None] * cells.PLACES
            part = course.part(middle[passes])[:, None]
            after_friction, anchored = course.forces(x, part)
            rows[LEVEL, passes] = course.eccentricity(x, part)
            rows[AREA, passes] = tendon.area
            rows[LOCKED, passes] = anchored
            rows[AFTER_FRICTION, passes] = after_friction
            rows[ANCHORED, passes] = anchored
    return TendonTable(structure.tendons, member, start, length, values)
