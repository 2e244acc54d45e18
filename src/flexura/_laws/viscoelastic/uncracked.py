"""Concrete that creeps and does not crack, within one step of time. `planes.py` has the equation."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array, any_
from flexura._laws.base import Law, past_strength
from flexura._laws.linear.uncracked import lasting_compression
from flexura._laws.ratios import TENSION, greatest_ratio
from flexura._laws.response import Response
from flexura._laws.settings import LawSettings
from flexura._laws.stations import Stations
from flexura._laws.viscoelastic.history import ConcreteInStep, Restart, TendonsInStep, ViscousHistory
from flexura._laws.viscoelastic.planes import (
    layer_forces,
    stresses_at_levels,
    uncracked_part_stresses,
    with_bars_from,
)
from flexura._laws.viscoelastic.state_one import StateOne, state_one_of
from flexura._sections.by_part import PartStresses, at_outer_faces
from flexura._sections.table import SectionTable

_MATURE = 1 - 1e-9
_NO_AREA = 1e-30  # m²: stands in for that of an empty layer, which has no force


def without_bars(sections: SectionTable) -> SectionTable:
    """The sections as the law `elastic` sees them: with their tendons, but no other reinforcement."""
    return sections.with_layers(area=sections.layers.area * sections.layers.is_tendon)


def at_maturity(sections: SectionTable, maturity: Array) -> SectionTable:
    """The sections with the strengths of a young concrete (EN 1992-1-1, eqs. 3.1 and 3.4), part by part."""
    if maturity.min() > _MATURE:
        return sections
    return sections.with_values(fcm=sections.parts.fcm * maturity, fctm=sections.parts.fctm * maturity)


def stress_checks(
    sections: SectionTable, stresses: Array, uncracked: bool, lasts: bool = True
) -> Iterator[tuple[Array, str]]:
    """The checks of the stresses `(2, parts, n)` at the faces. Only a load that `lasts` must creep linearly."""
    if lasts:
        yield lasting_compression(sections, stresses)
    yield from past_strength(sections, stresses)
    if uncracked:
        tension = greatest_ratio(stresses, sections.parts.fctm, TENSION)
        yield tension, "the concrete reaches {:.2f} times fctm, and this law does not crack"


class _Step(NamedTuple):
    history: ViscousHistory
    sections: SectionTable  # at the step's modulus, with the tendons as they are
    state_one: StateOne
    response: Response  # of state I


def _step_of(stations: Stations) -> _Step:
    """What holds throughout a step. It is asked for in every iteration, so the table keeps the last answer."""
    step: _Step | None = stations.sections.kept.get("step")
    if step is not None and step.history is stations.history:
        return step
    history = ViscousHistory.of(stations.history)
    if step is None or step.history.concrete is not history.concrete or step.history.tendons is not history.tendons:
        own = stations.sections
        parts = own.parts.with_values(E=history.concrete.modulus)
        sections = history.tendons.in_sections(
            SectionTable(own.overall, parts, own.part_strips, own.layers, own.curves)
        )
        if history.concrete.origins is not None:
            sections = with_bars_from(sections, history.concrete.origins[0])
        step = _Step(history, sections, *state_one_of(sections, history.concrete.stress_free))
        stations.sections.kept["step"] = step
    return step


def sections_in_step(stations: Stations) -> SectionTable:
    """The sections at the step's modulus, with the tendons as they are."""
    return _step_of(stations).sections


def state_one_in_step(stations: Stations) -> StateOne:
    return _step_of(stations).state_one


def uncracked_in_step(stations: Stations) -> Array:
    """The strains `(2, n)` of state I."""
    strains: Array | None = stations.kept.get("uncracked")
    if strains is None:
        strains = stations.kept["uncracked"] = _step_of(stations).response.strains(stations.forces)
    return strains


