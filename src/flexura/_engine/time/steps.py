"""Time step by step: the order of the stages, and the length of each step.

Creep slows down as time passes, so steps are measured in the logarithm of the time since the last stage: their
*stride*. The error of a step goes with its stride, times how far the forces and stresses leave their trend in it.
A step whose error is much too great is taken again.
"""

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from flexura._core.arrays import Array
from flexura._core.jit import ArrayKernel
from flexura._core.loops import Number, raise_along
from flexura._engine.discretization.elements import Discretization
from flexura._engine.nonlinear.options import SolverOptions
from flexura._engine.nonlinear.problem import SolverState
from flexura._engine.time.structure import CreepingStructure
from flexura._engine.time.timeline import Causes, TimePoint
from flexura._engine.time.trend import PAST_VALUES, Trend
from flexura._laws.viscoelastic.uncracked import Viscous
from flexura._materials.creep import YOUNGEST
from flexura._materials.creep_models import CODE_TIME_SCALE
from flexura._materials.creep_table import CreepTable
from flexura._model.stages import Stage, added_parts

SAME_TIME = 1e-3  # s: a stage this soon after a time that is asked for has come by then, whatever the rounding
# In time scales. After the last, exp(−30) of the change is left. Steps that were longer would let the stress swing.
_TO_INFINITY = range(3, 31, 3)
_MOST_LENGTHENING = 1.6  # of a stride over the one before it
_SECOND_STRIDE = 0.7  # of the longest: there is no trend yet
_TOO_GREAT = 3.0  # times the tolerance: the error from which a step is taken again
_FADING = 3.0  # an error counts in full from a third of the time in which it would fade
_LAST_STEP_STRETCH = 1.2  # the last step may be so much longer, rather than leave a sliver
_SHORTEST_STEP = 1e-12  # of the time on the clock, so that rounding cannot stop it
_MINOR_LEVEL = 0.01  # of the largest of N, M and the stress: a lesser one is measured against this
_MOST_TABLE_GROWTH = 8.75  # times `time_step_growth`: the longest step of a table, over the time since the stage
_PHI_PER_GROWTH = 1.5  # times `time_step_growth`: the most by which a table's φ grows in a step
# After a sharp kink of a table, steps keep the shortest share until so many times the table's length.
_ECHOES = 10
_SHARE_WITH_SPURT = 0.3  # of that share, if the table speeds up sharply
# Of the first step. The tension may peak in the first hour, and a crack with no bars turns far with the least of it.
_SHARE_AT_BARE_FACES = 0.2
_NO_STRAIN = 1e-9
_NO_ERROR = 1e-12

# Sees each state on the way, and whether it lasts or the next stage follows at once.
Watch = Callable[[SolverState, bool], None]


def by_steps(
    discretization: Discretization,
    law: Viscous,
    stages: Sequence[Stage],
    times: Sequence[float],
    causes: Causes,
    options: SolverOptions,
    watch: Watch,
) -> Iterator[TimePoint]:
    """The structure at each of the `times`, which count from the first stage and rise."""
    start = stages[0].age
    structure = CreepingStructure(discretization, law, causes, start, options, absent=added_parts(stages))
    clock = Clock(structure, options, watch)
    for _ in clock.follow(stages, tendons_by_stage(discretization, stages), times):
        yield structure.time_point()


def tendons_by_stage(discretization: Discretization, stages: Sequence[Stage]) -> list[set[str]]:
    """The names of the tendons that each stage stresses. The first takes those that none names."""
    stressed = [set(stage.stress) for stage in stages]
    stressed[0] |= {tendon.name for tendon in discretization.structure.tendons}.difference(*stressed)
    return stressed


