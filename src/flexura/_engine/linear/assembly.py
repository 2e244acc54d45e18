"""The equations of a whole structure: each element's transfer matrix, and equilibrium at each joint.

The unknowns are the displacements of the joints and the forces at the start of each element. Keeping both
means that no flexibility is ever inverted, so very short, very stiff and very soft elements cost no digits.
See docs/theory/member.md, "Assembly".
"""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from flexura._core.arrays import Array, common_type, packed
from flexura._core.jit import Kernel, part, rare_part
from flexura._engine.discretization.dofs import END, RZ, START, UX, UY
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.state_vector import LOAD, STATE_M, STATE_N, STATE_SIZE, STATE_V
from flexura._engine.discretization.transformations import EndTransformations
from flexura._engine.linear.band import Band, add_entry, empty_band, factorise, substitute

_ROUNDS = 2  # of substitution: the second recovers what pivoting loses between stiff and soft parts

# An element's block has nine rows and nine columns, in three groups of three. These are the first of each.
_START_JOINT = 0  # rows: equilibrium of that joint; columns: its displacements
_OWN = 3  # rows: compatibility of the element; columns: the forces at its start
_END_JOINT = 6
_BLOCK = 9

# Each row is multiplied by these powers of a typical EI and length, which makes it a pure number.
_POWERS_OF_EI = np.array([-1.0, -1, -1, 0, 0, 0, -1, -1, -1])
_POWERS_OF_LENGTH = np.array([2.0, 2, 1, -1, -1, 0, 2, 2, 1])

_WORK_OF_AN_ELEMENT = 12  # uncompiled, as `Kernel.sized` counts it
_ENTRIES_PER_WORK = 400  # of the band, times its width


class _Pattern(NamedTuple):
    """A *slot* is a place in one vector, which holds the unknowns in their order along the band, then the held dofs."""

    size: int  # the number of unknowns
    dof_slots: Array
    slots: Array  # (elements, 9): of the rows and the columns of each block
    scale: Array  # by slot: the factor of its equation
    springs: Array  # by dof
    to_local: Array
    to_joint: Array


class Answer(NamedTuple):
    """Not finite if the equations have no answer."""

    displacements: Array  # by dof
    starts: Array  # (elements, 6): u, w, rotation, N, M, V at the start of each element
    ends: Array  # (elements, 3): N, M, V at its end


class Equations:
    """The numbering, scaling and pattern of the equations, which stay the same through every iteration."""

    def __init__(
        self,
        end_dofs: Array,
        transformations: EndTransformations,
        restrained: Array,
        springs: Array,
        order: Array,
        typical: Array,
    ) -> None:
        """`end_dofs` is `(elements, 2, 3)`. `restrained`, `springs` and `order` go by dof, as in a `Discretization`.

        `typical` `(2, variants, k)` holds logarithms of EI and of lengths, whose means scale each variant's equations.
        """
        count = len(end_dofs)
        along_band = np.empty(len(order) + 3 * count, np.int64)
        self._pattern = _Pattern(
            size=len(along_band) - int(np.count_nonzero(restrained)),
            dof_slots=along_band[: len(order)],
            slots=np.empty((count, _BLOCK), np.int64),
            scale=np.empty(len(along_band)),
            springs=packed(springs),
            to_local=packed(transformations.to_local),
            to_joint=packed(transformations.to_joint),
        )
        end_dofs = np.ascontiguousarray(end_dofs)
        _sort_along_band.sized(count)(end_dofs, restrained, order, np.zeros(2 * len(order) + 2, np.int64), along_band)
        self._bandwidth = int(_number.sized(count)(self._pattern, along_band, end_dofs, packed(typical)))
        self._work = _WORK_OF_AN_ELEMENT * count + self._pattern.size * self._bandwidth**2 / _ENTRIES_PER_WORK

    def factorised(self, transfer: Array) -> Band:
        """For several solves whose `transfer` matrices differ in their loads alone."""
        band = empty_band(self._pattern.size, self._bandwidth, transfer.dtype)
        no_load = np.zeros(len(self._pattern.dof_slots))
        self._solve(transfer, no_load, no_load, band, is_factorised=False)
        return band

    def solve(self, transfer: Array, loads: Array, settlements: Array, factors: Band | None = None) -> Answer:
        """`transfer` is `(elements, 6, 7)`. `loads` and `settlements` go by dof; the latter move a spring's far end."""
        dtype = common_type(transfer, loads, settlements)
        if factors is not None and factors.entries.dtype == dtype:
            return self._solve(transfer, loads, settlements, factors, is_factorised=True)
        band = empty_band(self._pattern.size, self._bandwidth, dtype)
        return self._solve(transfer, loads, settlements, band, is_factorised=False)

    def _solve(self, transfer: Array, loads: Array, settlements: Array, band: Band, is_factorised: bool) -> Answer:
        pattern = self._pattern
        dtype = band.entries.dtype
        count = len(pattern.slots)
        dofs = pattern.dof_slots.shape
        answer = Answer(np.empty(dofs, dtype), np.empty((count, STATE_SIZE), dtype), np.empty((count, 3), dtype))
        _solve.sized(self._work)(
            pattern,
            packed(transfer, (count, STATE_SIZE, STATE_SIZE + 1), dtype),
            packed(loads, dofs, dtype),
            packed(settlements, dofs, dtype),
            band,
            is_factorised,
            np.zeros((2, len(pattern.scale)), dtype),
            answer,
        )
        return answer


