"""The base of all section laws: what a law declares, and what the engine asks of it.

A law holds settings only. Its history is passed in with the stations, and `commit` hands a new one back.
The defaults here are those of a linear law on the transformed section. `capabilities` has what only some laws can do.
"""

from collections.abc import Iterator
from typing import Any, ClassVar, Literal, get_type_hints

import numpy as np

from flexura._core.arrays import Array, any_, matvec
from flexura._core.errors import Fault
from flexura._core.jit import part
from flexura._core.loops import Number, clip
from flexura._laws.history import History
from flexura._laws.part_stresses import linear_part_stresses
from flexura._laws.ratios import COMPRESSION, greatest_ratio
from flexura._laws.response import Response
from flexura._laws.shared_settings import SharedSettings
from flexura._laws.stations import Stations
from flexura._materials.concrete import Concrete
from flexura._sections.by_part import (
    PartStresses,
    at_outer_faces,
    cracking_ratios,
    part_face_stresses,
    part_stiffnesses,
)
from flexura._sections.section import Section, has_frp, has_unlike_parts
from flexura._sections.spread import spread
from flexura._sections.states import cracked_flexibility, cracked_state, faces, shrinkage_strains
from flexura._sections.table import SectionTable

# A law that jumps at cracking does so over this range of stress over strength.
# Under a constant moment a true jump can leave no solution.
RAMP = (0.999, 1.001)
# The most by which cracks soften a section in shear. The least reinforcement gives about half of this. A face with no
# bars has no bending stiffness at all, which says nothing of shear.
MAX_SHEAR_SOFTENING = 25.0

# A ratio at each station that should stay below 1, and the warning if it does not. "{:.2f}" there takes the ratio.
ValidityCheck = tuple[Array, str]
FAILED = 2.0  # the ratio of a validity check that has no measure, where it fails


