"""Deformations that happen at a point: cracks, hinges, and the unit gaps of influence lines."""

from dataclasses import fields, replace

import numpy as np

from flexura._core.arrays import Array, common_type
from flexura._core.records import record
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.state_vector import MOMENT

# The two ways in which a point opens: a strain and a curvature, each gathered at one place.
EXTENSION = 0
KINK = 1


@record
class Points:
    """Places at which `(extension, kink) = flexibility @ (N, M) + opening`, and `w` jumps by `slip`.

    A kink is positive where it opens the bottom.
    """

    element: Array
    share: Array
    before: Array  # whether it lies just before its place, which matters where the forces jump there
    flexibility: Array  # (2, 2, points)
    opening: Array  # (2, points)
    slip: Array

    def __len__(self) -> int:
        return len(self.element)

    def stations(self, mesh: Mesh) -> Array:
        """The station of each point, in a mesh that has edges there."""
        if not len(self):
            return np.zeros(0, dtype=int)
        return mesh.station_at(self.element, self.share, self.before)

    def take(self, index: Array) -> "Points":
        return Points(*(getattr(self, field.name)[..., index] for field in fields(self)))

    def joined(self, other: "Points") -> "Points":
        """These points, and then the others."""
        if not len(self):
            return other
        pairs = ([getattr(self, field.name), getattr(other, field.name)] for field in fields(self))
        return Points(*(np.concatenate(pair, axis=-1) for pair in pairs))


def turning(element: Array, share: Array, r0: Array | float = 0.0, r1: Array | float = 0.0) -> Points:
    """Points that turn by `r0 + r1 * M`."""
    count = len(element)
    flexibility = np.zeros((2, 2, count), common_type(np.asarray(r1)))
    flexibility[KINK, MOMENT] = r1
    opening = np.zeros((2, count))
    opening[KINK] = r0
    return Points(element, share, np.zeros(count, dtype=bool), flexibility, opening, slip=np.zeros(count))


NO_POINTS = turning(np.zeros(0, dtype=int), np.zeros(0))


def given_points(discretization: Discretization) -> Points:
    """The linear discontinuities of the model: its given cracks, and after them its semi-rigid joints."""
    cracks = given_cracks(discretization)
    joints = joint_springs(discretization)
    return cracks.joined(joints) if len(joints) else cracks


def joint_springs(discretization: Discretization) -> Points:
    """The springs at the ends of members, in every variant. Each lies in the part of its member that deforms."""
    lines = discretization.structure.members.values()
    rows = []
    for member, line in enumerate(lines):
        rows += [(member, spring.x, spring.at_end, spring.stiffness) for spring in line.springs]
    if not rows:
        return NO_POINTS
    member, x, at_end, stiffness = np.tile(np.array(rows).T, discretization.variants)
    variant = np.repeat(np.arange(discretization.variants), len(rows))
    places = places_at_faces(discretization, member.astype(int) + variant * len(lines), x, at_end > 0)
    return replace(turning(places.element, places.share, r1=1 / stiffness), before=places.before)


def places_at_faces(discretization: Discretization, member: Array, x: Array, at_end: Array) -> Points:
    """Rigid points where the parts of members that deform start, or end `at_end`."""
    element, share = discretization.locate(member, x)
    steps_back = at_end & (share == 0)  # out of the rigid end
    return replace(turning(element - steps_back, np.where(steps_back, 1.0, share)), before=at_end)


def given_cracks(discretization: Discretization) -> Points:
    """The cracks of the model, in every variant."""
    structure = discretization.structure
    if not structure.cracks:
        return NO_POINTS
    rows = []
    for crack in structure.cracks:
        rows += [(structure.numbers[crack.member], x, crack.r0, crack.r1) for x in crack.x]
    columns = np.array(rows).reshape(-1, 4).T
    if discretization.variants > 1:
        columns = np.tile(columns, discretization.variants)
        columns[0] += np.arange(discretization.variants).repeat(len(rows)) * len(structure.members)
    member, x, r0, r1 = columns
    element, share = discretization.locate(member.astype(int), x)
    return turning(element, share, r0, r1)


def along_members(discretization: Discretization, points: Points) -> tuple[Array, Array]:
    """The member and the x of each point."""
    elements = discretization.elements
    x = elements.start[points.element] + points.share * elements.length[points.element]
    return elements.member[points.element], x
