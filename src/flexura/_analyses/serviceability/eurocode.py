"""A check to EN 1992-1-1 from first to last: the life of the structure, the checks of its spans, and the result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from flexura._analyses.base import Scope
from flexura._analyses.serviceability import warnings
from flexura._analyses.serviceability.basis import CrackFactors, cases_used, national_values
from flexura._analyses.serviceability.batches import followed
from flexura._analyses.serviceability.combinations import (
    Combination,
    Combinations,
    separate_self_weight,
)
from flexura._analyses.serviceability.concrete import ServiceConcrete
from flexura._analyses.serviceability.crack_control import crack_width_warnings
from flexura._analyses.serviceability.focus import Focus
from flexura._analyses.serviceability.limits import Limits
from flexura._analyses.serviceability.pattern_search import PatternSearch
from flexura._analyses.serviceability.result import ServiceabilityResult
from flexura._analyses.serviceability.service_loads import ServiceLoads
from flexura._analyses.serviceability.span_checks import SpanCheck, SpanChecks
from flexura._analyses.serviceability.states import SHORT_TERM, ServiceLife, ServiceStates
from flexura._analyses.time.faults import early_tendon_faults
from flexura._analyses.validity import ValidityWarnings
from flexura._codes.en1992.cracking import SpacingFactors
from flexura._engine.discretization.elements import Discretization
from flexura._engine.nonlinear.options import SolverOptions
from flexura._engine.nonlinear.problem import SolverState
from flexura._engine.prestress.stressing import grouted
from flexura._model.stages import Stage
from flexura._results.base import Named
from flexura._results.state import State, state_values
from flexura._results.stresses import static_stresses
from flexura._validation import refuse

if TYPE_CHECKING:
    from flexura._analyses.serviceability.staged.run import StagedRun


class _Checked(NamedTuple):
    life: ServiceLife
    search: PatternSearch
    all_loaded: ServiceStates
    checks: SpanChecks
    validity: ValidityWarnings


@dataclass(frozen=True)
class EurocodeCheck:
    """The keys of `Serviceability` under EN 1992-1-1, for one model."""

    scope: Scope
    loads: ServiceLoads
    concrete: ServiceConcrete
    partition_age: float | None
    exposure: tuple[str, ...]
    limits: Limits
    factors: CrackFactors
    options: SolverOptions

    def run(self) -> ServiceabilityResult:
        """By the effective modulus."""
        life, search, all_loaded, checks, validity = self._checked(self._life())
        spans = checks.results(life.concrete)
        characteristic_stresses = static_stresses(all_loaded.characteristic)
        final_stresses = static_stresses(all_loaded.final, life.states_by_cause(all_loaded))
        return ServiceabilityResult(
            **self._verdict(spans, checks, search, life.choices),
            characteristic=State(**state_values(all_loaded.characteristic, characteristic_stresses)),
            long_term=State(**state_values(all_loaded.final, final_stresses)),
            not_checked=Named(
                warnings.not_checked(life.discretization, self.limits, self.exposure)
                | warnings.construction_not_checked(life.discretization.structure)
            ),
            second_order=life.second_order,
            _focus=None if life.second_order else checks.focus(),
            warnings=(
                *self.loads.warnings(self.scope, life.choices),
                *search.warnings(),
                *validity.warnings(),
                *checks.sections.validity.warnings(),
                *warnings.combination_warnings(life, all_loaded, self._frequent_is_given),
                *warnings.tendon_warnings(life, spans, self._frequent_is_given),
                *warnings.concrete_warnings(life.concrete, life.discretization.catalogue),
                *warnings.unstaged_warnings(life.discretization.structure),
                *self._check_warnings(life.discretization, all_loaded.final, spans),
            ),
        )

    def screened(self, focus: Focus) -> tuple[SpanCheck, ...]:
        """Only the checks and scenarios of a focus, in first order. That can show a failure, but never a pass."""
        if not focus.scenarios:
            return ()
        life = self._life()
        checks = SpanChecks(life.discretization, focus.narrowed(self.limits), self.exposure)
        for states in followed(life, focus.scenarios):
            checks.add(states, life.loads)
        return checks.results(life.concrete)

    def run_in_stages(self, stages: Sequence[Stage]) -> ServiceabilityResult:
        """Step by step through time. The first of the `stages` is the first loading."""
        run = self._staged_run(list(stages))
        checks = SpanChecks(run.finished, self.limits, self.exposure)
        search, all_loaded = run.check(checks)
        spans = tuple(replace(span, _final_state=None) for span in checks.results(run.life.concrete))
        characteristic, long_term = run.in_service(all_loaded.scenario)
        return ServiceabilityResult(
            **self._verdict(spans, checks, search, run.choices),
            characteristic=characteristic,
            long_term=long_term,
            not_checked=Named(warnings.not_checked(run.finished, self.limits, self.exposure)),
            stages=tuple(run.stage_states()),
            cambers=tuple(run.cambers(all_loaded)),
            warnings=(
                *self.loads.warnings(self.scope, run.choices),
                *self.scope.load_warnings(*(stage.loads or {} for stage in stages)),
                *search.warnings(),
                *run.life.validity.warnings(),
                *checks.sections.validity.warnings(),
                *run.warnings(self._frequent_is_given),
                *self._check_warnings(run.finished, all_loaded.final, spans),
            ),
        )

    @property
    def _frequent_is_given(self) -> bool:
        return self.loads.frequent is not None

    @property
    def _spacing_factors(self) -> SpacingFactors:
        return SpacingFactors(self.factors.k3, self.factors.k4)

    def _verdict(
        self, spans: tuple[SpanCheck, ...], checks: SpanChecks, search: PatternSearch, choices: Sequence[Combinations]
    ) -> dict[str, Any]:
        """The fields of the result that are made alike with stages and without."""
        first = search.scenarios[0].combinations
        checks_made = {name for span in spans for name in span.checks}
        crack_limit = checks.sections.strictest_crack_limit()
        return {
            "passes": all(span.passes for span in spans),
            "utilisation": float(checks.utilisations().max()),
            "spans": spans,
            "arrangements": len(search.scenarios),
            "search": search.method,
            "shortfall": search.shortfall,
            "combinations": _written_out(choices, bool(self.concrete.structure.tendons)),
            "cases": cases_used(self.scope.actions, uses_psi=True),
            "national_values": Named(national_values(self.limits, self.factors, checks_made, crack_limit)),
            "_factors": (first.characteristic.factors, first.quasi_permanent.factors),
            "_worst_crack": checks.sections.worst_crack,
        }

    def _check_warnings(
        self, finished: Discretization, final: SolverState, spans: tuple[SpanCheck, ...]
    ) -> Iterator[str]:
        yield from warnings.unknown_strength_warnings(finished, self.limits)
        if self.limits.crack_width:
            yield from crack_width_warnings(self.scope)
        yield from warnings.rise_warnings(finished.structure, spans)
        yield from warnings.slab_edge_warnings(self.scope, self.concrete, spans)
        yield from warnings.sinking_warnings(final, self.limits)

    def _life(self) -> ServiceLife:
        scope = self.scope
        in_service = self.loads.in_service(scope)
        discretization, self_weight = separate_self_weight(scope.discretization, in_service[0].quasi_permanent.factors)
        transfer, early = self.loads.in_construction(scope, self_weight)
        choices = tuple(Combinations(transfer, early, *loads) for loads in in_service)
        concrete = replace(self.concrete, structure=discretization.structure)
        if discretization.tendon_table is not None:
            young = concrete.at_age(discretization, strength_at=concrete.age, modulus_at=concrete.age)
            bonded = grouted(young, SHORT_TERM, transfer.factors, self.options)
            discretization = replace(discretization, tendon_table=bonded.tendon_table)
        partition_age = self.partition_age or concrete.age
        return ServiceLife(
            scope=scope,
            discretization=discretization,
            concrete=concrete,
            loads=self.loads.split(scope, discretization.structure, choices[0]),
            choices=choices,
            crack_factors=self._spacing_factors,
            partition_age=partition_age,
            # Only one who names the early loads has said that the rest of the quasi-permanent load comes later.
            quasi_permanent_age=concrete.age if self.loads.before_partitions is None else partition_age,
            options=self.options,
        )

    def _checked(self, life: ServiceLife) -> _Checked:
        """Check each scenario that may govern. If one needs second order, all are solved in it."""
        search = PatternSearch(life.discretization, life.loads, life.choices, life.options)
        checks = SpanChecks(life.discretization, self.limits, self.exposure)
        validity = ValidityWarnings()
        all_loaded = None
        for states in _in_two_rounds(life, search, checks):
            if not life.second_order and (magnified := states.needing_second_order(life.discretization)):
                return self._checked(life.in_second_order(magnified))
            all_loaded = all_loaded or states.alone(0, life.discretization)
            checks.add(states, life.loads)
            warnings.note_validity(states, validity)
        assert all_loaded is not None
        return _Checked(life, search, all_loaded, checks, validity)

    def _staged_run(self, stages: list[Stage]) -> "StagedRun":
        # Few checks have stages, and these modules take a while to load.
        from flexura._analyses.serviceability.staged.concrete import StagedConcrete
        from flexura._analyses.serviceability.staged.life import StagedLife
        from flexura._analyses.serviceability.staged.run import StagedRun
        from flexura._engine.time.steps import tendons_by_stage

        scope = self.scope
        in_service = self.loads.in_service(scope)
        discretization, self_weight = separate_self_weight(scope.discretization, in_service[0].quasi_permanent.factors)
        refuse(early_tendon_faults(scope, stages, tendons_by_stage(discretization, stages)))
        if stages[0].loads is None:
            _, early = self.loads.in_construction(scope, self_weight)
            stages[0] = stages[0].model_copy(update={"loads": early.factors})
        construction = Combination("construction", {})
        choices = tuple(Combinations(construction, construction, *loads) for loads in in_service)
        structure = discretization.structure
        from_first_stage = replace(self.concrete, structure=structure, age=stages[0].age)
        concrete = StagedConcrete(**vars(from_first_stage), stages=stages)
        supports = dict(structure.supports)
        for stage in stages:
            supports |= stage.supports or {}
        loads = self.loads.split(scope, replace(structure, supports=supports), choices[0])
        life = StagedLife(discretization, concrete, stages, loads, self.partition_age, self.options)
        return StagedRun(life, choices, self._spacing_factors)


def _in_two_rounds(life: ServiceLife, search: PatternSearch, checks: SpanChecks) -> Iterator[ServiceStates]:
    """The second round depends on what the `checks` have made of the first."""
    yield from followed(life, search.scenarios)
    yield from followed(life, search.second_round(checks.utilisations()))


def _written_out(choices: Sequence[Combinations], is_prestressed: bool) -> tuple[str, ...]:
    """The combinations in service. Only tendons call for the frequent ones."""
    loads = [choice.characteristic for choice in choices]
    if is_prestressed:
        loads += [choice.frequent for choice in choices]
    loads += [choice.quasi_permanent for choice in choices]
    return tuple(dict.fromkeys(load.written_out() for load in loads))
