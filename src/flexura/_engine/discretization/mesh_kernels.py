"""The loops behind a `Mesh`. Values at stations are `(rows, n)`, and may be complex."""

import numpy as np

from flexura._core.arrays import Array
from flexura._core.jit import ArrayKernel, part, rare_part
from flexura._core.loops import (
    Index,
    any_of,
    append,
    count_on_to,
    each,
    each_number,
    each_outer,
    last_up_to,
    not_negative,
    only,
    rows_in_use,
    sum_before,
    where,
)
from flexura._engine.discretization.cells import PLACES, POINTS, RUNNING_INTEGRAL, WEIGHTS, shape_functions, weighted
from flexura._engine.discretization.elements import SAME_PLACE

# The rows of `lay_out`: by cell, by station, and whole numbers by station.
WIDTH, LENGTH, KEY = range(3)
SHARE, REACH, REMAINING, X, WEIGHT = range(5)
ELEMENT, MEMBER, VARIANT = range(3)

# A little toward the middle of the cell, which tells on which side of an edge a station is.
_LEANING_PLACES = 0.5 + 0.99 * (PLACES - 0.5)


@ArrayKernel
def lay_out(
    element: Array,
    start: Array,
    element_start: Array,
    element_length: Array,
    member: Array,
    variant: Array,
    first_cell: Array,
    by_cell: Array,
    by_station: Array,
    numbers: Array,
) -> None:
    """Fills the last four arrays with what follows from the `element` and the `start` of each cell."""
    count = len(element)
    first_cell[0] = 0
    for cell in each_number(count):
        following = where(cell + 1 < count, cell + 1, cell)
        ends_element = (following == cell) | (element[following] != element[cell])
        width = where(ends_element, 1.0, start[following]) - start[cell]
        by_cell[WIDTH, cell] = width
        by_cell[LENGTH, cell] = width * element_length[element[cell]]
        by_cell[KEY, cell] = element[cell] + start[cell]
        for last in only(cell, ends_element):
            first_cell[element[last] + 1] = last + 1

    for cell in each_outer(count):
        own = not_negative(element[cell])
        for point in each_number(POINTS):
            station = POINTS * cell + point
            share = start[cell] + by_cell[WIDTH, cell] * PLACES[point]
            reach = share * element_length[own]
            by_station[SHARE, station] = share
            by_station[REACH, station] = reach
            by_station[REMAINING, station] = element_length[own] - reach
            by_station[X, station] = reach + element_start[own]
            by_station[WEIGHT, station] = by_cell[LENGTH, cell] * WEIGHTS[point]
            numbers[ELEMENT, station] = own
            numbers[MEMBER, station] = member[own]
            numbers[VARIANT, station] = variant[own]


@part
def _cell_at(key: Array, first_cell: Array, element: Index, share: Index) -> Index:
    """The cell that starts at or runs through a place; at an element's end, its last."""
    return last_up_to(key, element + share, first_cell[element], first_cell[element + 1] - 1)


@ArrayKernel
def cut(
    element: Array,
    start: Array,
    first_cell: Array,
    by_cell: Array,
    at_element: Array,
    at_share: Array,
    kept: Array,
    new_element: Array,
    new_start: Array,
) -> int:
    """Fills the last two arrays with the cells and the new edges, which come in order. Gives the number of all cells.

    `kept` has two rows, to list the edges that are really new and the cells that they cut.
    """
    count = 0
    for edge in each_number(len(at_element)):
        share = at_share[edge]
        cell = _cell_at(by_cell[KEY], first_cell, at_element[edge], share)
        into_cell = share - start[cell]
        is_inside = (into_cell > SAME_PLACE) & (by_cell[WIDTH, cell] - into_cell > SAME_PLACE)
        is_first = (edge == 0) | (at_element[edge] != at_element[edge - 1])
        kept[1, edge] = cell
        for new in only(edge, is_inside & (is_first | (share - at_share[edge - 1] > SAME_PLACE))):
            append(kept[1], count, kept[1, new])
            count = append(kept[0], count, new)
    if count == 0:
        return len(element)

    cut_cells = kept[1, :count]
    cuts_before = 0
    for cell in each_number(len(element)):
        cuts_before = count_on_to(cut_cells, cell - 1, cuts_before)
        new_element[cell + cuts_before] = element[cell]
        new_start[cell + cuts_before] = start[cell]
    for new in each_number(count):
        moved = cut_cells[new] + 1 + new
        new_element[moved] = at_element[kept[0, new]]
        new_start[moved] = at_share[kept[0, new]]
    return len(element) + count


@ArrayKernel
def find(
    start: Array,
    first_cell: Array,
    by_cell: Array,
    element: Array,
    share: Array,
    leaning: Array,
    cells: Array,
    places: Array,
) -> None:
    """Fills the last two arrays with the cell of each `leaning`, and the place of the `share` in it."""
    for i in each(len(element)):
        cell = _cell_at(by_cell[KEY], first_cell, element[i], leaning[i])
        cells[i] = cell
        places[i] = (share[i] - start[cell]) / by_cell[WIDTH, cell]


