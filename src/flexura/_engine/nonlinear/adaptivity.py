"""Where the stations are too few: at kinks of the law, and where the strains are rough.

A cell's error is estimated by the last Legendre term of its strains, times its length. The cell is cut while that
is more than the share `roughness` of the integral of the strains over the span.
"""

from typing import NamedTuple

import numpy as np

from flexura._core.arrays import Array, any_
from flexura._core.jit import ArrayKernel, part
from flexura._core.loops import Index, Number, add_at, any_of, append, clip, each, each_number, only, where
from flexura._engine.discretization import cells
from flexura._engine.discretization.cells import POINTS, ROUGHNESS, weighted
from flexura._engine.nonlinear.problem import Problem
from flexura._engine.nonlinear.rows import AXIAL, MOMENT, SECTION_STRAINS
from flexura._engine.nonlinear.trial import Step
from flexura._laws.capabilities import CarriesStrains
from flexura._sections.by_part import part_face_stresses
from flexura._sections.integration.arrays import for_kernels
from flexura._sections.packing import FY, MODULUS

_NOISE = 1e-13  # a curvature, in 1/m, that rounding alone may give
_IDLE = 1e-3  # of the mean strain of all members: the least that a member's error is measured against

# Where little of a steel structure's strain is plastic, its tolerances shrink in proportion.
_MUCH_PLASTIC = 0.2  # the share from which they hold as they are
_NOT_PLASTIC = 1e-7  # a share that is rounding noise
_MOST_TIGHTENING = 1e-4
_HIDDEN_KINK = 0.1  # of the error allowed: at some places in a cell, first yield shows no more in the last term

_HINGE_SPREAD = 0.015  # the strain of one face less that of the other: some five times that at first yield

_OLD_HINGE_SPREAD = 0.3  # the same at one station of a cell that holds a hinge: a hundred times that at first yield
_OLD_HINGE_PEAK = 10.0  # over the least in that cell

# A kink gets no edge if that would leave a sliver.
_NEAR_AN_EDGE = 0.015  # of the cell
_SLIVER = 0.25  # of the shortest cell

# The excess of error that one kink can explain. A cell with more is halved as well as cut at its kink.
_KINK_EXCESS = 3000
_STEEL_KINK_EXCESS = 100

# A sharp peak at one end of a cell is closed in on by several halvings at a time.
_PEAK = 1.5  # the strains at that end, over those at the next station
_MAX_HALVINGS = 6
_GAIN = 3.0  # the factor by which one halving cuts the error beside a peak
_STEEL_GAIN = 1.3  # far less beside a plastic hinge

_TINY = float(np.finfo(float).tiny)

# The integrals along each member and each variant: of 1, of the strains' scale, and of their plastic part.
_LENGTH, _SCALE, _PLASTIC = range(3)
_MEAN_SCALES = _LENGTH  # of a variant, in the place of its length: the sum of its members' mean scales

# What is known of each cell: its error over what is allowed; its length in shortest cells, or 0 if it must stay
# whole; and 1 if it is of steel that barely yields, and rough.
_EXCESS, _ROOM, _BARELY_YIELDS = range(3)

_NO_EDGES = (np.zeros(0, dtype=int), np.zeros(0))


class _Tolerances(NamedTuple):
    """Those of `SolverOptions`."""

    roughness: float
    shortest_cell: float
    steel_roughness: float
    steel_shortest_cell: float


def new_edges(step: Step, wanted: Array) -> tuple[Array, Array]:
    """Element and share of the edges that the `wanted` variants need."""
    problem = step.trial.problem
    if not any_(wanted) or problem.options.shortest_cell >= 1:  # no cell is longer than its span
        return _NO_EDGES
    mesh = problem.mesh
    size = np.empty(len(mesh.x))
    is_steel = _acts_as_steel(step)
    by_cell = _judged(step, np.ascontiguousarray(wanted), is_steel, size)
    _spare_old_hinges(problem, by_cell[_ROOM])
    cell, place = _kinks(problem, step.values, by_cell[_BARELY_YIELDS])
    if len(cell) > 1:
        order = cells.order_of_places(cell, place)
        cell = cell[order]
        place = place[order]

    room = len(cell) + (2 * _MAX_HALVINGS - 1) * len(mesh)
    cut_cells = np.empty(room, int)
    places = np.empty(room)
    count = _choose_edges(cell, place, size, by_cell, is_steel, cut_cells, places)
    return mesh.places(cut_cells[:count], places[:count]) if count else _NO_EDGES


def _spare_old_hinges(problem: Problem, room: Array) -> None:
    """Takes the `room` from cells with a plastic hinge on record.

    They were cut as short as that hinge needed. Its strains lie at one station, and new ones would get the swings of
    the quartic, which stay if the hinge turns back.
    """
    recorded = problem.law.recorded_strains(problem.history) if isinstance(problem.law, CarriesStrains) else None
    if recorded is not None:
        _, curvature = recorded
        spread = (np.abs(curvature) * problem.sections.depth).reshape(-1, POINTS)
        room[spread.max(axis=1) > np.maximum(_OLD_HINGE_SPREAD, _OLD_HINGE_PEAK * spread.min(axis=1))] = 0.0


