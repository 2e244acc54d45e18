"""The exact transfer matrices of elements on a foundation, with inertia, or in second order.

They are a series in rising powers of those three. The forces of each term cause displacements, on which the three
act to give the forces of the next. On a short element the terms reach rounding after a few. If they never do, the
matrices are NaN. See docs/theory/member.md.

A *column* is an entry of the state at the element's start: each term is worked out for a unit of all seven.
The loops over them take their length from the arrays: with a constant, the compiler would spend seconds on unrolling.
"""

from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array, absent, any_, packed
from flexura._core.jit import ArrayKernel, part
from flexura._core.loops import each, raise_along
from flexura._engine.discretization.loads import IMPOSED_STRAIN, IMPOSED_STRAINS, Action
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.mesh_kernels import integrate
from flexura._engine.discretization.state_vector import (
    AXIAL,
    FORCES,
    LOAD,
    MOMENT,
    ROTATION,
    STATE_M,
    STATE_N,
    STATE_SIZE,
    STATE_V,
    U,
    W,
)
from flexura._engine.linear.structure import LinearStructure, Tangents

_COLUMNS = STATE_SIZE + 1
_MAX_TERMS = 60  # a series that needs more has lost its digits: the element is too long for its waves
_USUAL_TERMS = 10  # enough for an element that is short against its waves
_INTEGRALS = np.array([U, ROTATION, W, STATE_V, STATE_N, STATE_M])  # those of one term, in their order
_NEGLIGIBLE = 1e-13  # of the largest term of the series


def rigid_transfer(mesh: Mesh, action: Action, dtype: np.dtype[np.generic]) -> Array:
    """The transfer matrices of loaded elements that do not deform."""
    transfer = mesh.discretization.rigid.astype(dtype)
    transfer[:, FORCES, LOAD] = action.ends.T
    return transfer


def summed_series(structure: LinearStructure, action: Action) -> tuple[Array, Array]:
    """The transfer matrices `(elements, 6, 7)`, and the force basis `(3, 7, n)`."""
    transfers, bases, _ = _terms(structure, action, 1)
    return transfers[0], bases[0]


def series(structure: LinearStructure, action: Action) -> tuple[Array, Array]:
    """The same, term by term along a new first axis."""
    transfers, bases, count = _terms(structure, action, _USUAL_TERMS)
    if count > _USUAL_TERMS:
        transfers, bases, _ = _terms(structure, action, count)
    return transfers[:count], bases[:count]


def _terms(structure: LinearStructure, action: Action, room: int) -> tuple[Array, Array, int]:
    """So many terms of both, of which the last takes in all further ones, and the number that there are."""
    mesh = structure.mesh
    count = len(mesh.elements)
    elements = len(mesh.discretization)
    dtype = structure.number_type(action.along, action.ends)
    given = _given(structure, action, dtype)
    has_jumps = len(structure.points) or len(given.point_springs)
    integrator = _Integrator(
        mesh.length,
        mesh.first_cell,
        rate=np.empty((_COLUMNS, count), dtype),
        jumps=np.empty((_COLUMNS, count), dtype) if has_jumps else absent(2, dtype),
        before=np.empty((_COLUMNS, len(mesh)), dtype),
    )
    state = np.zeros((STATE_SIZE, _COLUMNS, count), dtype)
    at_ends = np.zeros((STATE_SIZE, _COLUMNS, elements), dtype)
    sizes = np.zeros((2, 2, _COLUMNS))
    sums = np.zeros((room, *at_ends.shape), dtype)
    bases = np.zeros((room, 3, _COLUMNS, count), dtype)
    terms = _sum_up(structure.tangents(dtype), given, integrator, state, at_ends, sizes, sums, bases)
    transfers = sums.transpose(0, 3, 1, 2).copy()
    transfers[0] += rigid_transfer(mesh, action, dtype)
    if not terms:
        return transfers * np.nan, bases, 1
    return transfers, bases, terms


class _Given(NamedTuple):
    """What the series is made of, by station. What the structure does not have is empty."""

    along: Array  # of the action
    reach: Array
    springs: Array  # (2, n): what resists u and w, per length. Inertia is a negative spring
    point_springs: Array  # (n,): the same at points, for both
    rotary_inertia: Array
    point_flexibility: Array
    openings: Array
    slips: Array
    N0: Array  # these three are those of a `Geometry`
    slope0: Array
    initial_slope: Array


class _Integrator(NamedTuple):
    """The cells, and room for one integral of all columns."""

    length: Array
    first_cell: Array
    rate: Array  # (7, n): what is integrated
    jumps: Array  # (7, n), or empty: what is added at points
    before: Array


