"""How far a single crack turns: r0 + r1·M (Ubysz, 1981). The engine places the cracks and opens them."""

from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from flexura._core.arrays import Array, matvec
from flexura._core.records import record
from flexura._laws.base import ramp
from flexura._laws.cracking.discrete import Discrete, DiscreteSettings, at_first_loading, cracking_ratios
from flexura._laws.cracking.distribution import NO_AXIAL_FORCE
from flexura._laws.response import Response, tangent_at
from flexura._laws.secant.murashev import bond_factor
from flexura._laws.stations import Stations
from flexura._sections.cracking.geometry import ec2_spacing, lever_arms, ubysz_spacing
from flexura._sections.states import cracked_in_bending, cracked_state, face_stresses, moment_at_stress, tension_bars
from flexura._sections.table import SectionTable

_LEAST_SPACING = 0.02  # of the depth, which bounds the number of cracks
_LEAST_STEEL_SHARE = 1e-6  # of the section's EA: stands in for no bars
_OPENING_RANGE = (0.98, 0.99)  # of the stress ratio, over which a crack that has been placed comes to turn in full
_LEAST_MOMENT = 1e-3  # Nm: keeps the slope r1 finite
_ROUNDING = 1e-9  # of a rotation
_CLOSED = -1e-15  # rad: a crack whose line gives less than this is closed
_STEP = 1e-7  # of the moment, for the finite differences that give a crack's tangent
_SMEARED_STEP = 1e-8  # the same within the ramp of cracking, which is steep


def crack_spacing(settings: DiscreteSettings, sections: SectionTable, sense: Array) -> Array:
    """The mean distance between cracks, in m, in the face that `sense` stretches. Without bars it is the depth."""
    if not isinstance(settings.crack_spacing, str):
        return np.full(len(sections), settings.crack_spacing)
    rule = ec2_spacing if settings.crack_spacing == "ec2" else ubysz_spacing
    spacing = np.maximum(rule(sections, sense), _LEAST_SPACING * sections.depth)
    areas, _ = tension_bars(sections, sense)
    return np.where(areas.sum(axis=0) == 0, sections.depth, spacing)