def _acts_as_steel(step: Step) -> Array:
    """By station: whether its cell is of steel, or holds the plastic hinge of a girder whose slab is open.

    Nothing crushes there, so the curvature has no bound, and the cells of concrete would close in on it in vain.
    """
    sections = step.trial.problem.mesh.sections
    if len(sections.parts) == 1 or not any_(sections.is_mixed):
        return sections.is_steel
    strain, curvature = step.values[SECTION_STRAINS]
    is_open = (strain + curvature * sections.concrete_faces).min(axis=0) > 0
    is_hinge = sections.is_mixed & is_open & (np.abs(curvature) * sections.depth > _HINGE_SPREAD)
    return np.asarray(sections.is_steel | is_hinge.reshape(-1, POINTS).any(axis=1).repeat(POINTS))


def _judged(step: Step, wanted: Array, is_steel: Array, size: Array) -> Array:
    """What is known of each cell, `(3, cells)`. The `size` of the strains at each station is filled in."""
    problem = step.trial.problem
    mesh = problem.mesh
    discretization = mesh.discretization
    options = problem.options
    depth = mesh.sections.depth
    strains = step.solution.strains
    total = step.solution.total_strains

    by_member = np.zeros((3, len(discretization.first_element) - 1))
    flexibility = problem.sections.flexibility
    _integrate_strains(total, strains, step.values, flexibility, depth, mesh.members, mesh.weights, size, by_member)

    by_cell = np.empty((3, len(mesh)))
    _judge_cells(
        total,
        depth,
        is_steel,
        mesh.members,
        mesh.element,
        mesh.length,
        discretization.elements.span,
        wanted,
        _Tolerances(options.roughness, options.shortest_cell, options.steel_roughness, options.steel_shortest_cell),
        by_member,
        np.zeros((3, len(wanted))),
        by_cell,
    )
    return by_cell


@part
def _size(strain: Number, curvature: Number, depth: Number) -> Number:
    return np.abs(curvature) + np.abs(strain) / depth


@ArrayKernel
def _integrate_strains(
    total: Array,
    strains: Array,
    values: Array,
    flexibility: Array,
    depth: Array,
    members: Array,
    weights: Array,
    size: Array,
    by_member: Array,
) -> None:
    """Fills the last two arrays. The `total` strains include those that are imposed."""
    for i in each(len(size)):
        elastic_strain = flexibility[0, 0, i] * values[AXIAL, i] + flexibility[0, 1, i] * values[MOMENT, i]
        elastic_curvature = flexibility[1, 0, i] * values[AXIAL, i] + flexibility[1, 1, i] * values[MOMENT, i]
        size[i] = _size(total[0, i], total[1, i], depth[i])
        # Strains may cancel, as under restrained shrinkage, so those that the forces stand for count as well.
        scale = np.maximum(size[i], _size(elastic_strain, elastic_curvature, depth[i]))
        plastic = _size(strains[0, i] - elastic_strain, strains[1, i] - elastic_curvature, depth[i])
        add_at(by_member[_LENGTH], members[i], weights[i])
        add_at(by_member[_SCALE], members[i], scale * weights[i])
        add_at(by_member[_PLASTIC], members[i], plastic * weights[i])


@part
def _tightening(by_variant: Array, variant: Index) -> Number:
    """The factor on steel's tolerances: less than 1 where little of the structure's strain is plastic.

    That little is all that stays after unloading, so it must be as exact as the whole.
    """
    share = by_variant[_PLASTIC, variant] / np.maximum(by_variant[_SCALE, variant], _TINY)
    return where(share > _NOT_PLASTIC, clip(share / _MUCH_PLASTIC, _MOST_TIGHTENING, 1.0), 1.0)


@ArrayKernel
def _judge_cells(
    strains: Array,
    depth: Array,
    is_steel: Array,
    members: Array,
    element: Array,
    length: Array,
    spans: Array,
    wanted: Array,
    tolerances: _Tolerances,
    by_member: Array,
    by_variant: Array,
    by_cell: Array,
) -> None:
    """Fills the last two arrays."""
    members_each = by_member.shape[1] // len(wanted)
    for member in each_number(by_member.shape[1]):
        variant = member // members_each
        add_at(by_variant[_MEAN_SCALES], variant, by_member[_SCALE, member] / by_member[_LENGTH, member])
        add_at(by_variant[_SCALE], variant, by_member[_SCALE, member])
        add_at(by_variant[_PLASTIC], variant, by_member[_PLASTIC, member])

    for cell in each_number(len(length)):
        member = members[POINTS * cell]
        variant = member // members_each
        steel = is_steel[POINTS * cell]
        span = spans[element[cell]]
        tightening = _tightening(by_variant, variant)
        roughness = where(steel, tolerances.steel_roughness * tightening, tolerances.roughness)
        shortest = np.maximum(where(steel, tolerances.steel_shortest_cell * tightening, 0.0), tolerances.shortest_cell)

        mean = by_member[_SCALE, member] / by_member[_LENGTH, member]
        mean = mean + _IDLE / members_each * by_variant[_MEAN_SCALES, variant]
        strain_term = weighted(strains, 0, cell, ROUGHNESS)
        curvature_term = weighted(strains, 1, cell, ROUGHNESS)
        error = _size(strain_term, curvature_term, depth[POINTS * cell]) * length[cell]
        excess = error / ((roughness * mean + _NOISE) * span)
        room = length[cell] / span / shortest
        may_be_cut = wanted[variant] & (room > 1)
        by_cell[_EXCESS, cell] = excess
        by_cell[_ROOM, cell] = where(may_be_cut, room, 0.0)
        by_cell[_BARELY_YIELDS, cell] = steel & may_be_cut & (excess > _HIDDEN_KINK) & (tightening < 1)


