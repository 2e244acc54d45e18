"""The one linear solve that every analysis is made of: transfer matrices, assembly, and the forces at the stations."""

from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array, absent, common_type, matvec, packed
from flexura._core.jit import ArrayKernel, part
from flexura._core.lazy import cached_property
from flexura._core.loops import Index, Number, add_at, each
from flexura._core.records import record
from flexura._engine.discretization.discontinuities import EXTENSION, KINK
from flexura._engine.discretization.loads import Action, no_action
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.mesh_kernels import integrate
from flexura._engine.discretization.state_vector import (
    AXIAL,
    FORCES,
    LOAD,
    MOMENT,
    ROTATION,
    SECTION_FORCES,
    SHEAR,
    STATE_M,
    STATE_N,
    STATE_SIZE,
    STATE_V,
    U,
    W,
)
from flexura._engine.linear.assembly import equations_of
from flexura._engine.linear.band import Band
from flexura._engine.linear.structure import LinearStructure, Tangents, strains_by_forces
from flexura._engine.linear.transfer_matrix import transfer_matrices
from flexura._engine.linear.unbonded import Ducts, gains_from

# The rows of `Solution.shape` after u and w.
_SLOPE = 2
SECTION_ROTATION = 3
_INTEGRALS = np.array([U, ROTATION, W])  # in the order in which they follow from the strains


@record
class Solution:
    """Forces in equilibrium with the action, and strains that fit together, at `n` stations."""

    linear_structure: LinearStructure
    action: Action
    displacements: Array  # by dof
    starts: Array  # (elements, 6): u, w, rotation, N, M, V at the start of each element
    ends: Array  # (elements, 3): N, M, V at its end
    forces: Array  # (2, n): N and M
    shear: Array  # (n,): V, which is dM/dx but for rotary inertia
    strains: Array  # (2, n): strain and curvature, without those that the action imposes
    known_shape: Array | None = None  # `shape`, if the caller has it
    shear_strain: Array | None = None  # (n,): the slope of the axis less the section's rotation; None if rigid in shear
    tendon_gains: Array | None = None  # (unbonded tendons, variants): the change of their forces since anchoring

    @property
    def mesh(self) -> Mesh:
        return self.linear_structure.mesh

    @property
    def total_strains(self) -> Array:
        """Strain and curvature `(2, n)`, with those that the action imposes."""
        total: Array = self.strains + self.action.imposed_strains
        return total

    @cached_property
    def openings(self) -> Array:
        """The extension and the rotation of each point, `(2, points)`."""
        points = self.linear_structure.points
        forces = self.forces.take(self.linear_structure.stations, axis=1)
        if self.tendon_gains is not None:
            forces = forces + _on_points(self.linear_structure, Ducts(self.mesh).section_forces(self.tendon_gains))
        openings: Array = matvec(points.flexibility, forces) + points.opening
        return openings

    @property
    def tendon_elongations(self) -> Array:
        """How far the members have stretched along each unbonded tendon, `(unbonded tendons, variants)`."""
        structure = self.linear_structure
        openings = self.openings.copy()
        if structure.tendons is not None:
            openings[:, structure.tendons.cutting_points] = 0.0
        return Ducts(self.mesh).elongation(self.strains, structure.at_points(openings), self.shear_strain)

    @cached_property
    def shape(self) -> Array:
        """The deformed axis, `(4, n)`: `u`, `w`, the slope `dw/dx` and the section's rotation."""
        if self.known_shape is not None:
            return self.known_shape
        structure = self.linear_structure
        mesh = structure.mesh
        count = len(mesh.elements)
        dtype = common_type(self.starts, self.strains)
        openings = jumps = absent(2, dtype)
        if len(structure.points):
            openings = packed(self.openings, dtype=dtype)
            jumps = np.zeros((3, count), dtype)
        shape = np.empty((4, count), dtype)
        _fill_shape(
            packed(self.starts, dtype=dtype),
            packed(self.total_strains, (2, count), dtype),
            absent(1, dtype) if self.shear_strain is None else packed(self.shear_strain, (count,), dtype),
            structure.stations,
            openings,
            packed(structure.points.slip, structure.stations.shape),
            jumps,
            mesh.elements,
            mesh.length,
            mesh.first_cell,
            np.empty((1, len(mesh)), dtype),
            np.empty((1, len(self.starts)), dtype),
            shape,
        )
        return shape

    @property
    def u(self) -> Array:
        """The displacement along the member at each station."""
        return np.asarray(self.shape[U])

    @property
    def w(self) -> Array:
        """The displacement toward the member's bottom at each station."""
        return np.asarray(self.shape[W])

    @property
    def slope(self) -> Array:
        """The slope `dw/dx` of the axis at each station, on which the axial force works."""
        return np.asarray(self.shape[_SLOPE])

    @property
    def section_rotation(self) -> Array:
        """The rotation of the section at each station, in the sense of the slope."""
        return np.asarray(self.shape[SECTION_ROTATION])

    @cached_property
    def reactions(self) -> Array:
        """What supports and springs do to each dof; rounding noise elsewhere."""
        from_elements = self.mesh.discretization.joint_forces(self.starts[:, FORCES], self.ends)
        reactions: Array = -from_elements - self.action.nodal
        return reactions


