"""Which combinations and patterns of the variable load are worth solving.

Cracks allow no superposition, so each pattern costs a full analysis. Where there are too many to try, the linear
influence lines pick them. A target is one effect to be made large, such as the hogging moment at the end of a span.
The shortfall of some patterns is how far the best of them stays below a target's worst, as a share of the largest
effect of that kind in the span.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import product
from operator import and_
from typing import NamedTuple

import numpy as np

from flexura._analyses.serviceability.combinations import Combination, Combinations, Scenario
from flexura._analyses.serviceability.patterns import Pattern, SplitLoads
from flexura._core.arrays import Array
from flexura._core.records import record
from flexura._engine.discretization.elements import Discretization
from flexura._engine.discretization.loads import Loading
from flexura._engine.linear.interpolation import QUANTITIES, Field
from flexura._engine.linear.solve import solve
from flexura._engine.nonlinear.options import SolverOptions
from flexura._engine.nonlinear.problem import at_rest
from flexura._laws.linear.elastic import Elastic
from flexura._laws.settings import LawSettings
from flexura._model.loads import Load, NodeLoad, TemperatureLoad, moves_support
from flexura._results.spans.chords import Chords, measured_chords, span_ends
from flexura._results.spans.drift import storey_drifts

# Up to so many scenarios, all are tried.
_IN_FULL = 16  # of one set of combinations: four parts
_IN_FULL_WITH_CHOICES = 48
# Cracks relieve a temperature or a settlement, so the linear structure overrates them beside the loads.
_IN_FULL_WITH_RESTRAINT = 128
_LEFT_BY_CRACKS = 0.1  # of the forces of such a restraint, at the least
FINE_SHORTFALL = 0.01
_SHORTFALLS = (FINE_SHORTFALL, 0.02, 0.04, 0.08)  # the first round takes the least that needs few enough patterns
_FEW_ENOUGH = 32
_CRACKING_GAIN = 3.0  # past cracking, a deflection or a crack may grow this many times as fast as the load
_NEGLIGIBLE = 0.05  # of the largest effect of its kind anywhere: a span with less is judged against this
_SHARES = np.linspace(0, 1, 5)  # where a span is looked at
_UNDECIDED = -1  # a part of a pattern that no target has yet asked to be loaded (1) or not (0)
_TIE_BREAK = 1e-6  # of the characteristic effect: decides between equal quasi-permanent ones
_TINY = 1e-30  # keeps a divisor from zero


@record
class _Targets:
    effects: Array  # (targets, parts): what each part adds, over the largest effect of that kind in the span
    rows: Array  # the row of the spans that each target belongs to


class PatternSearch:
    """`scenarios` are those chosen so far; the first is the first of the `choices`, with every part loaded."""

    def __init__(
        self,
        discretization: Discretization,
        loads: SplitLoads,
        choices: Sequence[Combinations],
        options: SolverOptions,
        in_full: int | None = None,
    ) -> None:
        """`in_full` is how many scenarios are worth trying all, where one costs less than a whole service life."""
        self.shortfall = 0.0
        self._structure = discretization.structure
        self._loads = loads
        self._choices = choices
        self._leading = {choice.leading for choice in choices}
        self._targets: _Targets | None = None
        in_full = in_full or _worth_trying(loads, choices)
        if all(2 ** sum(self._acting(choice)) <= in_full for choice in choices):
            self.scenarios = self._distinct(self._every_scenario())
            if len(self.scenarios) <= in_full:
                return
        greatest = _greatest_factors(choices)
        influences = _influences(discretization, loads, greatest, options)
        is_load = np.array([True, *(not _restrains(part.loads) for part in loads.parts)])
        self._targets = _targets(influences, is_load, discretization.tendon_table is not None)
        self._aims = _aims(self._targets, loads, choices, greatest)
        for shortfall in _SHORTFALLS:
            self.shortfall = shortfall
            self._patterns: list[list[Pattern]] = [[self._acting(choices[0])], *([] for _ in choices[1:])]
            self._cover(np.ones(len(self._targets.rows), dtype=bool), shortfall)
            if len(self.scenarios) <= _FEW_ENOUGH * len(self._leading):
                break

    @property
    def method(self) -> str:
        return "all" if self._targets is None else "influence lines"

    def warnings(self) -> Iterator[str]:
        if self._targets is not None and not self._structure.is_linear:
            yield (
                "there are too many arrangements to try them all; they were picked by influence lines, "
                "which know nothing of supports that lift off, bars that go slack or springs that yield"
            )
        if self._targets is not None and any(_restrains(part.loads) for part in self._loads.parts):
            yield (
                "there are too many arrangements to try them all; they were picked by influence lines, which overrate "
                "a temperature or a settlement where concrete cracks, so a check may fall short by a few per cent"
            )

    def in_two_rounds(self, utilisations: Callable[[], Array]) -> Iterator[Scenario]:
        """All that are to be solved. `utilisations` gives those of the rows so far."""
        yield from self.scenarios
        yield from self.second_round(utilisations())

    def second_round(self, utilisations: Array) -> list[Scenario]:
        """More for the rows that might yet fail or govern, from their utilisations after the first round."""
        if self._targets is None or self.shortfall == FINE_SHORTFALL:
            return []
        at_most = utilisations * (1 + _CRACKING_GAIN * self.shortfall)
        may_fail = (utilisations <= 1) & (at_most > 1)
        may_govern = at_most > utilisations.max()
        in_doubt = may_fail | may_govern
        solved = self.scenarios
        self._cover(in_doubt[self._targets.rows], FINE_SHORTFALL)
        self.scenarios = self._distinct([*solved, *self.scenarios])
        return self.scenarios[len(solved) :]

    def _acting(self, choice: Combinations) -> Pattern:
        """The parts whose cases are in these combinations."""
        return tuple(choice.has_case(part.case) for part in self._loads.parts)

    def _every_scenario(self) -> Iterator[Scenario]:
        for choice in self._choices:
            options = [(True, False) if acts else (False,) for acts in self._acting(choice)]
            for pattern in product(*options):
                # Without its leading case a combination is a lesser one of that in which another case leads.
                absent = self._loads.absent(pattern)
                if choice.leading not in absent or self._leading - {None} <= absent:
                    yield Scenario(choice, pattern)

    def _cover(self, wanted: Array, shortfall: float) -> None:
        """Add patterns to each choice, until the `wanted` ones of its targets are within the shortfall."""
        scenarios = []
        for index, (choice, aim) in enumerate(zip(self._choices, self._aims, strict=True)):
            self._patterns[index] = _covering(aim.effects[wanted[aim.targets]], shortfall, self._patterns[index])
            acting = self._acting(choice)
            scenarios += [Scenario(choice, tuple(map(and_, pattern, acting))) for pattern in self._patterns[index]]
        self.scenarios = self._distinct([*scenarios, *self._with_restraints_switched(scenarios)])

    def _with_restraints_switched(self, scenarios: Sequence[Scenario]) -> Iterator[Scenario]:
        """A restraint also acts through the cracks that it leaves, so an influence line cannot tell if it is worse."""
        for index, part in enumerate(self._loads.parts):
            if not _restrains(part.loads):
                continue
            for choice, pattern in scenarios:
                if choice.has_case(part.case) and not (choice.leading == part.case and pattern[index]):
                    yield Scenario(choice, (*pattern[:index], not pattern[index], *pattern[index + 1 :]))

    def _distinct(self, scenarios: Iterable[Scenario]) -> list[Scenario]:
        """Of those that put the same loads on the structure, the first."""
        by_loads: dict[object, Scenario] = {}
        for scenario in scenarios:
            absent = self._loads.absent(scenario.pattern)
            factors = [
                frozenset(term for term in combination.factors.items() if term[0] not in absent)
                for combination in scenario.combinations.arranged
            ]
            by_loads.setdefault((scenario.pattern, *factors), scenario)
        return list(by_loads.values())


def _worth_trying(loads: SplitLoads, choices: Sequence[Combinations]) -> int:
    if len(choices) == 1:
        return _IN_FULL
    return _IN_FULL_WITH_RESTRAINT if any(_restrains(part.loads) for part in loads.parts) else _IN_FULL_WITH_CHOICES


def _restrains(loads: Iterable[Load]) -> bool:
    """Whether any is a temperature or the movement of a support."""
    return any(
        isinstance(load, TemperatureLoad) or (isinstance(load, NodeLoad) and moves_support(load)) for load in loads
    )


def _greatest_factors(choices: Sequence[Combinations]) -> dict[str, float]:
    """For each case, its greatest characteristic factor; or that of another combination, where it has none."""
    greatest: dict[str, float] = {}
    for choice in choices:
        factors = {**choice.quasi_permanent.factors, **choice.frequent.factors, **choice.characteristic.factors}
        for case, factor in factors.items():
            greatest[case] = max(greatest.get(case, 0.0), factor, key=abs)
    return greatest


class _Aim(NamedTuple):
    """The targets that one choice of combinations is to reach."""

    targets: Array  # their indices
    effects: Array  # (targets, parts), under its characteristic factors


def _aims(
    targets: _Targets, loads: SplitLoads, choices: Sequence[Combinations], greatest: Mapping[str, float]
) -> list[_Aim]:
    """Each leading case takes every target that it adds to, since cracks may upset the linear order of those cases.

    Of the choices within groups that go with it, the worst under the characteristic load takes the target, and so
    does the worst under the quasi-permanent one.
    """
    every = np.arange(len(targets.rows))
    if len(choices) == 1:
        return [_Aim(every, targets.effects)]
    cases = [part.case for part in loads.parts]

    def shares(combination: Combination) -> Array:
        return np.array([combination.factors.get(case, 0.0) / (greatest.get(case) or 1.0) for case in cases])

    rare = np.array([shares(choice.characteristic) for choice in choices])
    sustained = np.array([shares(choice.quasi_permanent) for choice in choices])
    gains = np.maximum(targets.effects, 0.0).T
    takes = np.zeros((len(choices), len(every)), dtype=bool)
    for leading in dict.fromkeys(choice.leading for choice in choices):
        rivals = np.flatnonzero([choice.leading == leading for choice in choices])
        adds = gains[[leading in (case, None) for case in cases]].any(axis=0)
        adds |= any(part.case == leading and _restrains(part.loads) for part in loads.parts)  # by its cracks
        by_rare = rare[rivals] @ gains
        by_sustained = sustained[rivals] @ gains + _TIE_BREAK * by_rare
        for gain in (by_rare, by_sustained):
            takes[rivals[gain.argmax(axis=0)], every] |= adds
    takes[0] |= ~takes.any(axis=0)  # every variable case relieves these
    scales = np.where(rare != 0, rare, sustained)
    return [_Aim(every[own], targets.effects[own] * scale) for own, scale in zip(takes, scales, strict=True)]


def _influences(
    discretization: Discretization, loads: SplitLoads, factors: Mapping[str, float], options: SolverOptions
) -> dict[str, Array]:
    """By kind of effect, `(1 + parts, rows, places)`: that of the fixed loads, and then that of each part alone."""
    state = at_rest(discretization.touching(), Elastic(LawSettings()), options)
    structure = state.cut(*loads.loading(discretization, factors, loads.everywhere).edges()).small_steps()
    gauges = _Gauges(discretization)
    readings = []
    for group in (loads.fixed, *(part.loads for part in loads.parts)):
        loading = Loading(discretization)
        loading.add_cases(group, factors)
        readings.append(gauges.read(Field(solve(structure, loading.on(structure.mesh)))))
    return {kind: np.array([reading[kind] for reading in readings]) for kind in readings[0]}


def _targets(influences: Mapping[str, Array], is_load: Array, is_prestressed: bool) -> _Targets:
    """Each effect, of either sign, that the pattern changes noticeably.

    `is_load` is false for the influences that cracks relieve, which count for little in the largest effect.
    """
    kept = np.where(is_load, 1.0, _LEFT_BY_CRACKS)[:, None, None]
    effects = []
    rows = []
    for kind, values in influences.items():
        largest_in_row = np.abs(kept * values).sum(axis=0).max(axis=1, keepdims=True)
        relative = values / np.maximum(largest_in_row, _NEGLIGIBLE * largest_in_row.max() + _TINY)
        for sign in (1, -1):
            fixed = sign * relative[0]
            by_part = sign * relative[1:]
            matters = np.abs(by_part).sum(axis=0) > FINE_SHORTFALL
            if kind == "bending" and not is_prestressed:  # only prestress makes the lesser bending decide
                matters &= fixed + np.maximum(by_part, 0).sum(axis=0) > 0
            effects.append(by_part[:, matters].T)
            rows.append(matters.nonzero()[0])
    return _Targets(np.concatenate(effects), np.concatenate(rows))


class _Gauges:
    """The places at which the linear structure is read."""

    def __init__(self, discretization: Discretization) -> None:
        member, start, end = np.array(span_ends(discretization.structure)).T
        self.chords = measured_chords(discretization.structure)
        self.member = member.astype(int).repeat(len(_SHARES))
        self.x = (start[:, None] + (end - start)[:, None] * _SHARES).ravel()
        self.before = np.tile(_SHARES == 1, len(member))
        sections = discretization.sections_at(*discretization.locate(self.member, self.x))
        EA, _, EI = sections.gross
        self.strain_by_N = (1 / EA).reshape(len(member), -1)
        self.strain_by_M = (sections.depth / 2 / EI).reshape(len(member), -1)

    def read(self, field: Field) -> dict[str, Array]:
        """By kind, `(rows, places)`, in measures that compare between large members and small ones."""
        values = field.at(self.member, self.x, self.before).reshape(len(QUANTITIES), -1, len(_SHARES))
        w, N, M = (values[QUANTITIES.index(name)] for name in ("w", "N", "M"))
        bending = M * self.strain_by_M
        stretch = N * self.strain_by_N
        drift, height = storey_drifts(field)
        return {
            "bending": np.hstack([bending + stretch, bending - stretch]),
            "deflection": np.hstack([_sag_ratios(chords, field, w) for chords in self.chords]),
            "drift": np.nan_to_num(drift / height)[:, None],
        }


def _sag_ratios(chords: Chords, field: Field, w: Array) -> Array:
    """The deflections from the chords of the floor spans, over their lengths."""
    first, last = chords.ends(field)
    sag = w - first[:, None] - (last - first)[:, None] * _SHARES
    return np.asarray(sag * (~chords.is_column / chords.length)[:, None])


def _covering(effects: Array, shortfall: float, chosen: list[Pattern]) -> list[Pattern]:
    """The `chosen` patterns and a few more, so that one of them comes within the shortfall of each target's worst.

    Only the parts near a target matter to it, so targets that lie far apart share a pattern.
    """
    patterns = np.array(chosen, dtype=int).reshape(len(chosen), effects.shape[1])
    largest_first = np.argsort(-np.abs(effects).sum(axis=1), kind="stable")
    for effect in effects[largest_first]:
        patterns = _cover(patterns, effect, shortfall)
    decided = (patterns != 0).tolist()  # a part that no target has decided is loaded
    return list(dict.fromkeys(map(tuple, decided)))


def _cover(patterns: Array, effect: Array, shortfall: float) -> Array:
    """Decide as few parts as will bring one pattern within the shortfall of a target; in a new pattern if need be."""
    wanted = (effect > 0).astype(int)
    size = np.abs(effect)
    lost = (patterns == 1 - wanted) @ size  # by the parts that each pattern has already decided the other way
    if lost.min(initial=np.inf) > shortfall:
        patterns = np.vstack([patterns, np.full(len(effect), _UNDECIDED)])
        lost = np.append(lost, 0.0)
    fitting = np.flatnonzero(lost <= shortfall)
    still_open = (patterns[fitting] == _UNDECIDED) @ size
    best = fitting[(still_open + lost[fitting]).argmin()]

    # The parts that matter least may stay undecided, as long as the shortfall allows.
    undecided = np.flatnonzero(patterns[best] == _UNDECIDED)
    undecided = undecided[size[undecided].argsort(kind="stable")]
    needed = undecided[size[undecided].cumsum() > shortfall - lost[best]]
    patterns[best, needed] = wanted[needed]
    return patterns
