"""How an `ArrayKernel` loops and branches, so that one text serves with and without the compiler.

    for i in each(len(M)):
        curvature[i] = M[i] / where(M[i] > cracking_moment[i], cracked_EI[i], EI[i])

Compiled, `i` is one station after another. Uncompiled, the body runs once, and `i` stands for all stations, so that
each line is an operation of NumPy. Three rules follow for such a body:

- A pass may not depend on the one before. Sums go through `add_at`.
- It branches by `where`, or skips by `only`. A plain `if` may test only what all stations share, or `any_of`.
- `x = a[i]` may be a view. Write `x = x + 1`, not `x += 1`, and do not read `x` after writing to `a[i]`.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

from flexura._core.arrays import Array
from flexura._core.jit import compiled_form_of, part

Index: TypeAlias = Any  # compiled, one place in an array; uncompiled, many
Number: TypeAlias = Any  # the value at an `Index`
Flag: TypeAlias = Any  # a test of it. Combine flags by &, | and ~


def each(count: int) -> Iterable[Index]:
    """The places from 0 up to `count`, to index by."""
    return (slice(count),)


def each_number(count: int) -> Iterable[Index]:
    """The same as numbers, to reckon with too."""
    return (np.arange(count),)


def each_outer(count: int) -> Iterable[Index]:
    """The same for a loop that has an `each_number` inside it. Uncompiled, it is a column and the inner one a row."""
    return (np.arange(count)[:, None],)


@compiled_form_of(each)
@compiled_form_of(each_number)
@compiled_form_of(each_outer)
def _each(count: int) -> Iterable[int]:
    return range(count)


def each_of(places: Array) -> Iterable[Index]:
    """The places that an array lists."""
    return (places,) if len(places) else ()


@compiled_form_of(each_of)
def _each_of(places: Array) -> Iterable[int]:
    return places


def only(i: Index, test: Flag) -> Iterable[Index]:
    """`for j in only(i, test):` is the `if` of a loop. Within it, read all anew by `j`, and nothing that `i` gave."""
    return each_of(np.flatnonzero(test) if isinstance(i, slice) else i[test])


@compiled_form_of(only)
def _only(i: int, test: bool) -> Iterable[int]:
    return range(i, i + int(test))


def not_negative(i: Index) -> Index:
    """A place that was read from an array. Known not to be negative, it spares a test at each look-up.

    What a negative place then reads is arbitrary.
    """
    return i


@compiled_form_of(not_negative)
def _not_negative(i: int) -> int:
    return max(i, 0)


def where(test: Flag, if_true: Number, if_false: Number) -> Number:
    """One value or the other. Both are worked out."""
    return np.where(test, if_true, if_false)


@compiled_form_of(where)
def _where(test: bool, if_true: float, if_false: float) -> float:
    return if_true if test else if_false


def any_of(test: Flag) -> bool:
    """Whether the test holds at this place; uncompiled, at any. It may skip work, but must not change an answer."""
    return bool(np.count_nonzero(test))


@compiled_form_of(any_of)
def _any_of(test: bool) -> bool:
    return test


def add_at(sums: Array, place: Index, value: Number) -> None:
    """`sums[place] += value`, where several passes may add to one place. `place` may be a tuple."""
    np.add.at(sums, place, value)


@compiled_form_of(add_at)
def _add_at(sums: Array, place: int, value: float) -> None:
    sums[place] += value


def raise_at(greatest: Array, place: Index, value: Number) -> None:
    """Likewise, keeps the greatest value. A NaN stays."""
    np.maximum.at(greatest, place, value)


@compiled_form_of(raise_at)
def _raise_at(greatest: Array, place: int, value: float) -> None:
    greatest[place] = np.maximum(greatest[place], value)


def raise_along(greatest: Array, rows: Array) -> None:
    """Raises each of `greatest` to the largest size in its row. A NaN stays. Call it outside the loops."""
    np.maximum(greatest, np.abs(rows).max(axis=1), out=greatest)


@compiled_form_of(raise_along)
def _raise_along(greatest: Array, rows: Array) -> None:
    for row in range(len(rows)):
        largest = greatest[row]
        for value in rows[row]:
            if not abs(value) <= largest and not np.isnan(largest):
                largest = abs(value)
        greatest[row] = largest


def rows_in_use(values: Array) -> int:
    """How many rows there are up to the last that is not all zero. Call it outside the loops."""
    in_use = np.flatnonzero(values.any(axis=1))
    return int(in_use[-1]) + 1 if len(in_use) else 0


@compiled_form_of(rows_in_use)
def _rows_in_use(values: Array) -> int:
    for row in range(len(values), 0, -1):
        count = 0
        for i in range(values.shape[1]):
            count += values[row - 1, i] != 0
        if count:
            return row
    return 0


def append(listed: Array, count: int, value: Number) -> int:
    """Writes a value after the first `count` of a list, and gives the new count. What finds no room is left out."""
    room = listed[count : count + len(value)]
    room[:] = value[: len(room)]
    return count + len(room)


@compiled_form_of(append)
def _append(listed: Array, count: int, value: float) -> int:
    if count == len(listed):
        return count
    listed[count] = value
    return count + 1


def count_up_to(rising: Array, value: Number) -> Index:
    """How many of these rising numbers are at most the value."""
    return rising.searchsorted(value, side="right")


@compiled_form_of(count_up_to)
def _count_up_to(rising: Array, value: float) -> int:
    low = 0
    high = len(rising)
    while low < high:
        middle = (low + high) >> 1
        if rising[middle] > value:
            high = middle
        else:
            low = middle + 1
    return low


def count_on_to(rising: Array, value: Number, counted: Index) -> Index:
    """The same in a loop whose values rise too. Compiled, it goes on from what the pass before has `counted`."""
    return count_up_to(rising, value)


@compiled_form_of(count_on_to)
def _count_on_to(rising: Array, value: float, counted: int) -> int:
    while counted < len(rising) and rising[max(counted, 0)] <= value:
        counted += 1
    return counted


def last_up_to(rising: Array, value: Number, first: Index, last: Index) -> Index:
    """The last place from `first` to `last` whose number is at most the value, or else `first`."""
    return np.minimum(np.maximum(count_up_to(rising, value) - 1, first), last)


@compiled_form_of(last_up_to)
def _last_up_to(rising: Array, value: float, first: int, last: int) -> int:
    while first < last:
        middle = (first + last + 1) >> 1
        if rising[middle] > value:
            last = middle - 1
        else:
            first = middle
    return first


def sum_before(values: Array, first: Array, totals: Array) -> None:
    """Replaces each of the `values` `(rows, n)` by the sum of those before it in its group. Call it outside the loops.

    The groups, of which none is empty, run from each `first` to the next. `totals` `(rows, groups)` gets their sums.
    """
    # By doubling steps. Unlike one cumsum, they let no group's rounding reach another.
    sizes = first[1:] - first[:-1]
    rank = np.arange(values.shape[1]) - first[:-1].repeat(sizes)
    for power in range(int(sizes.max() - 1).bit_length()):
        step = 2**power
        values[:, step:] += np.where(rank[step:] >= step, values[:, :-step], 0)
    totals[:] = values[:, first[1:] - 1]
    values[:, 1:] = values[:, :-1].copy()
    values[:, first[:-1]] = 0


@compiled_form_of(sum_before)
def _sum_before(values: Array, first: Array, totals: Array) -> None:
    for row in range(len(values)):
        for group in range(len(first) - 1):
            total = 0.0
            for i in range(first[group], first[group + 1]):
                value = values[row, i]
                values[row, i] = total
                total += value
            totals[row, group] = total


@part
def clip(value: Number, least: Number, most: Number) -> Number:
    """The value, or the nearer limit if it lies outside them."""
    return np.minimum(np.maximum(value, least), most)
