"""The structure under the three levels of load: the permanent loads, the sustained ones, and all."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from flexura._analyses.base import Scope
from flexura._analyses.load_step import carry
from flexura._analyses.serviceability.aci.gauges import Gauges
from flexura._analyses.serviceability.aci.stiffness import Inertias, SpanInertia, SpanStiffness
from flexura._analyses.serviceability.combinations import Combination, Combinations
from flexura._analyses.serviceability.patterns import Pattern, SplitLoads
from flexura._analyses.serviceability.states import under_load
from flexura._codes.aci318.combinations import symbol
from flexura._codes.actions import Action, compatible_sets
from flexura._core.arrays import Array
from flexura._core.errors import AnalysisError
from flexura._core.records import record
from flexura._engine.discretization.mesh import first_mesh
from flexura._engine.linear.interpolation import Field
from flexura._engine.nonlinear.options import SolverOptions
from flexura._engine.nonlinear.problem import SolverState, at_rest
from flexura._engine.nonlinear.stability import short_against_axial


def load_levels(actions: Sequence[Action], sustained: float) -> Iterator[Combinations]:
    """For each choice among cases that exclude one another, as roof live load and snow do (table 24.2.2).

    The permanent loads stand in the place of the early ones, and all loads in that of the characteristic ones.
    """
    for together in compatible_sets(_with_roof_groups(actions)):
        lasting = {action.name: 1.0 for action in together if not action.is_variable}
        imposed = {action.name: sustained for action in together if action.kind == "imposed" and sustained}
        permanent = Combination("permanent", lasting)
        every = Combination("service", {action.name: 1.0 for action in together})
        yield Combinations(
            transfer=permanent,
            early=permanent,
            characteristic=every,
            frequent=every,
            quasi_permanent=Combination("sustained", lasting | imposed),
        )


def _with_roof_groups(actions: Sequence[Action]) -> list[Action]:
    """A group for each pair of a roof live load and a snow load."""
    roofs = [action.name for action in actions if symbol(action) == "Lr"]
    snows = [action.name for action in actions if symbol(action) == "S"]
    groups = {action.name: action.groups for action in actions}
    for roof in roofs:
        for snow in snows:
            pair = (f"{roof} or {snow}",)
            groups[roof] += pair
            groups[snow] += pair
    return [replace(action, groups=groups[action.name]) for action in actions]


@record
class Level:
    """The structure under one load, with the stiffness that this load leaves in each span."""

    inertias: list[SpanInertia]
    state: SolverState
    field: Field


class Levels:
    """Solves a load twice: uncracked for its moments Ma, and then with the Ie that those give."""

    def __init__(self, scope: Scope, loads: SplitLoads, is_branson: bool, rule: str, options: SolverOptions) -> None:
        self._scope = scope
        self._options = options
        self.loads = loads
        self.second_order = False
        every_case = loads.loading(scope.discretization, dict.fromkeys(scope.cases, 1.0), loads.everywhere)
        self.gauges = Gauges(first_mesh(scope.discretization, 1).cut(*every_case.edges()))
        self.inertias = Inertias(self.gauges, is_branson, rule)
        self._discretization = scope.discretization
        self._solved: dict[object, Level] = {}

    def go_to_second_order(self, first_order: SolverState) -> None:
        """From here on, take equilibrium on the deflected structure."""
        self.second_order = True
        self._discretization = short_against_axial(first_order, first_order.forces[0]).problem.mesh.discretization
        self._solved.clear()

    def under(self, combination: Combination, pattern: Pattern) -> Level:
        factors = combination.factors
        acting = tuple(is_on and part.case in factors for part, is_on in zip(self.loads.parts, pattern, strict=True))
        absent = self.loads.absent(acting)
        key = (frozenset(term for term in factors.items() if term[0] not in absent), acting)
        if key not in self._solved:
            self._solved[key] = self._level(combination, pattern)
        return self._solved[key]

    def _level(self, combination: Combination, pattern: Pattern) -> Level:
        state = self.solve(combination, pattern, np.ones(len(self.gauges.spans)))
        inertias = self.inertias.under(self.gauges.forces(_field(state)))
        shares = np.array([inertia.share for inertia in inertias])
        if (shares < 1).any():
            state = self.solve(combination, pattern, shares)
        return Level(inertias, state, _field(state))

    def solve(self, combination: Combination, pattern: Pattern, shares: Array) -> SolverState:
        """With a share of the gross bending stiffness in each span."""
        start = at_rest(self._discretization, SpanStiffness(self.gauges, shares), self._options)
        if self.second_order:
            start = short_against_axial(start, start.forces[0])
            straight = np.zeros(len(start.problem.sections))
            start = replace(start, problem=replace(start.problem, initial_slopes=straight))
        loading = self.loads.loading(self._discretization, combination.factors, pattern)
        try:
            return carry(self._scope, *start.step(loading), start)
        except AnalysisError as error:
            raise under_load(error, combination, self.loads, pattern) from None


def _field(state: SolverState) -> Field:
    assert state.solution is not None
    return Field(state.solution)
