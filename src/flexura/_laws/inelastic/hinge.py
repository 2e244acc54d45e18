"""Elastic members with plastic rotations at points (Dorosz and König, 1983).

These are the laws of the members between the hinges. That of the hinges is in `hinge_rotation`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from flexura._core.arrays import Array
from flexura._laws.base import FAILED, ValidityCheck
from flexura._laws.history import History, greatest
from flexura._laws.inelastic.nonlinear import Nonlinear, squashing
from flexura._laws.inelastic.unbroken import unbroken_bars
from flexura._laws.linear.elastic import Elastic
from flexura._laws.stations import Stations
from flexura._materials.concrete import Concrete
from flexura._sections.capacity import past_yield
from flexura._sections.section import Section, has_frp


@dataclass(frozen=True)
class HingeHistory(History):
    """What the members between the hinges remember. It shows in the results, and does not change the forces."""

    past_yield: Array | None = None
    """`(2, n)`: how far the moment has gone past first yield, in sagging and in hogging; negative short of it."""
    plastic: Array | None = None
    """`(n,)`: the plastic curvature, in 1/m. It is kept only for `deflection = "curvature"`."""


class Hinged(Elastic):
    """The members between ideal hinges."""

    description = (
        "After Dorosz and König (1983). Members are elastic, and a hinge forms at each peak of the moment. It turns "
        "freely at the plastic moment, or in concrete at the peak moment."
    )
    source = (
        "S. Dorosz and J. A. König, Iteracyjna metoda określania ugięć ram sprężysto-plastycznych, Prace IPPT 46/1983"
    )
    keys = frozenset({"axial_interaction"})
    history_type = HingeHistory
    forms_hinges = True
    yields = True

    def objections(self, section: Section) -> Iterator[str]:
        if has_frp(section):
            yield "has frp, which breaks without yielding, so no plastic hinge can form; use the law nonlinear"
        yield from Nonlinear(self.settings).objections(section)

    def commit(self, stations: Stations) -> History:
        return replace(HingeHistory.of(stations.history), past_yield=self._past_yield(stations))

    def _past_yield(self, stations: Stations) -> Array:
        now = past_yield(stations.sections, stations.forces, self.settings.axial_interaction)
        return greatest(now, HingeHistory.of(stations.history).past_yield)

    def yielded(self, stations: Stations) -> Array:
        return np.asarray(stations.inward(self._past_yield(stations).max(axis=0)) > 0)

    def validity_checks(self, stations: Stations) -> Iterator[ValidityCheck]:
        sections = stations.sections
        yield from squashing(stations, self.settings)
        yield from unbroken_bars(sections, stations.forces - sections.prestress, self.settings.axial_interaction)
        parts = sections.parts
        if len(parts) > 1:
            yield self._past_elastic_limit(stations)
        not_ideal = ((parts.hardening > 0) | np.isfinite(parts.eps_u)).any(axis=0) & ~sections.has_concrete
        yield FAILED * not_ideal, "the steel has hardening or eps_u, which the hinge laws ignore"

    def _past_elastic_limit(self, stations: Stations) -> ValidityCheck:
        parts = stations.sections.parts
        stresses = self.part_stresses(stations).stresses
        ratios = np.maximum(np.abs(stresses) / parts.fy, -stresses / parts.fcm).max(axis=(0, 1))
        is_composite = (parts.area[1:] > 0).any(axis=0)
        return (
            ratios * is_composite,
            "the forces and stresses of the parts are those of an elastic section, and reach {:.2f} times a strength; "
            "the law nonlinear gives the real ones",
        )


class _EquivalentRotations(Hinged):
    """Steel members in which each yielded zone is replaced by a rotation at its most stressed section."""

    keys = Hinged.keys | {"deflection"}

    def objections(self, section: Section) -> Iterator[str]:
        if any(isinstance(material, Concrete) for material in section._materials()):
            yield "is of concrete, and this law is for steel; use hinge or nonlinear"
        else:
            yield from super().objections(section)


class HingedByCurvature(_EquivalentRotations):
    """The rotation is the integral of the plastic curvature over the yielded zone."""

    description = (
        "After Dorosz and König (1983). Members are elastic, and a hinge forms at each peak of the moment. It adds a "
        "rotation that stands for the yielded zone: ∫κp dx."
    )
    yielded_zone = "curvature"


class HingedByWork(_EquivalentRotations):
    """The rotation is the plastic work in the yielded zone, over the moment at the hinge."""

    description = (
        "After Dorosz and König (1983). Members are elastic, and a hinge forms at each peak of the moment. It adds a "
        "rotation that stands for the yielded zone: its plastic work over the moment."
    )
    yielded_zone = "work"
