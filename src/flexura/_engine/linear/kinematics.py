"""Mechanisms, found from the structure itself: can its rigid bodies move?

Elements that share a rotation form one rigid body, which can shift in x and y and turn. Hinges, supports, springs
and foundations restrain the bodies. Stiffness plays no part, so rounding cannot hide a mechanism or invent one.
"""

from collections import defaultdict

import numpy as np

from flexura._core.arrays import Array, any_
from flexura._core.errors import MechanismError
from flexura._core.records import record
from flexura._engine.discretization.dofs import PER_JOINT, RZ, START, TRANSLATIONS, UX, UY, slice_of_node
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import Action, joint_loads
from flexura._engine.discretization.naming import place_name

_PER_BODY = 3  # two shifts and a turn
_NO_RESTRAINT = 1e-9  # a singular value of the restraints, whose entries are of order one
_LEAST_LEVER = 1e-6  # of the length of all members: supports closer than this are left to the singular values
_NO_WORK = 1e-7  # of the work that the load could do: the tolerance of the linear programme
_STILL = 1e-6  # of the largest movement
_DECIMALS = 9  # so that of equal movements a message names the first
_MAX_NAMED = 6  # members in a message

_End = tuple[int, int, int, float, float]  # of an element: its dofs ux, uy and rz, and its global x and y


@record
class Motions:
    """The ways in which a structure moves without deforming, where nothing but a foundation without tension resists."""

    discretization: Discretization
    ends: Array  # (elements, 6, motions): ux, uy and rz at the start and at the end of each element

    @property
    def count(self) -> int:
        return int(self.ends.shape[-1])

    @property
    def at_ends(self) -> Array:
        """The same as `(elements, 2, 3, motions)`, like `DofMap.at_ends`."""
        return self.ends.reshape(len(self.ends), 2, PER_JOINT, self.count)

    @property
    def sag(self) -> Array:
        """`w` at both ends of the elements that may lift, `(ends, motions)`."""
        w = _deflections(self.discretization, self.at_ends)[self.discretization.elements.compression_only]
        return w.reshape(2 * len(w), self.count)


def free_motions(discretization: Discretization) -> Motions:
    """The null space of the restraints on the rigid bodies."""
    if _is_plain_beam(discretization):
        return Motions(discretization, np.zeros((len(discretization), 2 * PER_JOINT, 0)))
    bodies = _rigid_bodies(discretization)
    if _is_plainly_restrained(discretization, bodies):
        return Motions(discretization, np.zeros((len(discretization), 2 * PER_JOINT, 0)))

    body = np.array(bodies)
    size = float(np.ptp(discretization.places.reshape(-1, 2), axis=0).max())
    following = _following_bodies(discretization, body, size)
    free = _null_space(_restraints(discretization, body, following))
    of_bodies = free.T.reshape(int(body.max()) + 1, _PER_BODY, len(free))
    at_ends = following @ of_bodies[body, None]
    at_ends[:, :, RZ] /= size
    return Motions(discretization, at_ends.reshape(len(discretization), 2 * PER_JOINT, len(free)))


def refuse_mechanism(motions: Motions) -> None:
    """Raise if the structure can move whatever its load."""
    if not motions.count:
        return
    unresisted = _null_space(motions.sag)
    if len(unresisted):
        moves = _what_moves(motions, unresisted[0])
        raise MechanismError(moves + " with nothing to resist; add a support or remove a hinge")


def refuse_loose_couple(discretization: Discretization, action: Action) -> None:
    """Raise if this load spins a node at which every member is hinged."""
    if not any_(action.nodal):
        return
    structure = discretization.structure
    for dof in (discretization.unused * action.nodal).nonzero()[0].tolist():
        node = discretization.dofs.node_of(dof)
        assert node is not None
        direction = discretization.dofs.of_node(node).tolist().index(dof)
        if not (node in structure.supports and structure.holds(node)[direction]):
            raise MechanismError(f"node {node} turns freely under its moment, as every member there is hinged")