@record
class CrackRotation:
    """How far cracks turn under forces that are the largest yet. Rotations are sizes, in rad."""

    settings: DiscreteSettings
    sections: SectionTable
    """The prepared section at each crack."""
    sense: Array
    """+1 for a crack in the bottom, and −1 for one in the top."""
    spacing: Array
    """The length of member that each crack stands for, in m."""

    @property
    def _creeps(self) -> bool:
        return self.settings.creep_coefficient > 0

    @cached_property
    def _before_creep(self) -> "CrackRotation":
        settings = self.settings.model_copy(update={"creep_coefficient": 0.0})
        return replace(self, settings=settings, sections=at_first_loading(self.settings, self.sections))

    @cached_property
    def _cracked_EI(self) -> Array:
        EI, _ = cracked_in_bending(self.sections, self.sense)
        return EI

    @cached_property
    def _rotation_per_moment(self) -> Array:
        """lf/(Es·As·z·(d − x)): the bars' extension over one spacing, over their distance from the neutral axis."""
        EsAs, lever_arm, below_neutral_axis = lever_arms(self.sections, self.sense)
        EA, _, _ = self.sections.transformed
        return np.asarray(self.spacing / (np.maximum(EsAs, _LEAST_STEEL_SHARE * EA) * lever_arm * below_neutral_axis))

    @cached_property
    def thrice(self) -> "CrackRotation":
        """The cracks three times over, to find a value and its two derivatives in one call."""
        index = np.tile(np.arange(len(self.sense)), 3)
        return CrackRotation(self.settings, self.sections.take(index), self.sense[index], self.spacing[index])

    def _at_own_face(self, by_face: Array) -> Array:
        bottom, top = by_face
        return np.asarray(np.where(self.sense > 0, bottom, top))

    def decompression(self, N: Array) -> Array:
        """The moment that undoes the prestress. Supports that restrain the member may leave less of that in `N`."""
        compression = np.maximum(self.sections.prestress[0], np.minimum(N, 0.0))
        moments = moment_at_stress(self.sections, compression, np.zeros(len(N)))
        return np.asarray(self.sense * self._at_own_face(moments))

    def beyond(self, forces: Array) -> Array:
        """The moment in the crack's sense; with prestress, from decompression on."""
        N, M = forces
        return np.asarray(self.sense * M - self.decompression(N))

    def cracking_moment(self, N: Array | float) -> Array:
        """Mcr in the crack's sense: the lesser of those before and after creep."""
        Mcr: Array = self.sense * self._at_own_face(moment_at_stress(self.sections, N, self.sections.fctm))
        if self._creeps:
            Mcr = np.minimum(Mcr, self._before_creep.cracking_moment(N))
        return Mcr

    def stress_ratio(self, forces: Array) -> Array:
        """The uncracked stress over `fctm`: the greater of those before and after creep."""
        ratio: Array = self._at_own_face(face_stresses(self.sections, forces)) / self.sections.fctm
        if self._creeps:
            ratio = np.maximum(ratio, self._before_creep.stress_ratio(forces))
        return ratio

    def may_turn(self, forces: Array) -> Array:
        """Whether these forces take the section near enough to cracking for a crack with no history to turn."""
        start, _ = _OPENING_RANGE
        return np.asarray(self.stress_ratio(forces) > start)

    def opened(self, forces: Array) -> tuple[Array, Array]:
        """The rotation, and the part of it that will stay.

        What stays creeps as the curvature of the cracked section does: the thesis (5.3) finds that it grows under
        a sustained load, but gives no formula.
        """
        calibration = self._by_borcz if self.settings.calibration == "borcz" else self._by_ec2
        rotation, residual = calibration(forces)
        if not self._creeps:
            return rotation, residual
        _, residual_before_creep = self._before_creep.opened(forces)
        residual = self._before_creep._cracked_EI / self._cracked_EI * residual_before_creep
        return np.maximum(rotation, residual), residual

    def _by_borcz(self, forces: Array) -> tuple[Array, Array]:
        """Ubysz, eqs. 5-6 and 5-18. The share 1 − ψa of the rotation stays."""
        M = self.beyond(forces)
        rotation = self._rotation_per_moment * M
        if self.settings.psi_a is not None:
            return rotation, rotation * (1 - self.settings.psi_a)
        # By eq. 5-8, (1 − ψa)·M would fall from cracking on. In the tests of table 5-1 it keeps that value.
        Mcr = self.cracking_moment(0.0)
        psi_at_cracking = bond_factor(Mcr, Mcr, self.settings.s)
        return rotation, self._rotation_per_moment * np.minimum(M, Mcr) * (1 - psi_at_cracking)

    def _by_ec2(self, forces: Array) -> tuple[Array, Array]:
        """lf·ζ·(κ_II − κ_I): what EN 1992-1-1 eq. 7.18 adds to the uncracked curvature, over one spacing."""
        N, M = forces
        if np.abs(N).max() < NO_AXIAL_FORCE:  # in plain bending, state II is known beforehand
            cracked = M / self._cracked_EI
        else:
            (_, cracked), _ = cracked_state(self.sections, forces)
        _, uncracked = matvec(self.sections.flexibility, forces)
        zeta = 1 - self.settings.beta / np.maximum(self.stress_ratio(forces), 1.0) ** 2
        rotation = self.spacing * zeta * np.maximum(self.sense * (cracked - uncracked), 0.0)
        residual_ratio = self.settings.residual_ratio
        return rotation, rotation * residual_ratio / (1 + residual_ratio)

    def on_first_loading(self, forces: Array) -> Array:
        """The rotation if these forces are the largest yet. At constant N it meets a crack's line at its largest M."""
        start, end = _OPENING_RANGE
        open_share = np.clip((self.stress_ratio(forces) - start) / (end - start), 0, 1)
        rotation, _ = self.opened(forces)
        return np.asarray(rotation * open_share)

    def line(self, forces: Array, least_r0: Array | float = 0.0) -> tuple[Array, Array]:
        """r0 and r1 of the line along which the cracks close from these forces."""
        rotation, residual = self.opened(forces)
        r0 = np.maximum(residual, np.minimum(least_r0, rotation))
        return r0, (rotation - r0) / np.maximum(self.beyond(forces), _LEAST_MOMENT)


