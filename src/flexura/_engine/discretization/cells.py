"""One cell: five Gauss-Lobatto stations on 0 to 1, the quartic through them, and its zeros and peaks.

A polynomial is an array of its coefficients along the last axis, the constant first. A *place* runs from 0 to 1.
"""

from functools import cache
from math import comb

import numpy as np

from flexura._core.arrays import Array, packed
from flexura._core.jit import ArrayKernel, part
from flexura._core.loops import Flag, Index, Number, append, clip, each_number, not_negative, only, where

# The rule is exact up to degree 7, and has a station on each edge of the cell.
POINTS = 5
PLACES = (1 + np.array([-1, -np.sqrt(3 / 7), 0, np.sqrt(3 / 7), 1])) / 2
WEIGHTS = np.array([9, 49, 64, 49, 9]) / 180

_FEW_PLACES = 64  # up to this many, one running product is quicker than a product for each power


def powers(places: Array, count: int = POINTS) -> Array:
    """1, t, t**2, ... along a new last axis."""
    result = np.empty((count, *places.shape))
    result[0] = 1
    result[1:] = places
    if places.size <= _FEW_PLACES:
        np.multiply.accumulate(result, out=result)
    else:
        for power in range(2, count):
            result[power] *= result[power - 1]
    return result.transpose(*range(1, result.ndim), 0)


# Values at the stations, times each of these from the right, give:
# - the coefficients of their quartic;
COEFFICIENTS = np.linalg.inv(powers(PLACES)).T
# - its integral from 0 to each station;
RUNNING_INTEGRAL = COEFFICIENTS @ (powers(PLACES, POINTS + 1)[:, 1:] / np.arange(1, POINTS + 1)).T
# - its last Legendre coefficient, which measures what a quartic misses. That polynomial starts with 70 t**4.
ROUGHNESS = COEFFICIENTS[:, -1] / 70

_OF_FIRST, _OF_SECOND, _OF_MIDDLE, _OF_FOURTH, _OF_LAST = COEFFICIENTS[:, -1].tolist()  # t**4 in each shape function

Five = tuple[Number, Number, Number, Number, Number]


@part
def shape_functions(place: Number) -> Five:
    """What each station weighs in the quartic at a place: Lagrange's polynomials."""
    d0 = place - PLACES[0]
    d1 = place - PLACES[1]
    d2 = place - PLACES[2]
    d3 = place - PLACES[3]
    d4 = place - PLACES[4]
    left = d0 * d1
    right = d3 * d4
    return (
        _OF_FIRST * d1 * d2 * right,
        _OF_SECOND * d0 * d2 * right,
        _OF_MIDDLE * left * right,
        _OF_FOURTH * left * d2 * d4,
        _OF_LAST * left * d2 * d3,
    )


@part
def weighted(values: Array, row: Index, cell: Index, weights: Five | Array) -> Number:
    """The sum over a cell's stations of one row of `values`, each times its weight."""
    first = POINTS * not_negative(cell)
    total = values[row, first] * weights[0]
    for point in range(1, POINTS):
        total = total + values[row, first + point] * weights[point]
    return total


def order_of_places(cell: Array, place: Array) -> Array:
    """What sorts places from 0 to 1 by their cell or element, and then along it. It is quicker than `lexsort`."""
    return (2.0 * cell + place).argsort(kind="stable")


_MAX_TERMS = 13  # of the square of a deflection
_DIFFERENTIATION = np.diag(np.arange(1.0, _MAX_TERMS), -1)
_NEWTON_STEPS = 3  # from the nearest sample, these reach rounding


def derivative(coefficients: Array) -> Array:
    """With as many terms, of which the last is zero."""
    terms = coefficients.shape[-1]
    slopes: Array = coefficients @ _DIFFERENTIATION[:terms, :terms]
    return slopes


@cache
def hull(terms: int) -> Array:
    """The matrix from a polynomial's coefficients to its Bernstein coefficients, which bound it on 0 to 1."""
    matrix = np.zeros((terms, terms))
    for row in range(terms):
        for term in range(row + 1):
            matrix[row, term] = comb(row, term) / comb(terms - 1, term)
    return matrix


