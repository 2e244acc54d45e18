"""The links of a structure, and where each acts: on a supported dof, or at a point of a member."""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization.discontinuities import NO_POINTS, Points, places_at_faces
from flexura._engine.discretization.dofs import RZ, UX, UY
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.state_vector import AXIAL, MOMENT
from flexura._model.springs import Curve, curve_of
from flexura._model.structure import Structure

SUPPORT_KEYS = ("kx", "ky", "kr")  # by the direction of the dof
BAR = "carries"
_CANNOT_CARRY = {"tension": -1, "compression": 1}  # the sign of N


class Link(NamedTuple):
    """A spring with a curve, a support that may lift off, or a bar that may go slack.

    Its force has the sign of its movement: minus the reaction of a support, M in a joint, and N in a bar.
    """

    owner: str  # the node or the member
    key: str  # one of `SUPPORT_KEYS`, "start" or "end" for a joint, or `BAR`
    curve: Curve
    opens: int  # the sign of the force that it cannot carry, or 0

    @property
    def is_support(self) -> bool:
        return self.key in SUPPORT_KEYS

    @property
    def turns(self) -> bool:
        """Whether its force is a moment."""
        return self.key in (SUPPORT_KEYS[RZ], "start", "end")

    @property
    def strength(self) -> float:
        """The force at the last point of its curve."""
        return self.curve[-1][1] if self.curve else np.inf

    @property
    def name(self) -> str:
        """For a message."""
        if self.is_support:
            return f"the spring {self.key} of support {self.owner}"
        return f"member {self.owner}" if self.key == BAR else f"the joint at the {self.key} of member {self.owner}"


@record
class LinkTable:
    """Those of supports come first, and then those in members."""

    each: tuple[Link, ...]
    dofs: Array  # of those of supports
    places: Points  # of the others
    rows: Array  # of the others: AXIAL or MOMENT, which is also the way in which the point opens

    def __len__(self) -> int:
        return len(self.each)

    def split(self, by_link: Array) -> tuple[Array, Array]:
        """Values of the links of supports, and of those in members."""
        return by_link[: len(self.dofs)], by_link[len(self.dofs) :]

    def stations(self, mesh: Mesh) -> Array:
        """A station at each link, to name its place by."""
        at_ends = mesh.discretization.dofs.joints
        ends = []
        for link in self.each[: len(self.dofs)]:
            ends.append(np.argwhere(at_ends == mesh.discretization.dofs.of_node(link.owner)[UX])[0])
        element, end = np.array(ends, dtype=int).reshape(-1, 2).T
        return np.append(mesh.station_at(element, end.astype(float)), self.places.stations(mesh))

    def openings(self, in_members: Array) -> Array:
        """The movements of the links in members, as the extension and the kink of their points."""
        openings = np.zeros((2, len(self.places)))
        openings[self.rows, np.arange(len(self.places))] = in_members
        return openings


NO_LINKS = LinkTable((), np.zeros(0, dtype=int), NO_POINTS, np.zeros(0, dtype=int))
_KNOWN: WeakKeyDictionary[Discretization, LinkTable] = WeakKeyDictionary()


def links_of(discretization: Discretization) -> LinkTable:
    """The links of one structure. A batch of variants may have none."""
    if discretization.structure.is_linear:
        return NO_LINKS
    assert discretization.variants == 1, "a structure with links is solved by itself"
    if discretization not in _KNOWN:
        _KNOWN[discretization] = _find_links(discretization)
    return _KNOWN[discretization]


def _find_links(discretization: Discretization) -> LinkTable:
    structure = discretization.structure
    of_supports = list(support_links(structure))
    dofs = [discretization.dofs.of_node(link.owner)[SUPPORT_KEYS.index(link.key)] for link in of_supports]

    placed = list(_member_links(structure))
    in_members = [link for link, _ in placed]
    places = places_at_faces(
        discretization,
        member=np.array([structure.numbers[link.owner] for link in in_members], dtype=int),
        x=np.array([x for _, x in placed]),
        at_end=np.array([link.key == "end" for link in in_members], dtype=bool),
    )
    rows = np.array([MOMENT if link.turns else AXIAL for link in in_members], dtype=int)
    return LinkTable((*of_supports, *in_members), np.array(dofs, dtype=int), places, rows)


def support_links(structure: Structure) -> Iterator[Link]:
    for node, support in structure.supports.items():
        for direction, key in enumerate(SUPPORT_KEYS):
            curve = curve_of(getattr(support, key))
            lifts = direction == UY and not support.tension
            if curve or lifts:
                yield Link(node, key, curve, opens=int(lifts))


def _member_links(structure: Structure) -> Iterator[tuple[Link, float]]:
    """Each with its x. A bar goes slack at its middle, so that each end takes half of any load along it."""
    for name, line in structure.members.items():
        for spring in line.springs:
            if spring.curve:
                yield Link(name, "end" if spring.at_end else "start", spring.curve, opens=0), spring.x
        if line.carries is not None:
            start, end = (line.face_at(node) for node in line.nodes)
            yield Link(name, BAR, (), _CANNOT_CARRY[line.carries]), (start + end) / 2
