"""Many discrete cracks in a few solves, over a part of a load step in which their order does not matter.

Most cracks have their places before they open: at whole spacings from an open one, or at a peak that does not move.
A leap puts a crack with no history at each such site that may open. These turn only where the section is past
cracking, so one solve shares the moments out among all of them. Those that are then past cracking are kept.

Order does matter at a peak that moves with the load, where cracks come from two sides, where a stress falls back,
and at the end of the step. A leap lands short of the first of these, and the cracks open one by one from there.
See docs/theory/laws.md.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array, any_
from flexura._core.records import record
from flexura._engine.discretization.discontinuities import NO_POINTS, Points
from flexura._engine.nonlinear.crack_opening import (
    Spacings,
    axial_forces,
    cracked_by_tension,
    new_cracks,
    unloaded_cracks,
    with_cracks,
)
from flexura._engine.nonlinear.crack_sites import CrackSites, find_sites, ratios_at
from flexura._engine.nonlinear.load_stepping import Progress
from flexura._engine.nonlinear.problem import Problem, SolverState

# In units of the cracking stress.
_RUN_OUT = 0.02  # stresses rise by so much between the landing and the load at which order matters
_LONGEST = 1.0  # and by no more than this in one leap
_MAY_OPEN = 0.9  # a site that is forecast to pass this gets a crack
_PARTLY_OPEN = 0.98  # from here on, a crack with no history turns
_NEAR_CRACKING = 0.9  # a site that falls back from here may have been past cracking on the way

_FEWEST_CRACKS = 4  # for fewer, a leap takes more solves than it saves
_MAX_SOLVES = 8  # of one leap
_SAME_PLACE = 1e-6  # of an element: a peak that moves by less stands still
_SAME_SPACING = 1e-9  # m
_DIGITS = 9  # cracks whose loads agree to so many keep their order, whatever the rounding
_LEAST_RISE = 1e-12  # of the cracking stress, to divide by

# Takes a problem, a share of the load step, and a first guess.
StepSolver = Callable[[Problem, float, SolverState], SolverState]


class Landing(NamedTuple):
    """A share of the load step, the problem with the cracks that are open there, and a first guess of its state."""

    factor: float
    problem: Problem
    guess: SolverState


@record
class _Places:
    """Where a leap has put cracks."""

    places: Points
    sense: Array

    def __len__(self) -> int:
        return len(self.sense)

    def take(self, chosen: Array) -> "_Places":
        return _Places(self.places.take(chosen), self.sense[chosen])

    def joined(self, other: "_Places") -> "_Places":
        return _Places(self.places.joined(other.places), np.append(self.sense, other.sense))

    def ratios_in(self, state: SolverState) -> Array:
        return ratios_at(state, self.places, self.sense)


@record
class _Forecast:
    """The stresses of some sites over the cracking stress, taken as linear in the load."""

    start: float
    """The share of the load step at which the leap starts."""
    at_start: Array
    rates: Array

    def at(self, factor: float) -> Array:
        return np.asarray(self.at_start + self.rates * (factor - self.start))

    def reaching(self, ratio: float) -> Array:
        """The share of the step at which each site reaches a ratio; infinite if its stress does not rise."""
        rises = self.rates > 0
        to_come = np.maximum(ratio - self.at_start, 0.0) / np.where(rises, self.rates, 1.0)
        return np.where(rises, self.start + to_come, np.inf)


class Leap:
    """An attempt to leap from the state `low` of a problem, whose sites are `at_low`."""

    def __init__(self, solve: StepSolver, spacings: Spacings, problem: Problem, low: Progress, at_low: CrackSites):
        self._solve = solve
        self._spacings = spacings
        self._problem = problem
        self._low = low
        self._at_low = at_low
        self.solves = 0

    def towards(self, aim: float, sites: CrackSites) -> Landing | None:
        """Leap, guided by the sites under a greater load `aim`. None if that is not safe, or would save nothing."""
        forecast = self._forecast(sites, aim)
        is_settled = self._is_settled(sites)
        factor = _landing_factor(forecast, is_settled)
        if np.count_nonzero(is_settled & (forecast.at(factor) >= 1)) < _FEWEST_CRACKS:
            return None

        placed = _Places(NO_POINTS, np.zeros(0))
        state = sites.state
        while self.solves < _MAX_SOLVES and factor > self._low.factor:
            may_open = is_settled & (forecast.at(factor) > _MAY_OPEN)
            placed = placed.joined(_Places(sites.places, sites.sense).take(may_open))
            if not len(placed):
                return None
            self.solves += 1
            state = self._solve(self._with_unloaded(self._problem, placed), factor, state)
            if not state.sound.all():
                return None
            ratios = placed.ratios_in(state)
            placed = placed.take(ratios >= 1)
            if len(placed) <= np.count_nonzero((ratios > _PARTLY_OPEN) & (ratios < 1)):
                return None  # as under a restrained strain, where each crack relieves the others

            sites = self._sites_left(state, placed)
            forecast = self._forecast(sites, factor)
            is_settled = self._is_settled(sites)
            if any_((forecast.at_start > _NEAR_CRACKING) & (forecast.rates <= 0)):
                return None
            if any_(~is_settled & (sites.ratios > 1 - _RUN_OUT / 2)):
                factor = float(forecast.reaching(1 - _RUN_OUT)[~is_settled].min())
            elif sites.greatest_ratio < 1:
                return self._land(factor, state, placed)
        return None

    def _forecast(self, sites: CrackSites, factor: float) -> _Forecast:
        """From the start of the leap through these sites, which are those of a `factor`."""
        at_start = sites.ratios_in(self._low.state)
        return _Forecast(self._low.factor, at_start, (sites.ratios - at_start) / (factor - self._low.factor))

    def _is_settled(self, sites: CrackSites) -> Array:
        """The sites whose places do not depend on when they crack, or on which of them cracks first."""
        own_spacing = self._spacings.where_even(sites.places, sites.sense)
        is_settled = np.abs(own_spacing - sites.spacing) < _SAME_SPACING
        is_peak = np.isnan(sites.spacing) & ~np.isnan(own_spacing)
        peaks_at_low = _positions(self._at_low)[np.isnan(self._at_low.spacing)]
        moved = np.abs(_positions(sites)[is_peak, None] - peaks_at_low).min(axis=1, initial=np.inf)
        is_settled[is_peak] = moved < _SAME_PLACE
        return np.asarray(is_settled & ~sites.is_contested)

    def _with_unloaded(self, problem: Problem, placed: _Places, cut: bool = True) -> Problem:
        spacing = self._spacings.at(placed.places, placed.sense)
        return with_cracks(problem, placed.places, unloaded_cracks(problem, placed.places, placed.sense, spacing), cut)

    def _sites_left(self, state: SolverState, kept: _Places) -> CrackSites:
        """The sites of a state, as if the leap had placed only the cracks that it has `kept`."""
        problem = self._with_unloaded(replace(state.problem, springs=self._problem.springs), kept, cut=False)
        return find_sites(replace(state, problem=problem))

    def _land(self, factor: float, state: SolverState, kept: _Places) -> Landing | None:
        """Gives each crack the history of its opening, at the axial force that it had on the way."""
        at_start = kept.ratios_in(self._low.state)
        share = np.clip((1 - at_start) / np.maximum(kept.ratios_in(state) - at_start, _LEAST_RISE), 0, 1)
        order = np.argsort(share.round(_DIGITS), kind="stable")
        kept = kept.take(order)
        N_at_start = axial_forces(self._low.state, kept.places)
        N = N_at_start + share[order] * (axial_forces(state, kept.places) - N_at_start)
        cracks = new_cracks(self._problem, kept.places, kept.sense, self._spacings.at(kept.places, kept.sense), N)
        if any_(cracked_by_tension(cracks, N)):
            return None
        return Landing(factor, with_cracks(self._problem, kept.places, cracks), state)


def _landing_factor(forecast: _Forecast, is_settled: Array) -> float:
    """The share of the step up to which only settled sites crack, less the run-out."""
    cracking = forecast.reaching(1.0)
    order_matters = forecast.reaching(1 - _RUN_OUT)[~is_settled].min(initial=1.0)
    on_the_way = (is_settled & (cracking <= order_matters)).nonzero()[0]
    if not len(on_the_way):
        return forecast.start
    rate_of_first = forecast.rates[on_the_way[cracking[on_the_way].argmin()]]
    rate_of_last = forecast.rates[on_the_way[cracking[on_the_way].argmax()]]
    return float(min(order_matters, 1 - _RUN_OUT / rate_of_last, forecast.start + _LONGEST / rate_of_first))


def _positions(sites: CrackSites) -> Array:
    """One number for each site's face, element and share."""
    return np.asarray(sites.sense * (2 * sites.places.element + 1 + sites.places.share))
