"""What an analysis is, and what it may ask of the study that it belongs to."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, ClassVar, Protocol, Self, TypeVar

from flexura._analyses.advice.loads import misread_loads
from flexura._analyses.advice.symmetry import has_polygons, unsymmetric_outlines
from flexura._analyses.advice.weight import forgotten_weight
from flexura._analyses.progress import Progress
from flexura._codes.actions import Action
from flexura._core import units
from flexura._core.errors import Fault, KeyPath, suggestion
from flexura._core.lazy import cached_property
from flexura._engine.discretization.building import discretize
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import loading_of
from flexura._engine.linear.kinematics import Motions, free_motions
from flexura._model.cases import Case, actions_of
from flexura._model.structure import Structure
from flexura._results.base import Result
from flexura._sections.section import STAND_IN, Section
from flexura._validation import Description, quantity

Factors = Mapping[str, Annotated[float, quantity(units.NUMBER)]]
"""Load cases by name, each with its factor."""


class Recipe(Protocol):
    """The tables that a study was read from. It can be sent to another process."""

    @property
    def folder(self) -> Path:
        """What the paths in the tables are relative to."""

    @property
    def needs_units(self) -> bool:
        """Whether a bare number is refused, as in a file, or is SI, as in Python."""

    def varied(self, parameters: Mapping[str, Any], analyses: Collection[str]) -> "Scope":
        """The study with other values and only these analyses. Raises `InputError` if it is wrong."""

    def fingerprint(self) -> str:
        """Changes with the tables, and with any file that they name."""


@dataclass(frozen=True)
class Execution:
    """Where the work of a sweep is done and kept. None of it changes a result."""

    workers: int | None = None
    scheduler: str | None = None
    checkpoint: Path | None = None
    progress: Progress = False


@dataclass(frozen=True)
class Scope:
    """The study as an analysis sees it. In a model with faults, the structure or an analysis may be missing."""

    structure: Structure | None
    sections: Mapping[str, Section]
    analyses: Mapping[str, "Analysis | None"]
    cases: tuple[str, ...]  # the names of the load cases
    result_of: Callable[[str], Any]  # runs another analysis of the study by its name, or recalls its result
    recipe: Recipe
    parameters: Mapping[str, Any]  # as they were given
    uses: Mapping[KeyPath, str]  # the parameter at each key that has one
    execution: Execution = Execution()
    shear_deformation: bool = False

    @cached_property
    def with_shear_deformation(self) -> "Scope":
        """The study as an analysis with that key sees it. Whatever is solved on its `discretization` shears."""
        return replace(self, shear_deformation=True)

    case_table: Mapping[str, Case] = field(default_factory=dict)  # [cases], if the model has it

    @cached_property
    def actions(self) -> tuple[Action, ...]:
        """The loaded cases as the codes see them. There are none without `[cases]`."""
        return actions_of(self.case_table, self.cases)

    @cached_property
    def discretization(self) -> Discretization:
        """The structure as elements and degrees of freedom, shared by all analyses of the study."""
        assert self.structure is not None
        return discretize(self.structure, self.shear_deformation)

    @cached_property
    def motions(self) -> Motions:
        """The ways in which the structure can move without deforming."""
        return free_motions(self.discretization)

    @property
    def inner_checks(self) -> dict[str, str]:
        """The analyses that run only within a design that lays out their bars, each with the name of that design."""
        known = {name: analysis for name, analysis in self.analyses.items() if analysis is not None}
        return {check: name for name, analysis in known.items() for check in analysis._inner_checks()}

    def awaits_bars(self, analysis: "Analysis") -> bool:
        """Whether the analysis will run on this structure only when a design has reinforced it."""
        return any(self.analyses.get(name) is analysis for name in self.inner_checks)

    def named(self, sections: list[Section]) -> dict[str, Section]:
        """Sections by how a message should call them."""
        names = {id(section): f"section '{name}'" for name, section in self.sections.items()}
        names |= self._names_along_members(names)
        return {
            names.get(id(section), f"{type(section).__name__} section {number}"): section
            for number, section in enumerate(sections, start=1)
            if section is not STAND_IN
        }

    def _names_along_members(self, names: Mapping[int, str]) -> dict[int, str]:
        """Of the sections that a member makes from the user's own, with more bars or a narrower flange."""
        found: dict[int, str] = {}
        for member, _, section, typed in self.structure.origins() if self.structure else ():
            if section is not typed and id(typed) in names:
                found.setdefault(id(section), f"{names[id(typed)]} (stretch {len(found) + 1} of {member})")
        return found

    def case_faults(self, factors: Mapping[str, float] | None, *path: str | int) -> Iterator[Fault]:
        """A fault, under the key at `path`, for each case in `factors` that no load has."""
        for case in factors or ():
            if case not in self.cases:
                yield Fault((*path, case), f"is not the case of any load; {suggestion(case, self.cases)}")

    def load_warnings(self, *picked: Mapping[str, float] | None) -> list[str]:
        """Where loads do less in these combinations than the user may think."""
        discretization = self.discretization
        weight = forgotten_weight(
            discretization, discretization.catalogue, picked, lambda index: loading_of(discretization, picked[index])
        )
        return [*misread_loads(discretization.structure, picked), *weight.values()]

    def outline_warnings(self) -> list[str]:
        """Where a section would bend out of the plane."""
        sections = self.discretization.structure.sections()
        return list(unsymmetric_outlines(self.named(sections))) if has_polygons(sections) else []


class Analysis(Description):
    """The base of every analysis."""

    # A new analysis is one file, and one line in `registry.py`. Its class declares `type_name`, `method_statement`,
    # its keys as fields with docstrings, and `_run`, which returns a frozen dataclass that derives from `Result`.

    type_name: ClassVar[str] = ""
    """What a model file calls this analysis: its `type`."""

    method_statement: ClassVar[str] = ""
    """The method and its clauses, in a few sentences for a checker. The report prints it; a line break is a space."""

    def _needs_structure(self) -> bool:
        """Whether a model without a beam or a frame is a fault."""
        return True

    def _could_be_second_order(self) -> bool:
        """Whether to warn where a first-order answer falls short."""
        return False

    def _settings(self, scope: Scope) -> Self:
        """The analysis with what it takes over from the one that it starts after."""
        return self

    def _inner_checks(self) -> tuple[str, ...]:
        """The names of the analyses that run only within this one."""
        return ()

    def _deforms_in_shear(self) -> bool:
        """Whether it is to run on the scope `with_shear_deformation`."""
        return False

    def _faults(self, scope: Scope) -> Iterator[Fault]:
        """What is wrong between this analysis and the rest of the model. `scope.structure` may be None here."""
        return iter(())

    def _own_advice(self, scope: Scope, result: Result) -> Iterator[str]:
        """Warnings about the model that concern this kind of analysis alone. It may have stopped."""
        return iter(())

    def _run(self, scope: Scope) -> Result:
        """Solve a model that has no faults, or raise a kind of `AnalysisError`."""
        raise NotImplementedError


ResultT_co = TypeVar("ResultT_co", bound=Result, covariant=True)


class Giving(Protocol[ResultT_co]):
    """An analysis as a type checker sees it, by which `Study.run` has the type of that analysis's own result."""

    def _run(self, scope: Scope) -> ResultT_co: ...