@ArrayKernel
def find_twins(
    start: Array,
    first_cell: Array,
    by_cell: Array,
    other_element: Array,
    other_start: Array,
    other_width: Array,
    twins: Array,
    stations: Array,
    cells: Array,
    places: Array,
) -> int:
    """As `find`, for the stations of another mesh. Most of its cells are cells of this one too.

    `twins` gets the cell here that holds the middle of each of theirs. The `stations` of those that differ from it
    are listed, with their `cells` and `places`. Gives the number of these.
    """
    count = 0
    begun = 0  # the cells here that start before that middle
    for other in each_number(len(other_start)):
        middle = other_start[other] + other_width[other] / 2
        begun = count_on_to(by_cell[KEY], other_element[other] + middle, begun)
        cell = not_negative(np.minimum(begun, first_cell[other_element[other] + 1]) - 1)
        twins[other] = cell
        for new in only(other, (start[cell] != other_start[other]) | (by_cell[WIDTH, cell] != other_width[other])):
            count = append(cells, count, new)  # for the moment
    for listed in each_number(count):
        for point in range(POINTS):
            stations[POINTS * listed + point] = POINTS * cells[listed] + point

    for i in each_number(POINTS * count):
        other = not_negative(stations[i]) // POINTS
        point = stations[i] - POINTS * other
        leaning = other_start[other] + other_width[other] * _LEANING_PLACES[point]
        cell = twins[other]
        into_cell = leaning - start[cell]
        if any_of((into_cell <= SAME_PLACE) | (into_cell >= by_cell[WIDTH, cell] - SAME_PLACE)):
            cell = _cell_at(by_cell[KEY], first_cell, other_element[other], leaning)
        cells[i] = cell
        places[i] = (other_start[other] + other_width[other] * PLACES[point] - start[cell]) / by_cell[WIDTH, cell]
    return POINTS * count


@ArrayKernel
def find_stations(
    start: Array, first_cell: Array, by_cell: Array, element: Array, share: Array, before: Array, stations: Array
) -> None:
    """The body of `Mesh.station_at`."""
    for i in each(len(element)):
        cell = _cell_at(by_cell[KEY], first_cell, element[i], share[i])
        next_cell = cell + (share[i] - start[cell] > by_cell[WIDTH, cell] / 2)
        at_element_end = next_cell == first_cell[element[i] + 1]
        steps_back = at_element_end | (before[i] & (next_cell > first_cell[element[i]]))
        stations[i] = POINTS * next_cell - steps_back


@ArrayKernel
def interpolate(values: Array, twins: Array, stations: Array, cells: Array, places: Array, result: Array) -> None:
    """The quartics through the `values`, at a place in each of these cells.

    `twins` and `stations` are as `find_twins` gives them, or empty if there is a place for each result.
    """
    rows = rows_in_use(values)  # most models leave the last rows of a trial, and of an action, at zero
    unused = result[rows:]
    for row in each(len(unused)):
        for i in each(result.shape[1]):
            unused[row, i] = 0.0
    for row in each(rows):
        for cell in each_number(len(twins)):
            first = POINTS * not_negative(twins[cell])
            for point in range(POINTS):
                result[row, POINTS * cell + point] = values[row, first + point]
    for i in each_number(len(cells)):
        station = not_negative(stations[i]) if len(stations) else i
        cell = cells[i]
        weights = shape_functions(places[i])
        for row in each(rows):
            result[row, station] = weighted(values, row, cell, weights)


@rare_part
def integrate(
    values: Array, jumps: Array, length: Array, first_cell: Array, before: Array, running: Array, at_ends: Array
) -> None:
    """The body of `Mesh.integral`, which fills `running` and `at_ends`. `jumps` has no rows if there are none.

    `before` is room for the integral up to each cell, `(rows, cells)`. `running` has no rows if it is not wanted.
    """
    for row in each(len(values)):
        for cell in each_number(len(length)):
            over_cell = weighted(values, row, cell, WEIGHTS) * length[cell]
            if len(jumps):
                over_cell = over_cell + jumps[row, POINTS * cell] + jumps[row, POINTS * cell + POINTS - 1]
            before[row, cell] = over_cell
    sum_before(before, first_cell, at_ends)
    if not len(running):
        return
    for row in each(len(values)):
        for cell in each_outer(len(length)):
            for point in each_number(POINTS):
                in_cell = weighted(values, row, cell, RUNNING_INTEGRAL[:, point]) * length[cell]
                if len(jumps):
                    in_cell = in_cell + jumps[row, POINTS * cell]
                running[row, POINTS * cell + point] = before[row, cell] + in_cell


integral = ArrayKernel(integrate)