@Kernel
def _sort_along_band(end_dofs: Array, restrained: Array, order: Array, firsts: Array, along_band: Array) -> None:
    """The slot of each dof, and then of the three forces of each element, which stand midway between its joints.

    It is a counting sort by twice the `order`, with the held dofs last. `firsts` are zeros, to count in.
    """
    dofs = len(order)
    for unknown in range(len(along_band)):
        if unknown < dofs:
            place = 2 * dofs if restrained[unknown] else 2 * order[unknown]
        else:
            element = (unknown - dofs) // 3
            place = order[end_dofs[element, START, UX]] + order[end_dofs[element, END, UX]]
        along_band[unknown] = place
        firsts[place + 1] += 1
    for place in range(1, len(firsts)):
        firsts[place] += firsts[place - 1]
    for unknown in range(len(along_band)):
        place = along_band[unknown]
        along_band[unknown] = firsts[place]
        firsts[place] += 1


@Kernel
def _number(pattern: _Pattern, along_band: Array, end_dofs: Array, typical: Array) -> int:
    """Fill in the slots of the blocks and the scale of the rows. Gives the bandwidth."""
    dofs = len(pattern.dof_slots)
    for slot in pattern.dof_slots:
        pattern.scale[slot] = 1.0  # which stays where there is no element
    _, variants, samples = typical.shape
    per_variant = len(end_dofs) // variants
    log_EI = log_length = 0.0
    bandwidth = 0
    for element in range(len(end_dofs)):
        if element % per_variant == 0:
            log_EI = log_length = 0.0
            for sample in range(samples):
                log_EI += typical[0, element // per_variant, sample] / samples
                log_length += typical[1, element // per_variant, sample] / samples
        slots = pattern.slots[element]
        for k in range(3):
            slots[_START_JOINT + k] = along_band[end_dofs[element, START, k]]
            slots[_OWN + k] = along_band[dofs + 3 * element + k]
            slots[_END_JOINT + k] = along_band[end_dofs[element, END, k]]
        first = pattern.size
        last = 0
        for row in range(_BLOCK):
            pattern.scale[slots[row]] = math.exp(_POWERS_OF_EI[row] * log_EI + _POWERS_OF_LENGTH[row] * log_length)
            if slots[row] < pattern.size:
                first = min(first, slots[row])
                last = max(last, slots[row])
        bandwidth = max(bandwidth, last - first)
    return bandwidth


@Kernel
def _solve(
    pattern: _Pattern,
    transfer: Array,
    loads: Array,
    settlements: Array,
    band: Band,
    is_factorised: bool,
    work: Array,
    answer: Answer,
) -> None:
    """Start from unknowns of zero, and correct them by what the equations miss. `work` is two rows of zeros by slot."""
    if not is_factorised:
        _assemble(pattern, transfer, band)
        factorise(band)
    values = work[0]
    misfits = work[1]
    for dof, slot in enumerate(pattern.dof_slots):
        if slot >= pattern.size:
            values[slot] = settlements[dof]
    for _ in range(_ROUNDS):
        _read_states(pattern, transfer, values, answer)
        _find_misfits(pattern, transfer, loads, settlements, answer, values, misfits)
        substitute(band, misfits)
        for slot in range(pattern.size):
            values[slot] += misfits[slot]
    _read_states(pattern, transfer, values, answer)


@rare_part
def _assemble(pattern: _Pattern, transfer: Array, band: Band) -> None:
    """The matrix: how the misfits fall with each unknown."""
    for dof, slot in enumerate(pattern.dof_slots):
        _add(pattern, band, slot, slot, pattern.springs[dof])
    for element in range(len(transfer)):
        slots = pattern.slots[element]
        to_local = pattern.to_local[element]
        to_joint = pattern.to_joint[element]
        matrix = transfer[element]
        for row in range(3):
            for k in range(3):
                _add(pattern, band, slots[_START_JOINT + row], slots[_OWN + k], -to_joint[START, row, k])
                _add(pattern, band, slots[_OWN + row], slots[_END_JOINT + k], to_local[END, row, k])
        for column in range(STATE_SIZE):
            N = _end_state_by(column, matrix[STATE_N], to_local[START])
            M = _end_state_by(column, matrix[STATE_M], to_local[START])
            V = _end_state_by(column, matrix[STATE_V], to_local[START])
            for row in range(3):
                movement = _end_state_by(column, matrix[row], to_local[START])
                force = to_joint[END, row, 0] * N + to_joint[END, row, 1] * M + to_joint[END, row, 2] * V
                _add(pattern, band, slots[_OWN + row], slots[column], -movement)
                _add(pattern, band, slots[_END_JOINT + row], slots[column], force)


@part
def _add(pattern: _Pattern, band: Band, row: int, column: int, value: complex) -> None:
    if value != 0 and row < pattern.size and column < pattern.size:
        add_entry(band, row, column, value * pattern.scale[row])


@part
def _end_state_by(column: int, transfer_row: Array, to_local: Array) -> complex:
    """An entry of the state at an element's end, for a unit movement of its first joint or a unit force there."""
    if column >= _OWN:
        by_force: complex = transfer_row[column]
        return by_force
    return _product(transfer_row, to_local[:, column])


@part
def _product(first: Array, second: Array) -> complex:
    """Of the first three entries."""
    product: complex = first[0] * second[0] + first[1] * second[1] + first[2] * second[2]
    return product


@part
def _end_state(transfer_row: Array, start: Array) -> complex:
    entry: complex = _product(transfer_row, start) + _product(transfer_row[_OWN:], start[_OWN:]) + transfer_row[LOAD]
    return entry


@part
def _local(to_local: Array, joint: Array, values: Array, row: int) -> complex:
    """A displacement of an element's end, from those at the slots of its joint."""
    x = values[joint[UX]]
    y = values[joint[UY]]
    rotation = values[joint[RZ]]
    displacement: complex = to_local[row, UX] * x + to_local[row, UY] * y + to_local[row, RZ] * rotation
    return displacement


@rare_part
def _read_states(pattern: _Pattern, transfer: Array, values: Array, answer: Answer) -> None:
    """Write the values by slot into the answer."""
    for dof, slot in enumerate(pattern.dof_slots):
        answer.displacements[dof] = values[slot]
    for element in range(len(transfer)):
        slots = pattern.slots[element]
        start = answer.starts[element]
        for k in range(3):
            start[k] = _local(pattern.to_local[element, START], slots, values, k)
            start[STATE_N + k] = values[slots[_OWN + k]]
        for k in range(3):
            answer.ends[element, k] = _end_state(transfer[element, STATE_N + k], start)


@rare_part
def _find_misfits(
    pattern: _Pattern, transfer: Array, loads: Array, settlements: Array, answer: Answer, values: Array, misfits: Array
) -> None:
    """By slot: the force that a joint lacks for equilibrium, or the gap between an element's end and its joint."""
    for dof, slot in enumerate(pattern.dof_slots):
        misfits[slot] = loads[dof] + pattern.springs[dof] * (settlements[dof] - values[slot])
    for element in range(len(transfer)):
        slots = pattern.slots[element]
        start = answer.starts[element]
        to_joint = pattern.to_joint[element]
        for row in range(3):
            misfits[slots[_START_JOINT + row]] += _product(to_joint[START, row], start[STATE_N:])
            misfits[slots[_END_JOINT + row]] -= _product(to_joint[END, row], answer.ends[element])
            of_joint = _local(pattern.to_local[element, END], slots[_END_JOINT:], values, row)
            misfits[slots[_OWN + row]] = _end_state(transfer[element, row], start) - of_joint
    for slot in range(pattern.size):
        misfits[slot] *= pattern.scale[slot]


_KNOWN: WeakKeyDictionary[Discretization, Equations] = WeakKeyDictionary()


def equations_of(discretization: Discretization) -> Equations:
    """The equations of a discretization, set up once and kept as long as it lives."""
    equations = _KNOWN.get(discretization)
    if equations is None:
        equations = Equations(
            discretization.dofs.at_ends,
            discretization.transformations,
            discretization.restrained,
            discretization.springs,
            discretization.order,
            _typical_sizes(discretization),
        )
        _KNOWN[discretization] = equations
    return equations


def _typical_sizes(discretization: Discretization) -> Array:
    """The logarithms of EI and of the span of each element, `(2, variants, elements)`."""
    elements = discretization.elements
    EI = discretization.catalogue.gross[2].real.take(elements.sections[:, START])
    logarithms: Array = np.log(np.array([EI, elements.span]))
    return logarithms.reshape(2, discretization.variants, -1)