class Law:
    """How the strain at the axis and the curvature of a section follow from N, M and its history."""

    # What a user sees.
    description: ClassVar[str] = ""
    """The method in a few sentences, for the report."""
    source: ClassVar[str] = ""
    """The publication that it follows, in full."""
    settings: SharedSettings
    """A law with keys of its own annotates this with the class that declares them."""
    keys: ClassVar[frozenset[str]] = frozenset()
    """The shared keys that it heeds. Its own keys are added to them."""

    # What it needs of a section.
    needs: ClassVar[tuple[str, ...]] = ()
    """The properties that a concrete must have."""
    needs_steel: ClassVar[bool] = False
    """Whether it has no answer for plain concrete."""
    needs_curve: ClassVar[bool] = False
    """Whether at least one section must have a `moment_curvature`."""

    needs_one_material: ClassVar[bool] = False
    """Whether it has no meaning for a section whose parts are of different materials."""
    needs_steel_bars: ClassVar[bool] = False
    """Whether it was fitted to tests with steel bars, and says nothing of fibre-reinforced polymer."""

    # What it can do.
    history_type: type[History] = History
    """What it remembers."""
    linear: ClassVar[bool] = False
    """Whether its sections are linear, so that one solve is exact as long as no spring opens."""
    cells: ClassVar[int] = 4
    """How many cells a span starts with, if the law is not linear."""
    ignores_bars: ClassVar[bool] = False
    """Whether its elastic stiffness is that of the gross outline."""
    gross_cracking: ClassVar[bool] = False
    """Whether its cracking moment is that of the gross outline."""
    softens_gradually: ClassVar[bool] = False
    """Whether its stiffness leaves that of the transformed section by a curve of its own, and not at cracking."""
    cracks_by_ec2: bool = False
    """Whether linear materials crack by the distribution coefficient of EN 1992-1-1 eq. 7.19."""
    yields: ClassVar[bool] = False
    """Whether steel yields, so that the order of the loads matters."""
    opens_cracks: ClassVar[bool] = False
    """Whether the engine is to open single cracks in the members."""
    forms_hinges: ClassVar[bool] = False
    """Whether the engine is to place plastic hinges in the members."""
    yielded_zone: ClassVar[Literal["curvature", "work"] | None] = None
    """How a hinge's rotation stands for the yielded zone around it. None for an ideal hinge."""
    stretch_rule: ClassVar[str | None] = None
    """Words for a rule that spans a stretch of a member, and so ends with the member."""
    may_snap_back: ClassVar[bool] = False
    """Whether its cracks may bend a section against its moment (`cracking/snap_back.py`)."""
    is_steadied: bool = False
    """Whether its tangent leaves that out. The solver turns to such a copy where it finds no answer otherwise."""

    def __init__(self, settings: SharedSettings) -> None:
        self.settings = settings

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.keys = cls.keys.union(cls.own_keys())

    @classmethod
    def settings_type(cls) -> type[SharedSettings]:
        """The class that `settings` is annotated with."""
        annotated: type[SharedSettings] = get_type_hints(cls)["settings"]
        return annotated

    @classmethod
    def own_keys(cls) -> list[str]:
        """The keys that its class of settings adds to the shared ones."""
        return [key for key in cls.settings_type().model_fields if key not in SharedSettings.model_fields]

    @property
    def remembers(self) -> bool:
        """Whether an earlier load changes the response to a later one."""
        return self.history_type is not History

    @property
    def has_springs(self) -> bool:
        """Whether the engine adds rotations at points to this law's members."""
        return self.opens_cracks or self.forms_hinges

    def can_follow(self, earlier: "Law") -> bool:
        """Whether this law can go on from a state that another one left."""
        if not earlier.remembers:
            return True
        return earlier.history_type is self.history_type and earlier.opens_cracks == self.opens_cracks

    # Checks of the input.

    def faults(self) -> Iterator[Fault]:
        """What is wrong with the settings."""
        return iter(())

    def objections(self, section: Section) -> Iterator[str]:
        """Why a section cannot follow this law, as words that come after its name."""
        name = self.settings.law
        if self.needs_one_material and has_unlike_parts(section):
            yield f"is a composite of several materials, for which the law {name} has no meaning; use ec2 or nonlinear"
        if self.needs_steel_bars and has_frp(section):
            yield f"has frp, but the law {name} holds for steel bars only; use ec2 or nonlinear"
        concretes = [material for material in section._materials() if isinstance(material, Concrete)]
        for key in self.needs:
            if any(self._lacks(concrete, key) for concrete in concretes):
                yield f"needs {key} of its concrete; give {key} or a grade"

    def _lacks(self, concrete: Concrete, key: str) -> bool:
        return getattr(concrete, key) is None

    # Before the first load step.

    def prepared(self, sections: SectionTable) -> SectionTable:
        """The sections at the modulus that the law works with: Ecm/(1 + φ) (EN 1992-1-1, eq. 7.20)."""
        if not self.settings.creep_coefficient:
            return sections
        table, columns = sections.origin
        by_coefficient: dict[float, SectionTable] = table.kept.setdefault("crept", {})
        phi = self.settings.creep_coefficient
        if phi not in by_coefficient:
            by_coefficient[phi] = table.with_values(E=table.parts.E / (1 + phi * table.parts.is_concrete))
        crept = by_coefficient[phi]
        return crept if table is sections else spread(crept, columns)

    def shrinkage(self, sections: SectionTable) -> Array:
        """The free shrinkage strain of each section, positive as a shortening."""
        if not self.settings.shrinkage:
            return np.zeros(len(sections))
        shrinkage: Array = self.settings.shrinkage * sections.has_concrete
        return shrinkage

    def part_stiffnesses(self, sections: SectionTable) -> Array:
        """`(3, parts, n)` of sections before they are prepared. They weight the thermal expansions of the parts."""
        return part_stiffnesses(self.prepared(sections), with_bars=not self.ignores_bars)

    def initial_history(self, sections: SectionTable) -> History:
        """The history of prepared sections that have never been loaded."""
        return self.history_type()

    def resume(self, sections: SectionTable, earlier: History) -> History:
        """The history with which this law goes on from that of a law that it `can_follow`."""
        return self.history_type.of(earlier)

    # Within a load step.

    def part_way(self, share: float) -> "Law":
        """The law for a share of a load step that has to be taken in parts."""
        return self

    def first(self, stations: Stations) -> Response:
        """The response to start a load step with. It must not depend on the trial forces."""
        return Response(stations.sections.flexibility, np.zeros(stations.forces.shape, stations.forces.dtype))

    def respond(self, stations: Stations) -> Response:
        """The tangent at the trial."""
        return self.first(stations)

    def edges(self, stations: Stations) -> Array | None:
        """Functions `(k, n)` that are zero where the law jumps or kinks. Cells end there in every iteration."""
        return None

    def exhausted(self, stations: Stations) -> Array | None:
        """Which stations are past what they can carry. None if the law has no limit."""
        return None

    def commit(self, stations: Stations) -> History:
        """The history once the trial is accepted."""
        return stations.history

    # With shear deformation: shear strain = softening * (flexibility * V + offset).

    def uncracked_shear(self, stations: Stations) -> tuple[Array, Array]:
        """The flexibility `1 / GAs` of each station, and its shear strain under no force."""
        return stations.sections.shear_flexibility, np.zeros(len(stations.sections))

    def shear_softening(self, stations: Stations) -> Array:
        """`GAs` uncracked over `GAs` as it is. Cracked concrete loses as much in shear as in bending."""
        sections = stations.sections
        softens = sections.has_concrete & (self.softens_gradually or self.cracked(stations))
        if not softens.any():
            return np.ones(len(sections))
        uncracked = sections.flexibility_without_bars if self.gross_cracking else sections.flexibility
        ratio = self.unloading(stations)[1, 1] / uncracked[1, 1]
        return np.where(softens, np.clip(ratio, 1.0, MAX_SHEAR_SOFTENING), 1.0)

    def shear_edges(self, stations: Stations) -> list[Array]:
        """Functions `(k, n)` that are zero where `shear_softening` jumps or kinks, beside the `edges`."""
        return []

    # For vibration, buckling and influence lines after a load.

    def unloading(self, stations: Stations) -> Array:
        """The flexibility `(2, 2, n)` for a small unloading and reloading."""
        return self.first(stations).flexibility

    def reloaded(self, stations: Stations) -> Stations:
        """The stations for `unloading`: those that carry nothing are bent slightly the way of their worst load.

        Without that, rounding would decide which of their faces is open.
        """
        return stations

    # Results.

    def cracked_faces(self, stations: Stations) -> Array:
        """`(2, n)`: whether the bottom, and the top, has cracked."""
        return np.zeros((2, len(stations.sections)), dtype=bool)

    def cracked(self, stations: Stations) -> Array:
        """Whether either face has cracked."""
        return np.asarray(self.cracked_faces(stations).any(axis=0))

    def yielded(self, stations: Stations) -> Array:
        """Whether steel has yielded."""
        return np.zeros(len(stations.sections), dtype=bool)

    def in_the_crack(self, stations: Stations) -> tuple[Array, Array]:
        """The strains that cause stress, which are those of state II where a crack is open; and where one is."""
        sections = stations.sections
        strains = matvec(self.first(stations).flexibility, stations.forces)
        bottom, top = self.cracked_faces(stations) & (cracking_ratios(sections, stations.forces) > 0)
        is_open = bottom | top
        columns = is_open.nonzero()[0]
        if len(columns):
            forces = stations.forces.take(columns, axis=1)
            strains[:, columns] = matvec(cracked_flexibility(sections, columns, forces), forces)
        return strains, is_open

    def stressed(self, stations: Stations) -> Array:
        """`(2, n)`: the stress at the bottom and at the top, in Pa. Concrete takes no tension in an open crack."""
        sections = stations.sections
        if len(sections.parts) > 1:
            return at_outer_faces(sections, self.part_stresses(stations).stresses)
        strains, is_open = self.in_the_crack(stations)
        restrained_shrinkage = self.first(stations).offset.copy()
        restrained_shrinkage[0] += self.shrinkage(sections)
        strain, curvature = strains + restrained_shrinkage * ~is_open
        stress = sections.E * (strain + curvature * faces(sections))
        return np.asarray(np.where(is_open, np.minimum(stress, 0.0), stress))

    def part_stresses(self, stations: Stations, levels: int = 2) -> PartStresses:
        """The force of each part, and its stresses at so many levels. In an open crack they are those of state II.

        There, shrinkage counts only if a steel part holds it back.
        """
        sections = stations.sections
        strains, is_open = self.in_the_crack(stations)
        shrinkage = self.shrinkage(sections) * (~is_open | sections.is_mixed)
        by_shrinkage = self.first(stations).offset * ~is_open
        held = is_open & (shrinkage != 0)
        if held.any():
            forces = stations.forces[:, held]
            _, flexibility = cracked_state(sections.take(held), forces)
            by_shrinkage[:, held] = shrinkage_strains(sections.take(held), flexibility, shrinkage[held], forces)
        has_bars = is_open | (not self.gross_cracking)
        return linear_part_stresses(sections, strains, by_shrinkage, shrinkage, is_open, has_bars, levels)

    def is_whole(self, stations: Stations) -> Array:
        """Where all of a section acts, with linear materials."""
        return ~self.cracked(stations)

    def bar_forces(self, stations: Stations, strains: Array) -> Array:
        """`(layers, n)`: the force in each layer of bars and in each tendon, in N, at the given section strains."""
        layers = stations.sections.layers
        return np.asarray(layers.locked_force + layers.E * layers.area * layers.strains(strains))

    def validity_checks(self, stations: Stations) -> Iterator[ValidityCheck]:
        """The limits within which the law holds."""
        sections = stations.sections
        yield from past_strength(sections, part_face_stresses(sections, matvec(sections.flexibility, stations.forces)))
        yield from self._checks_with_shrinkage(stations)

    def _checks_with_shrinkage(self, stations: Stations) -> Iterator[ValidityCheck]:
        """A slab that shrinks adds much to the stress of its steel beam."""
        sections = stations.sections
        if (sections.is_mixed & (self.shrinkage(sections) != 0)).any():
            yield from past_strength(sections, self.part_stresses(stations).stresses * sections.is_mixed)


