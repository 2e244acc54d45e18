"""The numbering of the degrees of freedom (dofs). No other module knows how they are numbered.

A joint is a place where elements end: a node of the model, or a point between two elements of one member.
Each joint has three dofs in a row, and the nodes come first. At a hinge the element's end has a rotation of its
own, which is one more dof. The variants of a batch follow one another, each with the same numbering.
"""

from collections.abc import Sequence

import numpy as np

from flexura._core.arrays import Array
from flexura._core.lazy import cached_property
from flexura._core.records import record

# The dofs of a joint: to the right, upward, and counter-clockwise.
UX = 0
UY = 1
RZ = 2
TRANSLATIONS = slice(UX, UY + 1)
PER_JOINT = 3

# The ends of an element.
START = 0
END = 1

_DIRECTIONS = np.arange(PER_JOINT)
_FEW_JOINTS = 8  # so few make a narrow band in any order, which spares a short run the import of SciPy


def slice_of_node(number: int) -> slice:
    """The dofs of the node with this place in the structure's list, in the first variant."""
    return slice(PER_JOINT * number, PER_JOINT * (number + 1))


@record
class DofMap:
    """Which dofs belong to each node, joint and element."""

    node_names: tuple[str, ...]
    at_ends: Array  # (elements, 2, 3): ux, uy and the rotation at the start and at the end of each element
    count: int  # of all variants together
    variants: int = 1

    @cached_property
    def of_nodes(self) -> Array:
        """The dofs of all nodes, `(variants, nodes, 3)`."""
        by_variant = np.arange(self.count).reshape(self.variants, -1)
        return by_variant[:, : PER_JOINT * len(self.node_names)].reshape(self.variants, -1, PER_JOINT)

    @cached_property
    def _node_numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.node_names)}

    def of_node(self, name: str, variant: int = 0) -> Array:
        """The three dofs of a node."""
        dofs: Array = self.of_nodes[variant, self._node_numbers[name]]
        return dofs

    def slice_of(self, name: str) -> slice:
        """The same in the first variant, as a slice."""
        return slice_of_node(self._node_numbers[name])

    def node_of(self, dof: int) -> str | None:
        """The node that a dof of the first variant belongs to, if any."""
        number = dof // PER_JOINT
        return self.node_names[number] if number < len(self.node_names) else None

    @property
    def joints(self) -> Array:
        """The joint at each end of each element, `(elements, 2)`. A joint has the number of its dof `ux`."""
        return self.at_ends[:, :, UX]

    def of_joint(self, joints: Array | int) -> Array:
        """The three dofs of each of these joints, along a new last axis."""
        dofs: Array = np.asarray(joints)[..., None] + _DIRECTIONS
        return dofs

    @cached_property
    def is_hinged(self) -> Array:
        """Whether each end of each element turns apart from its joint, `(elements, 2)`."""
        return np.asarray(self.at_ends[:, :, RZ] != self.joints + RZ)

    @cached_property
    def is_rotation(self) -> Array:
        """Whether each dof is the rotation of an element's end."""
        is_rotation = np.zeros(self.count, dtype=bool)
        is_rotation[self.at_ends[:, :, RZ]] = True
        return is_rotation

    def with_hinge_closed(self, element: int, end: int) -> Array:
        """The dofs of the elements, `(elements, 6)`, once this end turns with its joint."""
        at_ends = self.at_ends.copy()
        at_ends[element, end, RZ] = self.joints[element, end] + RZ
        return at_ends.reshape(len(at_ends), -1)

    def further_joints(self, count: int) -> Array:
        """The dofs `(count, 3)` of new joints, numbered after all present ones."""
        return self.count + np.arange(PER_JOINT * count).reshape(count, PER_JOINT)


class DofNumbering:
    """Hands out dofs while the members are cut into elements."""

    def __init__(self, node_names: Sequence[str]) -> None:
        self.joint_of_dof: list[int] = []  # joints are counted 0, 1, 2, ... here
        self._joints = 0
        self._nodes = len(node_names)
        self.of_node = {name: self.add_joint() for name in node_names}

    def add_joint(self) -> list[int]:
        """The dofs of a new joint."""
        first = len(self.joint_of_dof)
        self.joint_of_dof += [self._joints] * PER_JOINT
        self._joints += 1
        return [first + UX, first + UY, first + RZ]

    def add_hinge(self, joint: list[int]) -> list[int]:
        """The dofs of an element's end that moves with this joint, but turns by itself."""
        rotation = len(self.joint_of_dof)
        self.joint_of_dof.append(self.joint_of_dof[joint[UX]])
        return [joint[UX], joint[UY], rotation]

    def along_band(self, end_dofs: Array, in_a_row: bool, restrained: Array) -> Array:
        """By dof, the place of its joint in the `band_order`. `end_dofs` `(elements, 6)` are those handed out."""
        joint_of_dof = np.array(self.joint_of_dof)
        if in_a_row and self._joints == self._nodes:  # a beam's nodes are listed from left to right
            return joint_of_dof
        links = joint_of_dof[end_dofs[:, UX::PER_JOINT]]
        places: Array = band_order(links, in_a_row, joint_of_dof[restrained])[joint_of_dof]
        return places


def sum_by_index(index: Array, values: Array, size: int) -> Array:
    """Add up real or complex `values`, each at its `index`, in an array of that `size`."""
    index = index.ravel()
    values = values.ravel()
    if values.dtype.kind == "c":
        summed: Array = np.bincount(index, values.real, size) + 1j * np.bincount(index, values.imag, size)
        return summed
    return np.bincount(index, values, size).astype(float, copy=False)


def band_order(links: Array, in_a_row: bool, supported: Array) -> Array:
    """A place for each joint that keeps the band of the equations narrow.

    `links` `(elements, 2)` are the joints of each element, counted 0, 1, 2, ..., and `supported` those on supports.
    A beam's joints are `in_a_row`. A frame takes the better of two orders: reverse Cuthill-McKee, and a
    breadth-first search from the ground, which goes through a building storey by storey.
    """
    if in_a_row:
        return np.concatenate([links[:, START], links[-1:, END]]).argsort()
    count = int(links.max()) + 1
    if count <= _FEW_JOINTS:
        return np.arange(count)

    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import breadth_first_order, reverse_cuthill_mckee

    # One more joint stands for the ground. Its links run one way, so it is just the last row of the graph.
    ground = count
    sources = np.append(links, np.full(len(supported), ground))
    targets = np.append(links[:, ::-1], supported)
    rows, columns = np.divmod(np.unique(sources * count + targets), count)
    row_starts = rows.searchsorted(np.arange(ground + 2))

    def graph(joints: int) -> csr_matrix:
        size = row_starts[joints]
        return csr_matrix((np.ones(size), columns[:size], row_starts[: joints + 1]), shape=(joints, joints))

    def bandwidth(place: Array) -> int:
        return int(np.abs(np.diff(place[links])).max())

    orders = (
        reverse_cuthill_mckee(graph(count), symmetric_mode=True),
        breadth_first_order(graph(count + 1), ground, directed=True, return_predecessors=False)[1:],
    )
    places = [np.argsort(order) for order in orders if len(order) == count]
    return min(places, key=bandwidth)