class Clock:
    """Chooses the steps, and takes them."""

    def __init__(self, structure: CreepingStructure, options: SolverOptions, watch: Watch) -> None:
        self.stages = [structure.time]  # the times of those so far
        self._structure = structure
        self._options = options
        self._watch = watch
        self._shortest_stride = math.log1p(options.time_step_growth)
        self._longest_stride = self._shortest_stride
        self._stride = self._shortest_stride  # of the next step
        self._pace = 0.0  # the relative change of the levels in the last step, over its share of the time
        self._levels: Trend | None = None

    @property
    def last_stage(self) -> float:
        return self.stages[-1]

    def follow(self, stages: Sequence[Stage], tendons: Sequence[set[str]], times: Sequence[float]) -> Iterator[None]:
        """Go through the stages, each of which stresses its `tendons`, and pause at each of the `times` from now."""
        structure = self._structure
        start = structure.time
        waiting = deque(zip(stages, tendons, strict=True))
        for time in times:
            while waiting and waiting[0][0].age <= start + time + SAME_TIME:
                stage, stressed = waiting.popleft()
                self.run_until(stage.age)
                structure.enter(stage, stressed)
                self.stages.append(stage.age)
                self._watch(structure.solved, all(later.age > stage.age for later, _ in waiting))
            self.run_until(start + time)
            yield

    def run_until(self, end: float) -> None:
        structure = self._structure
        if math.isinf(end):
            begin = structure.time
            for scales in _TO_INFINITY:
                self.run_until(begin + scales * max(self._time_scales(), default=1.0))
            return
        if structure.time >= end:
            return
        if self._levels is None or self._levels.stage != self.last_stage:
            self._levels = Trend.beginning(structure.time, structure.levels())
            self._reset_strides()
        while structure.time < end:
            self._levels = self._take_step(self._levels, end)
            self._watch(structure.solved, True)

    def _reset_strides(self) -> None:
        """As a stage has come."""
        options = self._options
        is_smooth = self._structure.law.linear and set(self._time_scales()) <= {CODE_TIME_SCALE}
        self._longest_stride = math.log1p(options.max_smooth_step_growth if is_smooth else options.max_time_step_growth)
        self._stride = max(_SECOND_STRIDE * self._longest_stride, self._shortest_stride)

    def _take_step(self, trend: Trend, end: float) -> Trend:
        """One step toward `end`, as long as its error allows. Gives the trend of the levels after it."""
        structure = self._structure
        begin = structure.time
        while True:
            before = structure.branch() if trend.has_begun else None
            stop = self._next_stop(trend, end)
            structure.step_to(stop, on_the_way=stop < end)
            levels = structure.levels()
            if before is None or self._judge_step(trend, levels, end):
                break
            structure.go_back_to(before)
        if self._tables():
            share = (structure.time - begin) / (structure.time - self.last_stage)
            self._pace = _relative_change(trend.values[0], levels) / share
        return trend.then(structure.time, levels)

    def _next_stop(self, trend: Trend, end: float) -> float:
        begin = self._structure.time
        stop = min(end, self._next_kink())
        if trend.has_begun:
            left = trend.stride_to(stop)
            steps = max(math.ceil(left / self._stride - (_LAST_STEP_STRETCH - 1)), 1)  # of equal strides
            step = (begin - self.last_stage) * math.expm1(left / steps)
        else:
            step = self._first_step(end)
        step = max(min(step, self._longest_by_tables()), _SHORTEST_STEP * end)
        return stop if begin + _LAST_STEP_STRETCH * step >= stop else begin + step

    def _judge_step(self, trend: Trend, levels: Array, end: float) -> bool:
        """Choose the next stride by the error of the step just taken, and tell whether that step may stand."""
        time = self._structure.time
        stride = trend.stride_to(time)
        error = _relative_change(trend.expected_at(time), levels) * stride * self._lasting_share(end)
        excess = error / self._options.time_tolerance
        fitting = stride / (excess + _NO_ERROR) ** (1 / (PAST_VALUES + 1))
        planned = self._stride
        if excess > 1 or stride * _MOST_LENGTHENING > planned:  # one that was cut short tells little
            self._stride = min(fitting, _MOST_LENGTHENING * stride, planned if excess > 1 else math.inf)
            self._stride = min(max(self._stride, self._shortest_stride), self._longest_stride)
        return excess < _TOO_GREAT or self._stride >= planned

    def _lasting_share(self, end: float) -> float:
        """How much the error of the last step counts at `end`."""
        elapsed = self._structure.time - self.last_stage
        return math.sqrt(min(_FADING * elapsed / self._fading_time(end), 1.0))

    def _fading_time(self, end: float) -> float:
        """Just when a stress came matters little, if it was early against both `end` and the concrete's age."""
        ages = [concrete.ageing.age(self.last_stage) for concrete in self._structure.parts.concretes]
        return min([end - self.last_stage, *(max(age, YOUNGEST) for age in ages)])

    def _tables(self) -> list[CreepTable]:
        structure = self._structure
        tables = [concrete.ageing.creep_model.table for concrete in structure.parts.concretes]
        return [table for table in tables if table is not None]

    def _longest_by_tables(self) -> float:
        """Measured creep may speed up at any time, so the growth of φ since each stage bounds a step."""
        share = self._options.time_step_growth
        longest = math.inf
        for table in self._tables():
            longest = min(longest, self._longest_by_pace())
            durations = self._structure.time - np.array(self.stages)
            longest = min(longest, table.time_to_grow(durations, _PHI_PER_GROWTH * share).min())
            is_echoing = (durations >= table.first_sharp_kink - SAME_TIME) & (durations < _ECHOES * table.durations[-1])
            echo_share = _SHARE_WITH_SPURT * share if table.has_spurt else share
            longest = min(longest, echo_share * durations[is_echoing].min(initial=math.inf))
        return float(longest)

    def _next_kink(self) -> float:
        """When the creep of the last stage next passes a point of a table, or the law stops changing."""
        soon = self._structure.time + SAME_TIME
        kinks = [self.last_stage + table.durations for table in self._tables()]
        kinks.append(np.array([self._structure.law_settles_at]))
        return min(float(own[own > soon].min(initial=math.inf)) for own in kinks)

    def _longest_by_pace(self) -> float:
        """Under a table the stress changes evenly over a step. The error goes with the pace times the share squared."""
        growth = self._options.time_step_growth * min(
            1 / math.sqrt(min(self._pace, 1.0) + _NO_ERROR), _MOST_TABLE_GROWTH
        )
        first = self._options.first_time_step * min(self._time_scales())
        return max((self._structure.time - self.last_stage) * growth, first)

    def _first_step(self, end: float) -> float:
        """The first step after a stage: well within the quickest thing that happens.

        The curves of the codes start with an infinite slope and have no time of their own, so the fading time counts.
        """
        causes = self._structure.causes
        if not (self._structure.loads.gradual or causes.creep or causes.shrinkage or causes.relaxation):
            return math.inf
        of_codes = max(self._fading_time(end), CODE_TIME_SCALE)
        scales = [of_codes if scale == CODE_TIME_SCALE else scale for scale in self._time_scales()]
        until_settled = self._structure.law_settles_at - self._structure.time
        if until_settled > SAME_TIME:
            scales.append(until_settled)
        share = _SHARE_AT_BARE_FACES if self._structure.has_cracks_at_a_bare_face else 1.0
        return share * self._options.first_time_step * min(scales, default=math.inf)

    def _time_scales(self) -> list[float]:
        """Of everything that changes with time."""
        structure = self._structure
        scales = [1 / settlement.rate for settlement in structure.loads.gradual]
        for concrete in structure.parts.concretes:
            scales += concrete.ageing.creep_model.time_scales.tolist()
            scales += concrete.ageing.shrinkage_model.time_scales.tolist()
        if any(tendon.material.relaxation_class for tendon in structure.discretization.structure.tendons):
            scales.append(CODE_TIME_SCALE)
        return scales


def _relative_change(before: Array, after: Array) -> float:
    """The greatest change of one of the structure's `levels`, over its size."""
    return float(_greatest_change(after, after - before, np.zeros((2, len(after)))))


@ArrayKernel
def _greatest_change(levels: Array, changes: Array, work: Array) -> Number:
    """`work` is two rows of zeros by level."""
    size = work[0]
    change = work[1]
    raise_along(size, levels)
    raise_along(change, changes)
    largest = 0.0
    for level in range(len(size)):
        largest = np.maximum(largest, size[level])
    greatest = 0.0
    for level in range(len(size)):
        greatest = np.maximum(greatest, change[level] / (size[level] + _MINOR_LEVEL * largest + _NO_STRAIN))
    return greatest
