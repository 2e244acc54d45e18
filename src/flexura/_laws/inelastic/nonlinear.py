"""Stresses integrated over the section, with N and M together (Janiak and Burchenya, 2018).

The section gives forces from strains. So the strains are unknowns of Newton's method, and the response is the tangent
at the trial strains: strains = trial + flexibility·(forces − resisted).
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from flexura._core.arrays import Array, any_, matvec
from flexura._laws.base import FAILED, ValidityCheck, alike
from flexura._laws.capabilities import CarriesStrains
from flexura._laws.cracking.distribution import NO_AXIAL_FORCE, CrackHistory, carries_nothing, crack_edges
from flexura._laws.cracking.ec2 import Ec2
from flexura._laws.history import History, resolved
from flexura._laws.inelastic.open_ties import open_ties
from flexura._laws.inelastic.unbroken import unbroken_bars
from flexura._laws.response import Response, StrainUnknowns
from flexura._laws.shared_settings import SharedSettings
from flexura._laws.stations import Stations
from flexura._materials.concrete import Concrete
from flexura._materials.steel import Steel
from flexura._sections.by_part import PartStresses, stretch_ratios
from flexura._sections.capacity import axial_limits, utilisation, yield_force
from flexura._sections.integration.history import commit_strains
from flexura._sections.integration.kinks import member_kinks, section_kinks
from flexura._sections.integration.parts import integrated_part_stresses
from flexura._sections.integration.stresses import resultants, strain_shares, stresses
from flexura._sections.integration.tangents import balanced, linearised
from flexura._sections.section import Section
from flexura._sections.table import SectionTable

_MOMENT_ONLY = np.array([[0.0], [1.0]])  # picks M from (N, M)
_INITIAL_MODULUS = 1.05  # of Ecm, in EN 1992-1-1 eq. 3.14
_YIELDED = 2e-5  # a plastic strain that counts as yield: 1 % of a bar's yield strain
_FIRST_STIFFENING = 1e-3  # of the elastic stiffness, added at the start of a step to keep open sections solvable
_NEAR_ZERO_STRAIN = 0.2  # of the strains at the next station: a cell's end with less lies where they change sign
_LEAST_COMPRESSION = 3e-3  # of a plane's largest strain: with less, it leaves no concrete compressed
_OPEN_TIE = 2e-5  # a mean strain that is more than interpolation gives where the moment turns
_NOISE = 1e-3  # of the strains on record: an unloaded section with less has only what the iteration left
_STILL_LOADED = 0.9  # of the strains on record
_SQUASHED = 0.9995  # of the squash load, which the iteration nears but never reaches
_LEAST_PULL = 1.0  # N: stands in for the tensile capacity of plain concrete


@dataclass(frozen=True)
class StrainHistory(History):
    """What the materials remember."""

    planes: Array | None = None
    """`(k, 2, n)`: the strains of those earlier steps that compressed some concrete most."""
    loads: Array | None = None
    """`(k, 2, n)`: the forces that the stresses carried at each of those planes."""
    bars: Array | None = None
    """`(layers, n)`: the plastic strain of each layer of bars."""
    fibres: Array | None = None
    """`(fibres, n)`: the plastic strain over the depth of a steel section. None until one has yielded."""
    steel_strains: Array | None = None
    """`(2, n)`: the strains of steel sections as their `fibres` were put on record, and zero in other sections."""

    def for_sections(self) -> dict[str, Array]:
        """In the form that the integration over a section takes."""
        if self.planes is None and self.bars is None and self.fibres is None:
            return {}
        named = {"planes": self.planes, "bars": self.bars, "fibres": self.fibres}
        return {name: values for name, values in named.items() if values is not None}


def _past(stations: Stations) -> dict[str, Array]:
    return StrainHistory.of(stations.history).for_sections()


def _with_crack_history(stations: Stations) -> Stations:
    """Without tension stiffening no cracks are on record, and the present forces alone decide."""
    if isinstance(resolved(stations.history), CrackHistory):
        return stations
    return replace(stations, history=CrackHistory())


class Nonlinear(CarriesStrains):
    """Concrete by EN 1992-1-1 eq. 3.14 with no tension, and elastic-plastic steel."""

    description = (
        "Stresses are integrated over the section. Concrete follows EN 1992-1-1 eq. 3.14, takes no tension and "
        "crushes at eps_cu1; steel is elastic, then plastic, and unloads elastically. With tension stiffening, these "
        "strains take the place of the cracked state in eq. 7.18."
    )
    source = (
        "T. Janiak and S. Burchenya, Sztywności przekrojów żelbetowych i analiza belek z uwzględnieniem nieliniowości "
        "fizycznych, 2018, doi:10.31734/architecture2018.19.010"
    )
    keys = frozenset({"tension_stiffening", "axial_interaction"})
    needs: ClassVar[tuple[str, ...]] = ("fcm",)
    history_type: type[History] = StrainHistory
    cells: ClassVar[int] = 2
    yields = True

    def objections(self, section: Section) -> Iterator[str]:
        yield from super().objections(section)
        materials = [*section._materials(), *(bars.material for bars in section._bars())]
        if any(isinstance(material, Steel) and material.fy is None for material in materials):
            yield "needs fy of its steel; give fy or a grade"
        if any(isinstance(material, Concrete) and _cannot_reach_fcm(material) for material in materials):
            yield "has a concrete that cannot reach fcm at eps_c1: 1.05 * Ecm * eps_c1 must be more than fcm"

    def _lacks(self, concrete: Concrete, key: str) -> bool:
        return super()._lacks(concrete, key) and not (key == "fcm" and concrete.stress_strain)

    def first(self, stations: Stations) -> Response:
        return self._tangent(stations, _FIRST_STIFFENING, unloading=True)

    def respond(self, stations: Stations) -> Response:
        return self._tangent(stations, stations.stiffening, unloading=False)

    def unloading(self, stations: Stations) -> Array:
        if any_(stations.sections.has_concrete):
            judged = replace(stations, section_strains=_strains_clear_of_zero(stations))
        else:  # steel unloads elastically, whatever it has been through
            judged = replace(stations, history=History(), section_strains=np.zeros_like(stations.section_strains))
        return self._tangent(judged, 0.0, unloading=True).flexibility

    def shear_softening(self, stations: Stations) -> Array:
        """That of `ec2`. Concrete with no tension would count as cracked at a simple support, where V is greatest."""
        return Ec2(self.settings).shear_softening(_with_crack_history(stations))

    def shear_edges(self, stations: Stations) -> list[Array]:
        return [crack_edges(_with_crack_history(stations))]

    def _tangent(self, stations: Stations, stiffening: Array | float, unloading: bool) -> Response:
        """The response at the trial strains, with a share `stiffening` of the elastic stiffness added to its slope."""
        sections = stations.sections
        strains = stations.section_strains
        resisted, flexibility, offset = linearised(sections, strains, _past(stations), stiffening, unloading)
        if self.settings.axial_interaction:
            return Response(flexibility, offset, StrainUnknowns(strains, resisted, flexibility), follows_forces=False)

        # The section bends as if there were no axial force, and the member stretches elastically.
        EA = sections.transformed[0]
        uncoupled = np.zeros(flexibility.shape)
        uncoupled[0, 0] = 1 / EA
        uncoupled[1, 1] = flexibility[1, 1]
        offset[0] = 0.0
        unknowns = StrainUnknowns(strains, resisted, flexibility, drive=_MOMENT_ONLY)
        return Response(uncoupled, offset, unknowns, follows_forces=False)

    def _to_resist(self, stations: Stations) -> Array:
        """The forces that the stresses have to carry."""
        sections = stations.sections
        if self.settings.axial_interaction and not any_(sections.origin[0].prestress):
            return stations.forces
        forces: Array = stations.forces - sections.prestress
        if not self.settings.axial_interaction:
            forces[0] = 0.0
        return forces

    def balanced(self, stations: Stations, variants: Array, hopeful: Array) -> tuple[Array, Array] | None:
        forces = self._to_resist(stations)
        return balanced(stations.sections, forces, stations.section_strains, _past(stations), variants, hopeful)

    def afresh(self, stations: Stations) -> tuple[Array, Array]:
        sections = stations.sections
        forces = self._to_resist(stations)
        elastic = matvec(sections.flexibility, forces)
        each_alone = np.arange(len(sections))
        return balanced(sections, forces, elastic, _past(stations), each_alone, np.ones(len(sections), dtype=bool))

    def reloaded(self, stations: Stations) -> Stations:
        if not any_(stations.sections.has_concrete):
            return stations
        history = StrainHistory.of(stations.history)
        planes = history.planes
        if planes is None or history.loads is None or _is_the_present_load(planes, stations.section_strains):
            return stations
        idle = carries_nothing(stations)
        if not any_(idle):
            return stations
        sections = stations.sections
        each = np.arange(len(idle))
        spread = np.abs(planes[:, 1]) * sections.depth + _NOISE * np.abs(planes[:, 0])  # a tie may not curve at all
        most_curved = stations.inward(spread).argmax(axis=0)
        worst = planes[most_curved, :, each].T
        forces = history.loads[most_curved, :, each].T
        # On cells that were cut since, the planes are interpolated across their kinks, but the forces are exact.
        exact, found = balanced(sections, forces, worst, history.for_sections(), each, idle)
        worst = np.where(found, exact, worst)
        present = stations.section_strains
        is_noise = _strain_size(sections, present) < _NOISE * _strain_size(sections, worst)
        when_idle = np.where(_is_a_true_plane(sections, worst, forces), worst, np.where(is_noise, 0.0, present))
        return replace(stations, section_strains=np.where(idle, when_idle, present))

    def kinks(self, stations: Stations) -> Array:
        run = stations.run
        if run is None:
            return section_kinks(stations.sections, stations.section_strains, _past(stations))
        forces = stations.forces
        if not self.settings.axial_interaction:  # only the tendons press on the section
            forces = self._to_resist(stations) + stations.sections.prestress
        strains = stations.section_strains
        return member_kinks(stations.sections, strains, _past(stations), forces, run.shear, run.per_cell)

    def exhausted(self, stations: Stations) -> Array:
        """Crushed, broken, or past the peak of its curve, where the tangent stiffness is not positive."""
        _, of_peak, of_failure = strain_shares(stations.sections, stations.section_strains)
        exhausted: Array = of_failure > 1
        softens = (of_peak > 1) & ~exhausted
        if any_(softens):
            past = {name: values[..., softens] for name, values in _past(stations).items()}
            _, _, EA, ES, EI = resultants(stations.sections.take(softens), stations.section_strains[:, softens], past)
            exhausted[softens] = (EA < 0) | (EA * EI < ES**2)
        return exhausted

    def utilisation(self, stations: Stations) -> Array:
        return utilisation(stations.sections, self._to_resist(stations))

    def commit(self, stations: Stations) -> StrainHistory:
        sections = stations.sections
        committed = commit_strains(sections, stations.section_strains, _past(stations))
        if "planes" in committed:
            committed["loads"] = np.array([*_loads_kept(stations, committed["planes"]), self._to_resist(stations)])
        if "fibres" in committed:
            committed["steel_strains"] = stations.section_strains * sections.is_steel
        return StrainHistory(**committed)

    def recorded_strains(self, history: History) -> Array | None:
        return StrainHistory.of(history).steel_strains

    def cracked_faces(self, stations: Stations) -> Array:
        """The law has no tension; a face counts as cracked where it is stretched past fctm/Ecm."""
        return stretch_ratios(stations.sections, stations.section_strains) > 1

    def yielded(self, stations: Stations) -> Array:
        sections = stations.sections
        history = StrainHistory.of(stations.history)
        of_yield, _, _ = strain_shares(sections, stations.section_strains)
        yielded: Array = stations.inward(of_yield) > 1
        for plastic, has_them in ((history.bars, sections.has_concrete), (history.fibres, ~sections.is_generic)):
            if plastic is not None:
                yielded |= has_them & (np.abs(plastic).max(axis=0, initial=0.0) > _YIELDED)
        return yielded

    def stressed(self, stations: Stations) -> Array:
        at_faces, _ = stresses(stations.sections, stations.section_strains, _past(stations))
        return at_faces

    def part_stresses(self, stations: Stations, levels: int = 2) -> PartStresses:
        return integrated_part_stresses(stations.sections, stations.section_strains, _past(stations), levels)

    def is_whole(self, stations: Stations) -> Array:
        return ~stations.sections.has_concrete & ~self.yielded(stations)

    def bar_forces(self, stations: Stations, strains: Array) -> Array:
        _, in_bars = stresses(stations.sections, strains, _past(stations))
        return np.asarray(stations.sections.layers.area * in_bars)

    def validity_checks(self, stations: Stations) -> Iterator[ValidityCheck]:
        yield from squashing(stations, self.settings)
        yield from unbroken_bars(stations.sections, self._to_resist(stations), self.settings.axial_interaction)
        if self.settings.axial_interaction and (check := open_ties(stations)):
            yield check
        rocks = self._rocks(stations)
        if any_(rocks):
            yield (
                FAILED * rocks,
                "the section rocks about its yielded bars, as the other face has none, and the deflection leaps; "
                "give it bars at both faces",
            )

    def _rocks(self, stations: Stations) -> Array:
        """Where the crack that yielded bars hold open has closed at their own face, and gapes at a plain one."""
        sections = stations.sections
        if not _has_bars_on_one_side(sections.origin[0]):
            return np.zeros(len(sections), dtype=bool)
        layers = sections.layers
        _, curvature = stations.section_strains
        toward_open_face = np.sign(curvature) * layers.y
        open_face_is_plain = ~((layers.area > 0) & (toward_open_face > 0)).any(axis=0)
        may_rock = open_face_is_plain & (toward_open_face < 0).any(axis=0)
        # Only then is the history read, which for the last step of an analysis has yet to be worked out.
        plastic = StrainHistory.of(stations.history).bars if any_(may_rock) else None
        if plastic is None:
            return np.zeros(len(sections), dtype=bool)
        closed = _face_strains(sections, stations.section_strains).min(axis=0) < 0
        held_open = ((plastic > _YIELDED) & (toward_open_face < 0)).any(axis=0)
        gapes = np.abs(curvature) * sections.depth > plastic.max(axis=0, initial=0.0)
        rocks: Array = may_rock & closed & held_open & gapes & ~sections.is_mixed
        return rocks


def _is_the_present_load(planes: Array, strains: Array) -> bool:
    """Whether no other is on record. The present strains are then more exact than the record, which is interpolated."""
    return len(planes) == 1 and bool(np.abs(strains).max() > _STILL_LOADED * np.abs(planes).max())


def _loads_kept(stations: Stations, planes: Array) -> list[Array]:
    """The forces on record for those old planes that are still among these. The last of `planes` is the new one."""
    history = StrainHistory.of(stations.history)
    if history.planes is None or history.loads is None:
        return []
    waiting = list(planes[:-1])
    kept = []
    for plane, forces in zip(history.planes, history.loads, strict=True):
        if waiting and np.array_equal(plane, waiting[0], equal_nan=True):
            waiting.pop(0)
            kept.append(forces)
    return kept


def _is_a_true_plane(sections: SectionTable, strains: Array, forces: Array) -> Array:
    """Where the moment turns, an interpolated plane may wrongly leave no concrete compressed.

    In a tie, and in the slab of a girder that hogs, that is right.
    """
    at_faces = _face_strains(sections, strains)
    compresses = at_faces.min(axis=0) < -_LEAST_COMPRESSION * np.abs(at_faces).max(axis=0)
    N, _ = forces
    is_tie = (N > NO_AXIAL_FORCE) & (at_faces.mean(axis=0) > _OPEN_TIE)
    return np.asarray(compresses | sections.is_mixed | is_tie)


def _has_bars_on_one_side(sections: SectionTable) -> bool:
    """Whether any section has bars on one side of its axis, and none on the other."""
    layers = sections.layers
    if not len(layers):
        return False
    levels = layers.y * (layers.area > 0)
    return any_((np.maximum.reduce(levels) > 0) != (np.minimum.reduce(levels) < 0))


def _cannot_reach_fcm(concrete: Concrete) -> bool:
    """Whether k ≤ 1 in EN 1992-1-1 eq. 3.14, so that the curve has no peak at eps_c1. In a sweep, for any variant."""
    if concrete.stress_strain or concrete.Ecm is None or concrete.eps_c1 is None or concrete.fcm is None:
        return False
    return bool(np.any(_INITIAL_MODULUS * concrete.Ecm * concrete.eps_c1 <= concrete.fcm))


def _face_strains(sections: SectionTable, strains: Array) -> Array:
    """`(2, n)`: the strain at the bottom and at the top; in a composite, at those of the concrete."""
    strain, curvature = strains
    return np.asarray(strain + curvature * sections.concrete_faces)


def _strain_size(sections: SectionTable, strains: Array) -> Array:
    """|ε| + |κ|·h."""
    strain, curvature = np.abs(strains)
    return np.asarray(strain + curvature * sections.depth)


def _strains_clear_of_zero(stations: Stations) -> Array:
    """The section strains; but a cell's end where they pass through zero takes those of the station beside it."""
    if stations.run is None:
        return stations.section_strains
    per_cell = stations.run.per_cell
    strains = stations.section_strains.copy().reshape(2, -1, per_cell)
    size = _strain_size(stations.sections, stations.section_strains).reshape(-1, per_cell)
    for end, beside in ((0, 1), (-1, -2)):
        near_zero = size[:, end] < _NEAR_ZERO_STRAIN * size[:, beside]
        strains[:, :, end] = np.where(near_zero, strains[:, :, beside], strains[:, :, end])
    return strains.reshape(2, -1)


def squashing(stations: Stations, settings: SharedSettings) -> Iterator[ValidityCheck]:
    """Checks that the axial force alone is not all that a section can carry."""
    sections = stations.sections
    N, _ = stations.forces
    if settings.axial_interaction:
        table, columns = sections.origin
        ideal_steel = table.is_steel
        if any_(ideal_steel):
            ideal_steel = ideal_steel & (table.parts.hardening == 0).all(axis=0)
        if any_(ideal_steel):
            squash_load = np.where(ideal_steel, yield_force(table), np.inf)[columns]
            yield (
                np.abs(N) / squash_load / _SQUASHED,
                "the axial force alone yields the whole section, so the member's shape is not determined",
            )
    elif np.abs(N).max() > NO_AXIAL_FORCE:
        table, columns = sections.origin
        first, group = alike(table, np.zeros(len(table)))
        in_compression, in_tension = axial_limits(table.take(first)).take(group[columns], axis=1)
        yield (
            N / np.where(N < 0, in_compression, np.maximum(in_tension, _LEAST_PULL)),
            "the axial force is {:.2f} times what the section can carry, and axial_interaction is off",
        )
