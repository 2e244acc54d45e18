"""Crack control in a state that has crept, and in which each part has its own stresses (EN 1992-1-1, 7.3).

The rules know one plane of strain. So each face is judged by the plane of the concrete that cracks there.
"""

from dataclasses import fields
from functools import cached_property

import numpy as np

from flexura._analyses.serviceability.crack_control import TENSION_EXPECTED, OpenCracks
from flexura._codes.en1992.cracking import SpacingFactors
from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.nonlinear.problem import SolverState
from flexura._laws.viscoelastic.cracked import ViscousCracked
from flexura._laws.viscoelastic.history import CrackedHistory
from flexura._laws.viscoelastic.in_cracks import FacePlanes
from flexura._laws.viscoelastic.onset import Cracking, cracking_of
from flexura._laws.viscoelastic.planes import at_levels
from flexura._laws.viscoelastic.uncracked import at_maturity
from flexura._sections.by_part import SENSES
from flexura._sections.cracking.body import concrete_body, takes_least_reinforcement, with_tension_stiffening
from flexura._sections.cracking.least_reinforcement import required_and_provided
from flexura._sections.cracking.tension_zone import Range, rising
from flexura._sections.cracking.widths import CrackWidth, widest_crack
from flexura._sections.states import cracked_state, elastic_forces, face_stresses, moment_at_stress
from flexura._sections.table import SectionTable

_RESTRAINED: Range = (0.0, 0.2)  # the tension of a restraint over fctm. Its rule fades in, so that no width jumps
_NO_RATIO = 1e-9


