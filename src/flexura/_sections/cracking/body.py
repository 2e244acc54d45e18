"""The concrete of a composite section as a section of its own, for the rules of crack control.

Those rules know one concrete. So all concrete parts count as one outline, with the material of the cracked face. A
slab on a steel beam is then a member in tension.
"""

from dataclasses import replace

import numpy as np

from flexura._core.arrays import Array, matvec
from flexura._core.records import record
from flexura._sections.by_part import stretch_ratios
from flexura._sections.cracking.tension_zone import Range, mean, rising
from flexura._sections.states import elastic_forces
from flexura._sections.table import TINY, SectionTable

_OF_THE_FACE = ("E", "fcm", "fck_margin", "fctm")
_HELD_BY_BOND = 0.4  # of fctm: the mean tension of the concrete between cracks (EN 1994-1-1, eq. 7.5)
_WHOLLY_STRETCHED: Range = (0.8, 1.0)  # of the concrete's depth; the rule fades in, so that no stress jumps


@record
class ConcreteBody:
    """`table` has its own axis, which lies `offset` below that of the `whole` sections."""

    whole: SectionTable
    table: SectionTable
    offset: Array

    def strains(self, of_whole: Array) -> Array:
        strain, curvature = of_whole
        return np.array([strain + curvature * self.offset, curvature])

    def forces(self, on_whole: Array) -> Array:
        """What the concrete and its reinforcement take of these forces in state I."""
        if self.table is self.whole:
            return on_whole
        return elastic_forces(self.table.transformed, self.strains(matvec(self.whole.flexibility, on_whole)))


def concrete_body(sections: SectionTable, sense: Array | float) -> ConcreteBody:
    """For cracks in the bottom if `sense` is +1, and else in the top. Every section must have concrete."""
    parts = sections.parts
    if len(parts) == 1:
        return ConcreteBody(sections, sections, np.zeros(len(sections)))
    bottom, top = sections.concrete_faces
    material = {}
    for name in _OF_THE_FACE:
        at_bottom, at_top = sections.at_concrete_faces(getattr(parts, name))
        material[name] = np.where(sense > 0, at_bottom, at_top)
    own = parts.with_values(
        top=np.where(parts.is_concrete, parts.top, top),
        bottom=np.where(parts.is_concrete, parts.bottom, bottom),
        **material,
    )
    table = replace(sections, parts=own, part_strips=sections.part_strips * parts.is_concrete).centred()
    return ConcreteBody(sections, table, top - table.top)


def stations_and_senses(chosen: Array) -> tuple[Array, Array]:
    """Of the `chosen` faces `(2, n)`, the bottoms first: the station of each, and +1 for a bottom or −1 for a top."""
    face, stations = chosen.nonzero()
    return stations, 1.0 - 2.0 * face


def is_controlled(sections: SectionTable, forces: Array) -> Array:
    """The faces `(2, n)` whose cracks are checked. Beside a steel part, that is the more stretched one alone.

    The steel holds the other, and EN 1994-1-1 7.4.2(3) asks for bars at the more stretched face only.
    """
    if not sections.is_mixed.any():
        return np.ones(forces.shape, dtype=bool)
    strains = matvec(sections.flexibility, forces)
    bottom, top = stretch_ratios(sections, strains)
    return np.asarray(np.array([bottom >= top, top >= bottom]) | ~sections.is_mixed)


def takes_least_reinforcement(sections: SectionTable, ratios: Array) -> Array:
    """The faces `(2, n)` that 7.3.2 can apply to, from their tension over `fctm`.

    It keeps bars from yielding as a crack forms, so it is not for bars of FRP. Nor is it for a face with a steel part
    beyond it, such as the soffit of a slab on a beam, unless the crack runs right through the concrete.
    """
    parts = sections.parts
    bottom, top = sections.concrete_faces
    is_steel = parts.is_steel & (parts.area > 0)
    middle = (parts.top + parts.bottom) / 2
    steel_beyond = np.array([is_steel & (middle > bottom), is_steel & (middle < top)]).any(axis=1)
    cracks_through = (ratios > 1) & (ratios[::-1] > 0)
    return np.asarray((~steel_beyond | cracks_through) & ~sections.layers.is_frp.any(axis=0))


def with_tension_stiffening(sections: SectionTable, strains: Array) -> Array:
    """The strains of state II, with what tension stiffening adds to the bars in a crack of a slab on a steel beam.

    The slab is stiffer than its bars, and draws force from the steel (EN 1994-1-1, 7.4.3(3)):
    `Δσs = 0.4·fctm / (αst·ρs)`, where `αst = A·I / (Aa·Ia)` of the cracked section and of the steel alone.
    """
    if not sections.is_mixed.any():
        return strains
    chosen = sections.is_mixed & sections.layers.is_bar.any(axis=0)
    if not chosen.any():
        return strains
    own = sections.take(chosen)
    strain, curvature = strains[:, chosen]
    lesser, greater = np.sort(strain + curvature * own.concrete_faces, axis=0)
    stretched = np.maximum(greater, 0.0) / np.maximum(greater - np.minimum(lesser, 0.0), TINY)

    parts = own.parts
    bars = own.layers.area * own.layers.is_bar
    cracking_force = (np.nan_to_num(parts.fctm, posinf=0.0) * parts.area).sum(axis=0)
    alpha = _EA_times_EI(own.steel_parts + own.steel) / _EA_times_EI(own.steel_parts)
    stress = _HELD_BY_BOND * cracking_force / (alpha * bars.sum(axis=0))
    stiffened = strains.copy()
    stiffened[0, chosen] += rising(stretched, _WHOLLY_STRETCHED) * stress / mean(own.layers.E, bars)
    return stiffened


def _EA_times_EI(stiffness: Array) -> Array:
    """With `EI` about the centroid."""
    EA, ES, EI = stiffness
    return np.asarray(EA * EI - ES**2)
