"""The checks of sections in a structure that is built in stages, with the stresses that its past has locked in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from flexura._analyses.serviceability.combinations import Combination
from flexura._analyses.serviceability.span_checks import RowCheck, worst_in_rows
from flexura._analyses.serviceability.staged.cracks import CreptCracks
from flexura._analyses.serviceability.states import ServiceStates
from flexura._analyses.serviceability.station_checks import Measure, SectionChecks, depth_in_tension, worst_row
from flexura._analyses.serviceability.widest_cracks import CrackedState
from flexura._core.arrays import Array
from flexura._engine.nonlinear.problem import SolverState
from flexura._sections.table import TINY, SectionTable

_FULL_RESTRAINT = 1e12  # N·m: so great that its rule counts in full in any section


@dataclass(frozen=True)
class StagedStates(ServiceStates):
    """The mappings are by the `id` of a state."""

    cracks: Mapping[int, CreptCracks]
    stage_loads: Mapping[int, Combination]  # of the states of construction

    def load_of(self, state: SolverState) -> Combination:
        return self.stage_loads.get(id(state)) or super().load_of(state)


class StagedChecks(SectionChecks):
    """The states of construction are checked as characteristic ones, and for their cracks if they last."""

    _states: StagedStates

    def measures(self, states: ServiceStates) -> Iterator[Measure]:
        assert isinstance(states, StagedStates)
        self._states = states
        return super().measures(states)

    def _cracks(self, state: SolverState) -> CreptCracks:
        return self._states.cracks[id(state)]

    def _sections_at_age(self, state: SolverState) -> SectionTable:
        return self._cracks(state).sections

    def _crack_widths(self, states: ServiceStates) -> Iterator[Measure]:
        def cracked(state: SolverState) -> CrackedState:
            return CrackedState(state, self._cracks(state).widest(states.crack_factors))

        reinforced_limit, prestressed_limit = self._crack_limits()
        for state in states.under_quasi_permanent + states.sustained_early:
            yield self._crack_width(state, cracked(state), reinforced_limit, prestressed_limit)
        for state in states.under_frequent:
            yield self._crack_width(state, cracked(state), np.inf, prestressed_limit)

    def _tension_ratios(self, state: SolverState) -> Array:
        return self._cracks(state).tension_ratios

    def _least_areas(self, state: SolverState) -> tuple[Array, Array]:
        return CreptCracks(state).least_reinforcement()

    def _depth_in_tension(self, state: SolverState) -> Array:
        return depth_in_tension(state.stations.sections, self._cracks(state).strains_at_tendons())

    def _bars(self, states: ServiceStates) -> Iterator[Measure]:
        for state in states.at_transfer + states.under_characteristic + states.under_quasi_permanent:
            layers = state.stations.sections.layers
            if layers.is_bar.any():
                limits = np.where(layers.is_bar, self.limits.bars * layers.fy, np.inf)
                yield worst_row("bars", state, self._layer_stresses(state), limits)

    def _layer_stresses(self, state: SolverState) -> Array:
        forces = self._cracks(state).layer_forces()
        return np.asarray(np.maximum(forces, 0.0) / np.maximum(state.stations.sections.layers.area, TINY))

    def _steel_parts(self, states: ServiceStates) -> Iterator[Measure]:
        """Also while the steel is alone."""
        is_mixed = states.final.problem.mesh.discretization.catalogue.is_mixed
        if not is_mixed.any():
            return
        for state in states.at_transfer + states.under_characteristic + states.under_quasi_permanent:
            sections = state.stations.sections
            stresses = np.abs(state.problem.law.part_stresses(state.stations).stresses).max(axis=0)
            limits = np.where(
                is_mixed[sections.column.astype(int)], self.limits.steel_parts * sections.parts.fy, np.inf
            )
            yield worst_row("steel_parts", state, stresses, limits)


def under_greatest_restraint(checks: SectionChecks, states: StagedStates) -> list[RowCheck] | None:
    """The checks of the final state under any restraint that it may have; None if there is no such bound.

    A restraint brings an open crack back to the cracking force at most. A beam is free to shorten, so there it is a
    moment alone, of one sign or the other. In a frame it may be any mix of N and M.
    """
    final = states.final
    if not states.cracks[id(final)].planes.is_open.any():
        return []
    discretization = final.problem.mesh.discretization
    if not discretization.structure.is_beam or len(discretization.axes):
        return None
    alone = replace(
        states,
        at_transfer=[],
        under_characteristic=[],
        under_frequent=[],
        under_quasi_permanent=[final],
        sustained_early=[],
    )
    trial = StagedChecks(checks.limits, checks.exposure, checks.prestressed)
    found: list[RowCheck] = []
    for sense in (1.0, -1.0):
        restraint = np.zeros_like(final.forces)
        restraint[1] = sense * _FULL_RESTRAINT
        for measure in trial.measures(replace(alone, cracks={id(final): CreptCracks(final, restraint)})):
            found += worst_in_rows(measure)
    return found