@record
class Cracks:
    """Open cracks as nonlinear springs. Each turns by r0 + r1·M, until a larger load opens it further.

    The methods of the springs take forces of equilibrium, and add the prestress themselves.
    """

    rotation: CrackRotation
    worst: Array
    """`(2, cracks)`: N and M of the load that opened each furthest, with the prestress."""
    r0: Array
    """The size of the rotation that stays, in rad. It never falls."""
    r1: Array
    """The elastic rotation per moment, in rad/Nm."""

    @property
    def sections(self) -> SectionTable:
        return self.rotation.sections

    @property
    def sense(self) -> Array:
        return self.rotation.sense

    @property
    def coefficients(self) -> tuple[Array, Array]:
        return self.r0, self.r1

    def under(self, rotation: CrackRotation) -> Self:
        """The same cracks under other settings, which may add to what stays but take nothing from it."""
        if all(getattr(rotation.settings, key) == getattr(self.rotation.settings, key) for key in Discrete.keys):
            return replace(self, rotation=rotation)
        r0, r1 = rotation.line(self.worst)
        return replace(self, rotation=rotation, r0=np.maximum(r0, self.r0), r1=r1)

    @cached_property
    def _decompression(self) -> Array:
        N, _ = self.worst
        return self.rotation.decompression(N)

    def _on_line(self, forces: Array) -> Array:
        """r0 + r1·M, which is negative once the crack has closed."""
        _, M = forces
        return np.asarray(self.r0 + self.r1 * (self.sense * M - self._decompression))

    def recorded(self, forces: Array, section_strains: Array) -> Self:
        """The cracks with a new line where these forces open them further than before."""
        forces = forces + self.sections.prestress
        on_line = np.maximum(self._on_line(forces), 0.0)
        further = self.rotation.on_first_loading(forces) > on_line * (1 + _ROUNDING)
        r0, r1 = self.rotation.line(forces, least_r0=self.r0)
        return replace(
            self,
            worst=np.where(further, forces, self.worst),
            r0=np.where(further, np.maximum(r0, self.r0), self.r0),
            r1=np.where(further, r1, self.r1),
        )

    def unloading(self, forces: Array) -> Array:
        """The flexibility `(2, 2, cracks)` on the line: r1 while a crack is open."""
        is_open = self._on_line(forces + self.sections.prestress) > _CLOSED
        flexibility = np.zeros((2, 2, len(self.r1)))
        flexibility[1, 1] = self.r1 * is_open
        return flexibility

    def respond(self, forces: Array, section_strains: Array) -> Response:
        """The tangent of the greater of two rotations: that on the line, and that of first loading."""
        flexibility = self.unloading(forces)
        forces = forces + self.sections.prestress
        on_line = np.maximum(self._on_line(forces), 0.0)
        first_loading, gradient = self._first_loading_with_gradient(forces)
        flexibility[1] = np.where(first_loading > on_line, self.sense * gradient, flexibility[1])
        opening = np.array([np.zeros_like(on_line), self.sense * np.maximum(on_line, first_loading)])
        return tangent_at(forces, opening, flexibility).shifted(self.sections.prestress)

    def _first_loading_with_gradient(self, forces: Array) -> tuple[Array, Array]:
        """The rotation on first loading, and its derivatives by N and M from finite differences."""
        N, M = forces
        size = _STEP * (np.abs(M) + 1.0)
        force_step = size / self.sections.depth
        moment_step = self.sense * size
        has_axial_force = np.abs(N).max() > NO_AXIAL_FORCE  # without one, plain bending is kept, which is quicker
        trials = np.hstack([forces, [N + force_step * has_axial_force, M], [N, M + moment_step]])
        here, with_more_N, with_more_M = self.rotation.thrice.on_first_loading(trials).reshape(3, -1)
        return here, np.array([(with_more_N - here) / force_step, (with_more_M - here) / moment_step])


class SmearedCracks(Discrete):
    """The mean curvature of a stretch with evenly spaced cracks: the law as a section analysis sees it."""

    linear = False

    def respond(self, stations: Stations) -> Response:
        sections = stations.sections
        N, M = stations.forces
        sense = np.where(M >= 0, 1.0, -1.0)
        per_length = CrackRotation(self.settings, sections, sense, spacing=np.ones(len(sense)))

        def added_curvature(moment: Array) -> Array:
            forces = np.array([N, moment])
            cracked = ramp(cracking_ratios(self.settings, stations.under(forces)).max(axis=0))
            rotation, _ = per_length.opened(forces)
            return np.asarray(sense * rotation * cracked)

        added = added_curvature(M)
        step = _SMEARED_STEP * sense * np.maximum(np.abs(M), 1.0)
        strains = matvec(sections.flexibility, stations.forces)
        strains[1] += added
        flexibility = sections.flexibility.copy()
        flexibility[1, 1] += (added_curvature(M + step) - added) / step
        return tangent_at(stations.forces, strains, flexibility)
