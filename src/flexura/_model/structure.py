"""The whole structure in one form. A beam is a frame of one member that passes several nodes."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import TypeVar

from flexura._core.errors import suggestion
from flexura._core.lazy import cached_property
from flexura._model.columns import rotational_stiffness
from flexura._model.effective_width import Bearing, flanges_along
from flexura._model.haunches import change_at
from flexura._model.joints import JointSpring
from flexura._model.loads import Load
from flexura._model.members import Beam, Foundation, Member, Zone
from flexura._model.places import Crack, Mass, Probe
from flexura._model.reinforcement import BarStretch, LinkStretch
from flexura._model.segments import ROUND_OFF as ROUND_OFF
from flexura._model.segments import Segment, edges_among, segments_of, snapped
from flexura._model.springs import curve_of, first_slope
from flexura._model.supports import (
    Restraints,
    Support,
    axes_of,
    has_curve,
    own_restraints,
    restrains,
    rigid_restraints,
    stiffnesses,
)
from flexura._model.tendons import Tendon
from flexura._sections.flanges import Flange
from flexura._sections.reinforcement import BarLayer, Links
from flexura._sections.section import Section, bar_layers

StretchT = TypeVar("StretchT", BarStretch, LinkStretch)

BEAM = "beam"  # the name of the one member of a beam
# A typed x is rounded, as 7.211 m for a rafter of 7.2111 m. It may miss by the lesser of these two.
TYPED_LENGTH_TOLERANCE = 1e-3  # m
TYPED_LENGTH_SHARE = 1e-4  # of the member's length


@dataclass(frozen=True)
class Line:
    """A member in its place. Lengths are in m, from its first node."""

    nodes: tuple[str, ...]  # two in a frame, and every node of a beam
    stops: tuple[float, ...]  # x of each node
    direction: tuple[float, float]  # cosine and sine of its angle to global x
    section: Section
    zones: tuple[Zone, ...]
    hinges: tuple[float, ...]  # x of each
    foundation: Foundation | None
    bars: tuple[BarStretch, ...] = ()  # each with both its ends
    links: tuple[LinkStretch, ...] = ()
    width: float | None = None  # of the floor that it carries
    flanges: tuple[Flange, ...] = ()  # none if all of a flange acts
    springs: tuple[JointSpring, ...] = ()
    rigid: tuple[float, float] = (0.0, 0.0)  # the lengths at its start and its end that do not deform
    carries: str | None = None  # "tension" or "compression", of a bar that goes slack

    @property
    def length(self) -> float:
        return self.stops[-1]

    @property
    def typing_slack(self) -> float:
        """By how much a typed x may miss the place that it means."""
        return min(TYPED_LENGTH_SHARE * self.length, TYPED_LENGTH_TOLERANCE)

    @property
    def faces(self) -> tuple[float, float]:
        """Where the part that deforms starts and ends. Hinges and springs at the ends sit there."""
        at_start, at_end = self.rigid
        return at_start, self.length - at_end

    def face_at(self, node: str) -> float:
        """Where the member meets one of its nodes, or the rigid end there."""
        start, end = self.faces
        return min(max(self.stops[self.nodes.index(node)], start), end)

    def holds(self, x: float) -> bool:
        """Whether `x` is on the member, allowing for the rounding of a typed length."""
        return (x >= -self.typing_slack) & (x <= self.length + self.typing_slack)

    @cached_property
    def segments(self) -> tuple[Segment, ...]:
        """The stretches with one section or one haunch, from end to end."""
        return segments_of(self.length, self.section, self.zones, self.bars, self.flanges)

    def segments_between(self, start: float, end: float) -> Iterator[Segment]:
        return (segment for segment in self.segments if min(segment.end, end) > max(segment.start, start))

    def sections(self, start: float = -math.inf, end: float = math.inf) -> Iterator[Section]:
        """The sections in use between two places, with all the bars that lie there."""
        for segment in self.segments_between(start, end):
            yield segment.section
            if segment.section_end is not segment.section:
                yield segment.section_end

    def breaks(self) -> list[float]:
        """Both ends, and every x between at which the section, the bars or the links change."""
        places = [segment.start for segment in self.segments]
        for stretch in self.links:
            places += stretch._ends()
        return edges_among(places, self.length)

    def segment_at(self, x: float, before: bool = False) -> Segment:
        """The segment just after `x`, or just `before` it."""
        index = bisect_right(self.segments, self._beside(x, before), key=lambda segment: segment.start)
        return self.segments[index - 1]

    def layers_at(self, x: float, before: bool = False) -> list[BarLayer]:
        """The layers of bars just after `x`, or just `before` it."""
        segment = self.segment_at(x, before)
        if segment.start not in self._layers_by_start:
            self._layers_by_start[segment.start] = bar_layers(segment.section)
        layers = self._layers_by_start[segment.start]
        if segment.section_end is segment.section:
            return list(layers)
        pairs = zip(layers, bar_layers(segment.section_end), strict=True)
        return [first.towards(last, change_at(segment.share_at(x), segment.bow)) for first, last in pairs]

    @cached_property
    def _layers_by_start(self) -> dict[float, list[BarLayer]]:
        """Those of the segments that have been asked for."""
        return {}

    def links_at(self, x: float, before: bool = False) -> tuple[Links, ...]:
        """The links just after `x`, or just `before` it: the section's own, and those of each stretch. They add up."""
        section = self.segment_at(x, before).section
        own = [shape.links for shape in section._shapes() if shape.links]
        beside = self._beside(x, before)
        return (*own, *(stretch for stretch in self.links if stretch._covers(beside)))

    def _beside(self, x: float, before: bool) -> float:
        """A place on the member that lies clear of any rounding of `x`."""
        step = 2 * ROUND_OFF * self.length
        return min(max(x - step if before else x + step, step), self.length - step)

    def reinforced(self, bars: Sequence[BarStretch], links: Sequence[LinkStretch]) -> "Line":
        """The same member with these bars and links along it, in place of those that it has."""
        if not (bars or links or self.bars or self.links):
            return self
        places = [*self.stops, *self.hinges, *self.faces]
        for zone in self.zones:
            places += (zone.from_, zone.to)
        places.sort()
        return replace(
            self,
            bars=tuple(self._with_both_ends(stretch, places) for stretch in bars),
            links=tuple(self._with_both_ends(stretch, places) for stretch in links),
        )

    def _with_both_ends(self, stretch: StretchT, places: Sequence[float]) -> StretchT:
        """An end that was typed next to one of the `places` is meant to lie there, and leaves no sliver bare."""
        start = 0.0 if stretch.from_ is None else snapped(stretch.from_, places, self.typing_slack)
        end = self.length if stretch.to is None else snapped(stretch.to, places, self.typing_slack)
        return stretch.model_copy(update={"from_": start, "to": end})


