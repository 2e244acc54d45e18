"""What the linear solve is given: the flexibilities of a structure, and what else acts on its displacements."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import REAL, Array, absent, common_type, packed
from flexura._core.jit import part
from flexura._core.lazy import cached_property, changed
from flexura._core.loops import Index, Number
from flexura._core.records import record
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.discontinuities import Points
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.linear.unbonded import TendonSprings


@record
class Geometry:
    """Second order: the axial force works on the slope of the axis, `dM/dx = T - N * (slope + initial)`.

    `T` is the force across the undeformed axis. The product is linearised at a trial `N` and `slope`.
    `initial` is the slope of the unloaded member. All go by station.
    """

    N: Array
    slope: Array | float = 0.0
    initial: Array | float = 0.0


@record
class Shearing:
    """Shear deformation: the axis leans against the section's normal by `flexibility * V + offset`, by station."""

    flexibility: Array  # 1 / GAs
    offset: Array  # from creep, and from the part of V that tendons carry

    @classmethod
    def elastic(cls, flexibility: Array) -> "Shearing":
        return cls(flexibility, np.zeros(len(flexibility)))

    def strain(self, V: Array) -> Array:
        return np.asarray(self.flexibility * V + self.offset)

    def stiffness_left(self, N: Array) -> Array:
        """`1 + N / GAs`: the share of the shear stiffness that an axial force leaves, after Engesser."""
        return np.asarray(1 + N * self.flexibility)


class Tangents(NamedTuple):
    """The linear laws of a `LinearStructure`, as kernels take them. What it does not have is empty."""

    flexibility: Array
    offset: Array
    by_shear: Array
    shear_flexibility: Array
    shear_offset: Array


Pair = tuple[Number, Number]  # N and M, or strain and curvature


@part
def apply(matrix: Array, i: Index, first: Number, second: Number) -> Pair:
    """The product of a matrix `(2, 2, n)` and a pair."""
    return matrix[0, 0, i] * first + matrix[0, 1, i] * second, matrix[1, 0, i] * first + matrix[1, 1, i] * second


@part
def strains_by_forces(tangents: Tangents, i: Index, N: Number, M: Number, V: Number) -> Pair:
    """The strain and the curvature that forces add to a station's offset."""
    strain, curvature = apply(tangents.flexibility, i, N, M)
    if len(tangents.by_shear):
        return strain + tangents.by_shear[0, i] * V, curvature + tangents.by_shear[1, i] * V
    return strain, curvature


