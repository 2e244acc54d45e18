"""Interpolation between the uncracked section (state I) and the fully cracked one (state II)."""

from collections.abc import Iterator

import numpy as np

from flexura._core.arrays import Array, absent, any_, packed
from flexura._core.jit import ArrayKernel
from flexura._core.loops import each
from flexura._laws.base import RAMP, ValidityCheck
from flexura._laws.capabilities import MergesHistories
from flexura._laws.cracking.distribution import (
    CrackHistory,
    crack_edges,
    distribution,
    has_cracked,
    recorded_ratios,
    stress_ratios,
    toward_cracks,
    unloaded_share,
    worst_ratios,
)
from flexura._laws.cracking.snap_back import hinges_against_the_moment, steadied
from flexura._laws.cracking.state_two import cracked_shrinkage, shrinkage_kept_by_cracks, state_two_at
from flexura._laws.cracking.zeta import distribution_coefficient
from flexura._laws.history import History
from flexura._laws.linear.uncracked import Uncracked, lasting_compression, overstress
from flexura._laws.response import Response, tangent_at
from flexura._laws.stations import Stations
from flexura._sections.cracked import TRACE
from flexura._sections.states import cracked_flexibility

# Of the stress ratio. An iteration can come to rest on the foot of the ramp, and that counts as cracked.
AT_THE_RAMP = 1e-6
# State II keeps a `TRACE` of state I. If that trace is more than this share of its stiffness, nothing else holds.
_HELD_BY_TRACE = 1e-3


class Ec2(Uncracked, MergesHistories):
    """strains = (1 − ζ)·state I + ζ·state II (EN 1992-1-1, eq. 7.18), for the curvature and the axis alike."""

    description = (
        "EN 1992-1-1 7.4.3 at every section: κ = (1 − ζ)·κ₁ + ζ·κ₂ (eq. 7.18), with ζ = 1 − β·(fctm/σ)² once the "
        "greatest tension σ of the uncracked section has passed fctm (eq. 7.19). Both states are linear at Ecm/(1 + "
        "φ) (eq. 7.20), and the cracked one has no concrete in tension. Shrinkage adds εcs·(Es/E)·S/I to each (eq. "
        "7.21)."
    )
    source = "EN 1992-1-1:2004, Eurocode 2: Design of concrete structures, Part 1-1, 7.4.3"
    keys = frozenset({"beta", "creep_coefficient", "shrinkage", "uniform_stiffness"})
    needs = ("fctm",)
    history_type = CrackHistory
    linear = False
    cracks_by_ec2 = True
    may_snap_back = True

    def respond(self, stations: Stations) -> Response:
        loaded = self._interpolate(stations, secant=False)
        before = recorded_ratios(stations)
        if before is not None and self.settings.shrinkage:
            loaded = self._keep_shrinkage(stations, loaded, before)
        return steadied(loaded, self.first(stations), stations.forces) if self.is_steadied else loaded

    def unloading(self, stations: Stations) -> Array:
        return self._interpolate(stations, secant=True).flexibility

    def reloaded(self, stations: Stations) -> Stations:
        return toward_cracks(stations)

    def _interpolate(self, stations: Stations, secant: bool) -> Response:
        uncracked = self.first(stations)
        found = distribution(stations, self.settings.beta)
        cracked = found.cracked.nonzero()[0]
        if not len(cracked):
            return uncracked
        state_two = state_two_at(stations, cracked)
        by_shrinkage = absent(2)
        shrinkage_slopes = absent(3)
        shrinkage = self.shrinkage(stations.sections)
        if any_(shrinkage):
            may_turn = recorded_ratios(stations) is not None
            by_shrinkage, shrinkage_slopes = cracked_shrinkage(stations, cracked, state_two, may_turn)
            by_shrinkage *= shrinkage[cracked]
            shrinkage_slopes *= shrinkage[cracked]

        flexibility = uncracked.flexibility.copy()
        offset = uncracked.offset.copy()
        in_cracks = (state_two, packed(by_shrinkage), shrinkage_slopes)
        _add_cracks(
            packed(stations.forces), cracked, in_cracks, found.zeta, found.gradient, secant, flexibility, offset
        )
        return Response(flexibility, offset)

    def _keep_shrinkage(self, stations: Stations, loaded: Response, before: Array) -> Response:
        """What cracks have added to the strains of shrinkage stays when the load goes, whichever way it then turns.

        It gives way to the `loaded` response as the present forces near the cracking stress.
        """
        sections = stations.sections
        forces = stations.forces
        zetas = distribution_coefficient(before, self.settings.beta)
        share, share_gradient = unloaded_share(stations)
        relieved = np.flatnonzero((zetas > 0).any(axis=0) & (stations.inward(share) > 0))
        if not len(relieved):
            return loaded
        kept = np.zeros_like(forces)
        kept[:, relieved] = shrinkage_kept_by_cracks(sections, relieved, zetas[:, relieved])

        without_shrinkage = Ec2(self.settings.model_copy(update={"shrinkage": 0.0})).respond(stations)
        unloaded = without_shrinkage.strains(forces) + self.first(stations).offset + self.shrinkage(sections) * kept
        change = unloaded - loaded.strains(forces)
        flexibility = loaded.flexibility + share * (without_shrinkage.flexibility - loaded.flexibility)
        flexibility += change[:, None] * share_gradient
        return tangent_at(forces, loaded.strains(forces) + share * change, flexibility)

    def edges(self, stations: Stations) -> Array:
        return crack_edges(stations)

    def exhausted(self, stations: Stations) -> Array:
        """Plain concrete has no state II, unless compression holds it together."""
        sections = stations.sections
        fails = ~sections.is_reinforced
        if any_(fails):
            fails &= stress_ratios(stations).max(axis=0) > RAMP[0] - AT_THE_RAMP
        if any_(fails):
            state_two = cracked_flexibility(sections, fails.nonzero()[0], stations.forces[:, fails])
            fails[fails] = state_two[1, 1] * TRACE > _HELD_BY_TRACE * sections.flexibility[1, 1, fails]
        return fails

    def commit(self, stations: Stations) -> History:
        return CrackHistory(worst_ratios(stations))

    def peaks(self, history: History) -> Array | None:
        return CrackHistory.of(history).ratios

    def with_peaks(self, history: History, peaks: Array) -> History:
        return CrackHistory(peaks)

    def thresholds(self, history: History) -> Array:
        ratios = self.peaks(history)
        assert ratios is not None
        return np.concatenate([ratios - level for level in RAMP])

    def cracked_faces(self, stations: Stations) -> Array:
        return has_cracked(stations)

    def validity_checks(self, stations: Stations) -> Iterator[ValidityCheck]:
        cracked = distribution(stations, self.settings.beta).cracked
        yield from overstress(stations, cracked)
        yield from hinges_against_the_moment(stations, cracked)
        yield from self._checks_with_shrinkage(stations)
        if self.settings.creep_coefficient:
            yield lasting_compression(stations.sections, self.part_stresses(stations).stresses)