class Viscous(Law):
    """The laws `elastic` and `uncracked` in time."""

    settings: LawSettings
    history_type: type[ViscousHistory] = ViscousHistory
    linear = True

    def plane_count(self, sections: SectionTable) -> int:
        """How many planes of strain it follows in each part, each with its own past."""
        return 1

    def prepared(self, sections: SectionTable) -> SectionTable:
        return without_bars(sections) if self.settings.law == "elastic" else sections

    def initial_history(self, sections: SectionTable) -> ViscousHistory:
        no_tendons = np.zeros((0, len(sections)))
        concrete = ConcreteInStep.elastic(sections, self.plane_count(sections))
        return ViscousHistory(concrete, TendonsInStep(no_tendons, no_tendons))

    def first(self, stations: Stations) -> Response:
        return _step_of(stations).response

    def concrete_strains(self, stations: Stations) -> Array:
        """Each plane of strain of each part, `(planes, 2, parts, n)`. The stresses that they give will creep.

        A part that is absent has those at which it would join free of stress.
        """
        return uncracked_in_step(stations)[None, :, None].repeat(len(stations.sections.parts), axis=2)

    def before_joining(self, sections: SectionTable, whole: ViscousHistory) -> ViscousHistory:
        """The history to start with in sections that lack some parts, from the initial one of the `whole`."""
        return whole

    def restart(self, before: Stations, after: SectionTable, variants: Array) -> Restart | None:
        """The planes that start afresh as parts join, which the sections `after` have. `variants` is by station."""
        return None

    def after_joining(self, before: Stations, after: Stations, variants: Array) -> ViscousHistory:
        """The history to go on with, from the same state without the parts that join and with them."""
        return ViscousHistory.of(after.history)

    def unloading(self, stations: Stations) -> Array:
        """A small step is quick, and meets `Ecm`."""
        return ViscousHistory.of(stations.history).tendons.in_sections(stations.sections).flexibility

    def uncracked_shear(self, stations: Stations) -> tuple[Array, Array]:
        shear = ViscousHistory.of(stations.history).shear
        if shear is None:
            return super().uncracked_shear(stations)
        return shear.flexibility, shear.stress_free

    def stressed(self, stations: Stations) -> Array:
        return at_outer_faces(stations.sections, self.part_face_stresses(stations))

    def part_face_stresses(self, stations: Stations) -> Array:
        """`(2, parts, n)`: at the bottom and at the top of each part."""
        stress_free = ViscousHistory.of(stations.history).concrete.stress_free[0]
        return stresses_at_levels(sections_in_step(stations), uncracked_in_step(stations), stress_free)

    def part_stresses(self, stations: Stations, levels: int = 2) -> PartStresses:
        stress_free = ViscousHistory.of(stations.history).concrete.stress_free[0]
        return uncracked_part_stresses(sections_in_step(stations), uncracked_in_step(stations), stress_free, levels)

    def bar_forces(self, stations: Stations, strains: Array) -> Array:
        return super().bar_forces(replace(stations, sections=sections_in_step(stations)), strains)

    def forces_at_a_crack(self, stations: Stations) -> Array:
        """Of each layer of steel, `(layers, n)`, where it is most stretched."""
        return layer_forces(sections_in_step(stations), uncracked_in_step(stations))

    def validity_checks(self, stations: Stations, lasts: bool = True) -> Iterator[tuple[Array, str]]:
        layers = stations.sections.layers
        bar_stresses = np.abs(self.forces_at_a_crack(stations)) / np.maximum(layers.area, _NO_AREA)
        yielding = (bar_stresses / layers.fy).max(axis=0, initial=0.0)
        yield yielding, "the bars reach {:.2f} times fy, and this law knows nothing of yielding"
        if any_(np.isfinite(layers.fu)):
            yield (bar_stresses / layers.fu).max(axis=0), "the bars reach {:.2f} times the stress at which they break"
        young = at_maturity(stations.sections, ViscousHistory.of(stations.history).concrete.maturity)
        yield from stress_checks(young, self.part_face_stresses(stations), uncracked=self.linear, lasts=lasts)
