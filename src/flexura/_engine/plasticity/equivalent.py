"""The rotation that stands for a yielded zone (Dorosz and König, eqs. 3 and 6), integrated for any shape of section.

Each zone is given the moment-curvature curve of its most stressed section. The variable is
`u = sqrt((Mp - M) / scale)`, the root of the moment's shortfall. Plastic curvature and work grow as `1 / u` toward
the plastic moment, so the curves are kept as products with `u`, which are smooth. See docs/theory/limit-analysis.md.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization import cells
from flexura._engine.discretization.cells import POINTS
from flexura._engine.plasticity.zones import Zones
from flexura._sections.capacity import Limit, plastic_moment, scale_of, yield_moment
from flexura._sections.curve import bend
from flexura._sections.integration.stresses import plastic_work
from flexura._sections.table import SectionTable

# A section's curve is sampled at these shares of elastic core, which is the yield curvature over the curvature.
_CORES = np.maximum(np.sin(np.linspace(0, np.pi / 2, 129)), 2e-3)
# A hinge's table has rows at these shares of `u` at first yield, and three more about the present `u`.
_TABLE_ROWS = np.array([1, 0.85, 0.7, 0.55, 0.4, 0.28, 0.18, 0.1, 0.05, 0.02, 5e-3, 1e-3, 1e-5])
_PRESENT_ROWS = np.array([0.98, 1.0, 1.02])
_LEAST_YIELD_MOMENT = 1e-3  # of the scale: under the squash load there is no elastic range, and any measure will do
_LEAST_MOMENT = 1e-6  # of the scale: the least by which plastic work is divided
_LEAST_U = 1e-9  # keeps 1 / u finite at the plastic moment
_CURVE_SPACING = 4.0  # more than any `u`, so that the zones' curves can lie in one row


def _quadrature(count: int) -> tuple[Array, Array]:
    """Gauss points on 0 to 1, drawn toward both ends by `t**2 * (3 - 2 * t)`. That tames `1 / u` at a peak there."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    t = (nodes + 1) / 2
    return t**2 * (3 - 2 * t), weights / 2 * 6 * t * (1 - t)


GAUSS_PLACES, GAUSS_WEIGHTS = _quadrature(14)


class RotationTable(NamedTuple):
    """The curve of each hinge, `(rows, hinges)`: it turns by `rotations` at `shortfalls` below the plastic moment."""

    rotations: Array
    shortfalls: Array


class YieldingCells(NamedTuple):
    """The cells that can yield before their zone's peak reaches the plastic moment."""

    zone: Array
    cell: Array
    drop: Array
    """`(cells, Gauss points)`: how far the moment lies below the peak, over the scale."""


class _Curves(NamedTuple):
    """Of the section at each peak, `(zones, samples)`, from the plastic moment down to first yield."""

    u: Array
    u_times_curvature: Array
    u_times_work: Array