@dataclass(frozen=True)
class Structure:
    """Nodes `(x, y)`, members and supports by name, with all that lies on them."""

    nodes: Mapping[str, tuple[float, float]]
    members: Mapping[str, Line]
    supports: Mapping[str, Support]
    is_beam: bool = False
    loads: tuple[Load, ...] = ()
    cracks: tuple[Crack, ...] = ()
    masses: tuple[Mass, ...] = ()
    tendons: tuple[Tendon, ...] = ()
    probes: Mapping[str, Probe] = field(default_factory=dict)

    @cached_property
    def numbers(self) -> dict[str | None, int]:
        """The place of each member in the list; a beam answers to no name as well."""
        numbers: dict[str | None, int] = {name: index for index, name in enumerate(self.members)}
        if self.is_beam:
            numbers[None] = 0
        return numbers

    @cached_property
    def cases(self) -> tuple[str, ...]:
        """The load cases, in the order of their first loads."""
        return tuple(dict.fromkeys(load.case for load in self.loads))

    @cached_property
    def has_curves(self) -> bool:
        """Whether the spring of a support or of a joint follows a curve."""
        if any(map(has_curve, self.supports.values())):
            return True
        return any(spring.curve for line in self.members.values() for spring in line.springs)

    @cached_property
    def has_gaps(self) -> bool:
        """Whether a support may lift off, or a bar go slack."""
        may_lift = any(not support.tension for support in self.supports.values())
        return may_lift or any(line.carries for line in self.members.values())

    @cached_property
    def is_linear(self) -> bool:
        """Whether supports, joints and bars let loads be superposed. It says nothing of laws and foundations."""
        return not (self.has_curves or self.has_gaps)

    def linearised(self) -> "Structure":
        """The same with every gap held shut, and every curve as its first slope."""
        if self.is_linear:
            return self
        supports = {}
        for node, support in self.supports.items():
            kx, ky, kr = stiffnesses(support)
            supports[node] = support.model_copy(update={"kx": kx, "ky": ky, "kr": kr, "tension": True})
        members = {}
        for name, line in self.members.items():
            springs = tuple(spring._replace(curve=()) for spring in line.springs)
            members[name] = replace(line, springs=springs, carries=None)
        return replace(self, supports=supports, members=members)

    @cached_property
    def axial_hold(self) -> str | None:
        """The one node that holds a beam along its axis: its first support that can, or else S1.

        None in a frame, and where inclined supports alone hold the beam.
        """
        if not self.is_beam:
            return None
        for node, support in self.supports.items():
            if rigid_restraints(support).x and not self.is_inclined(node):
                return node
        return None if any(map(self.is_inclined, self.supports)) else "S1"

    @cached_property
    def turned_axes(self) -> dict[str, tuple[float, float]]:
        """The cosine and sine of each support whose axes are not the global ones."""
        turned = {}
        for node, support in self.supports.items():
            if not support.angle:
                continue
            rigid = rigid_restraints(support)
            resists = own_restraints(support)
            is_pin_of_beam = self.is_beam and rigid.x and rigid.y  # it may have to slide along the beam
            if (resists.x or resists.y) and not is_pin_of_beam:
                turned[node] = axes_of(support)
        return turned

    def is_inclined(self, node: str) -> bool:
        """Whether the x of a node's support is not level."""
        _, sin = self.turned_axes.get(node, (1.0, 0.0))
        return sin != 0

    def reacts(self, node: str) -> Restraints:
        """The global directions in which a node has a reaction."""
        if node not in self.supports:
            return Restraints(x=False, y=False, rotation=False)
        restraints = restrains(self.supports[node])
        if self.is_beam and not self.is_inclined(node):
            return restraints._replace(x=node == self.axial_hold)
        return restraints

    def line(self, member: str | None) -> Line:
        """The member of this name. Raises `ValueError` with a mend if there is none."""
        if member not in self.numbers:
            if self.is_beam:
                raise ValueError("has no place on a [beam], where x runs along the whole beam; leave it out")
            cause = "is missing" if member is None else "is not a member"
            raise ValueError(f"{cause}; {suggestion(member or '', self.members)}")
        return self.members[member or BEAM]

    def holds(self, node: str) -> Restraints:
        """What a node's support restrains rigidly, in its own axes."""
        restraints = rigid_restraints(self.supports[node])
        holds_beam = node == self.axial_hold
        if self.is_beam and restraints.x != holds_beam and not self.is_inclined(node):
            return Restraints(holds_beam, restraints.y, restraints.rotation)
        return restraints

    def sections(self) -> list[Section]:
        """Every section in use, once."""
        return list(self._sections)

    @cached_property
    def _sections(self) -> list[Section]:
        by_identity: dict[int, Section] = {}
        for line in self.members.values():
            for section in line.sections():
                by_identity[id(section)] = section
        return list(by_identity.values())

    def typed_sections(self) -> list[Section]:
        """The user's own sections that members and columns use, once. They lack the bars along stretches."""
        sections = [typed for *_, typed in self.origins()]
        for support in self.supports.values():
            sections += [column.section for column in (support.below, support.above) if column]
        return list({id(section): section for section in sections}.values())

    def origins(self) -> Iterator[tuple[str, Segment, Section, Section]]:
        """The member, the segment, each of its sections, and the user's own section from which that is made."""
        for name, line in self.members.items():
            for segment in line.segments:
                first, last = segment.typed
                yield name, segment, segment.section, first
                yield name, segment, segment.section_end, last

    def bearings(self) -> list[Bearing]:
        """Where a beam is held up, from left to right."""
        return [
            Bearing(self.nodes[node][0], support.width, restrains(support).rotation)
            for node, support in self.supports.items()
            if restrains(support).y
        ]


