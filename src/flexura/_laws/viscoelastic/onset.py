"""The tension that decides on cracking, in a section that creeps and shrinks.

It is that of the uncracked section at the strength and the modulus of its age. What the bars restrain of creep and
shrinkage is left out, since β stands for that (EN 1992-1-1, 7.4.3). What the parts of a composite do to each other
counts in full. So a twin of the section without bars is followed through time, and

    σ = σ of the elastic section + (σ of the twin in time − σ of the elastic twin) + what joining has locked in

The bracket is zero in a section of one concrete.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array, absent, packed
from flexura._core.jit import Kernel, part, rare_part
from flexura._core.lazy import cached_property, changed
from flexura._core.records import record
from flexura._laws.history import greatest
from flexura._laws.stations import Stations
from flexura._laws.viscoelastic.elastic import (
    Pair,
    at_level,
    displaced_stiffness,
    forces_of,
    given_stiffness,
    minus,
    outline_moments,
    plane_of,
    plus,
    scaled,
    strains_of,
    with_more,
)
from flexura._laws.viscoelastic.history import CrackedHistory, TendonsInStep
from flexura._laws.viscoelastic.planes import layer_forces
from flexura._laws.viscoelastic.uncracked import at_maturity, sections_in_step, uncracked_in_step
from flexura._sections.cracked import Stiffness, with_point
from flexura._sections.packing import (
    AREA,
    BAR_AREA,
    BAR_E,
    BAR_PART,
    BAR_Y,
    BOTTOM,
    FCTM,
    KIND,
    LOCKED_FORCE,
    MODULUS,
    PART_BOTTOM,
    PART_TOP,
    TOP,
    Table,
    packed_table,
)
from flexura._sections.parts import CONCRETE
from flexura._sections.table import SectionTable

TWIN = -1  # the plane of the twin without bars, which only tables of several parts have


class Tension(NamedTuple):
    """What the kernel finds. The faces are the bottom and the top."""

    forces: Array  # (2, n): the loads and the prestress that is left
    eccentricity: Array  # (n,): of the axial force that strains the section evenly
    twin_strains: Array  # (2, n)
    stress: Array  # (2, parts, n): the planes of σ
    ratios: Array  # (2, n): the tension that counts over `fctm`, at each face
    gradient: Array  # (2, 2, n): of each of those by N and M
    true_ratios: Array  # (2, n): the same with all that the bars restrain
    true_part: Array  # (2, n): the part that has it


@record
class Cracking:
    """The uncracked section that decides on cracking."""

    tension: Tension
    young: SectionTable  # with the strengths of its age
    _own: Stations  # a copy of those that keep this

    @property
    def ratios(self) -> Array:
        return self.tension.ratios

    @property
    def stress(self) -> Array:
        return self.tension.stress

    @property
    def earlier(self) -> Array | None:
        """The greatest ratios of earlier steps."""
        return CrackedHistory.of(self._own.history).ratios

    @cached_property
    def worst(self) -> Array:
        return greatest(self.ratios, self.earlier)

    @cached_property
    def bending(self) -> Array:
        """The moment that curves the section."""
        N, M = self.tension.forces
        return np.asarray(M - N * self.tension.eccentricity)

    @cached_property
    def stations(self) -> Stations:
        """Elastic, under the loads and the prestress that is left."""
        history = CrackedHistory.of(self._own.history)
        in_layers = layer_forces(sections_in_step(self._own), uncracked_in_step(self._own))
        tendon_forces = history.tendons.of_layers(in_layers)
        as_loads = TendonsInStep(modulus=np.zeros_like(tendon_forces), locked_force=tendon_forces)
        sections = self.young.with_values(E=self.young.parts.E * history.concrete.stiffening)
        return replace(self._own, sections=as_loads.in_sections(sections), forces=self.tension.forces)


class _Uncracked(NamedTuple):
    """What the kernel is given."""

    young: Table
    stiffening: Array  # (parts, n)
    in_step: Table
    tendons: int  # how many of the layers are
    stress_free: Array  # (planes, 2, parts, n)
    locked_stress: Array  # (2, parts, n), or empty
    forces: Array
    strains: Array  # (2, n): of state I


def cracking_of(stations: Stations) -> Cracking:
    cracking: Cracking | None = stations.kept.get("cracking")
    if cracking is None:
        cracking = stations.kept["cracking"] = _find_cracking(stations)
    return cracking


def _find_cracking(stations: Stations) -> Cracking:
    history = CrackedHistory.of(stations.history)
    young = at_maturity(stations.sections, history.concrete.maturity)
    parts, n = young.parts.E.shape
    given = _Uncracked(
        young=packed_table(young),
        stiffening=packed(history.concrete.stiffening, (parts, n)),
        in_step=packed_table(sections_in_step(stations)),
        tendons=len(history.tendons),
        stress_free=packed(history.concrete.stress_free),
        locked_stress=absent(3) if history.joined is None else packed(history.joined.stress),
        forces=packed(stations.forces, (2, n)),
        strains=packed(uncracked_in_step(stations), (2, n)),
    )
    tension = Tension(
        forces=np.empty((2, n)),
        eccentricity=np.empty(n),
        twin_strains=np.empty((2, n)),
        stress=np.empty((2, parts, n)),
        ratios=np.empty((2, n)),
        gradient=np.empty((2, 2, n)),
        true_ratios=np.empty((2, n)),
        true_part=np.empty((2, n), dtype=np.int64),
    )
    _fill_tension.sized(n * parts)(given, tension)
    return Cracking(tension, young, changed(stations))


class _Stiffnesses(NamedTuple):
    """Of one station."""

    elastic: Stiffness  # with its bars, and with its tendons as loads
    elastic_twin: Stiffness
    twin: Stiffness  # at the step's modulus


@Kernel
def _fill_tension(given: _Uncracked, found: Tension) -> None:
    parts = given.stiffening.shape[0]
    for i in range(len(found.eccentricity)):
        stiffnesses, prestress = _elastic_section(given, i)
        forces = plus((given.forces[0, i], given.forces[1, i]), prestress)
        twin_strains = _twin_strains(given, i, stiffnesses.twin, forces)
        found.forces[0, i], found.forces[1, i] = forces
        found.twin_strains[0, i], found.twin_strains[1, i] = twin_strains
        found.eccentricity[i] = stiffnesses.elastic[1] / stiffnesses.elastic[0]

        has_concrete = False
        for p in range(parts):
            is_concrete = given.young.parts[KIND, p, i] == CONCRETE and given.young.parts[AREA, p, i] > 0
            stress = _stress_by(given, p, i, stiffnesses, forces)
            if parts > 1:  # what the twin's stress would be under no forces
                unloaded = minus(twin_strains, strains_of(stiffnesses.twin, forces))
                unloaded = minus(unloaded, plane_of(given.stress_free, TWIN, p, i))
                stress = plus(stress, scaled(given.in_step.parts[MODULUS, p, i], unloaded))
            if len(given.locked_stress):
                stress = plus(stress, (given.locked_stress[0, p, i], given.locked_stress[1, p, i]))
            found.stress[0, p, i], found.stress[1, p, i] = stress
            if is_concrete or p == 0:
                _judge_part(given, p, i, stiffnesses, prestress, not has_concrete, found)
            has_concrete = has_concrete or is_concrete


@part
def _elastic_section(given: _Uncracked, i: int) -> tuple[_Stiffnesses, Pair]:
    """The stiffnesses, and `(N, M)` that the tendons put on the section."""
    young = given.young
    elastic_twin = twin = given_stiffness(young, i)
    for p in range(young.parts.shape[1]):
        outline = outline_moments(young, p, i)
        elastic_twin = with_more(elastic_twin, young.parts[MODULUS, p, i] * given.stiffening[p, i], outline)
        twin = with_more(twin, given.in_step.parts[MODULUS, p, i], outline)

    elastic = elastic_twin
    prestress = (0.0, 0.0)
    layers = young.layers.shape[1]
    for layer in range(layers):
        y = young.layers[BAR_Y, layer, i]
        area = young.layers[BAR_AREA, layer, i]
        added = -displaced_stiffness(young, layer, i) * given.stiffening[int(young.layers[BAR_PART, layer, i]), i]
        if layer < layers - given.tendons:
            added += young.layers[BAR_E, layer, i] * area
            force = young.layers[LOCKED_FORCE, layer, i]
        else:
            strain = given.strains[0, i] + given.strains[1, i] * y
            force = given.in_step.layers[LOCKED_FORCE, layer, i] + given.in_step.layers[BAR_E, layer, i] * area * strain
        elastic = with_point(elastic, added, y)
        prestress = minus(prestress, (force, force * y))
    return _Stiffnesses(elastic, elastic_twin, twin), prestress


@part
def _twin_strains(given: _Uncracked, i: int, twin: Stiffness, forces: Pair) -> Pair:
    for p in range(given.stiffening.shape[0]):
        released = forces_of(outline_moments(given.young, p, i), plane_of(given.stress_free, TWIN, p, i))
        forces = plus(forces, scaled(given.in_step.parts[MODULUS, p, i], released))
    return strains_of(twin, forces)


@rare_part
def _stress_by(given: _Uncracked, p: int, i: int, stiffnesses: _Stiffnesses, forces: Pair) -> Pair:
    """The share of σ in a part that goes with the forces."""
    E = given.young.parts[MODULUS, p, i] * given.stiffening[p, i]
    stress = scaled(E, strains_of(stiffnesses.elastic, forces))
    if given.stiffening.shape[0] == 1:
        return stress
    in_twin = scaled(given.in_step.parts[MODULUS, p, i], strains_of(stiffnesses.twin, forces))
    return plus(stress, minus(in_twin, scaled(E, strains_of(stiffnesses.elastic_twin, forces))))


@part
def _judge_part(
    given: _Uncracked, p: int, i: int, stiffnesses: _Stiffnesses, prestress: Pair, is_first: bool, found: Tension
) -> None:
    """Put down the tension of a part for each face, if it is the worst so far."""
    fctm = given.young.parts[FCTM, p, i]
    E = given.young.parts[MODULUS, p, i] * given.stiffening[p, i]
    stress = (found.stress[0, p, i], found.stress[1, p, i])
    true_strains = minus((given.strains[0, i], given.strains[1, i]), plane_of(given.stress_free, 0, p, i))
    true_stress = scaled(given.in_step.parts[MODULUS, p, i], true_strains)
    by_N = _stress_by(given, p, i, stiffnesses, (1.0, 0.0))
    by_M = _stress_by(given, p, i, stiffnesses, (0.0, 1.0))
    for face in range(2):
        y = _cracking_level(given.young, p, i, face, stress)
        tension = at_level(stress, y)
        if given.tendons:
            # Creep and shrinkage move prestress into the bars, but no more than a face has. Beyond that it is
            # reinforced concrete, where β stands for the shrinkage that the bars restrain.
            by_prestress = E * at_level(strains_of(stiffnesses.elastic, prestress), y)
            tension += min(max(at_level(true_stress, y) - tension, 0.0), max(-by_prestress, 0.0))
        if is_first or tension / fctm > found.ratios[face, i]:
            found.ratios[face, i] = tension / fctm
            found.gradient[face, 0, i] = at_level(by_N, y) / fctm
            found.gradient[face, 1, i] = at_level(by_M, y) / fctm

        true_ratio = at_level(true_stress, _cracking_level(given.young, p, i, face, true_stress)) / fctm
        if is_first or true_ratio > found.true_ratios[face, i]:
            found.true_ratios[face, i] = true_ratio
            found.true_part[face, i] = p


@rare_part
def _cracking_level(table: Table, p: int, i: int, face: int, stress: Pair) -> float:
    """`y` at which a part is judged for cracks from the bottom, or from the top.

    An inner face counts only while its part bends that way. Else hogging would crack the bottom of a topping.
    """
    sense = -1.0 if face else 1.0
    row = PART_TOP if face else PART_BOTTOM
    outermost = -math.inf
    for other in range(table.parts.shape[1]):
        if table.parts[KIND, other, i] == CONCRETE:
            outermost = max(outermost, sense * table.parts[row, other, i])
    y: float = sense * outermost
    if table.parts.shape[1] > 1 and sense * stress[1] > 0:
        y = table.parts[row, p, i]
    elif outermost == -math.inf:
        y = table.overall[TOP if face else BOTTOM, i]
    return y