def _given(structure: LinearStructure, action: Action, dtype: np.dtype[np.generic]) -> _Given:
    count = len(structure.mesh.elements)
    has_springs = structure.inertia is not None or structure.foundation_modulus is not None
    springs = np.zeros((2, count), dtype) if has_springs else absent(2, dtype)
    point_springs = rotary_inertia = absent(1, dtype)
    if structure.inertia is not None:
        per_length, at_points = structure.inertia
        springs += per_length
        if any_(at_points):
            point_springs = packed(at_points, (count,), dtype)
    if structure.rotary_inertia is not None:
        rotary_inertia = packed(structure.rotary_inertia, (count,), dtype)
    if structure.foundation_modulus is not None:
        springs[W] += structure.foundation_modulus

    points = structure.points
    point_flexibility = absent(3, dtype)
    openings = absent(2, dtype)
    slips = absent(1)
    if len(points):
        point_flexibility = packed(structure.at_points(points.flexibility), (2, 2, count), dtype)
        openings = packed(structure.at_points(points.opening), (2, count), dtype)
        slips = packed(structure.at_points(points.slip))

    geometry = np.empty((3, 0 if structure.geometry is None else count))
    if structure.geometry is not None:
        geometry[0] = structure.geometry.N
        geometry[1] = structure.geometry.slope
        geometry[2] = structure.geometry.initial
    along = packed(action.along, (IMPOSED_STRAINS.stop, count), dtype)
    reach = structure.mesh.reach
    return _Given(along, reach, springs, point_springs, rotary_inertia, point_flexibility, openings, slips, *geometry)


def _add_terms(
    tangents: Tangents,
    given: _Given,
    integrator: _Integrator,
    state: Array,
    at_ends: Array,
    sizes: Array,
    sums: Array,
    bases: Array,
) -> int:
    """Adds the terms to the `sums` at the ends and to the `bases`, and gives their number: 0 if they never end.

    One term after another is put into `state` and `at_ends`. `state` `(6, 7, n)` has the displacements that the last
    forces cause (`u` and `w` only if there are springs), and the next forces. There `V` is the force across the
    deflected axis, which shears the section. In `at_ends` `(6, 7, elements)` it is the force across the undeformed
    axis, which the joints take, and the displacements are less those of a rigid element. The last five start as zeros.
    """
    length, first_cell, rate, jumps, before = integrator
    has_springs = given.springs.size > 0

    # The first forces are those of statics alone.
    for i in each(len(given.reach)):
        state[STATE_M, STATE_V, i] = given.reach[i]
        for force in range(bases.shape[1]):
            state[STATE_N + force, STATE_N + force, i] = 1
            state[STATE_N + force, LOAD, i] = given.along[force, i]

    last = len(bases) - 1
    for power in range(_MAX_TERMS + 1):
        for force in range(bases.shape[1]):
            _add_to(bases[min(power, last), force], state[STATE_N + force])
        if _is_negligible(state, sizes[0], sizes[1]) and power > 1:
            return power + 1
        is_first = power == 0
        for row in _INTEGRALS:
            if row in (U, ROTATION):
                jumping = _strain_rate(tangents, given, state, is_first, row, rate, jumps)
            elif row == W:
                jumping = _slope(tangents, given, state, is_first, rate, jumps)
            elif row == STATE_M:
                jumping = _moment_rate(given, state, rate)
            else:
                jumping = _spring_forces(given, state, W if row == STATE_V else U, rate, jumps)

            # The force across the undeformed axis waits in the place of M, which is used up.
            running = state[STATE_M if row == STATE_V else row]
            if has_springs or row in (U, W, ROTATION, STATE_M):
                felt = _COLUMNS * (has_springs or row >= ROTATION)  # between the ends, only springs feel u and w
                integrate(rate, jumps[: _COLUMNS * jumping], length, first_cell, before, running[:felt], at_ends[row])
                term = min(power + (row >= STATE_N), last)  # displacements belong to the forces that cause them
                _add_to(sums[term, row], at_ends[row])
            else:
                _clear(running)

            if row == W and is_first:
                _move_with_the_start(given.reach, state)
            if row == STATE_V:
                _shear_across_the_axis(tangents, given, state, is_first)
    return 0


_sum_up = ArrayKernel(_add_terms, weight=3 * _USUAL_TERMS)


@part
def _is_negligible(state: Array, largest: Array, sizes: Array) -> bool:
    """Whether N and M are so in every column, beside the `largest` of the terms so far, which they then join.

    The `sizes` are room to work in. They come and go as zeros.
    """
    is_negligible = True
    for force in range(len(sizes)):
        raise_along(sizes[force], state[STATE_N + force])
        for column in range(state.shape[1]):
            is_negligible &= sizes[force, column] <= _NEGLIGIBLE * largest[force, column]
            largest[force, column] = max(largest[force, column], sizes[force, column])
            sizes[force, column] = 0.0
    return is_negligible


@part
def _add_to(sums: Array, values: Array) -> None:
    for column in each(len(values)):
        for i in each(values.shape[1]):
            sums[column, i] += values[column, i]


@part
def _clear(values: Array) -> None:
    for column in each(len(values)):
        for i in each(values.shape[1]):
            values[column, i] = 0.0