@ArrayKernel
def _add_cracks(
    forces: Array,
    cracked: Array,
    in_cracks: tuple[Array, Array, Array],
    zeta: Array,
    gradient: Array,
    secant: bool,
    flexibility: Array,
    offset: Array,
) -> None:
    """Turns the response of state I into that of eq. 7.18, at the `cracked` stations.

    `in_cracks` are the flexibility of state II there and, if the concrete shrinks, its strains of shrinkage with their
    derivatives. The tangent is f_I + ζ·(f_II − f_I) + (ε_II − ε_I) ⊗ grad ζ. The secant lacks all derivatives.
    """
    state_two, by_shrinkage, shrinkage_slopes = in_cracks
    shrinks = len(by_shrinkage) > 0
    for k in each(len(cracked)):
        i = cracked[k]
        for row in range(2):
            offset_gap = by_shrinkage[row, k] - offset[row, i] if shrinks else -offset[row, i]
            gap = offset_gap
            for force in range(2):
                gap = gap + (state_two[row, force, k] - flexibility[row, force, i]) * forces[force, i]
            offset[row, i] += zeta[i] * offset_gap
            for force in range(2):
                flexibility[row, force, i] += zeta[i] * (state_two[row, force, k] - flexibility[row, force, i])
                if not secant:
                    slope = gap * gradient[force, i]
                    if shrinks:
                        slope = slope + zeta[i] * shrinkage_slopes[row, force, k]
                    flexibility[row, force, i] += slope
                    offset[row, i] -= slope * forces[force, i]
