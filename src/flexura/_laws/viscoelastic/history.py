"""What the past has left in the concrete and the tendons, as a law sees it within one step of time."""

from dataclasses import dataclass, field

import numpy as np

from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._laws.history import History
from flexura._sections.table import SectionTable


@record
class ConcreteInStep:
    """Over a step each part is linear: σ = modulus·(ε − stress_free).

    Strain varies linearly over the depth, so it is a plane: the strain at the axis and the curvature. A law may
    follow several planes at a station, each with its own past. The first is that of the uncracked section.
    A part of another material has its own modulus, and is unstressed at its origin.
    """

    modulus: Array  # (parts, n), in Pa: that of a stress which changes evenly over the step
    stress_free: Array  # (planes, 2, parts, n): the strain at the end of the step, were the stress to vanish
    maturity: Array  # (parts, n): the share of its strength that the concrete has reached
    stiffening: Array  # (parts, n): the same for its modulus
    # As `stress_free`, without creep and shrinkage: the strain at which a part joined, and what it expands more than
    # the section. Its bars are unstressed there. None if all are zero.
    origins: Array | None = None

    @classmethod
    def elastic(cls, sections: SectionTable, planes: int) -> "ConcreteInStep":
        """Hardened concrete that has neither crept nor shrunk."""
        E = sections.parts.E
        return cls(E.copy(), np.zeros((planes, 2, *E.shape)), np.ones(E.shape), np.ones(E.shape))


@record
class TendonsInStep:
    """A tendon's force is `locked_force + modulus·area·ε`, with the section's strain at its level."""

    modulus: Array  # (tendons, n), in Pa; zero while it is not bonded
    locked_force: Array  # (tendons, n), in N

    def __len__(self) -> int:
        return len(self.modulus)

    def in_sections(self, sections: SectionTable) -> SectionTable:
        """The sections with these tendons, which are their last layers of steel."""
        if not len(self):
            return sections
        modulus = sections.layers.E.copy()
        modulus[-len(self) :] = self.modulus
        locked_force = sections.layers.locked_force.copy()
        locked_force[-len(self) :] = self.locked_force
        return sections.with_layers(E=modulus, locked_force=locked_force)

    def of_layers(self, values: Array) -> Array:
        """The tendons' rows of values by layer of steel."""
        return values[len(values) - len(self) :]


@record
class ShearInStep:
    """Over a step the uncracked section is linear in shear: γ = flexibility·V + stress_free."""

    flexibility: Array  # (n,), in 1/N: under a force which changes evenly over the step
    stress_free: Array  # (n,): the creep at the end of the step, were the force to vanish
    effective_modulus: Array  # (parts, n), in Pa: stress over strain of a stress that is held from the part's start


@dataclass(frozen=True, eq=False)
class ViscousHistory(History):
    """The driver of the steps writes these fields before each step."""

    concrete: ConcreteInStep
    tendons: TendonsInStep
    shear: ShearInStep | None = field(default=None, kw_only=True)  # only with shear deformation


@record
class Joined:
    """What keeps a section that may crack from changing as parts join it. Faces are the bottom and the top."""

    stress: Array  # (2, parts, n): planes of stress that are locked in, for the tension that decides on cracking
    neutral: Array  # (2, n): the moment under which the concrete at each face came to be there
    unfelt: Array  # (2, n): the moment that the cracks of each face did not feel by then
    stale_ratios: Array  # (2, n): see `covered_faces.py`
    hinge_ratios: Array  # (MODES, n): likewise


@record
class Restart:
    """Planes of strain that take over the past of another plane, wholly or in part."""

    sources: Array  # (planes,): the plane from which each takes it
    shares: Array  # (planes, n)

    def at(self, stations: Array) -> "Restart":
        return Restart(self.sources, self.shares[:, stations])

    def of(self, values: Array, axis: int = 0) -> Array:
        """The values after it. They have the planes along this `axis`, and the stations along the last."""
        by_plane = np.moveaxis(values, axis, -2)
        restarted = by_plane + self.shares * (by_plane[..., self.sources, :] - by_plane)
        return np.ascontiguousarray(np.moveaxis(restarted, -2, axis))


@dataclass(frozen=True, eq=False)
class CrackedHistory(ViscousHistory):
    """Each mode has `1 + SLICES` planes in `concrete`: that of its state I, and then the slices of its state II."""

    slice_edges: Array  # (SLICES + 1, parts, n): from the top down, which never change
    slices: Array  # (3, SLICES, parts, n): their areas and moments, which never change either
    compression_depths: Array  # (2, n): of state II in pure sagging and in pure hogging
    state_two: Array  # (2, MODES, n): the strains of the last step, to start from
    ratios: Array | None = None  # (2, n): the greatest tension so far over `fctm`, at the bottom and at the top
    joined: Joined | None = None