# The next four fill the `rate` of one integral, and tell whether they have filled `jumps` too.


@part
def _strain_rate(
    tangents: Tangents, given: _Given, state: Array, is_first: bool, of: int, rate: Array, jumps: Array
) -> bool:
    """`du/dx = strain`, or `d(rotation)/dx = -curvature`. The first term has those that need no force too."""
    row = 0 if of == U else 1
    sign = 1.0 if of == U else -1.0
    f = tangents.flexibility
    of_points = given.point_flexibility
    has_points = len(given.openings) > 0
    for column in each(state.shape[1]):
        for i in each(len(given.reach)):
            N = state[STATE_N, column, i]
            M = state[STATE_M, column, i]
            rate[column, i] = sign * (f[row, AXIAL, i] * N + f[row, MOMENT, i] * M)
            if len(tangents.by_shear):
                rate[column, i] += sign * tangents.by_shear[row, i] * state[STATE_V, column, i]
            if has_points:
                jumps[column, i] = sign * (of_points[row, AXIAL, i] * N + of_points[row, MOMENT, i] * M)
    if is_first:
        for i in each(len(given.reach)):
            rate[LOAD, i] += sign * (tangents.offset[row, i] + given.along[IMPOSED_STRAIN + row, i])
            if has_points:
                jumps[LOAD, i] += sign * given.openings[row, i]
    return has_points


@part
def _slope(tangents: Tangents, given: _Given, state: Array, is_first: bool, rate: Array, jumps: Array) -> bool:
    """`dw/dx = rotation + shear strain`. The first term has the slips of the points too."""
    has_shear = len(tangents.shear_flexibility) > 0
    has_slips = is_first and len(given.slips) > 0
    for column in each(state.shape[1]):
        for i in each(len(given.reach)):
            rate[column, i] = state[ROTATION, column, i]
            if has_shear:
                rate[column, i] += tangents.shear_flexibility[i] * state[STATE_V, column, i]
            if has_slips:
                jumps[column, i] = 0.0
    if is_first:
        for i in each(len(given.reach)):
            if has_shear:
                rate[LOAD, i] += tangents.shear_offset[i]
            if has_slips:
                jumps[LOAD, i] = given.slips[i]
    return has_slips


@part
def _spring_forces(given: _Given, state: Array, direction: int, rate: Array, jumps: Array) -> bool:
    """`dN/dx` or `dV/dx`: what the springs of one direction put on the member, if there are any."""
    has_points = len(given.point_springs) > 0
    if given.springs.size:
        for column in each(state.shape[1]):
            for i in each(len(given.reach)):
                rate[column, i] = given.springs[direction, i] * state[direction, column, i]
                if has_points:
                    jumps[column, i] = given.point_springs[i] * state[direction, column, i]
    return has_points


@part
def _moment_rate(given: _Given, state: Array, rate: Array) -> bool:
    """`dM/dx = V`, less what rotary inertia takes."""
    for column in each(state.shape[1]):
        for i in each(len(given.reach)):
            rate[column, i] = state[STATE_V, column, i]
            if len(given.rotary_inertia):
                rate[column, i] -= given.rotary_inertia[i] * state[ROTATION, column, i]
    return False


@part
def _move_with_the_start(reach: Array, state: Array) -> None:
    """Adds the displacements of a rigid element."""
    for i in each(len(reach)):
        state[U, U, i] += 1
        state[W, W, i] += 1
        state[W, ROTATION, i] += reach[i]
        state[ROTATION, ROTATION, i] += 1


@part
def _shear_across_the_axis(tangents: Tangents, given: _Given, state: Array, is_first: bool) -> None:
    """The next V at the stations, from the springs' force across the undeformed axis and the last N and V.

    The product `N * slope` is linearised as `N0 * slope + slope0 * N - N0 * slope0`. N also works on the shear strain
    of the next term itself. Solved for here, that needs no series in N / GAs, and leaves only the shear strain of the
    first term to be accounted for.
    """
    second_order = len(given.N0) > 0
    has_shear = len(tangents.shear_flexibility) > 0
    if second_order and is_first:
        for i in each(len(given.reach)):
            N0 = given.N0[i]
            state[STATE_M, LOAD, i] += N0 * given.slope0[i]
            if has_shear:
                state[STATE_M, LOAD, i] -= N0 * tangents.shear_offset[i]
    for column in each(state.shape[1]):
        for i in each(len(given.reach)):
            V = state[STATE_M, column, i]
            if second_order:
                N0 = given.N0[i]
                whole_slope = given.slope0[i] + given.initial_slope[i]
                V = V - N0 * state[ROTATION, column, i] - whole_slope * state[STATE_N, column, i]
                if has_shear and is_first:
                    V = V - N0 * tangents.shear_flexibility[i] * state[STATE_V, column, i]
                if has_shear:
                    V = V / (1 + N0 * tangents.shear_flexibility[i])
            state[STATE_V, column, i] = V