def refuse_loose_load(motions: Motions, action: Action) -> None:
    """Raise if this load spins a node, or lifts the structure off its foundation."""
    discretization = motions.discretization
    refuse_loose_couple(discretization, action)
    if not motions.count:
        return
    loads = discretization.axes.to_global(joint_loads(discretization, action))
    by_dof = np.zeros((len(loads), motions.count))
    by_dof[discretization.dofs.at_ends] = motions.at_ends
    work = loads @ by_dof
    scale = np.abs(loads) @ np.abs(by_dof).sum(axis=1)
    if scale == 0:
        return

    from scipy.optimize import linprog

    # Of the motions that only lift, by one unit on average, find the one that the load resists least.
    sag = motions.sag
    mean_sag = sag.mean(axis=0)[None]
    least = linprog(-work / scale, A_ub=sag, b_ub=np.zeros(len(sag)), A_eq=mean_sag, b_eq=[-1.0], bounds=(None, None))
    if least.success and least.x is not None and least.fun is not None and least.fun < _NO_WORK:
        moves = _what_moves(motions, least.x)
        raise MechanismError("the load lifts the structure off its foundation, which takes no tension: " + moves)


def _is_plain_beam(discretization: Discretization) -> bool:
    """Whether it is one beam without hinges, which its level supports plainly fix."""
    structure = discretization.structure
    if not structure.is_beam or discretization.variants > 1 or structure.turned_axes:
        return False
    line = structure.line(None)
    if line.hinges or len(discretization.restrained) != PER_JOINT * (len(discretization) + 1):
        return False
    ends = []
    for number, (x, y) in enumerate(structure.nodes.values()):
        first = slice_of_node(number).start
        ends.append((first + UX, first + UY, first + RZ, x, y))
    return _is_fixed(ends, discretization.supported.tolist(), _LEAST_LEVER * line.length)


def _rigid_bodies(discretization: Discretization) -> list[int]:
    """The number of the body of each element, by a union-find over the rotations."""
    parent = list(range(discretization.dofs.count))

    def root(dof: int) -> int:
        while parent[dof] != dof:
            parent[dof] = parent[parent[dof]]
            dof = parent[dof]
        return dof

    rotations = discretization.dofs.at_ends[:, :, RZ].tolist()
    for start, end in rotations:
        parent[root(end)] = root(start)
    numbers: dict[int, int] = {}
    return [numbers.setdefault(root(start), len(numbers)) for start, _ in rotations]


def _is_plainly_restrained(discretization: Discretization, bodies: list[int]) -> bool:
    """Whether each body in turn is fixed by supports and by bodies before it. Most are, and this is quick."""
    ux, uy, rz = discretization.dofs.at_ends.reshape(-1, PER_JOINT).T.tolist()
    x, y = discretization.places.reshape(-1, 2).T.tolist()
    ends_of_body: dict[int, list[_End]] = defaultdict(list)
    bodies_at_joint: dict[int, set[int]] = defaultdict(set)
    body_of_end = np.array(bodies).repeat(2).tolist()
    for body, joint, end in zip(body_of_end, ux, zip(ux, uy, rz, x, y, strict=True), strict=True):
        ends_of_body[body].append(end)
        bodies_at_joint[joint].add(body)

    is_held = _held_in_global_axes(discretization).tolist()
    least_lever = _LEAST_LEVER * float(discretization.elements.length.sum())
    loose = set(ends_of_body)
    waiting = set(ends_of_body)
    while waiting:
        body = waiting.pop()
        if not _is_fixed(ends_of_body[body], is_held, least_lever):
            continue
        loose.remove(body)
        if not loose:
            return True
        for end_ux, end_uy, *_ in ends_of_body[body]:
            is_held[end_ux] = True
            is_held[end_uy] = True
            waiting |= bodies_at_joint[end_ux] & loose
    return False


def _held_in_global_axes(discretization: Discretization) -> Array:
    """By dof, whether it is surely held. A support with turned axes counts only if it holds both."""
    axes = discretization.axes
    if not len(axes):
        return discretization.supported
    is_held = discretization.supported.copy()
    in_both = is_held[axes.x] & is_held[axes.y]
    is_held[axes.x] = in_both
    is_held[axes.y] = in_both
    return is_held


def _is_fixed(ends: list[_End], is_held: list[bool], least_lever: float) -> bool:
    """Whether a body is held in x, in y, and against turning: by a rotation, or by two parallel forces apart."""
    levels = [y for ux, _, _, _, y in ends if is_held[ux]]
    verticals = [x for _, uy, _, x, _ in ends if is_held[uy]]
    if not (levels and verticals):
        return False
    lever = max(max(levels) - min(levels), max(verticals) - min(verticals))
    return lever > least_lever or any(is_held[rz] for _, _, rz, _, _ in ends)


