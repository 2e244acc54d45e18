"""A kernel gives the same compiled and on whole arrays."""

import numpy as np
import pytest

from flexura._core import compiler, jit
from flexura._core.loops import (
    add_at,
    any_of,
    append,
    clip,
    count_on_to,
    count_up_to,
    each,
    each_number,
    each_of,
    each_outer,
    last_up_to,
    only,
    raise_at,
    rows_in_use,
    sum_before,
    where,
)

SCALE = 2.0


def exercise(values, groups, listed, out, sums, greatest):
    for i in each(len(values)):
        out[0, i] = where(values[i] > 0, 1 / values[i], clip(values[i], -1.0, 1.0))
        add_at(sums, (0, groups[i]), SCALE * values[i])
        raise_at(greatest, groups[i], values[i])
        for j in only(i, ~(values[i] >= 0)):
            out[1, j] = groups[j] + 1
    for i in each_number(len(values)):
        if any_of(i >= 0):
            out[2, i] = i // 2
    for i in each_of(listed):
        for j in only(i, values[i] > 0):
            out[3, j] = 7.0


@pytest.mark.parametrize("mode", ["numpy", "compiled"])
def test_both_forms_give_what_a_plain_loop_would(mode, monkeypatch):
    monkeypatch.setenv("FLEXURA_KERNELS", mode)
    out = np.zeros((4, 4))
    sums = np.zeros((1, 2))
    greatest = np.full(2, -np.inf)
    values = np.array([4.0, 0.0, -3.0, -0.5])
    jit.ArrayKernel(exercise)(values, np.array([0, 0, 1, 1]), np.array([0, 2]), out, sums, greatest)
    assert out.tolist() == [[0.25, 0, -1, -0.5], [0, 0, 2, 2], [0, 0, 1, 1], [7, 0, 0, 0]]
    assert sums.tolist() == [[8, -7]]
    assert greatest.tolist() == [4, -0.5]


def list_search_and_sum(values, rising, first, listed, counts, table, totals):
    count = 0
    for i in each_number(len(values)):
        counts[0, i] = count_up_to(rising, values[i])
        counts[1, i] = last_up_to(rising, values[i], 0, 1)
        for j in only(i, values[i] > 0):
            count = append(listed, count, values[j])
    sum_before(table, first, totals)
    return count


def count_rows(values):
    return rows_in_use(values)


@pytest.mark.parametrize("mode", ["numpy", "compiled"])
def test_both_forms_count_the_rows_in_use(mode, monkeypatch):
    monkeypatch.setenv("FLEXURA_KERNELS", mode)
    kernel = jit.ArrayKernel(count_rows)
    assert kernel(np.array([[1.0, 0.0], [0.0, 0.0], [0.0, np.nan], [0.0, 0.0]])) == 3
    assert kernel(np.zeros((2, 3))) == 0


@pytest.mark.parametrize("mode", ["numpy", "compiled"])
def test_both_forms_list_search_and_sum_alike(mode, monkeypatch):
    monkeypatch.setenv("FLEXURA_KERNELS", mode)
    values = np.array([4.0, 0.0, 1.0, 9.0])
    listed = np.zeros(2)  # too short for the third
    counts = np.zeros((2, 4), int)
    table = np.array([[1e20, 1.0, 2.0, 4.0, 8.0]])
    totals = np.zeros((1, 2))
    kernel = jit.ArrayKernel(list_search_and_sum)
    assert kernel(values, np.array([1.0, 1.0, 5.0]), np.array([0, 1, 5]), listed, counts, table, totals) == 2
    assert listed.tolist() == [4, 1]
    assert counts.tolist() == [[2, 0, 2, 3], [1, 0, 1, 1]]
    assert table.tolist() == [[0, 0, 1, 3, 7]]
    assert totals.tolist() == [[1e20, 15]]


def count_and_tabulate(values, rising, counts, table):
    counted = 0
    for i in each_number(len(values)):
        counted = count_on_to(rising, values[i], counted)
        counts[i] = counted
    for outer in each_outer(2):
        for inner in each_number(3):
            table[3 * outer + inner] = 10 * rising[outer + 1] + inner


@pytest.mark.parametrize("mode", ["numpy", "compiled"])
def test_both_forms_count_on_and_nest_their_loops_alike(mode, monkeypatch):
    monkeypatch.setenv("FLEXURA_KERNELS", mode)
    counts = np.zeros(5, int)
    table = np.zeros(6)
    jit.ArrayKernel(count_and_tabulate)(np.array([0.0, 1.0, 4.0, 9.0, 9.0]), np.array([1.0, 1.0, 5.0]), counts, table)
    assert counts.tolist() == [0, 2, 2, 3, 3]
    assert table.tolist() == [10, 11, 12, 50, 51, 52]


def test_a_changed_constant_is_not_met_by_old_code_from_the_cache(monkeypatch):
    before = compiler._checksum(exercise, jit.compiled_forms)
    assert compiler._checksum(exercise, jit.compiled_forms) == before
    monkeypatch.setitem(globals(), "SCALE", 3.0)
    assert compiler._checksum(exercise, jit.compiled_forms) != before
