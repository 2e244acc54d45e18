"""A path of members that a load travels along. A *position* is a distance along the path."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from flexura._core.arrays import Array
from flexura._core.errors import Fault, suggestion
from flexura._core.records import record
from flexura._engine.discretization.loads import components
from flexura._model.structure import Structure

_DECIMALS = 9  # of a metre, so that a node between two members is listed once


@record
class Path:
    structure: Structure
    names: tuple[str, ...]  # of the members, in the order of travel
    backward: Array  # whether each member is travelled from its end to its start
    stops: Array  # the position at which each member is entered, and then the whole length

    @property
    def length(self) -> float:
        return float(self.stops[-1])

    @property
    def nodes(self) -> Array:
        """The position of each node, in order."""
        by_member = [self.positions(name, self.structure.members[name].stops) for name in self.names]
        return np.unique(np.concatenate(by_member).round(_DECIMALS))

    def _legs(self, positions: Array) -> Array:
        """On which of the path's members each position lies."""
        return self.stops[1:-1].searchsorted(positions, side="right")

    def places(self, positions: Array) -> tuple[Array, Array]:
        """The member and the x of each position."""
        members = np.array([self.structure.numbers[name] for name in self.names])
        if len(members) == 1 and not self.backward[0]:  # as along a [beam]
            return members.repeat(len(positions)), positions - self.stops[0]
        leg = self._legs(positions)
        x = np.where(self.backward[leg], self.stops[leg + 1] - positions, positions - self.stops[leg])
        return members[leg], x

    def components(self, positions: Array, direction: str) -> Array:
        """The parts `(2, positions)` of a unit force, along each member and toward its bottom."""
        by_leg = np.array([components(self.structure.members[name], direction, 1.0) for name in self.names])
        if len(by_leg) == 1:
            return by_leg.T.repeat(len(positions), axis=1)
        return by_leg.T.take(self._legs(positions), axis=1)

    def positions(self, member: str, x: Sequence[float]) -> Array:
        """The positions of places on a member; none if it is not on the path."""
        if member not in self.names:
            return np.zeros(0)
        leg = self.names.index(member)
        if self.backward[leg]:
            return np.asarray(self.stops[leg + 1] - np.array(x))
        return np.asarray(self.stops[leg] + np.array(x))


def path_along(structure: Structure, names: Sequence[str]) -> Path:
    """The path along members that have no `path_faults`."""
    lengths = [structure.members[name].length for name in names]
    backward = np.array(_travelled_backward(structure, names), dtype=bool)
    return Path(structure, tuple(names), backward, np.array([0.0, *accumulate(lengths)]))


def path_faults(structure: Structure, names: Sequence[str], *key: str) -> Iterator[Fault]:
    """What keeps these members, given under this `key`, from being one path."""
    unknown = [index for index, name in enumerate(names) if name not in structure.members]
    for index in unknown:
        yield Fault((*key, index), f"is not a member; {suggestion(names[index], structure.members)}")
    if len(set(names)) < len(names):
        yield Fault(key, "names a member twice")
    elif not unknown:
        joined = len(_travelled_backward(structure, names))
        if joined < len(names):
            yield Fault((*key, joined), "does not start where the member before it ends")


def _travelled_backward(structure: Structure, names: Sequence[str]) -> list[bool]:
    """Whether each member is entered at its end. The list stops short at a member that does not join the last."""
    nodes_of = [structure.members[name].nodes for name in names]
    first = nodes_of[0]
    leaves_by_its_start = len(names) > 1 and first[-1] not in nodes_of[1]
    node = first[-1] if leaves_by_its_start else first[0]
    backward = []
    for nodes in nodes_of:
        if node == nodes[0]:
            backward.append(False)
            node = nodes[-1]
        elif node == nodes[-1]:
            backward.append(True)
            node = nodes[0]
        else:
            break
    return backward
