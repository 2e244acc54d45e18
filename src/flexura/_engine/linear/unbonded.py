"""Unbonded tendons in a linear structure: each is one spring, stretched by the members between its anchors.

A tendon's *gain* is the change of its force since it was anchored, the same all along it. The gain puts
`(N, M) = -gain * (1, e)` on every section that it passes, and is no part of the forces of equilibrium.
See docs/theory/unbonded.md.
"""

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization import cells
from flexura._engine.discretization.mesh import Mesh


@record
class TendonSprings:
    """`gain = stiffness * elongation + offset`. Both arrays are `(unbonded tendons, variants or 1)`."""

    stiffness: Array  # N/m
    offset: Array  # N
    unloaded_points: range = range(0)  # those that answer to the forces of equilibrium alone, as plastic hinges do
    cutting_points: range = range(0)  # those that cut the tendons too, and so do not stretch them


class Ducts:
    """Where the unbonded tendons lie on a mesh. Arrays are `(unbonded tendons, n)`."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        tendons = mesh.discretization.structure.tendons
        self.rows = np.flatnonzero([not tendon.bonded for tendon in tendons])  # among all tendons
        layers = mesh.sections.layers
        self.layers = self.rows + len(layers) - len(tendons)  # among all layers of steel
        self.passes = layers.area[self.layers] > 0
        self.level = layers.y[self.layers] * self.passes

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def slope(self) -> Array:
        """`de/dx`."""
        by_cell = self.level.reshape(len(self), len(self.mesh), cells.POINTS)
        derivatives = cells.derivative(cells.COEFFICIENTS) @ cells.powers(cells.PLACES).T
        return np.asarray(by_cell @ derivatives / self.mesh.length[:, None]).reshape(self.level.shape)

    def along(self, gains: Array) -> Array:
        """Values `(unbonded tendons, variants)` at the stations that each tendon passes, and zero elsewhere."""
        return np.asarray(gains[:, self.mesh.variants] * self.passes)

    def section_forces(self, gains: Array) -> Array:
        """What the gains put on the sections: N and M, `(2, n)`."""
        along = self.along(gains)
        return -np.array([along.sum(axis=0), (along * self.level).sum(axis=0)])

    def section_shear(self, gains: Array) -> Array:
        """And the shear force, `(n,)`."""
        return np.asarray(-(self.along(gains) * self.slope).sum(axis=0))

    def at_level(self, strains: Array) -> Array:
        """The strain beside each tendon, from the strain at the axis and the curvature `(2, n)`."""
        return np.asarray(strains[0] * self.passes + strains[1] * self.level)

    def elongation(self, strains: Array, openings: Array | float = 0.0, shear_strain: Array | None = None) -> Array:
        """Of each tendon, `(unbonded tendons, variants)`. `openings` `(2, n)` are those of cracks and hinges."""
        by_station = self.at_level(strains * self.mesh.weights + openings)
        if shear_strain is not None:
            by_station = by_station + self.slope * shear_strain * self.mesh.weights
        return self.summed(by_station)

    def summed(self, values: Array) -> Array:
        """The sums of `(..., n)` over each variant."""
        first_stations = self.mesh.variants.searchsorted(np.arange(self.mesh.discretization.variants))
        return np.add.reduceat(values, first_stations, axis=-1)

    @property
    def length(self) -> Array:
        """Between the anchors and along the axis, `(unbonded tendons, variants)`."""
        return self.summed(self.passes * self.mesh.weights)

    def evened(self, values: Array) -> Array:
        """Values of all tendons `(tendons, n)`, with those of each unbonded one replaced by their mean along it."""
        evened = values.copy()
        evened[self.rows] = self.along(self.summed(values[self.rows] * self.passes * self.mesh.weights) / self.length)
        return evened


def gains_from(springs: TendonSprings, elongation: Array, per_gain: Array) -> Array:
    """The gains that fit the structure, `(unbonded tendons, variants)`.

    Without them the tendons have this `elongation`. `per_gain[i, j]` is that of tendon `i` under a unit gain of `j`.
    """
    matrix = coupling(springs, per_gain)
    right = (springs.stiffness * elongation + springs.offset).T
    try:
        return np.asarray(np.linalg.solve(matrix, right[:, :, None])[:, :, 0].T)
    except np.linalg.LinAlgError:
        return np.full_like(elongation, np.nan)


def coupling(springs: TendonSprings, per_gain: Array) -> Array:
    """The matrix of those equations, `(variants, tendons, tendons)`."""
    return np.asarray(np.eye(len(per_gain)) - (springs.stiffness[:, None] * per_gain).transpose(2, 0, 1))
