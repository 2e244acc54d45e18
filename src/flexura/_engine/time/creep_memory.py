"""What a concrete keeps of its past stresses, and the strain that follows from it over a step.

Compliances are strains per unit of stress, and stresses are arrays `(planes, 2, n)`.

A chain of Kelvin units, each with a compliance `C` and a retardation time `τ`, keeps only the creep `γ` that is still
to come under the present stress. Over a step from `t0` to `t1`,

    γ(t1) = γ(t0)·exp(−(t1 − t0)/τ) + ∫ C(t)·exp(−(t1 − t)/τ) dσ(t)
    Δε = ∫ (1/E(t) + Σ C(t)) dσ(t) − Σ (γ(t1) − γ(t0))

The stress follows the cubic through its value at `t1` and its last three (`trend.py`). The integrals are summed over
short pieces of the step, and are exact for a stress that changes evenly in each.

No chain follows the kinks of a table. There every change of stress is kept until it has run through the table.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array
from flexura._core.jit import ArrayKernel
from flexura._core.loops import each
from flexura._core.records import record
from flexura._engine.time.trend import PAST_VALUES, Trend
from flexura._laws.viscoelastic.history import Restart
from flexura._materials.ageing import Ageing
from flexura._materials.creep_table import CreepTable

_INSTANT = 1e-300  # Δt/τ of a piece that takes no time
_PIECES = 24  # of a step
_EDGES = np.linspace(0.0, 1.0, _PIECES + 1)
_MIDDLES = (_EDGES[:-1] + _EDGES[1:]) / 2
# The concrete ages along a straight line through Gauss's two places in the step. Each has a weight in each piece.
_GAUSS_PLACES = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)
_AGE_WEIGHTS = np.array([_GAUSS_PLACES[1] - _MIDDLES, _MIDDLES - _GAUSS_PLACES[0]]) * math.sqrt(3)
_PLACES = np.concatenate([_EDGES, _GAUSS_PLACES])
# By how much x, x² and x³ grow in each piece, shared out between the two ages: (3, 2·pieces).
_POWERS_BY_AGE = np.array([(np.diff(_EDGES**power) * _AGE_WEIGHTS).ravel() for power in (1, 2, 3)])


class CreepOverStep(NamedTuple):
    of_past: Array  # (planes, 2, n): the growth of the strain if the stress ends as it begins
    compliance: Array  # (n,): the further strain for each unit by which it ends higher
    memory_after: Callable[[Array], "CreepMemory"]  # from the stress at the end


@record
class KelvinMemory:
    ageing: Ageing
    per_phi: float  # the compliance of a creep coefficient of 1
    creep_to_come: Array  # (units, 2·planes, n): γ
    stresses: Trend

    def restarted(self, restart: Restart) -> "KelvinMemory":
        units, _, n = self.creep_to_come.shape
        creep_to_come = restart.of(self.creep_to_come.reshape(units, len(restart.sources), 2, n), axis=1)
        stresses = self.stresses._replace(values=tuple(map(restart.of, self.stresses.values)))
        return replace(self, creep_to_come=creep_to_come.reshape(self.creep_to_come.shape), stresses=stresses)

    def step(self, begin: float, end: float) -> CreepOverStep:
        ageing = self.ageing
        retardation_times = ageing.creep_model.retardation_times
        times = self.stresses.times_within(end, _PLACES)
        early, late = times[-2:].tolist()
        early_chain = ageing.kelvin_chain(begin + early)
        late_chain = ageing.kelvin_chain(begin + late)
        elastic = (_elastic_compliance(ageing, begin + early), _elastic_compliance(ageing, begin + late))

        # The stress at each point of the cubic, less that at the beginning, acts by itself. The first is the end.
        places, stresses = self.stresses.points_before(end)
        by_age = _lagrange_polynomials(places).dot(_POWERS_BY_AGE).reshape(-1, _PIECES)
        shares = np.empty((_PIECES, len(retardation_times) + 1))
        _fill_left_of_pieces(times, retardation_times, shares)
        left = by_age.dot(shares).reshape(PAST_VALUES, 2, -1)

        units, rows, n = self.creep_to_come.shape
        to_come = np.empty((units, PAST_VALUES, n))
        compliances = np.empty((PAST_VALUES, n))
        _fill_compliances(left, early_chain, late_chain, self.per_phi, elastic, to_come, compliances)

        last = stresses[0]
        changes = np.zeros((PAST_VALUES, *last.shape))
        for point in range(1, len(places)):
            changes[point] = stresses[point] - last
        in_rows = changes.reshape(PAST_VALUES, rows, n)
        spent = -np.expm1((begin - end) / retardation_times)
        of_past = spent.dot(self.creep_to_come.reshape(units, rows * n)).reshape(rows, n)
        _add_strain_of_changes(compliances, in_rows, of_past)

        def memory_after(stress: Array) -> KelvinMemory:
            changes[0] = stress - last
            after = np.empty(self.creep_to_come.shape)
            _fill_creep_to_come(self.creep_to_come, spent, to_come, in_rows, after)
            return KelvinMemory(ageing, self.per_phi, after, self.stresses.then(end, stress))

        return CreepOverStep(of_past.reshape(last.shape), compliances[0], memory_after)


def _elastic_compliance(ageing: Ageing, time: float) -> float:
    assert ageing.concrete.Ecm is not None
    return 1 / (ageing.concrete.Ecm * ageing.modulus_ratio(time))


def _lagrange_polynomials(past_places: list[float]) -> Array:
    """The factors of x, x² and x³ in that of the step's end, and of each point before its beginning."""
    places = [1.0, *past_places[1:]]
    factors = np.zeros((PAST_VALUES, 3))
    for point, place in enumerate(places):
        first, second, third = 1 / place, 0.0, 0.0
        for other in places[:point] + places[point + 1 :]:  # times (x − other)/(place − other)
            third = (second - other * third) / (place - other)
            second = (first - other * second) / (place - other)
            first = -other * first / (place - other)
        factors[point] = first, second, third
    return factors


