"""`nonlinear` with tension stiffening: its strains take the place of state II in the rule of `ec2`.

The *bare* section is that of `nonlinear`, with no concrete in tension. Cracks close as the load goes, but yielded bars
keep their strain. So the rule takes the strains of the bare section less their residual part, and each face adds
the residual strains that it has caused, times its own ζ.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from flexura._core.arrays import Array, any_, matvec
from flexura._core.errors import Fault
from flexura._laws.cracking.distribution import (
    CrackHistory,
    Distribution,
    by_face,
    crack_edges,
    distribution,
    has_cracked,
    toward_cracks,
    worst_ratios,
)
from flexura._laws.inelastic.nonlinear import Nonlinear, StrainHistory
from flexura._laws.part_stresses import linear_part_stresses
from flexura._laws.response import Response, StrainUnknowns, tangent_at
from flexura._laws.stations import Stations
from flexura._materials.concrete import Concrete
from flexura._sections.by_part import PartStresses, part_face_stresses
from flexura._sections.capacity import utilisation
from flexura._sections.residual import NO_PLASTIC_STRAIN, residual_strains
from flexura._sections.section import Section
from flexura._sections.states import face_stresses

_RESERVE = 1.3  # of the bars over what they would have to carry, below which they count as near yield
_LINEAR_UP_TO = 0.4  # of fcm: beyond it the bare section is needed even without cracks, to tell when it crushes
_TIE = 0.1  # of fctm: the mean tension from which a section counts as a tie
_CLEARLY_CARRIED = 0.9  # a utilisation of the bare section at which it cannot be failing
_CLEARLY_TOO_WEAK = 1.01  # a utilisation of the bare section that is more than the iteration's tolerance explains
_HARDLY_CRACKED = 0.01  # a ζ below which the bare section's rocking does not show


@dataclass(frozen=True)
class StiffenedHistory(StrainHistory, CrackHistory):
    """The history of the bare section, that of the cracks, and what yielding has left."""

    residuals: Array | None = None
    """`(2, 2, n)`: the bare section's strains at no force, as caused by each face. None until bars have yielded."""


class Stiffened(Nonlinear):
    """strains = state I + ζ·(bare section − state I). One law then runs from the uncracked beam to failure."""

    keys = frozenset({"tension_stiffening", "beta", "axial_interaction"})
    needs = ("fcm", "fctm")
    history_type = StiffenedHistory
    cells = 4

    def faults(self) -> Iterator[Fault]:
        if not self.settings.axial_interaction:
            yield Fault(("axial_interaction",), "cannot be switched off together with tension_stiffening")

    def objections(self, section: Section) -> Iterator[str]:
        yield from super().objections(section)
        if len({isinstance(material, Concrete) for material in section._materials()}) > 1:
            yield (
                "has a part of steel or frp beside its concrete, which may fail before anything cracks; "
                "tension_stiffening has no meaning there, so leave it out, or use ec2 in service"
            )

    def first(self, stations: Stations) -> Response:
        return self._interpolate(stations, super().first(stations), secant=True)

    def respond(self, stations: Stations) -> Response:
        return self._interpolate(stations, super().respond(stations), secant=False)

    def balanced(self, stations: Stations, variants: Array, hopeful: Array) -> None:
        """The member's strains are not the bare section's alone, so balancing that would not spare a line search."""

    def unloading(self, stations: Stations) -> Array:
        uncracked = stations.sections.flexibility
        flexibility: Array = uncracked + self._zeta(stations) * (super().unloading(stations) - uncracked)
        return flexibility

    def reloaded(self, stations: Stations) -> Stations:
        return toward_cracks(super().reloaded(stations))

    def _zeta(self, stations: Stations) -> Array:
        return _one_without_concrete(stations, distribution(stations, self.settings.beta).zeta)

    def _interpolate(self, stations: Stations, bare: Response, secant: bool) -> Response:
        history = StiffenedHistory.of(stations.history)
        state_one = stations.sections.flexibility
        uncracked = matvec(state_one, stations.forces)
        gap = bare.strains(stations.forces) - uncracked
        found = distribution(stations, self.settings.beta)

        # `added` are the strains beyond state I, and `softening` the flexibility from the change of ζ.
        if history.residuals is None:
            zeta = _one_without_concrete(stations, found.zeta)
            added = zeta * gap
            softening = gap[:, None] * found.gradient
        else:
            assert history.ratios is not None
            both = by_face(stations, history.ratios, self.settings.beta)
            zeta = _one_without_concrete(stations, both.zeta)
            elastic_gap = gap - history.residuals.sum(axis=0)
            added = zeta * elastic_gap + (both.zetas[:, None] * history.residuals).sum(axis=0)
            of_residuals = (history.residuals[:, :, None] * both.zeta_gradients[:, None]).sum(axis=0)
            softening = elastic_gap[:, None] * both.gradient + of_residuals

        flexibility = state_one + zeta * (bare.flexibility - state_one)
        if not secant:
            # Until the bare section's strains have caught up, the gap may have the wrong sign; it must not stiffen.
            flexibility = flexibility + softening * (softening[0, 0] + softening[1, 1] > 0)
        assert bare.strain_unknowns is not None
        unknowns = _put_to_rest(bare.strain_unknowns, _is_idle(stations, found), history)
        response = tangent_at(stations.forces, uncracked + added, flexibility)
        return replace(response, strain_unknowns=replace(unknowns, share=zeta))

    def edges(self, stations: Stations) -> Array:
        return crack_edges(stations)

    def exhausted(self, stations: Stations) -> Array:
        """Where the bare section hardly counts, its strains may have gone astray. There the forces must confirm it."""
        exhausted = super().exhausted(stations)
        if not any_(exhausted):
            return exhausted
        in_doubt = exhausted & (self._zeta(stations) < _HARDLY_CRACKED)
        if any_(in_doubt):  # each of these takes a search for its peak moment
            used = utilisation(stations.sections.take(in_doubt), self._to_resist(stations)[:, in_doubt])
            exhausted[in_doubt] = used >= _CLEARLY_CARRIED
        return exhausted

    def utilisation(self, stations: Stations) -> Array:
        """A section that is weaker cracked than whole lasts until it cracks."""
        of_bare_section = super().utilisation(stations)
        of_cracking = worst_ratios(stations).max(axis=0)
        too_weak = (of_bare_section > _CLEARLY_TOO_WEAK) & stations.sections.has_concrete
        return np.where(too_weak, np.minimum(of_bare_section, of_cracking), of_bare_section)

    def commit(self, stations: Stations) -> StiffenedHistory:
        bare = super().commit(stations)
        ratios = worst_ratios(stations)
        residuals = StiffenedHistory.of(stations.history).residuals
        if bare.bars is not None and any_(np.abs(bare.bars) > NO_PLASTIC_STRAIN):
            if residuals is None:
                residuals = np.zeros((2, *stations.forces.shape))
            gained = residual_strains(stations.sections, bare.for_sections()) - residuals.sum(axis=0)
            residuals = residuals + by_face(stations, ratios, self.settings.beta).weights[:, None] * gained
        return StiffenedHistory(**vars(bare), ratios=ratios, residuals=residuals)

    def _rocks(self, stations: Stations) -> Array:
        rocks = super()._rocks(stations)
        if rocks.any():
            rocks &= self._zeta(stations) > _HARDLY_CRACKED
        return rocks

    def stressed(self, stations: Stations) -> Array:
        uncracked = ~self.cracked(stations) & stations.sections.has_concrete
        return np.where(uncracked, face_stresses(stations.sections, stations.forces), super().stressed(stations))

    def part_stresses(self, stations: Stations, levels: int = 2) -> PartStresses:
        sections = stations.sections
        uncracked = ~self.cracked(stations) & sections.has_concrete
        strains = matvec(sections.flexibility, stations.forces)
        nothing = np.zeros(len(sections))
        whole = linear_part_stresses(sections, strains, 0 * strains, nothing, nothing > 0, nothing == 0, levels)
        bare = super().part_stresses(stations, levels)
        return PartStresses(np.where(uncracked, whole.N, bare.N), np.where(uncracked, whole.stresses, bare.stresses))

    def cracked_faces(self, stations: Stations) -> Array:
        return has_cracked(stations)


