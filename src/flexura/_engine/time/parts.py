"""The parts of all sections through time: which have joined, where each is unstressed, and how the concretes creep."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import Action, Loading
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.time.concrete import CreepingConcrete, CreepStep
from flexura._engine.time.timeline import Causes, Places
from flexura._laws.viscoelastic.history import ConcreteInStep, Restart
from flexura._materials.ageing import Ageing
from flexura._model.stages import part_names
from flexura._sections.by_part import expands_unequally
from flexura._sections.table import SectionTable


def without(discretization: Discretization, absent: Collection[str]) -> Discretization:
    """The structure with all its parts but those of these names."""
    if not absent:
        return replace(discretization, absent_parts=None)
    is_absent = np.zeros(discretization.catalogue.parts.area.shape, dtype=bool)
    for column, section in enumerate(discretization.structure.sections()):
        for part, name in enumerate(part_names(section)):
            is_absent[part, column] = name in absent
    return replace(discretization, absent_parts=is_absent)


def unequal_expansion(loading: Loading, whole: Mesh, action: Action) -> Array | None:
    """The planes `(2, parts, n)` by which each part would expand more than the `action` has its section expand."""
    sections = whole.sections
    is_unequal = expands_unequally(sections) & ~sections.is_generic
    if not (is_unequal.any() and action.imposed_strains.any()):
        return None
    spread = loading.intensities(whole)
    gradient = (spread.temperature_bottom - spread.temperature_top) / sections.depth
    temperatures = np.array([spread.temperature_top - gradient * sections.top, gradient])
    return np.asarray(is_unequal * (sections.parts.expansion * temperatures[:, None] - action.imposed_strains[:, None]))


class PartsStep(NamedTuple):
    """A step that has been set up, and waits for the strains at its end."""

    concrete: ConcreteInStep
    of_each: Sequence[CreepStep]


@dataclass(frozen=True)
class CreepingParts:
    """Each concrete that has joined, at its places. Its strains count from the `origins` of a step."""

    planes: int
    causes: Causes
    places: tuple[Places, ...] = ()
    concretes: tuple[CreepingConcrete, ...] = ()

    def joined_by(self, ageings: Sequence[tuple[Places, Ageing]], joins: Array, time: float) -> "CreepingParts":
        """With those of the structure's concretes that lie where a part `joins`, `(parts, n)`."""
        places = list(self.places)
        concretes = list(self.concretes)
        for own, ageing in ageings:
            is_new = joins[own]
            if is_new.any():
                places.append(Places(own.part[is_new], own.station[is_new]))
                joining = replace(ageing, notional_size=ageing.notional_size[is_new])
                concretes.append(CreepingConcrete.unstressed(joining, self.planes, self.causes, time))
        return replace(self, places=tuple(places), concretes=tuple(concretes))

    def restarted(self, restart: Restart) -> "CreepingParts":
        of_each = [restart.at(own.station) for own in self.places]
        return replace(self, concretes=tuple(map(CreepingConcrete.restarted, self.concretes, of_each)))

    def step_to(self, end: float, sections: SectionTable, origins: Array | None = None) -> PartsStep:
        """The linear law of every part up to the time `end`."""
        steps = [concrete.step_to(end) for concrete in self.concretes]
        whole = self._gathered([step.concrete for step in steps], sections)
        if origins is not None:
            whole = replace(whole, stress_free=whole.stress_free + origins, origins=origins)
        return PartsStep(whole, steps)

    def _is_one_concrete(self, parts: int, stations: int) -> bool:
        """Whether one concrete is all that there is."""
        return parts == 1 and len(self.places) == 1 and len(self.places[0].station) == stations

    def _gathered(self, of_each: Sequence[ConcreteInStep], sections: SectionTable) -> ConcreteInStep:
        """Each concrete at its places, and any other part elastic."""
        if self._is_one_concrete(len(sections.parts), len(sections)):
            (own,) = of_each
            return ConcreteInStep(
                own.modulus[None], own.stress_free[:, :, None], own.maturity[None], own.stiffening[None]
            )
        whole = ConcreteInStep.elastic(sections, self.planes)
        for (part, station), own in zip(self.places, of_each, strict=True):
            whole.modulus[part, station] = own.modulus
            whole.stress_free[:, :, part, station] = own.stress_free
            whole.maturity[part, station] = own.maturity
            whole.stiffening[part, station] = own.stiffening
        return whole

    def after(self, step: PartsStep, strains: Array) -> "CreepingParts":
        """The parts at the end of a step, where they have these strains, `(planes, 2, parts, n)`."""
        if step.concrete.origins is not None:
            strains = strains - step.concrete.origins
        if self._is_one_concrete(*strains.shape[2:]):
            of_each = [strains[:, :, 0]]
        else:
            of_each = [strains[:, :, part, station] for part, station in self.places]
        concretes = map(CreepingConcrete.after, self.concretes, step.of_each, of_each)
        return CreepingParts(self.planes, self.causes, self.places, tuple(concretes))