def past_strength(sections: SectionTable, stresses: Array) -> Iterator[ValidityCheck]:
    """Checks that linear materials stay within their strength, from the stresses `(2, parts, n)` at the faces."""
    parts = sections.parts
    stresses = stresses.reshape(2, -1, len(sections))
    if any_(np.isfinite(parts.fy)):
        steel = (np.abs(stresses) / parts.fy).max(axis=(0, 1))
        yield steel, "the steel reaches {:.2f} times fy, and this law knows nothing of yielding"
    concrete = greatest_ratio(stresses, parts.fcm, COMPRESSION)
    yield concrete, "the concrete reaches {:.2f} times fcm, and this law knows nothing of crushing"
    if any_(np.isfinite(parts.fu)):
        yield (
            (np.abs(stresses) / parts.fu).max(axis=(0, 1)),
            "a part reaches {:.2f} times the stress at which it breaks",
        )


def alike(sections: SectionTable, key: Array) -> tuple[Array, Array]:
    """Groups of consecutive stations with the same section and `key`: the first of each, and each station's group."""
    starts_group = np.append(True, key[1:] != key[:-1]) | sections.differs_from_previous()
    return np.flatnonzero(starts_group), np.cumsum(starts_group) - 1


@part
def ramp(ratio: Number) -> Number:
    """0 below cracking and 1 above it, from the ratio of stress to strength; straight within `RAMP`."""
    start, end = RAMP
    return clip((ratio - start) / (end - start), 0.0, 1.0)
