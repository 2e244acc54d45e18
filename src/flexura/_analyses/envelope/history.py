"""The cracks and the yielding that the arrangements of an envelope leave for one another."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from flexura._analyses.base import Scope
from flexura._analyses.envelope.arrangements import Arrangements
from flexura._analyses.envelope.batches import Batch, LastForces, in_batches, solve_one, solved, solves_in_batches
from flexura._analyses.envelope.extremes import RunningExtremes, extremes_from
from flexura._analyses.envelope.history_mesh import first_history_mesh, refined_for_peaks
from flexura._analyses.envelope.screening import Screen, for_estimates, is_worth_screening
from flexura._analyses.envelope.sequence import governing_moments
from flexura._analyses.validity import findings_in
from flexura._core.arrays import Array
from flexura._engine.discretization import cells
from flexura._engine.discretization.mesh import Mesh
from flexura._engine.nonlinear.problem import Problem, SolverState
from flexura._laws.capabilities import MergesHistories

_MAX_PASSES = 12  # each changes the history far less than the one before
_STEADY = 1e-3  # of the largest peak: the promised accuracy of a force
_TINY = 1e-30  # keeps a structure without load from dividing by zero
_LEADERS = 3  # arrangements that are followed for each peak, as the highest may change while the cracks spread
_MANY_LEADERS = 24  # from so many, estimates tell which of them to solve
_SLIGHT_GROWTH = 1e-4  # of the largest peak: a leader whose estimate adds less is left to the pass over all
_NEAR_A_WARNING = 0.9  # the estimated ratio of a validity check, from which the worst arrangements are solved
_WORST_OF_A_CHECK = 8  # so many, as the estimates may put them in another order

_NOT_STEADY = "the cracks that the arrangements leave for one another were still spreading when the search ended"


def extremes_with_history(
    scope: Scope, start: SolverState, arrangements: Arrangements
) -> tuple[SolverState, RunningExtremes, list[str]]:
    """The start once the arrangements have acted on it, the extremes of all arrangements from there, and warnings."""
    law = start.problem.law
    has_curves = start.problem.mesh.discretization.structure.has_curves
    if not isinstance(law, MergesHistories):
        if has_curves or law.remembers:
            start = _after_the_worst(scope, start, arrangements)
        return start, extremes_from(scope, start, arrangements), []

    # Few arrangements make the peaks, so only those are solved until the peaks are steady. The pass over all
    # arrangements, which the extremes need anyway, then shows whether any other raises them.
    history = _MergedHistory(scope, start, law, arrangements)
    history.load_first()
    for _ in range(_MAX_PASSES):
        history.follow_the_leaders()
        state = history.state
        extremes = RunningExtremes(arrangements)
        if history.pass_over_all(extremes) < _STEADY:
            warnings = []
            break
    else:
        warnings = [_NOT_STEADY]
    if has_curves:
        state = _after_the_worst(scope, history.state, arrangements)
        extremes = extremes_from(scope, state, arrangements)
    return state, extremes, warnings


def _after_the_worst(scope: Scope, start: SolverState, arrangements: Arrangements) -> SolverState:
    """For histories that do not merge: the worst arrangements act in turn."""
    for index in governing_moments(scope, arrangements):
        start = solve_one(scope, start, arrangements, index)
    return start


class _MergedHistory:
    """The highest peaks that any arrangement has left, in sagging and hogging, on one mesh that is common to all."""

    def __init__(self, scope: Scope, start: SolverState, law: MergesHistories, arrangements: Arrangements) -> None:
        self._scope = scope
        self._start = start
        self._law = law
        self._arrangements = arrangements
        self._last = LastForces(arrangements)
        self._common = start.problem.on(first_history_mesh(start.problem))
        self._repeated = lru_cache(maxsize=1)(Mesh.repeated)  # batches of one size share their common mesh
        self._leaders = np.zeros(0, dtype=int)
        self.state = start
        """The start, with these peaks on record."""

    def load_first(self) -> None:
        """Put on record what each arrangement does to the start. If they outnumber the stations, most raise nothing."""
        numbers = np.arange(len(self._arrangements))
        if len(numbers) > len(self._common.mesh.x) and solves_in_batches(self.state):
            numbers = self._likely_leaders(numbers, _LEADERS, -np.inf)
        self.pass_over(numbers)

    def follow_the_leaders(self) -> None:
        """Solve the arrangements that led in the last pass, again and again, until the next pass should be steady."""
        leaders = self._leaders
        if len(leaders) in (0, len(self._arrangements)):
            return
        before = 0.0
        for _ in range(_MAX_PASSES):
            raising = leaders
            if len(leaders) >= _MANY_LEADERS and solves_in_batches(self.state):
                raising = self._likely_leaders(leaders, 1, self._record_plus(_SLIGHT_GROWTH))
            growth = self.pass_over(raising)
            # The growth falls by about the same factor in each pass.
            if growth < _STEADY or growth * growth < _STEADY * before:
                return
            before = growth

    def _likely_leaders(self, numbers: Array, count: int, floor: Array | float) -> Array:
        """Those whose estimates are among the `count` highest at a station and above its `floor`, or have none."""
        highest = _Highest(self._common.mesh, count)
        is_due = np.zeros(len(self._arrangements), dtype=bool)
        is_due[numbers] = True
        for chosen, sound, state in self._estimates(numbers):
            highest.note(chosen[sound], self._peaks_of(state)[sound])
            is_due[chosen[sound]] = False
        is_due[highest.arrangements[highest.peaks > floor]] = True
        return np.flatnonzero(is_due)

    def _record_plus(self, share: float) -> Array:
        """The peaks on record `(2, n)`, raised by a share of the largest."""
        on_record = self._law.peaks(self._common.history)
        assert on_record is not None
        return np.asarray(np.maximum(on_record, 0.0) + share * on_record.max())

    def pass_over(self, numbers: Array) -> float:
        """Solve the arrangements of these numbers, and put their peaks on record. Gives how much those have grown."""
        highest = _Highest(self._common.mesh, _LEADERS)
        for chosen, sound, state in solved(self._scope, self.state, self._arrangements, numbers, self._last):
            highest.note(chosen[sound], self._peaks_of(state)[sound])
        return self._record(highest)

    def pass_over_all(self, extremes: RunningExtremes) -> float:
        """The same, and note the extremes. Of many arrangements, those that can raise nothing are only estimated."""
        screen = None
        numbers = np.arange(len(self._arrangements))
        effect_count = len(extremes.quantities_of_effects()) + 2 * len(self._common.mesh.x)
        if solves_in_batches(self.state) and is_worth_screening(len(numbers), extremes.gauge_count, effect_count):
            screen, numbers = self._screened(extremes)
        highest = _Highest(self._common.mesh, _LEADERS)
        while len(numbers):
            for chosen, sound, state in solved(self._scope, self.state, self._arrangements, numbers, self._last):
                effects = extremes.note(chosen, sound, state)
                peaks = self._peaks_of(state)[sound]
                highest.note(chosen[sound], peaks)
                if screen is not None:
                    screen.note_solved(chosen[sound], _with_peaks(effects, peaks))
            numbers = numbers[:0] if screen is None else screen.in_doubt()
        return self._record(highest)

    def _screened(self, extremes: RunningExtremes) -> tuple[Screen, Array]:
        """A screen with an estimate of each arrangement, and the arrangements to solve first."""
        count = len(self._arrangements)
        quantities = extremes.quantities_of_effects()
        steady = self._record_plus(_STEADY).ravel()
        harmless = np.append(np.full(len(quantities), -np.inf), steady)
        screen = Screen(count, np.append(quantities, np.full(len(steady), quantities.max() + 1)), harmless)
        checks: dict[str, Array] = {}  # by the text of a validity check, its ratio under each arrangement
        for chosen, sound, state in self._estimates(np.arange(count)):
            effects = _with_peaks(extremes.estimated_effects(sound, state), self._peaks_of(state)[sound])
            screen.note_estimates(chosen[sound], effects)
            for finding in findings_in(state):
                near = (finding.ratios > _NEAR_A_WARNING) & sound[finding.mesh.variants]
                ratios = checks.setdefault(finding.text, np.zeros(count))
                np.maximum.at(ratios, chosen[finding.mesh.variants[near]], finding.ratios[near])
        first = [screen.leaders()]
        for ratios in checks.values():
            worst = np.argsort(-ratios, kind="stable")[:_WORST_OF_A_CHECK]
            first.append(worst[ratios[worst] > 0])
        return screen, np.unique(np.concatenate(first))

    def _estimates(self, numbers: Array) -> Iterator[Batch]:
        """These arrangements, solved roughly on the mesh of the start, with the edges of the cracks on record."""
        problem = self._start.problem
        if self._law.peaks(self._common.history) is not None:
            problem = self._common.on(problem.mesh.cut(*self._edges()))
        start = self._start_of(replace(problem, options=for_estimates(problem.options)))
        for chosen, state in in_batches(start, self._arrangements, numbers, self._last):
            if state.sound.any():
                yield chosen, state.sound, state

    def _peaks_of(self, state: SolverState) -> Array:
        """Those that each variant of a batch would leave by itself, `(variants, 2, n)`."""
        law = self._law
        batch = state.problem.mesh
        stations = state.stations
        no_peaks = law.with_peaks(stations.history, np.full((2, len(batch.x)), -np.inf))
        peaks = law.peaks(law.commit(replace(stations, history=no_peaks)))
        assert peaks is not None
        onto = batch.onto(self._repeated(self._common.mesh, batch.discretization))
        return np.asarray(onto(peaks).reshape(2, batch.discretization.variants, -1).transpose(1, 0, 2))

    def _record(self, highest: "_Highest") -> float:
        """Gives the greatest growth of a peak, over the largest peak."""
        law = self._law
        self._leaders = np.unique(highest.arrangements[highest.peaks > 0])
        peaks = highest.peaks.max(axis=0)
        before = law.peaks(self._common.history)
        if before is not None:
            peaks = np.maximum(peaks, before)
        common = replace(self._common, history=law.with_peaks(self._common.history, peaks))
        finer = refined_for_peaks(common, law)
        if finer is not common.mesh:  # the peaks are read anew, as what the coarse cells missed would stay on record
            self._common = self._common.on(finer)
            return self.pass_over(self._leaders)
        self._common = common
        self.state = self._start_of(common.on(common.mesh.cut(*self._edges())))

        # A peak below zero has done nothing to its face.
        growth = peaks if before is None else peaks - np.maximum(before, 0.0)
        return float(growth.max(initial=0.0) / (np.abs(peaks).max() + _TINY))

    def _edges(self) -> tuple[Array, Array]:
        """Where the peaks on record make the law jump or kink."""
        return self._common.mesh.places(*cells.zeros(self._law.thresholds(self._common.history)))

    def _start_of(self, problem: Problem) -> SolverState:
        trial = self._start.problem.mesh.onto(problem.mesh)(self._start.trial)
        return replace(self._start, problem=problem, trial=trial)


class _Highest:
    """The highest few peaks of one pass at each station of a mesh, `(count, 2, n)`, and their arrangements."""

    def __init__(self, mesh: Mesh, count: int) -> None:
        self.peaks = np.full((count, 2, len(mesh.x)), -np.inf)
        self.arrangements = np.zeros(self.peaks.shape, dtype=int)

    def note(self, numbers: Array, peaks: Array) -> None:
        """`peaks` are `(arrangements, 2, n)`. Of equal ones, the earlier leads."""
        ranked = np.concatenate([self.peaks, peaks]).transpose(1, 2, 0).copy()  # for a quick search
        earlier = self.arrangements.copy()
        face = np.arange(2)[:, None]
        station = np.arange(peaks.shape[-1])
        for rank in range(len(earlier)):
            best = ranked.argmax(axis=-1)
            is_new = best >= len(earlier)
            new = numbers[np.where(is_new, best - len(earlier), 0)]
            self.arrangements[rank] = np.where(is_new, new, earlier[np.where(is_new, 0, best), face, station])
            self.peaks[rank] = ranked[face, station, best]
            ranked[face, station, best] = -np.inf


def _with_peaks(effects: Array, peaks: Array) -> Array:
    """The peak of each face at each station counts as an effect too."""
    return np.hstack([effects, np.maximum(peaks, 0.0).reshape(len(peaks), -1)])
