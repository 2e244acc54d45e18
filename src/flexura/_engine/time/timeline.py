"""What the two ways through time share: the concretes of a structure, the causes that act, and a result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeGuard

import numpy as np

from flexura._codes.en1992.creep import notional_size
from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization.dofs import RZ, UX, UY
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import Loading
from flexura._engine.nonlinear.problem import SolverState
from flexura._laws.viscoelastic.uncracked import at_maturity
from flexura._materials.ageing import Ageing
from flexura._materials.concrete import Concrete
from flexura._model.loads import Load, NodeLoad
from flexura._model.structure import Structure
from flexura._sections.by_part import PartStresses, at_outer_faces
from flexura._sections.composite import Composite
from flexura._sections.table import SectionTable

_NO_PERIMETER = 1e-30  # m: stands in for that of a generic section, which has no outline
_LEVELS = 25  # over the depth of a part: enough to draw the stress beside a crack


@dataclass(frozen=True)
class Causes:
    """Which causes act. Leaving some out tells what each takes from a tendon."""

    creep: bool = True
    shrinkage: bool = True
    relaxation: bool = True
    loads: bool = True
    tendons: bool = True
    cracking: bool = True


@record
class TimePoint:
    """The structure at one time."""

    state: SolverState
    parts: PartStresses
    tendon_forces: Array  # (tendons, n)

    @property
    def face_stresses(self) -> Array:
        """`(2, n)`: at the bottom and at the top."""
        return at_outer_faces(self.state.problem.sections, self.parts.stresses)


class Places(NamedTuple):
    """Some parts of some stations. It indexes an array `(parts, n)`."""

    part: Array
    station: Array


class GradualSettlement(NamedTuple):
    """A support that moves by `final·(1 − exp(−rate·(t − start)))`."""

    dof: int  # taken in global axes
    final: float  # in m or rad
    rate: float
    start: float


def settles_gradually(load: Load) -> TypeGuard[NodeLoad]:
    return isinstance(load, NodeLoad) and bool(load.rate)


def gradual_settlements(
    discretization: Discretization, factors: Mapping[str, float], start: float
) -> list[GradualSettlement]:
    """Those that begin at `start`, as these factors come onto their load cases."""
    settlements = []
    for load in discretization.structure.loads:
        if isinstance(load, NodeLoad) and load.rate:
            dofs = discretization.dofs.of_node(load.node)
            factor = factors.get(load.case, 0.0)
            for direction, movement in ((UX, load.ux), (UY, -load.settlement), (RZ, load.rotation)):
                if movement:
                    settlements.append(GradualSettlement(int(dofs[direction]), factor * movement, load.rate, start))
    return settlements


def sudden_loading(discretization: Discretization, factors: Mapping[str, float]) -> Loading:
    """All loads but the gradual settlements."""
    loading = Loading(discretization)
    loading.add_cases([load for load in discretization.structure.loads if not settles_gradually(load)], factors)
    return loading


def concretes(structure: Structure, sections: SectionTable) -> list[tuple[Places, Ageing]]:
    """Each concrete, with the places that are made of it. Its parts in one section dry as one body."""
    parts = sections.parts
    catalogue = structure.sections()
    by_concrete: list[tuple[Concrete, Array]] = []  # with whether each part of each of the `catalogue` is of it
    for column, section in enumerate(catalogue):
        materials = section._materials()
        spares = materials[:1] * (len(parts) - len(materials))  # they must stay copies of the first part
        for part, material in enumerate([*materials, *spares]):
            if not isinstance(material, Concrete):
                continue
            is_of_it = next((own for concrete, own in by_concrete if concrete == material), None)
            if is_of_it is None:
                is_of_it = np.zeros((len(parts), len(catalogue)), dtype=bool)
                by_concrete.append((material, is_of_it))
            is_of_it[part, column] = True
    found = []
    for concrete, in_catalogue in by_concrete:
        is_of_it = in_catalogue[:, sections.column.astype(int)] & parts.is_concrete
        perimeter = np.maximum((parts.perimeter * is_of_it).sum(axis=0), _NO_PERIMETER)
        sizes = notional_size((parts.area * is_of_it).sum(axis=0), perimeter)
        places = Places(*np.nonzero(is_of_it))
        found.append((places, Ageing(concrete, sizes[places.station])))
    return found


def stress_levels(structure: Structure) -> int:
    """At how many levels of each part the stresses are kept. Only composites are drawn over their depth."""
    return _LEVELS if any(isinstance(section, Composite) for section in structure.sections()) else 2


def at_age(structure: Structure, sections: SectionTable, time: float) -> SectionTable:
    """The sections with the strengths that their concretes have at a time on the structure's clock."""
    maturity = np.ones(sections.parts.E.shape)
    for places, ageing in concretes(structure, sections):
        maturity[places] = ageing.maturity(time)
    return at_maturity(sections, maturity)
