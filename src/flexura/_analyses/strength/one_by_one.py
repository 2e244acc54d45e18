"""Design forces of a structure whose load cases do not add up, as where a support lifts off or a bar goes slack.

Every combination is solved in full, under every arrangement of the loads that may be absent.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, product
from typing import NamedTuple

import numpy as np

from flexura._analyses.base import Scope
from flexura._analyses.envelope.arrangements import Arrangement
from flexura._analyses.load_step import carry
from flexura._analyses.serviceability.patterns import Part
from flexura._analyses.strength.combinations import DesignForces, Worst, describe
from flexura._analyses.strength.effects import GROSS, LoadEffects, Source, forces_of
from flexura._codes.actions import LoadCombination
from flexura._core.arrays import Array
from flexura._core.errors import AnalysisError
from flexura._engine.discretization.loads import Loading
from flexura._engine.linear.kinematics import refuse_mechanism
from flexura._engine.linear.solve import Solution
from flexura._engine.nonlinear.options import SolverOptions
from flexura._engine.nonlinear.problem import at_rest
from flexura._model.structure import Structure

MAX_SOLVES = 1024  # which bounds the time and the memory of one check


class _Load(NamedTuple):
    combination: LoadCombination
    acting: tuple[bool, ...]  # by part


@dataclass(frozen=True)
class SolvedForces(DesignForces):
    """Each source of the effects is one whole load, and no two act together."""

    descriptions: tuple[tuple[str, Arrangement | None], ...]

    def greatest(self, values: Array) -> Array:
        return np.asarray(values.max(axis=0))

    def worst(
        self,
        forces: Array,
        main: int,
        others: Sequence[int],
        rate: Callable[[Array], Array],
        jumps: Array | bool = False,
    ) -> Worst:
        by_force = forces.swapaxes(0, 1)
        load = rate(by_force).argmax(axis=0)
        return Worst(by_force[:, load, np.arange(len(load))], load, np.zeros((0, len(load)), dtype=bool))

    def factors_of(self, worst: Worst) -> Array:
        return np.asarray(np.arange(len(self.descriptions))[:, None] == worst.combination, dtype=float)

    def switches_of(self, worst: Worst) -> Array:
        return np.zeros((len(self.descriptions), len(worst.combination)))

    def described(self, worst: Worst, place: int) -> tuple[str, Arrangement | None]:
        return self.descriptions[int(worst.combination[place])]


def adds_up(structure: Structure) -> bool:
    """Whether the forces of load cases may be superposed."""
    lifts_off = any(line.foundation and not line.foundation.tension for line in structure.members.values())
    return structure.is_linear and not lifts_off


def count_solves(sources: Sequence[Source], combinations: Sequence[LoadCombination]) -> int:
    """At most so many are needed."""
    varying = [source.case for source in sources if source.may_be_absent]
    return sum(1 << sum(case in combination.factors for case in varying) for combination in combinations)


def solve_one_by_one(
    scope: Scope, parts: Sequence[tuple[Source, Part]], combinations: Sequence[LoadCombination], options: SolverOptions
) -> SolvedForces:
    """Raises an `AnalysisError` that names the load, if the structure does not carry one."""
    refuse_mechanism(scope.motions)
    sources = [source for source, _ in parts]
    start = at_rest(scope.discretization, GROSS, options)
    descriptions = []
    solutions: list[Solution] = []
    for combination, acting in _loads(sources, combinations):
        name, arrangement = describe(combination, sources, acting)
        loading = Loading(scope.discretization)
        for _, part in compress(parts, acting):
            loading.add_cases(part.loads, combination.factors)
        try:
            state = carry(scope, *start.step(loading), start)
        except AnalysisError as error:
            loaded = f", with {', '.join(arrangement.loaded)} loaded" if arrangement and arrangement.loaded else ""
            error.message += f" (under {name}{loaded})"
            raise
        assert state.solution is not None
        solutions.append(state.solution)
        descriptions.append((name, arrangement))
    return SolvedForces(_on_one_mesh(solutions), tuple(combinations), tuple(descriptions))


def _loads(sources: Sequence[Source], combinations: Sequence[LoadCombination]) -> Iterator[_Load]:
    """Each distinct load once."""
    seen = set()
    for combination in combinations:
        factors = [combination.factors.get(source.case or "", 0.0) for source in sources]
        choices = [
            (False, True) if source.may_be_absent and factor else (bool(factor),)
            for source, factor in zip(sources, factors, strict=True)
        ]
        for acting in product(*choices):
            load = tuple(factor * acts for factor, acts in zip(factors, acting, strict=True))
            if load not in seen:
                seen.add(load)
                yield _Load(combination, acting)


def _on_one_mesh(solutions: Sequence[Solution]) -> LoadEffects:
    mesh = solutions[0].mesh
    for solution in solutions[1:]:
        mesh = mesh.cut(solution.mesh.element, solution.mesh.start)
    forces = []
    reactions = []
    for solution in solutions:
        along, at_supports = forces_of(solution)
        forces.append(solution.mesh.onto(mesh)(along))
        reactions.append(at_supports)
    return LoadEffects(mesh, (Source(None),) * len(solutions), np.array(forces), np.array(reactions))