def of_beam(beam: Beam) -> Structure:
    """The beam as a structure, along global x from the origin."""
    stops = (0.0, *accumulate(beam.spans))
    names = tuple(f"S{index + 1}" for index in range(len(stops)))
    line = Line(names, stops, (1.0, 0.0), beam.section, beam.zones, beam.hinges, beam.foundation, width=beam.width)
    line = line.reinforced(beam.bars, beam.links)
    nodes = {name: (x, 0.0) for name, x in zip(names, stops, strict=True)}
    supports = dict(zip(names, map(_with_columns, beam.supports), strict=True))
    structure = Structure(nodes, {BEAM: line}, supports, is_beam=True)
    if beam.effective_width is None:
        return structure
    flanges = flanges_along(beam.effective_width, structure.bearings(), line.length)
    return replace(structure, members={BEAM: replace(line, flanges=flanges)})


def _with_columns(support: Support) -> Support:
    """The support with its columns counted in its rotational spring."""
    columns = [column for column in (support.below, support.above) if column]
    if not columns:
        return support
    return support.model_copy(update={"kr": first_slope(support.kr) + sum(map(rotational_stiffness, columns))})


def line_of(member: Member, nodes: Mapping[str, tuple[float, float]]) -> Line:
    """The member of a frame, placed between its nodes."""
    start, end = member.nodes
    x0, y0 = nodes[start]
    x1, y1 = nodes[end]
    length = math.hypot(x1 - x0, y1 - y0)
    rigid = (member.rigid.start, member.rigid.end) if member.rigid else (0.0, 0.0)
    faces = {"start": rigid[0], "end": length - rigid[1]}
    hinges = [faces[hinged_end] for hinged_end in (faces if member.carries else member.hinges)]
    springs = []
    for side, x in faces.items():
        stiffness = getattr(member.springs, side, None)
        if stiffness == 0:
            hinges.append(x)
        elif stiffness is not None:
            springs.append(JointSpring(x, side == "end", first_slope(stiffness), curve_of(stiffness)))
    direction = ((x1 - x0) / length, (y1 - y0) / length)
    line = Line(member.nodes, (0.0, length), direction, member.section, member.zones, tuple(hinges), member.foundation)
    if member.width is not None or springs or any(rigid) or member.carries:
        line = replace(line, width=member.width, springs=tuple(springs), rigid=rigid, carries=member.carries)
    return line.reinforced(member.bars, member.links)