@ArrayKernel
def _fill_left_of_pieces(edges: Array, retardation_times: Array, shares: Array) -> None:
    """The share `(pieces, units)` of the creep that is to come at the end, of a stress that came evenly in a piece.

    A further column of ones stands for the whole.
    """
    units = len(retardation_times)
    for unit in each(units):
        kept = 1.0  # of what is to come as the piece ends, by the end of the step
        for piece in range(_PIECES - 1, -1, -1):
            length = np.maximum((edges[piece + 1] - edges[piece]) / retardation_times[unit], _INSTANT)
            spent = -np.expm1(-length)
            shares[piece, unit] = spent / length * kept
            kept = kept - kept * spent
    for piece in each(_PIECES):
        shares[piece, units] = 1.0


@ArrayKernel
def _fill_compliances(
    left: Array,
    early_chain: Array,
    late_chain: Array,
    per_phi: float,
    elastic: tuple[float, float],
    to_come: Array,
    compliances: Array,
) -> None:
    """For a unit of stress at each point of the cubic: the creep that is `to_come`, and the strain by the step's end.

    `left` `(PAST_VALUES, 2 ages, units + 1)` is the share of each Kelvin unit's creep that is left, and then the whole.
    """
    units, n = early_chain.shape
    for point in range(PAST_VALUES):
        early_whole = left[point, 0, units]
        late_whole = left[point, 1, units]
        for i in each(n):
            compliances[point, i] = early_whole * elastic[0] + late_whole * elastic[1]
        for unit in range(units):
            early_left = per_phi * left[point, 0, unit]
            late_left = per_phi * left[point, 1, unit]
            early_done = per_phi * (early_whole - left[point, 0, unit])
            late_done = per_phi * (late_whole - left[point, 1, unit])
            for i in each(n):
                to_come[unit, point, i] = early_left * early_chain[unit, i] + late_left * late_chain[unit, i]
                compliances[point, i] += early_done * early_chain[unit, i] + late_done * late_chain[unit, i]