# Zeros.

_OVERSHOOT = 0.3  # of the range of its stations: more than a quartic can pass them by
_LEVEL = 1e-8  # a function of order one that varies less than this is rounding noise
_HULL_ROUNDING = 1e-9  # of its range: a hull that clears zero by less may still hold one
_BRACKETS = 32  # equal parts of a cell, in each of which one zero is found
_MOST_ZEROS = POINTS - 1


def zeros(functions: Array, margin: float = 0.0) -> tuple[Array, Array]:
    """The cells and the places where functions `(k, n)`, of order one, change sign.

    Those within a `margin` of a cell's ends, as a share of the cell, may be left out.
    """
    values = functions.reshape(-1, POINTS)
    room = _MOST_ZEROS * len(values)
    quartics = np.empty(room, dtype=int)
    places = np.empty(room)
    hopeful = np.empty(len(values), dtype=int)
    count = _find_zeros(values, _inner_hull(margin), hopeful, np.empty(values.shape), quartics, places)
    return quartics[:count] % (functions.shape[-1] // POINTS), places[:count]


@cache
def _inner_hull(margin: float) -> Array:
    """The matrix from the values at the stations to the `hull` of their quartic between the margins."""
    inner_places = margin + (1 - 2 * margin) * PLACES
    return packed(hull(POINTS) @ COEFFICIENTS.T @ powers(inner_places) @ COEFFICIENTS.T)


@ArrayKernel
def _find_zeros(
    values: Array, to_hull: Array, hopeful: Array, coefficients: Array, quartics: Array, places: Array
) -> int:
    """Lists the zeros of the quartics through rows of `values` in the last two arrays, and gives their number."""
    count = 0
    for quartic in each_number(len(values)):
        for near in only(quartic, _is_near_zero(values, quartic)):
            for meets in only(near, _hull_meets_zero(values, to_hull, near)):
                count = append(hopeful, count, meets)
    if count == 0:
        return 0
    for entry in each_number(POINTS * count):
        i = entry // POINTS
        term = entry - POINTS * i
        coefficient = 0.0
        for point in range(POINTS):
            coefficient = coefficient + values[hopeful[i], point] * COEFFICIENTS[point, term]
        coefficients[i, term] = coefficient

    found = 0
    for bracket in each_number(_BRACKETS * count):
        _, _, at_start, at_end = _ends_of(coefficients, bracket)
        for crossing in only(bracket, (at_start > 0) != (at_end > 0)):
            append(quartics, found, hopeful[crossing // _BRACKETS])
            found = append(places, found, _zero_in(coefficients, crossing))
    return found


@part
def _is_near_zero(values: Array, quartic: Index) -> Index:
    low = high = values[quartic, 0]
    for point in range(1, POINTS):
        value = values[quartic, point]
        low = where(value < low, value, low)
        high = where(value > high, value, high)
    margin = _OVERSHOOT * (high - low)
    return (low < margin) & (high > -margin) & (margin > _LEVEL) & (margin < np.inf)


@part
def _hull_meets_zero(values: Array, to_hull: Array, quartic: Index) -> Flag:
    low = np.inf
    high = -np.inf
    for term in range(POINTS):
        bound = 0.0
        for point in range(POINTS):
            bound = bound + to_hull[term, point] * values[quartic, point]
        low = where(bound < low, bound, low)
        high = where(bound > high, bound, high)
    rounding = _HULL_ROUNDING * (high - low)
    return (low <= rounding) & (high >= -rounding)


@part
def _value_and_slope(coefficients: Array, i: Index, place: Number) -> tuple[Number, Number]:
    """Of a quartic, by Horner's rule."""
    value = coefficients[i, POINTS - 1]
    slope = 0.0
    for term in range(POINTS - 2, -1, -1):
        slope = slope * place + value
        value = value * place + coefficients[i, term]
    return value, slope


@part
def _ends_of(coefficients: Array, bracket: Index) -> tuple[Number, Number, Number, Number]:
    """Where a bracket starts and ends, and the values there. The brackets of all quartics are counted through."""
    i = bracket // _BRACKETS
    start = (bracket - _BRACKETS * i) / _BRACKETS
    end = start + 1 / _BRACKETS
    return start, end, _value_and_slope(coefficients, i, start)[0], _value_and_slope(coefficients, i, end)[0]


@part
def _zero_in(coefficients: Array, bracket: Index) -> Number:
    """By Newton's method, from the chord."""
    start, end, at_start, at_end = _ends_of(coefficients, bracket)
    place = start + (end - start) * at_start / (at_start - at_end)
    for _ in range(_NEWTON_STEPS):
        value, slope = _value_and_slope(coefficients, bracket // _BRACKETS, place)
        place = clip(place - value / where(slope == 0, np.inf, slope), start, end)
    return place


# Peaks.

_NOISE = 1e-11  # of a polynomial's size: values this close are equal
_CONVERGED = 1e-6  # of a cell: after so short a step of Newton's method, the next would change no digit of the peak
_FLAT = 1e-200  # a second derivative this small would overflow the step
_PARTS = 16  # that a stretch is cut into in the search for a peak
_DEEPEST = 6  # cuts; a hull closes in with the square of the width, and is then within the noise
_PEAK_SAMPLES = np.linspace(0, 1, 17)
_PEAK_POWERS = powers(_PEAK_SAMPLES, _MAX_TERMS).copy()

# What is found of each polynomial: its peak, the place, the same if the slope is zero there or else NaN, its noise.
_VALUE, _PLACE, _SUMMIT, _ITS_NOISE = range(4)


def peaks(coefficients: Array) -> tuple[Array, Array]:
    """The greatest value of each polynomial `(..., terms)` on 0 to 1, and its place. Of equal peaks, the first.

    The best sample is climbed to its peak. That is the answer if the polynomial's hull leaves no room for a higher
    one; if it does, the whole cell is searched.
    """
    *shape, terms = coefficients.shape
    coefficients = packed(coefficients).reshape(-1, terms)
    bounds = hull(terms) @ coefficients.T
    samples = _PEAK_POWERS[:, :terms] @ coefficients.T
    found = np.empty((4, len(coefficients)))
    doubtful = np.empty(len(coefficients), int)
    count = _climb_best_samples(coefficients, bounds, samples, found, doubtful)
    if count:
        _search_whole_cells(coefficients, bounds, found, doubtful[:count])
    return found[_VALUE].reshape(shape), found[_PLACE].reshape(shape)


@ArrayKernel
def _climb_best_samples(coefficients: Array, bounds: Array, samples: Array, found: Array, doubtful: Array) -> int:
    """Climbs from the first of the highest samples, and never ends lower than that. Fills the rows of `found`.

    Lists the polynomials that may have a higher peak as `doubtful`, and gives their number.
    """
    count = 0
    for i in each_number(len(coefficients)):
        size = 0.0
        ceiling = -np.inf
        for term in range(len(bounds)):
            size = np.maximum(size, np.abs(bounds[term, i]))
            ceiling = np.maximum(ceiling, bounds[term, i])
        noise = _NOISE * size
        highest = -np.inf
        for sample in range(len(samples)):
            highest = np.maximum(highest, samples[sample, i])
        start = 0.0
        for sample in range(len(samples) - 1, -1, -1):
            start = where(samples[sample, i] >= highest - noise, _PEAK_SAMPLES[sample], start)

        value, place, is_summit = _climb(coefficients, i, start)
        is_summit = is_summit & (value >= highest - noise)
        place = where(value > highest + noise, place, start)
        value = np.maximum(value, highest)
        found[_VALUE, i] = value
        found[_PLACE, i] = place
        found[_SUMMIT, i] = where(is_summit, place, np.nan)
        found[_ITS_NOISE, i] = noise
        for other in only(i, (ceiling > value + noise) & ~(is_summit & _has_one_hump(bounds, i))):
            count = append(doubtful, count, other)
    return count


def _search_whole_cells(coefficients: Array, bounds: Array, found: Array, doubtful: Array) -> None:
    """Corrects what was `found` for the `doubtful` polynomials."""
    value, _, summit, noise = found[:, doubtful]
    best, best_at = _branch_and_bound(bounds[:, doubtful], value, summit, noise)
    is_higher = best > value + noise
    if is_higher.any():
        rows = doubtful[is_higher]
        climbed, climbed_to, _ = _climb(coefficients, rows, best_at[is_higher])
        value = np.maximum(climbed, best[is_higher])
        found[_VALUE, rows] = value
        found[_PLACE, rows] = np.where(climbed >= value - noise[is_higher], climbed_to, best_at[is_higher])


@part
def _climb(coefficients: Array, i: Index, place: Number) -> tuple[Number, Number, Flag]:
    """Newton's method toward a peak: the value, the place, and whether the slope has come to zero there."""
    for _step in range(_NEWTON_STEPS):
        _, slope, bend = _with_derivatives(coefficients, i, place)
        is_concave = bend < -_FLAT
        step = slope / where(is_concave, bend, -np.inf)
        place = clip(place - step, 0.0, 1.0)
    return _with_derivatives(coefficients, i, place)[0], place, is_concave & (np.abs(step) < _CONVERGED)


@part
def _with_derivatives(coefficients: Array, i: Index, place: Number) -> tuple[Number, Number, Number]:
    """A polynomial's value, and its first and second derivative, by Horner's rule."""
    value = slope = half_bend = 0.0
    for term in range(coefficients.shape[1] - 1, -1, -1):
        half_bend = half_bend * place + slope
        slope = slope * place + value
        value = value * place + coefficients[i, term]
    return value, slope, 2 * half_bend


@part
def _has_one_hump(bounds: Array, i: Index) -> Flag:
    """Or none. A polynomial has no more humps than its Bernstein coefficients, which lie along the first axis."""
    humps = 0 * i
    for term in range(1, len(bounds) - 1):
        humps = humps + ((bounds[term, i] > bounds[term - 1, i]) & (bounds[term, i] >= bounds[term + 1, i]))
    return humps <= 1


@cache
def _subdivision(terms: int) -> Array:
    """From a polynomial's Bernstein coefficients to those of each of its parts, `(terms * parts, terms)`."""
    nodes = np.linspace(0, 1, terms)
    power = np.arange(terms)
    binomials = np.array([comb(terms - 1, term) for term in range(terms)])

    def bernstein(places: Array) -> Array:
        return np.asarray(binomials * places[:, None] ** power * (1 - places[:, None]) ** power[::-1])

    parts = [np.linalg.solve(bernstein(nodes), bernstein((part + nodes) / _PARTS)) for part in range(_PARTS)]
    return np.stack(parts, axis=1).reshape(-1, terms)


def _branch_and_bound(bounds: Array, value: Array, summit: Array, noise: Array) -> tuple[Array, Array]:
    """Cut up every stretch whose hull stands above the best value so far, until none does.

    `summit` is the place of a peak that is known, or NaN. The place returned counts only for a higher `value`.
    """
    terms, count = bounds.shape
    row = np.arange(count)  # the polynomial of each stretch
    start = np.zeros(count)  # of each stretch
    best = value.copy()
    place = np.zeros(count)
    for depth in range(1, _DEEPEST + 1):
        width = _PARTS**-depth
        parts = (_subdivision(terms) @ bounds).reshape(terms, _PARTS, -1)

        at_starts = parts[0]  # the first Bernstein coefficient is a true value
        highest = at_starts.max(axis=0)
        np.maximum.at(best, row, highest)
        is_best = highest == best[row]
        place[row[is_best]] = (start + width * at_starts.argmax(axis=0))[is_best]

        part, stretch = (parts.max(axis=0) > (best + noise)[row]).nonzero()
        bounds = parts[:, part, stretch]
        row = row[stretch]
        start = start[stretch] + width * part
        is_known = (start < summit[row]) & (summit[row] < start + width) & _has_one_hump(bounds, np.arange(len(row)))
        if is_known.all():
            break
        bounds = bounds[:, ~is_known]
        row = row[~is_known]
        start = start[~is_known]
    return best, place
