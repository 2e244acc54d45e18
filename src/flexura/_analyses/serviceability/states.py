"""The states that a structure passes through in a serviceability check, under one pattern of the variable load.

All are states of the law `ec2`, and each remembers the cracks of those before it. Long-term ones are at the
effective modulus (EN 1992-1-1, 7.4.3). In order:

1. The tendons are stressed, the early load comes, and it lasts until the partitions are built.
2. The characteristic load sets the cracks.
3. With tendons, each load comes again after the losses.
4. The quasi-permanent load acts at once, then with creep, and then with shrinkage too.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from flexura._analyses.advice.second_order import magnification
from flexura._analyses.base import Scope
from flexura._analyses.load_step import carry
from flexura._analyses.serviceability.combinations import Combination, Combinations, Scenario
from flexura._analyses.serviceability.concrete import ServiceConcrete
from flexura._analyses.serviceability.crack_control import OpenCracks, open_cracks
from flexura._analyses.serviceability.patterns import Pattern, SplitLoads
from flexura._analyses.serviceability.restraint import passing_stress
from flexura._analyses.serviceability.widest_cracks import CrackedState, with_widest_cracks
from flexura._codes.en1992.cracking import SpacingFactors
from flexura._core.errors import AnalysisError
from flexura._core.units import DAY
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import IMPOSED_STRAIN
from flexura._engine.linear.unbonded import Ducts
from flexura._engine.nonlinear.options import SolverOptions
from flexura._engine.nonlinear.problem import Problem, SolverState, at_rest
from flexura._engine.nonlinear.stability import is_compressed, is_stable, short_against_axial
from flexura._engine.nonlinear.variants import variant_of
from flexura._engine.prestress.losses import after_losses, after_relaxation
from flexura._laws.cracking.ec2 import Ec2
from flexura._laws.cracking.sustained import LongTermValues, Sustained
from flexura._laws.settings import LawSettings
from flexura._sections.table import SectionTable

SHORT_TERM = Ec2(LawSettings(law="ec2"))
_SUSTAINED_AFTER = 20 * DAY  # from then on a load counts in full as a sustained one


@dataclass(frozen=True)
class ServiceStates:
    """The single states give the deflections. Each list holds those that are checked as under one load."""

    scenario: Scenario
    crack_factors: SpacingFactors
    first: SolverState  # as the early load comes
    with_partitions: SolverState  # when they are built
    characteristic: SolverState
    immediate: SolverState  # under the quasi-permanent load, at the modulus of first loading
    hardened: SolverState  # the same at the modulus of the characteristic state; only in a frame does it differ
    crept: SolverState
    final: SolverState  # shrunk as well
    at_transfer: list[SolverState]
    under_characteristic: list[SolverState]
    under_frequent: list[SolverState]
    under_quasi_permanent: list[SolverState]
    sustained_early: list[SolverState]  # under the early load, if it lasts; only their compression is checked
    others: tuple[Scenario, ...] = field(default=(), kw_only=True)  # if the states are batches: all but the first

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        """One for each variant of the states."""
        return self.scenario, *self.others

    def alone(self, variant: int, discretization: Discretization) -> "ServiceStates":
        """Those of one scenario, on the `discretization` that the batch repeats."""
        if not self.others:
            return self
        own = {name: value for name, value in vars(self).items() if isinstance(value, SolverState)}
        taken = {id(state): variant_of(state, variant, discretization) for state in own.values()}
        states: dict[str, Any] = {name: taken[id(state)] for name, state in own.items()}
        for name, value in vars(self).items():
            if isinstance(value, list):
                states[name] = [taken[id(state)] for state in value]
        return ServiceStates(self.scenarios[variant], self.crack_factors, **states)

    @cached_property
    def final_cracks(self) -> CrackedState:
        """With those that a restraint opens when the characteristic load comes again."""

        def cracks_of(final: SolverState) -> OpenCracks:
            return open_cracks(final, passing_stress(final, self.characteristic, self.immediate), self.crack_factors)

        return with_widest_cracks(self.final, cracks_of)

    def cracks_in(self, state: SolverState) -> CrackedState:
        if state is self.final:
            return self.final_cracks
        return with_widest_cracks(state, partial(open_cracks, factors=self.crack_factors))

    def load_of(self, state: SolverState) -> Combination:
        """The combination under which a state is checked."""
        combinations = self.scenario.combinations
        for states, combination in (
            (self.at_transfer, combinations.transfer),
            ([self.first], combinations.early),
            (self.under_characteristic, combinations.characteristic),
            (self.under_frequent, combinations.frequent),
        ):
            if any(state is own for own in states):
                return combination
        return combinations.quasi_permanent

    def needing_second_order(self, discretization: Discretization) -> "ServiceStates | None":
        """Those of the first scenario to which compression on the deflected shape adds noticeably, if any."""
        if not (is_compressed(self.characteristic.forces) or is_compressed(self.final.forces)):
            return None
        for variant in range(len(self.scenarios)):
            own = self.alone(variant, discretization)
            if is_magnified(own.characteristic) or is_magnified(own.final):
                return own
        return None


def is_magnified(state: SolverState) -> bool:
    """Whether a state of first order has to be solved again in second order.

    A column that stays straight has nothing to magnify, and may still be past its buckling load.
    """
    return magnification(state) > state.problem.options.negligible_magnification or not is_stable(state)


class _EarlyStates(NamedTuple):
    first: SolverState  # as the early load comes
    with_partitions: SolverState


class _SustainedStates(NamedTuple):
    immediate: SolverState
    hardened: SolverState
    crept: SolverState
    final: SolverState


@dataclass(frozen=True)
class ServiceLife:
    """The loads of a structure in the order of their coming.

    The early load comes at the concrete's `age`, and the quasi-permanent one at `quasi_permanent_age`, though all of
    it creeps from `age`. The frequent and characteristic loads come in service, when the concrete has hardened.
    """

    scope: Scope
    discretization: Discretization  # with its tendons bonded, and its concrete at 28 days
    concrete: ServiceConcrete
    loads: SplitLoads
    choices: tuple[Combinations, ...]  # one for each leading case and choice within groups
    crack_factors: SpacingFactors
    partition_age: float
    quasi_permanent_age: float
    options: SolverOptions
    second_order: bool = False

    @property
    def is_prestressed(self) -> bool:
        return self.discretization.tendon_table is not None

    @property
    def _all_loaded(self) -> Scenario:
        """For the loads of construction, which are the same in every choice."""
        return Scenario(self.choices[0], self.loads.everywhere)

    def in_second_order(self, first_order: ServiceStates) -> "ServiceLife":
        """The same life with equilibrium on the deflected structure, and no imperfection (EN 1992-1-1, 5.2(3))."""
        if self.is_prestressed:  # the forces of tendons are kept by element, so those stay as they are
            return replace(self, second_order=True)
        state = first_order.characteristic
        divided = short_against_axial(state, state.forces[0]).problem.mesh.discretization
        return replace(self, discretization=divided, second_order=True)

    def follow(self, scenario: Scenario) -> ServiceStates:
        """Solve every state of one scenario."""
        early = self._early_states(scenario) if self.loads.varies(scenario.combinations.early.factors) else self._common
        characteristic = self._characteristic_state(early.first, scenario)
        if self.is_prestressed:
            return self._follow_with_losses(early, characteristic, scenario)
        sustained = self._sustained_states(characteristic, scenario, self.discretization)
        return self._collect(scenario, early, characteristic, sustained)

    def states_by_cause(self, states: ServiceStates) -> list[SolverState]:
        """The states at once, after creep and after shrinkage, with no relaxation. They tell the losses apart."""
        if not any(tendon.material.relaxation_class for tendon in self.discretization.structure.tendons):
            return [states.immediate, states.crept, states.final]
        scenario = states.scenario
        load = scenario.combinations.quasi_permanent
        crept = self._load(states.immediate, load, scenario, self.discretization, self._creep_law)
        shrunk = self._load(states.immediate, load, scenario, self.discretization, self._final_law.shrinking())
        return [states.immediate, crept, shrunk]

    # The steps of the life

    @cached_property
    def _transfer(self) -> SolverState:
        """The state as the tendons are stressed."""
        scenario = self._all_loaded
        return self._load(self._unloaded(), scenario.combinations.transfer, scenario, self._at_first_loading)

    @cached_property
    def _common(self) -> _EarlyStates:
        """The early states, where they are the same under every pattern."""
        return self._early_states(self._all_loaded)

    def _early_states(self, scenario: Scenario) -> _EarlyStates:
        first = self._first_state(scenario)
        duration = self.partition_age - self.concrete.age
        if duration == 0:
            return _EarlyStates(first, with_partitions=first)
        life_span = self.concrete.final_age - self.concrete.age
        lasted = min(duration / min(_SUSTAINED_AFTER, life_span), 1.0)
        law = Sustained(self.concrete.part_values_at(self.partition_age), lasted=lasted).shrinking()
        relaxed = after_relaxation(first, self.concrete.at_age(self.discretization, self.partition_age), duration)
        return _EarlyStates(first, self._load(first, scenario.combinations.early, scenario, relaxed, law))

    def _first_state(self, scenario: Scenario) -> SolverState:
        early = scenario.combinations.early
        if not self.is_prestressed:
            return self._load(self._unloaded(), early, scenario, self._at_first_loading)
        is_whole = all(scenario.pattern) or not self.loads.varies(early.factors)
        if early.factors == scenario.combinations.transfer.factors and is_whole:
            return self._transfer
        return self._load(self._transfer, early, scenario, self._at_first_loading)

    def _characteristic_state(self, state: SolverState, scenario: Scenario) -> SolverState:
        if self._young is not self.discretization:  # young concrete may crack under the lesser load
            state = self._load(state, scenario.combinations.quasi_permanent, scenario, self._young)
        return self._load(state, scenario.combinations.characteristic, scenario, self.discretization)

    def _sustained_states(self, cracked: SolverState, scenario: Scenario, relaxed: Discretization) -> _SustainedStates:
        load = scenario.combinations.quasi_permanent
        immediate = self._load(cracked, load, scenario, self._young)
        hardened = immediate
        if self._young is not self.discretization and not self.discretization.structure.is_beam:
            hardened = self._load(cracked, load, scenario, self.discretization)
        crept = self._load(immediate, load, scenario, relaxed, self._creep_law)
        final = self._load(crept, load, scenario, relaxed, self._final_law.shrinking())
        return _SustainedStates(immediate, hardened, crept, final)

    def _follow_with_losses(
        self, early: _EarlyStates, characteristic: SolverState, scenario: Scenario
    ) -> ServiceStates:
        """The rest of a prestressed life: the loads come again once the prestress has fallen."""
        combinations = scenario.combinations
        relaxed, with_losses = self._after_losses(characteristic, scenario)
        late_characteristic = self._load(characteristic, combinations.characteristic, scenario, with_losses)
        late_sustained = self._load(late_characteristic, combinations.quasi_permanent, scenario, with_losses)
        late_frequent = self._load(late_sustained, combinations.frequent, scenario, with_losses)
        sustained = self._sustained_states(late_frequent, scenario, relaxed)
        # Where the sustained load cracks a section, the losses of the uncracked one are too small.
        final_frequent = self._load(sustained.final, combinations.frequent, scenario, relaxed, self._final_law)

        states = self._collect(scenario, early, characteristic, sustained)
        after_transfer = [state for state in states.under_characteristic if state is not self._transfer]
        return replace(
            states,
            at_transfer=[self._transfer],
            under_characteristic=[*after_transfer, late_characteristic],
            under_frequent=[late_frequent, final_frequent],
            under_quasi_permanent=[*states.under_quasi_permanent, late_sustained],
        )

    def _after_losses(self, cracked: SolverState, scenario: Scenario) -> tuple[Discretization, Discretization]:
        """The structure after relaxation, for long-term states; and after all losses, for short-term ones."""
        load = scenario.combinations.quasi_permanent
        at_once = self._load(cracked, load, scenario, self.discretization)
        relaxed = after_relaxation(at_once, self.discretization, self.concrete.final_age - self.concrete.age)
        final = self._load(cracked, load, scenario, relaxed, self._final_law.shrinking())
        return relaxed, after_losses(final, self.discretization)

    def _collect(
        self, scenario: Scenario, early: _EarlyStates, characteristic: SolverState, sustained: _SustainedStates
    ) -> ServiceStates:
        early_load_lasts = self.partition_age > self.concrete.age
        return ServiceStates(
            scenario=scenario,
            crack_factors=self.crack_factors,
            first=early.first,
            with_partitions=early.with_partitions,
            characteristic=characteristic,
            immediate=sustained.immediate,
            hardened=sustained.hardened,
            crept=sustained.crept,
            final=sustained.final,
            at_transfer=[],
            under_characteristic=[early.first, characteristic],
            under_frequent=[],
            under_quasi_permanent=[sustained.final, sustained.immediate],
            sustained_early=[early.first] if early_load_lasts else [],
        )

    # The concrete and the law of each step

    @cached_property
    def _at_first_loading(self) -> Discretization:
        age = self.concrete.age
        return self.concrete.at_age(self.discretization, strength_at=age, modulus_at=age)

    @cached_property
    def _young(self) -> Discretization:
        """The structure as the quasi-permanent load comes. From 28 days on that is `discretization` itself."""
        return self.concrete.at_age(self.discretization, self.quasi_permanent_age, modulus_at=self.concrete.age)

    @cached_property
    def _final_values(self) -> Callable[[SectionTable], LongTermValues]:
        return self.concrete.part_values_at(self.concrete.final_age)

    @cached_property
    def _creep_law(self) -> Sustained:
        return Sustained(self._final_values, shrinks=False)

    @cached_property
    def _final_law(self) -> Sustained:
        return Sustained(self._final_values)

    # One step

    def _unloaded(self) -> SolverState:
        state = at_rest(self._at_first_loading, SHORT_TERM, self.options)
        if self.second_order:  # with no axial force, this cuts the cells and leaves the elements whole
            return short_against_axial(state, state.forces[0])
        return state

    def _load(
        self,
        state: SolverState,
        combination: Combination,
        scenario: Scenario,
        discretization: Discretization,
        law: Ec2 = SHORT_TERM,
    ) -> SolverState:
        """Go from a state to a combination. `discretization` has the concrete and the tendons of that time."""
        if discretization is not state.problem.mesh.discretization:
            state = state.within(discretization)
        start = state.under(law)
        if self.second_order:
            straight = np.zeros(len(start.problem.sections))
            start = replace(start, problem=replace(start.problem, initial_slopes=straight))
        problem, before = start.step(self.loads.loading(discretization, combination.factors, scenario.pattern))
        if problem.strands is not None:
            problem = replace(problem, strands=replace(problem.strands, shrunk=0.0))
        if isinstance(law, Sustained) and self.is_prestressed:
            problem = _with_free_shortening(problem, law)
        try:
            return carry(self.scope, problem, before, start)
        except AnalysisError as error:
            raise under_load(error, combination, self.loads, scenario.pattern) from None


def under_load(error: AnalysisError, combination: Combination, loads: SplitLoads, pattern: Pattern) -> AnalysisError:
    """The error, with words on the load that was not carried."""
    load = f"the {combination.name} load"
    if combination.equation:
        load += f" ({combination.written_out(loads.absent(pattern))})"
    arrangement = loads.arrangement(pattern)
    if arrangement is not None and not all(pattern) and loads.varies(combination.factors):
        loaded = ", ".join(arrangement.loaded)
        load += f" with its variable part on {loaded} alone" if loaded else " without its variable part"
    return type(error)(f"under {load}, " + error.message, error.load_factor, error.member, error.x)


def _with_free_shortening(problem: Problem, law: Sustained) -> Problem:
    """The law counts the shrinkage of a prestressed section as a loss, so its shortening is imposed here."""
    along = problem.action.along.copy()
    shortening = law.free_shortening(problem.mesh.sections)
    along[IMPOSED_STRAIN] -= shortening
    if problem.strands is not None:
        shrunk = Ducts(problem.mesh).elongation(np.array([shortening, 0 * shortening]))
        problem = replace(problem, strands=replace(problem.strands, shrunk=shrunk))
    return replace(problem, action=replace(problem.action, along=along))
