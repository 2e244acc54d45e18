"""The states along a load path, found as they are asked for."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from flexura._analyses.load_step import attempt
from flexura._core.errors import AnalysisError, CapacityError, InstabilityError, MechanismError
from flexura._core.lazy import changed
from flexura._engine.discretization.loads import loading_of
from flexura._engine.nonlinear.diagnosis import diagnose
from flexura._engine.nonlinear.load_stepping import Progress, checked
from flexura._engine.nonlinear.newton import solve_step
from flexura._engine.nonlinear.problem import Problem, SolverState
from flexura._laws.capabilities import CarriesStrains

# Multiples of the plastic collapse load at which to look for the end. Hardening carries more than that load.
_OVERLOADS = (1.02, 2.0, 20.0)
_FIRST_STRIDE = 1 / 6  # of the way there, in second order, where the end may come long before collapse

_PREDICTORS = 3  # states, from which another is predicted
_MAX_MAGNIFICATION = 8.0  # of their errors by that prediction. One more of equal steps has 7


class End(NamedTuple):
    """The load factor at which a section fails or the structure becomes unstable, and which of the two."""

    factor: float
    cause: AnalysisError


class _Attempt(NamedTuple):
    """How far a step got, and what stopped it short."""

    factor: float
    state: SolverState
    error: AnalysisError | None

    @property
    def found_a_limit(self) -> bool:
        return isinstance(self.error, CapacityError | InstabilityError | MechanismError)


class Track:
    """States by load factor. Each has the history of the start alone, so none depends on the others."""

    def __init__(self, start: SolverState, collapse_loads: Mapping[str, float], collapse_factor: float) -> None:
        """`start` carries the constant loads. `collapse_loads` are the factors on all cases at `collapse_factor`."""
        self.start = start
        self.discretization = start.problem.mesh.discretization
        self.collapse_factor = collapse_factor
        self.collapse_loading = loading_of(self.discretization, collapse_loads)
        self.end: End | None = None  # it stays None on a path that ends in plastic collapse
        self._states = {0.0: start}
        self._at_collapse, self._constant_action = start.step(self.collapse_loading)

    def known_states(self) -> list[tuple[float, SolverState]]:
        """Those found so far, by rising load factor."""
        return sorted(self._states.items())

    def at(self, factor: float) -> SolverState:
        """The state at a load factor. Raises if there is none.

        Near a flat limit, a load just below the `end` may fail on other cells. That load then becomes the end.
        """
        if factor not in self._states:
            reached = self._attempt(factor)
            if reached.error is not None:
                if self.end is not None and reached.found_a_limit:
                    self._end_at(reached)
                raise type(reached.error)(reached.error.message + f" on the way to a load factor of {factor:.4g}")
            self._states[factor] = reached.state
        return self._states[factor]

    def aside(self, factor: float) -> SolverState:
        """As `at`, for a state that is not to become a point of the path."""
        is_point = factor in self._states
        state = self.at(factor)
        if not is_point:
            del self._states[factor]
        return state

    def find_end(self) -> None:
        """Raises the load until a section fails or the structure becomes unstable."""
        stride = _FIRST_STRIDE if self.start.problem.second_order else 1.0
        for overload in _OVERLOADS:
            reached = self._attempt(overload * self.collapse_factor, stride)
            if reached.found_a_limit:
                self._end_at(reached)
                return
            if reached.error is not None:
                message = reached.error.message + f" at a load factor of {reached.factor:.4g}"
                raise type(reached.error)(message, reached.factor)
        raise AnalysisError("no section fails under twenty times the plastic collapse load")

    def _attempt(self, factor: float, stride: float = 1.0) -> _Attempt:
        """One step from the start. The nearest state below is the first guess."""
        action = self._constant_action.towards(self._at_collapse.action, factor / self.collapse_factor)
        problem = replace(self._at_collapse, action=action)
        predicted = self._solve_from_prediction(problem, factor)
        if predicted is not None:
            return _Attempt(factor, predicted, None)
        below = max(known for known in self._states if known < factor)
        begun = Progress(below / factor, self._states[below], None) if below else None
        progress = attempt(problem, self._constant_action, self.start, begun, stride)
        error = None if progress.failure is None else diagnose(progress, problem, self.start)
        return _Attempt(progress.factor * factor, progress.state, error)

    def _solve_from_prediction(self, problem: Problem, factor: float) -> SolverState | None:
        """The state at a factor short of the end, from a parabola through the three nearest. None if that fails.

        Toward the end the deflection goes as the root of the load still to come, so that root is the abscissa.
        Once a section has yielded, its strains are too sharply peaked to be predicted.
        """
        if self.end is None or factor >= self.end.factor or not isinstance(problem.law, CarriesStrains):
            return None
        if len(self._states) < _PREDICTORS:
            return None
        end = self.end.factor
        distances = {known: math.sqrt(1 - known / end) - math.sqrt(1 - factor / end) for known in self._states}
        nearest = sorted(distances, key=lambda known: abs(distances[known]))[:_PREDICTORS]
        states = [self._states[known] for known in nearest]
        weights = weights_at_zero([distances[known] for known in nearest])
        if sum(map(abs, weights)) > _MAX_MAGNIFICATION or problem.law.yielded(states[0].stations).any():
            return None

        # The start's own mesh lacks the edges at the loads.
        mesh = states[0].problem.mesh.cut(problem.mesh.element, problem.mesh.start)
        trials = [state.problem.mesh.onto(mesh)(state.trial) for state in states]
        predicted = sum(weight * trial for weight, trial in zip(weights, trials, strict=True))
        guess = changed(states[0], problem=states[0].problem.on(mesh), trial=predicted)
        state = checked(solve_step(problem.on(mesh), guess, False))
        return state if state.sound.all() else None

    def _end_at(self, reached: _Attempt) -> None:
        assert reached.error is not None
        self._states = {factor: state for factor, state in self._states.items() if factor < reached.factor}
        self._states[reached.factor] = reached.state
        self.end = End(reached.factor, reached.error)


def weights_at_zero(places: list[float]) -> list[float]:
    """Lagrange's: the value at zero of the polynomial through values at these distinct places is their weighted sum."""
    return [math.prod(other / (other - place) for other in places if other != place) for place in places]


def crowded_factors(end: float, count: int) -> list[float]:
    """Load factors above zero and up to `end`. They crowd toward it, since the deflection runs away there."""
    return [end * (1 - (1 - step / count) ** 2) for step in range(1, count + 1)]