def _kinks(problem: Problem, values: Array, barely_yields: Array) -> tuple[Array, Array]:
    """The cells and places where the law kinks. Where steel `barely_yields`, first yield counts as a kink too."""
    if not isinstance(problem.law, CarriesStrains):
        return _NO_EDGES
    functions = problem.law.kinks(problem.stations(values))
    if any_(barely_yields):
        sections = problem.mesh.sections
        stresses = part_face_stresses(sections, values[SECTION_STRAINS])
        E, fy = for_kernels(sections, {}).parts[[MODULUS, FY]]  # of the first point, in a steel with its own curve
        yield_stress = fy * np.divide(sections.parts.E, E, out=np.ones_like(E), where=E > 0)
        past_yield = (np.abs(stresses) / yield_stress).max(axis=1) - 1
        functions = np.concatenate([functions, past_yield * barely_yields.repeat(POINTS)])
    return cells.zeros(functions, _NEAR_AN_EDGE)


@ArrayKernel
def _choose_edges(
    kinked: Array, kinks: Array, size: Array, by_cell: Array, is_steel: Array, cut_cells: Array, places: Array
) -> int:
    """Lists the cells to cut and the places in them in the last two arrays, and gives their number.

    The `kinked` cells and the places of their `kinks` come in order.
    """
    clear = 0  # those that leave no sliver move to the front
    for kink in each_number(len(kinks)):
        to_edge = np.minimum(kinks[kink], 1 - kinks[kink])
        for kept in only(kink, (to_edge > _NEAR_AN_EDGE) & (to_edge * by_cell[_ROOM, kinked[kink]] > _SLIVER)):
            append(kinked, clear, kinked[kept])
            clear = append(kinks, clear, kinks[kept])

    count = 0
    for kink in each_number(clear):
        cell = kinked[kink]
        is_explained = by_cell[_EXCESS, cell] <= where(is_steel[POINTS * cell], _STEEL_KINK_EXCESS, _KINK_EXCESS)
        by_cell[_EXCESS, cell] = where(is_explained, 0.0, by_cell[_EXCESS, cell])
        is_first = (kink == 0) | (cell != kinked[kink - 1])
        for apart in only(kink, is_first | (kinks[kink] - kinks[kink - 1] > _NEAR_AN_EDGE)):
            count = _list_edge(kinked[apart], kinks[apart], cut_cells, places, count)

    for cell in each_number(by_cell.shape[1]):
        for rough in only(cell, (by_cell[_ROOM, cell] > 0) & (by_cell[_EXCESS, cell] > 1)):
            count = _halve(rough, size, by_cell, is_steel, cut_cells, places, count)
    return count


@part
def _list_edge(cell: Index, place: Number, cut_cells: Array, places: Array, count: int) -> int:
    append(cut_cells, count, cell)
    return append(places, count, place + 0 * cell)  # uncompiled, that makes one place for each cell


@part
def _halve(
    cell: Index, size: Array, by_cell: Array, is_steel: Array, cut_cells: Array, places: Array, count: int
) -> int:
    """Lists the middle of a cell, and toward a peak at its end as many more halvings as its excess calls for."""
    first = POINTS * cell
    last = first + POINTS - 1
    peaks_at_start = size[first] > _PEAK * size[first + 1]
    peaks_at_end = size[last] > _PEAK * size[last - 1]
    gain = where(is_steel[first], _STEEL_GAIN, _GAIN)
    count = _list_edge(cell, 0.5, cut_cells, places, count)

    width = 0.5
    gained = gain
    for _ in range(2, _MAX_HALVINGS + 1):
        gained = gained * gain
        is_needed = (by_cell[_EXCESS, cell] > gained) & (by_cell[_ROOM, cell] * width > 1)
        if not any_of(is_needed):
            break
        width = width / 2
        for peaks, place in ((peaks_at_start, width), (peaks_at_end, 1 - width)):
            for peaked in only(cell, is_needed & peaks):
                count = _list_edge(peaked, place, cut_cells, places, count)
    return count