@ArrayKernel
def _fill_shape(
    starts: Array,
    strains: Array,
    shear_strain: Array,
    stations: Array,
    openings: Array,
    slips: Array,
    jumps: Array,
    elements: Array,
    length: Array,
    first_cell: Array,
    before: Array,
    at_ends: Array,
    shape: Array,
) -> None:
    """`du/dx = strain`, `d(rotation)/dx = -curvature` and `dw/dx = slope = rotation + shear strain`.

    The points at these `stations` make `u`, `w` and the rotation jump. `jumps` are zeros to add that up in, or empty.
    `before` and `at_ends` are room to integrate in.
    """
    if len(stations):
        for point in each(len(stations)):
            add_at(jumps[U], stations[point], openings[EXTENSION, point])
            add_at(jumps[W], stations[point], slips[point])
            add_at(jumps[ROTATION], stations[point], -openings[KINK, point])
    rate = shape[_SLOPE : _SLOPE + 1]  # the slope is the last to be integrated
    for entry in _INTEGRALS:
        for i in each(len(elements)):
            if entry == U:
                rate[0, i] = strains[0, i]
            elif entry == ROTATION:
                rate[0, i] = -strains[1, i]
            elif len(shear_strain):
                rate[0, i] = shape[SECTION_ROTATION, i] + shear_strain[i]
            else:
                rate[0, i] = shape[SECTION_ROTATION, i]
        row = SECTION_ROTATION if entry == ROTATION else entry
        integrate(rate, jumps[entry : entry + 1], length, first_cell, before, shape[row : row + 1], at_ends)
        for i in each(len(elements)):
            shape[row, i] += starts[elements[i], entry]


def solve(
    structure: LinearStructure,
    action: Action,
    known: tuple[Array, Array | None] | None = None,
    factors: Band | None = None,
) -> Solution:
    """Solve a linear structure under an action on the same mesh.

    `known` are its `transfer_matrices`, and `factors` its equations `factorised`, if they are at hand.
    """
    solution = _solve_members(structure, action, known, factors)
    if structure.tendons is None:
        return solution
    responses, per_gain = responses_to_gains(structure, factors)
    gains = gains_from(structure.tendons, solution.tendon_elongations, per_gain)
    for response, gain in zip(responses, gains, strict=True):
        solution = _plus(solution, response, gain)
    return replace(solution, tendon_gains=gains)


def responses_to_gains(structure: LinearStructure, factors: Band | None = None) -> tuple[list[Solution], Array]:
    """The unloaded structure under a unit gain of each unbonded tendon, and `per_gain` as `gains_from` takes it."""
    mesh = structure.mesh
    ducts = Ducts(mesh)
    unloaded = structure.unloaded()
    responses = []
    for unit in np.eye(len(ducts)):
        gains = np.outer(unit, np.ones(mesh.discretization.variants))
        forces = ducts.section_forces(gains)
        points = replace(unloaded.points, opening=matvec(unloaded.points.flexibility, _on_points(unloaded, forces)))
        shearing = unloaded.shearing
        if shearing is not None:
            shearing = replace(shearing, offset=shearing.strain(ducts.section_shear(gains)))
        pulled = replace(unloaded, offset=matvec(unloaded.flexibility, forces), points=points, shearing=shearing)
        responses.append(_solve_members(pulled, no_action(mesh), None, factors))
    return responses, np.stack([response.tendon_elongations for response in responses], axis=1)


