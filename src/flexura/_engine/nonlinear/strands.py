"""The steel of unbonded tendons: how its force follows its elongation, and what it remembers of yielding."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.tendons import LOCKED
from flexura._engine.linear.unbonded import Ducts, TendonSprings
from flexura._laws.base import ValidityCheck
from flexura._materials.steel import Steel

_ROUNDING = 1 + 1e-9  # a strand that a law holds at its yield force is not past it


@record
class Strands:
    """Arrays are `(unbonded tendons, variants or 1)`. A gain is counted as in `linear/unbonded.py`."""

    stiffness: Array
    """`Ep·Ap/L`, in N/m. It is zero while a tendon is on the jack, or is not there."""
    rest: Array
    """The elongation at which there is no gain, in m."""
    yield_gain: Array
    """The gain at which the steel yields where its force is greatest."""
    hardening: Array
    """The stiffness past yield, as a share of the elastic one."""
    shrunk: Array | float = 0.0
    """A shortening that is imposed on the members as a load, but which the tendons do not share, in m."""

    def springs(self, yielding: Array | bool = False) -> TendonSprings:
        """The elastic line, or for the tendons that are `yielding` the line past yield."""
        share = np.where(yielding, self.hardening, 1.0)
        at_yield = np.where(yielding, self.yield_gain, 0.0)
        stiffness = share * self.stiffness
        return TendonSprings(stiffness, (1 - share) * at_yield - stiffness * (self.rest + self.shrunk))

    def for_small_steps(self) -> TendonSprings:
        return TendonSprings(self.stiffness, np.zeros_like(self.stiffness))

    def elastic_gains(self, elongation: Array) -> Array:
        return np.asarray(self.stiffness * (elongation - self.rest - self.shrunk))

    def recorded(self, elongation: Array) -> "Strands":
        """With the plastic part of this elongation on record."""
        excess = np.maximum(self.elastic_gains(elongation) - self.yield_gain, 0.0)
        plastic = (1 - self.hardening) * excess / np.where(excess > 0, self.stiffness, 1.0)
        return replace(self, rest=self.rest + plastic, yield_gain=self.yield_gain + self.hardening * excess)


def strands_of(mesh: Mesh) -> Strands | None:
    """The unbonded tendons as they are anchored. None if there are none."""
    table = mesh.discretization.tendon_table
    if table is None or all(tendon.bonded for tendon in table.tendons):
        return None
    ducts = Ducts(mesh)
    tendons = [table.tendons[row] for row in ducts.rows]
    area = np.array([[tendon.area] for tendon in tendons])
    modulus, fy, hardening = np.array([_two_lines(tendon.material) for tendon in tendons]).T[:, :, None]
    greatest_force = table.values[LOCKED, ducts.rows].max(axis=(1, 2))[:, None]
    return Strands(
        stiffness=modulus * area / ducts.length[:, :1],
        rest=np.zeros_like(area) if table.anchored_at is None else table.anchored_at,
        yield_gain=np.maximum(fy * area - greatest_force, 0.0),
        hardening=hardening / modulus,
    )


def _two_lines(steel: Steel) -> tuple[float, float, float]:
    """The modulus, the yield stress and the slope past yield."""
    assert steel.E is not None
    return steel.E, steel.fy or np.inf, steel.hardening


def strand_checks(mesh: Mesh, forces: Array, law_yields: bool) -> Iterator[ValidityCheck]:
    """The limits of the unbonded tendons, from the forces of all, `(tendons, n)`."""
    for tendon, force in zip(mesh.discretization.structure.tendons, forces, strict=True):
        if tendon.bonded:
            continue
        steel = tendon.material
        modulus, fy, hardening = _two_lines(steel)
        stress = force / tendon.area / _ROUNDING
        if not law_yields:
            yield stress / fy, "an unbonded tendon reaches {:.2f} times fy, and this law knows nothing of yielding"
        if steel.fpk:
            yield stress / steel.fpk, "an unbonded tendon reaches {:.2f} times fpk, at which it breaks"
        if steel.eps_u and hardening:
            breaking = fy + hardening * (steel.eps_u - fy / modulus)
            yield stress / breaking, "an unbonded tendon reaches {:.2f} times its stress at eps_u, at which it breaks"
        yield 2.0 * (force < 0), "an unbonded tendon goes slack, but is taken to carry compression"