def _one_without_concrete(stations: Stations, zeta: Array) -> Array:
    """Steel and generic sections follow the bare law alone."""
    return np.where(stations.sections.has_concrete, zeta, 1.0)


def _is_idle(stations: Stations, found: Distribution) -> Array:
    """Where the bare section is not followed while the concrete still holds.

    Bars that could not take over leave no cracked state. And in a tie the bare section may have no concrete in
    compression, so that it swings from face to face, and seems to crush.
    """
    sections = stations.sections
    compression = -part_face_stresses(sections, matvec(sections.flexibility, stations.forces))
    is_linear = (compression < _LINEAR_UP_TO * sections.parts.fcm).all(axis=(0, 1))
    holds = ~found.cracked & is_linear & sections.has_concrete
    N, _ = stations.forces
    is_tie = _TIE * sections.area * np.where(holds, sections.parts.fctm.min(axis=0), 0.0) < N
    idle: Array = holds & (is_tie | _has_weak_bars(stations))
    return idle


def _has_weak_bars(stations: Stations) -> Array:
    """Whether bars would yield in a crack, or come near it, under these forces or at the cracking moment."""
    sections = stations.sections
    layers = sections.layers
    N, M = stations.forces - sections.prestress
    _, M_with_prestress = stations.forces
    yield_forces = layers.area * np.where(layers.area > 0, np.minimum(layers.fy, layers.fu), 0.0)
    weak = np.zeros(len(sections), dtype=bool)
    for sign, stretched, compressed in ((1, sections.bottom, sections.top), (-1, sections.top, sections.bottom)):
        # Moments are taken about the compressed face.
        strength = (yield_forces * np.abs(layers.y - compressed) * (sign * layers.y >= 0)).sum(axis=0)
        cracking = sections.parts.fctm.min(axis=0) * sections.inertia / np.abs(stretched)
        weak |= (sign * M_with_prestress > 0) & (strength < _RESERVE * cracking)
        weak |= strength < _RESERVE * sign * (M - N * compressed)
    return weak


def _put_to_rest(unknowns: StrainUnknowns, idle: Array, history: StiffenedHistory) -> StrainUnknowns:
    """The unknowns, with the `idle` bare sections put straight to their strains under no force.

    Their strains count for nothing, so no line search would keep Newton's method from circling there.
    """
    at_rest = 0.0 if history.residuals is None else history.residuals.sum(axis=0)
    return StrainUnknowns(
        section_strains=np.where(idle, at_rest, unknowns.section_strains),
        resisted=np.where(idle, 0.0, unknowns.resisted),
        flexibility=unknowns.flexibility,
        drive=1.0 - idle,
    )
