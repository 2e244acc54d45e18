"""Arrangements of load solved in full, as batches of bounded size, and the places at which they are read."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from flexura._analyses.base import Scope
from flexura._analyses.envelope.arrangements import Arrangement, Arrangements
from flexura._analyses.load_step import carry
from flexura._core.arrays import Array, ranks
from flexura._core.errors import AnalysisError
from flexura._core.messages import Amount, Message
from flexura._engine.discretization.cells import POINTS
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.discretization.state_vector import FORCES, SECTION_FORCES, SHEAR
from flexura._engine.linear.interpolation import MAIN, Field
from flexura._engine.linear.solve import forces_along
from flexura._engine.nonlinear import rows
from flexura._engine.nonlinear.newton import solve_step
from flexura._engine.nonlinear.problem import SMALL_SLOPE, Problem, SolverState
from flexura._results.diagrams import steps_in_cells
from flexura._results.state import reactions_of

CELLS = 2700  # in one batch, which bounds its memory and keeps its arrays near the processor
_EVERYWHERE = slice(None)
_MOST_KEPT = 100_000  # arrangements times elements whose forces are kept, which bounds their memory

# The numbers of some arrangements, which of them are sound, and their solved state.
Batch = tuple[Array, Array, SolverState]


class LastForces:
    """N, M and V at the start of each element, as each arrangement was last solved. Its next solve starts from them."""

    def __init__(self, arrangements: Arrangements) -> None:
        discretization = arrangements.mesh.discretization
        # On a foundation, statics alone does not give the forces along an element.
        self._keeps = not discretization.has_foundation and len(arrangements) * len(discretization) <= _MOST_KEPT
        self._forces = np.zeros((len(arrangements) * self._keeps, len(discretization), 3))
        self._is_known = np.zeros(len(arrangements), dtype=bool)

    def solve(self, problem: Problem, start: SolverState, chosen: Array) -> SolverState:
        """Solve the batch of the `chosen` arrangements."""
        if self._is_known[chosen].all():
            forces = forces_along(problem.mesh, self._forces[chosen].reshape(-1, 3), problem.action)
            trial = np.zeros((rows.ROWS, forces.shape[1]))
            trial[rows.FORCES] = forces[SECTION_FORCES]
            trial[rows.SHEAR] = forces[SHEAR]
            state = solve_step(problem, replace(start, problem=problem, trial=trial), fresh=False)
        else:
            state = solve_step(problem, start)
        if self._keeps:
            assert state.solution is not None
            forces = state.solution.starts[:, FORCES].reshape(len(chosen), -1, 3)
            self._forces[chosen[state.sound]] = forces[state.sound]
            self._is_known[chosen[state.sound]] = True
        return state


def solved(
    scope: Scope,
    start: SolverState,
    arrangements: Arrangements,
    numbers: Array | None = None,
    last: LastForces | None = None,
) -> Iterator[Batch]:
    """Solve the arrangements of these numbers, or all.

    An arrangement that is not sound in its batch comes again by itself, by smaller load steps, or raises its reason.
    """
    numbers = np.arange(len(arrangements)) if numbers is None else numbers
    if not solves_in_batches(start):
        yield from _one_by_one(scope, start, arrangements, numbers)
        return
    for chosen, state in in_batches(start, arrangements, numbers, last):
        sound = state.sound & ~_may_overturn(state)
        if sound.any():
            yield chosen, sound, state
        yield from _one_by_one(scope, start, arrangements, chosen[~sound])


def _one_by_one(scope: Scope, start: SolverState, arrangements: Arrangements, numbers: Array) -> Iterator[Batch]:
    for index in numbers.tolist():
        yield np.array([index]), np.array([True]), solve_one(scope, start, arrangements, index)


def _may_overturn(state: SolverState) -> Array:
    """By variant. A lifted foundation keeps a trace of stiffness, on which a structure that overturns comes to rest."""
    mesh = state.problem.mesh
    if state.solution is None or not mesh.discretization.compression_only:
        return np.zeros(mesh.discretization.variants, dtype=bool)
    return np.asarray(np.bincount(state.solution.mesh.variants, np.abs(state.solution.slope) > SMALL_SLOPE) > 0)


def solves_in_batches(start: SolverState) -> bool:
    """Cracks, hinges and gaps open in one structure at a time."""
    return not start.problem.law.has_springs and start.problem.mesh.discretization.structure.is_linear


def in_batches(
    start: SolverState, arrangements: Arrangements, numbers: Array, last: LastForces | None
) -> Iterator[tuple[Array, SolverState]]:
    """Solve these arrangements, each batch in one load step, after which some of its variants may not be sound."""
    if not len(numbers):
        return
    most = max(1, CELLS // len(start.problem.mesh))
    repeated = lru_cache(maxsize=1)(start.repeated)  # batches of one size share their start
    for chosen in np.array_split(numbers, math.ceil(len(numbers) / most)):
        batch = repeated(len(chosen))
        mesh, action = arrangements.acting(batch.problem.mesh, chosen)
        problem = batch.problem.on(mesh, action)
        state = solve_step(problem, batch) if last is None else last.solve(problem, batch, chosen)
        yield chosen, state


def solve_one(scope: Scope, start: SolverState, arrangements: Arrangements, index: int) -> SolverState:
    """Load the structure with one arrangement. An error names the arrangement."""
    mesh, action = arrangements.acting(start.problem.mesh, np.array([index]))
    problem = start.problem.on(mesh)
    try:
        return carry(scope, replace(problem, action=action), problem.action, start)
    except AnalysisError as error:
        message = _in_words(arrangements.described(index)) + ", " + error.message
        if error.load_factor is not None:
            message += f" at a load factor of {error.load_factor:.4g}"
        raise type(error)(message, error.load_factor, error.member, error.x) from None


def _in_words(arrangement: Arrangement) -> str:
    words = "with no variable load"
    if arrangement.loaded:
        words = f"with the variable load on {', '.join(arrangement.loaded)}"
    if arrangement.position is not None:
        position = Amount(arrangement.position, "m", ".2f")
        words += Message(" and the vehicle at {position}, heading {way}", position=position, way=arrangement.direction)
    return words


class Gauges:
    """The places at which every arrangement is read.

    The probes come first. Then there are at least `steps` to a span, with both sides of every edge of the mesh.
    """

    def __init__(self, mesh: Mesh, steps: int) -> None:
        self.structure = mesh.discretization.structure
        probes = self.structure.probes.values()
        counts = steps_in_cells(mesh, steps)
        cell, rank = ranks(counts + 1)
        first_station = POINTS * cell
        x = mesh.x[first_station] + mesh.length[cell] * rank / counts[cell]
        probed_members = [self.structure.numbers[probe.member] for probe in probes]
        self.member = np.append(probed_members, mesh.members[first_station]).astype(int)
        self.x = np.append([probe.x for probe in probes], x)
        self.before = np.append(np.zeros(len(probes), dtype=bool), rank == counts[cell])

    def read(self, field: Field, sound: Array, places: Array | slice = _EVERYWHERE) -> tuple[Array, Array]:
        """Of the sound variants: the main quantities `(variants, places, quantities)`, and the reactions."""
        variants = sound.nonzero()[0]
        members = self.member[places] + variants[:, None] * len(self.structure.members)
        x = np.tile(self.x[places], len(variants))
        before = np.tile(self.before[places], len(variants))
        values = field.at(members.ravel(), x, before)[: len(MAIN)]
        reactions = reactions_of(field.mesh.discretization, field.solution.reactions)[sound]
        return values.T.reshape(*members.shape, len(MAIN)), reactions