@record
class LinearStructure:
    """A structure with `(strain, curvature) = flexibility @ (N, M) + offset` at each of its `n` stations."""

    mesh: Mesh
    flexibility: Array  # (2, 2, n)
    offset: Array  # (2, n)
    points: Points  # cracks, hinges and gaps
    by_shear: Array | None = None  # (2, n): strain and curvature per unit of V, for a law that looks along the member
    foundation_modulus: Array | None = None  # (n,): pressure per unit of w
    inertia: Array | None = None  # (2, n): minus mass times omega squared, per length and at points
    geometry: Geometry | None = None
    shearing: Shearing | None = None  # without it, the sections stay square to the axis
    rotary_inertia: Array | None = None  # (n,): minus rotary mass times omega squared, per length; only with `inertia`
    tendons: TendonSprings | None = None  # the unbonded ones; without it they keep their forces

    @property
    def forces_follow_displacements(self) -> bool:
        """Whether statics alone does not give the forces along an element."""
        return self.foundation_modulus is not None or self.inertia is not None or self.geometry is not None

    def tangents(self, dtype: np.dtype[np.generic]) -> Tangents:
        return self._real_tangents if dtype == REAL else self._packed_tangents(dtype)

    @cached_property
    def _real_tangents(self) -> Tangents:
        return self._packed_tangents(REAL)

    def _packed_tangents(self, dtype: np.dtype[np.generic]) -> Tangents:
        count = len(self.mesh.elements)
        by_shear = absent(2, dtype) if self.by_shear is None else packed(self.by_shear, (2, count), dtype)
        shear_flexibility = shear_offset = absent(1, dtype)
        if self.shearing is not None:
            shear_flexibility = packed(self.shearing.flexibility, (count,), dtype)
            shear_offset = packed(self.shearing.offset, (count,), dtype)
        flexibility = packed(self.flexibility, (2, 2, count), dtype)
        return Tangents(flexibility, packed(self.offset, (2, count), dtype), by_shear, shear_flexibility, shear_offset)

    def number_type(self, *further: Array) -> np.dtype[np.generic]:
        """Complex if any of its arrays or of the `further` ones is, as under damping or the Laplace transform."""
        arrays = [self.flexibility, self.offset, self.points.flexibility, self.points.opening, *further]
        for optional in (self.by_shear, self.foundation_modulus, self.inertia, self.rotary_inertia):
            if optional is not None:
                arrays.append(optional)
        if self.shearing is not None:
            arrays += [self.shearing.flexibility, self.shearing.offset]
        return common_type(*arrays)

    @cached_property
    def stations(self) -> Array:
        """The station of each point."""
        return self.points.stations(self.mesh)

    def on(self, mesh: Mesh) -> "LinearStructure":
        """The same on a finer mesh, without inertia or geometry."""
        if mesh is self.mesh:
            return changed(self, inertia=None, rotary_inertia=None, geometry=None)
        onto = self.mesh.onto(mesh)
        foundation_modulus = None
        if self.foundation_modulus is not None:  # it is constant in each cell
            middles = mesh.places(np.arange(len(mesh)), 0.5)
            foundation_modulus = self.foundation_modulus[POINTS * self.mesh.cell_at(*middles)].repeat(POINTS)
        by_shear = None if self.by_shear is None else onto(self.by_shear)
        shearing = None
        if self.shearing is not None:
            shearing = Shearing(onto(self.shearing.flexibility), onto(self.shearing.offset))
        return LinearStructure(
            mesh,
            onto(self.flexibility),
            onto(self.offset),
            self.points,
            by_shear,
            foundation_modulus,
            shearing=shearing,
            tendons=self.tendons,
        )

    def with_effects(
        self, inertia: Array | None, rotary_inertia: Array | None, geometry: Geometry | None
    ) -> "LinearStructure":
        """The same with another inertia and geometry, as at each value of an eigenproblem's parameter."""
        other = changed(self, inertia=inertia, rotary_inertia=rotary_inertia, geometry=geometry)
        other.__dict__.update(stations=self.stations, _points_are_apart=self._points_are_apart)  # these stay
        return other

    def unloaded(self) -> "LinearStructure":
        """With nothing in it that raises forces by itself."""
        points = replace(self.points, opening=0 * self.points.opening, slip=0 * self.points.slip)
        geometry = self.geometry
        if geometry is not None:
            geometry = replace(geometry, slope=0.0, initial=geometry.initial + geometry.slope)
        shearing = self.shearing and Shearing.elastic(self.shearing.flexibility)
        tendons = self.tendons and replace(self.tendons, offset=0 * self.tendons.offset)
        return replace(
            self, offset=0 * self.offset, points=points, geometry=geometry, shearing=shearing, tendons=tendons
        )

    def at_points(self, values: Array) -> Array:
        """Values `(..., points)` placed at their stations, `(..., n)`."""
        placed = np.zeros((*values.shape[:-1], len(self.mesh.elements)), dtype=values.dtype)
        if self._points_are_apart:
            placed[..., self.stations] = values
        else:
            np.add.at(placed.T, self.stations, values.T)
        return placed

    @cached_property
    def _points_are_apart(self) -> bool:
        """Whether each point has a station to itself."""
        return len(set(self.stations.tolist())) == len(self.points)