def _following_bodies(discretization: Discretization, body: Array, size: float) -> Array:
    """`(elements, 2, 3, 3)`: how the dofs of each end follow the two shifts and the turn of its body.

    Turns and rotations are taken times the `size` of the structure, so that all entries are of order one.
    """
    _, first_element = np.unique(body, return_index=True)
    pivots = discretization.places[first_element, START]
    arms = (discretization.places - pivots[body][:, None]) / size
    following = np.tile(np.eye(_PER_BODY), (len(discretization), 2, 1, 1))
    following[:, :, UX, RZ] = -arms[..., UY]
    following[:, :, UY, RZ] = arms[..., UX]
    return following


def _restraints(discretization: Discretization, body: Array, following: Array) -> Array:
    """A matrix with a row for each condition on the motions of the bodies, which have three columns each."""
    count = int(body.max()) + 1

    def as_rows(entries: Array, bodies: Array) -> Array:
        rows = np.zeros((len(entries), count, _PER_BODY))
        rows[np.arange(len(entries)), bodies] = entries
        return rows.reshape(len(entries), _PER_BODY * count)

    # Each pair of a dof and a body that has it, once, and in order of the dofs.
    dof = discretization.dofs.at_ends.ravel()
    owner = np.repeat(body, 2 * PER_JOINT)
    _, once = np.unique(dof * count + owner, return_index=True)
    dof = dof[once]
    motion_of_dof = as_rows(_in_axes_of_joints(discretization, following).reshape(-1, _PER_BODY)[once], owner[once])

    is_shared = dof[1:] == dof[:-1]
    at_hinges = motion_of_dof[:-1][is_shared] - motion_of_dof[1:][is_shared]
    at_supports = motion_of_dof[discretization.supported[dof]]

    elements = discretization.elements
    is_bedded = (elements.foundation_modulus > 0) & ~elements.compression_only
    deflections = _deflections(discretization, following)[is_bedded]
    on_foundations = as_rows(deflections.reshape(-1, _PER_BODY), np.repeat(body[is_bedded], 2))
    return np.vstack([at_hinges, at_supports, on_foundations])


def _in_axes_of_joints(discretization: Discretization, at_ends: Array) -> Array:
    """Motions `(elements, 2, 3, k)`, from global axes to those of the inclined supports."""
    if not len(discretization.axes):
        return at_ends
    cos, sin = np.array(discretization.axes.at_ends(discretization.dofs))[..., None]
    turned = at_ends.copy()
    turned[:, :, UX] = cos * at_ends[:, :, UX] + sin * at_ends[:, :, UY]
    turned[:, :, UY] = cos * at_ends[:, :, UY] - sin * at_ends[:, :, UX]
    return turned


def _deflections(discretization: Discretization, at_ends: Array) -> Array:
    """`w` at the ends of the elements, `(elements, 2, k)`, from motions `(elements, 2, 3, k)`."""
    cos = discretization.elements.cos[:, None, None]
    sin = discretization.elements.sin[:, None, None]
    return np.asarray(sin * at_ends[:, :, UX] - cos * at_ends[:, :, UY])


def _null_space(matrix: Array) -> Array:
    """Rows of unit length that the matrix takes to zero."""
    columns = matrix.shape[1]
    square = np.linalg.qr(np.vstack([matrix, np.zeros((columns, columns))]), mode="r")
    _, singular_values, directions = np.linalg.svd(square)
    return np.asarray(directions[singular_values < _NO_RESTRAINT])


def _what_moves(motions: Motions, amounts: Array) -> str:
    """Words for the place that moves most in a sum of these `amounts` of the motions."""
    discretization = motions.discretization
    elements = discretization.elements
    movements = np.abs(motions.at_ends @ amounts)[:, :, TRANSLATIONS]
    element, end, axis = map(int, np.unravel_index(movements.round(_DECIMALS).argmax(), movements.shape))

    node = discretization.dofs.node_of(discretization.dofs.joints[element, end])
    if node is None:
        x = elements.start[element] + end * elements.length[element]
        where = "the point at " + place_name(discretization, elements.member[element], x)
    else:
        where = f"node {node}"
    words = where + f" can move in {'xy'[axis]}"
    if discretization.structure.is_beam:
        return words

    moving = np.unique(elements.member[movements.max(axis=(1, 2)) > _STILL * movements.max()])
    names = [discretization.member_names[member] for member in moving[:_MAX_NAMED]]
    if len(moving) > _MAX_NAMED:
        names.append("...")
    return words + f" (with {', '.join(names)})"
