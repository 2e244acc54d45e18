"""Concrete that creeps and cracks, within one step of time.

`onset.py` tells whether a face cracks, `modes.py` shares the member out among the modes of cracking, `both_states.py`
finds the strains that each adds, and `in_cracks.py` the stresses there.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array, any_
from flexura._laws.base import RAMP
from flexura._laws.cracking import distribution
from flexura._laws.cracking.ec2 import AT_THE_RAMP, Ec2
from flexura._laws.cracking.snap_back import hinges_against_the_moment, steadied
from flexura._laws.response import Response, tangent_at
from flexura._laws.stations import Stations
from flexura._laws.viscoelastic.bare_faces import bare_hinges
from flexura._laws.viscoelastic.both_states import PLANES_OF_A_MODE, BothStates, both_states
from flexura._laws.viscoelastic.covered_faces import covered_faces, early_hinges, hinge_ratios, late_cracks
from flexura._laws.viscoelastic.history import CrackedHistory, Joined, Restart, ViscousHistory
from flexura._laws.viscoelastic.in_cracks import FacePlanes, InCracks
from flexura._laws.viscoelastic.modes import FROM_BOTTOM, MODES, Modes, compression_depths, modes_of, opening_moments
from flexura._laws.viscoelastic.onset import TWIN, cracking_of
from flexura._laws.viscoelastic.slices import slice_edges, slice_moments
from flexura._laws.viscoelastic.uncracked import Viscous, at_maturity, uncracked_in_step
from flexura._sections.by_part import PartStresses
from flexura._sections.table import SectionTable

_PLANES = MODES * PLANES_OF_A_MODE

_NO_INERTIA = 1e-30  # m⁴: stands in for that of a generic section, which has no outline
_NO_STRENGTH = 1.0  # Pa


class ViscousCracked(Viscous):
    """The law `ec2` in time."""

    history_type = CrackedHistory
    linear = False
    may_snap_back = True

    def plane_count(self, sections: SectionTable) -> int:
        has_twin = len(sections.parts) > 1
        return _PLANES + has_twin

    def initial_history(self, sections: SectionTable) -> CrackedHistory:
        uncracked = super().initial_history(sections)
        edges = slice_edges(sections)
        return CrackedHistory(
            concrete=uncracked.concrete,
            tendons=uncracked.tendons,
            slice_edges=edges,
            slices=slice_moments(sections, edges),
            compression_depths=compression_depths(sections),
            state_two=np.zeros((2, MODES, len(sections))),
        )

    # The response

    def respond(self, stations: Stations) -> Response:
        uncracked = self.first(stations)
        modes = self._modes(stations)
        if not any_(modes.counts):
            return uncracked
        states = stations.kept.get("every state") or both_states(stations, modes, modes.counts)
        strains = uncracked_in_step(stations) + states.added_strains
        response = tangent_at(stations.forces, strains, uncracked.flexibility + states.added_flexibility)
        return steadied(response, uncracked, stations.forces) if self.is_steadied else response

    def _modes(self, stations: Stations) -> Modes:
        return modes_of(stations, self.settings.beta)

    def unloading(self, stations: Stations) -> Array:
        cracking = cracking_of(stations)
        cracked = replace(cracking.stations, history=distribution.CrackHistory(ratios=cracking.worst))
        if len(stations.sections.parts) > 1:  # its forces alone do not tell its stresses, so only the record counts
            cracked = replace(cracked, sections=cracked.sections.with_values(fctm=np.inf))
        return Ec2(self.settings).unloading(distribution.toward_cracks(cracked))

    def shear_softening(self, stations: Stations) -> Array:
        """That of `ec2` at the effective modulus: the bars do not creep, so the cracks count for less with time."""
        cracking = cracking_of(stations)
        cracked = replace(cracking.stations, history=distribution.CrackHistory(ratios=cracking.worst))
        shear = CrackedHistory.of(stations.history).shear
        if shear is not None:
            # With no finite strength, the cracks are those on record, whatever the stresses at this modulus.
            crept = cracked.sections.with_values(E=shear.effective_modulus, fctm=np.inf)
            cracked = replace(cracked, sections=crept)
        return Ec2(self.settings).shear_softening(cracked)

    def edges(self, stations: Stations) -> Array:
        """The history is kept on cells that do not follow the cracks, so its own edges are found here as well."""
        cracking = cracking_of(stations)
        earlier = cracking.earlier
        if earlier is None:
            return np.concatenate([cracking.ratios - level for level in RAMP])
        levels = [earlier, *(np.maximum(earlier, level) for level in RAMP)]
        of_new_cracks = [cracking.ratios - level for level in levels]
        of_old_cracks = [earlier - level for level in RAMP]
        sections = stations.sections
        moment_to_ratio = sections.depth / (sections.inertia + _NO_INERTIA) / sections.parts.fctm.min(axis=0)
        of_turning = opening_moments(stations) * moment_to_ratio
        return np.concatenate([*of_new_cracks, of_turning, *of_old_cracks])

    def exhausted(self, stations: Stations) -> Array | None:
        if stations.sections.is_reinforced.all():  # only plain concrete can be
            return None
        young = at_maturity(stations.sections, CrackedHistory.of(stations.history).concrete.maturity)
        cracking = cracking_of(stations)
        if len(young.parts) > 1:  # its forces alone do not tell whether it cracks
            cracks = cracking.ratios.max(axis=0) > RAMP[0] - AT_THE_RAMP
            young = young.with_values(fctm=np.where(cracks & young.parts.is_concrete, _NO_STRENGTH, np.inf))
        return Ec2(self.settings).exhausted(replace(cracking.stations, sections=young))

    # What a step leaves

    def concrete_strains(self, stations: Stations) -> Array:
        uncracked = super().concrete_strains(stations)
        strains = np.where(stations.sections.has_concrete, self._every_state(stations).planes, uncracked)
        if len(stations.sections.parts) == 1:
            return strains
        strains = np.concatenate([strains, uncracked])
        strains[TWIN] = cracking_of(stations).tension.twin_strains[:, None]
        return strains

    def _every_state(self, stations: Stations) -> BothStates:
        """Every mode of every station of concrete, cracked or not: it may crack later."""
        states: BothStates | None = stations.kept.get("every state")
        if states is None:
            wanted = stations.sections.has_concrete[None].repeat(MODES, axis=0)
            states = both_states(stations, self._modes(stations), wanted, in_detail=True)
            stations.kept["every state"] = states
        return states

    def before_joining(self, sections: SectionTable, whole: ViscousHistory) -> CrackedHistory:
        return replace(CrackedHistory.of(whole), compression_depths=compression_depths(sections))

    def restart(self, before: Stations, after: SectionTable, variants: Array) -> Restart:
        return covered_faces(before, after, variants).restart

    def after_joining(self, before: Stations, after: Stations, variants: Array) -> CrackedHistory:
        history = CrackedHistory.of(after.history)
        old = cracking_of(before)
        new = cracking_of(after)
        nothing = np.zeros_like(old.ratios)
        joined = history.joined or Joined(
            np.zeros_like(old.stress), nothing, nothing, nothing, np.zeros_like(history.state_two[0])
        )
        covered = covered_faces(before, after.sections, variants)
        turned = hinge_ratios(before, self._every_state(before), covered.restart)
        had_concrete = before.sections.has_concrete
        is_new_face = (before.sections.concrete_faces != after.sections.concrete_faces) | ~had_concrete
        unfelt = self._modes(before).closing[FROM_BOTTOM:] * had_concrete
        joined = Joined(
            stress=joined.stress + old.stress * (before.sections.parts.area > 0) - new.stress,
            neutral=np.where(is_new_face, new.bending, joined.neutral + new.bending - old.bending),
            unfelt=joined.unfelt + is_new_face * unfelt,
            stale_ratios=np.maximum(joined.stale_ratios, covered.stale_ratios),
            hinge_ratios=np.maximum(joined.hinge_ratios, turned),
        )
        return replace(history, compression_depths=compression_depths(after.sections), joined=joined)

    def commit(self, stations: Stations) -> CrackedHistory:
        history = CrackedHistory.of(stations.history)
        return replace(history, ratios=cracking_of(stations).worst, state_two=self._every_state(stations).two)

    # Results

    def cracked_faces(self, stations: Stations) -> Array:
        return np.asarray(stations.inward(cracking_of(stations).worst) > RAMP[0])

    def _in_cracks(self, stations: Stations) -> InCracks:
        in_cracks: InCracks | None = stations.kept.get("in cracks")
        if in_cracks is None:
            in_cracks = InCracks(stations, self._modes(stations), self.cracked_faces(stations))
            stations.kept["in cracks"] = in_cracks
        return in_cracks

    def part_face_stresses(self, stations: Stations) -> Array:
        return self._in_cracks(stations).stresses(super().part_face_stresses(stations))

    def part_stresses(self, stations: Stations, levels: int = 2) -> PartStresses:
        """Where a crack is open, those of state II, with what the section takes as an uncracked one."""
        N, stresses = super().part_stresses(stations, levels)
        in_cracks = self._in_cracks(stations)
        return PartStresses(N + in_cracks.added_part_forces(), in_cracks.stresses(stresses))

    def forces_at_a_crack(self, stations: Stations) -> Array:
        return np.asarray(super().forces_at_a_crack(stations) + self._in_cracks(stations).added_layer_forces())

    def face_planes(self, stations: Stations) -> FacePlanes:
        return self._in_cracks(stations).face_planes()

    def validity_checks(self, stations: Stations, lasts: bool = True) -> Iterator[tuple[Array, str]]:
        """Beside a crack the concrete is at `fctm` as it is, so only a face that has none in its member is checked."""
        yield from super().validity_checks(stations, lasts)
        assert stations.run is not None
        members = stations.run.places.stretches
        is_whole = np.array([np.bincount(members, face)[members] == 0 for face in self.cracked_faces(stations)])
        tension = cracking_of(stations).tension.true_ratios
        text = (
            "the concrete reaches {:.2f} times fctm as the bars restrain its shrinkage and creep, but the loads alone "
            "do not crack it, so it is taken as uncracked; give a lower fctm to see it cracked"
        )
        yield (is_whole * tension).max(axis=0), text
        # These two judge the forces on a plain section, which here leave the prestress out.
        bottom, top = self.cracked_faces(stations) & ~stations.sections.has_tendons
        yield from hinges_against_the_moment(stations, np.where(stations.forces[1] >= 0, top, bottom))
        yield from bare_hinges(stations, np.array([bottom, top]))
        joined = CrackedHistory.of(stations.history).joined
        if joined is not None:
            yield late_cracks(joined.stale_ratios, self.cracked_faces(stations))
            yield early_hinges(joined.hinge_ratios, self._modes(stations))