@ArrayKernel
def _add_strain_of_changes(compliances: Array, changes: Array, strain: Array) -> None:
    """That of the points of the cubic which lie before the step."""
    rows, n = strain.shape
    for point in range(1, PAST_VALUES):
        for row in each(rows):
            for i in each(n):
                strain[row, i] += compliances[point, i] * changes[point, row, i]


@ArrayKernel
def _fill_creep_to_come(before: Array, spent: Array, to_come: Array, changes: Array, after: Array) -> None:
    """γ at the end of a step. `to_come` `(units, PAST_VALUES, n)` is what a unit of each of the `changes` leaves."""
    units, rows, n = before.shape
    for unit in range(units):
        left = 1 - spent[unit]
        for row in each(rows):
            for i in each(n):
                after[unit, row, i] = (
                    left * before[unit, row, i]
                    + to_come[unit, 0, i] * changes[0, row, i]
                    + to_come[unit, 1, i] * changes[1, row, i]
                    + to_come[unit, 2, i] * changes[2, row, i]
                )


@record
class TableMemory:
    """The stress changes evenly over each step."""

    ageing: Ageing
    table: CreepTable
    per_phi: float  # the compliance of a creep coefficient of 1
    stress: Array
    begins: Array  # (steps,)
    ends: Array  # (steps,)
    changes: Array  # (steps, planes, 2, n): of the stress

    def restarted(self, restart: Restart) -> "TableMemory":
        return replace(self, stress=restart.of(self.stress), changes=restart.of(self.changes, axis=1))

    def step(self, begin: float, end: float) -> CreepOverStep:
        growth = self._phi_at(end) - self._phi_at(begin)
        own = float(self.table.mean(np.zeros(1), np.array([end - begin]))[0])

        def memory_after(stress: Array) -> TableMemory:
            first = self.ends.searchsorted(end - self.table.durations[-1])  # those before it creep no more
            return TableMemory(
                self.ageing,
                self.table,
                self.per_phi,
                stress,
                begins=np.append(self.begins[first:], begin),
                ends=np.append(self.ends[first:], end),
                changes=np.concatenate([self.changes[first:], (stress - self.stress)[None]]),
            )

        of_past = self.per_phi * _weighted_sum(growth, self.changes)
        compliance = _elastic_compliance(self.ageing, (begin + end) / 2) + self.per_phi * own
        return CreepOverStep(of_past, np.full(self.stress.shape[-1], compliance), memory_after)

    def _phi_at(self, time: float) -> Array:
        """The creep coefficient that each change of stress has reached."""
        return self.table.mean(time - self.ends, time - self.begins)


CreepMemory = KelvinMemory | TableMemory


def _weighted_sum(weights: Array, terms: Array) -> Array:
    """Over the first axis of `terms`, which may be empty."""
    shape = terms.shape[1:]
    return np.asarray(weights @ terms.reshape(len(weights), math.prod(shape))).reshape(shape)


def empty_memory(ageing: Ageing, shape: tuple[int, int, int], creeps: bool, time: float) -> CreepMemory:
    """Of a concrete whose stresses have this shape, and have been zero up to this time."""
    assert ageing.concrete.Ecm is not None
    per_phi = creeps / ageing.concrete.Ecm
    model = ageing.creep_model
    stress = np.zeros(shape)
    if model.table is not None:
        return TableMemory(ageing, model.table, per_phi, stress, np.zeros(0), np.zeros(0), np.zeros((0, *shape)))
    planes, pair, n = shape
    creep_to_come = np.zeros((len(model.retardation_times), planes * pair, n))
    return KelvinMemory(ageing, per_phi, creep_to_come, Trend.beginning(time, stress))
