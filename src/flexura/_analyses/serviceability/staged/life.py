"""The life of a structure that is built in stages. One analysis in time follows it, under the law `ec2`:

1. The stages, with the building of the partitions among them. These are the same for every pattern of the load.
2. The quasi-permanent load comes, once the last stage is over and the partitions are built.
3. The characteristic load comes and goes, once all concrete is 28 days old.
4. The quasi-permanent load lasts to the end. There the characteristic load comes again, and then the frequent one.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from flexura._analyses.serviceability.combinations import Combination, Scenario
from flexura._analyses.serviceability.patterns import Pattern, SplitLoads
from flexura._analyses.serviceability.staged.concrete import StagedConcrete
from flexura._analyses.serviceability.states import under_load
from flexura._analyses.time.faults import concretes_of, relaxes
from flexura._analyses.validity import ValidityWarnings
from flexura._codes.en1992.ageing import MATURE
from flexura._core.errors import AnalysisError
from flexura._core.units import DAY
from flexura._engine.discretization.elements import Discretization
from flexura._engine.nonlinear.options import SolverOptions
from flexura._engine.nonlinear.problem import SolverState
from flexura._engine.prestress.stressing import without_kinks
from flexura._engine.time.steps import Clock, tendons_by_stage
from flexura._engine.time.structure import CreepingStructure
from flexura._engine.time.timeline import Causes, TimePoint
from flexura._laws.settings import LawSettings
from flexura._laws.viscoelastic.cracked import ViscousCracked
from flexura._laws.viscoelastic.uncracked import Viscous
from flexura._model.loads import Load, NodeLoad
from flexura._model.stages import Stage, added_parts

# A check is promised half the error of `time`, so it takes shorter steps.
_OF_TIME_TOLERANCE = 1 / 3
_OF_FIRST_STEP = 1 / 2

_SUSTAINED_AFTER = 20 * DAY  # from first loading: in this time β falls from 1 to 0.5


class Construction(NamedTuple):
    structure: CreepingStructure  # as the service begins
    after_stages: list[TimePoint]
    lasting: list[tuple[Stage, SolverState]]  # the end of the time that each stage lasts, if it does
    with_partitions: SolverState


class Service(NamedTuple):
    characteristic: TimePoint
    relieved: SolverState  # under the quasi-permanent load, just after that
    late_characteristic: SolverState
    late_frequent: SolverState
    final: TimePoint


class _ServiceStructure(CreepingStructure):
    """Tension stiffening fades as the load lasts (EN 1992-1-1, 7.4.3(3))."""

    first_loading: float

    def law_at(self, time: float) -> Viscous:
        lasted = min((time - self.first_loading) / _SUSTAINED_AFTER, 1.0) if self.causes.creep else 0.0
        return type(self.law)(LawSettings(law="ec2", beta=1 - lasted / 2))

    @property
    def law_settles_at(self) -> float:
        fades = self.causes.creep and self.causes.cracking
        return self.first_loading + _SUSTAINED_AFTER if fades else super().law_settles_at


@dataclass(frozen=True)
class StagedLife:
    """Each run has some of the causes, so that their shares of a deflection or a loss can be told apart."""

    as_begun: Discretization  # on the supports of the model, with its hinges open
    concrete: StagedConcrete
    stages: Sequence[Stage]
    loads: SplitLoads
    partition_age: float | None
    options: SolverOptions
    validity: ValidityWarnings = field(default_factory=ValidityWarnings)
    _built: dict[Causes, Construction] = field(default_factory=dict)

    @cached_property
    def all_causes(self) -> Causes:
        """Those that this structure has."""
        final = self.concrete.values_at(self.concrete.final_age)(self.as_begun.catalogue)
        return Causes(shrinkage=bool(final.shrinkage.any()), relaxation=relaxes(self.as_begun.structure))

    @cached_property
    def partitions_after(self) -> int:
        """How many stages come before the partitions. A stage of their age comes after them if it only loads."""
        building = [index for index, stage in enumerate(self.stages) if index == 0 or stage._builds]
        if self.partition_age is None:
            return building[-1] + 1
        earlier = [index for index, stage in enumerate(self.stages) if stage.age < self.partition_age]
        return max(earlier + [index for index in building if self.stages[index].age <= self.partition_age]) + 1

    def construction(self, causes: Causes) -> Construction:
        if causes not in self._built:
            self._built[causes] = self._build(causes)
        return self._built[causes]

    def service(self, scenario: Scenario, causes: Causes) -> Service:
        structure = self.construction(causes).structure.branch()
        combinations, pattern = scenario

        def load(combination: Combination, lasts: bool = False) -> SolverState:
            try:
                structure.load(self._by_part(combination.factors, pattern))
            except AnalysisError as error:
                raise under_load(error, combination, self.loads, pattern) from None
            self._note(structure, lasts)
            return structure.solved

        load(combinations.quasi_permanent, lasts=True)
        self._wait(structure, min(self._hardened_age, self.concrete.final_age))
        load(combinations.characteristic)
        characteristic = structure.time_point()
        relieved = load(combinations.quasi_permanent, lasts=True)
        self._wait(structure, self.concrete.final_age)
        late_characteristic = load(combinations.characteristic)
        late_frequent = load(combinations.frequent) if self.as_begun.structure.tendons else late_characteristic
        load(combinations.quasi_permanent, lasts=True)
        return Service(characteristic, relieved, late_characteristic, late_frequent, structure.time_point())

    def _build(self, causes: Causes) -> Construction:
        structure = self._unloaded(causes)
        after_stages: list[TimePoint] = []
        lasting: list[tuple[Stage, SolverState]] = []
        with_partitions = None
        stressed = tendons_by_stage(self.as_begun, self.stages)
        service_age = max(self.stages[-1].age, self.partition_age or 0.0)
        ends = [*(stage.age for stage in self.stages[1:]), service_age]
        for index, (stage, end) in enumerate(zip(self.stages, ends, strict=True)):
            loads = None if stage.loads is None else self._by_part(stage.loads, self.loads.everywhere)
            structure.enter(stage.model_copy(update={"loads": loads}), stressed[index])
            after_stages.append(structure.time_point())
            self._note(structure, lasts=end > stage.age)
            clock = self._clock(structure)
            if index + 1 == self.partitions_after:
                clock.run_until(self.partition_age or stage.age)
                with_partitions = structure.solved
            clock.run_until(end)
            if end > stage.age:
                lasting.append((stage, structure.solved))
        assert with_partitions is not None
        return Construction(structure, after_stages, lasting, with_partitions)

    def _unloaded(self, causes: Causes) -> CreepingStructure:
        discretization = self.as_begun if causes.loads else without_kinks(self.as_begun)
        discretization = replace(discretization, structure=replace(discretization.structure, loads=self._part_loads))
        law = (ViscousCracked if causes.cracking else Viscous)(LawSettings(law="ec2"))
        start = self.stages[0].age
        absent = added_parts(self.stages)
        structure = _ServiceStructure(discretization, law, causes, start, self.options, absent, self.concrete.ageings)
        structure.first_loading = start
        return structure

    @cached_property
    def _hardened_age(self) -> float:
        casts = [concrete.cast for concrete in concretes_of(self.as_begun.structure)]
        return max(casts, default=0.0) + MATURE * DAY

    def _wait(self, structure: CreepingStructure, end: float) -> None:
        self._clock(structure).run_until(end)

    def _clock(self, structure: CreepingStructure) -> Clock:
        options = replace(
            self.options,
            time_tolerance=_OF_TIME_TOLERANCE * self.options.time_tolerance,
            first_time_step=_OF_FIRST_STEP * self.options.first_time_step,
        )
        return Clock(structure, options, watch=lambda _, lasts: self._note(structure, lasts))

    def _note(self, structure: CreepingStructure, lasts: bool) -> None:
        if structure.causes == self.all_causes:
            state = structure.solved
            self.validity.note(state, found=structure.law.validity_checks(state.stations, lasts))

    # Each part of a variable load is a load case of its own.

    @cached_property
    def _part_cases(self) -> list[str]:
        prefix = max(self.as_begun.structure.cases, key=len, default="")  # so the names are longer than any other
        return [f"{prefix}:{index}:{part.case}" for index, part in enumerate(self.loads.parts)]

    @cached_property
    def _part_loads(self) -> tuple[Load, ...]:
        loads = list(self.loads.fixed)
        for part, case in zip(self.loads.parts, self._part_cases, strict=True):
            loads += [load.model_copy(update={"case": case}) for load in part.loads]
        return tuple(map(_at_once, loads))

    def _by_part(self, factors: Mapping[str, float], pattern: Pattern) -> dict[str, float]:
        by_part = dict(factors)
        for part, case, is_loaded in zip(self.loads.parts, self._part_cases, pattern, strict=True):
            by_part[case] = factors.get(part.case, 0.0) * is_loaded
        return by_part


def _at_once(load: Load) -> Load:
    """A settlement in a combination acts in full, however slowly it comes."""
    return load.model_copy(update={"rate": None}) if isinstance(load, NodeLoad) else load