@record
class CreptCracks:
    """Arrays of faces hold the bottom and then the top."""

    state: SolverState
    restraint: Array | None = None  # (2, n): N and M that restrained deformations cause

    @cached_property
    def law(self) -> ViscousCracked:
        law = self.state.problem.law
        assert isinstance(law, ViscousCracked)
        return law

    @cached_property
    def sections(self) -> SectionTable:
        """At `Ecm`, with the strengths of their age and the tendons as they are."""
        history = CrackedHistory.of(self.state.stations.history)
        return history.tendons.in_sections(at_maturity(self.state.stations.sections, history.concrete.maturity))

    @cached_property
    def planes(self) -> FacePlanes:
        return self.law.face_planes(self.state.stations)

    @cached_property
    def _cracking(self) -> Cracking:
        return cracking_of(self.state.stations)

    @property
    def tension_ratios(self) -> Array:
        """The tension of the uncracked faces over `fctm`."""
        return self._cracking.ratios

    @cached_property
    def _fctm(self) -> Array:
        return np.take_along_axis(self.sections.parts.fctm, self.planes.part, axis=0)

    @cached_property
    def _forces(self) -> Array:
        """`(faces, 2, n)`: N and M that would give each face its tension in a section without locked-in stresses."""
        sections = self.sections
        cracking = self._cracking
        N = cracking.stations.forces[0]
        M = moment_at_stress(sections, N, cracking.ratios * np.where(sections.has_concrete, self._fctm, 0.0))
        station = np.arange(len(sections))
        forces = np.array([[N, M[0]], [N, M[1]]])
        for face, part in enumerate(self.planes.part):
            # A slab on a steel beam has an axial force of its own, which only its plane of stress tells.
            strains = cracking.stress[:, part, station] / sections.parts.E[part, station]
            forces[face] = np.where(sections.is_mixed, elastic_forces(sections.transformed, strains), forces[face])
        return forces

    @cached_property
    def _counts(self) -> Array:
        """The faces that are checked. Beside a steel part that is the more stretched one (EN 1994-1-1, 7.4.2(3))."""
        bottom, top = self._cracking.ratios
        is_worse = np.array([bottom >= top, top >= bottom])
        return np.asarray((is_worse | ~self.sections.is_mixed) & self.sections.has_concrete)

    @cached_property
    def _in_cracks(self) -> tuple[Array, Array]:
        """The forces and the strains `(faces, 2, n)` that the open cracks are judged under."""
        forces = self._forces.copy()
        strains = self.planes.in_crack.copy()
        for face, is_open in enumerate(self.planes.is_open):
            if not is_open.any():
                continue
            sections = self.sections.take(is_open)
            own = strains[face][:, is_open]
            if self.restraint is not None:
                present = forces[face][:, is_open]
                at_cracking = present + self._more_restraint(face)[:, is_open]
                own = own + cracked_state(sections, at_cracking)[0] - cracked_state(sections, present)[0]
                forces[face][:, is_open] = at_cracking
            strains[face][:, is_open] = with_tension_stiffening(sections, own)
        return forces, strains

    def _more_restraint(self, face: int) -> Array:
        """What brings a face back to `fctm`. A crack relieves a restraint only until the next crack is due."""
        assert self.restraint is not None
        by_restraint = face_stresses(self.sections, self.restraint)[face] / self._fctm[face]
        room = np.maximum(1 - self._cracking.ratios[face], 0.0)
        return np.asarray(
            rising(by_restraint, _RESTRAINED) * room / np.maximum(by_restraint, _NO_RATIO) * self.restraint
        )

    def widest(self, factors: SpacingFactors) -> OpenCracks:
        """At each station the wider crack of the two faces."""
        count = len(self.sections)
        found = OpenCracks(
            np.zeros((2, count)), np.zeros((2, count)), CrackWidth(*np.zeros((len(fields(CrackWidth)), count)))
        )
        for forces, strains, is_open in zip(*self._in_cracks, self.planes.is_open & self._counts, strict=True):
            at = np.flatnonzero(is_open)
            if not len(at):
                continue
            crack = widest_crack(self.sections.take(at), strains[:, at], forces[:, at], factors)
            is_wider = crack.width > found.crack.width[at]
            wider = at[is_wider]
            for name, values in vars(crack).items():
                getattr(found.crack, name)[wider] = values[is_wider]
            found.forces[:, wider] = forces[:, wider]
            found.strains[:, wider] = strains[:, wider]
        return found

    def layer_forces(self) -> Array:
        """`(layers, n)` in a crack, with what a restraint and tension stiffening add."""
        layers = self.sections.layers
        _, strains = self._in_cracks
        added = np.max([at_levels(plane, layers.y) for plane in strains - self.planes.in_crack], axis=0)
        forces = self.law.forces_at_a_crack(self.state.stations) + layers.E * layers.area * np.maximum(added, 0.0)
        gains = self.state.tendon_gains
        forces[len(forces) - len(gains) :] += gains
        return np.asarray(forces)

    def least_reinforcement(self) -> tuple[Array, Array]:
        """The area that 7.3.2 requires of the worse face, and the area that it has; infinite if it needs none."""
        sections = self.sections
        ratios = self._cracking.ratios
        stretched = ratios > np.where(sections.has_tendons, 1.0, TENSION_EXPECTED)
        expected = (stretched | (self.planes.is_open & (ratios > 0))) & self._counts
        expected &= takes_least_reinforcement(sections, ratios)
        required = np.zeros(len(sections))
        provided = np.full(len(sections), np.inf)
        for face, sense in enumerate(SENSES):
            at = np.flatnonzero(expected[face])
            if not len(at):
                continue
            body = concrete_body(sections.take(at), sense)
            N, _ = body.forces(self._forces[face][:, at])
            growth = np.where(N > 0, 1 / np.minimum(ratios[:, at].max(axis=0), 1.0), 1.0)
            needs, has = required_and_provided(body.table, sense, growth * N / body.table.area)
            worse = needs / has >= required[at] / provided[at]
            required[at[worse]] = needs[worse]
            provided[at[worse]] = has[worse]
        return required, provided

    def strains_at_tendons(self) -> Array:
        """The plane `(2, n)` that tells where the concrete of the first bonded tendon is stretched."""
        layers = self.sections.layers
        station = np.arange(len(self.sections))
        part = layers.part[layers.is_bonded_tendon.argmax(axis=0), station].astype(int)
        strains = self.planes.uncracked[:, part, station]
        for in_crack, is_open, cracked_part in zip(
            self.planes.in_crack, self.planes.is_open, self.planes.part, strict=True
        ):
            strains = np.where(is_open & (cracked_part == part), in_crack, strains)
        return np.asarray(strains)