@record
class YieldedZones:
    """The spread of yielding in `zones`, whose peaks have these `sections` and this plastic `limit`."""

    zones: Zones
    sections: SectionTable
    limit: Limit

    @cached_property
    def _curves(self) -> _Curves:
        """A generic section yields at its plastic moment and no sooner, so its curves are zero."""
        curves = np.zeros((len(_Curves._fields), len(self.zones), len(_CORES)))
        of_steel = np.flatnonzero(~self.sections.is_generic)
        if len(of_steel):
            curves[:, of_steel] = self._curves_of_steel(of_steel)
        return _Curves(*curves)

    def _curves_of_steel(self, chosen: Array) -> Array:
        sections = self.sections.take(chosen).with_values(hardening=0.0, curve_points=0.0)
        sense = self.zones.sense[chosen]
        N_at_peaks = self.limit.N[chosen]
        first_yield = np.abs(yield_moment(sections, N_at_peaks, sense))
        _, _, EI = sections.gross
        yield_curvature = np.maximum(first_yield, _LEAST_YIELD_MOMENT * scale_of(sections)) / EI
        plastic_moments = self.limit.moment(self.limit.N)[chosen]
        _, plastic_axis = plastic_moment(sections, N_at_peaks, sense)

        zone = np.arange(len(chosen)).repeat(len(_CORES))
        core = np.tile(_CORES, len(chosen))
        samples = sections.take(zone)
        EA, _, _ = samples.gross
        N = N_at_peaks[zone]
        curvature = (sense * yield_curvature)[zone] / core
        strain_guess = core**2 * N / EA - (1 - core**2) * curvature * plastic_axis[zone]
        bent = bend(samples, N, curvature, strain_guess)

        shortfall = np.maximum(sense[zone] * (plastic_moments[zone] - bent.M), 0)
        u = np.sqrt(shortfall / scale_of(samples))
        rows = np.array([u, u * np.abs(curvature - bent.M / EI[zone]), u * plastic_work(samples, bent.strains)])
        return rows.reshape(len(rows), len(chosen), -1)

    @property
    def _u_at_yield(self) -> Array:
        return self._curves.u[:, -1]

    @cached_property
    def _u_now(self) -> Array:
        """At each peak, under the present moments."""
        u = np.sqrt(np.maximum(-self.zones.height, 0))
        return np.asarray(np.maximum(u, _TABLE_ROWS[-1] * self._u_at_yield))

    @cached_property
    def yielding(self) -> YieldingCells:
        zones = self.zones
        side, cell = np.nonzero(zones.of_cell >= 0)
        zone = zones.of_cell[side, cell]
        polynomials = zones.values.reshape(2, -1, POINTS)[side, cell] @ cells.COEFFICIENTS
        drop = zones.height[zone, None] - polynomials @ cells.powers(GAUSS_PLACES).T
        can_yield = (drop.min(axis=1) < self._u_at_yield[zone] ** 2) & ~self.sections.is_generic[zone]
        return YieldingCells(zone[can_yield], cell[can_yield], np.maximum(drop[can_yield], 0.0))

    def plastic_curvature(self) -> Array:
        """Its size under the present moments, in 1/m, at the Gauss points of the `yielding` cells."""
        return self._along(self._curves.u_times_curvature, self._u_now)

    def centroids(self) -> Array:
        """x of the centroid of each zone's plastic curvature. A zone that has none gets the middle of its plateau."""
        mesh = self.zones.mesh
        cell = self.yielding.cell
        x = mesh.x[POINTS * cell, None] + GAUSS_PLACES * mesh.length[cell, None]
        curvature = self.plastic_curvature()
        rotation, first_moment = self._integrate(np.array([curvature, curvature * x]))
        return np.asarray(np.divide(first_moment, rotation, out=self.zones.plateau.mean(axis=0), where=rotation > 0))

    def rotation_table(self, by_work: bool) -> RotationTable:
        """The equivalent rotation as the peak rises to the plastic moment. It is exact at the present moments.

        It is the integral of plastic curvature, or `by_work` that of plastic work over the peak's moment.
        """
        scale = scale_of(self.sections)
        present = np.clip(_PRESENT_ROWS[:, None] * self._u_now, _TABLE_ROWS[-1] * self._u_at_yield, self._u_at_yield)
        u = np.sort(np.vstack([_TABLE_ROWS[:, None] * self._u_at_yield, present]), axis=0)[::-1]
        shortfalls = u**2 * scale
        if by_work:
            moments = np.maximum(self.zones.sense * self.limit.at_zero - shortfalls, _LEAST_MOMENT * scale)
            rotations = self._integrate(self._along(self._curves.u_times_work, u)) / moments
        else:
            rotations = self._integrate(self._along(self._curves.u_times_curvature, u))
        shortfalls[-1] = 0.0
        return RotationTable(np.maximum.accumulate(rotations, axis=0), shortfalls)

    def _along(self, u_times_quantity: Array, peak_u: Array) -> Array:
        """A plastic quantity `(..., cells, Gauss points)`, when the peaks have `peak_u` `(..., zones)`."""
        zone = self.yielding.zone
        sampled_u = self._curves.u
        least = sampled_u[zone, :1]
        at_yield = sampled_u[zone, -1:]
        u = np.maximum(np.sqrt(peak_u[..., zone, None] ** 2 + self.yielding.drop), _LEAST_U)
        shifts = _CURVE_SPACING * np.arange(len(sampled_u))[:, None]
        wanted = np.clip(u, least, at_yield) + shifts[zone]
        products = np.interp(wanted, (sampled_u + shifts).ravel(), u_times_quantity.ravel())
        return np.asarray(np.where(u < at_yield, products / u, 0.0))

    def _integrate(self, values: Array) -> Array:
        """From values `(..., cells, Gauss points)` to their integrals `(..., zones)`."""
        by_cell = (values @ GAUSS_WEIGHTS) * self.zones.mesh.length[self.yielding.cell]
        by_zone = np.zeros((*values.shape[:-2], len(self.zones)))
        np.add.at(by_zone.T, self.yielding.zone, by_cell.T)
        return by_zone
