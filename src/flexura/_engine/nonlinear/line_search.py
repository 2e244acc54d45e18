"""The safeguard `line_search`: how much of a Newton step to take.

Trigger: every step from a trial in equilibrium, but for the shortcut below yield.
Reason: where a law kinks, a full step can overshoot, and the next one overshoot back.

The answer makes an energy stationary. The search seeks the zero of that energy's slope along the step, by regula
falsi, and stops as soon as the slope has become small.
"""

from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array, any_, packed
from flexura._core.jit import Kernel, part
from flexura._engine.nonlinear.energy import constant_of_slope, energy_slope
from flexura._engine.nonlinear.problem import Problem
from flexura._engine.nonlinear.trial import Step, Trial, linearise

_MAX_TRIALS = 24  # enough to close in on the kink of a hinge, which may lie at a millionth of the step

# Of the slope at the start: what is small enough. A rough search is the quicker, unless the iteration drags on.
_ROUGH = 0.5
_CLOSE = 0.1
_CLOSE_FROM = 12  # iterations

# Of the bracket: how near to its ends the next trial may lie. At a kink regula falsi would creep from one side.
_MARGIN = 0.1
_WIDE_MARGIN = 0.3
_WIDE_FROM = 2  # trials

_CREEPING = 0.05  # of the step: a search that allows less makes no headway
_LEAPS = (0.15, 0.5)  # of the step, in turn: with one length alone the iteration can go round in a circle
_LEAP_EVERY = 6  # iterations, so that those between can settle
_HINGE = 1e4  # a steel section's tangent flexibility over its elastic one, from which it has all but wholly yielded

_HARDLY_EASED = 0.8  # of the slope at the start: if so much is left at the end of a step, the step is too short
_LENGTHENING = 4.0  # the factor by which such a step then grows, from trial to trial

_STEEP = 1e300  # the slope where the law has no answer
_TINY = 1e-300

_WORK_OF_A_VARIANT = 0.1  # uncompiled, as `Kernel.sized` counts it


class _Search(NamedTuple):
    """By variant, in shares of the step: where the search stands, and the bracket in which the slope passes zero."""

    share: Array  # of the present trial
    longest: Array  # the end of the step, which may grow...
    farthest: Array  # ...up to this
    high: Array
    low: Array
    slope_at_high: Array
    slope_at_low: Array
    first_slope: Array
    unsearched: Array


def search(problem: Problem, step: Step, farthest: Array, unsearched: Array, iteration: int) -> tuple[Trial, Array]:
    """The trial at which the energy has nearly stopped falling, and its share of the step, by variant.

    No variant goes past the share `farthest`, nor past the full step unless the slope has hardly eased there.
    Those that are `unsearched` go as far as that allows.
    """
    start = step.trial
    mesh = start.problem.mesh
    spring_direction = step.spring_strains - start.spring_strains
    spring_variants = np.zeros(spring_direction.shape[1], dtype=int)
    for springs in start.springs:
        spring_variants[springs.columns] = mesh.variants[springs.stations]

    direction = step.values - start.values
    moves = farthest > 0
    if any_(~moves):
        direction[:, ~moves[mesh.variants]] = 0.0

    def trial_at(share: Array) -> Trial:
        values = step.values
        if any_(share != 1):
            values = direction * (share if len(share) == 1 else share[mesh.variants])
            values += start.values
        spring_strains = start.spring_strains
        if start.springs:
            spring_strains = spring_strains + share[spring_variants] * spring_direction
        return linearise(problem, mesh, values, spring_strains)

    share = np.minimum(farthest, 1.0)
    constant = constant_of_slope(start, direction, spring_direction)
    first = energy_slope(start, direction, spring_direction) - constant
    low = np.zeros(len(share))
    state = _Search(share, share.copy(), packed(farthest), share.copy(), low, -first, first.copy(), first, unsearched)
    small = _ROUGH if iteration < _CLOSE_FROM else _CLOSE
    for attempt in range(_MAX_TRIALS):
        trial = trial_at(share)
        if attempt + 1 == _MAX_TRIALS:
            break
        own_direction = mesh.onto(trial.problem.mesh)(direction)
        slope = energy_slope(trial, own_direction, spring_direction) - constant
        if _move_on.sized(_WORK_OF_A_VARIANT * len(share))(state, slope, small, attempt):
            break
    if _is_due_for_a_leap(start, iteration):
        creeps = share < _CREEPING * state.longest
        if creeps.any():
            leap = _LEAPS[iteration // _LEAP_EVERY % len(_LEAPS)]
            share = np.where(creeps, leap * state.longest, share)
            trial = trial_at(share)
    return trial, share


@Kernel
def _move_on(search: _Search, slopes: Array, small: float, attempt: int) -> bool:
    """Give each variant whose slope is not `small`, beside the first, its next share. True if there is none."""
    all_accepted = True
    for v in range(len(slopes)):
        slope = _STEEP if np.isnan(slopes[v]) else slopes[v]
        first_slope = search.first_slope[v]
        leads_uphill = first_slope >= 0  # such a step has no least energy to look for
        if search.unsearched[v] or leads_uphill or abs(slope) <= small * abs(first_slope):
            continue
        still_falls_at_the_end = slope < 0 and search.share[v] == search.longest[v]
        may_grow = slope < _HARDLY_EASED * first_slope and search.share[v] < search.farthest[v]
        if still_falls_at_the_end and not may_grow:
            continue
        all_accepted = False
        _narrow(search, v, slope)
        if still_falls_at_the_end:
            search.longest[v] = min(_LENGTHENING * search.longest[v], search.farthest[v])
            search.high[v] = search.longest[v]
            search.share[v] = search.longest[v]
        else:
            search.share[v] = _next_share(search, v, attempt)
    return all_accepted


@part
def _narrow(search: _Search, v: int, slope: float) -> None:
    if slope > 0:
        search.high[v] = search.share[v]
        search.slope_at_high[v] = slope
    else:
        search.low[v] = search.share[v]
        search.slope_at_low[v] = slope


@part
def _next_share(search: _Search, v: int, attempt: int) -> float:
    """By regula falsi, but not too near an end of the bracket."""
    secant = search.slope_at_low[v] / min(search.slope_at_low[v] - search.slope_at_high[v], -_TINY)
    margin = _MARGIN if attempt < _WIDE_FROM or search.low[v] == 0 else _WIDE_MARGIN
    share: float = search.low[v] + (search.high[v] - search.low[v]) * min(max(secant, margin), 1 - margin)
    return share


def _is_due_for_a_leap(start: Trial, iteration: int) -> bool:
    """Whether a variant that only creeps on is given a longer step than the search allows.

    Under axial force the rule for cracks has no true energy, and nor has tension stiffening. Where a long stretch lies
    just at cracking, the slope may turn at once in every step, far from the answer. A leap now and then gets past
    that place. Beside a plastic hinge of steel, though, a short share is right: the full step has no bound.
    """
    has_an_energy = not start.response.follows_forces or bool(start.springs)
    if has_an_energy or iteration <= _CLOSE_FROM or iteration % _LEAP_EVERY:
        return False
    sections = start.problem.sections
    is_hinge = sections.is_steel & (start.response.flexibility[1, 1] > _HINGE * sections.flexibility[1, 1])
    return not any_(is_hinge)