def _on_points(structure: LinearStructure, by_gains: Array) -> Array:
    """What the points feel of the forces `(2, n)` that the gains of unbonded tendons put on the sections."""
    forces = by_gains[:, structure.stations]
    if structure.tendons is not None:
        forces[:, structure.tendons.unloaded_points] = 0.0
    return forces


def _plus(solution: Solution, other: Solution, factors: Array) -> Solution:
    """One solution plus another, which is taken by its own factor in each variant."""
    mesh = solution.mesh
    by_dof = factors.repeat(len(solution.displacements) // len(factors))
    by_element = factors[mesh.discretization.variant, None]
    by_station = factors[mesh.variants]
    shear_strain = solution.shear_strain
    if shear_strain is not None:
        shear_strain = shear_strain + by_station * other.shear_strain
    return replace(
        solution,
        displacements=solution.displacements + by_dof * other.displacements,
        starts=solution.starts + by_element * other.starts,
        ends=solution.ends + by_element * other.ends,
        forces=solution.forces + by_station * other.forces,
        shear=solution.shear + by_station * other.shear,
        strains=solution.strains + by_station * other.strains,
        shear_strain=shear_strain,
    )


def _solve_members(
    structure: LinearStructure, action: Action, known: tuple[Array, Array | None] | None, factors: Band | None
) -> Solution:
    """As `solve`, with unbonded tendons that keep their forces."""
    mesh = structure.mesh
    transfer, force_basis = known or transfer_matrices(structure, action)
    equations = equations_of(mesh.discretization)
    displacements, starts, ends = equations.solve(transfer, action.nodal, action.settlements, factors)

    count = len(mesh.elements)
    dtype = starts.dtype
    forces = np.empty((3, count), dtype)
    strains = np.empty((2, count), dtype)
    basis = absent(3, dtype) if force_basis is None else packed(force_basis, (3, STATE_SIZE + 1, count), dtype)
    along = packed(action.along, (len(action.along), count), dtype)
    _at_stations(starts, basis, along, mesh.elements, mesh.reach, structure.tangents(dtype), forces, strains)
    V = forces[SHEAR]
    shear_strain = None if structure.shearing is None else structure.shearing.strain(V)
    return Solution(
        structure, action, displacements, starts, ends, forces[SECTION_FORCES], V, strains, shear_strain=shear_strain
    )


@ArrayKernel
def _at_stations(
    starts: Array,
    basis: Array,
    along: Array,
    elements: Array,
    reach: Array,
    tangents: Tangents,
    forces: Array,
    strains: Array,
) -> None:
    """The forces and the strains that follow from the state at each element's start. With no `basis`, by statics."""
    for i in each(len(reach)):
        if len(basis):
            N = _combined(basis[AXIAL], starts, elements[i], i)
            M = _combined(basis[MOMENT], starts, elements[i], i)
            V = _combined(basis[SHEAR], starts, elements[i], i)
        else:
            N, M, V = _by_statics(starts, elements[i], reach[i], along, i)
        forces[AXIAL, i] = N
        forces[MOMENT, i] = M
        forces[SHEAR, i] = V
        strain, curvature = strains_by_forces(tangents, i, N, M, V)
        strains[0, i] = strain + tangents.offset[0, i]
        strains[1, i] = curvature + tangents.offset[1, i]


@part
def _combined(basis: Array, starts: Array, element: Index, i: Index) -> Number:
    total = basis[LOAD, i]
    for entry in range(STATE_SIZE):
        total = total + basis[entry, i] * starts[element, entry]
    return total


@part
def _by_statics(starts: Array, element: Index, reach: Number, along: Array, i: Index) -> tuple[Number, Number, Number]:
    """`M(x) = M0 + V0 * x + Mq(x)`, and likewise N and V."""
    N = starts[element, STATE_N] + along[AXIAL, i]
    M = starts[element, STATE_M] + starts[element, STATE_V] * reach + along[MOMENT, i]
    V = starts[element, STATE_V] + along[SHEAR, i]
    return N, M, V


def forces_along(mesh: Mesh, start_forces: Array, action: Action) -> Array:
    """`(N, M, V)` at the stations, `(3, n)`, by statics from those at the start of each element, `(elements, 3)`."""
    starts = np.hstack([np.zeros_like(start_forces), start_forces])
    return np.array(_by_statics(starts, mesh.elements, mesh.reach, action.along, slice(None)))
